#include "dissectors/modbus/register_list/addresses.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/spelling.hpp"
#include "dissectors/maps/spellings.hpp"
#include "dissectors/modbus/register_list/scales.hpp"

// An address that could be read in two ways is refused, and the error says how to make it clear.
namespace bustap::register_list {
namespace {

struct WrittenAddress {
    std::string first;
    std::string last;  ///< Empty unless it is a span.
    bool marked_hex = false;

    [[nodiscard]] bool has_letters() const { return first.find_first_not_of(decimal_digits) != std::string::npos; }
    /// "D100" may be a PLC's name for a word.
    [[nodiscard]] bool may_be_name() const {
        const std::size_t digit = first.find_first_of(decimal_digits);
        return digit > 0 && digit < first.size() && first.find_first_not_of(decimal_digits, digit) == std::string::npos;
    }
};

std::string address_digits(std::string_view written, bool& marked_hex) {
    std::string text = lower_case(replaced(replaced(trimmed(written), "\u00A0", " "), "\u202F", " "));
    for (const std::string_view mark : {"0x", "h'", "16#", "&h", "$"}) {
        if (!text.starts_with(mark)) continue;
        marked_hex = true;
        return text.substr(mark.size());
    }
    if (text.ends_with('h')) {
        marked_hex = true;
        text.pop_back();
    } else if (looks_grouped(text)) {
        text.erase(text.size() - 4, 1);
    } else if (const std::size_t sign = text.find_first_of(".,"); sign != std::string::npos) {
        if (text.find_first_not_of('0', sign + 1) == std::string::npos) text.resize(sign);
    }
    return text;
}

WrittenAddress written_address(const CsvRow& row, const AddressColumn& column, std::string_view last) {
    constexpr std::size_t longest = 40;
    std::string whole(cell(row, column.index).substr(0, longest));
    if (!last.empty()) whole.append("-").append(last.substr(0, longest));
    const std::string text = replaced(replaced(replaced(whole, "–", "-"), "..", "-"), "~", "-");
    const std::size_t cut = text.find('-');
    WrittenAddress address;
    address.first = address_digits(text.substr(0, cut), address.marked_hex);
    if (cut != std::string::npos) address.last = address_digits(text.substr(cut + 1), address.marked_hex);
    if (!parse_hex(address.first) || (cut != std::string::npos && !parse_hex(address.last))) {
        throw MapMistake{row.line,
                         fmt::format("\"{}\" under \"{}\" is not an address; write it like 40001, 100 or 0x0064", whole,
                                     column.heading)};
    }
    return address;
}

std::int64_t number_of(const std::string& digits, bool hex) {
    return parse_map_integer((hex ? "0x" : "") + digits).value_or(-1);
}

/// Where a number such as 40001 points, unless the row says that it is in another table.
std::optional<Location> numbered_location(const WrittenAddress& address, const ListedRow& line) {
    const std::int64_t number = number_of(address.first, false);
    const auto location = address.marked_hex ? std::nullopt : modbus::modicon_location(number);
    if (!location) return std::nullopt;
    if (!line.tables.empty()) return std::ranges::count(line.tables, location->area) > 0 ? location : std::nullopt;
    const bool may_be_bit = line.is_bit || (location->area == modbus::table::coil && address.first.size() >= 5);
    return !location->is_bit() || may_be_bit ? location : std::nullopt;
}

class AddressReader {
public:
    AddressReader(const AddressColumn& column, std::span<ListedRow> lines, std::optional<std::size_t> last_column = {})
        : column_(column), lines_(lines) {
        for (const ListedRow& line : lines)
            written_.push_back(written_address(*line.row, column, cell(*line.row, last_column)));
    }

    /// Whether every address is in the style of 40001, and not all are coils, which look like any small number.
    [[nodiscard]] bool is_modicon() const {
        const auto unlike = [&](std::size_t i) { return !numbered_location(written_[i], lines_[i]); };
        return column_.numbering >= Numbering::from_one && column_.numbering != Numbering::hex_from_one &&
               !first_where(unlike) && first_where([&](std::size_t i) { return written_[i].first.size() >= 5; });
    }

    void place_by_modicon() const {
        for (std::size_t i = 0; i < lines_.size(); ++i) {
            const Location location = numbered_location(written_[i], lines_[i]).value_or(Location{});
            if (lines_[i].tables.empty()) lines_[i].tables = {location.area};
            place(i, location.address, false);
        }
    }

    void place_by_wire() const {
        const bool from_one = column_.numbering == Numbering::from_one || column_.numbering == Numbering::hex_from_one;
        const bool all_hex =
            column_.numbering == Numbering::hex || column_.numbering == Numbering::hex_from_one || letters_prove_hex();
        if (!all_hex) refuse_ambiguity();
        for (std::size_t i = 0; i < lines_.size(); ++i) {
            const bool hex = all_hex || written_[i].marked_hex;
            place(i, number_of(written_[i].first, hex) - (from_one ? 1 : 0), hex);
        }
    }

private:
    template <typename Test>
    [[nodiscard]] std::optional<std::size_t> first_where(Test test) const {
        for (std::size_t i = 0; i < lines_.size(); ++i) {
            if (test(i)) return i;
        }
        return std::nullopt;
    }

