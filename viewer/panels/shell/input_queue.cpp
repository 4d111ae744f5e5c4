#include "viewer/panels/shell/input_queue.hpp"

#include "viewer/panels/parts/imgui_versions.hpp"
#include "viewer/panels/parts/keys.hpp"

namespace bustap::viewer {
namespace {

/// Whether a key or a button goes down or up. A key that only types does not count, because its character follows.
bool is_press(const InputEvent& event) {
    const bool types = event.code < key::escape || event.code == key::left_shift || event.code == key::right_shift;
    return event.kind == InputKind::button ||
           (event.kind == InputKind::key && (!types || (event.held & Shortcut::ctrl) != 0));
}

}  // namespace

void InputQueue::apply(const InputEvent& event) {
    ImGuiIO& io = ImGui::GetIO();
    switch (event.kind) {
        case InputKind::key: set_key(event.code, event.down); break;
        case InputKind::character: io.AddInputCharacter(static_cast<unsigned>(event.code)); break;
        case InputKind::button:
            buttons_ = (buttons_ & ~(1U << event.code)) | (event.down ? 1U << event.code : 0);
            break;
        case InputKind::move: mouse_ = event.amount; break;
        case InputKind::wheel:
            io.MouseWheelH += event.amount.x;
            io.MouseWheel += event.amount.y;
            break;
    }
    if (event.kind == InputKind::key || event.kind == InputKind::button) set_modifiers(event.held);
}

void InputQueue::feed() {
    // A dialog that a key has opened takes this long to put the cursor in its text box.
    constexpr int screens_to_focus = 4;
    if (screens_until_typing_ > 0) --screens_until_typing_;
    bool moved = false;
    bool typed = false;
    for (bool pressed = false; !events_.empty() && !pressed; events_.pop_front()) {
        const InputEvent& event = events_.front();
        pressed = is_press(event);
        // What lies under the mouse is known only after a screen, and a text box takes Enter before its characters.
        if (moved && (event.kind == InputKind::button || event.kind == InputKind::wheel)) break;
        if ((pressed && typed) || (event.kind == InputKind::character && screens_until_typing_ > 0)) break;
        const bool is_command = event.code == key::enter || (event.held & Shortcut::ctrl) != 0;
        if (pressed && event.down && is_command) screens_until_typing_ = screens_to_focus;
        apply(event);
        moved = moved || event.kind == InputKind::move;
        typed = typed || event.kind == InputKind::character;
    }
    // ImGui's GLFW backend overwrites these before each screen.
    set_mouse_position(mouse_);
    for (int button = 0; button < ImGuiMouseButton_COUNT; ++button)
        ImGui::GetIO().MouseDown[button] = (buttons_ >> button & 1U) != 0;
}

}  // namespace bustap::viewer
