#pragma once

#include "capture/files/open_files.hpp"
#include "capture/files/text/stamp.hpp"
#include "capture/files/text/table/table_cells.hpp"

namespace bustap::files {

enum class TableRowKind : std::uint8_t {
    byte,
    other,       ///< A title, a heading, or a row of another analyzer.
    unreadable,  ///< It has a time but no byte, or a byte but no time.
};

struct TableRow {
    TableRowKind kind = TableRowKind::other;
    ByteCell cell;
    Stamp stamp;
    std::string_view channel;
};

/// Which columns of a table hold the time, the byte, the channel and the errors.
class TableLayout {
public:
    static constexpr std::size_t none = std::string_view::npos;

    /// Valid until the next call, and while the line is.
    [[nodiscard]] TableRow read_row(std::string_view line);
    /// Its fields, with a time that a decimal comma has cut in two made whole.
    [[nodiscard]] std::span<const std::string_view> split(std::string_view line);
    [[nodiscard]] Stamp read_time(std::string_view cell) const;

    char delimiter = ',';
    std::vector<std::string> headings;
    std::size_t heading_line = none;  ///< From 1.
    std::size_t time = none;
    Duration unit = std::chrono::seconds{1};
    std::size_t value = none;
    std::size_t other_value = none;  ///< If each direction has a column.
    CellNotation notation = CellNotation::hex;
    std::size_t channel = none;
    std::vector<std::pair<std::size_t, Marks>> errors;

private:
    std::vector<std::string_view> fields_;
};

/// Throws InputError if the lines are no such table, and UnusableFile if they are one that cannot be read.
[[nodiscard]] TableLayout find_table_layout(std::span<const std::string> lines, const FrameScorer& score);

}  // namespace bustap::files
