#include "capture/packets/usb/transfer.hpp"

#include <algorithm>
#include <bit>

#include "capture/packets/number_at.hpp"

namespace bustap::usb {
namespace {

constexpr int usbmon_short = 189;
constexpr int usbmon_long = 220;
constexpr int usbpcap = 249;
constexpr std::size_t setup_size = 8;

Transfer transfer_at(std::uint16_t bus, std::uint16_t device, std::uint8_t address, std::uint8_t type) {
    return {.bus = bus,
            .device = device,
            .endpoint = static_cast<std::uint8_t>(address & 0x0FU),
            .inward = (address & 0x80U) != 0,
            .type = std::min(static_cast<TransferType>(type), TransferType::other)};
}

/// The header is in the byte order of the file.
std::optional<Transfer> read_usbmon(Bytes bytes, std::size_t header_size, std::endian order) {
    if (bytes.size() < header_size) return std::nullopt;
    Transfer transfer = transfer_at(number_at<std::uint16_t>(bytes, 12, order), bytes[11], bytes[10], bytes[9]);
    const bool submission = bytes[8] == 'S';
    if (submission && transfer.type == TransferType::control && bytes[14] == 0)
        transfer.setup = bytes.subspan(40, setup_size);
    if (transfer.inward ? bytes[8] != 'C' : !submission) return transfer;
    const std::size_t length = number_at<std::uint32_t>(bytes, 32, order);
    const std::size_t captured = number_at<std::uint32_t>(bytes, 36, order);
    transfer.data = bytes.subspan(header_size, std::min(captured, bytes.size() - header_size));
    transfer.cut = transfer.data.size() < length;
    return transfer;
}

std::optional<Transfer> read_usbpcap(Bytes bytes) {
    constexpr std::endian order = std::endian::little;
    constexpr std::size_t stage_at = 27;
    if (bytes.size() < stage_at) return std::nullopt;
    const std::size_t header_size = number_at<std::uint16_t>(bytes, 0, order);
    if (header_size < stage_at || header_size > bytes.size()) return std::nullopt;
    Transfer transfer = transfer_at(number_at<std::uint16_t>(bytes, 17, order),
                                    number_at<std::uint16_t>(bytes, 19, order), bytes[21], bytes[22]);
    const bool completion = (bytes[16] & 1U) != 0;
    if (transfer.type != TransferType::control && transfer.inward != completion) return transfer;
    const std::size_t length = number_at<std::uint32_t>(bytes, 23, order);
    transfer.data = bytes.subspan(header_size, std::min(length, bytes.size() - header_size));
    transfer.cut = transfer.data.size() < length;
    // Newer releases put the data for the device right after the setup, and older ones in a record of its own.
    const bool is_setup = transfer.type == TransferType::control && header_size > stage_at && bytes[stage_at] == 0;
    if (is_setup && transfer.data.size() >= setup_size) {
        transfer.setup = transfer.data.first(setup_size);
        transfer.data = transfer.data.subspan(setup_size);
    }
    return transfer;
}

}  // namespace

bool knows_link_type(int link_type) {
    return link_type == usbmon_short || link_type == usbmon_long || link_type == usbpcap;
}

std::optional<Transfer> read_transfer(const Packet& packet) {
    if (packet.origin.link_type == usbpcap) return read_usbpcap(packet.bytes);
    return read_usbmon(packet.bytes, packet.origin.link_type == usbmon_long ? 64 : 48, packet.origin.byte_order);
}

ControlRequest read_request(Bytes setup) {
    const auto field = [&](std::size_t at) { return number_at<std::uint16_t>(setup, at, std::endian::little); };
    return {.type = setup[0], .code = setup[1], .value = field(2), .index = field(4), .length = field(6)};
}

}  // namespace bustap::usb
