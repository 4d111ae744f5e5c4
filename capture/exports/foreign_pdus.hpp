#pragma once

#include <vector>

#include "capture/exports/pdu_tags.hpp"
#include "capture/link_names.hpp"
#include "capture/owned_chunk.hpp"
#include "capture/packets/packet_format.hpp"

namespace bustap {

/// The packets of link type 252 that other programs wrote. They are bus traffic if one of the first few holds a frame
/// with a good checksum, whatever dissector they name.
class ForeignPdus {
public:
    explicit ForeignPdus(FrameScorer score) : score_(std::move(score)) {}

    /// Both throw InputError, with what the file holds, if it is no bus traffic.
    void unpack(const Packet& packet, const ExportedPdu& pdu, ChunkList& chunks);
    void finish() const;

private:
    [[nodiscard]] Chunk chunk_of(const Packet& packet, const ExportedPdu& pdu);

    FrameScorer score_;
    LinkNames names_;
    std::string dissector_;
    bool is_proven_ = false;
    std::vector<OwnedChunk> held_;
};

}  // namespace bustap
