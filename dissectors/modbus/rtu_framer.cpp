#include "dissectors/modbus/rtu_framer.hpp"

#include <algorithm>
#include <array>

#include "dissectors/modbus/crc.hpp"
#include "dissectors/modbus/layout.hpp"

namespace bustap::modbus {
namespace {

/// A line that has carried this many frames without a stray byte is unlikely to begin with them now.
constexpr std::uint64_t frames_to_trust_line = 8;

constexpr std::size_t min_rtu_size = min_body + crc_size;
constexpr std::size_t max_rtu_size = max_body + crc_size;

std::size_t with_crc(std::size_t body_size) { return body_size == 0 ? 0 : body_size + crc_size; }

std::size_t rtu_request_size(Bytes head) { return with_crc(request_size(head)); }

/// A device identification may end after any of the objects that it counts, and only the CRC tells which.
[[gnu::noinline]] std::size_t identification_size(Bytes head) {
    if (head.size() > 2 && head[2] != read_device_identification) return 0;
    std::size_t size = objects_at;
    for (int objects = byte_at(head, objects_at - 1); objects > 0 && size <= max_body; --objects) {
        if (with_crc(size) > head.size() || crc(head.first(with_crc(size))) == 0) break;
        size += 2 + std::size_t{byte_at(head, size + 1)};
    }
    return size <= max_body ? with_crc(size) : 0;
}

std::size_t rtu_reply_size(Bytes head) {
    return byte_at(head, 1) == encapsulated_interface ? identification_size(head) : with_crc(reply_size(head));
}

bool is_stray(std::uint8_t byte) { return byte == 0 || byte >= 0xFE; }

std::size_t head_key(Bytes head) { return std::size_t{head[0]} * 128 + (head[1] & 0x7FU); }

Bytes at_most(Bytes bytes, std::size_t size) { return bytes.first(std::min(bytes.size(), size)); }

/// Whether an edge follows at once, or after stray bytes.
bool ends_near_edge(const Window& window, std::size_t size) {
    for (std::size_t end = size; end <= std::min(size + Window::max_stray, window.bytes.size()); ++end) {
        if (window.ends_at_edge(end)) return true;
    }
    return false;
}

/// Whether the station and function stand again within a frame's length, as a reply's would.
bool head_recurs(Bytes bytes) {
    const std::string_view text = as_text(at_most(bytes, max_rtu_size + 2));
    return text.find(text.substr(0, 2), min_rtu_size) != std::string_view::npos;
}

}  // namespace

bool RtuFramer::is_familiar(Bytes head) const { return station_functions_[head_key(head)]; }

bool RtuFramer::is_awaited(Bytes head) const { return !request_.empty() && head_key(request_) == head_key(head); }

std::size_t RtuFramer::awaited_size() const { return with_crc(expected_reply_size(request_)); }

/// The awaited reply, cut off just before a CRC's final 00, passes the CRC as a shorter frame.
bool RtuFramer::lacks_final_zero(const Window& window) const {
    const Bytes bytes = window.bytes;
    return window.capture_ends && !window.one_way && is_awaited(bytes) && rtu_reply_size(bytes) == bytes.size() + 1 &&
           awaited_size() == bytes.size() + 1 && prefers_reply(window, bytes);
}

bool RtuFramer::prefers_reply(const Window& window, Bytes head) const {
    const std::size_t reply = rtu_reply_size(head);
    // Until the stream has shown its role, prefer the longer reading, which leaves no stray 00 behind.
    if (window.one_way) return holds_replies_.value_or(reply > rtu_request_size(head));
    if (!is_awaited(head)) return !is_legal_request(head);
    const std::size_t expected = awaited_size();
    if (expected != 0 && expected != reply) return false;
    // A retry of a read at 04xx, with a stray 00 after it, would pass as its own reply.
    const auto [in_head, in_request] = std::ranges::mismatch(head, request_);
    return head[1] > read_input_registers || (in_head != head.end() && in_request != request_.end());
}

Match RtuFramer::find_standard(const Window& window, bool may_be_swapped) const {
    const Bytes bytes = window.bytes;
    std::array sizes{rtu_request_size(bytes), rtu_reply_size(bytes)};
    if (sizes[0] + sizes[1] == 0) return {};
    // Only the bytes that both readings share decide which to try first, however many more have come.
    const std::size_t shared =
        std::min(sizes[0] != 0 ? sizes[0] : max_rtu_size, sizes[1] != 0 ? sizes[1] : max_rtu_size);
    if (shared > bytes.size()) return Match::needs(shared, window);
    if (prefers_reply(window, bytes.first(shared))) std::swap(sizes[0], sizes[1]);
    Match found;
    for (const std::size_t size : sizes) {
        if (size == 0) continue;
        if (size > bytes.size()) {
            if (!window.closed && !found) return Match::needs(size, window);
            continue;
        }
        const std::uint16_t sum = crc(bytes.first(size - crc_size));
        const bool is_in_order = sum == (bytes[size - 1] << 8U | bytes[size - 2]);
        if (!is_in_order && (!may_be_swapped || sum != word_at(bytes, size - crc_size))) continue;
        if (found && size > found.size) break;
        found = {.size = size, .quirks = {.swapped_checksum = !is_in_order}};
        // A final 00 after a silence starts the next frame, if the other reading does without it.
        if (window.edges[size - 1] != Edge::certain) break;
    }
    return found;
}

[[gnu::flatten]] Match RtuFramer::find_sure(const Window& window) const {
    const Bytes bytes = window.bytes;
    if (bytes.size() < 3) return Match::needs(3, window);
    const bool known = is_standard(bytes[1] & 0x7FU);
    if (lacks_final_zero(window)) return {};
    if (!known && ((bytes[1] & exception_bit) == 0 || !is_familiar(bytes))) return {};
    // Function and CRC match by chance once in a million bytes of noise.
    if (window.in_long_noise() && !stations_[bytes[0]]) return {};
    const Match match = find_standard(window, swappers_[bytes[0]]);
    // A stray byte, or the end of a damaged frame, may pass the CRC together with the start of the next frame.
    if (match && !match.undecided && !stations_[bytes[0]] && !is_legal_request(bytes.first(match.size))) {
        const bool ends_damage = window.noise_before > Window::max_stray && match.size != rtu_reply_size(bytes);
        if (is_stray(bytes[0]) || ends_damage) return {};
    }
    return match;
}

/// How well the surroundings agree that a frame ends after `size` bytes; zero for not at all.
int RtuFramer::end_evidence(const Window& window, std::size_t size) const {
    if (window.ends_at_edge(size)) return 3;
    for (std::size_t stray = 0; stray <= Window::max_stray && size + stray + min_rtu_size <= window.bytes.size();
         ++stray) {
        const Bytes next = at_most(window.bytes.subspan(size + stray), max_rtu_size);
        const bool same_head = head_key(next) == head_key(window.bytes) || is_familiar(next);
        if ((same_head || stray == 0) && next_crc_end(next, min_rtu_size - 1) != 0)
            return same_head && stray == 0 ? 3 : 2;
        if (same_head) return 1;
    }
    return ends_near_edge(window, size) ? 1 : 0;
}

/// A frame of unknown layout: the CRC gives the possible ends, and the surroundings pick one.
Match RtuFramer::find_by_crc(const Window& window) const {
    const Bytes bytes = at_most(window.bytes, max_rtu_size);
    // FF FF 00 00 passes the CRC, and is what an idle line makes.
    if (bytes[1] == 0 || bytes[1] == 0xFF) return {};
    const bool expected = window.starts_at_edge() || is_familiar(bytes);
    if (!expected && (window.in_long_noise() || !head_recurs(window.bytes))) return {};
    Match best;
    int best_evidence = expected ? 0 : 2;
    for (std::size_t end = min_rtu_size - 1; (end = next_crc_end(bytes, end)) != 0;) {
        // The CRC may end in 00, or a stray 00 may follow it.
        const bool zero_follows = end < bytes.size() && bytes[end] == 0 && window.edges[end] != Edge::certain;
        const bool takes_zero = zero_follows && !window.stray_bytes_seen;
        const int benefit = good_frames_ >= frames_to_trust_line ? 1 : 0;
        const std::size_t size =
            takes_zero && end_evidence(window, end + 1) + benefit > end_evidence(window, end) ? end + 1 : end;
        const int evidence = end_evidence(window, size);
        if (evidence > best_evidence) {
            best_evidence = evidence;
            best.size = size;
        }
    }
    return best;
}

/// A frame whose station and function are right, but not its CRC.
Match RtuFramer::find_damaged(const Window& window) const {
    const Bytes bytes = window.bytes;
    const bool familiar = is_familiar(bytes);
    const bool at_edge = window.noise_before == 0 || window.edges[0] != Edge::none;
    if (!familiar && (!at_edge || window.in_long_noise() || !is_standard(bytes[1] & 0x7FU))) return {};
    const bool awaited = !window.one_way && is_awaited(bytes);
    const std::size_t piece = window.unbroken(max_rtu_size);
    std::array sizes{awaited && bytes[1] == request_[1] ? awaited_size() : 0, rtu_request_size(bytes),
                     rtu_reply_size(bytes)};
    if (!is_legal_request(bytes)) std::swap(sizes[1], sizes[2]);
    const auto damaged = [](std::size_t size, std::uint8_t doubt) {
        return Match{.size = size, .check = Check::bad, .doubt = doubt};
    };
    const auto fits = [&](std::size_t size) { return size != 0 && size <= bytes.size(); };

    if (!familiar) {
        // With nothing to go by but the layout, the frame must fill the room between two edges.
        const auto fills = [&](std::size_t size) {
            return fits(size) && size <= piece &&
                   (window.ends_at_edge(size) ||
                    (size + 2 <= bytes.size() && head_key(bytes.subspan(size)) == head_key(bytes)));
        };
        const auto* size = std::find_if(sizes.begin(), sizes.end(), fills);
        return size != sizes.end() ? damaged(*size, 5) : Match{};
    }
    for (const std::size_t size : sizes) {
        // The length of an illegal request is itself in doubt.
        const int needed = size == rtu_request_size(bytes) && !is_legal_request(bytes) ? 3 : 1;
        if (fits(size) && size <= piece && end_evidence(window, size) >= needed) return damaged(size, 2);
    }
    if (!window.starts_at_edge()) return {};
    if (fits(sizes[0]) && sizes[0] <= piece && bytes[2] == sizes[0] - 5) return damaged(sizes[0], 3);
    // A frame that lost or gained bytes, or a vendor's.
    if (!window.ends_at_edge(piece) || (window.capture_ends && piece == bytes.size())) return {};
    Match match = damaged(piece, 4);
    match.quirks.cut_short = piece < (sizes[0] != 0 ? sizes[0] : sizes[1]);
    return match;
}

/// A frame that passes the CRC once one bit of its station or function is put right.
Match RtuFramer::find_damaged_head(const Window& window) const {
    for (unsigned bit = 0; bit < 16; ++bit) {
        std::array<std::uint8_t, max_rtu_size> repaired;
        repaired[0] = window.bytes[0];
        repaired[1] = window.bytes[1];
        repaired[bit / 8] ^= static_cast<std::uint8_t>(1U << bit % 8);
        if (!stations_[repaired[0]] || !is_standard(repaired[1] & 0x7FU)) continue;
        const Bytes rest = at_most(window.bytes, max_rtu_size).subspan(2);
        std::copy(rest.begin(), rest.end(), repaired.begin() + 2);
        const Bytes frame(repaired.data(), rest.size() + 2);
        for (const std::size_t size : {rtu_request_size(frame), rtu_reply_size(frame)}) {
            if (size != 0 && size <= frame.size() && crc(frame.first(size)) == 0) {
                return {.size = size, .check = Check::bad, .doubt = 1};
            }
        }
    }
    return {};
}

Match RtuFramer::find_doubtful(const Window& window) const {
    if (window.bytes.size() < min_rtu_size || lacks_final_zero(window)) return {};
    const bool at_edge = window.starts_at_edge();
    const bool standard = is_standard(window.bytes[1] & 0x7FU);
    if (!at_edge && !standard && window.in_long_noise() && !is_familiar(window.bytes)) return {};
    if (standard && (at_edge || window.in_long_noise())) {
        Window closed = window;
        closed.closed = true;
        // A station's first frame after long noise, or its first with the CRC's bytes swapped.
        const Match match = find_standard(closed, true);
        if (match && end_evidence(window, match.size) > (at_edge ? 0 : 1)) return match;
    }
    if (const Match match = find_by_crc(window)) return match;
    const bool head_in_doubt = at_edge && !is_awaited(window.bytes);
    if (const Match match = head_in_doubt ? find_damaged_head(window) : Match{}) return match;
    return find_damaged(window);
}

[[gnu::flatten]] void RtuFramer::accept(Bytes frame, const Match& match) {
    if (match.check != Check::ok) {
        request_.clear();
        return;
    }
    ++good_frames_;
    stations_[frame[0]] = true;
    station_functions_[head_key(frame)] = true;
    swappers_[frame[0]] = match.quirks.swapped_checksum;
    const bool as_request = rtu_request_size(frame) == frame.size();
    const bool as_reply = rtu_reply_size(frame) == frame.size();
    if (as_request == as_reply ? is_awaited(frame) : as_reply) {
        request_.clear();
    } else {
        request_.assign(frame.begin(), frame.end() - crc_size);
    }
    if (as_request != as_reply) holds_replies_ = as_reply;
}

}  // namespace bustap::modbus
