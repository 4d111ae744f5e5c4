#pragma once

#include "viewer/panels/screen.hpp"

namespace bustap::viewer {

/// What must hold for a command to be offered.
enum class Needs : std::uint8_t {
    nothing,
    capture,
    rows,
    selection,
    partner,
    running,
    live,
    unsaved,
    no_job,
    two_links
};

/// One entry of a menu. The menus, the shortcuts and the list of keys all come from one table of them.
struct MenuCommand {
    std::string_view menu;
    const char* title;
    Shortcut shortcut;
    Needs needs = Needs::nothing;
    void (*run)(Screen&) = nullptr;
    bool (*is_on)(Screen&) = nullptr;
    bool starts_group = false;
};

[[nodiscard]] std::span<const MenuCommand> menu_commands();

void run_shortcuts(Screen& screen);
void draw_menu_bar(Screen& screen);
void draw_menu_items(Screen& screen, std::string_view menu);

/// Whether keys are meant for the panels rather than for a text box, a menu or a dialog.
[[nodiscard]] bool keys_are_free();

/// Goes on with the search of the find bar, and opens that bar.
void find_next(Screen& screen, Direction direction);

}  // namespace bustap::viewer
