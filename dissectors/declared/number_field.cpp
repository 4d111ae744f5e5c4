#include "dissectors/declared/number_field.hpp"

#include <algorithm>
#include <cmath>

namespace bustap::declared {
namespace {

int base_of(Notation notation) { return notation == Notation::binary ? 256 : notation == Notation::hex ? 16 : 10; }

}  // namespace

std::uint32_t NumberField::largest() const {
    return std::min(static_cast<std::uint32_t>(std::pow(base_of(notation), size) - 1), mask);
}

std::optional<std::uint32_t> NumberField::read(Bytes frame) const {
    if (end() > frame.size()) return std::nullopt;
    const int base = base_of(notation);
    const std::size_t digits_of_a_byte = notation == Notation::hex ? 2 : 1;
    std::uint32_t number = 0;
    for (std::size_t i = 0; i < size; ++i) {
        const std::size_t within = i % digits_of_a_byte;
        const std::uint8_t byte = frame[low_byte_first ? end() - digits_of_a_byte - (i - within) + within : at + i];
        const int digit = notation == Notation::binary ? byte : hex_digit(byte);
        if (digit < 0 || digit >= base) return std::nullopt;
        number = number * static_cast<std::uint32_t>(base) + static_cast<std::uint32_t>(digit);
    }
    return number & mask;
}

}  // namespace bustap::declared
