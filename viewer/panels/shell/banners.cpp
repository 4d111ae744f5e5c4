#include "viewer/panels/shell/banners.hpp"

#include <algorithm>

namespace bustap::viewer {
namespace {

/// Returns whether it was dismissed.
bool draw_banner(const Screen& screen, const Note& note) {
    const bool is_good = note.severity == Severity::info;
    const ImU32 colour = is_good ? screen.look.colours.good : screen.look.colour(note.severity);
    const ImVec2 padding = ImGui::GetStyle().FramePadding;
    const ImVec2 at = ImGui::GetCursorScreenPos();
    const float width = ImGui::GetContentRegionAvail().x;
    const float wrap = ImMax(width - em(5), em(5));
    const ImVec2 size{width, ImGui::CalcTextSize(note.text.c_str(), nullptr, false, wrap).y + 2 * padding.y};
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.AddRectFilled(at, at + size, faded(colour, 0.17F), em(0.3F));
    canvas.AddText(at + padding, colour, is_good ? "✓" : symbol(note.severity));
    canvas.AddText(nullptr, 0, at + padding + ImVec2(em(1.4F), 0), screen.look.colours.text, note.text.c_str(), nullptr,
                   wrap);
    ImGui::SetCursorScreenPos({at.x + width - button_width("✕"), at.y});
    ImGui::PushID(note.text.c_str());
    ImGui::PushStyleColor(ImGuiCol_Button, 0U);
    const bool dismissed = ImGui::Button("✕");
    ImGui::PopStyleColor();
    ImGui::PopID();
    ImGui::SetCursorScreenPos(at);
    ImGui::Dummy(size);
    return dismissed;
}

}  // namespace

void draw_banners(Screen& screen) {
    constexpr std::size_t most_banners = 3;
    const std::vector<Note> banners = screen.workspace.notes().banners();
    for (std::size_t i = banners.size() - std::min(banners.size(), most_banners); i < banners.size(); ++i) {
        if (draw_banner(screen, banners[i])) screen.workspace.notes().dismiss(banners[i].text);
    }
}

}  // namespace bustap::viewer
