#include "analysis/statistics/variable_history.hpp"

#include <cmath>

#include "dissectors/words/readings.hpp"

namespace bustap::analysis {
namespace {

bool has_number(const Value& value) {
    if (value.value) return std::isfinite(*value.value);
    return value.raw && (value.state == ValueState::good || value.state == ValueState::scale_unknown);
}

}  // namespace

std::string title_of(const Value& value) {
    std::string title;
    append_title(title, value);
    return title;
}

std::string title_of(const Flag& flag, const Value& word) {
    Value bit = word;
    bit.label = flag.label.empty() ? flag.name : flag.label;
    return title_of(bit);
}

std::string reading_of(const Value& value) {
    std::string reading;
    append_reading(reading, value);
    return reading;
}

void VariableHistory::learn_flags(std::span<const Flag> flags) {
    flags_ = flags;
    carried_bits_ = fault_bits_ = 0;
    for (const Flag& flag : flags) {
        const std::uint64_t bit = std::uint64_t{1} << flag.bit;
        carried_bits_ |= bit;
        if (flag.kind == FlagKind::sensor_fault || flag.kind == FlagKind::device_fault) fault_bits_ |= bit;
    }
}

std::optional<bool> VariableHistory::state_of(const Flag& flag) const {
    if ((known_bits_ >> flag.bit & 1U) == 0) return std::nullopt;
    return (bits_ >> flag.bit & 1U) != 0;
}

void VariableHistory::replace_last(const Value& value) {
    last_ = value;
    last_.text = {};
    if (text_ != value.text) text_ = value.text;

    last_is_number_ = value.flags.empty() && value.text.empty() && has_number(value);
    if (last_is_number_) prepare_for_number(value);
    if (value.flags.empty()) return;
    if (!has_flags(value.flags)) learn_flags(value.flags);
    bits_ = (bits_ & ~carried_bits_) | (value.bits & carried_bits_);
    known_bits_ |= carried_bits_;
}

void VariableHistory::prepare_for_number(const Value& value) {
    number_ = number_of(value);
    const bool is_raw = value.state == ValueState::scale_unknown;
    const std::string_view unit = is_raw ? std::string_view{} : value.unit;
    // Raw numbers and readings, or °C and °F, have no common minimum: the history starts again.
    if (!has_numbers_ || is_raw != is_raw_ || (unit.data() != unit_.data() && unit != unit_)) {
        has_numbers_ = true;
        is_raw_ = is_raw;
        unit_ = unit;
        decimals_ = 0;
        min_ = max_ = number_;
        trend_ = {};
    }
    if (!is_raw && decimals_ >= 0 && (value.decimals < 0 || value.decimals > decimals_)) decimals_ = value.decimals;
}

void VariableHistory::hold_until(const Place& place) {
    constexpr double just_before = 1e-3;
    if (with_trend_ && last_is_number_) trend_.add(place.on_axis() - just_before, number_);
}

std::string VariableHistory::title() const { return title_of(last_); }

std::string VariableHistory::reading() const {
    Value value = last_;
    value.text = text_;
    return reading_of(value);
}

VariableReport VariableHistory::report() const {
    return {.name = std::string{last_.name},
            .title = title(),
            .unit = std::string{unit_},
            .address = last_.address,
            .channel = last_.channel,
            .bank = last_.bank,
            .count = count_,
            .without_reading = without_reading_,
            .last_frame = place_.n,
            .reading = reading(),
            .is_raw = is_raw_,
            .decimals = decimals_,
            .last = has_number(last_) ? std::optional{number_of(last_)} : std::nullopt,
            .min = has_numbers_ ? std::optional{min_} : std::nullopt,
            .max = has_numbers_ ? std::optional{max_} : std::nullopt,
            .trend = trend_.points()};
}

}  // namespace bustap::analysis
