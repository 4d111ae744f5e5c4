#include "capture/live/error_marks.hpp"

#include <algorithm>

namespace bustap {

MarkedBytes ErrorMarkDecoder::decode(Bytes escaped) {
    constexpr std::uint8_t escape = 0xFF;
    const Bytes literal = escaped.first(std::min(unescaped_, escaped.size()));
    unescaped_ -= literal.size();
    MarkedBytes read{.bytes = {literal.begin(), literal.end()}};
    read.bytes.reserve(escaped.size());

    for (const std::uint8_t byte : escaped.subspan(literal.size())) {
        if (state_ == State::plain && byte == escape) {
            state_ = State::after_ff;
            continue;
        }
        if (state_ == State::after_ff && byte == 0) {
            state_ = State::after_ff_00;
            continue;
        }
        // No escape is spelled so: another program has cleared PARMRK, and the FF was data.
        if (state_ == State::after_ff && byte != escape) read.bytes.push_back(escape);
        if (state_ == State::after_ff_00) {
            read.marks.resize(read.bytes.size());
            // A 00 with an error is spelled as a break is.
            read.marks.push_back(byte == 0 ? mark::line_break : mark::parity | mark::framing);
        }
        read.bytes.push_back(byte);
        state_ = State::plain;
    }
    if (!read.marks.empty()) read.marks.resize(read.bytes.size());
    return read;
}

std::size_t count_marked(std::span<const Marks> marks) {
    return marks.size() - static_cast<std::size_t>(std::ranges::count(marks, 0));
}

void narrow_marks(std::span<Marks> marks, Marks counted) {
    const Marks errors = counted & (mark::parity | mark::framing);
    if (errors == 0) return;
    for (Marks& marked : marks) {
        if (marked != 0 && (marked & counted & mark::line_break) == 0) marked = errors;
    }
}

}  // namespace bustap
