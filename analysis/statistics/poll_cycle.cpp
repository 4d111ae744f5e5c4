#include "analysis/statistics/poll_cycle.hpp"

namespace bustap::analysis {

/// Returns the turns left out.
std::int64_t PollCycle::keep_time(Followed& slot, Duration interval) {
    constexpr unsigned most_steady = 8;
    // An adapter's reads lag by up to 16 ms.
    const Duration tolerance = std::max<Duration>(std::chrono::milliseconds{25}, slot.period / 32);
    if (slot.period > Duration{} && std::chrono::abs(interval - slot.period) <= tolerance) {
        slot.period += (interval - slot.period) / 4;
        slot.steady = std::min(slot.steady + 1, most_steady);
        return 0;
    }
    if (slot.steady == 0) {
        slot.period = interval;
        return 0;
    }
    const std::int64_t turns = (interval + slot.period / 2) / slot.period;
    if (turns >= 2 && std::chrono::abs(interval - turns * slot.period) <= 2 * tolerance) return turns - 1;
    --slot.steady;
    return 0;
}

/// Null for a request that was not being followed. Each has two slots to choose from.
PollCycle::Followed* PollCycle::find_or_admit(std::size_t hash, Time time) {
    Followed& first = followed_[hash % followed_.size()];
    Followed& second = followed_[(hash ^ (hash >> 8U | 1U)) % followed_.size()];
    if (second.hash == hash) return &second;
    Followed& slot = second.granted == 0 && first.granted > 0 ? second : first;
    if (slot.patience > 0) {
        --slot.patience;
    } else {
        const unsigned granted = std::min(slot.granted + 1, most_patience);
        slot = {.hash = hash, .time = time, .patience = granted, .granted = granted};
    }
    return nullptr;
}

PollCycle::Beat PollCycle::add(Bytes request, const std::optional<Time>& time, bool is_retry) {
    const std::size_t hash = std::hash<std::string_view>{}(as_text(request));
    Followed* slot = &followed_[hash % followed_.size()];
    if (slot->hash != hash) slot = find_or_admit(hash, time.value_or(Time{}));
    if (slot == nullptr) return {};
    const Time previous = slot->time;
    const Duration interval = time.value_or(previous) - previous;
    if (is_retry && (slot->steady == 0 || interval < slot->period * 7 / 8)) return {};
    ++repeats_;
    slot->patience = slot->granted = most_patience;
    slot->time += interval;
    if (!time || interval < Duration{}) return {};
    intervals_.add(interval);
    const std::int64_t turns_left_out = keep_time(*slot, interval);
    return slot->steady > 0 ? Beat{slot->period, previous, turns_left_out} : Beat{};
}

std::optional<Duration> PollCycle::period() const {
    if (intervals_.count() < 2) return std::nullopt;
    const Duration median = intervals_.percentile(50);
    // A log with coarse stamps gives many requests the same time.
    return median > Duration{} ? std::optional{median} : std::nullopt;
}

}  // namespace bustap::analysis
