#include "capture/exports/foreign_pdus.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/escape.hpp"
#include "capture/packets/network/segment.hpp"

namespace bustap {
namespace {

network::Endpoint endpoint_of(const PduEnd& end) {
    network::Endpoint endpoint{.low = end.address.size() == 4 ? network::mapped_ipv4 : 0, .port = end.port};
    for (const std::uint8_t byte : end.address) {
        endpoint.high = endpoint.high << 8U | endpoint.low >> 56U;
        endpoint.low = endpoint.low << 8U | byte;
    }
    return endpoint;
}

[[noreturn]] void refuse_dissector(std::string_view name) {
    const std::string protocol = name.empty() ? "another protocol" : fmt::format("'{}'", printable(name.substr(0, 40)));
    throw InputError(
        fmt::format("it holds {} as exported by Wireshark, not serial traffic; open it in Wireshark", protocol));
}

}  // namespace

void ForeignPdus::unpack(const Packet& packet, const ExportedPdu& pdu, ChunkList& chunks) {
    constexpr std::size_t most_held = 64;
    const auto is_sound = [&] { return !score_ || score_(pdu.payload) > 0; };
    if (is_proven_) {
        if (pdu.dissector != dissector_ && !is_sound()) refuse_dissector(pdu.dissector);
        return chunks.add(chunk_of(packet, pdu));
    }
    dissector_ = pdu.dissector;
    if (held_.size() == most_held) refuse_dissector(dissector_);
    held_.emplace_back(chunk_of(packet, pdu));
    is_proven_ = is_sound();
    if (!is_proven_) return;
    for (const Chunk& held : held_) chunks.add(held);
}

void ForeignPdus::finish() const {
    if (!is_proven_ && !held_.empty()) refuse_dissector(dissector_);
}

Chunk ForeignPdus::chunk_of(const Packet& packet, const ExportedPdu& pdu) {
    Chunk chunk{.bytes = pdu.payload,
                .time = packet.time,
                .timing = std::min(packet.timing, Timing::line),
                .edges = Edges::likely,
                .link = packet.origin.link};
    if (pdu.source.address.empty() || pdu.destination.address.empty() || pdu.source.port == pdu.destination.port) {
        return chunk;
    }
    // The opening of the connection is not exported, but systems give their clients the high ports.
    const bool from_client = pdu.source.port > pdu.destination.port;
    const network::Endpoint client = endpoint_of(from_client ? pdu.source : pdu.destination);
    const network::Endpoint server = endpoint_of(from_client ? pdu.destination : pdu.source);
    chunk.link = &names_.link({server.name(), Medium::network, true});
    chunk.client = names_.client(client.address());
    chunk.connection = static_cast<std::uint32_t>(client.low << 16U | client.port);
    chunk.side = from_client ? Side::first : Side::second;
    return chunk;
}

}  // namespace bustap
