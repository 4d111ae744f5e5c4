#pragma once

#include <algorithm>
#include <any>

#include "dissectors/device_info.hpp"
#include "dissectors/maps/address_table.hpp"
#include "dissectors/maps/map_mistake.hpp"

namespace bustap {

/// One family of devices. `addresses` points into `variables`, so a map is moved, never copied.
struct DeviceMap {
    static constexpr std::size_t max_file_size = std::size_t{4} << 20U;
    static constexpr std::size_t max_variables = 20'000;

    DeviceMap() = default;
    DeviceMap(DeviceMap&&) = default;

    DeviceInfo info;                    ///< Its id is empty in a map of what several models agree on.
    std::vector<std::string> siblings;  ///< Other names for `info.id`.
    std::string file;                   ///< Empty for a built-in map.
    std::string source;                 ///< The text that it was read from.

    std::vector<std::string> identities;           ///< How the names begin that its models report,
    std::vector<std::string> excluded_identities;  ///< except for those that begin like this.

    std::vector<std::any> protocol_options;  ///< What the protocols' own head keys say, each in a type of its own.

    std::vector<std::string> fact_names{fact::names.begin(), fact::names.end()};
    std::map<std::string, std::string, std::less<>> fact_help;  ///< For the facts that are no variables.

    std::vector<Variable> variables;
    AddressTable addresses;
    std::vector<const Voiding*> void_causes;                    ///< The first of each identity.
    std::map<std::string, std::vector<std::size_t>> voided_by;  ///< By the name of a variable.

    /// Works out `addresses`, `void_causes` and `voided_by`, once the variables are complete. Throws MapMistake.
    void link_variables();

    [[nodiscard]] bool identifies_as(std::string_view reported_name) const;
    /// Whether the name is of its family, be it a model that the map does not cover.
    [[nodiscard]] bool is_related_to(std::string_view reported_name) const;
    /// The fact of this name, if it is one of the map's own, which a user may state.
    [[nodiscard]] std::optional<FactId> setting(std::string_view name) const;
    /// What a fact's numbers mean: "0 (1 s) or 1 (0.1 s)".
    [[nodiscard]] std::string explain(FactId id) const;
    /// The variable whose value is that fact, if any.
    [[nodiscard]] const Variable* variable_for(FactId id) const;

    /// Whether one of its `protocol_options` has this type and passes the test.
    template <typename T, typename Test>
    [[nodiscard]] bool has_option(Test test) const {
        return std::ranges::any_of(protocol_options, [&](const std::any& one) {
            const T* option = std::any_cast<T>(&one);
            return option != nullptr && test(*option);
        });
    }
};

/// Throws MapMistake for `line` if a map cannot have so many variables.
void check_variable_count(std::size_t count, std::size_t line);

}  // namespace bustap
