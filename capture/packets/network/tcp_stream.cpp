#include "capture/packets/network/tcp_stream.hpp"

#include <algorithm>
#include <cstdlib>

namespace bustap::network {
namespace {

/// How far `sequence` lies after `other`. Sequence numbers wrap.
std::int64_t lead_over(std::uint32_t sequence, std::uint32_t other) {
    return static_cast<std::int32_t>(sequence - other);
}

}  // namespace

void TcpStream::begin_at(std::uint32_t sequence) {
    if (begun_) return;
    begun_ = true;
    first_ = next_ = acknowledged_ = sequence;
}

bool TcpStream::is_near(std::uint32_t sequence) const {
    constexpr std::int64_t widest_window = 1 << 22;
    return begun_ && std::abs(lead_over(sequence, next_)) < widest_window;
}

bool TcpStream::has_had(const Segment& segment) const {
    // After a FIN, a keep-alive bears the number of that FIN.
    const std::uint32_t end = end_ && lead_over(*end_, next_) >= 0 ? *end_ + 1 : next_;
    return is_near(segment.sequence) && lead_over(segment.sequence + segment.size(), end) <= 0;
}

bool TcpStream::is_finished() const {
    return end_ && (lead_over(next_, *end_) >= 0 || lead_over(acknowledged_, *end_) >= 0);
}

void TcpStream::add(const Segment& segment, Time time, Sink& sink) {
    const std::uint32_t sequence = segment.sequence + (segment.has(Segment::syn) ? 1 : 0);
    if (segment.has(Segment::syn | Segment::fin)) begin_at(sequence);
    if (segment.has(Segment::fin)) end_ = sequence + segment.size();
    if (segment.size() == 0) return;
    if (!begun_) {
        // A keep-alive repeats the number of the last byte, with a zero in its place.
        if (segment.payload.size() == 1 && segment.payload[0] == 0 && !segment.has(Segment::push)) return;
        begin_at(sequence);
    } else if (!is_near(sequence)) {
        flush(sink);
        mark_gap(time, sink);
        next_ = acknowledged_ = sequence;
    }
    if (lead_over(sequence, next_) <= 0 || (in_gap_ && early_.empty() && lead_over(sequence, acknowledged_) <= 0)) {
        take(sequence, segment.payload, segment.missing, time, sink);
        // Bytes that came early were of no use to the receiver until now.
        if (!early_.empty()) take_early(next_, time, sink);
        return;
    }
    const auto place =
        std::ranges::find_if(early_, [&](const Early& early) { return lead_over(early.sequence, sequence) > 0; });
    early_.insert(place, {sequence, segment.missing, time, {segment.payload.begin(), segment.payload.end()}});
    memory_ += sizeof(Early) + segment.payload.size();
    constexpr std::size_t most_memory = 65'536;
    // Longer than a sender takes to repeat a segment several times.
    constexpr std::chrono::seconds patience{30};
    if (memory_ > most_memory || time - early_.front().time > patience) flush(sink);
}

void TcpStream::acknowledge(std::uint32_t sequence, bool answers, Time time, Sink& sink) {
    if (!is_near(sequence)) return;
    // The FIN has a number too.
    if (end_ && lead_over(sequence, *end_) > 0) sequence = *end_;
    if (lead_over(sequence, acknowledged_) > 0) acknowledged_ = sequence;
    if (lead_over(acknowledged_, next_) <= 0) return;
    // A bare acknowledgement may have overtaken the bytes on their way into the capture.
    constexpr std::chrono::milliseconds overtaking{200};
    if (!answers && (early_.empty() || time - early_.front().time < overtaking)) return;
    take_early(acknowledged_, Time::min(), sink);
    // One number may be that of a FIN that was not captured.
    if (lead_over(acknowledged_, next_) > 1) mark_gap(time, sink);
}

void TcpStream::flush(Sink& sink) {
    if (!early_.empty()) take_early(early_.back().sequence, Time::min(), sink);
}

void TcpStream::take(std::uint32_t sequence, Bytes bytes, std::uint32_t missing, Time time, Sink& sink) {
    const std::int64_t repeated = lead_over(next_, sequence);
    const std::uint32_t end = sequence + static_cast<std::uint32_t>(bytes.size()) + missing;
    if (lead_over(end, next_) <= 0) return;
    if (repeated < 0) mark_gap(time, sink);
    if (repeated < std::ssize(bytes)) {
        sink.deliver(bytes.subspan(static_cast<std::size_t>(std::max<std::int64_t>(repeated, 0))), time);
        in_gap_ = false;
    }
    if (missing > 0) mark_gap(time, sink);
    next_ = end;
    if (lead_over(next_, acknowledged_) > 0) acknowledged_ = next_;
}

void TcpStream::take_early(std::uint32_t lost_before, Time not_before, Sink& sink) {
    auto early = early_.begin();
    for (; early != early_.end(); ++early) {
        if (lead_over(early->sequence, next_) > 0 && lead_over(early->sequence, lost_before) > 0) break;
        not_before = std::max(not_before, early->time);
        memory_ -= sizeof(Early) + early->bytes.size();
        take(early->sequence, sink.keep(std::move(early->bytes)), early->missing, not_before, sink);
    }
    early_.erase(early_.begin(), early);
    if (early_.empty()) early_.shrink_to_fit();
}

void TcpStream::mark_gap(Time time, Sink& sink) {
    if (!in_gap_) sink.mark_gap(time);
    in_gap_ = true;
}

}  // namespace bustap::network
