#include "analysis/statistics/disturbances.hpp"

#include <utility>

namespace bustap::analysis {

void Disturbances::add_spoilt(const Message& message) {
    Disturbance& disturbance = run_.disturbance;
    const Frame& frame = message.frame;
    const bool is_first = disturbance.bytes == 0;
    if (is_first) {
        disturbance.place = Place::of(message);
        run_.first_n = message.n;
        if (message.outcome != nullptr && message.outcome->due)
            run_.awaited = bus_.stations.find(*message.outcome->due);
        if (run_.awaited != nullptr && bus_.beat.period != Duration{}) disturbance.period = bus_.beat.period;
    }
    disturbance.end = frame.end;
    const Bytes sampled =
        message.text.first(std::min(message.text.size(), Disturbance::sample_size - disturbance.sample.size()));
    disturbance.sample.insert(disturbance.sample.end(), sampled.begin(), sampled.end());
    disturbance.bytes += frame.bytes.size();
    if (frame.is_noise()) {
        // A fragment that passes for a shorter frame leaves a byte or two over.
        if (frame.bytes.size() > Bus::most_stray_bytes) run_.ends_with_fragment = false;
        return;
    }

    if (disturbance.frames++ == 0) {
        disturbance.place = Place::of(message);
        // A tap that starts in mid-frame can make a damaged frame of the rest. A log starts with a whole one.
        run_.opens_with_fragment = is_first && (frame.quirks.cut_short || frame.timing >= Timing::chunk);
    }
    disturbance.damaged_bytes += frame.bytes.size();
    StationRecord* station = bus_.stations.find(message);
    // The start of a frame can pass for a whole damaged one: another protocol's, from a station that is not there, a
    // short reply that nobody asked for, or a request where a longer reply was due. A log ends with a whole frame.
    const bool is_out_of_turn =
        message.role == Role::unknown || (message.role == Role::request && run_.awaited != nullptr);
    run_.ends_with_fragment = frame.quirks.cut_short ||
                              (under_way_ && (station == nullptr || (is_out_of_turn && frame.timing != Timing::line)));
    if (run_.claimed == nullptr) run_.claimed = station;
    run_.holds_request |= message.role == Role::request;
    if (!message.request || station == nullptr) return;

    ++station->responses;
    run_.answered_by = station;
}

void Disturbances::close_run(const GoodFrame& next) {
    Run run = std::exchange(run_, {});
    Disturbance& disturbance = run.disturbance;
    if (disturbance.frames == 0 && disturbance.bytes <= Bus::most_stray_bytes) {
        disturbance.kind = DisturbanceKind::stray;
        return report(disturbance, nullptr);
    }

    // A stream that was joined midway, or lost a packet, leaves part of a frame amid the other streams' good ones.
    if (!is_a_line(bus_.link->medium) && disturbance.frames == 0 && disturbance.bytes <= Bus::longest_fragment) return;
    const bool goes_on =
        next.turn() == Turn::echo || (next.turn() == Turn::answer && next.message.request < run.first_n);
    const bool request_was_hit =
        next.message.role == Role::response && (!next.message.request || next.message.request >= run.first_n);
    StationRecord* awaited = goes_on ? nullptr : run.awaited;
    // The number in a damaged frame may be the very byte that was hit, so the conversation counts for more.
    StationRecord* owner = run.answered_by;
    for (StationRecord* candidate :
         {request_was_hit ? next.station : nullptr, run.holds_request ? run.claimed : nullptr, awaited, run.claimed}) {
        if (owner == nullptr) owner = candidate;
    }
    const bool is_frame = disturbance.frames > 0 || owner != nullptr;
    const bool fits = disturbance.bytes - disturbance.damaged_bytes <= Disturbance::longest_burst;
    disturbance.kind = is_frame && fits ? DisturbanceKind::damage : DisturbanceKind::burst;
    report(disturbance, disturbance.kind == DisturbanceKind::damage ? owner : nullptr);
}

void Disturbances::close_run_at_edge(bool is_end) {
    Run run = std::exchange(run_, {});
    Disturbance& disturbance = run.disturbance;
    if (disturbance.bytes > Disturbance::longest_burst && 2 * disturbance.damaged_bytes < disturbance.bytes) {
        disturbance.kind = DisturbanceKind::burst;
        return report(disturbance, nullptr);
    }
    // Noise at an edge is what is left of a frame. Only whole damaged frames show a fault.
    const std::uint64_t fragments =
        (!under_way_ && run.opens_with_fragment ? 1U : 0U) + (is_end && run.ends_with_fragment ? 1U : 0U);
    if (disturbance.frames <= fragments || 2 * disturbance.damaged_bytes < disturbance.bytes) return;
    disturbance.frames -= fragments;
    disturbance.kind = DisturbanceKind::damage;
    StationRecord* awaited = run.holds_request ? nullptr : run.awaited;
    report(disturbance, run.answered_by != nullptr ? run.answered_by : awaited != nullptr ? awaited : run.claimed);
}

void Disturbances::report(Disturbance& disturbance, StationRecord* station) {
    disturbance.station = station;
    if (station != nullptr) station->damaged += std::max<std::uint64_t>(disturbance.frames, 1);
    rules_.tell(&Rule::disturbed, disturbance);
}

void Disturbances::break_off() {
    if (run_.disturbance.bytes > 0) close_run_at_edge(true);
    under_way_ = false;
}

}  // namespace bustap::analysis
