#include "dissectors/modbus/register_list/register_list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "dissectors/maps/spellings.hpp"
#include "dissectors/modbus/import/map_text.hpp"
#include "dissectors/modbus/register_list/addresses.hpp"
#include "dissectors/modbus/register_list/columns.hpp"
#include "dissectors/modbus/register_list/layouts.hpp"
#include "dissectors/modbus/register_list/remarks.hpp"
#include "dissectors/modbus/register_list/scales.hpp"

namespace bustap {
namespace register_list {
namespace {

std::vector<ShortText> own_tables(const ListHeader& header, const CsvRow& row) {
    for (const ListColumn column : {ListColumn::table, ListColumn::function}) {
        const std::string_view text = cell(row, header[column]);
        if (text.empty()) continue;
        auto tables = column == ListColumn::table ? tables_named(text) : tables_of_functions(text);
        if (!tables.empty()) return tables;
        throw MapMistake{row.line,
                         fmt::format("\"{}\" names no table; write holding, input, coil or discrete", shown(text))};
    }
    return {};
}

/// Joins a second row of headings, such as "Dec" and "Hex" below "Address", to the first.
std::optional<ListHeader> header_of_two_rows(const ListHeader& first, const CsvRow& second) {
    const std::string word = bare_word(cell(second, first.addresses.front().index));
    if (!is_one_of(word, "dec decimal hex hexadecimal 0based 1based")) return std::nullopt;
    CsvRow joined{.line = first.line, .fields = first.headings};
    for (std::size_t i = 0; i < std::min(joined.fields.size(), second.fields.size()); ++i) {
        if (second.fields[i].empty()) continue;
        joined.fields[i] += joined.fields[i].empty() ? second.fields[i] : " (" + second.fields[i] + ")";
    }
    return read_header(joined);
}

/// The table that a heading such as "Input register" names.
std::vector<ShortText> tables_of_headings(const ListHeader& header) {
    std::vector<ShortText> tables;
    for (const AddressColumn& column : header.addresses) {
        const auto named = tables_named(column.heading);
        if (named.empty() || has_word(column.heading, "0x")) continue;
        if (!tables.empty() && tables != named) {
            throw MapMistake{header.line,
                             "each table has a column of addresses; join them, and add a column \"Table\""};
        }
        tables = named;
    }
    return tables;
}

/// Leaves out titles, footnotes, repeated headers and reserved registers.
std::vector<ListedRow> variable_lines(const ListHeader& header, std::span<const CsvRow> rows,
                                      std::vector<ShortText> titled) {
    std::vector<ListedRow> lines;
    for (const CsvRow& row : rows) {
        const std::string_view address = cell(row, header.addresses.front().index);
        const std::string_view name = cell(row, header[ListColumn::name]);
        const std::string_view type = cell(row, header[ListColumn::type]);
        const bool is_title = std::ranges::count(row.fields, "") + 1 >= std::ssize(row.fields) ||
                              (address.empty() && type.empty()) || row.fields.front().starts_with('#') ||
                              (name.empty() && type.empty());
        if (is_title) {
            check_remark(header, row);
            if (auto tables = tables_of_title(row); !tables.empty()) titled = std::move(tables);
            continue;
        }
        if (address == header.addresses.front().heading) {
            if (row.fields == header.headings) continue;
            throw MapMistake{row.line,
                             fmt::format("these headings differ from those of line {}; give all rows the same columns",
                                         header.line)};
        }
        if (is_one_of(bare_word(name), "reserved reserve reserviert spare unused notused")) continue;
        for (std::size_t i = header.headings.size(); i < row.fields.size(); ++i) {
            if (row.fields[i].empty()) continue;
            throw MapMistake{
                row.line,
                "the row has more fields than the headings; put quotes around a field that holds the separator"};
        }
        check_variable_count(lines.size() + 1, row.line);
        ListedRow& line = lines.emplace_back(ListedRow{&row, own_tables(header, row)});
        if (line.tables.empty()) line.tables = titled;
        line.is_bit = parse_type(type).value_or(NamedType{}).is_bit;
    }
    return lines;
}

/// "0=Off; 1=On" or "0: Off, 1: On". Anything else in such a column is prose, and gives nothing.
std::map<std::int64_t, std::string> listed_texts(std::string_view text) {
    std::map<std::int64_t, std::string> texts;
    const std::string_view separators = text.find_first_of(";|\n") == std::string_view::npos ? "," : ";|\n";
    for (const std::string_view part : listed_words(text, separators)) {
        const std::string_view item = trimmed(part);
        if (item.empty()) continue;
        const std::size_t cut = item.find_first_of("=:");
        const auto raw = parse_map_integer(trimmed(item.substr(0, cut)));
        if (!raw || cut == std::string_view::npos || item.find('=', cut + 1) != std::string_view::npos) return {};
        texts[*raw] = shown(trimmed(item.substr(cut + 1)));
    }
    return texts;
}

Variable variable_of(const ListHeader& header, const ListedRow& line, const Variable* above) {
    const auto text = [&](ListColumn column) { return cell(*line.row, header[column]); };
    Variable variable{.label = shown(text(text(ListColumn::label).empty() ? ListColumn::name : ListColumn::label)),
                      .line = line.row->line};
    if (header[ListColumn::note] != header[ListColumn::name]) variable.note = shown(text(ListColumn::note));
    // A cell that was merged with the one above it is saved empty.
    if (line.tables.empty() && above != nullptr && above->locations.front().area != modbus::table::holding) {
        throw MapMistake{line.row->line, "the row names no table, but the row above it does; fill in every row"};
    }
    for (const ShortText& table : line.tables.empty() ? std::vector{modbus::table::holding} : line.tables) {
        variable.locations.push_back(modbus::location_in(table, line.address));
    }
    read_layout(header, line, above, variable);
    // The access changes no reading, so a maker's own word for it is no mistake.
    if (!parse_access(text(ListColumn::access), variable)) variable.readable = variable.writable = true;
    if (std::ranges::all_of(variable.locations, &Location::is_read_only)) variable.writable = false;
    if (variable.is_integer()) variable.texts = listed_texts(text(ListColumn::texts));
    return variable;
}

/// A sheet called "Input" holds input registers, though a title with that word alone may mean any input.
std::vector<ShortText> tables_of_sheet(const std::string& name) {
    const bool is_table = is_one_of(bare_word(name), "holding input coil discrete");
    return is_table ? tables_named(name) : tables_of_title({.fields = {name}});
}

/// Only a row that is a variable by its own cells takes those that are merged into it. Others continue the row above,
/// such as the second register of a long number, or the second row of the headings.
std::vector<CsvRow> with_merged_cells(const ListHeader& header, std::span<const CsvRow> rows,
                                      std::span<const CsvRow> filled) {
    constexpr std::array own_columns{ListColumn::name, ListColumn::type, ListColumn::bit, ListColumn::mask};
    std::vector<CsvRow> result(rows.begin(), rows.end());
    for (std::size_t i = 0; i < filled.size(); ++i) {
        const auto is_given = [&](ListColumn column) { return !cell(rows[i], header[column]).empty(); };
        const std::string_view address = cell(filled[i], header.addresses.front().index);
        if (!address.empty() && address != header.addresses.front().heading &&
            std::ranges::any_of(own_columns, is_given)) {
            result[i] = filled[i];
        }
    }
    return result;
}

}  // namespace

std::string unique_name(std::string_view written, std::uint32_t address, std::set<std::string>& taken) {
    std::string name = snake_case(written.substr(0, 80));
    if (name.empty()) name = fmt::format("register_{}", address);
    if (name[0] <= '9') name.insert(0, "r_");
    const std::string first_choice = name;
    for (std::size_t n = address; !taken.insert(name).second; n = std::max(n + 1, taken.size())) {
        name = fmt::format("{}_{}", first_choice, n);
    }
    return name;
}

std::optional<ListHeader> read_sheet(const Worksheet& sheet, std::vector<Variable>& variables) {
    constexpr std::size_t most_title_rows = 100;
    std::span<const CsvRow> rows = sheet.rows;
    std::optional<ListHeader> header;
    std::vector<ShortText> titled = tables_of_sheet(sheet.name);
    for (std::size_t i = 0; !header && !rows.empty() && i < most_title_rows; ++i, rows = rows.subspan(1)) {
        header = read_header(rows.front());
        if (auto tables = tables_of_title(rows.front()); !header && !tables.empty()) titled = std::move(tables);
    }
    if (!header) return header;
    const std::span<const CsvRow> titles = std::span(sheet.rows).first(sheet.rows.size() - rows.size() - 1);
    if (auto joined = rows.empty() ? std::nullopt : header_of_two_rows(*header, rows.front())) {
        header = std::move(joined);
        rows = rows.subspan(1);
    }
    std::vector<CsvRow> merged;
    if (!sheet.filled_rows.empty()) {
        merged = with_merged_cells(*header, rows, std::span(sheet.filled_rows).last(rows.size()));
        rows = merged;
    }
    settle_columns(*header, rows);
    if (auto tables = tables_of_headings(*header); !tables.empty()) titled = std::move(tables);
    for (const CsvRow& title : titles) check_remark(*header, title);
    std::vector<ListedRow> lines = variable_lines(*header, rows, std::move(titled));
    if (lines.empty()) return header;
    place_lines(*header, lines);
    settle_offsets(*header, lines);

    const ScaleReader scales(*header, lines);
    std::set<std::string> names;
    for (const ListedRow& line : lines) {
        Variable variable = variable_of(*header, line, variables.empty() ? nullptr : &variables.back());
        variable.name = unique_name(cell(*line.row, (*header)[ListColumn::name]), line.address, names);
        if (variable.label.empty()) variable.label = variable.name;
        scales.read(*line.row, variable);
        variable.check();
        variables.push_back(std::move(variable));
    }
    return header;
}

}  // namespace register_list

void read_register_list(std::string_view text, DeviceMap& map) {
    const Worksheet sheet{.rows = parse_csv(text)};
    const auto header = register_list::read_sheet(sheet, map.variables);
    if (!header) {
        throw MapMistake{sheet.rows.empty() ? 0 : sheet.rows.front().line,
                         R"(a register list needs a row of headings with at least "Address" and "Name")"};
    }
    if (map.variables.empty()) throw MapMistake{header->line, "there are no registers below the headings"};
    map.source = map_import::toml_text(map.info, map.variables);
}

}  // namespace bustap
