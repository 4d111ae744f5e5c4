#pragma once

#include <string>
#include <vector>

#include "capture/live/ports.hpp"
#include "exporters/rows/row_writer.hpp"
#include "setup/viewer_usage.hpp"

namespace bustap::viewer {

/// A port and its line settings, as the user typed them.
struct PortChoice {
    std::string name;
    std::string line = "auto";  ///< As for --line.

    /// A network interface, which has a capture filter in place of line settings.
    [[nodiscard]] bool is_interface() const { return name.starts_with(interface_prefix); }
    bool operator==(const PortChoice&) const = default;
};

/// What a live capture listens to.
struct Listening {
    static constexpr std::size_t max_ports = 16;  ///< In the form. The command line may name more.

    std::vector<PortChoice> ports{PortChoice{}};  ///< Never empty.
    bool duplex = false;                          ///< Two ports are the two directions of one link.
    std::string capture_filter;

    bool operator==(const Listening&) const = default;
};

/// What the viewer remembers from one run to the next.
struct Settings {
    static constexpr std::size_t max_recent = 8;
    static constexpr float min_zoom = 0.6F;
    static constexpr float max_zoom = 3;

    Theme theme = Theme::dark;
    Panel panel = Panel::detail;
    TimeStyle time = TimeStyle::absolute;
    float zoom = 1;  ///< On top of the display's own scale.
    int width = 0;   ///< Of the window; zero until it has had one.
    int height = 0;
    bool sidebar = true;
    // Each is the part of its room that the first of two panes takes.
    float main_share = 0.8F;
    float list_share = 0.45F;
    float tree_share = 0.49F;
    float station_share = 0.28F;
    float trend_share = 0.21F;
    float findings_share = 0.66F;
    Listening listening;
    std::vector<std::string> recent_files;  ///< The latest first.
    std::vector<std::string> recent_filters;

    bool operator==(const Settings&) const = default;
};

/// Moves or adds `entry` to the front, and keeps the list short.
void remember(std::vector<std::string>& recent, const std::string& entry);

/// Lines of `name = value`. What cannot be understood keeps its default.
[[nodiscard]] Settings parse_settings(std::string_view text);
[[nodiscard]] std::string to_string(const Settings& settings);

/// From viewer.conf in the config folder; the defaults if it cannot be read.
[[nodiscard]] Settings load_settings();
/// Throws InputError.
void save_settings(const Settings& settings);

}  // namespace bustap::viewer
