#include "dissectors/modbus/register_list/layouts.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "dissectors/maps/spellings.hpp"

// How a variable lies in its registers: its type, sign, byte order and bits.
namespace bustap::register_list {
namespace {

/// "float32", "FLOAT32 CDAB", "String(16)". Without a type, a register is unsigned.
NamedType type_of(const CsvRow& row, std::string_view text, Variable& variable) {
    if (text.empty()) return {.sized = false};
    if (const auto named = parse_type(text)) return *named;
    for (std::size_t cut = 1; cut < std::min<std::size_t>(text.size(), 20); ++cut) {
        const auto named = parse_type(text.substr(0, cut));
        const std::string rest = bare_word(text.substr(cut));
        if (!named) continue;
        if (named->type.kind == TypeKind::text && parse_map_integer(rest)) return *named;
        if (const auto order = parse_byte_order(rest)) {
            // Makers use "U32LE" for both.
            if (named->type.words > 1 && rest == "le") {
                throw MapMistake{row.line, fmt::format("\"{}\" is ambiguous: write CDAB or DCBA for LE", shown(text))};
            }
            variable.order = *order;
            return *named;
        }
    }
    throw MapMistake{row.line, fmt::format("\"{}\" is not a type; write {}", shown(text), type_names)};
}

/// The registers that the row says it takes.
std::optional<std::int64_t> stated_length(const ListHeader& header, const ListedRow& line) {
    for (const ListColumn column : {ListColumn::length, ListColumn::bytes}) {
        const std::string_view text = cell(*line.row, header[column]);
        if (text.empty()) continue;
        const double number = parse_decimal(text).value_or(0);
        const int most = max_string_words * (column == ListColumn::bytes ? 2 : 1);
        if (number < 1 || number > most) {
            throw MapMistake{line.row->line, fmt::format("the length \"{}\" must be from 1 to {}", shown(text), most)};
        }
        return static_cast<std::int64_t>(column == ListColumn::bytes ? (number + 1) / 2 : number);
    }
    return line.span;
}

void read_size(const ListHeader& header, const ListedRow& line, Variable& variable) {
    const std::string_view text = cell(*line.row, header[ListColumn::type]);
    const NamedType named = type_of(*line.row, text, variable);
    const auto length = stated_length(header, line);
    const auto refuse = [&](std::string_view cause) {
        throw MapMistake{line.row->line, fmt::format("\"{}\" {}", variable.label, cause)};
    };
    variable.type = named.type;
    if (named.type.kind == TypeKind::text && !length)
        refuse(R"(is a string, so it needs a column "Length", in registers)");
    if (!length || *length == named.type.words) return;
    if (named.sized) {
        refuse(
            fmt::format("has the length {}, but its type takes {} in registers. If the lengths count bytes, head "
                        "their column \"Bytes\"",
                        *length, named.type.words));
    }
    if (text.empty() || (named.type.kind != TypeKind::text && *length != 2 && *length != 4)) {
        refuse(fmt::format("takes {} registers, so it needs a type: {}", *length, type_names));
    }
    variable.type.words = static_cast<std::uint8_t>(*length);
}

[[noreturn]] void refuse_cell(const CsvRow& row, std::string_view text, std::string_view what) {
    throw MapMistake{row.line, fmt::format("\"{}\" is no {}", shown(text), what)};
}

void read_sign(const ListHeader& header, const CsvRow& row, Variable& variable) {
    if (variable.type.kind == TypeKind::floating || variable.type.kind == TypeKind::text) return;
    const std::string_view text = cell(row, header[ListColumn::sign]);
    if (is_one_of(text, "± +/- +-") || is_one_of(bare_word(text), "yes y true 1 x s signed ja oui si")) {
        variable.type.kind = TypeKind::signed_integer;
    } else if (text == "+" || is_one_of(bare_word(text), "no n false 0 u unsigned nein non")) {
        variable.type.kind = TypeKind::unsigned_integer;
    } else if (!text.empty()) {
        refuse_cell(row, text, "sign; write signed or unsigned");
    } else if (cell(row, header[ListColumn::type]).empty() && cell(row, header[ListColumn::offset]).empty()) {
        const std::string least = replaced(cell(row, header[ListColumn::least]), "−", "-");
        if (least.starts_with('-') || least.starts_with("±")) variable.type.kind = TypeKind::signed_integer;
    }
}

/// "Little" means the low word first under "Word order", and beside that column the low byte of each word.
void read_order(const ListHeader& header, const CsvRow& row, Variable& variable) {
    for (const ListColumn column : {ListColumn::order, ListColumn::word_order}) {
        const std::string_view text = cell(row, header[column]);
        if (text.empty()) continue;
        const auto order = parse_byte_order(text);
        if (!order) refuse_cell(row, text, "byte order; write ABCD, CDAB, BADC or DCBA");
        const bool is_spelled_out = text.find_first_not_of("ABCDEFGHabcdefgh1234 -") == std::string_view::npos;
        if (column == ListColumn::order || (is_spelled_out && !header[ListColumn::order])) {
            variable.order = *order;
        } else {
            variable.order.swap_words = order->swap_words;
        }
    }
}

void read_field(const ListHeader& header, const CsvRow& row, Variable& variable) {
    if (const std::string_view bit = cell(row, header[ListColumn::bit]); !bit.empty()) {
        variable.field = parse_bit_field(bit);
        if (!variable.field) refuse_cell(row, bit, "bit from 0 to 63, nor a span such as 4-7");
    } else if (const std::string_view text = cell(row, header[ListColumn::mask]); !text.empty()) {
        const auto mask = static_cast<std::uint64_t>(text.starts_with("0x") ? parse_map_integer(text).value_or(0) : 0);
        const auto field = field_of_mask(mask);
        if (!field) refuse_cell(row, text, "mask of adjoining bits, such as 0x00F0");
        if (field->count != variable.type.words * 16) variable.field = field;
    }
}

}  // namespace

void read_layout(const ListHeader& header, const ListedRow& line, const Variable* above, Variable& variable) {
    read_size(header, line, variable);
    read_sign(header, *line.row, variable);
    read_order(header, *line.row, variable);
    read_field(header, *line.row, variable);
    const bool is_bit_0 = line.is_bit && cell(*line.row, header.addresses.front().index).ends_with(".0");
    if (is_bit_0 && !variable.field && !variable.locations.front().is_bit()) variable.field = BitField{0, 1};
    // A cell that was merged with the one above it is saved empty.
    const bool lacks_type = header[ListColumn::type] && cell(*line.row, header[ListColumn::type]).empty();
    if (lacks_type && above != nullptr && above->type != variable.type && !variable.field &&
        !variable.locations.front().is_bit()) {
        throw MapMistake{line.row->line,
                         fmt::format("\"{}\" has no type, and the row above it is {}; fill in every row",
                                     variable.label, to_string(above->type))};
    }
}

}  // namespace bustap::register_list
