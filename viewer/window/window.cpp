#include "viewer/window/window.hpp"

#include <GLFW/glfw3.h>
#include <fmt/core.h>
#include <imgui_impl_glfw.h>
#include <imgui_impl_opengl3.h>
#include <stb_image_write.h>

#include <algorithm>
#include <cctype>
#include <utility>

#include "base/error.hpp"
#include "setup/small_file.hpp"
#include "viewer/panels/parts/imgui_versions.hpp"
#include "viewer/panels/parts/keys.hpp"

namespace bustap::viewer {
namespace {

static_assert(key::escape == GLFW_KEY_ESCAPE && key::end == GLFW_KEY_END && key::f1 == GLFW_KEY_F1 &&
              key::left_shift == GLFW_KEY_LEFT_SHIFT && key::right_shift == GLFW_KEY_RIGHT_SHIFT);

constexpr WindowSize smallest_window{640, 400};

[[noreturn]] void fail_without_window(std::string_view problem) {
    const char* cause = nullptr;
    glfwGetError(&cause);
    const std::string text = fmt::format("{}{}. 'bustap decode FILE' and 'bustap report FILE' need no window.", problem,
                                         cause != nullptr ? fmt::format(" ({})", cause) : "");
    glfwTerminate();
    throw InputError(text);
}

/// Gives the window its size in pixels, and puts it in the middle of the main monitor.
void place_window(GLFWwindow* window, WindowSize size, bool is_exact) {
    int left = 0;
    int top = 0;
    WindowSize room{1366, 768};
    if (GLFWmonitor* monitor = glfwGetPrimaryMonitor())
        glfwGetMonitorWorkarea(monitor, &left, &top, &room.width, &room.height);
    const auto fit = [](int wanted, int most, int least) {
        return std::max(wanted > 0 ? std::min(wanted, most) : most, least);
    };
    // The rest is left for the title bar and the frame.
    if (!is_exact) {
        size = {fit(size.width, room.width * 19 / 20, smallest_window.width),
                fit(size.height, room.height * 9 / 10, smallest_window.height)};
    }
    glfwSetWindowPos(window, left + std::max(room.width - size.width, 0) / 2,
                     top + std::max(room.height - size.height, 0) / 2);
    glfwSetWindowSize(window, size.width, size.height);
}

/// The code of what a key says on the user's layout. GLFW's own code is the key's place on a US keyboard.
int key_by_layout(int key, int scancode) {
    if (key == GLFW_KEY_KP_ENTER) return key::enter;
    const char* name = glfwGetKeyName(key, scancode);
    if (name == nullptr || name[0] == 0 || name[1] != 0 || (key >= GLFW_KEY_0 && key <= GLFW_KEY_9)) return key;
    if (key >= GLFW_KEY_KP_0 && key <= GLFW_KEY_KP_DECIMAL) return key;
    return name[0] == '+' ? '=' : std::toupper(static_cast<unsigned char>(name[0]));
}

/// X11 reports the modifiers as they were before the event, so a modifier's own key must correct them.
int held_modifiers(int modifiers, int key = GLFW_KEY_UNKNOWN, bool down = false) {
    const auto held = [&](int glfw_bit, int left, int right, int bit) {
        return (key == left || key == right ? down : (modifiers & glfw_bit) != 0) ? bit : 0;
    };
    return held(GLFW_MOD_CONTROL, GLFW_KEY_LEFT_CONTROL, GLFW_KEY_RIGHT_CONTROL, Shortcut::ctrl) |
           held(GLFW_MOD_SHIFT, GLFW_KEY_LEFT_SHIFT, GLFW_KEY_RIGHT_SHIFT, Shortcut::shift) |
           held(GLFW_MOD_ALT, GLFW_KEY_LEFT_ALT, GLFW_KEY_LEFT_ALT, Shortcut::alt);
}

DesktopWindow& owner(GLFWwindow* window) { return *static_cast<DesktopWindow*>(glfwGetWindowUserPointer(window)); }

}  // namespace

DesktopWindow::DesktopWindow(WindowSize size, bool is_exact) {
    constexpr std::string_view no_opengl =
        "the viewer needs a graphics driver with OpenGL 3.0, and this display has none";
    if (glfwInit() == GLFW_FALSE) fail_without_window("there is no display to open a window on");
    glfwWindowHint(GLFW_DEPTH_BITS, 0);
    glfwWindowHint(GLFW_STENCIL_BITS, 0);
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    // On Windows the window then grows and shrinks with its text when it moves to a monitor of another scale.
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
    glfwWindowHintString(GLFW_X11_CLASS_NAME, "bustap-viewer");
    glfwWindowHintString(GLFW_X11_INSTANCE_NAME, "bustap-viewer");
    window_ = glfwCreateWindow(smallest_window.width, smallest_window.height, "bustap", nullptr, nullptr);
    if (window_ == nullptr) fail_without_window(no_opengl);
    glfwMakeContextCurrent(window_);
    glfwSwapInterval(1);

    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;
    ImGui::GetIO().ConfigInputTextCursorBlink = false;  // An idle window draws nothing.
    if (!ImGui_ImplOpenGL3_Init("#version 120")) {
        ImGui::DestroyContext();
        fail_without_window(no_opengl);
    }
    ImGui_ImplGlfw_InitForOpenGL(window_, false);
    prepare_imgui_input();
    install_callbacks();
    glfwSetWindowSizeLimits(window_, smallest_window.width, smallest_window.height, GLFW_DONT_CARE, GLFW_DONT_CARE);
    place_window(window_, size, is_exact);
    glfwShowWindow(window_);
    measure();
}

DesktopWindow::~DesktopWindow() {
    ImGui_ImplOpenGL3_Shutdown();
    ImGui_ImplGlfw_Shutdown();
    ImGui::DestroyContext();
    glfwTerminate();
}

void DesktopWindow::install_callbacks() {
    glfwSetWindowUserPointer(window_, this);
    glfwSetKeyCallback(window_, [](GLFWwindow* window, int key, int scancode, int action, int modifiers) {
        if (key < 0 || action == GLFW_REPEAT) return;
        const bool down = action == GLFW_PRESS;
        owner(window).input_.push(
            {InputKind::key, key_by_layout(key, scancode), down, held_modifiers(modifiers, key, down)});
    });
    glfwSetCharCallback(window_, [](GLFWwindow* window, unsigned code) {
        owner(window).input_.push({InputKind::character, static_cast<int>(code)});
    });
    glfwSetMouseButtonCallback(window_, [](GLFWwindow* window, int button, int action, int modifiers) {
        owner(window).input_.push({InputKind::button, button, action == GLFW_PRESS, held_modifiers(modifiers)});
    });
    glfwSetCursorPosCallback(window_, [](GLFWwindow* window, double x, double y) {
        owner(window).input_.push({.kind = InputKind::move, .amount = {static_cast<float>(x), static_cast<float>(y)}});
    });
    glfwSetCursorEnterCallback(window_, [](GLFWwindow* window, int entered) {
        if (entered == GLFW_TRUE || ImGui::IsAnyMouseDown()) return;
        owner(window).input_.push({.kind = InputKind::move, .amount = {-FLT_MAX, -FLT_MAX}});
    });
    glfwSetScrollCallback(window_, [](GLFWwindow* window, double x, double y) {
        owner(window).input_.push({.kind = InputKind::wheel, .amount = {static_cast<float>(x), static_cast<float>(y)}});
    });
    glfwSetDropCallback(window_, [](GLFWwindow* window, int count, const char** paths) {
        owner(window).dropped_.assign(paths, paths + count);
    });
    glfwSetWindowRefreshCallback(window_, [](GLFWwindow* window) { owner(window).disturbed_ = true; });
    glfwSetFramebufferSizeCallback(window_, [](GLFWwindow* window, int, int) { owner(window).disturbed_ = true; });
    glfwSetWindowContentScaleCallback(window_,
                                      [](GLFWwindow* window, float, float) { owner(window).disturbed_ = true; });
}

bool DesktopWindow::wait(std::chrono::duration<double> patience) {
    input_.empty() && patience.count() > 0 ? glfwWaitEventsTimeout(patience.count()) : glfwPollEvents();
    if (disturbed_) measure();
    return std::exchange(disturbed_, false) || !input_.empty() || !dropped_.empty() ||
           glfwWindowShouldClose(window_) == GLFW_TRUE;
}

bool DesktopWindow::take_close_request() {
    const bool asked = glfwWindowShouldClose(window_) == GLFW_TRUE;
    glfwSetWindowShouldClose(window_, GLFW_FALSE);
    // The user may have to answer a question first.
    if (asked && glfwGetWindowAttrib(window_, GLFW_ICONIFIED) == GLFW_TRUE) glfwRestoreWindow(window_);
    return asked;
}

std::vector<std::string> DesktopWindow::take_dropped_files() { return std::exchange(dropped_, {}); }

void DesktopWindow::measure() {
    WindowSize size;
    int pixels = 0;
    float content = 1;
    glfwGetWindowSize(window_, &size.width, &size.height);
    glfwGetFramebufferSize(window_, &pixels, nullptr);
    glfwGetWindowContentScale(window_, &content, nullptr);
    if (pixels == 0) return;
    size_ = size;
    scale_ = std::clamp(content * static_cast<float>(size.width) / static_cast<float>(pixels), 1.F, 4.F);
}

void DesktopWindow::set_title(const std::string& title) {
    if (std::exchange(title_, title) != title) glfwSetWindowTitle(window_, title.c_str());
}

void DesktopWindow::take_new_fonts() {
    ImGui_ImplOpenGL3_DestroyDeviceObjects();
    ImGui_ImplOpenGL3_CreateDeviceObjects();
}

void DesktopWindow::begin_screen() {
    ImGui_ImplOpenGL3_NewFrame();
    ImGui_ImplGlfw_NewFrame();
    input_.feed();
    ImGui::NewFrame();
}

void DesktopWindow::end_screen(const std::optional<std::string>& screenshot) {
    ImGui::Render();
    ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
    if (screenshot) save_picture(*screenshot);
    glfwSwapBuffers(window_);
}

void DesktopWindow::save_picture(const std::string& path) const {
    WindowSize pixels;
    glfwGetFramebufferSize(window_, &pixels.width, &pixels.height);
    const int stride = pixels.width * 3;
    std::vector<std::uint8_t> picture(static_cast<std::size_t>(stride) * static_cast<std::size_t>(pixels.height));
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glReadPixels(0, 0, pixels.width, pixels.height, GL_RGB, GL_UNSIGNED_BYTE, picture.data());
    std::string png;
    const auto append = [](void* out, void* data, int size) {
        static_cast<std::string*>(out)->append(static_cast<const char*>(data), static_cast<std::size_t>(size));
    };
    stbi_flip_vertically_on_write(1);
    stbi_write_png_to_func(append, &png, pixels.width, pixels.height, 3, picture.data(), stride);
    replace_file(path, png);
}

}  // namespace bustap::viewer
