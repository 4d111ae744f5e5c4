#pragma once

#include <fmt/core.h>

#include <map>

#include "analysis/findings/events.hpp"
#include "base/wording.hpp"

namespace bustap::analysis {

/// How often something happened, and where first.
struct Tally {
    std::uint64_t count = 0;
    std::vector<std::uint64_t> frames;
    std::optional<Time> first_time;
    std::optional<Time> last_time;
    std::uint64_t latest_row = 0;  ///< For add_row.

    void add(const Place& place, std::uint64_t times = 1);
    /// Counts a row once, however often it is added in succession.
    void add_row(const Place& place);
};

/// The first few different things that a message should name.
class Mentions {
public:
    static constexpr std::size_t most = 6;

    void add(std::string text);
    /// Further ones would only be counted as "others", so there is no need to word them.
    [[nodiscard]] bool is_full() const { return items_.size() > most; }
    /// "a, b and c"
    [[nodiscard]] std::string text() const;

private:
    std::vector<std::string> items_;
};

/// A rule's evidence for each station. The null station stands for the line.
template <typename Evidence>
using PerStation = std::map<const StationRecord*, Evidence>;

/// A finding as a rule words it.
struct Diagnosis {
    std::string_view id;
    std::string_view title;
    Severity severity = Severity::warning;
    std::string message;
    std::string advice;           ///< For any model. What the station's map says is added.
    std::string_view topic;       ///< The key of the map's advice, where that is not `id`.
    std::string_view in_general;  ///< Stands in where no map has advice.
};

class Conclusions {
public:
    Conclusions(const Bus& bus, const Disturbance& open) : bus(bus), open(open) {}

    /// An empty tally raises no finding.
    void add(const StationRecord* station, const Tally& tally, Diagnosis diagnosis);
    /// Whether a rule before this one has raised that warning or error.
    [[nodiscard]] bool has(std::string_view id) const;

    const Bus& bus;
    const Disturbance& open;  ///< The bytes since the last good frame, which no rule has received yet.
    std::vector<Finding> findings;
};

/// Collects evidence of one kind, in bounded memory. docs/findings.md states each rule's thresholds.
class Rule {
public:
    virtual ~Rule() = default;

    virtual void missed(const Miss& /*miss*/) {}
    /// What looked like the request's reply bore another transaction number.
    virtual void misnumbered(const Miss& /*miss*/) {}
    /// A request that the host repeats by the clock has left out a turn.
    virtual void lapsed(const Lapse& /*lapse*/) {}
    /// A row without bytes.
    virtual void happened(const Message& /*message*/) {}
    virtual void disturbed(const Disturbance& /*disturbance*/) {}
    /// A good frame that is out of turn, is a broadcast, or has an outcome, a quirk or error marks.
    virtual void irregular(const GoodFrame& /*row*/) {}
    virtual void timed(const GoodFrame& /*row*/, const ProvenTimes& /*times*/) {}
    /// A request that carries values.
    virtual void writes(const GoodFrame& /*row*/) {}
    virtual void refused(const GoodFrame& /*row*/) {}
    /// An accepted write, or a read that VariableHistory::is_news.
    virtual void read(const GoodFrame& /*row*/, const Reading& /*reading*/) {}
    /// The tap had been listening with wrong line settings, so the damage seen so far was not on the bus.
    virtual void settings_abandoned() {}

    /// Whether it explains bytes that belong to no good frame, and so holds only where `carries_stream`.
    [[nodiscard]] virtual bool explains_noise() const { return false; }

    /// Called at any time, and more than once.
    virtual void conclude(Conclusions& out) const = 0;
};

/// Whether frames are cut from a run of bytes, so that what belongs to none is damage or noise.
[[nodiscard]] bool carries_stream(const Bus& bus);

/// "Its gateway reported this with code 0B (...)." The station has a `gateway_refusal`.
[[nodiscard]] std::string gateway_words(const StationRecord& station);

/// "3 of 20 requests (15 %)"
[[nodiscard]] std::string share_of(std::uint64_t part, std::uint64_t whole, std::string_view noun);

}  // namespace bustap::analysis
