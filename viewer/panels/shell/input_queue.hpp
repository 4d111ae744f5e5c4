#pragma once

#include <imgui.h>

#include <cstdint>
#include <deque>

namespace bustap::viewer {

enum class InputKind : std::uint8_t { key, character, button, move, wheel };

struct InputEvent {
    InputKind kind = InputKind::key;
    int code = 0;
    bool down = false;
    int held = 0;   ///< With a key or a button: the bits of Shortcut::Held.
    ImVec2 amount;  ///< The position of the mouse, or the turn of the wheel.
};

/// Hands the keys and the mouse to ImGui in order. ImGui 1.86 by itself loses a key that is pressed and released while
/// a slow screen is drawn, and both versions lose text that is typed before a new dialog has taken the cursor.
class InputQueue {
public:
    void push(const InputEvent& event) { events_.push_back(event); }
    [[nodiscard]] bool empty() const { return events_.empty(); }

    /// Applies as many events as one screen can tell apart. Call it before ImGui::NewFrame.
    void feed();

private:
    void apply(const InputEvent& event);

    std::deque<InputEvent> events_;
    ImVec2 mouse_{-FLT_MAX, -FLT_MAX};
    unsigned buttons_ = 0;
    int screens_until_typing_ = 0;
};

}  // namespace bustap::viewer
