#include "dissectors/maps/map_description.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/escape.hpp"
#include "dissectors/addressing.hpp"
#include "dissectors/maps/device_map.hpp"
#include "dissectors/maps/spellings.hpp"

namespace bustap {
namespace {

struct ListingRow {
    std::vector<std::string> cells;
    std::vector<std::string> details;  ///< Lines below the row.
};

std::string table_text(const std::vector<ListingRow>& rows) {
    constexpr std::size_t widest = 36;  // A longer cell pushes its own row aside, not the whole column.
    std::vector<std::size_t> widths(rows.front().cells.size());
    for (const ListingRow& row : rows) {
        for (std::size_t i = 0; i < widths.size(); ++i) {
            if (display_width(row.cells[i]) <= widest) widths[i] = std::max(widths[i], display_width(row.cells[i]));
        }
    }
    std::string out;
    for (const ListingRow& row : rows) {
        std::string line;
        std::size_t column = 0;
        for (std::size_t i = 0; i < widths.size(); ++i) {
            line += row.cells[i] + "  ";
            column += widths[i] + 2;
            line.append(column - std::min(column, display_width(line)), ' ');
        }
        out.append(line, 0, line.find_last_not_of(' ') + 1) += '\n';
        for (const std::string& detail : row.details) out += "    " + detail + '\n';
    }
    return out;
}

void add_once(std::vector<std::string>& words, std::string word) {
    if (!word.empty() && std::ranges::count(words, word) == 0) words.push_back(std::move(word));
}

std::string joined_with(const std::vector<std::string>& words, std::string_view separator) {
    return fmt::to_string(fmt::join(words, separator));
}

std::string addresses_in(const Variable& variable, const Addressing& addressing) {
    std::vector<std::string> words;
    for (const Location& location : variable.locations) {
        if (location.addressing == &addressing) add_once(words, printable(addressing.listed_address(location)));
    }
    return joined_with(words, " ");
}

/// "0.1", or "by decimals" where it depends on the station.
std::string scale_text(const Variable& variable, const DeviceMap& map) {
    std::vector<std::string> facts;
    for (const Case<int>& one : variable.decimals) {
        for (const Term term : one.when) add_once(facts, map.fact_names[term.fact]);
    }
    if (std::ranges::any_of(variable.locations, &Location::shows_decimals)) return "by length";
    if (!facts.empty()) return "by " + joined_with(facts, ", ");
    if (variable.decimals.empty() || variable.decimals.front().result == unknown_decimals) return "unknown";
    double step = variable.scale;
    for (int i = 0; i < variable.decimals.front().result; ++i) step /= 10;
    if (variable.offset != 0) return fmt::format("{:.9g} {:+.9g}", step, variable.offset);
    return step == 1 ? "" : fmt::format("{:.9g}", step);
}

std::vector<std::string> details_of(const Variable& variable) {
    std::vector<std::string> lines;
    if (!variable.note.empty()) lines.push_back(variable.note);
    for (const auto& [raw, text] : variable.texts) lines.push_back(fmt::format("{} = {}", raw, text));
    for (const auto& [raw, number] : variable.stands_for) lines.push_back(fmt::format("{} = {}", raw, number));
    for (const Flag& flag : variable.flags)
        lines.push_back(fmt::format("bit {}: {} ({})", flag.bit, flag.name, flag.label));
    for (const Voiding& voiding : variable.voidings) {
        lines.push_back(fmt::format("{} voids {}", voiding.name, joined_with(voiding.variables, ", ")));
    }
    for (const ErrorMark& mark : variable.errors) {
        lines.push_back(mark.raw ? fmt::format("{} = {}", *mark.raw, mark.text) : mark.text);
    }
    return lines;
}

ListingRow row_of(const Variable& variable, const DeviceMap& map) {
    ListingRow row{{variable.name, variable.label}, details_of(variable)};
    for (const Addressing* addressing : map.addresses.spoken())
        row.cells.push_back(addresses_in(variable, *addressing));
    std::string type = variable.is_command ? "command" : to_string(variable.type);
    if (variable.order != ByteOrder{}) type.append(" ").append(to_string(variable.order));
    if (const auto field = variable.field) {
        type += field->count == 1 ? fmt::format(" bit {}", field->first)
                                  : fmt::format(" bits {}-{}", field->first, field->first + field->count - 1);
    }
    if (variable.locations.front().is_bit()) type = "bool";
    std::vector<std::string> units;
    for (const Case<std::string>& one : variable.unit) add_once(units, one.result);
    row.cells.insert(row.cells.end(), {type, std::string(variable.readable ? "r" : "") + (variable.writable ? "w" : ""),
                                       variable.has_range() ? fmt::format("{}..{}", variable.least, variable.most) : "",
                                       joined_with(units, " "), scale_text(variable, map)});
    return row;
}

}  // namespace

std::string describe_catalog(const MapCatalog& maps) {
    std::vector<ListingRow> rows{{{"Model", "Device", "Protocols", "Rows", "Also called", "From"}}};
    for (const DeviceMap* map : maps.all()) {
        std::vector<std::string> titles;
        for (const Addressing* addressing : map->addresses.spoken()) titles.emplace_back(addressing->info().title);
        rows.push_back(
            {{map->info.id, map->info.title, joined_with(titles, ", "), std::to_string(map->variables.size()),
              joined_with(map->siblings, " "), map->file.empty() ? "built in" : printable(map->file)}});
    }
    return table_text(rows);
}

std::string describe_map(const DeviceMap& map) {
    std::string out =
        fmt::format("{}: {}\nAddresses are as on the wire, in hexadecimal.\n", map.info.id, map.info.title);
    std::vector<std::string> settings;
    for (const std::string& name : map.fact_names) {
        if (map.setting(name)) settings.push_back(name);
    }
    if (!settings.empty()) out += fmt::format("--device can also set: {}\n", printable(joined_with(settings, ", ")));
    std::vector<ListingRow> rows{{{"Name", "Label"}}};
    std::vector<std::string>& headings = rows.front().cells;
    for (const Addressing* addressing : map.addresses.spoken()) headings.emplace_back(addressing->info().title);
    headings.insert(headings.end(), {"Type", "Access", "Raw range", "Unit", "Scale"});
    for (const Variable& variable : map.variables) rows.push_back(row_of(variable, map));
    return out + '\n' + table_text(rows);
}

std::string source_of(const DeviceMap& map) {
    std::string out;
    const std::string_view text = map.source;
    for (std::size_t at = 0; at < text.size();) {
        const std::size_t end = std::min(text.find_first_of("\n\t", at), text.size());
        append_printable(out, text.substr(at, end - at));
        out += end < text.size() ? text[end] : '\n';
        at = end + 1;
    }
    return out;
}

}  // namespace bustap
