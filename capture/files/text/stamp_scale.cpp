#include "capture/files/text/stamp_scale.hpp"

#include <algorithm>
#include <cstdlib>

#include "platform/time_zone.hpp"

namespace bustap::files {

Time StampScale::place(const Stamp& stamp) {
    using namespace std::chrono_literals;
    if (stamp.kind == StampKind::elapsed) return stamp.time;
    if (!last_) {
        day_ = std::ranges::max(stamp.days);
        dated_ = stamp.full_year && std::ranges::all_of(stamp.days, [&](auto day) { return day == 0 || day == day_; });
        if (!dated_) day_ = 0;
    } else if (const auto day = day_of(stamp)) {
        day_ = *day;
    } else if (stamp.time < *last_ - 2h) {  // A smaller step back is a change of the clock, not a new day.
        ++day_;
    } else if (stamp.time > *last_ + 23h && day_ > 0) {  // A late line from before midnight.
        --day_;
    }
    constexpr std::int32_t last_day = max_time / 24h - 7;
    day_ = std::clamp(day_, 0, last_day);
    last_ = stamp.time;
    if (stamp.days != Stamp{}.days) last_days_ = stamp.days;
    if (dated_ && !stamp.zone_minutes) return local_time(stamp.time);
    return day_ * 24h + stamp.time - std::chrono::minutes{dated_ ? *stamp.zone_minutes : 0};
}

/// Of the ways to read a date, the one that makes the shortest step from the last.
std::optional<std::int32_t> StampScale::day_of(const Stamp& stamp) const {
    std::optional<std::int32_t> best;
    for (std::size_t order = 0; order < stamp.days.size(); ++order) {
        const bool absolute = dated_ && stamp.full_year;
        if (stamp.days[order] == 0 || (!absolute && last_days_[order] == 0)) continue;
        const std::int32_t step = stamp.days[order] - (absolute ? day_ : last_days_[order]);
        if (!absolute && (step < -1 || step > 300)) continue;  // A new year, in dates that have none.
        if (!best || std::abs(step) < std::abs(*best - day_)) best = day_ + step;
    }
    return best;
}

Time StampScale::local_time(Duration time_of_day) {
    using namespace std::chrono;
    const Time time = days{day_} + time_of_day;
    if (const Time hour = floor<hours>(time); hour != known_hour_) {
        known_hour_ = hour;
        // The offset of the day before finds the moment in UTC. An hour that occurs twice is taken as the first.
        zone_offset_ = platform::utc_offset(hour - platform::utc_offset(hour - days{1}));
    }
    return time - zone_offset_;
}

}  // namespace bustap::files
