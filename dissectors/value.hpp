#pragma once

#include <optional>
#include <span>
#include <string>

#include "base/bytes.hpp"
#include "base/short_text.hpp"

namespace bustap {

/// What it means for the plant when a bit is set.
enum class FlagKind : std::uint8_t {
    plain,
    alarm,         ///< A process alarm is on.
    run_state,     ///< Control runs or is stopped.
    sensor_fault,  ///< An input or heater has failed.
    device_fault,  ///< The controller itself reports an error.
};

/// One named bit of a status word.
struct Flag {
    std::uint8_t bit = 0;
    FlagKind kind = FlagKind::plain;
    std::string name;
    std::string label;
};

enum class ValueState : std::uint8_t {
    good,
    scale_unknown,  ///< Only `raw` can be shown.
    error_mark,     ///< The wire holds an error code or an over-scale mark; `text` says which.
    sensor_fault,   ///< An error mark that reports a failed input or heater.
    voided,         ///< The station says elsewhere that this number is no reading; `text` says why.
};

/// One variable, or one plain register, as a frame carried it. `name`, `label`, `unit` and `flags`
/// live as long as the maps; `text` only as long as the message.
struct Value {
    std::string_view name;  ///< Empty without a map.
    std::string_view label;
    std::string_view unit;
    std::string_view text;  ///< An enumeration's meaning, a string, or why it is no reading.
    ShortText address;
    std::optional<std::int64_t> raw;  ///< Absent for strings and error codes.
    std::optional<double> value;      ///< Scaled. Absent unless `state` is good and the variable is a number.
    std::span<const Flag> flags;      ///< The named bits that this frame carried, set or not.
    std::uint64_t bits = 0;           ///< The status word that `flags` refer to; a half word stands in its place.
    ByteRange range;
    std::optional<std::uint8_t> channel;
    std::optional<std::uint8_t> bank;
    std::optional<std::uint8_t> setup_area;  ///< The only setup area in which it can be written.
    std::int8_t decimals = 0;                ///< Places to print `value` with; -1 for as many as it takes.
    ValueState state = ValueState::good;
    bool raw_is_unsigned = false;    ///< `raw` holds the bits of a 64-bit unsigned number.
    bool out_of_range = false;       ///< Certainly outside the map's range.
    bool is_setting = false;         ///< A write wears the non-volatile memory: a variable's unless in RAM write mode.
    bool is_command = false;         ///< An operation command rather than a variable.
    bool is_stored_command = false;  ///< A command that wears that memory as a variable does.

    /// `raw` with the sign that its type gives it.
    [[nodiscard]] std::optional<double> raw_number() const {
        if (!raw) return std::nullopt;
        return raw_is_unsigned ? static_cast<double>(static_cast<std::uint64_t>(*raw)) : static_cast<double>(*raw);
    }
    [[nodiscard]] bool is_set(const Flag& flag) const { return (bits >> flag.bit & 1U) != 0; }
};

}  // namespace bustap
