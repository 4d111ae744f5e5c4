#include "viewer/panels/parts/widgets.hpp"

#include "viewer/panels/parts/keys.hpp"

namespace bustap::viewer {
namespace {

ImU32 or_text_colour(ImU32 colour) { return colour != 0 ? colour : ImGui::GetColorU32(ImGuiCol_Text); }

}  // namespace

float text_width(std::string_view text, ImFont* font) {
    if (font == nullptr) font = ImGui::GetFont();
    if (text.empty()) return 0;
    return ImCeil(font->CalcTextSizeA(font->FontSize, FLT_MAX, 0, text.data(), text.data() + text.size()).x);
}

void label(std::string_view text, ImU32 colour, ImFont* font) {
    if (text.empty()) text = "";
    ImGui::PushFont(font != nullptr ? font : ImGui::GetFont());
    if (colour != 0) ImGui::PushStyleColor(ImGuiCol_Text, colour);
    ImGui::TextUnformatted(text.data(), text.data() + text.size());
    if (colour != 0) ImGui::PopStyleColor();
    ImGui::PopFont();
}

void dim_label(std::string_view text) { label(text, ImGui::GetColorU32(ImGuiCol_TextDisabled)); }

void wrapped_label(std::string_view text, ImU32 colour) {
    ImGui::PushTextWrapPos();
    label(text, colour);
    ImGui::PopTextWrapPos();
}

void right_label(std::string_view text, ImU32 colour) {
    ImGui::SetCursorPosX(ImGui::GetCursorPosX() + ImMax(ImGui::GetContentRegionAvail().x - text_width(text), 0.F));
    label(text, colour);
}

void fitted_label(std::string_view text, ImU32 colour, ImFont* font) {
    const float room = ImMax(ImGui::GetContentRegionAvail().x, 1.F);
    if (text_width(text, font) <= room) return label(text, colour, font);
    const ImVec2 at = ImGui::GetCursorScreenPos() + ImVec2(0, ImGui::GetCurrentWindow()->DC.CurrLineTextBaseOffset);
    const ImVec2 size{room, font != nullptr ? font->FontSize : em()};
    draw_text({at, at + size}, text, colour, Align::left, font);
    ImGui::Dummy(size);
    hint(text);
}

void placeholder(std::string_view text) {
    const ImVec2 room = ImGui::GetContentRegionAvail();
    const ImVec2 size = ImGui::CalcTextSize(text.data(), text.data() + text.size(), false, room.x);
    ImGui::SetCursorPos(ImGui::GetCursorPos() + ImFloor(ImMax((room - size) / 2, {0, 0})));
    wrapped_label(text, ImGui::GetColorU32(ImGuiCol_TextDisabled));
}

bool draw_text(const ImRect& box, std::string_view text, ImU32 colour, Align align, ImFont* font) {
    if (text.empty()) return true;
    if (font == nullptr) font = ImGui::GetFont();
    const char* const end = text.data() + text.size();
    const char* stop = end;
    float width = font->CalcTextSizeA(font->FontSize, box.GetWidth() + 1, 0, text.data(), end, &stop).x;
    const bool fits = stop == end;
    if (!fits) {
        width =
            font->CalcTextSizeA(font->FontSize, box.GetWidth() - text_width("…", font), 0, text.data(), end, &stop).x;
        align = Align::left;
    }
    const float spare = (box.GetWidth() - width) * static_cast<float>(align) / 2;
    const ImVec2 at = ImFloor({box.Min.x + spare, box.GetCenter().y - font->FontSize / 2});
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.AddText(font, font->FontSize, at, or_text_colour(colour), text.data(), stop);
    if (!fits) canvas.AddText(font, font->FontSize, at + ImVec2(width, 0), or_text_colour(colour), "…");
    return fits;
}

void tooltip(std::string_view text) {
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {em(0.6F), em(0.45F)});
    ImGui::PushStyleVar(ImGuiStyleVar_Alpha, 1);
    ImGui::BeginTooltip();
    ImGui::PushTextWrapPos(em(36));
    label(text);
    ImGui::PopTextWrapPos();
    ImGui::EndTooltip();
    ImGui::PopStyleVar(2);
}

bool mouse_rests() { return ImGui::GetCurrentContext()->HoveredIdTimer > 0.4F; }

