#include "viewer/panels/shell/dialogs.hpp"

#include <algorithm>

#include "base/escape.hpp"
#include "base/parse_number.hpp"
#include "dissectors/maps/device_map.hpp"
#include "viewer/panels/shell/commands.hpp"
#include "viewer/panels/shell/file_questions.hpp"
#include "viewer/panels/shell/port_form.hpp"

namespace bustap::viewer {
namespace {

enum class SaveAnswer : std::uint8_t { none, save, drop, cancel };

SaveAnswer draw_save_question(const Screen& screen, const std::string& text, const char* drop_title) {
    SaveAnswer answer = SaveAnswer::none;
    wrapped_label(text);
    ImGui::Spacing();
    if (primary_button(screen.look, "Save…") || Shortcut{key::enter}.is_pressed()) answer = SaveAnswer::save;
    ImGui::SameLine();
    if (ImGui::Button(drop_title) || Shortcut{'D', Shortcut::ctrl}.is_pressed()) answer = SaveAnswer::drop;
    hint("Ctrl+D");
    ImGui::SameLine();
    return cancel_button() ? SaveAnswer::cancel : answer;
}

// Each of the following returns whether the dialog is over.

bool draw_recording_question(Screen& screen) {
    const std::string text =
        fmt::format("The recording of {} has not been saved. If you delete it, this traffic is lost.",
                    screen.workspace.session()->origin().title());
    const SaveAnswer answer = draw_save_question(screen, text, "Delete it");
    if (answer == SaveAnswer::save) ask_to_save_recording(screen);
    if (answer == SaveAnswer::drop) screen.workspace.drop_recording();
    if (answer == SaveAnswer::cancel) screen.workspace.stay();
    return answer != SaveAnswer::none;
}

bool draw_map_question(Screen& screen) {
    const DeviceMap& map = *screen.workspace.session()->unsaved_map();
    const std::string text = fmt::format("Your changes to the map {} have not been saved.", map.info.id);
    const SaveAnswer answer = draw_save_question(screen, text, "Discard them");
    if (answer == SaveAnswer::save) ask_to_save_map(screen, map);
    if (answer == SaveAnswer::drop) screen.workspace.drop_map();
    if (answer == SaveAnswer::cancel) screen.workspace.stay();
    return answer != SaveAnswer::none;
}

bool draw_member_question(Screen& screen) {
    const MemberQuestion& question = *screen.workspace.member_question();
    wrapped_label("This archive holds several files. Click the one that you want to open.");
    bool is_over = false;
    const auto lines = static_cast<float>(std::min<std::size_t>(question.members.size(), 12));
    ImGui::BeginChild("members", {0, lines * ImGui::GetTextLineHeightWithSpacing() + em(0.3F)});
    clipped_lines(question.members.size(), [&](std::size_t i) {
        if (!selectable_text(printable(question.members[i]))) return;
        screen.workspace.open_files(question.paths, question.duplex, question.members[i]);
        is_over = true;
    });
    ImGui::EndChild();
    if (!cancel_button()) return is_over;
    screen.workspace.close();
    return true;
}

bool draw_port_dialog(Screen& screen) {
    const bool started = draw_port_form(screen);
    ImGui::SameLine();
    return cancel_button() || started;
}

bool draw_go_to(Screen& screen) {
    Session* session = screen.workspace.session();
    if (session == nullptr) return true;
    if (!ImGui::IsAnyItemActive() && !ImGui::IsMouseDown(ImGuiMouseButton_Left)) ImGui::SetKeyboardFocusHere();
    ImGui::SetNextItemWidth(-1);
    bool go = ImGui::InputText("##number", &screen.frame_number,
                               ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
    std::string digits = screen.frame_number;
    std::erase_if(digits, [](char c) { return c == ',' || c == ' '; });
    const Row number = parse_number<Row>(digits).value_or(0);
    const bool is_valid = number >= 1 && number <= session->rows();
    label(fmt::format("Type a number from 1 to {}.", wording::grouped(session->rows())),
          is_valid || digits.empty() ? screen.look.colours.dim : screen.look.colours.error);
    go = (primary_button(screen.look, "Go") || go) && is_valid;
    if (go) session->list.select(number - 1);
    ImGui::SameLine();
    return cancel_button() || go;
}

bool draw_keys(Screen& screen) {
    std::vector<std::pair<std::string, std::string>> keys;
    for (const MenuCommand& command : menu_commands()) {
        if (command.shortcut.key != 0) keys.emplace_back(command.shortcut.text(), command.title);
    }
    keys.insert(keys.end(), {{"↑ ↓", "Previous or next frame"},
                             {"PgUp PgDn", "A page up or down"},
                             {"Home End", "First or last frame"},
                             {"Double click", "Go to the request or reply"},
                             {"Wheel", "In a chart: zoom"},
                             {"Drag", "In a chart: move left or right"},
                             {"Shift+drag", "In a chart: zoom to that part"},
                             {"Click", "In a chart: go to the frame"},
                             {"Double click", "In a chart: show all"}});
    if (ImGui::BeginTable("keys", 4, ImGuiTableFlags_SizingFixedFit)) {
        const std::size_t half = (keys.size() + 1) / 2;
        for (std::size_t i = 0; i < keys.size(); ++i) {
            const auto& [keystroke, meaning] = keys[i / 2 + i % 2 * half];
            ImGui::TableNextColumn();
            label(keystroke, screen.look.colours.accent);
            ImGui::TableNextColumn();
            label(meaning + "    ");
        }
        ImGui::EndTable();
    }
    ImGui::Spacing();
    const bool closed = cancel_button("Close");
    ImGui::SameLine();
    dim_label(fmt::format("bustap {}. It only listens.", version()));
    return closed;
}

bool draw_filter_help(Screen& screen) {
    constexpr std::array<std::pair<const char*, const char*>, 11> examples{{
        {"station == 3", "One station"},
        {"link contains \"USB1\"", "One of several links"},
        {"error || damaged || noise", "All faults"},
        {"write || command", "What the host changes"},
        {"station == 3 && error", "One station's refusals"},
        {"pv > 250", "Frames with a PV above 250"},
        {"latency_ms > 100", "Slow replies"},
        {"retry || late", "Signs of a time-out"},
        {"function == 03", "One function"},
        {"hex contains \"01 03\"", "Certain bytes"},
        {"n >= 100 && n < 200", "A range of rows"},
    }};
    Session* session = screen.workspace.session();
    bool chosen = session == nullptr;
    for (const auto& [filter, meaning] : examples) {
        ImGui::PushFont(screen.look.mono);
        if (ImGui::Selectable(filter, false, ImGuiSelectableFlags_DontClosePopups) && !chosen) {
            session->set_filter(filter);
            chosen = true;
        }
        ImGui::PopFont();
        ImGui::SameLine(em(17));
        dim_label(meaning);
    }
    ImGui::Spacing();
    const bool closed = cancel_button("Close");
    ImGui::SameLine();
    dim_label("Click a filter to use it.");
    return closed || chosen;
}

bool run_dialog(Screen& screen, const char* title, float width, bool (*content)(Screen&)) {
    if (!begin_dialog(screen.look, title, {em(width), 0})) return false;
    const bool is_over = content(screen);
    if (is_over) ImGui::CloseCurrentPopup();
    ImGui::EndPopup();
    return is_over;
}

}  // namespace

void draw_dialogs(Screen& screen) {
    if (screen.files.is_shown()) return screen.files.draw(screen.look);
    bool is_over = false;
    if (screen.workspace.is_asking_about_map()) {
        is_over = run_dialog(screen, "Save the map?", 30, draw_map_question);
    } else if (screen.workspace.is_asking_about_recording()) {
        is_over = run_dialog(screen, "Save the recording?", 30, draw_recording_question);
    } else if (screen.workspace.member_question()) {
        is_over = run_dialog(screen, "Choose a capture", 34, draw_member_question);
    } else if (screen.dialog == Dialog::port) {
        is_over = run_dialog(screen, "Listen to a port", 30, draw_port_dialog);
    } else if (screen.dialog == Dialog::go_to) {
        is_over = run_dialog(screen, "Go to frame", 22, draw_go_to);
    } else if (screen.dialog == Dialog::keys) {
        is_over = run_dialog(screen, "Keys and mouse", 0, draw_keys);
    } else if (screen.dialog == Dialog::filter_help) {
        is_over = run_dialog(screen, "Filter examples", 32, draw_filter_help);
    }
    if (is_over) screen.dialog = Dialog::none;
}

}  // namespace bustap::viewer
