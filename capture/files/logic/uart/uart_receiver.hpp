#pragma once

#include <vector>

#include "capture/files/logic/logic_capture.hpp"
#include "capture/source.hpp"

namespace bustap::files {

struct UartSettings {
    double bit = 0;  ///< Its length in samples.
    std::uint8_t data_bits = 8;
    Parity parity = Parity::none;
    bool inverted = false;  ///< The line idles low.

    /// The place of the first stop bit; the start bit's is 0.
    [[nodiscard]] int stop_bit() const { return 1 + data_bits + (parity == Parity::none ? 0 : 1); }
    /// The same but for polarity and the error of the sender's clock.
    [[nodiscard]] bool matches(const UartSettings& other) const {
        return data_bits == other.data_bits && parity == other.parity && bit < other.bit * 1.08 &&
               other.bit < bit * 1.08;
    }
    /// A character's length in samples, with one stop bit.
    [[nodiscard]] double character() const { return bit * (stop_bit() + 1); }
};

struct Character {
    SampleIndex start = 0;
    std::uint8_t value = 0;
    Marks marks = 0;
    std::uint8_t edges = 0;  ///< With the start bit's own.
    bool on_grid = true;     ///< Every edge lies near the border of a bit.
    /// The last edge that goes the same way as the start bit's, in bits and in samples from it. Unlike the
    /// others it measures the baud rate even where a driver stretches one level.
    std::uint8_t span_bits = 0;
    float span = 0;

    [[nodiscard]] bool clean() const { return marks == 0 && on_grid; }
};

using Characters = std::vector<Character>;

/// Reads characters from edges as a UART would: each bit at its middle, and only the first stop bit.
/// A pulse shorter than a quarter of a bit is a glitch and is not seen.
class UartReceiver {
public:
    explicit UartReceiver(const UartSettings& settings);

    /// Takes the channel's next edges, which are all that it has before `position`.
    void receive(const EdgeList& edges, SampleIndex position, Characters& out);
    /// The capture ends at `position`. A character of which only the stop bit is missing still counts.
    void finish(SampleIndex position, Characters& out);

    [[nodiscard]] std::uint64_t glitches() const { return glitches_; }

private:
    void take_edge(SampleIndex at, Characters& out);
    void complete(Characters& out);
    [[nodiscard]] double bits_until(SampleIndex at) const {
        return static_cast<double>(at - character_.start) / settings_.bit;
    }

    UartSettings settings_;
    int stop_bit_;
    double tolerance_;  ///< In bits.
    SampleIndex shortest_pulse_;
    SampleIndex held_edge_ = 0;  ///< Waits to see whether it begins a glitch.
    bool holding_ = false;
    std::pair<SampleIndex, SampleIndex> glitch_;  ///< The last two edges, if they were taken for one.
    bool at_mark_;
    bool receiving_;
    Character character_;
    unsigned levels_ = 0;  ///< Of the character's bits, if no further edge comes.
    std::uint64_t glitches_ = 0;
};

}  // namespace bustap::files
