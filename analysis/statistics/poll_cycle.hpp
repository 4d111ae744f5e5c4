#pragma once

#include <array>

#include "analysis/statistics/histogram.hpp"
#include "analysis/statistics/place.hpp"

namespace bustap::analysis {

/// The turns that a request has left out, which otherwise comes by the clock.
struct Lapse {
    Duration period{};
    Time first_due{};
    std::int64_t turns = 0;
};

/// How long the host takes to send a station the same request again. It follows a sample of the requests.
class PollCycle {
public:
    /// What the latest request has shown. It is empty unless that came by the clock.
    struct Beat {
        Duration period{};
        Time previous{};
        std::int64_t turns_left_out = 0;
    };

    /// A retry counts only if it comes when the request was due anyway.
    Beat add(Bytes request, const std::optional<Time>& time, bool is_retry);

    /// Whether any request has come a second time.
    [[nodiscard]] bool repeats() const { return repeats_ > 0; }
    [[nodiscard]] std::optional<Duration> period() const;

private:
    static constexpr unsigned most_patience = 32;

    struct Followed {
        std::size_t hash = 0;
        Time time{};
        Duration period{};
        unsigned steady = 0;    ///< The intervals that have agreed with `period`, less those that have not.
        unsigned patience = 0;  ///< A request that does not come back gives up its slot.
        unsigned granted = 0;   ///< Each newcomer gets more, so that a long cycle is found as well as a short one.
    };

    [[nodiscard]] Followed* find_or_admit(std::size_t hash, Time time);
    static std::int64_t keep_time(Followed& slot, Duration interval);

    std::array<Followed, 16> followed_{};
    Histogram intervals_;
    std::uint64_t repeats_ = 0;
};

}  // namespace bustap::analysis
