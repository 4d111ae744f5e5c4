#pragma once

#include <optional>

#include "base/bytes.hpp"

namespace bustap::declared {

/// How a frame writes a number: as bytes, or as ASCII digits.
enum class Notation : std::uint8_t { binary, hex, decimal };

/// A number at a fixed place. Places and sizes count the bytes on the wire, so each digit of text is one.
struct NumberField {
    std::size_t at = 0;
    std::size_t size = 1;
    Notation notation = Notation::binary;
    bool low_byte_first = false;
    std::uint32_t mask = UINT32_MAX;

    [[nodiscard]] std::size_t end() const { return at + size; }
    /// No frame can hold a greater number.
    [[nodiscard]] std::uint32_t largest() const;
    /// Empty if the frame is too short for it, or has other characters in place of its digits.
    [[nodiscard]] std::optional<std::uint32_t> read(Bytes frame) const;

    bool operator==(const NumberField&) const = default;
};

}  // namespace bustap::declared
