#pragma once

#include <optional>
#include <vector>

#include "capture/packets/network/segment.hpp"

namespace bustap::network {

/// Puts one direction of a TCP connection in order: each byte once, and a gap where the capture lacks some.
class TcpStream {
public:
    class Sink {
    public:
        virtual ~Sink() = default;

        /// The next bytes of the stream. They are the packet's own, or kept by `keep`.
        virtual void deliver(Bytes bytes, Time time) = 0;
        virtual void mark_gap(Time time) = 0;
        /// Keeps the bytes in place for as long as the chunks of the present packet last.
        virtual Bytes keep(ByteBuffer bytes) = 0;
    };

    /// `sequence` is the number of the first byte. It does nothing once the stream has begun.
    void begin_at(std::uint32_t sequence);
    void add(const Segment& segment, Time time, Sink& sink);
    /// The peer has received all before `sequence`. If it `answers` with bytes of its own, what is missing is given
    /// up now, so that the gap comes before the answer.
    void acknowledge(std::uint32_t sequence, bool answers, Time time, Sink& sink);
    /// Gives up waiting for the missing bytes, and delivers all that came after them.
    void flush(Sink& sink);

    /// Whether the segment only repeats bytes that the stream has had.
    [[nodiscard]] bool has_had(const Segment& segment) const;
    [[nodiscard]] bool has_begun() const { return begun_; }
    [[nodiscard]] bool began_at(std::uint32_t sequence) const { return begun_ && first_ == sequence; }
    [[nodiscard]] bool has_fin() const { return end_.has_value(); }
    /// Whether all up to the FIN has been delivered, or will not be sent again.
    [[nodiscard]] bool is_finished() const;
    /// The memory that early segments take.
    [[nodiscard]] std::size_t memory() const { return memory_; }

private:
    struct Early {
        std::uint32_t sequence;
        std::uint32_t missing;
        Time time;
        ByteBuffer bytes;
    };

    /// Whether the number can belong to a repeat, or to the continuation, of what the stream has had.
    [[nodiscard]] bool is_near(std::uint32_t sequence) const;
    void take(std::uint32_t sequence, Bytes bytes, std::uint32_t missing, Time time, Sink& sink);
    void take_early(std::uint32_t lost_before, Time not_before, Sink& sink);
    void mark_gap(Time time, Sink& sink);

    bool begun_ = false;
    bool in_gap_ = false;  ///< It has been marked, and no byte has come since.
    std::uint32_t first_ = 0;
    std::uint32_t next_ = 0;
    std::uint32_t acknowledged_ = 0;
    std::optional<std::uint32_t> end_;
    std::vector<Early> early_;  ///< In the stream's order.
    std::size_t memory_ = 0;
};

}  // namespace bustap::network
