#include "viewer/model/views/report_lookup.hpp"

#include <algorithm>

#include "viewer/model/labels.hpp"

namespace bustap::viewer {

std::optional<StationKey> finding_station(const Finding& finding, const StationTable& table) {
    for (const auto& [key, station] : table.stations()) {
        if (is_about(finding, key, station)) return key;
    }
    return std::nullopt;
}

std::string finding_filter(const Finding& finding, const StationTable& table) {
    if (const auto key = finding_station(finding, table)) return filter_for(*key, table);
    if (!finding.station) return link_filter(finding.link);
    return (finding.among_links ? link_filter(finding.link) + " && " : "") +
           "station == " + std::to_string(*finding.station);
}

const StationReport* report_for(const StationKey& key, const IndexedStation& station, const BusReport& report) {
    const auto found = std::ranges::find_if(report.stations,
                                            [&](const StationReport& entry) { return is_about(entry, key, station); });
    return found != report.stations.end() ? &*found : nullptr;
}

}  // namespace bustap::viewer
