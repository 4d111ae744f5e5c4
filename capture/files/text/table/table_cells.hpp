#pragma once

#include "capture/chunk.hpp"

namespace bustap::files {

/// How to read a cell such as "10". A cell such as "0x10" is read the same way in all notations.
enum class CellNotation : std::uint8_t { hex, decimal, characters };

struct ByteCell {
    std::uint8_t byte = 0;
    Marks marks = 0;
};

[[nodiscard]] std::optional<ByteCell> read_byte_cell(std::string_view cell, CellNotation notation);

/// What an error column says. `kind` is what its heading names, if anything.
[[nodiscard]] Marks read_error_cell(std::string_view cell, Marks kind);

enum class HeadingKind : std::uint8_t { unknown, time, value, one_way_value, channel, error, other_bus, ignored };

/// What a column's heading says about it.
struct ColumnHeading {
    HeadingKind kind = HeadingKind::unknown;
    std::optional<CellNotation> notation;
    std::optional<Duration> unit;
    Marks marks = 0;
};

[[nodiscard]] ColumnHeading read_heading(std::string_view text);

}  // namespace bustap::files
