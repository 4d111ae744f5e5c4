#include "capture/packets/packet_format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "capture/exports/export_format.hpp"
#include "capture/exports/pdu_tags.hpp"
#include "capture/packets/can_packets.hpp"
#include "capture/packets/network/network_carrier.hpp"
#include "capture/packets/network/segment.hpp"
#include "capture/packets/serial_packets.hpp"
#include "capture/packets/usb/transfer.hpp"
#include "capture/packets/usb/usb_carrier.hpp"
#include "capture/recording/recording_format.hpp"

namespace bustap {
namespace {

/// Those that bustap reads, and those that a laptop or a bus sniffer is likely to have captured instead.
constexpr std::array<std::pair<int, std::string_view>, 31> link_type_names{{
    {0, "BSD loopback"},
    {1, "Ethernet"},
    {8, "SLIP"},
    {9, "PPP"},
    {12, "Raw IP"},
    {50, "PPP over serial"},
    {network::raw_ip_in_files, "Raw IP"},
    {105, "802.11"},
    {108, "OpenBSD loopback"},
    {113, "Linux cooked v1"},
    {119, "802.11 plus Prism header"},
    {127, "802.11 plus radiotap header"},
    {165, "BACnet MS/TP"},
    {187, "Bluetooth"},
    {189, "USB with Linux header"},
    {195, "IEEE 802.15.4"},
    {201, "Bluetooth"},
    {220, "USB with padded Linux header"},
    {socketcan_link_type, "CAN-bus with SocketCAN headers"},
    {228, "Raw IPv4"},
    {229, "Raw IPv6"},
    {230, "IEEE 802.15.4"},
    {239, "Linux netfilter log"},
    {249, "USB with USBPcap header"},
    {251, "Bluetooth Low Energy"},
    {253, "Linux netlink"},
    {256, "Bluetooth Low Energy"},
    {257, "PROFIBUS"},
    {266, "USB with Darwin header"},
    {276, "Linux cooked v2"},
    {288, "USB from the cable"},
}};

}  // namespace

PacketKind kind_of_link_type(int link_type) {
    if (is_serial_link_type(link_type)) return PacketKind::serial;
    if (link_type == exported_pdu_link_type) return PacketKind::exported;
    if (link_type == socketcan_link_type) return PacketKind::can;
    if (network::knows_link_type(link_type)) return PacketKind::network;
    return usb::knows_link_type(link_type) ? PacketKind::usb : PacketKind::unreadable;
}

std::string link_type_name(int link_type) {
    const auto* found = std::ranges::find(link_type_names, link_type, &std::pair<int, std::string_view>::first);
    return found != link_type_names.end() ? std::string(found->second) : fmt::format("link type {}", link_type);
}

std::string foreign_link_type(int link_type) {
    return fmt::format(
        "this is a capture of {} packets, not of a serial line, a wired network, a USB adapter or a CAN bus. Open it "
        "in Wireshark.",
        link_type_name(link_type));
}

std::unique_ptr<PacketFormat> choose_packet_format(const Packet& first, const FileOptions& options) {
    const int link_type = first.origin.link_type;
    switch (is_cooked_can(first) ? PacketKind::can : kind_of_link_type(link_type)) {
        case PacketKind::can: return make_can_format();
        case PacketKind::exported: return make_export_format(options);
        case PacketKind::network: return make_network_carrier(options.score);
        case PacketKind::usb: return make_usb_carrier(options);
        case PacketKind::unreadable: throw InputError(foreign_link_type(link_type));
        case PacketKind::serial: break;
    }
    if (auto recording = recording_format(link_type, first.bytes, options.note)) return recording;
    return make_serial_format(link_type);
}

}  // namespace bustap
