#pragma once

#include "capture/packets/packet_format.hpp"

namespace bustap::network {

/// libpcap's DLT_RAW differs from system to system, so files have a number of their own for it.
inline constexpr int raw_ip_in_files = 101;

/// An IPv4 address is mapped into IPv6, as ::ffff:a.b.c.d.
inline constexpr std::uint64_t mapped_ipv4 = 0xFFFF;

struct Endpoint {
    std::uint64_t high = 0;
    std::uint64_t low = 0;
    std::uint16_t port = 0;

    auto operator<=>(const Endpoint&) const = default;  // NOLINT(modernize-use-nullptr): clang 14 misreads it.

    /// "192.0.2.1", "2001:db8::1"
    [[nodiscard]] std::string address() const;
    /// "192.0.2.1:502", "[2001:db8::1]:502"
    [[nodiscard]] std::string name() const;
};

enum class PacketContent : std::uint8_t { tcp, udp, fragment, icmp, other_ip, arp, not_ip, damaged };

/// A TCP segment or a UDP datagram.
struct Segment {
    static constexpr std::uint8_t fin = 1;
    static constexpr std::uint8_t syn = 2;
    static constexpr std::uint8_t reset = 4;
    static constexpr std::uint8_t push = 8;
    static constexpr std::uint8_t ack = 16;

    Endpoint from;
    Endpoint to;
    Bytes payload;
    std::uint32_t missing = 0;  ///< Bytes after the payload that were sent but not captured.
    std::uint32_t sequence = 0;
    std::uint32_t acknowledged = 0;
    std::uint32_t datagram_id = 0;   ///< The identification of the IP packet. IPv6 has one only in fragments.
    std::uint32_t offset = 0;        ///< Where the payload begins in the data of the whole IP packet.
    std::uint8_t ipv4_protocol = 0;  ///< IPv4 numbers the packets of each protocol apart, and IPv6 does not.
    std::uint8_t flags = 0;
    bool is_continuation = false;  ///< It is a fragment other than the first.
    bool more_fragments = false;

    [[nodiscard]] bool has(std::uint8_t flag) const { return (flags & flag) != 0; }
    [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(payload.size()) + missing; }
};

[[nodiscard]] bool knows_link_type(int link_type);

/// Peels off the headers, and fills a fresh `segment` for TCP and UDP. Checksums are not checked, since a capture
/// on the sender has none yet. A later fragment of a packet has no ports, and gives PacketContent::fragment.
[[nodiscard]] PacketContent read_segment(const Packet& packet, Segment& segment);

}  // namespace bustap::network
