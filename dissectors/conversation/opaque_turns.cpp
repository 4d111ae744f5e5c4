#include "dissectors/conversation/opaque_turns.hpp"

#include <utility>

namespace bustap {
namespace {

/// A host polls at its leisure, and a station answers at once.
bool is_leisure(std::optional<Duration> pause, std::optional<Duration> pause_before) {
    return pause && pause_before && *pause >= std::chrono::milliseconds{100} && *pause >= 3 * *pause_before;
}

}  // namespace

OpaqueTurns::Verdict OpaqueTurns::judge(const Message& message, bool like_a_reply, bool follows_noise) {
    const Frame& frame = message.frame;
    OpaqueFrame now{message.station, message.function, {}, {}, like_a_reply};
    if (frame.is_timed()) now.end = frame.end;
    if (latest_ && latest_->end && now.end) now.pause_before = frame.start - *latest_->end;
    const std::optional<OpaqueFrame> before = std::exchange(latest_, now);

    if (like_a_reply) return {Role::response};
    // What begins a capture cleanly is its first exchange.
    if (!before) return {follows_noise ? Role::unknown : Role::request};
    // A reply repeats its request's station and function.
    const bool is_other = before->station != now.station || before->function != now.function;
    const bool ends_long_pause = is_leisure(now.pause_before, before->pause_before);
    return {is_other || ends_long_pause ? Role::request : Role::unknown, ends_long_pause && before->like_a_reply};
}

}  // namespace bustap
