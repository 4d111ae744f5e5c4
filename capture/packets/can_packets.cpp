#include "capture/packets/can_packets.hpp"

#include <bit>

#include "base/error.hpp"
#include "base/wording.hpp"
#include "capture/can_frame.hpp"
#include "capture/packets/number_at.hpp"

//     identifier and flags(4) length(1) FD flags(1) reserved(2) data
namespace bustap {
namespace {

constexpr int cooked_link_type = 113;
constexpr int cooked_2_link_type = 276;

std::size_t cooked_header_size(int link_type) {
    return link_type == cooked_link_type ? 16 : link_type == cooked_2_link_type ? 20 : 0;
}

class CanPackets final : public PacketFormat {
public:
    void unpack(const Packet& packet, ChunkList& chunks) override {
        constexpr std::size_t header_size = 8;
        constexpr std::uint32_t error_flag = 0x2000'0000;
        constexpr unsigned flexible_flag = 0x04;
        constexpr unsigned xl_flag = 0x80;
        const std::size_t skipped = cooked_header_size(packet.origin.link_type);
        if (skipped > 0 && !is_cooked_can(packet)) {
            ++others_;
            return;
        }
        const Bytes frame = packet.bytes.subspan(skipped);
        if (frame.size() < header_size) throw InputError("it is too short for a CAN frame");
        const auto word = number_at<std::uint32_t>(frame, 0, skipped > 0 ? packet.origin.byte_order : std::endian::big);
        const std::size_t size = (word & can::remote) != 0 ? 0 : frame[4];
        if ((frame[4] & xl_flag) != 0) {
            ++others_;
            return;
        }
        if (packet.origin.link != origin_) {
            origin_ = packet.origin.link;
            link_ = &link_named(origin_->name, Medium::can);
        }
        Chunk& chunk = chunks.add(packet);
        chunk.link = link_;
        if (size > frame.size() - header_size || size > can::flexible_size) {
            chunk.interruption = Interruption::skipped;
            return;
        }
        chunk.edges = Edges::exact;
        if ((word & error_flag) != 0) {
            chunk.event = Event::error_frame;
            return;
        }
        // Old kernels leave the byte of the FD flags as they find it, and the reserved ones with it.
        const bool is_flagged = (frame[5] & flexible_flag) != 0 && frame[5] < 8 && frame[6] == 0 && frame[7] == 0;
        const bool is_flexible =
            is_flagged || frame.size() == header_size + can::flexible_size || size > can::classic_size;
        chunk.identifier = word | (is_flexible ? can::flexible : 0);
        chunk.bytes = frame.subspan(header_size, size);
    }

    [[nodiscard]] SourceInfo info() const override { return {.description = "SocketCAN"}; }

    [[nodiscard]] std::string left_out() const override {
        return others_ == 0 ? "" : wording::counted(others_, "packet") + " other than CAN or CAN FD";
    }

private:
    const Link* origin_ = nullptr;
    const Link* link_ = nullptr;
    std::uint64_t others_ = 0;
};

}  // namespace

bool is_cooked_can(const Packet& packet) {
    constexpr std::uint16_t can_hardware = 280;
    const std::size_t size = cooked_header_size(packet.origin.link_type);
    return size > 0 && packet.bytes.size() >= size &&
           number_at<std::uint16_t>(packet.bytes, packet.origin.link_type == cooked_link_type ? 2 : 8) == can_hardware;
}

std::unique_ptr<PacketFormat> make_can_format() { return std::make_unique<CanPackets>(); }

}  // namespace bustap
