#pragma once

#include "analysis/bus_report.hpp"
#include "analysis/index/station_table.hpp"

namespace bustap::viewer {

// Which entries of the report belong to which stations of the table.

/// For a finding or a station's report.
template <typename Entry>
bool is_about(const Entry& entry, const StationKey& key, const IndexedStation& station) {
    return entry.station == key.station && entry.protocol == key.protocol &&
           (!station.link->among_links || entry.link == station.link->name);
}

/// Null until the report has the station.
[[nodiscard]] const StationReport* report_for(const StationKey& key, const IndexedStation& station,
                                              const BusReport& report);
[[nodiscard]] std::optional<StationKey> finding_station(const Finding& finding, const StationTable& table);
/// The filter for the rows of the station or the link that a finding is about.
[[nodiscard]] std::string finding_filter(const Finding& finding, const StationTable& table);

}  // namespace bustap::viewer
