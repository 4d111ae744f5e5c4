#pragma once

#include "analysis/bus_report.hpp"

// What the text and the page have in common, so that they say the same thing in the same words.
namespace bustap::report {

struct OverviewLine {
    std::string_view name;
    std::string value;
};

struct ReportColumn {
    std::string_view title;
    bool is_numeric = false;
};

/// Cells are plain text, not yet escaped.
struct ReportTable {
    std::vector<ReportColumn> columns;
    std::vector<std::vector<std::string>> rows;
};

/// Whether there are links, and all of them are servers on a network.
[[nodiscard]] bool is_network(const BusReport& report);

/// The source, its time span, and the counts of the whole bus.
[[nodiscard]] std::vector<OverviewLine> overview(const BusReport& report);

/// "1 error and 2 warnings", "No faults found"
[[nodiscard]] std::string verdict(const BusReport& report);

/// Each fault alone, and together the information of one kind about several stations, which would crowd out the rest.
[[nodiscard]] std::vector<std::span<const Finding>> grouped_findings(const BusReport& report);

/// "station 3 (Zone 3) on bus2", "link bus2"; empty for the only link as a whole.
[[nodiscard]] std::string concerned(const Finding& finding);

/// For a finding in a group: "Station 3: Set Point to 180.0 °C. Rows 12, 40."
[[nodiscard]] std::string brief_account(const Finding& finding);

/// The different pieces of advice in a group.
[[nodiscard]] std::string joint_advice(std::span<const Finding> group);

/// "Rows 17, 88, from 14:03:27.120 to 14:05:00.000"; empty for a finding without rows.
[[nodiscard]] std::string whereabouts(const Finding& finding);

/// A row for each link; none unless there are several.
[[nodiscard]] ReportTable link_table(const BusReport& report);
/// A row for each station, in the report's order.
[[nodiscard]] ReportTable traffic_table(const BusReport& report);
/// A row for each station that has a latency or a poll period.
[[nodiscard]] ReportTable timing_table(const BusReport& report);
/// A row for each variable, in the station's order.
[[nodiscard]] ReportTable variable_table(const StationReport& station);

/// "Station 3 (Zone 3)", and its link if there are several.
[[nodiscard]] std::string station_heading(const BusReport& report, const StationReport& station);

/// With the variable's decimals and no unit; valid in JSON.
[[nodiscard]] std::string number_text(const VariableReport& variable, double number);

}  // namespace bustap::report
