#include "dissectors/shimaden/shimaden_framer.hpp"

#include <algorithm>
#include <bit>

namespace bustap::shimaden {

ShimadenFramer::ShimadenFramer()
    : TextFramer({.head = {"\x02@", hex_digits, hex_digits, "0123456789", "RWB"}, .separator = etx}) {}

std::size_t ShimadenFramer::address_of(Bytes frame) {
    if (frame.size() < 3) return 0;
    const std::array digits{seven_bits(frame[1]), seven_bits(frame[2])};
    return parse_hex({digits.data(), digits.size()}).value_or(0);
}

ShimadenFramer::Modes ShimadenFramer::passing_modes(const ShimadenParts& parts) {
    if (!parts.is_delimited) return 0;
    if (parts.bcc.empty()) {
        // With no checksum, only the syntax can show damage.
        const bool reply =
            parts.is_reply() && all_hex(parts.text.substr(0, 2)) && (parts.text.size() == 2 || parts.has_words(2));
        return reply || parts.is_plain_request() || parts.command == "B" ? 1U << static_cast<unsigned>(BccMode::none)
                                                                         : 0;
    }
    Modes modes = 0;
    for (const BccMode mode : {BccMode::add, BccMode::add_complement, BccMode::exclusive_or}) {
        if (parts.bcc == parts.expected_bcc(mode).view())
            modes |= static_cast<Modes>(1U << static_cast<unsigned>(mode));
    }
    return modes;
}

void ShimadenFramer::verify(std::string_view text, Match& match) const {
    const ShimadenParts parts(text);
    const Habits& habits = stations_[address_of(as_bytes(text))];
    const bool head_is_clean = (text[0] == stx || text[0] == '@') && all_hex(text.substr(1, 3)) && parts.command <= "Z";
    const Modes passing = head_is_clean ? passing_modes(parts) : 0;
    Modes modes = passing & habits.modes;
    // Another mode is believed when two frames in a row use it, or from a request while one frame is all that is known.
    if (modes == 0) modes = habits.confirmed || parts.is_reply() ? passing & habits.rival : passing;
    match.variant = static_cast<std::uint8_t>(std::countr_zero(modes != 0 ? modes : habits.modes));
    match.check = modes == 0 ? Check::bad : parts.bcc.empty() ? Check::none : Check::ok;
}

Match ShimadenFramer::with_line_feed(Match match, const Window& window) const {
    const Bytes bytes = window.bytes;
    if (!match || match.undecided || seven_bits(bytes[0]) == '@' || seven_bits(bytes[match.size - 1]) != '\r')
        return match;
    if (match.size == bytes.size()) return window.closed ? match : Match::needs(match.size + 1, window);
    const unsigned next = match.quirks.parity_in_bit_7 ? bytes[match.size] & 0x7FU : bytes[match.size];
    if (next != '\n') return match;
    // 0A is also the first byte of a frame for Modbus station 10.
    match.last_byte_optional = !stations_[address_of(bytes)].line_feed;
    ++match.size;
    return match;
}

Match ShimadenFramer::find_sure(const Window& window) const {
    return with_line_feed(TextFramer::find_sure(window), window);
}

Match ShimadenFramer::find_doubtful(const Window& window) const {
    const Match match = TextFramer::find_doubtful(window);
    return match.size < window.bytes.size() ? with_line_feed(match, window) : match;
}

void ShimadenFramer::accept(Bytes frame, const Match& match) {
    if (frame.size() > max_size) return;
    std::array<char, max_size> text;
    std::ranges::transform(frame, text.begin(), seven_bits);
    const Modes passing = passing_modes(ShimadenParts(std::string_view(text.data(), frame.size())));
    Habits& habits = stations_[address_of(frame)];
    if (match.check == Check::bad) {
        habits.rival = passing;
        return;
    }
    const Modes kept = passing & habits.modes;
    habits = {.modes = kept != 0 ? kept : passing,
              .confirmed = kept != 0 && habits.modes != all_modes,
              .line_feed = text[frame.size() - 1] == '\n'};
}

}  // namespace bustap::shimaden
