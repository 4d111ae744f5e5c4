#include "dissectors/modbus/register_list/scales.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "dissectors/maps/spellings.hpp"
#include "dissectors/modbus/register_list/remarks.hpp"

// A number that could be read in two ways is refused, and the error says how to make it clear.
namespace bustap::register_list {

namespace {

[[noreturn]] void refuse_direction(const CsvRow& row, std::string_view text) {
    throw MapMistake{
        row.line,
        fmt::format(
            "{} is ambiguous: head its column \"Multiplier\" if the raw number is "
            "multiplied by it, \"Divisor\" if it is divided, \"Exponent\" if it is a power of ten, or \"Decimals\"",
            shown(text))};
}

}  // namespace

bool looks_grouped(std::string_view text) {
    const std::size_t sign = text.find_first_not_of(decimal_digits);
    return sign >= 1 && sign <= 3 && text[0] != '0' && text.size() == sign + 4 &&
           std::string_view(".,' ").find(text[sign]) != std::string_view::npos &&
           text.find_first_not_of(decimal_digits, sign + 1) == std::string_view::npos;
}

ScaleReader::ScaleReader(const ListHeader& header, std::span<const ListedRow> lines) : header_(header) {
    for (const ListedRow& line : lines) {
        for (const ListColumn column : {ListColumn::scale, ListColumn::divisor, ListColumn::offset}) {
            const std::string_view text = cell(*line.row, header[column]);
            const std::size_t sign = text.find_first_of(".,");
            if (sign == std::string_view::npos || looks_grouped(text.substr(text.starts_with('-') ? 1 : 0))) continue;
            if (decimal_signs_.find(text[sign]) == std::string::npos) decimal_signs_ += text[sign];
        }
    }
    check_direction(lines);
}

/// Under "Scale", 0.1 is a multiplier. But makers write 10 for a divisor, and -1 for a power of ten.
void ScaleReader::check_direction(std::span<const ListedRow> lines) const {
    if (has_word(header_.heading(ListColumn::scale), "multiplier multiplicator multiply resolution auflosung")) return;
    const CsvRow* doubtful = nullptr;
    int lead = 0;
    for (const ListedRow& line : lines) {
        const std::string_view text = cell(*line.row, header_[ListColumn::scale]);
        if (text.empty() || text.starts_with("10^") || bare_word(text) == "linear") continue;
        const double scale = factor(*line.row, text);
        const bool is_tens = scale >= 10 && std::pow(10, std::round(std::log10(scale))) == scale;
        if (is_tens || (scale < 0 && scale == std::floor(scale))) {
            ++lead;
            if (doubtful == nullptr) doubtful = line.row;
        } else if (scale != std::floor(scale)) {
            --lead;
        }
    }
    if (lead > 0) refuse_direction(*doubtful, cell(*doubtful, header_[ListColumn::scale]));
}

double ScaleReader::number(const CsvRow& row, std::string_view written) const {
    const std::string text = replaced(trimmed(written).substr(0, 40), "−", "-");
    const auto value = parse_decimal(text.starts_with('+') ? text.substr(1) : text);
    if (!value) throw MapMistake{row.line, fmt::format("\"{}\" is not a number; write it like 0.1, 1/10 or -40", text)};
    if (looks_grouped(text.substr(text.starts_with('-') ? 1 : 0)) &&
        decimal_signs_.find(text[text.size() - 4]) == std::string::npos) {
        throw MapMistake{row.line, fmt::format("{} is ambiguous: write it without a sign between the thousands, or "
                                               "with more or fewer than three decimals",
                                               text)};
    }
    return *value;
}

/// "0.1", "x0.1", "/10", "1/10" or "10^-1"
double ScaleReader::factor(const CsvRow& row, std::string_view text) const {
    for (const std::string_view times : {"x", "X", "*", "×"}) {
        if (text.starts_with(times)) text.remove_prefix(times.size());
    }
    if (text.starts_with("10^")) return std::pow(10, number(row, text.substr(3)));
    const std::size_t slash = text.find('/');
    if (slash == std::string_view::npos) return number(row, text);
    return (slash == 0 ? 1 : number(row, text.substr(0, slash))) / number(row, text.substr(slash + 1));
}

/// A PLC's tag list gives two raw numbers and what each stands for.
bool ScaleReader::read_end_points(const CsvRow& row, Variable& variable) const {
    if (header_[ListColumn::scale] && bare_word(cell(row, header_[ListColumn::scale])) != "linear") return false;
    std::vector<double> ends;
    for (const ListColumn column :
         {ListColumn::raw_low, ListColumn::raw_high, ListColumn::scaled_low, ListColumn::scaled_high}) {
        if (cell(row, header_[column]).empty()) return false;
        ends.push_back(number(row, cell(row, header_[column])));
    }
    if (ends[0] == ends[1]) return false;
    variable.scale = (ends[3] - ends[2]) / (ends[1] - ends[0]);
    variable.offset = ends[2] - ends[0] * variable.scale;
    return true;
}

/// Many lists have no scale but in the unit: "0.1 °C", "10mV". "1/min" and "4-20 mA" have none.
void ScaleReader::read_unit(const CsvRow& row, Variable& variable) const {
    std::string_view unit = cell(row, header_[ListColumn::unit]);
    const std::string_view digits = unit.substr(0, unit.find_first_not_of("0123456789.,"));
    const std::string_view rest = trimmed(unit.substr(digits.size()));
    const bool is_span_or_rate =
        rest.find_first_of("/^=:") == 0 || replaced(rest, "m3", "").find_first_of(decimal_digits) != std::string::npos;
    if (const double step = is_span_or_rate || !parse_decimal(digits) ? 0 : number(row, digits); step != 0) {
        if (rest.empty() && step > 1) {
            throw MapMistake{row.line, fmt::format("{} is not a unit; a scale belongs under \"Multiplier\"", digits)};
        }
        if (variable.scale == 1 && variable.offset == 0) variable.scale = step;
        if (variable.scale == step) unit = rest;
    }
    if (!unit.empty()) variable.unit = {{{}, shown(unit)}};
}

/// Beside a scale, and for a float, the decimals only say how the maker would print the value.
void ScaleReader::read_decimals(const CsvRow& row, Variable& variable) const {
    const std::string_view text = cell(row, header_[ListColumn::decimals]);
    if (text.empty() || variable.scale != 1 || variable.type.kind == TypeKind::floating) return;
    const double decimals = number(row, text);
    if (decimals < 0 || decimals > max_decimals || decimals != std::floor(decimals)) {
        throw MapMistake{row.line, fmt::format("the decimals must be from 0 to {}", max_decimals)};
    }
    if (decimals > 0 &&
        !(cell(row, header_[ListColumn::scale]).empty() && cell(row, header_[ListColumn::divisor]).empty())) {
        throw MapMistake{row.line,
                         "a scale of 1 beside decimals is ambiguous: keep the one that applies to the raw number"};
    }
    variable.decimals = {{{}, static_cast<int>(decimals)}};
}

void ScaleReader::read(const CsvRow& row, Variable& variable) const {
    const auto text = [&](ListColumn column) { return cell(row, header_[column]); };
    if (!text(ListColumn::gain).empty() && factor(row, text(ListColumn::gain)) != 1)
        refuse_direction(row, text(ListColumn::gain));
    if (!read_end_points(row, variable) && !text(ListColumn::scale).empty())
        variable.scale = factor(row, text(ListColumn::scale));
    if (!text(ListColumn::divisor).empty()) variable.scale /= number(row, text(ListColumn::divisor));
    if (!text(ListColumn::exponent).empty()) variable.scale *= std::pow(10, number(row, text(ListColumn::exponent)));
    if (!text(ListColumn::offset).empty()) variable.offset = number(row, text(ListColumn::offset));
    read_unit(row, variable);
    read_decimals(row, variable);
    const auto is_blank = [&](ListColumn column) { return text(column).empty(); };
    if (variable.scale == 1 && std::ranges::all_of(std::array{ListColumn::scale, ListColumn::divisor, ListColumn::gain,
                                                              ListColumn::exponent, ListColumn::decimals},
                                                   is_blank)) {
        check_text_for_scale(header_, row, variable.type);
    }
}

}  // namespace bustap::register_list
