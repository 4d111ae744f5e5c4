#include "dissectors/modbus/register_list/remarks.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/spelling.hpp"
#include "dissectors/maps/spellings.hpp"

// What a list says in titles, footnotes and descriptions. Prose is too loose to scale by, but enough to stop a guess.
namespace bustap::register_list {
namespace {

constexpr std::size_t longest_remark = 400;

bool is_numeral(char c) { return c >= '0' && c <= '9'; }

/// "0.0 to 400.0", but not "0..400" or "1,000".
bool has_fraction(std::string_view text) {
    const std::size_t sign = text.find_first_of(".,");
    if (sign == 0 || sign == std::string_view::npos || !is_numeral(text[sign - 1])) return false;
    const std::size_t places = std::min(text.find_first_not_of(decimal_digits, sign + 1), text.size()) - sign - 1;
    return places == 1 || places == 2;
}

/// The words of a row, each between underscores.
std::string words_of(const CsvRow& row) {
    std::string text;
    for (const std::string& field : row.fields) {
        if (!field.empty() && text.size() < longest_remark) text += field.substr(0, longest_remark) + ' ';
    }
    return '_' + snake_case(text) + '_';
}

bool says(std::string_view words, std::initializer_list<std::string_view> phrases) {
    return std::ranges::any_of(phrases,
                               [&](std::string_view one) { return words.find(one) != std::string_view::npos; });
}

bool names_function(std::string_view words, char code) {
    return std::ranges::any_of(std::array{"_fc", "_fc_", "_function_", "_code_"}, [&](std::string_view before) {
        if (!says(words, {before})) return false;
        return says(words, {fmt::format("{}{}_", before, code), fmt::format("{}0{}_", before, code),
                            fmt::format("{}0{}h_", before, code), fmt::format("{}0x0{}_", before, code)});
    });
}

/// "x10", "* 0.1", "1/100" or "divide by 10"; not "0x10", "max 100" or "10/100".
bool mentions_scale(std::string_view written) {
    const std::string text = "  " + replaced(lower_case(written.substr(0, longest_remark)), ",", ".");
    if (says(text, {"tenths", "hundredths", " per bit", " per count", "in 0.1", "in 0.01", "of 0.1", "of 0.01"}))
        return true;
    for (const std::string_view mark :
         {"x", "×", "*", "/", "÷", "divide by", "divided by", "multiply by", "multiplied by"}) {
        for (std::size_t at = text.find(mark); at != std::string::npos; at = text.find(mark, at + 1)) {
            const char before = text[at - 1];
            const bool is_fraction = mark == "/" && before == '1' && !is_numeral(text[at - 2]);
            if ((is_numeral(before) && !is_fraction) || (mark == "x" && before >= 'a' && before <= 'z')) continue;
            const std::string_view rest = trimmed(std::string_view(text).substr(at + mark.size()));
            std::string_view number = rest.substr(0, rest.find_first_not_of("0123456789."));
            if (number.ends_with('.')) number.remove_suffix(1);
            if (is_one_of(number, "10 100 1000 0.1 0.01 0.001")) return true;
        }
    }
    return false;
}

}  // namespace

std::vector<ShortText> tables_of_title(const CsvRow& row) {
    const std::string words = words_of(row);
    std::vector<ShortText> tables;
    const auto add = [&](const ShortText& table, char code, std::initializer_list<std::string_view> names) {
        if (says(words, names) || names_function(words, code)) tables.push_back(table);
    };
    add(modbus::table::coil, '1', {"_coils_", "_coil_status_"});
    add(modbus::table::discrete, '2', {"_discrete_input", "_discreteinput"});
    add(modbus::table::holding, '3', {"_holding_reg", "_holdingreg", "_halteregister", "_4x_", "_4xxxx_"});
    add(modbus::table::input, '4', {"_input_reg", "_inputreg", "_eingangsregister", "_3x_", "_3xxxx_"});
    return tables.size() == 1 ? tables : std::vector<ShortText>{};
}

void check_remark(const ListHeader& header, const CsvRow& row) {
    const std::string words = words_of(row);
    if (!header[ListColumn::order] && !header[ListColumn::word_order] &&
        says(words, {"_low_word_first", "_lsw_first", "_significant_word_first", "_word_swap", "_little_endian",
                     "_cdab_", "_badc_", "_dcba_"}) &&
        !says(words, {"_most_significant_word_first"})) {
        throw MapMistake{row.line,
                         "this line gives a byte order: add a column \"Order\" with ABCD, CDAB, BADC or DCBA"};
    }
    if (!header[ListColumn::type] && says(words, {"_float", "_ieee", "_32_bit", "_signed_"})) {
        throw MapMistake{row.line, "this line gives a data type: add a column \"Type\""};
    }
    const AddressColumn& column = header.addresses.front();
    if (column.numbering == Numbering::address && !column.is_decimal && says(words, {"_address", "_register"}) &&
        says(words, {"_1_based_", "_one_based_", "_base_1_", "_subtract_1_", "_in_hex", "_are_hex"})) {
        throw MapMistake{row.line,
                         "this line tells how the addresses are written: say it in their heading, as "
                         "\"Address (1-based)\", \"Address (hex)\" or \"Address (dec)\""};
    }
}

void check_text_for_scale(const ListHeader& header, const CsvRow& row, DataType type) {
    for (const ListColumn column : {ListColumn::name, ListColumn::note, ListColumn::texts, ListColumn::least}) {
        const std::string_view text = cell(row, header[column]);
        if (column == ListColumn::least ? type.kind == TypeKind::floating || !has_fraction(text)
                                        : !mentions_scale(text))
            continue;
        throw MapMistake{row.line, fmt::format("\"{}\" seems to hold a scale: give it in a column \"Multiplier\", or "
                                               "1 there if it is none",
                                               shown(text))};
    }
}

}  // namespace bustap::register_list
