#include "dissectors/text_framer.hpp"

#include <algorithm>
#include <bit>

namespace bustap {
namespace {

bool is_printable(std::uint8_t byte) { return seven_bits(byte) >= ' ' && seven_bits(byte) <= '~'; }

/// How many bytes contradict the best reading of bit 7: as even parity, odd parity or a stop bit.
std::size_t parity_faults(Bytes frame) {
    std::size_t odd = 0;
    std::size_t low = 0;
    for (const std::uint8_t byte : frame) {
        odd += static_cast<std::size_t>(std::popcount(byte) & 1);
        low += byte < 0x80 ? 1U : 0U;
    }
    return std::min({odd, frame.size() - odd, low});
}

/// Passes whole blocks that hold only printable characters other than `start`. The compiler makes each one step.
std::size_t skip_plain_text(Bytes bytes, std::size_t at, std::uint8_t start) {
    constexpr std::size_t block = 16;
    for (; at + block <= bytes.size(); at += block) {
        std::uint8_t others = 0;
#pragma GCC unroll 1
        for (std::size_t i = 0; i < block; ++i) {
            const std::uint8_t byte = bytes[at + i];
            others |=
                static_cast<std::uint8_t>(static_cast<int>(!is_printable(byte)) | static_cast<int>(byte == start));
        }
        if (others != 0) break;
    }
    return at;
}

std::size_t high_bytes(Bytes frame) {
    return static_cast<std::size_t>(std::count_if(frame.begin(), frame.end(), [](auto byte) { return byte >= 0x80; }));
}

}  // namespace

TextFramer::TextFramer(const Syntax& syntax) : syntax_(syntax) {
    for (std::size_t place = 0; place < head_size; ++place) {
        for (const char c : syntax.head[place]) {
            places_[static_cast<std::uint8_t>(c)] |= static_cast<std::uint8_t>(1U << place);
        }
    }
}

int TextFramer::misfits(Bytes head) const {
    int count = 0;
    for (std::size_t place = 0; place < head_size; ++place)
        count += place < head.size() && fits(place, head[place]) ? 0 : 1;
    return count;
}

Match TextFramer::judge(Bytes frame) const {
    Match match{.size = frame.size()};
    const std::size_t high = high_bytes(frame);
    const std::size_t faults = high == 0 ? 0 : parity_faults(frame);
    if (faults >= high) {
        verify(as_text(frame), match);
        return match;
    }
    std::array<char, max_size> text;
    std::transform(frame.begin(), frame.end(), text.begin(), seven_bits);
    verify({text.data(), frame.size()}, match);
    match.quirks.parity_in_bit_7 = true;
    if (faults == 0) return match;
    // Either parity that was damaged, or text with eight-bit characters.
    Match plain{.size = frame.size()};
    verify(as_text(frame), plain);
    match.check = Check::bad;
    return plain.check == Check::ok && all_hex(as_text(frame.subspan(1, 2))) ? plain : match;
}

bool TextFramer::has_free_text(Bytes frame) const {
    const std::string_view header = syntax_.free_text_header;
    return !header.empty() && seven_bits(frame[3]) == header[0] && seven_bits(frame[4]) == header[1];
}

Match TextFramer::find_sure(const Window& window) const {
    const Bytes bytes = window.bytes;
    const std::size_t limit = max_size - syntax_.trailer;
    for (std::size_t i = 1; i < limit; ++i) {
        if (i == head_size)
            i = skip_plain_text(bytes.first(std::min(bytes.size(), limit - 1)), i, has_free_text(bytes) ? 0 : bytes[0]);
        if (i == bytes.size()) return Match::needs(i + 1, window);
        const char c = seven_bits(bytes[i]);
        if (c == syntax_.terminator && i >= 3) {
            const std::size_t size = i + 1 + syntax_.trailer;
            if (size > bytes.size()) return Match::needs(size, window);
            const Match match = judge(bytes.first(size));
            return match.check == Check::bad ? Match{} : match;
        }
        if (i < head_size ? !fits(i, bytes[i]) : !is_printable(bytes[i]) && (c != syntax_.separator || c == 0)) break;
        // A station starts afresh at a start character, so what came before was cut short.
        if (i >= head_size && bytes[i] == bytes[0] && !has_free_text(bytes)) break;
    }
    return {};
}

/// The frame reaches to its last terminator before the next frame or silence, since damage can make
/// a terminator of any character. With none, it is the printable text.
Match TextFramer::find_damaged(const Window& window, bool head_is_whole) const {
    const Bytes bytes = window.bytes.first(std::min(window.bytes.size(), max_size));
    std::size_t size = 0;
    std::size_t text_end = 0;
    std::size_t unprintable = 0;
    std::size_t i = head_size - 2;
    for (; i < bytes.size() && unprintable <= 2; ++i) {
        // One flipped bit can turn a digit into another set's start character.
        const bool may_start = bytes[i] == bytes[0] || !is_printable(bytes[i]) || window.edges[i] != Edge::none;
        if (may_start && fits(0, bytes[i]) &&
            misfits(bytes.subspan(i)) <= (head_is_whole || bytes[i] != bytes[0] ? 0 : 1))
            break;
        if (window.edges[i] == Edge::certain && size != 0) break;
        const char c = seven_bits(bytes[i]);
        if (c == syntax_.terminator && i + syntax_.trailer < bytes.size()) {
            i += syntax_.trailer;
            size = i + 1;
            if (window.ends_at_edge(size) || size == bytes.size() || !is_printable(bytes[size])) break;
        } else if (!is_printable(bytes[i]) && (c != syntax_.separator || c == 0)) {
            ++unprintable;
        } else if (unprintable == 0) {
            text_end = i + 1;
        }
    }
    if (size != 0) return judge(bytes.first(size));
    text_end = window.unbroken(text_end);
    if (!head_is_whole || text_end <= head_size) return {};
    // What is left before the next frame may be the terminator, damaged.
    const std::size_t rest = window.unbroken(bytes.size());
    const bool has_rest = rest > text_end && rest <= text_end + 1 + syntax_.trailer && window.ends_at_edge(rest);
    Match match = judge(bytes.first(has_rest ? rest : text_end));
    if (window.capture_ends && match.size == window.bytes.size()) return {};
    match.quirks.cut_short = !has_rest;
    match.doubt = 2;
    return match;
}

Match TextFramer::find_doubtful(const Window& window) const {
    const Bytes bytes = window.bytes;
    const bool starts_right = fits(0, bytes[0]);
    if (!window.starts_at_edge() && (!starts_right || window.in_long_noise())) return {};
    // What was learned from the frame before may have made this one sure.
    if (const Match sure = starts_right ? TextFramer::find_sure(window) : Match{}; sure && !sure.undecided) return sure;
    int wrong = misfits(bytes);
    if (starts_right && bytes.size() >= head_size && seven_bits(bytes[3]) == syntax_.terminator) wrong -= 2;
    if (wrong > (window.starts_at_edge() && !window.in_long_noise() ? 1 : 0)) return {};
    // The tail of a frame is no frame: a wrong first byte must be one bit from a right one.
    const auto near = [&](char start) {
        return std::popcount(static_cast<std::uint8_t>(start ^ seven_bits(bytes[0]))) == 1;
    };
    if (!starts_right && std::none_of(syntax_.head[0].begin(), syntax_.head[0].end(), near)) return {};
    Match match = find_damaged(window, wrong == 0);
    match.check = Check::bad;
    match.doubt = static_cast<std::uint8_t>(match.doubt + 1 + 3 * wrong);
    return match;
}

}  // namespace bustap
