#pragma once

#include <algorithm>

#include "dissectors/conversation/exchange.hpp"

namespace bustap {

/// Learns how long a bus's stations take to answer, and how long its host waits for them.
class Pace {
public:
    /// No host gives up sooner, so a copy of a request within this time is its echo.
    static constexpr std::chrono::milliseconds shortest_time_out{20};

    void note_reply(Duration latency) { slowest_reply_ = std::max(slowest_reply_ - slowest_reply_ / 256, latency); }
    /// The host has followed a good request with `next`, and nothing came between them.
    void note_unanswered(const Exchange& exchange, const Message& next, Shape shape);
    /// The stations are those of `before`, on a new connection.
    void take_over(const Pace& before) { slowest_reply_ = before.slowest_reply_; }

    /// Whether the host has given up after this long.
    [[nodiscard]] bool is_time_out(Duration delay) const;
    /// Whether it is certainly too soon for that.
    [[nodiscard]] bool is_prompt(Duration delay) const;
    /// Whether a second device with the same number may answer after this long.
    [[nodiscard]] bool suits_second_reply(Duration delay) const;

private:
    Duration slowest_reply_{};
    Duration time_out_{};  ///< How long the host last waited in vain; zero until seen.
};

}  // namespace bustap
