#include "tests/viewer/panels/user.hpp"

#include <algorithm>

namespace bustap::viewer {

User::User() {
    ImGui::CreateContext();
    ImGuiIO& io = ImGui::GetIO();
    io.IniFilename = nullptr;
    io.DisplaySize = {1366, 768};
    io.BackendFlags |= ImGuiBackendFlags_RendererHasVtxOffset;
    io.ClipboardUserData = &clipboard;
    io.SetClipboardTextFn = [](void* kept, const char* text) { *static_cast<std::string*>(kept) = text; };
    prepare_imgui_input();
    screen.look.set_fonts(1);
    screen.look.set_style(Theme::dark, 1);
    rest();
}

User::~User() { ImGui::DestroyContext(); }

void User::draw(float seconds) {
    screen.workspace.update();
    ImGui::GetIO().DeltaTime = seconds;
    input_.feed();
    ImGui::NewFrame();
    screen.draw();
    ImGui::Render();
}

void User::rest() {
    constexpr int screens_to_rest = 4;
    int quiet_screens = 0;
    until([&] {
        const bool had_input = !input_.empty();
        draw(0.001F);
        const Session* session = screen.workspace.session();
        const bool is_live = session != nullptr && session->is_live();
        // The demo never runs out of new rows to show.
        const bool is_demo = is_live && session->origin().kind == OriginKind::demo;
        const bool has_work = (!is_live && screen.workspace.is_busy()) || (!is_demo && screen.budget.ran_out());
        quiet_screens = had_input || has_work ? 0 : quiet_screens + 1;
        return quiet_screens == screens_to_rest;
    });
    // Tooltips appear, and the next click is not a double click.
    draw(1);
    draw(0.001F);
}

void User::drop(const std::string& path) {
    screen.workspace.open_files({path});
    rest();
}

void User::wait_for(std::string_view words, std::string_view pane) {
    INFO("waiting for " << words);
    until([&] {
        draw(0.001F);
        return text_in(pane).find(words) != std::string::npos;
    });
}

std::string User::text_in(std::string_view pane) {
    std::string text;
    for (const ShownText& piece : read_screen()) {
        if (piece.window.find(pane) != std::string::npos) text += (text.empty() ? "" : " ") + piece.text;
    }
    return text;
}

bool User::shows(std::string_view words, std::string_view pane) {
    const std::string text = text_in(pane);
    UNSCOPED_INFO("shown: " << text);
    return text.find(words) != std::string::npos;
}

ImVec2 User::place_of(std::string_view words, std::string_view pane) {
    const std::vector<ShownText> texts = read_screen();
    for (const bool is_exact : {true, false}) {
        const ShownText* best = nullptr;
        for (const ShownText& piece : texts) {
            const bool fits = is_exact ? piece.text == words : piece.text.find(words) != std::string::npos;
            if (fits && piece.window.find(pane) != std::string::npos &&
                (best == nullptr || best->window != piece.window))
                best = &piece;
        }
        if (best != nullptr) return best->box.GetCenter();
    }
    FAIL("'" << words << "' is not shown in: " << text_in(pane));
    return {};
}

void User::point_at(ImVec2 place) {
    input_.push({.kind = InputKind::move, .amount = place});
    rest();
}

void User::click_at(ImVec2 place, int button, int times) {
    input_.push({.kind = InputKind::move, .amount = place});
    for (int i = 0; i < 2 * times; ++i) input_.push({InputKind::button, button, i % 2 == 0});
    rest();
}

void User::choose_in_menu(std::string_view menu, std::string_view item) {
    // The menu bar is read first.
    const std::vector<ShownText> texts = read_screen();
    const auto title = std::ranges::find(texts, menu, &ShownText::text);
    REQUIRE(title != texts.end());
    click_at(title->box.GetCenter());
    click(item, "Menu");
}

void User::turn_wheel(float notches) {
    input_.push({.kind = InputKind::wheel, .amount = {0, notches}});
    rest();
}

void User::press(int key, int held) {
    input_.push({InputKind::key, key, true, held});
    input_.push({InputKind::key, key, false});
    rest();
}

void User::type(const std::string& text) {
    press('A', Shortcut::ctrl);
    for (const char* at = text.c_str(); *at != 0;) {
        unsigned letter = 0;
        at += ImTextCharFromUtf8(&letter, at, nullptr);
        input_.push({InputKind::character, static_cast<int>(letter)});
    }
    rest();
}

void User::enter(const std::string& text) {
    type(text);
    press(key::enter);
}

}  // namespace bustap::viewer
