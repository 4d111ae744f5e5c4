#include "analysis/link_analysis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace bustap::analysis {

LinkAnalysis::LinkAnalysis(const Link& link, VariableTable& variables, bool inverted)
    : bus_{.link = &link, .link_name = link.name, .inverted = inverted}, variables_(variables) {}

[[gnu::flatten]] void LinkAnalysis::add(const Message& message) {
    const Frame& frame = message.frame;
    if (message.outcome != nullptr) misses_.add(*message.outcome);
    // Each direction of a duplex line has a port of its own, with its own search for the settings.
    const bool sets_line = !bus_.link->duplex || message.role == Role::request;
    if ((frame.line != bus_.line && sets_line) || !has_rows_) change_settings(message);
    if (frame.interruption != Interruption::none) {
        break_off();
        clock_.interrupt();
    }
    bus_.add(message);
    if (frame.event != Event::none) {
        rules_.tell(&Rule::happened, message);
    } else if (frame.is_noise() || frame.is_damaged()) {
        disturbances_.add_spoilt(message);
    } else {
        add_good({message, bus_.stations.find_or_add(message)});
    }
}

void LinkAnalysis::finish() {
    break_off();
    bus_.finished = true;
}

void LinkAnalysis::break_off() {
    disturbances_.break_off();
    misses_.count_all();
}

[[gnu::noinline]] void LinkAnalysis::change_settings(const Message& message) {
    // Settings that did not last were a step in the search for the right ones.
    constexpr Duration longest_trial = std::chrono::seconds{30};
    const bool was_trial = bus_.time_at_these_settings() < longest_trial || bus_.at_these_settings.is_poor();
    break_off();
    if (was_trial) rules_.tell(&Rule::settings_abandoned);
    clock_ = {};
    bus_.change_settings(message);
    bus_.link_name = message.link_name.empty() ? bus_.link->name : message.link_name;
    has_rows_ = true;
}

void LinkAnalysis::add_request(const GoodFrame& row) {
    const Message& message = row.message;
    misses_.pass_request(message.frame);
    if (message.frame.client != nullptr) bus_.clients.add(message);
    if (!message.values.empty()) rules_.tell(&Rule::writes, row);
    if (row.station == nullptr) return;
    StationRecord& station = *row.station;
    if (std::exchange(last_asked_, &station) != &station) ++station.visits;
    // A station that never answers gets nothing but retries.
    const bool is_retry = row.turn() == Turn::retry && station.responses > 0;
    const PollCycle::Beat& beat = bus_.beat = station.poll.add(message.body, station.last.time, is_retry);
    if (beat.turns_left_out > 0)
        rules_.tell(&Rule::lapsed, Lapse{beat.period, beat.previous + beat.period, beat.turns_left_out});
}

void LinkAnalysis::add_good(const GoodFrame& row) {
    const Message& message = row.message;
    const Frame& frame = message.frame;
    const Turn turn = row.turn();
    disturbances_.add_good(row);
    if (row.station != nullptr) row.station->add(message);
    const bool is_in_turn = turn == Turn::first_try || turn == Turn::answer || turn == Turn::retry;
    if (!is_in_turn || message.outcome != nullptr || message.broadcast || frame.quirks != Quirks{} ||
        !frame.marks.empty()) {
        if (message.outcome != nullptr && message.outcome->unexpected) ++bus_.unpaired_replies;
        rules_.tell(&Rule::irregular, row);
    }
    if (frame.timing == Timing::byte && frame.byte_times.size() > 1) {
        if (const auto times = clock_.measure(frame)) rules_.tell(&Rule::timed, row, *times);
    }
    if (turn == Turn::first_try || turn == Turn::retry) return add_request(row);
    if (message.role != Role::response || row.station == nullptr) return;
    if (message.error && message.error->kind == RefusalKind::unreachable) {
        misses_.add_unreachable(row);
    } else if (message.error) {
        rules_.tell(&Rule::refused, row);
    } else if (turn == Turn::answer || turn == Turn::late || turn == Turn::unasked) {
        add_reading(row);
        if (!message.written.empty()) add_values(row, message.written, true, {row.station});
    }
}

void LinkAnalysis::add_reading(const GoodFrame& row) {
    const StationRecord& station = *row.station;
    const double at = station.last.on_axis();
    VariableTable::Origin origin{&station, row.message.values_as_in};
    if (origin.row == 0) return add_values(row, row.message.values, false, origin);
    for (const Value& value : row.message.values) {
        if (VariableHistory* variable = variables_.find_repeated(origin)) {
            if (variable->is_news(value)) rules_.tell(&Rule::read, row, Reading{value, variable, false});
            variable->repeat(value, station.last, at);
        } else {
            add_values(row, {&value, 1}, false, origin);
        }
        ++origin.position;
    }
}

