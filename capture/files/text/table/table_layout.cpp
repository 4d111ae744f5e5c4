#include "capture/files/text/table/table_layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/csv.hpp"
#include "capture/files/reader.hpp"
#include "capture/files/text/characters.hpp"

namespace bustap::files {
namespace {

using Lines = std::span<const std::string>;

constexpr std::size_t most_columns = 24;

/// Takes the first row that names the most columns, and leaves the lines below it.
std::vector<ColumnHeading> find_headings(Lines& lines, TableLayout& layout) {
    constexpr std::size_t longest_title = 64;
    std::vector<ColumnHeading> best;
    std::ptrdiff_t most = 0;
    std::size_t first_row = 0;
    std::vector<std::string_view> fields;
    for (std::size_t i = 0; i < std::min(lines.size(), longest_title); ++i) {
        split_csv_line(lines[i], layout.delimiter, fields);
        const auto is_data = [](std::string_view field) { return parse_decimal(field) || match_clock(field, 0); };
        if (fields.size() > most_columns || std::ranges::any_of(fields, is_data)) continue;
        std::vector<ColumnHeading> headings(fields.size());
        std::ranges::transform(fields, headings.begin(), read_heading);
        const auto known =
            std::ssize(headings) - std::ranges::count(headings, HeadingKind::unknown, &ColumnHeading::kind);
        if (known <= most || (known == 1 && fields.size() == 1 && contains(fields[0], " "))) continue;
        most = known;
        best = std::move(headings);
        layout.headings.assign(fields.begin(), fields.end());
        layout.heading_line = first_row = i + 1;
    }
    lines = lines.subspan(first_row);
    return best;
}

/// For a table that does not name it: the first column of rising times.
std::size_t find_time_column(Lines lines, TableLayout& layout, std::span<const ColumnHeading> headings) {
    for (std::size_t column = 0; column < 3; ++column) {
        if (column < headings.size() && headings[column].kind != HeadingKind::unknown) continue;
        std::size_t rising = 0;
        std::size_t fractions = 0;
        Duration last = Duration::min();
        for (const std::string& line : lines) {
            const auto fields = layout.split(line);
            const Stamp stamp = column < fields.size() ? layout.read_time(fields[column]) : Stamp{};
            if (!stamp) continue;
            rising += stamp.time >= std::exchange(last, stamp.time) ? 1 : 0;
            fractions += stamp.time % std::chrono::seconds{1} != Duration{} ? 1 : 0;
        }
        if (rising * 2 > lines.size() && fractions * 2 > rising) return column;
    }
    return TableLayout::none;
}

/// One way to get the bytes out of a table.
struct ValueReading {
    std::size_t column = 0;
    CellNotation notation = CellNotation::hex;
    ByteBuffer bytes;
    std::size_t good = 0;
    bool named = false;
    bool declared = false;  ///< The heading names the notation.
    bool complete = false;

