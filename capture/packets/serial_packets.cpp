#include "capture/packets/serial_packets.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"

namespace bustap {
namespace {

constexpr int first_user_link_type = 147;
constexpr int last_user_link_type = 162;
constexpr int rtac_link_type = 250;

/// A packet is one read, stamped when it returned.
class UserPackets final : public PacketFormat {
public:
    explicit UserPackets(int link_type) : number_(link_type - first_user_link_type) {}

    void unpack(const Packet& packet, ChunkList& chunks) override { chunks.add(packet).bytes = packet.bytes; }

    [[nodiscard]] SourceInfo info() const override { return {.description = fmt::format("link type USER{}", number_)}; }

private:
    int number_;
};

/// From SEL's controllers. Each packet begins with a relative time (8 bytes), an event (1), the control
/// lines (1) and a footer (2).
class RtacPackets final : public PacketFormat {
public:
    void unpack(const Packet& packet, ChunkList& chunks) override {
        constexpr std::size_t header_size = 12;
        constexpr std::size_t event_at = 8;
        if (packet.bytes.size() < header_size) throw InputError("it is too short for an RTAC serial header");
        const auto code = static_cast<EventCode>(packet.bytes[event_at]);
        Chunk& chunk = chunks.add(packet);
        chunk.bytes = packet.bytes.subspan(header_size);
        // The stamp is that of the start of a transmission, so it is no read's end.
        chunk.timing = std::min(packet.timing, Timing::line);
        chunk.edges = Edges::likely;
        switch (code) {
            case EventCode::sent:
            case EventCode::sent_end: chunk.side = Side::first; break;
            case EventCode::received:
            case EventCode::received_end: chunk.side = Side::second; break;
            case EventCode::data_lost:
            case EventCode::overflow: chunk.interruption = Interruption::overrun; break;
            case EventCode::framing_error: complain(chunk, mark::framing, Event::framing_error); break;
            case EventCode::parity_error: complain(chunk, mark::parity, Event::parity_error); break;
            case EventCode::line_break: complain(chunk, mark::line_break, Event::line_break); break;
            default: break;
        }
    }

    [[nodiscard]] SourceInfo info() const override { return {.description = "link type RTAC serial"}; }

private:
    enum class EventCode : std::uint8_t {
        sent = 1,
        received = 2,
        sent_end = 3,
        received_end = 4,
        data_lost = 5,
        framing_error = 7,
        parity_error = 8,
        line_break = 9,
        overflow = 10,
    };

    void complain(Chunk& chunk, Marks mark, Event without_bytes) {
        marks_.assign(chunk.bytes.size(), mark);
        chunk.marks = marks_;
        if (chunk.bytes.empty()) chunk.event = without_bytes;
    }

    std::vector<Marks> marks_;
};

}  // namespace

bool is_serial_link_type(int link_type) {
    return (link_type >= first_user_link_type && link_type <= last_user_link_type) || link_type == rtac_link_type;
}

std::unique_ptr<PacketFormat> make_serial_format(int link_type) {
    if (link_type == rtac_link_type) return std::make_unique<RtacPackets>();
    return std::make_unique<UserPackets>(link_type);
}

}  // namespace bustap