/// `origin` is that of the first value.
[[gnu::noinline, gnu::flatten]] void LinkAnalysis::add_values(const GoodFrame& row, std::span<const Value> values,
                                                              bool written, VariableTable::Origin origin) {
    static constexpr ShortText no_area;
    const std::span<const Access> accesses = row.message.accesses;
    const ShortText& area = accesses.size() == 1 ? accesses.front().area : no_area;
    const Place& place = row.station->last;
    const double at = place.on_axis();
    for (const Value& value : values) {
        VariableHistory* variable = variables_.find_or_add(origin, value, area);
        ++origin.position;
        if (written || variable == nullptr || variable->is_news(value)) {
            rules_.tell(&Rule::read, row, Reading{value, variable, written});
        }
        if (variable == nullptr) continue;
        if (written && variable->count() > 0 && variable->differs(value)) variable->hold_until(place);
        variable->add(value, place, at);
    }
}

void LinkAnalysis::add_to(BusReport& report) const {
    LinkReport& link = report.links.emplace_back(LinkReport{{.line = bus_.line,
                                                             .timing = bus_.timing,
                                                             .start = bus_.start,
                                                             .end = bus_.end,
                                                             .frames = bus_.frames,
                                                             .damaged_frames = bus_.damaged_frames,
                                                             .broadcasts = bus_.broadcasts,
                                                             .bytes = bus_.whole.bytes,
                                                             .noise_bytes = bus_.noise_bytes,
                                                             .load = bus_.load()}});
    link.name = bus_.link_name;
    link.medium = bus_.link->medium;
    link.duplex = bus_.link->duplex;

    const std::vector<Finding> found = findings();
    report.findings.insert(report.findings.end(), found.begin(), found.end());
    const std::vector<const StationRecord*> scanned = bus_.scanned();
    const std::ptrdiff_t before = std::ssize(report.stations);
    for (const auto& station : bus_.stations.all()) {
        if (!bus_.believes_in(*station) || std::ranges::count(scanned, station.get()) > 0) continue;
        StationReport& entry = report.stations.emplace_back(station->report());
        entry.link = bus_.link_name;
        if (bus_.other_half) entry.unanswered = 0;
        entry.variables = variables_.report(*station);
        for (const Finding& finding : found) {
            if (finding.station == entry.station && finding.protocol == entry.protocol)
                entry.health = std::max(entry.health, finding.severity);
        }
    }
    std::ranges::sort(report.stations.begin() + before, report.stations.end(), {}, [](const StationReport& station) {
        return std::pair{station.station, station.protocol};
    });
    for (std::string& note : notes()) {
        if (std::ranges::count(report.notes, note) == 0) report.notes.push_back(std::move(note));
    }
}

std::vector<std::string> LinkAnalysis::notes() const {
    std::vector<std::string> notes;
    if (bus_.frames > 0 && !bus_.whole.is_poor()) {
        if (std::string note = timing_note(); !note.empty()) notes.push_back(std::move(note));
    }
    if (bus_.interruptions > 0) {
        notes.push_back(fmt::format("The capture{} was interrupted {}. No fault is counted where bytes are missing.",
                                    bus_.among_links ? " of " + bus_.link_name : "",
                                    wording::times(bus_.interruptions)));
    }
    if (bus_.has_skips) notes.emplace_back("The file leaves rows out, so the counts cover only part of the traffic.");
    return notes;
}

std::string LinkAnalysis::timing_note() const {
    if (!is_a_line(bus_.link->medium)) return "";
    switch (bus_.timing) {
        case Timing::none:
            return "The capture has no times, so latencies and the pauses between frames are not checked.";
        case Timing::line:
            return "The times are those of a log. Latencies are rough, and the pauses between frames are not "
                   "checked.";
        case Timing::chunk:
            return "The times are those of an adapter's reads, which can lag by 16 ms. Latencies are estimates, "
                   "and the pauses between frames are not checked: that takes a logic analyzer.";
        case Timing::byte: break;
    }
    if (!clock_.is_steady())
        return "The times of the bytes are missing, coarse or uneven, so the pauses between frames are not "
               "checked.";
    const double ratio = bus_.line ? to_seconds(clock_.pace()) / to_seconds(bus_.line->character_time()) : 1;
    if (ratio > 0.8 && ratio < 1.3) return "";
    return fmt::format("Bytes come every {}, but a character at {} takes {}. Check --line.",
                       wording::duration(clock_.pace()), to_string(*bus_.line),
                       wording::duration(bus_.line->character_time()));
}

}  // namespace bustap::analysis
