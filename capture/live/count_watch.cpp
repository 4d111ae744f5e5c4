#include "capture/live/count_watch.hpp"

#include <array>
#include <utility>

namespace bustap {
namespace {

struct CountedError {
    std::uint32_t platform::SerialCounts::*count;
    Marks mark;
    Event event;
};

constexpr std::array<CountedError, 3> counted_errors{{
    {&platform::SerialCounts::parity_errors, mark::parity, Event::parity_error},
    {&platform::SerialCounts::framing_errors, mark::framing, Event::framing_error},
    {&platform::SerialCounts::breaks, mark::line_break, Event::line_break},
}};

}  // namespace

// An error is counted before its byte can be read, so its mark may come one look later. If none does, the driver is one
// that only counts, as cdc-acm is.
void CountWatch::look(const platform::SerialCounts& now, MarkedBytes read, std::vector<OwnedChunk>& chunks) {
    if (!read.marks.empty()) driver_marks_bytes_ = true;
    Marks counted = 0;
    for (const CountedError& error : counted_errors) {
        if (now.*error.count != before_last_.*error.count) counted |= error.mark;
        const std::uint32_t unmarked = last_.*error.count - before_last_.*error.count;
        if (unmarked > 0 && !driver_marks_bytes_)
            chunks.emplace_back(Chunk{.event = error.event, .event_count = unmarked});
    }
    narrow_marks(read.marks, counted);
    if (now.transmitted != last_.transmitted) {
        chunks.emplace_back(Chunk{.event = Event::transmitted, .event_count = now.transmitted - last_.transmitted});
    }
    Chunk chunk{.bytes = read.bytes, .marks = read.marks};
    if (now.overruns != last_.overruns) chunk.interruption = Interruption::overrun;
    if (!chunk.bytes.empty() || chunk.interruption != Interruption::none) chunks.emplace_back(chunk);
    before_last_ = std::exchange(last_, now);
}

}  // namespace bustap
