#pragma once

#include <map>

#include "analysis/statistics/station_record.hpp"
#include "analysis/statistics/variable_history.hpp"

namespace bustap::analysis {

/// The variables of all stations, up to a limit. They keep their addresses in memory.
class VariableTable {
public:
    struct Limit {
        std::size_t variables = 0;
        std::size_t trends = 0;
    };
    // Each kind has its own limit, so that a sweep over plain registers crowds out no named variable.
    static constexpr Limit named_limit{8192, 512};
    static constexpr Limit plain_limit{4096, 256};

    /// Two values that have the same origin differ only in an ordinary number.
    struct Origin {
        const StationRecord* station = nullptr;
        std::uint64_t row = 0;  ///< Message::values_as_in
        std::size_t position = 0;
        bool operator==(const Origin&) const = default;
    };

    /// Null once the table is full. `area` tells apart plain registers of the same address.
    [[nodiscard]] VariableHistory* find_or_add(const Origin& origin, const Value& value, const ShortText& area);
    /// The variable that came next the last time, if its last value had this origin. Otherwise null.
    [[nodiscard]] VariableHistory* find_repeated(const Origin& origin) {
        Entry* const entry = expected();
        if (origin.row == 0 || entry == nullptr || entry->origin != origin) return nullptr;
        latest_ = entry;
        return &entry->variable;
    }

    /// Named variables in the order in which they were first seen, then plain registers by address.
    [[nodiscard]] std::vector<VariableReport> report(const StationRecord& station) const;

    /// Says which limits were reached.
    void add_notes(std::vector<std::string>& notes) const;

private:
    /// A named variable is the same at any of its addresses.
    struct Key {
        const StationRecord* station = nullptr;
        std::string_view name;
        ShortText area;
        ShortText address;
        std::optional<std::uint8_t> channel;
        std::optional<std::uint8_t> bank;
        bool is_command = false;

        bool operator<(const Key& other) const;
    };
    struct Entry {
        Entry* successor = nullptr;  ///< A host polls in a cycle, so this mostly saves the search.
        Origin origin;
        VariableHistory variable;
        Key key;
        std::size_t order = 0;
    };

    [[nodiscard]] Entry* expected() const { return latest_ != nullptr ? latest_->successor : nullptr; }
    [[nodiscard]] Entry* search(const StationRecord& station, const Value& value, const ShortText& area);

    std::map<Key, Entry> entries_;
    Entry* latest_ = nullptr;
    std::size_t named_ = 0;
    std::size_t plain_ = 0;
    bool overflowed_ = false;
};

inline VariableHistory* VariableTable::find_or_add(const Origin& origin, const Value& value, const ShortText& area) {
    const auto is_wanted = [&](const Key& key) {
        if (key.station != origin.station || key.channel != value.channel || key.bank != value.bank) return false;
        if (value.name.empty())
            return key.address == value.address && key.area == area && key.is_command == value.is_command;
        const bool is_same_text = key.name.data() == value.name.data() && key.name.size() == value.name.size();
        return key.is_command == value.is_command && (is_same_text || key.name == value.name);
    };
    Entry* entry = expected();
    if (entry == nullptr || !is_wanted(entry->key)) {
        entry = search(*origin.station, value, area);
        if (entry == nullptr) return nullptr;
        if (latest_ != nullptr) latest_->successor = entry;
    }
    latest_ = entry;
    entry->origin = origin;
    return &entry->variable;
}

}  // namespace bustap::analysis
