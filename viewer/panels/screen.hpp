#pragma once

#include <fmt/core.h>

#include "capture/live/ports.hpp"
#include "viewer/model/labels.hpp"
#include "viewer/model/workspace.hpp"
#include "viewer/panels/parts/keys.hpp"
#include "viewer/panels/parts/widgets.hpp"
#include "viewer/panels/shell/file_dialog.hpp"

namespace bustap::viewer {

/// In the order of Panel.
inline constexpr std::array panel_titles{"Detail", "Stations", "Trends", "Timeline", "Findings", "Registers"};

enum class Dialog : std::uint8_t { none, port, go_to, keys, filter_help };
enum class Focus : std::uint8_t { none, filter, find };

/// The selected register, and what the user has typed for it.
struct RegisterEdit {
    StationKey station;
    MapLine line;
    std::string scale;
    std::string problem;
};

/// All that the window shows. It draws with ImGui, and knows nothing of the window or the renderer.
/// Each panel is a function in a file of its own. One that takes a session needs it to have a decoding.
struct Screen {
    explicit Screen(Workspace& shown) : workspace(shown), settings(shown.settings) {}

    /// Between ImGui's NewFrame and Render, after Workspace::update.
    void draw();

    Workspace& workspace;
    Settings& settings;
    ScreenLook look;
    Budget budget;

    // What the panels keep from one screen to the next.
    Dialog dialog = Dialog::none;
    Focus focus = Focus::none;
    FileDialog files;
    std::vector<PortInfo> ports;  ///< Serial ports, then network interfaces.
    double ports_listed_at = -1e9;
    std::string frame_number;
    bool shows_find_bar = false;
    std::string sought;
    SearchKind sought_kind = SearchKind::text;
    std::string search_problem;
    // In ems. They only grow, so that the columns do not jump while the list scrolls.
    float station_column = 0;
    float link_column = 0;
    float client_column = 0;
    float protocol_column = 0;
    float wheel_rest = 0;  ///< The part of a row that the wheel has turned and the list has not yet scrolled.
    bool reveal_field = false;
    std::optional<VariableId> variable;
    std::optional<std::string> station_name;  ///< While it is being edited.
    std::string trend_search;
    std::optional<Row> timeline_row;  ///< The one whose lane was last scrolled to.
    std::string sought_values;
    std::optional<RegisterEdit> register_edit;
    bool reveal_register = false;
    bool reveal_finding = false;  ///< Scroll to the first finding about the chosen station.
    ExportKind export_format = ExportKind::pcapng;
};

/// Tells a station's widgets from those of the others.
[[nodiscard]] std::string id_of(const StationKey& key);

}  // namespace bustap::viewer
