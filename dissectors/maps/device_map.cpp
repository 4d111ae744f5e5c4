#include "dissectors/maps/device_map.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/spelling.hpp"

namespace bustap {

void DeviceMap::link_variables() {
    addresses = AddressTable(variables);
    std::map<decltype(Voiding{}.identity()), std::size_t> causes;
    for (Variable& variable : variables) {
        for (Voiding& voiding : variable.voidings) {
            const auto [known, is_new] = causes.emplace(voiding.identity(), void_causes.size());
            voiding.cause = known->second;
            if (!is_new) continue;
            void_causes.push_back(&voiding);
            for (const std::string& name : voiding.variables) voided_by[name].push_back(voiding.cause);
        }
    }
    for (Variable& variable : variables) variable.voided_by = voided_by[variable.name];
}

bool DeviceMap::is_related_to(std::string_view reported_name) const {
    return std::ranges::any_of(identities, [&](const std::string& start) { return reported_name.starts_with(start); });
}

bool DeviceMap::identifies_as(std::string_view reported_name) const {
    return is_related_to(reported_name) && std::ranges::none_of(excluded_identities, [&](const std::string& start) {
               return reported_name.starts_with(start);
           });
}

std::optional<FactId> DeviceMap::setting(std::string_view name) const {
    const auto id = static_cast<FactId>(std::ranges::find(fact_names, name) - fact_names.begin());
    if (id < fact::names.size() || id == fact_names.size()) return std::nullopt;
    return fact_help.contains(name) || variable_for(id) != nullptr ? std::optional(id) : std::nullopt;
}

std::string DeviceMap::explain(FactId id) const {
    constexpr std::size_t most_listed = 4;
    if (const auto help = fact_help.find(fact_names[id]); help != fact_help.end()) return help->second;
    if (id == fact::decimals) return "the number of decimal places on its display";
    const Variable* variable = variable_for(id);
    if (variable == nullptr) return "the state of " + fact_names[id];
    if (!variable->only_texts || variable->texts.size() > most_listed) return "the raw value of " + variable->label;
    std::vector<std::string> choices;
    for (const auto& [raw, text] : variable->texts) choices.push_back(fmt::format("{} ({})", raw, text));
    return alternatives(std::vector<std::string_view>(choices.begin(), choices.end()));
}

const Variable* DeviceMap::variable_for(FactId id) const {
    const auto found = std::ranges::find_if(variables, [&](const Variable& one) { return one.effects.memory == id; });
    return found == variables.end() ? nullptr : &*found;
}

void check_variable_count(std::size_t count, std::size_t line) {
    if (count <= DeviceMap::max_variables) return;
    throw MapMistake{line, fmt::format("a map may have at most {} variables", DeviceMap::max_variables)};
}

}  // namespace bustap
