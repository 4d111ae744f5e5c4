#pragma once

#include "dissectors/stations/value_list.hpp"

namespace bustap::sysway {

/// How a value is spelled: Location::format.
enum class Digits : std::uint8_t {
    decimal,
    hex1,
    hex2,
    hex4,
    four_or_five,  ///< Four decimal characters for whole units, five for tenths.
    rate,          ///< Three digits, then S, M or H.
    text,
    ignored,  ///< Four characters without a meaning.
};

/// Marks a map whose requests name a bank and a control point.
struct Multipoint {};

[[nodiscard]] inline bool is_multipoint(const DeviceMap& map) {
    return map.has_option<Multipoint>([](Multipoint) { return true; });
}

/// The other controllers always have a data code alone.
[[nodiscard]] inline bool suits_multipoint(const Access& access) { return access.selector.view().size() != 2; }

/// Two characters of header and two or none of data code, as one number: Location::address.
[[nodiscard]] constexpr std::uint32_t sysway_address(std::string_view header, std::string_view code) {
    const auto pair = [](std::string_view text) -> std::uint32_t {
        if (text.size() != 2) return 0;
        return static_cast<std::uint32_t>(static_cast<std::uint8_t>(text[0]) << 8 | static_cast<std::uint8_t>(text[1]));
    };
    return pair(header) << 16U | pair(code);
}

/// None if the request is in the other dialect than the map's.
[[nodiscard]] std::span<const Slot> fields_of(const Access& access, const DeviceMap& map);

/// Gives nothing unless the data has exactly the layout that the map states.
void gather_fields(const Access& access, const DeviceMap& map, ValueList& list);

}  // namespace bustap::sysway
