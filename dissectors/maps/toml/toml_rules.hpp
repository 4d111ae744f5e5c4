#pragma once

#include "dissectors/maps/device_map.hpp"
#include "dissectors/maps/toml/toml_fields.hpp"

namespace bustap::toml_map {

/// Reads the rules that tie a map's variables to a station's state, such as its decimal point or write mode. The map
/// format calls each item of that state a fact, and says that a variable which reveals one teaches it.
class RuleReader {
public:
    /// `variables` is the table whose keys may be named as facts.
    RuleReader(DeviceMap& map, std::optional<TomlEntry> variables) : map_(map), variables_(std::move(variables)) {}

    void declare(const TomlEntry& entry);
    [[nodiscard]] Cases<int> decimals(const TomlEntry& entry);
    [[nodiscard]] Cases<std::string> unit(const TomlEntry& entry);
    /// From `teaches`, `resets` and `unless`. `key` is empty for a command, whose value is not kept.
    void read_effects(const TemplatedRow& row, std::string_view key, StateEffects& effects);
    /// From "running" or "not running".
    [[nodiscard]] BitRule bit_rule(const TomlEntry& entry, std::uint8_t bit);
    /// The fact that keeps this variable's value, once all rules are read.
    [[nodiscard]] std::optional<FactId> memory_of(std::string_view key) const;

    /// Templates multiply what a small file holds, so the entries of all rows together are limited.
    void count_entries(const TomlEntry& where, std::size_t count);

private:
    FactId fact_named(std::string_view name, const TomlEntry& where);
    FactId add_fact(std::string_view name, const TomlEntry& where);
    std::vector<Condition> conditions(const TomlEntry& table, std::string_view except = {});
    Cases<int> number_or_fact(const TomlEntry& entry, const Condition& when, int most);
    void read_fact_rule(const TomlEntry& entry, std::vector<FactRule>& rules);

    DeviceMap& map_;
    std::optional<TomlEntry> variables_;
    std::map<std::string, FactId, std::less<>> remembered_;
    std::size_t entries_ = 0;
};

}  // namespace bustap::toml_map
