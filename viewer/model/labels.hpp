#pragma once

#include "analysis/index/station_table.hpp"
#include "analysis/index/time_axis.hpp"
#include "base/wording.hpp"
#include "capture/live/live_capture.hpp"

// How the viewer names places, stations and variables.
namespace bustap::viewer {

/// A distance on an axis that counts seconds.
[[nodiscard]] Duration span_of(double seconds);
/// With `decimals` places, or for -1 with as many as it takes.
[[nodiscard]] std::string number_text(double number, int decimals);
/// A place in a chart: "2026-03-05 14:03:27.120", "12.346 s" or "frame 17".
[[nodiscard]] std::string place_text(const TimeAxis::Scale& scale, double place);

/// "3" or "3 · Oven"
[[nodiscard]] std::string station_label(int station, std::string_view name);
/// "Station 3" or "3 · Oven"
[[nodiscard]] std::string station_title(int station, std::string_view name);
/// `label`, and behind it the link if there are several: "3 · Oven on ttyUSB0".
[[nodiscard]] std::string with_link(std::string label, const IndexedStation& station);
/// The filter for the rows of one link.
[[nodiscard]] std::string link_filter(std::string_view link_name);
[[nodiscard]] std::string client_filter(std::string_view address);
/// The filter for one station's rows. It names the link and the protocol only where the number is not enough.
[[nodiscard]] std::string filter_for(const StationKey& key, const StationTable& table);

/// "PV", "Set Point (bank 2, point 3)", "holding 0106"
[[nodiscard]] std::string variable_title(const IndexedVariable& variable);
/// "100.0 °C", "raw 3634", "Stop"
[[nodiscard]] std::string reading_text(const Value& value);
/// A status bit's label, or its name if it has none.
[[nodiscard]] std::string flag_title(const Flag& flag);
/// Whether the bit reports a process alarm or a fault.
[[nodiscard]] inline bool is_alarm(const Flag& flag) {
    return flag.kind != FlagKind::plain && flag.kind != FlagKind::run_state;
}
/// What the frame list says while a live capture has no rows.
[[nodiscard]] std::string waiting_text(const std::vector<PortStatus>& ports);
/// "request", "refusal" and so on.
[[nodiscard]] std::string_view kind_name(RowKind kind);

}  // namespace bustap::viewer
