#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "base/time.hpp"

namespace bustap::files {

enum class StampKind : std::uint8_t { none, clock, elapsed };

/// A time as a log writes it.
struct Stamp {
    Duration time{};  ///< Since midnight, or since the log's own origin.
    /// The date in days since 1970, if read year first, day first and month first. Zero where that makes no date.
    std::array<std::int32_t, 3> days{};
    std::optional<std::int16_t> zone_minutes;
    StampKind kind = StampKind::none;
    bool full_year = false;
    bool fraction = false;

    explicit operator bool() const { return kind != StampKind::none; }
};

struct StampMatch {
    Stamp stamp;                ///< Empty for a date without a time, and for a number that is no time.
    std::size_t end = 0;        ///< Zero if nothing matched.
    bool may_be_bytes = false;  ///< As "10:03:02" may.

    explicit operator bool() const { return end != 0; }
};

/// A date, a time of day, or both.
[[nodiscard]] StampMatch match_clock(std::string_view text, std::size_t at);
/// Seconds with a fraction, or a number with a unit of time.
[[nodiscard]] StampMatch match_elapsed(std::string_view text, std::size_t at);

/// "ms" gives a millisecond.
[[nodiscard]] std::optional<Duration> time_unit(std::string_view name);
/// None beyond max_time.
[[nodiscard]] std::optional<Duration> scaled_time(double count, Duration unit);

}  // namespace bustap::files
