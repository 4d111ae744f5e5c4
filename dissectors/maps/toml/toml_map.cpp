#include "dissectors/maps/toml/toml_map.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "dissectors/addressing.hpp"
#include "dissectors/maps/model_id.hpp"
#include "dissectors/maps/spellings.hpp"
#include "dissectors/maps/toml/toml_locations.hpp"
#include "dissectors/maps/toml/toml_variable.hpp"

namespace bustap {
namespace toml_map {
namespace {

constexpr std::int64_t newest_format = 2;

std::string map_keys() {
    return fmt::format(
        "format id title siblings identity not_identity pause_after_reply_ms {} advice facts defaults templates "
        "variables commands",
        all_map_keys(&AddressingInfo::head_keys));
}

std::string property_keys() {
    return "type order length bit decimals scale offset unit access range choices texts bits errors stands_for wears "
           "note setup_area voids teaches resets unless identifies answered per " +
           all_map_keys(&AddressingInfo::property_keys);
}

std::string model_id(const TomlEntry& entry) {
    std::string id = entry.text();
    if (id != model_id_of(id)) entry.expected("a word of a to z, 0 to 9, _ and -, such as \"flow-meter\"");
    return id;
}

void read_head(const TomlEntry& root, DeviceMap& map) {
    if (const auto format = root.find("format"); format && format->integer(1) > newest_format) {
        fail(format->node, fmt::format("this map has format {}, and this bustap reads up to format {}: use a newer one",
                                       format->integer(), newest_format));
    }
    root.allow_only(map_keys());
    if (const auto id = root.find("id")) map.info.id = model_id(*id);
    if (const auto title = root.find("title")) map.info.title = title->text();
    for (const TomlEntry& one : root.list_at("siblings")) map.siblings.push_back(model_id(one));
    for (const TomlEntry& one : root.list_at("identity")) map.identities.push_back(one.text());
    for (const TomlEntry& one : root.list_at("not_identity")) map.excluded_identities.push_back(one.text());
    if (const auto pause = root.find("pause_after_reply_ms")) {
        if (pause->number() < 0 || pause->number() > 60'000) pause->expected("from 0 to 60000");
        map.info.pause_after_reply = Duration{static_cast<std::int64_t>(pause->number() * 1e6)};
    }
    for (const Addressing* addressing : all_addressings()) {
        for (const std::string_view key : listed_words(addressing->info().head_keys)) {
            for (const TomlEntry& one : root.list_at(key)) addressing->read_head(one, map);
        }
    }
    for (const TomlEntry& one : root.entries_at("advice")) map.info.advice.emplace(one.key, one.text());
}

TemplatedRow row_with_templates(const TomlEntry& entry, const TomlEntry& root, bool is_command) {
    std::vector<TomlEntry> tables{entry};
    const auto templates = root.find("templates");
    for (const TomlEntry& like : entry.list_at("like")) {
        const auto found = templates ? templates->find(like.text()) : std::nullopt;
        if (!found) fail(like.node, fmt::format("there is no [templates.{}]", like.text()));
        tables.push_back(*found);
    }
    if (const auto defaults = root.find("defaults"); defaults && !is_command) tables.push_back(*defaults);
    return TemplatedRow(std::move(tables));
}

void read_rows(const TomlEntry& root, bool are_commands, RuleReader& rules, DeviceMap& map) {
    const std::string row_keys = fmt::format("label {} name like high_word code {}",
                                             all_map_keys(&AddressingInfo::address_keys), property_keys());
    for (const TomlEntry& entry : root.entries_at(are_commands ? "commands" : "variables")) {
        check_variable_count(map.variables.size() + 1, entry.line());
        entry.allow_only(row_keys);
        const TemplatedRow row = row_with_templates(entry, root, are_commands);
        Variable variable = read_variable(entry, row, rules, are_commands);
        read_locations(entry, row, map, variable);
        rules.count_entries(entry, variable.locations.size());
        if (std::ranges::all_of(variable.locations, &Location::is_read_only)) variable.writable = false;
        // The defaults are for registers.
        if (std::ranges::all_of(variable.locations, &Location::is_bit) && !entry.find("type")) variable.type = {};
        variable.check();
        map.variables.push_back(std::move(variable));
    }
}

void check_voided_names(const DeviceMap& map) {
    std::set<std::string_view> names;
    for (const Variable& variable : map.variables) {
        if (!variable.is_command) names.insert(variable.name);
    }
    for (const Variable& variable : map.variables) {
        for (const Voiding& voiding : variable.voidings) {
            for (const std::string& name : voiding.variables) {
                if (names.contains(name) && name != variable.name) continue;
                throw MapMistake{voiding.line,
                                 fmt::format(R"("voids" names "{}", which is not another variable of this map)", name)};
            }
        }
    }
}

}  // namespace
}  // namespace toml_map

void read_toml_map(std::string_view text, DeviceMap& map) {
    using namespace toml_map;
    const toml::table document = parse_toml(text);
    const TomlEntry root{"the map", document};
    read_head(root, map);
    if (const auto defaults = root.find("defaults")) defaults->allow_only(property_keys());
    for (const TomlEntry& one : root.entries_at("templates")) one.allow_only(property_keys());

    RuleReader rules(map, root.find("variables"));
    for (const TomlEntry& one : root.entries_at("facts")) rules.declare(one);
    read_rows(root, false, rules, map);
    read_rows(root, true, rules, map);
    auto variable = map.variables.begin();
    for (const TomlEntry& one : root.entries_at("variables")) (variable++)->effects.memory = rules.memory_of(one.key);
    if (map.variables.empty()) throw MapMistake{0, "the map has no [variables]"};
    check_voided_names(map);
}

}  // namespace bustap
