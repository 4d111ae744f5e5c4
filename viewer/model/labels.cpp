#include "viewer/model/labels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/escape.hpp"
#include "base/time_text.hpp"
#include "dissectors/words/readings.hpp"
#include "platform/local_clock.hpp"

namespace bustap::viewer {

namespace {

/// As text in a filter.
std::string filter_string(std::string_view text) {
    std::string quoted = "\"";
    for (const char c : text) {
        if (c == '"' || c == '\\') quoted += '\\';
        quoted += c;
    }
    return quoted + '"';
}

}  // namespace

Duration span_of(double seconds) { return std::chrono::round<Duration>(std::chrono::duration<double>(seconds)); }

std::string number_text(double number, int decimals) {
    if (decimals < 0 || std::abs(number) >= 1e15) return fmt::format("{:.7g}", number);
    return fmt::format("{:.{}f}", number, decimals);
}

std::string place_text(const TimeAxis::Scale& scale, double place) {
    if (!scale.in_seconds) return "frame " + wording::grouped(static_cast<std::uint64_t>(std::max(place, 1.0)));
    return time_text(scale.origin + span_of(place));
}

std::string station_label(int station, std::string_view name) {
    return name.empty() ? std::to_string(station) : fmt::format("{} · {}", station, printable(name));
}

std::string station_title(int station, std::string_view name) {
    return (name.empty() ? "Station " : "") + station_label(station, name);
}

std::string with_link(std::string label, const IndexedStation& station) {
    if (station.link->among_links) label += " on " + printable(station.link->name);
    return label;
}

std::string link_filter(std::string_view link_name) { return "link == " + filter_string(link_name); }

std::string client_filter(std::string_view address) { return "client == " + filter_string(address); }

std::string filter_for(const StationKey& key, const StationTable& table) {
    std::string filter = fmt::format("station == {}", key.station);
    const IndexedStation* station = table.find(key);
    if (station != nullptr && station->link->among_links) filter = link_filter(station->link->name) + " && " + filter;
    const bool is_shared = std::ranges::any_of(table.stations(), [&](const auto& other) {
        return other.first.link == key.link && other.first.station == key.station && other.first != key;
    });
    return is_shared ? filter + " && protocol == " + filter_string(key.protocol) : filter;
}

std::string variable_title(const IndexedVariable& variable) {
    const Value value = variable.latest();
    std::string title;
    if (value.name.empty() && !variable.area().empty()) title.append(variable.area().view()) += ' ';
    append_title(title, value);
    return printable(title);
}

std::string reading_text(const Value& value) {
    std::string text;
    append_reading(text, value);
    return printable(text);
}

std::string flag_title(const Flag& flag) { return printable(flag.label.empty() ? flag.name : flag.label); }

std::string waiting_text(const std::vector<PortStatus>& ports) {
    const auto is_searching = [](const PortStatus& port) { return port.searching && port.bytes > 0; };
    if (std::ranges::any_of(ports, is_searching))
        return "Bytes are arriving. bustap is searching for the line settings…";
    const bool is_network = std::ranges::all_of(ports, &PortStatus::network);
    return fmt::format("Waiting for traffic. {}", is_network ? silent_network_advice : silent_line_advice);
}

std::string_view kind_name(RowKind kind) {
    constexpr std::array<std::string_view, 7> names{"request", "reply",   "unknown", "noise",
                                                    "event",   "refusal", "damaged"};
    return names.at(static_cast<std::size_t>(kind));
}

}  // namespace bustap::viewer
