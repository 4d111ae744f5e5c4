#include "simulator/wire.hpp"

#include <bit>
#include <vector>

namespace bustap::simulator {
namespace {

/// The levels of one character, from its start bit to its last stop bit.
std::vector<bool> character_levels(std::uint8_t value, const LineSettings& line) {
    std::vector<bool> levels{false};
    for (int bit = 0; bit < line.data_bits; ++bit) levels.push_back((value >> bit & 1) != 0);
    const bool odd_ones = std::popcount(value) % 2 == 1;
    if (line.parity == Parity::even || line.parity == Parity::odd) {
        levels.push_back(odd_ones == (line.parity == Parity::even));
    } else if (line.parity != Parity::none) {
        levels.push_back(line.parity == Parity::mark);
    }
    levels.insert(levels.end(), line.stop_bits, true);
    return levels;
}

}  // namespace

void Wire::send(Duration silence, std::string_view frame, Side side, const Mishap& mishap) {
    const Duration character = line_.character_time();
    const auto put = [&](std::uint8_t value, Marks marks) {
        if (!crossed_) bytes_.push_back({free_from_, value, marks, side});
        free_from_ += character;
    };
    free_from_ += silence;
    if (crossed_) receive_crossed(free_from_, frame, side);
    for (std::size_t i = 0; i < frame.size(); ++i) {
        if (i == frame.size() / 2) free_from_ += mishap.pause;
        const bool flipped = mishap.flipped == i;
        put(static_cast<std::uint8_t>(frame[i] ^ (flipped ? 1 : 0)),
            flipped && line_.parity != Parity::none ? mark::parity : 0);
    }
    if (mishap.stray) put(static_cast<std::uint8_t>(*mishap.stray & ((1U << line_.data_bits) - 1)), 0);
    if (!bytes_.empty()) bytes_.back().ends_frame = true;
    ++frames_;
}

// Every level is inverted, so the receiver starts on the wrong edges, and the idle line is a break to it.
void Wire::receive_crossed(Time start, std::string_view frame, Side side) {
    const auto size = static_cast<std::size_t>(line_.character_bits());
    std::vector<bool> levels;
    for (const std::uint8_t byte : as_bytes(frame)) {
        for (const bool level : character_levels(byte, line_)) levels.push_back(!level);
    }
    const std::size_t sent = levels.size();
    levels.resize(sent + size, false);
    const std::size_t stop_bit = size - line_.stop_bits;
    for (std::size_t at = 1; at < sent; ++at) {
        if (!levels[at - 1] || levels[at]) continue;
        WireByte byte{.start = start + Duration{std::chrono::seconds{at}} / line_.baud, .side = side};
        for (std::size_t bit = 0; bit < line_.data_bits; ++bit) {
            if (levels[at + 1 + bit]) byte.value |= static_cast<std::uint8_t>(1U << bit);
        }
        if (levels[at + stop_bit - 1] != character_levels(byte.value, line_)[stop_bit - 1]) byte.marks |= mark::parity;
        if (!levels[at + stop_bit]) byte.marks |= mark::framing;
        bytes_.push_back(byte);
        at += stop_bit;
    }
}

}  // namespace bustap::simulator
