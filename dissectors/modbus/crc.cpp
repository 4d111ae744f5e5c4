#include "dissectors/modbus/crc.hpp"

#include <array>

namespace bustap::modbus {
namespace {

constexpr std::size_t stride = 8;

/// tables[n][b] is the CRC of the byte b followed by n zeros, so that several bytes take one step.
constexpr auto tables = [] {
    std::array<std::array<std::uint16_t, 256>, stride> result{};
    for (unsigned byte = 0; byte < 256; ++byte) {
        unsigned sum = byte;
        for (auto& table : result) {
            for (int bit = 0; bit < 8; ++bit) sum = (sum & 1U) != 0 ? sum >> 1U ^ 0xA001U : sum >> 1U;
            table[byte] = static_cast<std::uint16_t>(sum);
        }
    }
    return result;
}();

unsigned add_byte(unsigned sum, std::uint8_t byte) { return sum >> 8U ^ tables[0][(sum ^ byte) & 0xFFU]; }

unsigned add_two_bytes(unsigned sum, Bytes bytes) {
    return tables[1][(sum ^ bytes[0]) & 0xFFU] ^ tables[0][sum >> 8U ^ bytes[1]];
}

}  // namespace

std::uint16_t crc(Bytes bytes) {
    unsigned sum = 0xFFFF;
    for (; bytes.size() >= stride; bytes = bytes.subspan(stride)) {
        unsigned later = 0;
        for (std::size_t i = 2; i < stride; ++i) later ^= tables[stride - 1 - i][bytes[i]];
        sum = later ^ tables[stride - 1][(sum ^ bytes[0]) & 0xFFU] ^ tables[stride - 2][sum >> 8U ^ bytes[1]];
    }
    for (const std::uint8_t byte : bytes) sum = add_byte(sum, byte);
    return static_cast<std::uint16_t>(sum);
}

std::size_t next_crc_end(Bytes bytes, std::size_t from) {
    if (from >= bytes.size()) return 0;
    unsigned sum = crc(bytes.first(from));
    for (std::size_t i = from; i < bytes.size(); i += 2) {
        // One byte makes the sum zero only if it equals the sum.
        const bool is_zero_between = sum == bytes[i];
        if (is_zero_between && sum != 0) return i + 1;
        if (i + 1 == bytes.size()) break;
        sum = add_two_bytes(sum, bytes.subspan(i));
        if (sum == 0 && !is_zero_between) return i + 2;
    }
    return 0;
}

}  // namespace bustap::modbus
