#pragma once

#include "analysis/bus_report.hpp"
#include "analysis/index/station_table.hpp"

namespace bustap::viewer {

/// A controller at a glance. What the traffic has not shown is empty.
struct Faceplate {
    struct Loop {
        std::optional<int> channel;
        std::string pv;
        std::string sp;
        std::string output;
        std::optional<double> output_share;  ///< From 0 to 1.
        bool pv_is_scaled = false;
        bool pv_has_failed = false;  ///< `pv` says why there is no reading.
    };

    std::string title;
    std::string model;  ///< Or the protocol, while the model is unknown.
    Severity health = Severity::info;
    std::string health_text;  ///< The title of the most serious finding, if there is one.
    std::vector<Loop> loops;
    std::vector<std::pair<std::string, std::string>> others;  ///< A few readings, for a station with no loop.
    std::vector<std::string> alarms;                          ///< Process alarms and faults that are on.
    bool stopped = false;
    bool tuning = false;
    std::optional<Duration> stale_for;  ///< The age of readings that are no longer being renewed.
};

[[nodiscard]] Faceplate faceplate(const StationKey& key, const IndexedStation& station, const BusReport& report,
                                  Time now);

}  // namespace bustap::viewer
