#pragma once

#include "analysis/statistics/bus.hpp"
#include "analysis/statistics/byte_clock.hpp"
#include "analysis/statistics/variable_history.hpp"

// The events that rules receive. A healthy poll and its reply cause none, which keeps the analysis cheap.
namespace bustap::analysis {

/// A good frame.
struct GoodFrame {
    const Message& message;
    StationRecord* station = nullptr;

    [[nodiscard]] Turn turn() const { return message.turn; }
    [[nodiscard]] Place place() const { return Place::of(message); }
};

/// A request that certainly got no reply.
struct Miss {
    const StationRecord& station;
    Place place;
    std::optional<Duration> waited;    ///< Until the host's next request.
    std::uint64_t replies_before = 0;  ///< The replies that the station had given when it was asked.
};

enum class DisturbanceKind : std::uint8_t {
    stray,   ///< Too few to be a frame.
    damage,  ///< Damaged frames, or noise where a frame must have been.
    burst,   ///< Other noise.
};

/// The bytes between two good frames.
struct Disturbance {
    /// This much noise in one piece is too long for a frame or a glitch, so the line was unreadable.
    static constexpr std::uint64_t longest_burst = 1024;
    static constexpr std::size_t sample_size = 64;

    DisturbanceKind kind = DisturbanceKind::burst;
    const StationRecord* station = nullptr;
    Place place;
    std::uint64_t bytes = 0;
    std::uint64_t frames = 0;         ///< The rows among them that look like a frame.
    std::uint64_t damaged_bytes = 0;  ///< In those rows.
    Time end{};
    std::optional<Duration> period;  ///< Of the request whose reply was due, if the host repeats it by the clock.
    ByteBuffer sample;               ///< How it begins.
};

/// A value that a station reported or accepted.
struct Reading {
    const Value& value;
    const VariableHistory* history;  ///< As it was before this value. Null when the table of variables is full.
    bool written;
};

}  // namespace bustap::analysis
