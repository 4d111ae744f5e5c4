#include "viewer/panels/shell/commands.hpp"

#include <algorithm>

#include "base/escape.hpp"
#include "viewer/panels/shell/file_questions.hpp"

namespace bustap::viewer {
namespace {

Session& open_session(Screen& screen) { return *screen.workspace.session(); }

bool holds(Screen& screen, Needs needs) {
    Session* session = screen.workspace.session();
    if (needs == Needs::nothing || session == nullptr) return needs == Needs::nothing;
    const FrameDetail* detail = session->detail();
    switch (needs) {
        case Needs::rows: return session->rows() > 0;
        case Needs::selection: return detail != nullptr;
        case Needs::partner: return detail != nullptr && detail->partner();
        case Needs::running: return session->status().is_running();
        case Needs::live: return session->is_live();
        case Needs::unsaved: return screen.workspace.has_unsaved_recording() && screen.workspace.job() == nullptr;
        case Needs::no_job: return session->rows() > 0 && screen.workspace.job() == nullptr;
        case Needs::two_links: return session->offers_duplex();
        default: return true;
    }
}

template <CopyStyle style>
void copy_frame(Screen& screen) {
    ImGui::SetClipboardText(open_session(screen).detail()->copy(style).c_str());
}

template <auto member, auto value>
constexpr MenuCommand setting(const char* title, Shortcut shortcut = {}, bool starts_group = false) {
    return {"View",
            title,
            shortcut,
            Needs::nothing,
            [](Screen& s) { s.settings.*member = value; },
            [](Screen& s) { return s.settings.*member == value; },
            starts_group};
}

template <Panel panel>
constexpr MenuCommand panel_command() {
    constexpr auto number = static_cast<int>(panel);
    return setting<&Settings::panel, panel>(panel_titles[number], {'1' + number, Shortcut::ctrl});
}

constexpr MenuCommand after_line(MenuCommand command) {
    command.starts_group = true;
    return command;
}

void change_zoom(Screen& screen, float step) {
    screen.settings.zoom =
        std::clamp(std::round(screen.settings.zoom * 10 + step) / 10, Settings::min_zoom, Settings::max_zoom);
}

void draw_recent_files(Screen& screen) {
    if (!ImGui::BeginMenu("Open recent", !screen.settings.recent_files.empty())) return;
    for (const std::string& path : screen.settings.recent_files) {
        if (selectable_text(printable(path))) screen.workspace.open_files({path});
    }
    ImGui::EndMenu();
}

}  // namespace

std::span<const MenuCommand> menu_commands() {
    constexpr int ctrl = Shortcut::ctrl;
    constexpr int both = Shortcut::ctrl | Shortcut::shift;
    using S = Screen&;
    static const std::vector<MenuCommand> commands{
        {"File", "Open…", {'O', ctrl}, Needs::nothing, ask_for_files},
        {"File", "Close", {'W', ctrl}, Needs::capture, [](S s) { s.workspace.close(); }},
        after_line({"File", "Save the recording…", {'S', ctrl}, Needs::unsaved, ask_to_save_recording}),
        {"File", "Export…", {'E', both}, Needs::no_job, ask_to_export},
        after_line({"File", "Load a site file…", {}, Needs::nothing, ask_for_site}),
        {"File", "Save a site file…", {}, Needs::rows, ask_to_save_site},
        {"File", "Forget the site settings", {}, Needs::nothing, [](S s) { s.workspace.forget_site(); }},
        {"File", "Load a device map…", {}, Needs::nothing, ask_for_map},
        after_line({"File", "Quit", {'Q', ctrl}, Needs::nothing, [](S s) { s.workspace.quit(); }}),

        {"Capture", "Listen to a port…", {'K', ctrl}, Needs::nothing, [](S s) { s.dialog = Dialog::port; }},
        {"Capture", "Run the demo", {}, Needs::nothing, [](S s) { s.workspace.open_demo(); }},
        after_line({"Capture", "Stop", {'E', ctrl}, Needs::running, [](S s) { open_session(s).stop(); }}),
        {"Capture", "Restart or reload", {'R', ctrl}, Needs::capture, [](S s) { s.workspace.restart(); }},
        {"Capture",
         "Join the two directions (duplex)",
         {},
         Needs::two_links,
         [](S s) { s.workspace.set_duplex(!open_session(s).setup().duplex); },
         [](S s) { return open_session(s).setup().duplex; }},
        {"Capture",
         "Follow new frames",
         {'L', ctrl},
         Needs::live,
         [](S s) { open_session(s).list.follow(!open_session(s).list.follows()); },
         [](S s) { return open_session(s).list.follows(); }},

        {"Go", "Filter", {'/', ctrl}, Needs::capture, [](S s) { s.focus = Focus::filter; }},
        {"Go", "Find…", {'F', ctrl}, Needs::rows, [](S s) { s.focus = Focus::find; }},
        {"Go", "Find next", {key::f3}, Needs::rows, [](S s) { find_next(s, Direction::forward); }},
        {"Go",
         "Find previous",
         {key::f3, Shortcut::shift},
         Needs::rows,
         [](S s) { find_next(s, Direction::backward); }},
        {"Go", "Go to frame…", {'G', ctrl}, Needs::rows, [](S s) { s.dialog = Dialog::go_to; }},

        {"Frame",
         "Go to the request or reply",
         {'J', ctrl},
         Needs::partner,
         [](S s) { open_session(s).go_to_partner(); }},
        after_line({"Frame", "Copy as hex", {'C', ctrl}, Needs::selection, copy_frame<CopyStyle::hex>}),
        {"Frame", "Copy as text", {'C', both}, Needs::selection, copy_frame<CopyStyle::summary>},
        {"Frame", "Copy as ASCII characters", {}, Needs::selection, copy_frame<CopyStyle::characters>},
        {"Frame", "Copy all fields", {}, Needs::selection, copy_frame<CopyStyle::fields>},

        panel_command<Panel::detail>(),
        panel_command<Panel::stations>(),
        panel_command<Panel::trends>(),
        panel_command<Panel::timeline>(),
        panel_command<Panel::findings>(),
        panel_command<Panel::registers>(),
        {"View",
         "Controller overview",
         {'B', ctrl},
         Needs::nothing,
         [](S s) { s.settings.sidebar = !s.settings.sidebar; },
         [](S s) { return s.settings.sidebar; }},
        setting<&Settings::time, TimeStyle::absolute>("Time of day", {}, true),
        setting<&Settings::time, TimeStyle::date>("Date and time"),
        setting<&Settings::time, TimeStyle::relative>("Seconds since the first frame"),
        setting<&Settings::time, TimeStyle::delta>("Seconds since the previous row"),
        {"View",
         "Light theme",
         {'T', ctrl},
         Needs::nothing,
         [](S s) { s.settings.theme = s.settings.theme == Theme::dark ? Theme::light : Theme::dark; },
         [](S s) { return s.settings.theme == Theme::light; },
         true},
        {"View", "Larger", {'=', ctrl}, Needs::nothing, [](S s) { change_zoom(s, 1); }},
        {"View", "Smaller", {'-', ctrl}, Needs::nothing, [](S s) { change_zoom(s, -1); }},
        {"View", "Normal size", {'0', ctrl}, Needs::nothing, [](S s) { s.settings.zoom = 1; }},

        {"Help", "Keys and mouse", {key::f1}, Needs::nothing, [](S s) { s.dialog = Dialog::keys; }},
        {"Help", "Filter examples", {}, Needs::capture, [](S s) { s.dialog = Dialog::filter_help; }},
    };
    return commands;
}

bool keys_are_free() { return !ImGui::GetIO().WantTextInput && !ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup); }

