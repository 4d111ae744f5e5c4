#include "dissectors/conversation/exchange.hpp"

#include <algorithm>

namespace bustap {
namespace {

/// Such a log shows no short delay, only whether a second happened to begin.
bool is_in_whole_seconds(Time before, const Frame& frame) {
    constexpr std::chrono::seconds second{1};
    return frame.timing == Timing::line && frame.start % second == Duration{} && before % second == Duration{};
}

}  // namespace

void Exchange::begin(const Message& request) {
    const Frame& frame = request.frame;
    body.assign(request.body.begin(), request.body.end());
    protocol = frame.protocol;
    n = request.n;
    size = frame.bytes.size();
    start = frame.start;
    end = frame.end;
    station = request.station;
    timing = frame.timing;
    side = frame.side;
    replies = 0;
    broadcast = request.broadcast;
    damaged = frame.is_damaged();
    awaited = request.expects_reply && station;
    garbled_reply = echoed = excused = given_up = false;
    waited.reset();
    taken_for_retry_after = {};
}

bool Exchange::is_repeated_by(const Message& message) const { return std::ranges::equal(body, message.body); }

std::optional<Duration> Exchange::delay(const Frame& frame) const {
    if (timing == Timing::none || !frame.is_timed()) return std::nullopt;
    const Duration delay = frame.start - end;
    if (is_in_whole_seconds(end, frame) && delay <= std::chrono::seconds{1}) return std::nullopt;
    return delay;
}

void Exchange::pair(Message& message, Turn turn) const {
    message.role = Role::response;
    message.turn = turn;
    message.request = n;
    if (!damaged) message.request_text = body;
    if (timing != Timing::none && message.frame.is_timed() && !is_in_whole_seconds(end, message.frame)) {
        message.latency = std::max(message.frame.start - end, Duration{});
    }
}

Request Exchange::as_request() const {
    return {n, timing == Timing::none ? std::nullopt : std::optional{start}, protocol, station.value_or(0), waited};
}

[[gnu::noinline]] Outcome& OutcomeReport::of(Message& message) {
    if (message.outcome == nullptr) outcome_ = {};
    message.outcome = &outcome_;
    return outcome_;
}

}  // namespace bustap
