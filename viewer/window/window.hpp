#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "viewer/panels/shell/input_queue.hpp"

struct GLFWwindow;

namespace bustap::viewer {

struct WindowSize {
    int width = 0;
    int height = 0;
};

/// The one window, with ImGui set up to draw in it.
class DesktopWindow {
public:
    /// Unless `is_exact`, the size is cut down to fit the monitor, and zero stands for most of the monitor.
    /// Throws InputError if there is no display, or no OpenGL.
    DesktopWindow(WindowSize size, bool is_exact);
    DesktopWindow(const DesktopWindow&) = delete;
    DesktopWindow& operator=(const DesktopWindow&) = delete;
    ~DesktopWindow();

    /// Returns early, and true, if something happened that calls for a new screen.
    bool wait(std::chrono::duration<double> patience);
    [[nodiscard]] bool take_close_request();
    [[nodiscard]] std::vector<std::string> take_dropped_files();

    /// The display's scale, as far as the window system does not apply it by itself.
    [[nodiscard]] float scale() const { return scale_; }
    /// While the window is minimised, both are what they were before.
    [[nodiscard]] WindowSize size() const { return size_; }
    void set_title(const std::string& title);
    void take_new_fonts();

    void begin_screen();
    /// With a path, it also saves the screen there as a PNG, or throws InputError.
    void end_screen(const std::optional<std::string>& screenshot);

private:
    void install_callbacks();
    void measure();
    void save_picture(const std::string& path) const;

    GLFWwindow* window_ = nullptr;
    WindowSize size_;
    float scale_ = 1;
    InputQueue input_;
    bool disturbed_ = true;
    std::vector<std::string> dropped_;
    std::string title_;
};

}  // namespace bustap::viewer
