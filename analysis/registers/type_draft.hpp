#pragma once

#include "analysis/registers/register_table.hpp"

namespace bustap {

/// One register, or several that make one value.
struct DraftedType {
    RegisterPlace place;
    RegisterForm form;
    bool is_plain = true;  ///< There is no clear evidence for any type, so it stays a plain register.
    std::string evidence;  ///< "it passes through zero"
};

/// Covers each register of the station once, in the order of their places.
[[nodiscard]] std::vector<DraftedType> draft_types(const StationRegisters& station);

/// The one that covers a place which the station has.
[[nodiscard]] const DraftedType& drafted_at(std::span<const DraftedType> draft, RegisterPlace place);

/// "-30 to 19 in 200 readings", "\"PM-3200\" in 1 reading"
[[nodiscard]] std::string range_seen(const StationRegisters& station, const DraftedType& drafted);

}  // namespace bustap