    [[noreturn]] void refuse(std::size_t i, std::string_view cause) const {
        throw MapMistake{lines_[i].row->line,
                         fmt::format("the address {} {}", cell(*lines_[i].row, column_.index), cause)};
    }

    [[nodiscard]] bool letters_prove_hex() const {
        const auto has_letters = [&](std::size_t i) { return written_[i].has_letters() && !written_[i].marked_hex; };
        const auto first = first_where(has_letters);
        if (!first) return false;
        if (column_.is_decimal) refuse(*first, "is not decimal, as its heading says");
        if (first_where([&](std::size_t i) { return has_letters(i) && !written_[i].may_be_name(); })) return true;
        refuse(*first,
               "is ambiguous: if it is hexadecimal, head its column \"Address (hex)\"; if it is the device's "
               "own name for a register, give the Modbus address");
    }

    void refuse_ambiguity() const {
        const auto is_padded = [&](std::size_t i) {
            const std::string& digits = written_[i].first;
            return !written_[i].marked_hex && digits.size() == 4 && digits[0] == '0';
        };
        const auto base_matters = [&](std::size_t i) {
            return !written_[i].marked_hex && number_of(written_[i].first, false) > 9;
        };
        if (const auto i = first_where(base_matters); i && first_where(is_padded) && !column_.is_decimal) {
            refuse(*i,
                   "is ambiguous: it may be hexadecimal or decimal. Head its column \"Address (hex)\" or \"Address "
                   "(dec)\"");
        }
        if (column_.numbering < Numbering::address) return;
        const auto is_high = [&](std::size_t i) {
            const auto location = modbus::modicon_location(number_of(written_[i].first, false));
            return !written_[i].marked_hex && location && !location->is_bit();
        };
        if (const auto i = first_where(is_high)) {
            refuse(*i,
                   "is ambiguous: it looks like the style of 40001, but other rows or its table do not. If these are "
                   "the addresses on the wire, head their column \"Address (0-based)\"");
        }
        const auto decimal = first_where([&](std::size_t i) { return !written_[i].marked_hex; });
        const auto zero = first_where([&](std::size_t i) { return number_of(written_[i].first, false) == 0; });
        if (column_.numbering == Numbering::number && decimal && !zero) {
            refuse(*decimal,
                   "is ambiguous: registers may be counted from 0, as on the wire, or from 1. Head its "
                   "column \"Register (0-based)\" or \"Register (1-based)\"");
        }
    }

    void place(std::size_t i, std::int64_t address, bool hex) const {
        if (address < 0 || address > 0xFFFF) refuse(i, "lies outside what Modbus has, 0 to 65535 on the wire");
        lines_[i].address = static_cast<std::uint32_t>(address);
        if (written_[i].last.empty()) return;
        const std::int64_t span = number_of(written_[i].last, hex) - number_of(written_[i].first, hex) + 1;
        if (span < 1 || span > max_string_words)
            refuse(i, fmt::format("must span 1 to {} registers", max_string_words));
        lines_[i].span = static_cast<std::uint32_t>(span);
    }

    const AddressColumn& column_;
    std::span<ListedRow> lines_;
    std::vector<WrittenAddress> written_;
};

/// A second column of addresses must keep step with the first. If not, one is hexadecimal, misprinted or no address.
void check_step(const AddressColumn& column, std::span<const ListedRow> lines) {
    constexpr std::int64_t table_size = 10'000;  // In the style of 40001.
    if (column.numbering == Numbering::hex || column.numbering == Numbering::hex_from_one) return;
    std::optional<std::int64_t> step;
    for (const ListedRow& line : lines) {
        const std::string_view text = cell(*line.row, column.index);
        const std::int64_t distance =
            (parse_map_integer(text).value_or(0) % table_size - line.address % table_size + table_size) % table_size;
        if (step.value_or(distance) != distance) {
            throw MapMistake{line.row->line,
                             fmt::format("{} under \"{}\" is out of step with the other addresses: correct the row, or "
                                         "the heading of a column that is hexadecimal or holds no addresses",
                                         text, column.heading)};
        }
        step = distance;
    }
}

void place_by_best_column(const ListHeader& header, std::span<ListedRow> lines) {
    const AddressReader surest(header.addresses.front(), lines, header[ListColumn::last_address]);
    if (surest.is_modicon()) return surest.place_by_modicon();
    // Many lists give the number, such as 30001, beside the address on the wire. It tells the table.
    for (const AddressColumn& column : std::span(header.addresses).subspan(1)) {
        const auto is_number = [&](const ListedRow& line) {
            return parse_map_integer(cell(*line.row, column.index)) > 0;
        };
        if (!std::ranges::all_of(lines, is_number)) continue;
        if (const AddressReader other(column, lines); other.is_modicon()) {
            other.place_by_modicon();
            if (header.addresses.front().numbering >= Numbering::address) return;
        }
    }
    surest.place_by_wire();
}

}  // namespace

void place_lines(const ListHeader& header, std::span<ListedRow> lines) {
    place_by_best_column(header, lines);
    for (const AddressColumn& column : header.addresses) {
        const auto is_number = [&](const ListedRow& line) {
            return parse_map_integer(cell(*line.row, column.index)) >= 0;
        };
        if (header.addresses.size() > 1 && std::ranges::all_of(lines, is_number)) check_step(column, lines);
    }
}

}  // namespace bustap::register_list
