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

template <std::size_t Count>
unsigned add_bytes(unsigned sum, Bytes bytes) {
    unsigned later = 0;
    for (std::size_t i = 2; i < Count; ++i) later ^= tables[Count - 1 - i][bytes[i]];
    return later ^ tables[Count - 1][(sum ^ bytes[0]) & 0xFFU] ^ tables[Count - 2][sum >> 8U ^ bytes[1]];
}

/// The sum can become zero within two bytes only if the first of them is its low byte.
bool may_end_soon(unsigned sum, std::uint8_t next) { return (sum & 0xFFU) == next; }

}  // namespace

std::uint16_t crc(Bytes bytes) {
    unsigned sum = 0xFFFF;
    for (; bytes.size() >= stride; bytes = bytes.subspan(stride)) sum = add_bytes<stride>(sum, bytes);
    for (const std::uint8_t byte : bytes) sum = add_byte(sum, byte);
    return static_cast<std::uint16_t>(sum);
}

std::size_t next_crc_end(Bytes bytes, std::size_t from) {
    if (from >= bytes.size()) return 0;
    unsigned sum = crc(bytes.first(from));
    for (std::size_t size = from; size < bytes.size();) {
        const Bytes rest = bytes.subspan(size);
        if (rest.size() >= 4 && !may_end_soon(sum, rest[0]) && !may_end_soon(add_bytes<2>(sum, rest), rest[2])) {
            sum = add_bytes<4>(sum, rest);
            size += 4;
            continue;
        }
        const unsigned before = sum;
        sum = add_byte(sum, bytes[size++]);
        if (sum == 0 && before != 0) return size;
    }
    return 0;
}

}  // namespace bustap::modbus