void run_shortcuts(Screen& screen) {
    if (ImGui::GetTopMostPopupModal() != nullptr) return;
    for (const MenuCommand& command : menu_commands()) {
        const bool is_for_text_box = command.shortcut.key == 'C' && ImGui::GetIO().WantTextInput;
        if (command.shortcut.is_pressed() && !is_for_text_box && holds(screen, command.needs)) command.run(screen);
    }
}

void draw_menu_items(Screen& screen, std::string_view menu) {
    for (const MenuCommand& command : menu_commands()) {
        if (command.menu != menu) continue;
        if (command.starts_group) ImGui::Separator();
        const bool offered = holds(screen, command.needs);
        const bool is_on = offered && command.is_on != nullptr && command.is_on(screen);
        if (ImGui::MenuItem(command.title, command.shortcut.text().c_str(), is_on, offered)) command.run(screen);
        if (command.run == ask_for_files) draw_recent_files(screen);
    }
}

void draw_menu_bar(Screen& screen) {
    if (!ImGui::BeginMenuBar()) return;
    for (const char* menu : {"File", "Capture", "Go", "Frame", "View", "Help"}) {
        if (!ImGui::BeginMenu(menu)) continue;
        draw_menu_items(screen, menu);
        ImGui::EndMenu();
    }
    ImGui::EndMenuBar();
}

void find_next(Screen& screen, Direction direction) {
    if (screen.sought.empty()) screen.focus = Focus::find;
    screen.shows_find_bar = true;
    screen.search_problem.clear();
    try {
        open_session(screen).find(screen.sought_kind, screen.sought, direction);
    } catch (const FilterError& error) {
        screen.search_problem = error.problem;
    } catch (const UsageError& error) {
        screen.search_problem = error.what();
    }
}

}  // namespace bustap::viewer
