#pragma once

#include <cmath>

#include "analysis/statistics/place.hpp"
#include "analysis/statistics/trend.hpp"

namespace bustap::analysis {

/// The history of one variable of one station.
class VariableHistory {
public:
    explicit VariableHistory(bool with_trend) : with_trend_(with_trend) {}

    /// Whether `value` reports a fault, changes a flag or a setting, or shows a flag for the first time.
    [[nodiscard]] bool is_news(const Value& value);
    /// `at` is `place.on_axis()`.
    void add(const Value& value, const Place& place, double at);
    /// As `add`, for a value that is the last one again, except that an ordinary number may have moved.
    void repeat(const Value& value, const Place& place, double at);
    /// The last value has lasted until a write at this place, so its trend is a step and not a slope.
    void hold_until(const Place& place);

    [[nodiscard]] std::uint64_t count() const { return count_; }
    /// Whether `value` differs from the last one. There must be one.
    [[nodiscard]] bool differs(const Value& value) const { return value.raw != last_.raw || value.text != text_; }
    /// The last state of a named bit, if any frame has carried it.
    [[nodiscard]] std::optional<bool> state_of(const Flag& flag) const;
    [[nodiscard]] bool is_command() const { return last_.is_command; }
    [[nodiscard]] std::string title() const;
    [[nodiscard]] std::string reading() const;
    [[nodiscard]] VariableReport report() const;

private:
    [[nodiscard]] bool has_flags(std::span<const Flag> flags) const {
        return flags.data() == flags_.data() && flags.size() == flags_.size();
    }
    [[nodiscard]] bool is_like_last(const Value& value) const;
    void replace_last(const Value& value);
    void learn_flags(std::span<const Flag> flags);
    void prepare_for_number(const Value& value);

    Place place_;
    std::uint64_t count_ = 0;
    bool with_trend_;
    bool last_is_number_ = false;
    double number_ = 0;  ///< The last one.
    double min_ = 0;
    double max_ = 0;
    Value last_;  ///< Its `text` is kept in `text_`.
    std::string text_;

    // A status word may come in halves, so its bits are merged.
    std::span<const Flag> flags_;
    std::uint64_t carried_bits_ = 0;
    std::uint64_t fault_bits_ = 0;
    std::uint64_t known_bits_ = 0;
    std::uint64_t bits_ = 0;

    std::uint64_t without_reading_ = 0;
    bool has_numbers_ = false;
    bool is_raw_ = false;
    std::int8_t decimals_ = 0;
    std::string_view unit_;
    Trend trend_;
};

/// "Set Point (bank 2, point 3)"
[[nodiscard]] std::string title_of(const Value& value);
/// "Alarm 1 (point 3)": a bit of `word`.
[[nodiscard]] std::string title_of(const Flag& flag, const Value& word);
/// "100.0 °C"
[[nodiscard]] std::string reading_of(const Value& value);

// These run for every value, so their callers inline them.

/// The value must have a number.
[[nodiscard]] inline double number_of(const Value& value) {
    if (value.value) return *value.value;
    return value.raw_is_unsigned ? static_cast<double>(static_cast<std::uint64_t>(*value.raw))
                                 : static_cast<double>(*value.raw);
}

/// A number at the same place of the same map, and scaled alike.
inline bool VariableHistory::is_like_last(const Value& value) const {
    return value.name.data() == last_.name.data() && value.unit.data() == last_.unit.data() &&
           value.decimals == last_.decimals && value.state == last_.state && value.raw && last_.raw &&
           value.address == last_.address && value.text.empty() && value.out_of_range == last_.out_of_range &&
           std::isfinite(value.value.value_or(0));
}

inline void VariableHistory::add(const Value& value, const Place& place, double at) {
    if (!last_is_number_ || !is_like_last(value)) replace_last(value);
    repeat(value, place, at);
}

inline void VariableHistory::repeat(const Value& value, const Place& place, double at) {
    ++count_;
    place_ = place;
    if (!last_is_number_) {
        if (value.state == ValueState::good || value.state == ValueState::scale_unknown) return;
        ++without_reading_;
        return trend_.interrupt();
    }
    last_.raw = value.raw;
    last_.value = value.value;
    number_ = number_of(value);
    min_ = std::min(min_, number_);
    max_ = std::max(max_, number_);
    if (with_trend_) trend_.add(at, number_);
}

inline bool VariableHistory::is_news(const Value& value) {
    if (value.state == ValueState::sensor_fault) return true;
    if (value.is_setting && count_ > 0 && differs(value)) return true;
    if (value.flags.empty()) return false;
    if (!has_flags(value.flags)) learn_flags(value.flags);
    return ((((value.bits ^ bits_) | ~known_bits_) & carried_bits_) | (value.bits & fault_bits_)) != 0;
}

}  // namespace bustap::analysis
