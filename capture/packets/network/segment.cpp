#include "capture/packets/network/segment.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "capture/packets/number_at.hpp"

namespace bustap::network {
namespace {

bool is_ipv4(const Endpoint& endpoint) { return endpoint.high == 0 && endpoint.low >> 32U == mapped_ipv4; }

struct LinkLayer {
    int link_type;
    std::size_t header_size;
    std::optional<std::size_t> ether_type_at;  ///< Without one, the IP header's version tells.
};

constexpr std::array<LinkLayer, 10> link_layers{{
    {1, 14, 12},    // Ethernet
    {113, 16, 14},  // Linux cooked
    {276, 20, 0},   // Linux cooked, version 2
    {0, 4, {}},     // Loopback of BSD and Windows
    {108, 4, {}},   // Loopback of OpenBSD
    {raw_ip_in_files, 0, {}},
    {12, 0, {}},   // Raw IP, as libpcap numbers it
    {14, 0, {}},   // The same on OpenBSD
    {228, 0, {}},  // IPv4
    {229, 0, {}},  // IPv6
}};

const LinkLayer* link_layer_of(int link_type) {
    const auto found = std::ranges::find(link_layers, link_type, &LinkLayer::link_type);
    return found == link_layers.end() ? nullptr : &*found;
}

/// `length` is what IP says was sent. The capture may have less, or more where Ethernet pads.
void set_payload(Segment& segment, Bytes bytes, std::size_t header_size, std::size_t length) {
    bytes = bytes.first(std::min(bytes.size(), length));
    segment.payload = bytes.subspan(std::min(header_size, bytes.size()));
    constexpr std::size_t most_missing = 1U << 20U;
    segment.missing = static_cast<std::uint32_t>(std::min(length - header_size - segment.payload.size(), most_missing));
    segment.offset += static_cast<std::uint32_t>(header_size);
}

PacketContent read_transport(std::uint8_t protocol, Bytes bytes, std::size_t length, Segment& segment) {
    enum : std::uint8_t { icmp = 1, tcp = 6, udp = 17, icmp_v6 = 58 };
    if (protocol == icmp || protocol == icmp_v6) return PacketContent::icmp;
    if (protocol != tcp && protocol != udp) return PacketContent::other_ip;
    if (segment.offset != 0) {
        set_payload(segment, bytes, 0, length);
        return PacketContent::fragment;
    }
    const std::size_t least = protocol == tcp ? 20 : 8;
    if (bytes.size() < least) return PacketContent::damaged;
    segment.from.port = number_at<std::uint16_t>(bytes, 0);
    segment.to.port = number_at<std::uint16_t>(bytes, 2);
    std::size_t header_size = least;
    if (protocol == tcp) {
        segment.sequence = number_at<std::uint32_t>(bytes, 4);
        segment.acknowledged = number_at<std::uint32_t>(bytes, 8);
        segment.flags = bytes[13];
        header_size = std::size_t{4} * (bytes[12] >> 4U);
    } else if (const std::size_t own_length = number_at<std::uint16_t>(bytes, 4);
               own_length != 0 && !segment.more_fragments) {
        // The length in the header may be shorter than the IP packet, or longer.
        bytes = bytes.first(std::min(bytes.size(), length));
        length = own_length;
    }
    if (header_size < least || header_size > length) return PacketContent::damaged;
    set_payload(segment, bytes, header_size, length);
    return protocol == tcp ? PacketContent::tcp : PacketContent::udp;
}

PacketContent read_ipv4(Bytes bytes, std::size_t missing, Segment& segment) {
    const std::size_t header_size = std::size_t{4} * (bytes[0] & 0x0FU);
    if (header_size < 20 || bytes.size() < header_size) return PacketContent::damaged;
    std::size_t length = number_at<std::uint16_t>(bytes, 2);
    // A sender that leaves the cutting of segments to its network card may leave the length to it too.
    if (length == 0) length = bytes.size() + missing;
    if (length < header_size) return PacketContent::damaged;
    segment.offset = (number_at<std::uint16_t>(bytes, 6) & 0x1FFFU) * 8;
    segment.more_fragments = (bytes[6] & 0x20U) != 0;
    segment.datagram_id = number_at<std::uint16_t>(bytes, 4);
    segment.ipv4_protocol = bytes[9];
    segment.from.low = mapped_ipv4 << 32U | number_at<std::uint32_t>(bytes, 12);
    segment.to.low = mapped_ipv4 << 32U | number_at<std::uint32_t>(bytes, 16);
    return read_transport(bytes[9], bytes.subspan(header_size), length - header_size, segment);
}

PacketContent read_ipv6(Bytes bytes, std::size_t missing, Segment& segment) {
    enum : std::uint8_t { hop_by_hop = 0, routing = 43, fragment = 44, authentication = 51, options = 60 };
    std::size_t at = 40;
    if (bytes.size() < at) return PacketContent::damaged;
    const std::size_t payload_length = number_at<std::uint16_t>(bytes, 4);
    const std::size_t length = payload_length == 0 ? bytes.size() + missing : at + payload_length;
    segment.from = {number_at<std::uint64_t>(bytes, 8), number_at<std::uint64_t>(bytes, 16)};
    segment.to = {number_at<std::uint64_t>(bytes, 24), number_at<std::uint64_t>(bytes, 32)};
    std::uint8_t next = bytes[6];
    while (next == hop_by_hop || next == routing || next == fragment || next == authentication || next == options) {
        if (segment.offset != 0) return PacketContent::other_ip;
        if (bytes.size() < at + 8) return PacketContent::damaged;
        if (next == fragment) {
            segment.offset = number_at<std::uint16_t>(bytes, at + 2) & 0xFFF8U;
            segment.more_fragments = (bytes[at + 3] & 1U) != 0;
            segment.datagram_id = number_at<std::uint32_t>(bytes, at + 4);
        }
        const std::size_t units = next == fragment ? 0 : bytes[at + 1];
        const std::size_t size = 8 + units * (next == authentication ? 4 : 8);
        next = bytes[at];
        at += size;
    }
    if (at > bytes.size() || at > length) return PacketContent::damaged;
    return read_transport(next, bytes.subspan(at), length - at, segment);
}

}  // namespace

std::string Endpoint::address() const {
    if (is_ipv4(*this)) {
        return fmt::format("{}.{}.{}.{}", low >> 24U & 0xFFU, low >> 16U & 0xFFU, low >> 8U & 0xFFU, low & 0xFFU);
    }
    constexpr std::size_t groups = 8;
    const auto group = [&](std::size_t i) { return (i < 4 ? high : low) >> (48 - i % 4 * 16) & 0xFFFFU; };
    // RFC 5952: "::" stands for the first of the longest runs of two or more zero groups.
    ByteRange zeros{groups, 1};
    for (std::size_t i = 0, run = 0; i < groups; ++i) {
        run = group(i) == 0 ? run + 1 : 0;
        if (run > zeros.size) zeros = {i + 1 - run, run};
    }
    std::string text;
    for (std::size_t i = 0; i < groups; ++i) {
        if (i == zeros.offset) text += "::";
        if (i >= zeros.offset && i < zeros.end()) continue;
        text += fmt::format("{}{:x}", text.empty() || text.back() == ':' ? "" : ":", group(i));
    }
    return text;
}

std::string Endpoint::name() const {
    return is_ipv4(*this) ? fmt::format("{}:{}", address(), port) : fmt::format("[{}]:{}", address(), port);
}

bool knows_link_type(int link_type) { return link_layer_of(link_type) != nullptr; }

PacketContent read_segment(const Packet& packet, Segment& segment) {
    enum : std::uint16_t {
        ipv4 = 0x0800,
        arp = 0x0806,
        vlan = 0x8100,
        ipv6 = 0x86DD,
        outer_vlan = 0x88A8,
        old_outer_vlan = 0x9100
    };
    const LinkLayer* layer = link_layer_of(packet.origin.link_type);
    if (layer == nullptr) return PacketContent::not_ip;
    if (packet.bytes.size() <= layer->header_size) return PacketContent::damaged;
    Bytes bytes = packet.bytes.subspan(layer->header_size);
    if (layer->ether_type_at) {
        auto type = number_at<std::uint16_t>(packet.bytes, *layer->ether_type_at);
        while (type == vlan || type == outer_vlan || type == old_outer_vlan) {
            if (bytes.size() <= 4) return PacketContent::damaged;
            type = number_at<std::uint16_t>(bytes, 2);
            bytes = bytes.subspan(4);
        }
        // In an IEEE 802.3 frame, which some PLCs can be set to send, a length stands here and SNAP gives the type.
        constexpr std::uint16_t longest_frame = 1500;
        constexpr std::string_view snap{"\xAA\xAA\x03\0\0\0", 6};
        if (type <= longest_frame && bytes.size() > snap.size() + 2 && as_text(bytes).starts_with(snap)) {
            type = number_at<std::uint16_t>(bytes, snap.size());
            bytes = bytes.subspan(snap.size() + 2);
        }
        if (type != ipv4 && type != ipv6) return type == arp ? PacketContent::arp : PacketContent::not_ip;
    }
    switch (bytes[0] >> 4U) {
        case 4: return read_ipv4(bytes, packet.missing, segment);
        case 6: return read_ipv6(bytes, packet.missing, segment);
        default: return PacketContent::not_ip;
    }
}

}  // namespace bustap::network
