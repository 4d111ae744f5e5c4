#include "capture/exports/pdu_tags.hpp"

#include <array>

#include "base/error.hpp"
#include "capture/packets/number_at.hpp"

namespace bustap {
namespace {

constexpr std::size_t tag_header_size = 4;
constexpr std::size_t longest_tag_value = 0xFFFC;

std::array<std::uint8_t, 4> high_byte_first(std::size_t number) {
    const auto byte = [number](unsigned shift) { return static_cast<std::uint8_t>(number >> shift); };
    return {byte(24), byte(16), byte(8), byte(0)};
}

void append_one_tag(ByteBuffer& packet, PduTag tag, Bytes value) {
    const std::size_t padded = (value.size() + 3) / 4 * 4;
    const auto header = high_byte_first(static_cast<std::size_t>(tag) << 16U | padded);
    packet.insert(packet.end(), header.begin(), header.end());
    packet.insert(packet.end(), value.begin(), value.end());
    packet.resize(packet.size() + padded - value.size());
}

std::string_view unpadded_text(Bytes value) {
    const std::string_view text = as_text(value);
    return text.substr(0, text.find('\0'));
}

}  // namespace

void append_tag(ByteBuffer& packet, PduTag tag, std::string_view text) {
    do {
        const std::string_view part = text.substr(0, longest_tag_value);
        append_one_tag(packet, tag, as_bytes(part));
        text.remove_prefix(part.size());
    } while (!text.empty());
}

void append_tag(ByteBuffer& packet, PduTag tag, std::uint32_t number) {
    append_one_tag(packet, tag, high_byte_first(number));
}

ExportedPdu split_exported_pdu(Bytes packet) {
    ExportedPdu pdu;
    while (packet.size() >= tag_header_size) {
        const auto tag = static_cast<PduTag>(number_at<std::uint16_t>(packet, 0));
        const std::size_t size = number_at<std::uint16_t>(packet, 2);
        if (size > packet.size() - tag_header_size) break;
        const Bytes value = packet.subspan(tag_header_size, size);
        packet = packet.subspan(tag_header_size + size);
        if (tag == PduTag::dissector_name) pdu.dissector = unpadded_text(value);
        if (tag == PduTag::row) pdu.row = unpadded_text(value);
        if (size == 4 || size == 16) {
            if (tag == PduTag::ipv4_source || tag == PduTag::ipv6_source) pdu.source.address = value;
            if (tag == PduTag::ipv4_destination || tag == PduTag::ipv6_destination) pdu.destination.address = value;
            const auto port = number_at<std::uint16_t>(value, 2);
            if (tag == PduTag::source_port) pdu.source.port = port;
            if (tag == PduTag::destination_port) pdu.destination.port = port;
        }
        if (tag == PduTag::end) {
            pdu.payload = packet;
            return pdu;
        }
    }
    throw InputError("its tags run past its end, so it is damaged or was cut short");
}

}  // namespace bustap
