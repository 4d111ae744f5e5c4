#pragma once

#include <deque>
#include <string_view>

#include "capture/chunk.hpp"

namespace bustap::simulator {

struct WireByte {
    Time start{};
    std::uint8_t value = 0;
    Marks marks = 0;
    Side side = Side::unknown;
    bool ends_frame = false;
};

/// What may befall one frame on its way.
struct Mishap {
    std::optional<std::size_t> flipped;  ///< The byte that loses or gains its lowest bit.
    Duration pause{};                    ///< In the frame's middle.
    std::optional<std::uint8_t> stray;   ///< What the driver leaves on the line as it switches off.
};

/// The pair of wires, as the tap receives it.
class Wire {
public:
    /// `crossed`: the tap has A and B swapped.
    Wire(const LineSettings& line, Time start, bool crossed) : line_(line), free_from_(start), crossed_(crossed) {}

    /// Sends a frame once the line has been silent for so long.
    void send(Duration silence, std::string_view frame, Side side, const Mishap& mishap = {});

    /// The end of the last byte.
    [[nodiscard]] Time free_from() const { return free_from_; }
    [[nodiscard]] std::uint64_t frames() const { return frames_; }
    /// The listener takes them from the front.
    [[nodiscard]] std::deque<WireByte>& bytes() { return bytes_; }

private:
    void receive_crossed(Time start, std::string_view frame, Side side);

    LineSettings line_;
    Time free_from_;
    bool crossed_;
    std::uint64_t frames_ = 0;
    std::deque<WireByte> bytes_;
};

}  // namespace bustap::simulator
