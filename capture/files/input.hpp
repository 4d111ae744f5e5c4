#pragma once

#include <algorithm>
#include <memory>

#include "capture/source.hpp"

// Errors and notes in this namespace give the place and the cause. open_files adds the file's name.
namespace bustap::files {

class ByteStream {
public:
    virtual ~ByteStream() = default;

    /// Waits for at least one byte, and returns zero only at the end.
    virtual std::size_t read(std::span<std::uint8_t> into) = 0;
    /// Whether a read would return at once, after waiting for at most `patience`.
    [[nodiscard]] virtual bool ready(std::chrono::milliseconds patience) = 0;
    [[nodiscard]] virtual std::optional<double> progress() const = 0;

    /// Another reading of the same bytes from their start. Null if they come through a pipe.
    [[nodiscard]] virtual std::unique_ptr<ByteStream> reopened() const = 0;
    /// Known only for a stream that can seek.
    [[nodiscard]] virtual std::optional<std::uint64_t> size() const { return std::nullopt; }
    virtual void seek(std::uint64_t /*position*/) {}
};

/// A stream whose beginning can be looked at before it is read, even if it is a pipe.
class Input {
public:
    explicit Input(std::unique_ptr<ByteStream> stream) : stream_(std::move(stream)) {}
    /// "-" is standard input.
    explicit Input(const std::string& path);
    explicit Input(Bytes content);

    /// The next `size` bytes, left in place. Fewer at the end, or if a pipe that has begun keeps us waiting.
    [[nodiscard]] Bytes peek(std::size_t size);
    /// Takes what is at hand, up to `most` bytes: nothing only at the end. Valid until the next call.
    [[nodiscard]] Bytes read(std::size_t most);
    /// Takes the next `size` bytes, and waits for them: fewer only at the end. Valid until the next call.
    [[nodiscard]] Bytes take(std::size_t size) {
        while (held() < size && !ended_) fill();
        const Bytes piece(buffer_.data() + begin_, std::min(size, held()));
        begin_ += piece.size();
        return piece;
    }
    /// Whether a pipe has nothing to read, after waiting for at most `patience`.
    [[nodiscard]] bool idle(std::chrono::milliseconds patience = std::chrono::milliseconds{80});

    /// Makes sure that the stream can be reopened, by holding it in memory if need be. Call before any `read`.
    void make_repeatable();
    /// The same, for a stream that must be able to seek as well.
    void make_seekable();

    [[nodiscard]] const ByteStream& stream() const { return *stream_; }

private:
    void fill();
    void hold_in_memory();
    [[nodiscard]] std::size_t held() const { return end_ - begin_; }

    std::unique_ptr<ByteStream> stream_;
    ByteBuffer buffer_;
    std::size_t begin_ = 0;
    std::size_t end_ = 0;
    std::optional<std::chrono::steady_clock::time_point> peek_deadline_;  ///< Looking again does not wait again.
    bool ended_ = false;
};

}  // namespace bustap::files
