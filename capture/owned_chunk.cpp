#include "capture/owned_chunk.hpp"

namespace bustap {

OwnedChunk::OwnedChunk(const Chunk& chunk) : Chunk(chunk) {
    const Bytes protocol_name = as_bytes(protocol.value_or(""));
    // With all the room there from the start, no part moves when the next is added.
    storage_.reserve(bytes.size() + marks.size() + protocol_name.size());
    const auto kept = [this](Bytes part) {
        storage_.insert(storage_.end(), part.begin(), part.end());
        return Bytes(storage_).last(part.size());
    };
    bytes = kept(bytes);
    marks = kept(marks);
    if (protocol) protocol = as_text(kept(protocol_name));
}

Chunk emptied(const Chunk& read) {
    return {.time = read.time,
            .line = read.line,
            .timing = Timing::chunk,
            .side = read.side,
            .connection = read.connection,
            .link = read.link,
            .client = read.client};
}

}  // namespace bustap
