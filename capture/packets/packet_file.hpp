#pragma once

#include <bit>

#include "capture/files/input.hpp"
#include "capture/packets/packet_format.hpp"

namespace bustap::files {

/// The records of a pcap or pcapng file. libpcap will not do: it refuses a file whose interfaces differ, and does not
/// say which of them captured a packet.
class PacketFile {
public:
    struct Interface {
        int link_type = 0;
        std::string name;  ///< Empty if the file gives none.
        std::uint32_t snapshot_length = 0;
        std::uint8_t resolution = 6;  ///< Of its times, as if_tsresol gives it.
        std::int64_t offset_seconds = 0;
    };

    enum class Record : std::uint8_t {
        packet,
        section,    ///< The interfaces are numbered anew.
        interface,  ///< It is the last of `interfaces`.
        zeros,      ///< A power cut leaves them where the system had not yet written.
        other,
        cut_off,
        end,
    };

    /// Throws InputError if the file does not begin as one of these.
    explicit PacketFile(Input& input);

    /// Fills all of `packet` but its origin, if the record is one. Its bytes hold until the next call.
    /// Throws InputError with the cause alone.
    [[nodiscard]] Record next(Packet& packet) { return is_pcapng_ ? next_block(packet) : next_pcap_record(packet); }

    /// Whether a pipe has nothing to read just now.
    [[nodiscard]] bool idle() { return may_stall_ && input_.idle(); }

    [[nodiscard]] std::string_view container() const { return is_pcapng_ ? "pcapng" : "pcap"; }
    [[nodiscard]] std::endian byte_order() const { return order_; }
    /// Those of the present section. A pcap file has its one from the start.
    [[nodiscard]] const std::vector<Interface>& interfaces() const { return interfaces_; }
    /// Which of them captured the latest packet.
    [[nodiscard]] std::size_t interface_index() const { return interface_index_; }

private:
    [[nodiscard]] std::uint32_t word(Bytes bytes, std::size_t offset) const;

    void read_pcap_header(Bytes magic);
    Record next_pcap_record(Packet& packet);
    Record next_block(Packet& packet);
    Record read_section();
    void read_interface(Bytes body);
    [[nodiscard]] std::uint64_t drop_count(Bytes body, std::size_t packet_end) const;
    void read_packet_block(std::uint32_t type, Bytes body, Packet& packet);

    Input& input_;
    bool may_stall_;
    bool is_pcapng_ = false;
    std::endian order_ = std::endian::little;
    std::size_t record_header_size_ = 16;
    bool lengths_may_be_swapped_ = false;
    std::size_t longest_packet_ = 262'144;
    std::vector<Interface> interfaces_;
    std::size_t interface_index_ = 0;
};

}  // namespace bustap::files
