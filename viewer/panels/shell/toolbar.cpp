#include "viewer/panels/shell/toolbar.hpp"

#include <algorithm>

#include "base/escape.hpp"
#include "viewer/panels/shell/commands.hpp"
#include "viewer/panels/shell/file_questions.hpp"

namespace bustap::viewer {
namespace {

/// It floats below the filter, so that the window does not jump while one types.
void draw_filter_error(const Screen& screen, const FilterError& error, std::string_view filter, const ImRect& box,
                       float scroll) {
    const Palette& colours = screen.look.colours;
    ImDrawList& front = *ImGui::GetForegroundDrawList();
    const std::size_t position = std::min(error.position, filter.size());
    const float from = box.Min.x + ImGui::GetStyle().FramePadding.x - scroll +
                       text_width(filter.substr(0, position), screen.look.mono);
    const float to = from + ImMax(text_width(filter.substr(position, error.length), screen.look.mono), em(0.5F));
    front.AddRectFilled({ImClamp(from, box.Min.x, box.Max.x), box.Max.y - em(0.25F)},
                        {ImClamp(to, box.Min.x, box.Max.x), box.Max.y - em(0.1F)}, colours.error);

    const std::string text = printable(fmt::format("✖ {}. {}", error.problem, error.suggestion));
    const ImVec2 padding = ImGui::GetStyle().FramePadding;
    const float wrap = box.GetWidth() - 2 * padding.x;
    const ImVec2 at{box.Min.x, box.Max.y + em(0.2F)};
    const ImVec2 end = at + ImGui::CalcTextSize(text.c_str(), nullptr, false, wrap) + padding * 2;
    front.AddRectFilled(at, end, ImAlphaBlendColors(colours.pane, faded(colours.error, 0.12F)), em(0.25F));
    front.AddRect(at, end, colours.error, em(0.25F));
    front.AddText(nullptr, 0, at + padding, colours.text, text.c_str(), nullptr, wrap);
}

void draw_filter_box(Screen& screen, Session& session, float width) {
    const Palette& colours = screen.look.colours;
    const ImU32 tint = session.filter_error() ? colours.error : colours.good;
    ImGui::PushStyleColor(ImGuiCol_FrameBg, session.filter_text().empty() ? colours.pane : faded(tint, 0.16F));
    ImGui::PushStyleVar(ImGuiStyleVar_FrameBorderSize, 1);
    ImGui::PushFont(session.filter_text().empty() ? ImGui::GetFont() : screen.look.mono);
    ImGui::SetNextItemWidth(width);
    if (screen.focus == Focus::filter) ImGui::SetKeyboardFocusHere();
    std::string text = session.filter_text();
    ImGui::InputTextWithHint("##filter", "Filter, such as  station == 3 && error  (Ctrl+/)", &text);
    ImGui::PopFont();
    ImGui::PopStyleVar();
    ImGui::PopStyleColor();
    if (text != session.filter_text()) session.set_filter(text);
    if (ImGui::IsItemDeactivated() && session.is_filtered() && !session.filter_error())
        remember(screen.settings.recent_filters, text);
    if (session.filter_error() && !ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup) &&
        (ImGui::IsItemActive() || !screen.shows_find_bar)) {
        const ImGuiInputTextState* editing =
            ImGui::IsItemActive() ? ImGui::GetInputTextState(ImGui::GetItemID()) : nullptr;
        draw_filter_error(screen, *session.filter_error(), text, {ImGui::GetItemRectMin(), ImGui::GetItemRectMax()},
                          editing != nullptr ? editing->ScrollX : 0);
    }
}

void draw_filter_bar(Screen& screen, Session& session) {
    const float square = ImGui::GetFrameHeight();
    const float buttons =
        2 * (square + 2) + button_width("Find") + button_width("Export…") + 2 * ImGui::GetStyle().ItemSpacing.x;
    draw_filter_box(screen, session, ImMax(ImGui::GetContentRegionAvail().x - buttons, em(6)));
    ImGui::SameLine(0, 2);
    ImGui::BeginDisabled(session.filter_text().empty());
    if (ImGui::Button("✕", {square, square})) session.set_filter("");
    ImGui::EndDisabled();
    hint("Clear the filter.");
    ImGui::SameLine(0, 2);
    if (ImGui::BeginCombo("##recent", "",
                          ImGuiComboFlags_NoPreview | ImGuiComboFlags_PopupAlignLeft | ImGuiComboFlags_HeightLarge)) {
        for (const std::string& filter : screen.settings.recent_filters) {
            if (selectable_text(printable(filter))) session.set_filter(filter);
        }
        if (!screen.settings.recent_filters.empty()) ImGui::Separator();
        if (ImGui::Selectable("Examples…")) screen.dialog = Dialog::filter_help;
        ImGui::EndCombo();
    }
    hint("Choose a recent filter, or see examples.");
}

void draw_find_bar(Screen& screen, Session& session) {
    ImGui::AlignTextToFramePadding();
    label("Find");
    ImGui::SameLine();
    const std::array<std::string, 3> kinds{"text", "hex bytes", "filter match"};
    auto kind = static_cast<std::size_t>(screen.sought_kind);
    ImGui::SetNextItemWidth(em(9.5F));
    if (choice_box("##kind", kinds, kind)) screen.sought_kind = static_cast<SearchKind>(kind);
    ImGui::SameLine();
    ImGui::SetNextItemWidth(em(22));
    if (screen.focus == Focus::find) ImGui::SetKeyboardFocusHere();
    const bool entered = ImGui::InputText("##sought", &screen.sought,
                                          ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
    const bool escaped = (ImGui::IsItemDeactivated() || keys_are_free()) && Shortcut{key::escape}.is_pressed();
    if (entered) {
        ImGui::SetKeyboardFocusHere(-1);
        find_next(screen, ImGui::GetIO().KeyShift ? Direction::backward : Direction::forward);
    }
    ImGui::SameLine();
    if (ImGui::Button("↓ Next")) find_next(screen, Direction::forward);
    ImGui::SameLine();
    if (ImGui::Button("↑ Previous")) find_next(screen, Direction::backward);
    ImGui::SameLine();
    if (ImGui::Button("Close") || escaped) {
        screen.shows_find_bar = false;
        session.cancel_search();
    }
    ImGui::SameLine();
    if (const BackgroundTask* search = session.search()) {
        dim_label(fmt::format("Searching, {:.0f} %", search->progress() * 100));
    } else if (!screen.search_problem.empty()) {
        fitted_label("✖ " + printable(screen.search_problem), screen.look.colours.error);
    } else {
        label(session.found_nothing() ? "⚠ It was not found in the listed rows." : "", screen.look.colours.warning);
    }
}

void draw_capture_buttons(Screen& screen, Session& session) {
    if (ImGui::Button("Open…")) ask_for_files(screen);
    ImGui::SameLine();
    if (session.is_live()) {
        ImGui::PushStyleColor(ImGuiCol_Text, screen.look.colours.error);
        if (ImGui::Button("■ Stop")) session.stop();
        ImGui::PopStyleColor();
        ImGui::SameLine();
        if (bool follows = session.list.follows(); checkbox("Follow", follows)) session.list.follow(follows);
        hint("Keep the newest frame in view.");
    } else if (session.origin().kind == OriginKind::files) {
        if (ImGui::Button("Listen…")) screen.dialog = Dialog::port;
    } else if (ImGui::Button("▶ Start")) {
        screen.workspace.restart();
    }
    ImGui::SameLine();
    if (!screen.workspace.has_unsaved_recording()) return;
    if (ImGui::Button("Save…")) ask_to_save_recording(screen);
    ImGui::SameLine();
}

}  // namespace

void draw_toolbar(Screen& screen, Session& session) {
    draw_capture_buttons(screen, session);
    draw_filter_bar(screen, session);
    ImGui::SameLine();
    ImGui::BeginDisabled(session.rows() == 0);
    if (ImGui::Button("Find")) screen.focus = Focus::find;
    ImGui::SameLine();
    ImGui::BeginDisabled(screen.workspace.job() != nullptr);
    if (ImGui::Button("Export…")) ask_to_export(screen);
    ImGui::EndDisabled();
    ImGui::EndDisabled();
    screen.shows_find_bar = screen.shows_find_bar || screen.focus == Focus::find;
    if (screen.shows_find_bar) draw_find_bar(screen, session);
    screen.focus = Focus::none;
}

}  // namespace bustap::viewer
