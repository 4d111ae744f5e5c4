#pragma once

#include "analysis/finding.hpp"
#include "base/line_settings.hpp"
#include "base/short_text.hpp"
#include "capture/chunk.hpp"

// The answers of a BusAnalysis. A report owns its data: it outlives the maps and may pass between threads.
namespace bustap {

/// The extremes of one stretch of a capture. `at` is in seconds as the source counts them, or the
/// row number where the capture has no times.
struct TrendPoint {
    double at = 0;
    double min = 0;
    double max = 0;
    bool after_gap = false;  ///< The station gave no reading between the point before and this one.
};

struct LatencySummary {
    Duration min{};
    Duration p50{};  ///< Percentiles are right to within 1 %.
    Duration p95{};
    Duration p99{};
    Duration max{};
};

struct VariableReport {
    std::string name;   ///< "pv"; empty for a plain register.
    std::string title;  ///< "Set Point (bank 2, point 3)", or a plain register's address.
    std::string unit;   ///< Empty if `is_raw`.
    ShortText address;
    std::optional<int> channel;
    std::optional<int> bank;
    std::uint64_t count = 0;            ///< Reads and acknowledged writes.
    std::uint64_t without_reading = 0;  ///< Those of them that were voided, or an error mark.
    std::uint64_t last_frame = 0;
    std::string reading;  ///< The last value for a person: "100.0 °C", "raw 3634", "Stop".

    bool is_raw = false;       ///< The scale is unknown, so the numbers below are those on the wire.
    std::int8_t decimals = 0;  ///< -1 for as many as it takes.
    std::optional<double> last;
    std::optional<double> min;  ///< Absent for status words, enumerations and text.
    std::optional<double> max;
    std::vector<TrendPoint> trend;
};

struct StationReport {
    std::string link;
    int station = 0;
    std::string_view protocol;  ///< "compoway-f"; static.
    std::string_view protocol_title;
    std::string name;    ///< From the site file.
    std::string device;  ///< "e5cc"; empty while unknown.
    std::string device_title;
    Severity health = Severity::info;  ///< Of its gravest finding; `info` stands for healthy.

    std::uint64_t requests = 0;    ///< Retries included, echoes not.
    std::uint64_t responses = 0;   ///< Refusals, late and damaged replies included.
    std::uint64_t unanswered = 0;  ///< Time-outs: requests that certainly got no reply.
    std::uint64_t retries = 0;
    std::uint64_t errors = 0;  ///< Refusals.
    std::uint64_t damaged = 0;
    std::optional<LatencySummary> latency;
    std::vector<TrendPoint> latency_trend;  ///< In milliseconds.
    std::optional<Duration> poll_period;    ///< The usual time until the host asks the same again.
    std::uint64_t last_frame = 0;
    std::vector<VariableReport> variables;
    std::vector<std::string> clients;  ///< On a network: the first few that asked it.
};

/// How much traffic there was, on one link or on all.
struct Traffic {
    std::optional<LineSettings> line;  ///< The latest.
    Timing timing = Timing::none;
    std::optional<Time> start;
    std::optional<Time> end;

    std::uint64_t frames = 0;  ///< Rows other than noise.
    std::uint64_t damaged_frames = 0;
    std::uint64_t broadcasts = 0;
    std::uint64_t bytes = 0;
    std::uint64_t noise_bytes = 0;
    std::optional<double> load;  ///< The part of the time, 0 to 1, in which the line carried characters.
};

struct LinkReport : Traffic {
    std::string name;
    Medium medium = Medium::unknown;
    bool duplex = false;
};

/// Its own counts are those of all links together. With several, it has no `line` and no `load`.
struct BusReport : Traffic {
    std::string source;                   ///< SourceInfo::description
    std::vector<LinkReport> links;        ///< Those that had a row, in the order of their first.
    bool among_links = false;             ///< The capture has several links, so output names them.
    std::vector<Finding> findings;        ///< The gravest first.
    std::vector<StationReport> stations;  ///< By link, then by number.
    std::vector<std::string> notes;       ///< What this capture could not show, and which limits were reached.
};

}  // namespace bustap
