#include "viewer/panels/shell/start_screen.hpp"

#include "base/escape.hpp"
#include "viewer/panels/shell/file_questions.hpp"
#include "viewer/panels/shell/port_form.hpp"

namespace bustap::viewer {
namespace {

void card(Screen& screen, const char* title, ImVec2 size, const std::function<void()>& content) {
    ImGui::BeginChild(title, size);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {em(), em(0.9F)});
    pane(screen.look, "card", [&] {
        label(title, 0, screen.look.bold);
        ImGui::Spacing();
        content();
    });
    ImGui::PopStyleVar();
    ImGui::EndChild();
}

void file_lines(Screen& screen, const std::vector<std::string>& paths, bool with_folder) {
    for (const std::string& name : paths) {
        const std::filesystem::path path = name;
        ImGui::PushID(name.c_str());
        if (ImGui::Selectable("##file")) screen.workspace.open_files({name});
        ImGui::PopID();
        hint(printable(name));
        ImGui::SameLine(0, 0);
        fitted_label(printable(path.filename().string()), screen.look.colours.accent);
        if (!with_folder) continue;
        ImGui::SameLine();
        fitted_label(printable(path.parent_path().string()), screen.look.colours.dim);
    }
}

void draw_file_card(Screen& screen) {
    wrapped_label(
        "Open a recording, a Wireshark or logic analyzer capture, a terminal log or raw bytes. You can also "
        "drop files on this window.",
        screen.look.colours.dim);
    ImGui::Spacing();
    if (primary_button(screen.look, "Open a file…")) ask_for_files(screen);
    same_line_if_room(button_width("Load a site file…"));
    if (ImGui::Button("Load a site file…")) ask_for_site(screen);
    hint("A site file holds the line settings, models and station names of one installation.");
    if (!screen.workspace.leftovers().empty()) {
        ImGui::Dummy({0, em(0.4F)});
        label("⚠ Recordings that were never saved", screen.look.colours.warning);
        file_lines(screen, screen.workspace.leftovers(), false);
    }
    ImGui::Dummy({0, em(0.4F)});
    dim_label(screen.settings.recent_files.empty() ? "Files that you open will be listed here." : "Recent files");
    file_lines(screen, screen.settings.recent_files, true);
}

}  // namespace

void draw_start_screen(Screen& screen) {
    ImGui::BeginChild("start");
    const ImVec2 room = ImGui::GetContentRegionAvail();
    const float gap = em();
    const ImVec2 half{ImMin(em(28), ImFloor((room.x - gap) / 2)),
                      ImMax(ImMin(em(22) + port_form_growth(screen), room.y - em(5)), em(22))};
    ImGui::SetCursorPos(ImFloor(ImMax((room - ImVec2(half.x * 2 + gap, half.y + em(9))) / 2, {0, 0})));
    ImGui::BeginGroup();
    label("bustap", screen.look.colours.accent, screen.look.large);
    dim_label("See what the host and the controllers on an RS-485 line say to each other.");
    ImGui::Dummy({0, gap / 2});
    card(screen, "Open a capture", half, [&] { draw_file_card(screen); });
    ImGui::SameLine(0, gap);
    ImGui::BeginGroup();
    const float demo_height = em(8.7F);
    card(screen, "Listen to a port", {half.x, half.y - demo_height - gap}, [&] { draw_port_form(screen); });
    ImGui::SetCursorPosY(ImGui::GetCursorPosY() + gap - ImGui::GetStyle().ItemSpacing.y);
    card(screen, "No hardware at hand?", {half.x, demo_height}, [&] {
        wrapped_label("Watch a simulated bus of controllers, with a few faults.", screen.look.colours.dim);
        ImGui::Spacing();
        if (ImGui::Button("Run the demo")) screen.workspace.open_demo();
    });
    ImGui::EndGroup();
    ImGui::EndGroup();
    ImGui::EndChild();
}

}  // namespace bustap::viewer
