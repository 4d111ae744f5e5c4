#pragma once

#include "analysis/registers/type_draft.hpp"

// Registers as the lines of a TOML map.
namespace bustap {

struct DeviceMap;

struct MapLine {
    RegisterPlace place;
    RegisterForm form;
    bool is_bit = false;
    std::string label;  ///< Empty while the user has given none: the variable is then called after its place.
    double scale = 1;
    std::string unit;
    std::string name;  ///< Empty to make it from the label.
};

/// `holding_0100 = { holding = 0x0100, type = "float32", order = "CDAB" }`
[[nodiscard]] std::string to_string(const MapLine& line);

/// A whole map, with the evidence in comments. `origin` is "station 1 in meter.pcap".
[[nodiscard]] std::string drafted_map(const StationRegisters& station, std::span<const DraftedType> draft,
                                      std::string_view origin);
/// The text with a last line that holds its checksum. drafted_map ends with one.
[[nodiscard]] std::string sealed_draft(std::string_view text);
/// Whether the text is just as sealed_draft made it, and so holds nobody's work.
[[nodiscard]] bool is_untouched_draft(std::string_view text);

/// The variable of the map that covers a place, if there is one.
[[nodiscard]] std::optional<MapLine> line_at(const DeviceMap& map, RegisterPlace place);

/// The text of a TOML map, or of a new one for null, with `line` in place of the variables that it overlaps. All else
/// stays as it was written. Throws UsageError if one of those has keys that a MapLine would lose.
[[nodiscard]] std::string map_with(const DeviceMap* map, const MapLine& line);

}  // namespace bustap
