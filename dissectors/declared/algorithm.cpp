#include "dissectors/declared/algorithm.hpp"

#include <bit>
#include <functional>
#include <numeric>

namespace bustap::declared {

std::string_view Algorithm::name() const {
    return kind == ChecksumKind::sum   ? "Sum"
           : kind == ChecksumKind::lrc ? "LRC"
           : kind == ChecksumKind::crc ? "CRC"
                                       : "XOR";
}

std::uint32_t reflect(std::uint32_t number, unsigned bits) {
    number = (number & 0x55555555U) << 1U | (number >> 1U & 0x55555555U);
    number = (number & 0x33333333U) << 2U | (number >> 2U & 0x33333333U);
    number = (number & 0x0F0F0F0FU) << 4U | (number >> 4U & 0x0F0F0F0FU);
    number = (number & 0x00FF00FFU) << 8U | (number >> 8U & 0x00FF00FFU);
    return (number << 16U | number >> 16U) >> (32 - bits);
}

// A CRC that is not reflected runs in the top bits of the register, so that one loop serves every width.
Calculator::Calculator(const Algorithm& algorithm) : algorithm_(algorithm) {
    if (algorithm.kind != ChecksumKind::crc) return;
    const std::uint32_t polynomial = algorithm.polynomial << (32 - algorithm.bits);
    for (std::uint32_t byte = 0; byte < table_.size(); ++byte) {
        std::uint32_t rest = byte << 24U;
        for (int bit = 0; bit < 8; ++bit) rest = rest << 1U ^ (rest >> 31U != 0 ? polynomial : 0);
        table_[algorithm.reflected ? reflect(byte, 8) : byte] = algorithm.reflected ? reflect(rest, 32) : rest;
    }
}

std::uint32_t Calculator::from(std::uint32_t initial, Bytes bytes) const {
    const std::uint8_t* first = bytes.data();
    const std::uint8_t* const last = first + bytes.size();
    switch (algorithm_.kind) {
        case ChecksumKind::sum: return std::accumulate(first, last, initial) & algorithm_.all_ones();
        case ChecksumKind::lrc: return (initial - std::accumulate(first, last, 0U)) & algorithm_.all_ones();
        case ChecksumKind::exclusive_or: return std::accumulate(first, last, initial, std::bit_xor<std::uint32_t>{});
        case ChecksumKind::crc: break;
    }
    const std::uint32_t* const table = table_.data();
    if (algorithm_.reflected) {
        std::uint32_t rest = reflect(initial, algorithm_.bits);
        for (; first != last; ++first) rest = rest >> 8U ^ table[(rest ^ *first) & 0xFFU];
        return rest;
    }
    std::uint32_t rest = initial << (32 - algorithm_.bits);
    for (; first != last; ++first) rest = rest << 8U ^ table[rest >> 24U ^ *first];
    return rest >> (32 - algorithm_.bits);
}

}  // namespace bustap::declared