void hint(std::string_view text) {
    if (ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled) && !ImGui::IsItemActive()) tooltip(text);
}

void same_line_if_room(float width) {
    ImGui::SameLine();
    if (ImGui::GetContentRegionAvail().x < width) ImGui::NewLine();
}

float button_width(const char* title) {
    return ImGui::CalcTextSize(title, nullptr, true).x + 2 * ImGui::GetStyle().FramePadding.x;
}

bool primary_button(const ScreenLook& look, const char* title) {
    ImGui::PushStyleColor(ImGuiCol_Button, look.colours.accent);
    ImGui::PushStyleColor(ImGuiCol_ButtonHovered, faded(look.colours.accent, 0.85F));
    ImGui::PushStyleColor(ImGuiCol_ButtonActive, faded(look.colours.accent, 0.7F));
    ImGui::PushStyleColor(ImGuiCol_Text, look.colours.on_accent);
    const bool pressed = ImGui::Button(title, {ImMax(button_width(title), em(5)), 0});
    ImGui::PopStyleColor(4);
    return pressed;
}

bool checkbox(const char* title, bool& checked) {
    ImGui::PushStyleVar(ImGuiStyleVar_FrameBorderSize, 1);
    const bool changed = ImGui::Checkbox(title, &checked);
    ImGui::PopStyleVar();
    return changed;
}

bool small_checkbox(const char* id, bool& checked) {
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {0, 0});
    const bool changed = checkbox(id, checked);
    ImGui::PopStyleVar();
    return changed;
}

bool selectable_text(std::string_view text, bool selected) {
    const ImVec2 at = ImGui::GetCursorPos();
    ImGui::PushID(text.data(), text.data() + text.size());
    const bool pressed = ImGui::Selectable("##line", selected);
    ImGui::PopID();
    ImGui::SetCursorPos(at);
    label(text);
    return pressed;
}

bool choice_box(const char* id, std::span<const std::string> titles, std::size_t& chosen) {
    const std::size_t before = chosen;
    const ImVec2 at = ImGui::GetCursorScreenPos();
    const ImRect preview{at.x + ImGui::GetStyle().FramePadding.x, at.y,
                         at.x + ImGui::CalcItemWidth() - ImGui::GetFrameHeight(), at.y + ImGui::GetFrameHeight()};
    if (ImGui::BeginCombo(id, "", ImGuiComboFlags_HeightLarge)) {
        for (std::size_t i = 0; i < titles.size(); ++i) {
            ImGui::PushID(static_cast<int>(i));
            if (selectable_text(titles[i], i == before)) chosen = i;
            ImGui::PopID();
        }
        ImGui::EndCombo();
    }
    // ImGui's own preview would end in the middle of a letter.
    if (before < titles.size() && !draw_text(preview, titles[before], 0)) hint(titles[before]);
    return chosen != before;
}

void pane(const ScreenLook& look, const char* id, const std::function<void()>& content, bool padded,
          ImGuiWindowFlags flags) {
    ImGui::PushStyleColor(ImGuiCol_ChildBg, look.colours.pane);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, padded ? ImGui::GetStyle().WindowPadding : ImVec2{1, 1});
    const bool visible = ImGui::BeginChild(id, {0, 0}, true, flags);
    ImGui::PopStyleVar();
    ImGui::PopStyleColor();
    if (visible) content();
    ImGui::EndChild();
}

void split(const char* id, ImGuiAxis axis, float& share, float least, const std::function<void()>& first,
           const std::function<void()>& second) {
    const auto along = static_cast<std::size_t>(axis);
    const ImVec2 origin = ImGui::GetCursorScreenPos();
    const ImVec2 room = ImMax(ImGui::GetContentRegionAvail(), {em(2), em(2)});
    const float gap = em(0.45F);
    const float both = room[along] - gap;
    least = ImMin(least, both / 2);
    const float size = ImFloor(ImClamp(both * share, least, both - least));
    const auto place = [&](float from, float length) {
        ImVec2 offset{0, 0};
        ImVec2 extent = room;
        offset[along] = from;
        extent[along] = length;
        ImGui::SetCursorScreenPos(origin + offset);
        return extent;
    };
    const auto part = [](const char* name, ImVec2 extent, const std::function<void()>& content) {
        if (ImGui::BeginChild(name, extent, false, ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse))
            content();
        ImGui::EndChild();
    };
    ImGui::PushID(id);
    part("first", place(0, size), first);
    ImGui::InvisibleButton("bar", place(size, gap));
    if (ImGui::IsItemActive())
        share = ImClamp((ImGui::GetMousePos() - origin)[along] - gap / 2, least, both - least) / both;
    if (ImGui::IsItemActive() || ImGui::IsItemHovered()) {
        ImGui::SetMouseCursor(axis == ImGuiAxis_X ? ImGuiMouseCursor_ResizeEW : ImGuiMouseCursor_ResizeNS);
        ImGui::GetWindowDrawList()->AddRectFilled(ImGui::GetItemRectMin(), ImGui::GetItemRectMax(),
                                                  ImGui::GetColorU32(ImGuiCol_Header));
    }
    part("second", place(size + gap, both - size), second);
    ImGui::PopID();
}

