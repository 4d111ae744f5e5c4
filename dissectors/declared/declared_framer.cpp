#include "dissectors/declared/declared_framer.hpp"

#include <algorithm>

namespace bustap::declared {
namespace {

/// How many sizes are tried for one frame. Each is a chance for a checksum to hold by accident.
constexpr int most_sizes_tried = 16;

Window window_after(const Window& window, std::size_t size) {
    Window rest = window;
    rest.bytes = window.bytes.subspan(size);
    rest.edges = window.edges.subspan(size);
    rest.noise_before = 0;
    return rest;
}

Match once_there_are(std::size_t size, const Window& window) {
    return size <= window.bytes.size() ? Match{.size = size} : Match::needs(size, window);
}

bool is_decided(const Match& match) { return match && !match.undecided; }

}  // namespace

DeclaredFramer::DeclaredFramer(const Framing& framing, const Calculator& calculator)
    : framing_(framing),
      calculator_(calculator),
      least_size_(framing.least_size()),
      has_weak_checksum_(!framing.checksum || framing.checksum->algorithm.bits == 8),
      has_one_size_(framing.length || framing.sizes.size() == 1 ||
                    (framing.sizes.empty() && !framing.end.empty() && (framing.is_text || !framing.checksum))) {}

bool DeclaredFramer::can_start(std::uint8_t byte) const {
    const auto begins_so = [&](const ByteBuffer& start) { return start[0] == byte; };
    return framing_.starts.empty() || std::ranges::any_of(framing_.starts, begins_so);
}

/// Without start marks, any byte will do.
Match DeclaredFramer::find_start(const Window& window) const {
    if (framing_.starts.empty()) return once_there_are(1, window);
    const Bytes head = window.bytes.first(std::min(framing_.start_size(), window.bytes.size()));
    for (const ByteBuffer& start : framing_.starts) {
        if (std::equal(head.begin(), head.end(), start.begin())) return once_there_are(start.size(), window);
    }
    return {};
}

Match DeclaredFramer::next_size(const Window& window, std::size_t after) const {
    if (has_one_size_ && after > 0) return {};
    if (const auto& length = framing_.length) {
        if (window.bytes.size() < length->field.end()) return Match::needs(length->field.end(), window);
        const std::int64_t size = length->frame_size(window.bytes).value_or(0);
        const bool is_possible =
            size >= static_cast<std::int64_t>(least_size_) && size <= std::int64_t{Frame::max_size};
        return is_possible ? once_there_are(static_cast<std::size_t>(size), window) : Match{};
    }
    if (framing_.sizes.empty()) return search_end(window, after);
    const auto size = std::ranges::upper_bound(framing_.sizes, after);
    return size == framing_.sizes.end() ? Match{} : once_there_are(*size, window);
}

/// A frame ends with its end mark. If it has none, it ends at a pause or before the next start mark.
Match DeclaredFramer::search_end(const Window& window, std::size_t after) const {
    for (std::size_t size = std::max(after + 1, least_size_); size <= Frame::max_size; ++size) {
        if (size > window.bytes.size()) return Match::needs(size, window);
        if (framing_.end.empty()) {
            if (window.ends_at_edge(size)) return {.size = size};
            if (size == window.bytes.size()) return Match::needs(size + 1, window);
            const Match start = framing_.starts.empty() ? Match{} : find_start(window_after(window, size));
            if (start) return start.undecided ? Match::needs(size + start.size, window) : Match{.size = size};
        } else if (framing_.has_end(window.bytes.first(size))) {
            return {.size = size};
        } else if (framing_.is_text) {
            const std::size_t in_body = size - framing_.tail_size();
            const std::uint8_t byte = window.bytes[std::min(in_body, size - 1)];
            // With no checksum to say so, only the next start mark shows that a frame broke off.
            const bool starts_anew = !framing_.checksum && framing_.start_size() == 1 && can_start(byte);
            if (byte == 0 || byte > 0x7F || starts_anew) break;
        }
    }
    return {};
}

bool DeclaredFramer::is_good(Bytes frame) const {
    if (!framing_.has_end(frame)) return false;
    return !framing_.checksum || framing_.checksum->holds(calculator_, framing_.through_checksum(frame));
}

Match DeclaredFramer::first_good(const Window& window) const {
    Match match = find_start(window);
    if (!is_decided(match)) return match;
    match.size = 0;
    for (int tried = 0; tried < most_sizes_tried; ++tried) {
        match = next_size(window, match.size);
        if (!is_decided(match) || is_good(window.bytes.first(match.size))) return match;
    }
    return {};
}

Match DeclaredFramer::follower(const Window& window, std::size_t size, std::size_t most_strays) const {
    for (std::size_t at = size; at <= size + most_strays && at <= window.bytes.size(); ++at) {
        Match next = first_good(window_after(window, at));
        if (next.undecided) next.size += at;
        if (next) return next;
    }
    return {};
}

/// Of several sizes at which a weak checksum holds, the right one has a pause or another frame after it.
Match DeclaredFramer::choose_size(const Window& window) const {
    Match match = find_start(window);
    if (!is_decided(match)) return match;
    Match shortest;
    match.size = 0;
    for (int tried = 0; tried < most_sizes_tried; ++tried) {
        match = next_size(window, match.size);
        if (match.undecided) return match;
        if (!match) break;
        const bool good = is_good(window.bytes.first(match.size));
        const bool is_last = !framing_.sizes.empty() && match.size == framing_.sizes.back();
        if (good && (window.ends_at_edge(match.size) || (is_last && !shortest))) return match;
        // Two fixed sizes may differ by no more than a stray byte.
        const bool allows_strays = good && framing_.sizes.empty() && !framing_.starts.empty();
        const Match next = follower(window, match.size, allows_strays ? Window::max_stray : 0);
        if (next.undecided) return next;
        if (next && good) return match;
        if (next && !framing_.starts.empty()) break;
        if (good && !shortest) shortest = match;
    }
    return shortest;
}

Match DeclaredFramer::find_sure(const Window& window) const {
    Match match = has_one_size_ || !has_weak_checksum_ ? first_good(window) : choose_size(window);
    if (!is_decided(match)) return match;
    if (has_weak_checksum_ && framing_.starts.empty() && window.noise_before > 0 && window.edges[0] == Edge::none) {
        const Match next = follower(window, match.size);
        if (!is_decided(next)) return next;
    }
    match.check = framing_.checksum ? Check::ok : Check::none;
    return match;
}

Match DeclaredFramer::find_doubtful(const Window& window) const {
    Window burst = window;
    burst.bytes = window.bytes.first(window.unbroken(Frame::max_size));
    burst.closed = true;
    const std::size_t whole = burst.bytes.size();
    if (!window.starts_at_edge() || whole < framing_.start_size() + 2 || !find_start(burst)) return {};

    const bool is_marked = !framing_.starts.empty();
    Match match;
    for (int tried = 0; (is_marked || had_good_frame_) && tried < most_sizes_tried; ++tried) {
        match = next_size(burst, match.size);
        if (!match) break;
        const bool is_followed = had_good_frame_ && is_marked && find_start(window_after(burst, match.size));
        const bool has_end =
            had_good_frame_ && !framing_.end.empty() && framing_.has_end(burst.bytes.first(match.size));
        // If a pause is the only rule for a frame's end, a pause alone does not show that this is a frame.
        const bool has_rule = framing_.length || !framing_.sizes.empty() || !framing_.end.empty();
        if (is_followed || has_end ||
            (window.ends_at_edge(match.size) && (has_rule || (had_good_frame_ && is_marked)))) {
            return {.size = match.size, .check = Check::bad, .doubt = 1};
        }
    }
    const bool ends_with_capture = window.capture_ends && whole == window.bytes.size();
    if (!had_good_frame_ || !is_marked || !window.ends_at_edge(whole) || ends_with_capture) return {};
    burst.closed = false;
    return {.size = whole, .check = Check::bad, .quirks = {.cut_short = next_size(burst, 0).undecided}, .doubt = 2};
}

void DeclaredFramer::accept(Bytes /*frame*/, const Match& match) {
    had_good_frame_ = had_good_frame_ || match.check != Check::bad;
}

}  // namespace bustap::declared
