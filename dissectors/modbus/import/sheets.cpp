#include "dissectors/modbus/import/sheets.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/wording.hpp"
#include "dissectors/maps/formats/workbook.hpp"
#include "dissectors/maps/map_mistake.hpp"
#include "dissectors/maps/model_id.hpp"
#include "dissectors/modbus/import/map_text.hpp"
#include "dissectors/modbus/register_list/register_list.hpp"
#include "dissectors/modbus/register_list/remarks.hpp"

namespace bustap::map_import {
namespace {

struct ListSheet {
    std::string name;
    register_list::ListHeader header;
    std::vector<Variable> variables;
};

/// Gives the mistakes of `step` their place in the workbook.
template <typename Step>
void on_sheet(const std::string& path, const Worksheet& sheet, Step step) {
    try {
        step();
    } catch (const MapMistake& mistake) {
        throw InputError(describe_mistake(fmt::format("{}, sheet \"{}\"", path, sheet.name), mistake, "row"));
    }
}

std::vector<ListSheet> read_lists(const std::string& path, Bytes content, std::vector<std::string>& warnings) {
    const std::vector<Worksheet> sheets = read_workbook(content);
    std::vector<ListSheet> lists;
    std::vector<const Worksheet*> others;
    std::size_t count = 0;
    for (const Worksheet& sheet : sheets) {
        on_sheet(path, sheet, [&] {
            std::vector<Variable> variables;
            const auto header = register_list::read_sheet(sheet, variables);
            if (header && !variables.empty()) {
                static_cast<void>(AddressTable(variables));
                count += variables.size();
                lists.push_back({sheet.name, *header, std::move(variables)});
            } else if (sheet.is_hidden || !sheet.rows.empty()) {
                others.push_back(&sheet);
                warnings.push_back(fmt::format("left out the sheet \"{}\": {}", sheet.name,
                                               sheet.is_hidden ? "it is hidden"
                                               : header        ? "it has no registers below its headings"
                                                               : "it has no headings for an address and a name"));
            }
        });
        check_variable_count(count, 0);
    }
    if (lists.empty()) {
        throw MapMistake{0, R"(no sheet has registers below a row of headings with at least "Address" and "Name")"};
    }
    // A remark on a sheet of notes applies to all the lists, so it is checked as their titles are.
    constexpr std::size_t most_notes = 100;
    for (const Worksheet* sheet : others) {
        on_sheet(path, *sheet, [&] {
            for (const CsvRow& row : std::span(sheet->rows).first(std::min(sheet->rows.size(), most_notes))) {
                for (const ListSheet& list : lists) register_list::check_remark(list.header, row);
            }
        });
    }
    return lists;
}

/// Empty if two lists share an address.
std::vector<Variable> joined_lists(const std::vector<ListSheet>& lists) {
    std::vector<Variable> all;
    std::set<std::string> names;
    for (const ListSheet& list : lists) {
        for (const Variable& variable : list.variables) {
            all.push_back(variable);
            all.back().name = register_list::unique_name(variable.name, variable.locations.front().address, names);
        }
    }
    try {
        static_cast<void>(AddressTable(all));
    } catch (const MapMistake&) {
        all.clear();
    }
    return all;
}

}  // namespace

MapImport import_sheets(const std::string& path, Bytes content) {
    MapImport result;
    std::vector<ListSheet> lists;
    try {
        lists = read_lists(path, content, result.warnings);
    } catch (const MapMistake& mistake) {
        throw InputError(describe_mistake(path, mistake));
    }
    const DeviceInfo whole{.id = model_id_of_file(path), .title = std::string(base_name_of(path))};
    if (const std::vector<Variable> all = joined_lists(lists); !all.empty()) {
        result.maps.push_back({toml_text(whole, all, result.warnings)});
        return result;
    }
    std::vector<std::string> ids;
    for (const ListSheet& list : lists) {
        DeviceInfo info{.id = whole.id + '-' + model_id_of(list.name), .title = whole.title + ", " + list.name};
        while (std::ranges::count(ids, info.id) > 0) info.id += fmt::format("-{}", ids.size() + 1);
        result.maps.push_back({toml_text(info, list.variables, result.warnings)});
        ids.push_back(info.id);
    }
    result.notes.push_back("its sheets share addresses, so each is a model of its own: " + wording::listed(ids));
    return result;
}

}  // namespace bustap::map_import
