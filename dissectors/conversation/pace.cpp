#include "dissectors/conversation/pace.hpp"

namespace bustap {
namespace {

/// Until the bus has shown its own times, a copy of a request after this long is a retry.
constexpr Duration default_time_out = std::chrono::milliseconds{300};
/// Few hosts give up sooner.
constexpr Duration prompt_reply = std::chrono::milliseconds{90};

}  // namespace

void Pace::note_unanswered(const Exchange& exchange, const Message& next, Shape shape) {
    const auto waited = exchange.delay(next.frame);
    if (!waited || exchange.broadcast) return;
    if (*waited < exchange.taken_for_retry_after / 2) {
        // The host did not wait after that "retry", so it was a slow reply.
        slowest_reply_ = exchange.taken_for_retry_after;
    } else if (shape == Shape::request && *waited >= shortest_time_out && exchange.is_repeated_by(next)) {
        time_out_ = *waited;
    }
}

bool Pace::is_time_out(Duration delay) const {
    if (delay / 2 <= slowest_reply_) return false;
    return delay >= default_time_out || (time_out_ != Duration{} && delay >= time_out_ * 4 / 5);
}

bool Pace::is_prompt(Duration delay) const {
    return !is_time_out(delay) && delay <= std::max(prompt_reply, slowest_reply_ * 3 / 2);
}

bool Pace::suits_second_reply(Duration delay) const { return delay <= 2 * slowest_reply_ + shortest_time_out; }

}  // namespace bustap
