#include "dissectors/maps/toml/toml_rules.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "dissectors/maps/spellings.hpp"

namespace bustap::toml_map {

void RuleReader::count_entries(const TomlEntry& where, std::size_t count) {
    constexpr std::size_t max_entries = 200'000;
    entries_ += count;
    if (entries_ > max_entries) {
        fail(where.node, fmt::format("the map has more than {} texts, bits and rules in all", max_entries));
    }
}

FactId RuleReader::add_fact(std::string_view name, const TomlEntry& where) {
    auto& names = map_.fact_names;
    const auto id = static_cast<FactId>(std::ranges::find(names, name) - names.begin());
    if (id == Facts::capacity) {
        fail(where.node,
             fmt::format("a map can depend on at most {} variables and facts", Facts::capacity - fact::names.size()));
    }
    if (id == names.size()) names.emplace_back(name);
    return id;
}

void RuleReader::declare(const TomlEntry& entry) {
    add_fact(entry.key, entry);
    map_.fact_help.emplace(entry.key, entry.text());
}

FactId RuleReader::fact_named(std::string_view name, const TomlEntry& where) {
    const bool is_variable = variables_ && variables_->find(name);
    if (!is_variable && !map_.fact_help.contains(name) && std::ranges::count(fact::names, name) == 0) {
        fail(where.node, fmt::format("\"{}\" is neither a variable of this map nor a fact", name));
    }
    const FactId id = add_fact(name, where);
    if (is_variable) remembered_.emplace(name, id);
    return id;
}

std::optional<FactId> RuleReader::memory_of(std::string_view key) const {
    const auto found = remembered_.find(key);
    if (found == remembered_.end()) return std::nullopt;
    return found->second;
}

/// One condition for each way to satisfy a table such as { analog = 0, alarm_type = [16, 17] }.
std::vector<Condition> RuleReader::conditions(const TomlEntry& table, std::string_view except) {
    std::vector<Condition> ways(1);
    for (const TomlEntry& term : table.entries()) {
        if (term.key == except) continue;
        const FactId id = fact_named(term.key, term);
        std::vector<Condition> longer;
        for (const TomlEntry& value : term.list()) {
            count_entries(term, ways.size());
            for (const Condition& way : ways) {
                longer.emplace_back(way).push_back({id, static_cast<std::uint8_t>(value.integer(0, Facts::max_value))});
            }
        }
        ways = std::move(longer);
    }
    return ways;
}

/// A fact's name stands for its value: one case for each that it may have.
Cases<int> RuleReader::number_or_fact(const TomlEntry& entry, const Condition& when, int most) {
    count_entries(entry, 1);
    if (!entry.node.is_string()) return {{when, static_cast<int>(entry.integer(0, most))}};
    const FactId id = fact_named(entry.text(), entry);
    Cases<int> cases;
    for (std::uint8_t value = 0; value <= max_decimals; ++value) {
        cases.push_back({when, value});
        cases.back().when.push_back({id, value});
    }
    return cases;
}

Cases<int> RuleReader::decimals(const TomlEntry& entry) {
    Cases<int> cases;
    for (const TomlEntry& one : entry.list()) {
        const auto result = one.node.is_table() ? one.find("is") : one;
        if (!result) one.expected("a number, a variable's name, or cases such as { analog = 1, is = 2 }");
        for (const Condition& when : one.node.is_table() ? conditions(one, "is") : std::vector<Condition>(1)) {
            const bool unknown = result->node.is_string() && result->text() == "unknown";
            const auto more =
                unknown ? Cases<int>{{when, unknown_decimals}} : number_or_fact(*result, when, max_decimals);
            cases.insert(cases.end(), more.begin(), more.end());
        }
    }
    return cases;
}

Cases<std::string> RuleReader::unit(const TomlEntry& entry) {
    if (!entry.node.is_array()) return {{{}, entry.text()}};
    Cases<std::string> cases;
    for (const TomlEntry& one : entry.list()) {
        const auto result = one.find("is");
        if (!result) one.expected("text, or cases such as { unit = 0, is = \"°C\" }");
        count_entries(one, 1);
        for (Condition& when : conditions(one, "is")) cases.push_back({std::move(when), result->text()});
    }
    return cases;
}

void RuleReader::read_fact_rule(const TomlEntry& entry, std::vector<FactRule>& rules) {
    if (entry.node.is_string()) {
        const FactId id = fact_named(entry.text(), entry);
        for (std::uint8_t value = 0; value <= max_decimals; ++value) rules.push_back({value, {}, {id, value}});
        return count_entries(entry, 1);
    }
    std::vector<std::optional<std::int64_t>> raws(1);
    if (const auto raw = entry.find("raw")) {
        raws.clear();
        for (const TomlEntry& one : raw->list()) raws.emplace_back(one.integer());
    }
    const auto when = entry.find("when");
    for (const Condition& condition : when ? conditions(*when) : std::vector<Condition>(1)) {
        for (const TomlEntry& learned : entry.entries()) {
            if (is_one_of(learned.key, "raw when")) continue;
            const FactId id = fact_named(learned.key, learned);
            for (const auto& [full, value] : number_or_fact(learned, condition, Facts::max_value)) {
                count_entries(entry, raws.size());
                for (const auto& raw : raws) rules.push_back({raw, full, {id, static_cast<std::uint8_t>(value)}});
            }
        }
    }
}

void RuleReader::read_effects(const TemplatedRow& row, std::string_view key, StateEffects& effects) {
    if (const auto teaches = row["teaches"]) {
        for (const TomlEntry& one : teaches->list()) read_fact_rule(one, effects.rules);
    }
    if (const auto resets = row["resets"]) {
        for (const TomlEntry& one : resets->list()) effects.resets.push_back(fact_named(one.text(), one));
        count_entries(*resets, effects.resets.size());
        if (!key.empty()) fact_named(key, *resets);  // Only a value that is kept can be seen to change.
    }
    if (const auto unless = row["unless"]) {
        const auto ways = conditions(*unless);
        if (ways.size() != 1) unless->expected("one value for each fact");
        effects.unless = ways.front();
    }
}

BitRule RuleReader::bit_rule(const TomlEntry& entry, std::uint8_t bit) {
    constexpr std::string_view negation = "not ";
    const std::string text = entry.text();
    const bool inverted = text.starts_with(negation);
    return {bit, fact_named(text.substr(inverted ? negation.size() : 0), entry), inverted};
}

}  // namespace bustap::toml_map
