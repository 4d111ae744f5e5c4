#include "dissectors/segmenter/stream_cutter.hpp"

#include <algorithm>
#include <utility>

#include "dissectors/protocol.hpp"
#include "dissectors/registry.hpp"
#include "dissectors/stations/device_setup.hpp"

namespace bustap {
namespace {

/// How far scan_ may run ahead: room for the longest frame, or for two binary ones.
constexpr std::size_t cutter_horizon = 576;
/// For how many frames a stray byte is remembered.
constexpr int stray_memory = 16;

/// On a line it outlasts an adapter's longest latency timer (255 ms), yet rows appear within a second. On a network
/// the rest of a frame may have to be sent again, more than once.
Duration patience_on(const Link& link) {
    return link.medium == Medium::network ? std::chrono::milliseconds{5000} : std::chrono::milliseconds{700};
}

std::optional<LineSettings> given_line(const DecoderOptions& options, const Link& link) {
    if (!is_a_line(link.medium)) return std::nullopt;
    const LinkSetup* given = options.devices ? options.devices->find(link) : nullptr;
    return given != nullptr && (given->line || given->is_auto) ? given->line : options.line;
}

}  // namespace

StreamCutter::StreamCutter(const DecoderOptions& options, const Chunk& first, const Protocol* favourite,
                           const FrameSink& sink)
    : sink_(sink),
      default_line_(given_line(options, *first.link)),
      one_way_(has_two_streams(*first.link)),
      queue_(patience_on(*first.link)),
      frame_{.connection = first.connection, .link = first.link, .client = first.client} {
    const auto& wanted = options.protocols;
    seekers_.reserve(registry().all().size());
    for (const Protocol* protocol : registry().all()) {
        if (!wanted.empty() && std::ranges::find(wanted, protocol) == wanted.end()) continue;
        auto framer = protocol->occurs_on(first.link->medium) ? protocol->make_framer() : nullptr;
        if (!framer) continue;
        seekers_.push_back({protocol, std::move(framer)});
        if (protocol == favourite) favourite_ = &seekers_.back();
    }
    for (std::size_t byte = 0; byte < first_seekers_.size(); ++byte) {
        const auto wants = [&](const Seeker& one) { return one.framer->can_start(static_cast<std::uint8_t>(byte)); };
        first_seekers_[byte] = static_cast<std::uint16_t>(std::ranges::find_if(seekers_, wants) - seekers_.begin());
    }
}

void StreamCutter::feed(const Chunk& chunk) {
    if (chunk.interruption != Interruption::none) {
        advance(Ending::capture);
        interruption_ = chunk.interruption;
    }
    follow_line(chunk);
    if (is_waiting()) {
        pause_ = queue_.apparent_silence(chunk);
        if (chunk.edges == Edges::exact) {
            advance(Ending::idle);
        } else if (pause_ > queue_.patience()) {
            advance(Ending::pause);
        }
    }
    if (!chunk.bytes.empty()) {
        queue_.push(chunk);
        if (chunk.edges == Edges::exact) {
            emit_whole(chunk);
        } else if (queue_.end() >= awaited_ || queue_.overdue() > row_) {
            advance(Ending::open);
        }
    } else if (chunk.edges == Edges::exact && chunk.event == Event::none && frame_.link->medium == Medium::can) {
        emit_whole(chunk);
    }
    if (chunk.event != Event::none) add_event(chunk);
    if (!events_.empty() && !is_waiting()) emit_events(Time::max());
}

void StreamCutter::settle() {
    advance(Ending::idle);
    emit_events(Time::max());
}

void StreamCutter::finish() {
    advance(Ending::capture);
    emit_events(Time::max());
}

void StreamCutter::follow_line(const Chunk& chunk) {
    const auto& line = chunk.line ? chunk.line : default_line_;
    if (!line || line == queue_.line() || (!chunk.line && queue_.line())) return;
    // No frame spans a change of speed. The format may be corrected while a frame is under way.
    if (queue_.line() && queue_.line()->baud != line->baud) advance(Ending::capture);
    queue_.set_line(line);
}

Window StreamCutter::window(std::uint64_t from, std::uint64_t to, bool closed) const {
    Window window = queue_.window(from, to);
    window.closed = closed;
    window.noise_before = static_cast<std::size_t>(std::min<std::uint64_t>(from - last_frame_end_, SIZE_MAX));
    window.stray_bytes_seen = stray_credit_ > 0;
    window.one_way = one_way_;
    return window;
}

StreamCutter::Candidate StreamCutter::find_sure(std::uint64_t at, Ending ending) const {
    Window view = window(at, queue_.end(), ending != Ending::open || at < queue_.overdue());
    view.capture_ends = ending == Ending::capture;
    const std::uint8_t byte = queue_.byte(at);
    if (favourite_ != nullptr && favourite_->framer->can_start(byte)) {
        if (const Match match = favourite_->framer->find_sure(view)) return {match, favourite_};
    }
    const Seeker* const first = seekers_.data() + first_seekers_[byte];
    for (const Seeker* seeker = first; seeker != seekers_.data() + seekers_.size(); ++seeker) {
        if (seeker != first && !seeker->framer->can_start(byte)) continue;
        if (const Match match = seeker->framer->find_sure(view)) return {match, seeker};
    }
    return {};
}

/// Gives a frame's optional last byte to a frame that starts with it.
void StreamCutter::settle_last_byte(Match& match, Ending ending) const {
    const Match next = find_sure(scan_ + match.size - 1, ending).match;
    if (next) match.size = match.size - 1 + (next.undecided ? next.size : 0);
    match.undecided = next.undecided;
}

/// Whether patience has run out for the bytes at scan_, but they begin a frame whose protocol allows such pauses.
bool StreamCutter::may_resume(Ending ending) const {
    if (ending != Ending::pause && (ending != Ending::open || scan_ >= queue_.overdue())) return false;
    const Window view = window(scan_, queue_.end(), false);
    // Amid noise, or in another protocol's damaged frame, a start character is chance, and must delay no row.
    if (!view.starts_at_edge()) return false;
    const Duration pause = ending == Ending::pause ? pause_ - ByteQueue::adapter_delay : Duration{};
    return std::ranges::any_of(seekers_, [&](const Seeker& seeker) {
        const Framer& framer = *seeker.framer;
        return pause < framer.allowed_pause() && framer.can_start(view.bytes[0]) && framer.find_sure(view).undecided;
    });
}

[[gnu::noinline, gnu::flatten]] void StreamCutter::advance(Ending ending) {
    awaited_ = 0;
    while (scan_ < queue_.end()) {
        Candidate found = find_sure(scan_, ending);
        if (found.match.last_byte_optional) settle_last_byte(found.match, ending);
        if (found.match.undecided) {
            awaited_ = scan_ + found.match.size;
            break;
        }
        if (!found.match) {
            if (may_resume(ending)) break;
            if (++scan_ - doubt_ >= cutter_horizon) explain_next(false, false);
        } else if (doubt_ < scan_) {
            // The frames found here may change how the sure one is best read, so it is sought again.
            while (doubt_ < scan_) explain_next(true, false);
        } else {
            emit_frame(found);
        }
    }
    if (ending == Ending::open) {
        while (doubt_ < std::min(scan_, queue_.overdue())) explain_next(false, false);
        if (doubt_ <= queue_.overdue()) emit_noise();
    } else {
        while (doubt_ < scan_) explain_next(true, ending == Ending::capture);
        emit_noise();
    }
}

/// Takes a doubtful frame at doubt_, or else one byte of noise.
[[gnu::noinline]] void StreamCutter::explain_next(bool closed, bool capture_ends) {
    if (queue_.edge(doubt_) == Edge::certain || doubt_ - row_ >= Frame::max_size) emit_noise();
    Window view = window(doubt_, scan_, closed);
    view.capture_ends = capture_ends;
    Candidate best;
    for (const Seeker& seeker : seekers_) {
        const Match match = seeker.framer->find_doubtful(view);
        if (match && (!best.match || match.doubt < best.match.doubt)) best = {match, &seeker};
    }
    if (best.match) {
        emit_frame(best);
    } else {
        ++doubt_;
    }
}

/// What the source has cut stays one row.
[[gnu::noinline]] void StreamCutter::emit_whole(const Chunk& chunk) {
    Window view = window(row_, queue_.end(), true);
    view.noise_before = 0;
    view.stray_bytes_seen = false;
    view.identifier = chunk.identifier;
    Candidate found;
    for (const Seeker& seeker : seekers_) {
        if (chunk.protocol && *chunk.protocol != seeker.protocol->info().name) continue;
        auto match = seeker.framer->judge_whole(view);
        if (!match && chunk.protocol)
            match = {.check = seeker.protocol->info().checksum_name.empty() ? Check::none : Check::bad};
        if (match && (found.seeker == nullptr || match->doubt < found.match.doubt)) found = {*match, &seeker};
    }
    found.match.size = view.bytes.size();
    frame_.identifier = chunk.identifier;
    pop(found);
    frame_.timing = chunk.timing;
    frame_.side = chunk.side;
    frame_.start = chunk.time;
    frame_.end = chunk.time + chunk.length;
    sink_(frame_);
    scan_ = doubt_ = last_frame_end_ = row_;
}

void StreamCutter::emit_noise() {
    if (row_ == doubt_) return;
    // What leads a capture has followed no frame.
    if (last_frame_end_ > 0 && doubt_ - last_frame_end_ <= Window::max_stray) stray_credit_ = stray_memory;
    pop({.match = {.size = ByteQueue::distance(row_, doubt_)}});
    sink_(frame_);
}

void StreamCutter::emit_frame(const Candidate& found) {
    emit_noise();
    pop(found);
    doubt_ = last_frame_end_ = row_;
    scan_ = std::max(scan_, row_);
    if (stray_credit_ > 0) --stray_credit_;
    sink_(frame_);
}

void StreamCutter::pop(const Candidate& found) {
    const Match& match = found.match;
    queue_.pop(match.size, frame_);
    if (!events_.empty()) emit_events(frame_.start);
    row_ += match.size;
    frame_.interruption = std::exchange(interruption_, Interruption::none);
    frame_.protocol = found.seeker != nullptr ? found.seeker->protocol : nullptr;
    frame_.check = found.seeker != nullptr ? match.check : Check::none;
    frame_.quirks = match.quirks;
    frame_.variant = match.variant;
    if (found.seeker == nullptr) return;
    favourite_ = match.check == Check::none ? found.seeker : nullptr;
    // With no checksum, the receiver's error marks are the only sign of damage.
    if (frame_.check == Check::none && !frame_.marks.empty()) frame_.check = Check::bad;
    found.seeker->framer->accept(frame_.bytes, match);
}

/// Events of one kind that come while bytes are waiting make one row.
void StreamCutter::add_event(const Chunk& chunk) {
    if (chunk.event == Event::closed) return;
    const auto same = std::ranges::find(events_, chunk.event, &Frame::event);
    if (same != events_.end()) {
        same->event_count += chunk.event_count;
        return;
    }
    events_.push_back({.start = chunk.time,
                       .end = chunk.time,
                       .line = queue_.line(),
                       .timing = chunk.timing,
                       .side = chunk.side,
                       .interruption = is_waiting() ? Interruption::none : std::exchange(interruption_, {}),
                       .event = chunk.event,
                       .event_count = chunk.event_count,
                       .connection = frame_.connection,
                       .identifier = chunk.identifier,
                       .link = frame_.link,
                       .client = frame_.client});
}

[[gnu::noinline]] void StreamCutter::emit_events(Time until) {
    while (!events_.empty() && events_.front().start <= until) {
        events_.front().among_links = frame_.among_links;
        sink_(events_.front());
        events_.erase(events_.begin());
    }
}

}  // namespace bustap
