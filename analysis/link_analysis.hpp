#pragma once

#include "analysis/statistics/disturbances.hpp"
#include "analysis/statistics/misses.hpp"
#include "analysis/statistics/variable_table.hpp"

namespace bustap::analysis {

/// Hands each message of one link to the statistics, and tells the rules what is of interest to them.
class LinkAnalysis {
public:
    /// All links share `variables`, and so its limits.
    LinkAnalysis(const Link& link, VariableTable& variables, bool inverted);
    LinkAnalysis(const LinkAnalysis&) = delete;
    LinkAnalysis& operator=(const LinkAnalysis&) = delete;

    void add(const Message& message);
    void finish();

    [[nodiscard]] Bus& bus() { return bus_; }
    [[nodiscard]] const Bus& bus() const { return bus_; }
    [[nodiscard]] std::vector<Finding> findings() const { return rules_.conclude(bus_, disturbances_.open()); }
    /// Adds the link, its stations, its findings and its notes.
    void add_to(BusReport& report) const;

private:
    void break_off();
    void change_settings(const Message& message);
    void add_good(const GoodFrame& row);
    void add_request(const GoodFrame& row);
    void add_reading(const GoodFrame& row);
    void add_values(const GoodFrame& row, std::span<const Value> values, bool written, VariableTable::Origin origin);
    [[nodiscard]] std::vector<std::string> notes() const;
    [[nodiscard]] std::string timing_note() const;

    Bus bus_;
    Rules rules_;
    Disturbances disturbances_{bus_, rules_};
    Misses misses_{bus_, rules_};
    VariableTable& variables_;
    ByteClock clock_;
    const StationRecord* last_asked_ = nullptr;
    bool has_rows_ = false;
};

}  // namespace bustap::analysis