    [[nodiscard]] auto merit() const { return std::tuple(good, named, complete, declared); }
};

std::vector<ValueReading> value_readings(Lines lines, TableLayout& layout, std::span<const ColumnHeading> headings,
                                         const FrameScorer& score) {
    std::vector<ValueReading> readings;
    const std::size_t columns = headings.empty() ? layout.split(lines[lines.size() / 2]).size() : headings.size();
    // With no headings and no times, several columns are the bytes of a frame.
    if (headings.empty() && columns > (layout.time == TableLayout::none ? 1 : 5)) return {};
    for (std::size_t column = 0; column < columns; ++column) {
        const ColumnHeading heading = headings.empty() ? ColumnHeading{} : headings[column];
        const bool named = heading.kind == HeadingKind::value || heading.kind == HeadingKind::one_way_value;
        if (column == layout.time || column == layout.other_value) continue;
        if (!named && heading.kind != HeadingKind::unknown) continue;
        for (const CellNotation notation : {CellNotation::hex, CellNotation::decimal, CellNotation::characters}) {
            ValueReading reading{.column = layout.value = column, .notation = layout.notation = notation};
            std::size_t unreadable = 0;
            for (const std::string& line : lines) {
                const TableRow row = layout.read_row(line);
                if (row.kind == TableRowKind::byte) reading.bytes.push_back(row.cell.byte);
                unreadable += row.kind == TableRowKind::unreadable ? 1 : 0;
                if (unreadable > 64 + reading.bytes.size()) break;
            }
            if (reading.bytes.empty() || unreadable * 4 > reading.bytes.size()) continue;
            if (layout.time == TableLayout::none && reading.bytes.size() * 3 < lines.size()) continue;  // Prose.
            reading.good = score(reading.bytes);
            reading.named = named;
            reading.declared = heading.notation == notation;
            reading.complete = unreadable == 0;
            readings.push_back(std::move(reading));
            if (readings.back().good * 10 > lines.size() * 9) return readings;
        }
    }
    return readings;
}

/// The character of a cell that holds only a blank or a line break, which splitting trims away.
std::string_view quoted_blank(std::string_view line) {
    for (const std::string_view cell : {"\" \"", "\"\t\"", "\"\r\"", "\"\n\"", "\"\r\n\""}) {
        if (contains(line, cell)) return cell.substr(cell.size() - 2, 1);
    }
    return {};
}

void refuse_samples(Lines lines, TableLayout& layout) {
    const auto is_sample = [&](const std::string& line) {
        const auto fields = layout.split(line).subspan(1);
        return !fields.empty() && std::ranges::all_of(fields, [](auto field) { return field == "0" || field == "1"; });
    };
    if (layout.time != 0 || lines.size() < 4 || !std::ranges::all_of(lines.first(lines.size() - 1), is_sample)) return;
    throw UnusableFile(
        "this table holds a logic analyzer's levels, not bytes. Add a serial analyzer there, and export "
        "that analyzer's table.");
}

}  // namespace

std::span<const std::string_view> TableLayout::split(std::string_view line) {
    split_csv_line(line, delimiter, fields_);
    if (delimiter == ',' && fields_.size() == headings.size() + 1 && time < headings.size()) {
        const std::string_view whole = fields_[time];
        const std::string_view fraction = fields_[time + 1];
        const std::string_view both(whole.data(), whole.size() + 1 + fraction.size());
        if (!fraction.empty() && fraction.data() == whole.data() + whole.size() + 1 && parse_decimal(both)) {
            fields_[time] = both;
            fields_.erase(fields_.begin() + static_cast<std::ptrdiff_t>(time) + 1);
        }
    }
    return fields_;
}

Stamp TableLayout::read_time(std::string_view cell) const {
    if (const auto count = parse_decimal(cell)) {
        const auto scaled = scaled_time(*count, unit);
        return scaled ? Stamp{.time = *scaled, .kind = StampKind::elapsed} : Stamp{};
    }
    const StampMatch clock = match_clock(cell, 0);
    const StampMatch match = clock ? clock : match_elapsed(cell, 0);
    return match.end == cell.size() ? match.stamp : Stamp{};
}

TableRow TableLayout::read_row(std::string_view line) {
    const auto fields = split(line);
    const auto field = [&](std::size_t column) { return column < fields.size() ? fields[column] : std::string_view{}; };
    TableRow row{.channel = field(channel)};
    std::string_view text = field(value);
    if (other_value != none) {
        const std::size_t column = text.empty() ? other_value : value;
        text = field(column);
        row.channel = headings[column];
    }
    if (notation == CellNotation::characters && text.empty()) text = quoted_blank(line);
    const auto cell = read_byte_cell(text, notation);
    if (time != none) row.stamp = read_time(field(time));
    if (!cell || (time != none && !row.stamp)) {
        const bool titled = time == none ? text.size() > 4 : !row.stamp;
        const bool foreign = text.empty() && value < fields.size() && (channel != none || time == none);
        if (cell || !(titled || foreign)) row.kind = TableRowKind::unreadable;
        return row;
    }
    row.kind = TableRowKind::byte;
    row.cell = *cell;
    for (const auto& [column, kind] : errors) row.cell.marks |= read_error_cell(field(column), kind);
    return row;
}

TableLayout find_table_layout(Lines lines, const FrameScorer& score) {
    constexpr std::size_t enough_lines = 1500;
    lines = lines.first(std::min(lines.size(), enough_lines));
    std::string text;
    for (const std::string& line : lines.first(std::min<std::size_t>(lines.size(), 200))) text.append(line) += '\n';
    TableLayout layout;
    layout.delimiter = detect_delimiter(text);
    const std::vector<ColumnHeading> headings = find_headings(lines, layout);
    std::size_t one_way_columns = 0;
    for (std::size_t column = headings.size(); column-- > 0;) {
        const ColumnHeading& heading = headings[column];
        if (heading.kind == HeadingKind::time) layout.time = column;
        if (heading.kind == HeadingKind::channel) layout.channel = column;
        if (heading.kind == HeadingKind::error) layout.errors.emplace_back(column, heading.marks);
        if (heading.kind == HeadingKind::one_way_value && ++one_way_columns == 1) layout.other_value = column;
    }
    if (one_way_columns != 2) layout.other_value = TableLayout::none;
    if (layout.time == TableLayout::none) layout.time = find_time_column(lines, layout, headings);
    if (layout.time < headings.size()) layout.unit = headings[layout.time].unit.value_or(layout.unit);

    const auto readings = lines.empty() ? std::vector<ValueReading>{} : value_readings(lines, layout, headings, score);
    const auto best = std::ranges::max_element(readings, {}, &ValueReading::merit);
    // In a column without a heading, one short frame with a good checksum may be chance.
    if (best == readings.end() || best->good < (best->named ? 1 : 7)) {
        refuse_samples(lines, layout);
        if (layout.time < headings.size() &&
            std::ranges::count(headings, HeadingKind::other_bus, &ColumnHeading::kind) > 0) {
            throw UnusableFile("this table comes from an SPI or I2C analyzer. Export that of a serial analyzer.");
        }
        // A word above a few numbers in prose is no table.
        const auto rows = static_cast<std::size_t>(
            std::ranges::count_if(lines, [](const std::string& line) { return !trimmed(line).empty(); }));
        const std::size_t least_rows = layout.time < headings.size() ? 1 : std::min<std::size_t>(rows / 2 + 1, 4);
        if (best == readings.end() || !best->named || best->bytes.size() < least_rows) {
            throw InputError("this is not a table with a byte to a row. Try '--input-format log'.");
        }
    }
    for (const ValueReading& other : readings) {
        if (best->good > 0 || other.column != best->column || other.merit() != best->merit()) continue;
        if (other.bytes == best->bytes) continue;
        throw UnusableFile(
            fmt::format("the column '{}' may be hex or decimal, and no checksum holds either way. If it "
                        "holds bytes, name it 'hex' or 'decimal'.",
                        layout.headings[best->column]));
    }
    layout.value = best->column;
    layout.notation = best->notation;
    return layout;
}

}  // namespace bustap::files
