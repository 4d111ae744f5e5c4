#pragma once

#include "capture/chunk.hpp"

namespace bustap {

/// A chunk with its own copy of what it points to, so that it can wait, or pass between threads. Its spans hold as long
/// as this object, or one that it is moved into.
class OwnedChunk : public Chunk {
public:
    OwnedChunk() = default;
    explicit OwnedChunk(const Chunk& chunk);
    OwnedChunk(OwnedChunk&&) = default;
    OwnedChunk& operator=(OwnedChunk&&) = default;

    [[nodiscard]] std::size_t memory() const { return sizeof(OwnedChunk) + storage_.size(); }

private:
    ByteBuffer storage_;
};

/// What is left of a read once its bytes are gone: its stream, its time and the line's settings.
[[nodiscard]] Chunk emptied(const Chunk& read);

}  // namespace bustap
