#pragma once

#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <tuple>

#include "capture/owned_chunk.hpp"

namespace bustap {

/// Carries chunks from the ports' threads to another. The giver never waits for the taker: what does not
/// fit is dropped and counted, and each stream that lost any is then told of an interruption.
class ChunkQueue {
public:
    ChunkQueue(std::size_t capacity, Interruption after_drop) : capacity_(capacity), after_drop_(after_drop) {}

    void push(Chunk chunk);
    void close();

    /// Nothing if none came in time, or the queue has ended.
    [[nodiscard]] std::optional<OwnedChunk> pop(Duration patience);
    /// Closed, and empty.
    [[nodiscard]] bool has_ended() const;
    [[nodiscard]] bool is_empty() const;
    [[nodiscard]] std::uint64_t dropped_bytes() const;

private:
    using StreamKey = std::tuple<const Link*, std::uint32_t, Side>;

    void append(const Chunk& chunk);
    void drop(const Chunk& chunk);
    void mark_gaps();

    const std::size_t capacity_;
    const Interruption after_drop_;
    mutable std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<OwnedChunk> chunks_;
    std::size_t memory_ = 0;
    std::uint64_t dropped_bytes_ = 0;
    std::map<StreamKey, Chunk> gaps_;  ///< They stand for the chunks being dropped.
    Time gap_end_{};
    bool closed_ = false;
};

}  // namespace bustap
