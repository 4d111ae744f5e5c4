#include "capture/recording/format/version_1.hpp"

#include "capture/packets/number_at.hpp"
#include "capture/recording/format/layout.hpp"
#include "capture/recording/format/unpacker.hpp"

namespace bustap::recording::version_1 {
namespace {

constexpr std::size_t role_at = 7;
constexpr std::size_t baud_at = 8;
constexpr std::size_t data_bits_at = 12;
constexpr std::size_t parity_at = 13;
constexpr std::size_t stop_bits_at = 14;
constexpr std::size_t gap_at = 15;
constexpr std::size_t gap_kinds = 3;

enum class PacketRole : std::uint8_t { start, read, marked_read };

std::optional<LineSettings> unpack_line(Bytes packet) {
    const auto baud = number_at<std::uint32_t>(packet, baud_at);
    if (baud == 0) return std::nullopt;
    const LineSettings line{baud, packet[data_bits_at], static_cast<Parity>(packet[parity_at]), packet[stop_bits_at]};
    check_recorded_line(line);
    return line;
}

}  // namespace

const Link* port_named_in(Bytes packet) {
    if (static_cast<PacketRole>(packet[role_at]) != PacketRole::start || packet.size() == header_size) return nullptr;
    return &link_named(as_text(packet.subspan(header_size)), Medium::serial);
}

void unpack(Bytes packet, Chunk& chunk) {
    if (packet[gap_at] >= gap_kinds) refuse_damage("a gap is of no known kind");
    chunk.line = unpack_line(packet);
    chunk.interruption = interruptions[packet[gap_at]];
    const Bytes body = packet.subspan(header_size);
    switch (static_cast<PacketRole>(packet[role_at])) {
        case PacketRole::start: break;
        case PacketRole::read: chunk.bytes = body; break;
        case PacketRole::marked_read:
            if (body.size() % 2 != 0) refuse_damage("a byte lacks its mark");
            chunk.bytes = body.first(body.size() / 2);
            chunk.marks = body.last(body.size() / 2);
            break;
        default: refuse_damage("this packet is of no known kind");
    }
}

}  // namespace bustap::recording::version_1
