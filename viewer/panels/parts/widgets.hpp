#pragma once

#include <imgui.h>
#include <imgui_internal.h>
#include <imgui_stdlib.h>

#include <functional>
#include <string_view>

#include "viewer/panels/parts/imgui_versions.hpp"
#include "viewer/panels/parts/look.hpp"

// Text from a capture never becomes an ImGui label or format, in which ## and % have a meaning.
namespace bustap::viewer {

/// All sizes are in heights of the font, and so follow the display's scale.
[[nodiscard]] inline float em(float count = 1) { return ImFloor(ImGui::GetFontSize() * count); }
[[nodiscard]] float text_width(std::string_view text, ImFont* font = nullptr);

// A colour of 0 is that of ordinary text, and a null font the ordinary one.
void label(std::string_view text, ImU32 colour = 0, ImFont* font = nullptr);
void dim_label(std::string_view text);
void wrapped_label(std::string_view text, ImU32 colour = 0);
/// Against the right edge of the column or window.
void right_label(std::string_view text, ImU32 colour = 0);
/// Cut short to the room that is left, and then whole in a tooltip.
void fitted_label(std::string_view text, ImU32 colour = 0, ImFont* font = nullptr);
/// In the middle of an otherwise empty pane.
void placeholder(std::string_view text);

enum class Align : std::uint8_t { left, centre, right };
/// Draws in the vertical middle of `box`. Returns false if it had to end the text with an ellipsis.
bool draw_text(const ImRect& box, std::string_view text, ImU32 colour, Align align = Align::left,
               ImFont* font = nullptr);

void tooltip(std::string_view text);
/// The mouse has lain still over an item for a moment.
[[nodiscard]] bool mouse_rests();
/// A tooltip for the last item.
void hint(std::string_view text);

/// Stays on the line if an item of this width fits there.
void same_line_if_room(float width);
[[nodiscard]] float button_width(const char* title);
bool primary_button(const ScreenLook& look, const char* title);
/// With a border, so that it can be seen while it is not ticked.
bool checkbox(const char* title, bool& checked);
/// A checkbox no higher than a line of text.
bool small_checkbox(const char* id, bool& checked);
/// A selectable line with any text.
bool selectable_text(std::string_view text, bool selected = false);
/// Returns whether another title was chosen.
bool choice_box(const char* id, std::span<const std::string> titles, std::size_t& chosen);

/// A bordered child window that fills its room.
void pane(const ScreenLook& look, const char* id, const std::function<void()>& content, bool padded = true,
          ImGuiWindowFlags flags = 0);
/// Two parts with a bar between them that can be dragged. Neither gets less than `least`.
void split(const char* id, ImGuiAxis axis, float& share, float least, const std::function<void()>& first,
           const std::function<void()>& second);

/// A list that fills the room, and to its right a pane of at most `widest` about its selected line. The list keeps at
/// least `list_share` of the room. An empty `close_up` leaves it all to the list.
void list_with_close_up(const ScreenLook& look, float list_share, float widest, const std::function<void()>& list,
                        const std::function<void()>& close_up);

/// Opens the modal window if it is not open, in the middle of the screen. If it returns true, end it with
/// ImGui::EndPopup.
[[nodiscard]] bool begin_dialog(const ScreenLook& look, const char* title, ImVec2 size);
/// A menu, or the list of a box, lies on top of all else.
[[nodiscard]] bool is_menu_open();
/// Dear ImGui does this only with its keyboard navigation, which would take the arrow keys from the frame list.
void close_menu_on_escape();

/// The Escape key presses it too.
bool cancel_button(const char* title = "Cancel");

struct TableHeading {
    const char* title;
    float width;  ///< In ems if positive, else a share of the room that is left.
    bool is_numeric = false;
};

/// If it returns true, end it with ImGui::EndTable.
bool begin_headed_table(const char* id, std::span<const TableHeading> headings, ImGuiTableFlags flags);

/// Calls `line` for those of `count` equally high lines that are in view.
void clipped_lines(std::size_t count, const std::function<void(std::size_t)>& line);

}  // namespace bustap::viewer
