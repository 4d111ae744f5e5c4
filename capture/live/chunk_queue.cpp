#include "capture/live/chunk_queue.hpp"

namespace bustap {
namespace {

std::size_t queued_memory(const Chunk& chunk) {
    constexpr std::size_t smallest_allocation = 32;
    return sizeof(OwnedChunk) + smallest_allocation + chunk.bytes.size() + chunk.marks.size();
}

}  // namespace

void ChunkQueue::push(Chunk chunk) {
    const std::lock_guard lock(mutex_);
    // Dropping goes on until half is free: one long gap costs fewer frames than many short ones.
    if (memory_ + queued_memory(chunk) > (gaps_.empty() ? capacity_ : capacity_ / 2)) return drop(chunk);
    const bool follows_gap = gaps_.erase({chunk.link, chunk.connection, chunk.side}) > 0;
    if (follows_gap && chunk.interruption == Interruption::none) chunk.interruption = after_drop_;
    gap_end_ = chunk.time;
    mark_gaps();
    append(chunk);
}

void ChunkQueue::drop(const Chunk& chunk) {
    // A network's connections have no end. One that is not marked loses at worst its first frame after the gap.
    constexpr std::size_t most_connections = 4096;
    dropped_bytes_ += chunk.bytes.size();
    gap_end_ = chunk.time;
    if (chunk.connection == 0 || gaps_.size() < most_connections) {
        gaps_[{chunk.link, chunk.connection, chunk.side}] = emptied(chunk);
    }
}

void ChunkQueue::mark_gaps() {
    for (auto& [stream, gap] : gaps_) {
        gap.time = gap_end_;
        gap.interruption = after_drop_;
        append(gap);
    }
    gaps_.clear();
}

void ChunkQueue::append(const Chunk& chunk) {
    memory_ += queued_memory(chunk);
    chunks_.emplace_back(chunk);
    changed_.notify_one();
}

void ChunkQueue::close() {
    const std::lock_guard lock(mutex_);
    mark_gaps();
    closed_ = true;
    changed_.notify_one();
}

std::optional<OwnedChunk> ChunkQueue::pop(Duration patience) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, patience, [&] { return closed_ || !chunks_.empty(); });
    if (chunks_.empty()) return std::nullopt;
    memory_ -= queued_memory(chunks_.front());
    OwnedChunk chunk = std::move(chunks_.front());
    chunks_.pop_front();
    return chunk;
}

bool ChunkQueue::has_ended() const {
    const std::lock_guard lock(mutex_);
    return closed_ && chunks_.empty();
}

bool ChunkQueue::is_empty() const {
    const std::lock_guard lock(mutex_);
    return chunks_.empty();
}

std::uint64_t ChunkQueue::dropped_bytes() const {
    const std::lock_guard lock(mutex_);
    return dropped_bytes_;
}

}  // namespace bustap
