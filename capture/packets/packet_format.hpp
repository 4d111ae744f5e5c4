#pragma once

#include <bit>
#include <memory>

#include "capture/files/open_files.hpp"

namespace bustap {

/// What a file says about the interface that captured a packet. A pcap file has one.
struct PacketOrigin {
    int link_type = 0;  ///< As files number it, which is not always as libpcap's DLT_ names do.
    std::endian byte_order = std::endian::little;
    const Link* link = &lone_link;
};

struct Packet {
    Bytes bytes;
    Time time{};
    Timing timing = Timing::chunk;  ///< Timing::none if the file gives it no time.
    PacketOrigin origin;
    std::size_t missing = 0;    ///< How many bytes the snapshot length cut off.
    std::uint64_t dropped = 0;  ///< How many packets the capturing program says it lost before this one.
};

/// The chunks that one packet gives. It keeps its room, so that a packet costs no allocation.
class ChunkList {
public:
    /// A fresh chunk with the packet's time, timing and link. The reference holds until the next call.
    Chunk& add(const Packet& packet) {
        return chunks_.emplace_back(Chunk{.time = packet.time, .timing = packet.timing, .link = packet.origin.link});
    }
    void add(const Chunk& chunk) { chunks_.push_back(chunk); }
    void clear() { chunks_.clear(); }

    [[nodiscard]] std::size_t size() const { return chunks_.size(); }
    [[nodiscard]] Chunk& operator[](std::size_t index) { return chunks_[index]; }
    [[nodiscard]] auto begin() { return chunks_.begin(); }
    [[nodiscard]] auto end() { return chunks_.end(); }

private:
    std::vector<Chunk> chunks_;
};

/// Turns the packets of one kind of interface into chunks. The pcap reader picks the format from the
/// link type and the interface's first packet.
class PacketFormat {
public:
    virtual ~PacketFormat() = default;

    /// Adds any number of chunks. Their spans may point into the packet or into this object, and hold until the
    /// next call. Throws InputError with the cause alone: the reader adds the file's name and the packet's number.
    virtual void unpack(const Packet& packet, ChunkList& chunks) = 0;

    /// After the last packet: adds what was held back.
    virtual void finish(ChunkList& /*chunks*/) {}

    /// No packet has come for a while: adds what waits only to keep its order.
    virtual void idle(ChunkList& /*chunks*/) {}

    /// What was no bus traffic, as in "57 packets of TCP port 443". Empty if there was none. Asked after `finish`.
    [[nodiscard]] virtual std::string left_out() const { return {}; }

    /// Asked after the first chunk.
    [[nodiscard]] virtual SourceInfo info() const = 0;
};

enum class PacketKind : std::uint8_t { unreadable, serial, exported, network, usb, can };

[[nodiscard]] PacketKind kind_of_link_type(int link_type);

/// A carrier finds buses among other traffic, and names their links. One serves all the interfaces of its kind.
[[nodiscard]] constexpr bool is_carrier(PacketKind kind) {
    return kind == PacketKind::network || kind == PacketKind::usb;
}

/// "Ethernet"
[[nodiscard]] std::string link_type_name(int link_type);
/// What a file of an unreadable link type is, and what to do.
[[nodiscard]] std::string foreign_link_type(int link_type);

/// The options have a scorer. Throws InputError for an unreadable link type.
[[nodiscard]] std::unique_ptr<PacketFormat> choose_packet_format(const Packet& first, const FileOptions& options);

}  // namespace bustap
