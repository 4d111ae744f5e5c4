#pragma once

#include "capture/chunk.hpp"

namespace bustap {

struct MarkedBytes {
    ByteBuffer bytes;
    std::vector<Marks> marks;  ///< Empty, or one for each byte.
};

/// Undoes the escapes of termios' PARMRK: FF FF is the byte FF, FF 00 X is X with a parity or framing
/// error, and FF 00 00 is a break. A read may end within an escape.
class ErrorMarkDecoder {
public:
    /// The first `unescaped` bytes were queued before PARMRK was set.
    explicit ErrorMarkDecoder(std::size_t unescaped = 0) : unescaped_(unescaped) {}

    [[nodiscard]] MarkedBytes decode(Bytes escaped);

private:
    enum class State : std::uint8_t { plain, after_ff, after_ff_00 };

    std::size_t unescaped_;
    State state_ = State::plain;
};

[[nodiscard]] std::size_t count_marked(std::span<const Marks> marks);

/// The escapes tell neither a parity error from a framing error, nor a break from a 00 that has either. A driver's
/// counters often do: `counted` has the kinds of error that it counted while these bytes came.
void narrow_marks(std::span<Marks> marks, Marks counted);

}  // namespace bustap