void list_with_close_up(const ScreenLook& look, float list_share, float widest, const std::function<void()>& list,
                        const std::function<void()>& close_up) {
    const float room = ImGui::GetContentRegionAvail().x;
    ImGui::BeginChild("list", {close_up ? ImMax(room * list_share, room - widest) : 0, 0});
    list();
    ImGui::EndChild();
    if (!close_up) return;
    ImGui::SameLine(0, em(0.45F));
    pane(look, "close-up", close_up);
}

bool begin_dialog(const ScreenLook& look, const char* title, ImVec2 size) {
    if (!ImGui::IsPopupOpen(title)) ImGui::OpenPopup(title);
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    ImGui::SetNextWindowPos(display / 2, ImGuiCond_Always, {0.5F, 0.5F});
    ImGui::SetNextWindowSizeConstraints({0, 0}, display * 0.96F);
    ImGui::SetNextWindowSize(size);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {em(1.1F), em(0.9F)});
    const bool shown = ImGui::BeginPopupModal(
        title, nullptr, ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove);
    ImGui::PopStyleVar();
    if (!shown) return false;
    ImGui::GetCurrentContext()->DimBgRatio = 1;  // A fade would need screens that nothing else asks for.
    label(title, 0, look.bold);
    ImGui::Spacing();
    return true;
}

bool is_menu_open() {
    const auto& popups = ImGui::GetCurrentContext()->OpenPopupStack;
    return !popups.empty() && popups.back().Window != nullptr &&
           (popups.back().Window->Flags & ImGuiWindowFlags_Modal) == 0;
}

void close_menu_on_escape() {
    if (is_menu_open() && Shortcut{key::escape}.is_pressed())
        ImGui::ClosePopupToLevel(ImGui::GetCurrentContext()->OpenPopupStack.Size - 1, true);
}

bool cancel_button(const char* title) {
    return ImGui::Button(title) || (Shortcut{key::escape}.is_pressed() && !is_menu_open());
}

bool begin_headed_table(const char* id, std::span<const TableHeading> headings, ImGuiTableFlags flags) {
    if (!ImGui::BeginTable(id, static_cast<int>(headings.size()),
                           flags | ImGuiTableFlags_RowBg | ImGuiTableFlags_PadOuterX))
        return false;
    for (const TableHeading& heading : headings) {
        ImGui::TableSetupColumn(
            heading.title, heading.width > 0 ? ImGuiTableColumnFlags_WidthFixed : ImGuiTableColumnFlags_WidthStretch,
            heading.width > 0 ? em(heading.width) : -heading.width);
    }
    ImGui::TableSetupScrollFreeze(0, 1);
    ImGui::TableNextRow(ImGuiTableRowFlags_Headers);
    for (const TableHeading& heading : headings) {
        ImGui::TableNextColumn();
        heading.is_numeric ? right_label(heading.title, ImGui::GetColorU32(ImGuiCol_TextDisabled))
                           : dim_label(heading.title);
    }
    return true;
}

void clipped_lines(std::size_t count, const std::function<void(std::size_t)>& line) {
    ImGuiListClipper clipper;
    clipper.Begin(static_cast<int>(count));
    while (clipper.Step()) {
        for (int i = clipper.DisplayStart; i < clipper.DisplayEnd; ++i) {
            ImGui::PushID(i);
            line(static_cast<std::size_t>(i));
            ImGui::PopID();
        }
    }
}

}  // namespace bustap::viewer
