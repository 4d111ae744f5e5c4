#include "capture/files/text/table/table_cells.hpp"

#include <algorithm>

#include "base/csv.hpp"
#include "base/spelling.hpp"
#include "capture/files/text/characters.hpp"
#include "capture/files/text/log/spelled_text.hpp"
#include "capture/files/text/stamp.hpp"

namespace bustap::files {
namespace {

std::optional<std::uint64_t> binary_value(std::string_view digits) {
    std::uint64_t value = 0;
    std::size_t bits = 0;
    for (const char c : digits) {
        if (!is_among(c, "01 ") || bits > 8) return std::nullopt;
        if (c != ' ') value = value * 2 + static_cast<std::uint64_t>(c - '0');
        bits += c == ' ' ? 0 : 1;
    }
    return bits >= 7 ? std::optional(value) : std::nullopt;
}

/// A value that can be read in only one way.
std::optional<std::uint64_t> evident_value(std::string_view cell) {
    // Logic 1 can add the number to the character: "A (0x41)".
    if (const std::size_t number = cell.rfind("(0x"); number != std::string_view::npos && cell.ends_with(')')) {
        cell = cell.substr(number + 1, cell.size() - number - 2);
    }
    if (cell[0] == '0' && to_lower(cell[1]) == 'x') return parse_number(cell.substr(2), 16);
    if (cell.size() >= 7) return binary_value(cell.substr(cell.starts_with("0b") ? 2 : 0));
    if (cell.size() == 3 && to_lower(cell[2]) == 'h') return parse_number(cell.substr(0, 2), 16);
    if (cell == "COMMA") return ',';
    if (cell == "' '") return ' ';
    if (cell.front() == '\'' && cell.back() == '\'') return parse_number(trimmed(cell.substr(1, cell.size() - 2)), 10);
    const Escape escape = escape_at(cell, 0);
    return escape.size == cell.size() ? std::optional<std::uint64_t>(escape.byte) : std::nullopt;
}

std::optional<std::uint64_t> character_value(std::string_view cell) {
    if (cell.size() == 1) return static_cast<std::uint8_t>(cell[0]);
    if (cell == "\"\"") return '"';
    const Escape escape = escape_at(cell, 0);
    return escape && escape.size == cell.size() ? std::optional<std::uint64_t>(escape.byte) : std::nullopt;
}

}  // namespace

std::optional<ByteCell> read_byte_cell(std::string_view cell, CellNotation notation) {
    ByteCell result;
    if (const std::size_t remark = cell.rfind(" ("); remark != std::string_view::npos && cell.ends_with("rror)")) {
        result.marks = read_error_cell(cell.substr(remark), 0);
        cell = trimmed(cell.substr(0, remark));
    }
    std::optional<std::uint64_t> value = cell.size() > 2 ? evident_value(cell) : std::nullopt;
    if (!value && notation == CellNotation::characters) value = character_value(cell);
    if (!value && notation == CellNotation::decimal) value = parse_number(cell, 10);
    if (!value && notation == CellNotation::hex && cell.size() <= 2) value = parse_number(cell, 16);
    const std::uint64_t number = value.value_or(0x100);
    if (number > 0xFF) return std::nullopt;
    result.byte = static_cast<std::uint8_t>(number);
    return result;
}

Marks read_error_cell(std::string_view cell, Marks kind) {
    if (cell.empty() || is_keyword(cell, " 0 false no none ok n - falsch ")) return 0;
    const std::string text = lower_case(cell);
    const auto has = [&](std::string_view word) { return contains(text, word); };
    const auto named = static_cast<Marks>((has("parity") ? mark::parity : 0) | (has("fram") ? mark::framing : 0) |
                                          (has("break") ? mark::line_break : 0));
    // A column may hold the parity bit or setting, and no error.
    if (named == 0 && (has("even") || has("odd") || has("no err"))) return 0;
    return named != 0 ? named : (kind != 0 ? kind : static_cast<Marks>(mark::parity | mark::framing));
}

ColumnHeading read_heading(std::string_view text) {
    // "ParityError" and "time_s" have two words.
    std::vector<std::string_view> words;
    const auto in_word = [](char c) { return is_letter(c) || !is_ascii(c); };
    for (std::size_t at = 0; at < text.size() && words.size() < 8; ++at) {
        if (!in_word(text[at])) continue;
        const std::size_t capitals = run_end(text, at, is_upper);
        const std::size_t end = run_end(text, capitals, [&](char c) { return in_word(c) && !is_upper(c); });
        words.push_back(text.substr(at, end - at));
        at = end - 1;
    }
    const auto has = [&](std::string_view list) {
        return std::ranges::any_of(words, [&](std::string_view word) { return is_keyword(word, list); });
    };
    ColumnHeading heading;
    for (const std::string_view word : words) heading.unit = heading.unit ? heading.unit : time_unit(word);
    if (has(" hex hexadecimal ")) heading.notation = CellNotation::hex;
    if (has(" dec decimal ")) heading.notation = CellNotation::decimal;
    if (has(" ascii char character ")) heading.notation = CellNotation::characters;
    heading.marks =
        static_cast<Marks>((has(" parity ") ? mark::parity : 0) | (has(" framing frame ") ? mark::framing : 0));

    if (has(" mosi miso sda ack nak ")) {
        heading.kind = HeadingKind::other_bus;
    } else if (has(" error errors err fehler ")) {
        heading.kind = HeadingKind::error;
    } else if (has(" duration delta end stop length count index id no type address parity ")) {
        heading.kind = HeadingKind::ignored;
    } else if (has(" time timestamp start zeit temps t seconds 时间 ")) {
        heading.kind = HeadingKind::time;
    } else if (has(" tx txd ") != has(" rx rxd ")) {
        heading.kind = HeadingKind::one_way_value;
    } else if (has(" channel ch name analyzer direction dir source line port kanal ")) {
        heading.kind = HeadingKind::channel;
    } else if (heading.notation || has(" value byte data result wert daten uart rx 数据 ")) {
        heading.kind = HeadingKind::value;
    }
    return heading;
}

}  // namespace bustap::files
