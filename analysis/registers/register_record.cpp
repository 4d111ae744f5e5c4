#include "analysis/registers/register_record.hpp"

#include <bit>
#include <cmath>
#include <cstdlib>

namespace bustap {
namespace {

int short_step(std::uint32_t from, std::uint32_t to) { return static_cast<std::int16_t>(to - from); }

void take_pair_number(PairHistory& pair, std::uint32_t bits) {
    pair.as_unsigned.take(bits);
    pair.as_signed.take(static_cast<std::int32_t>(bits));
    const auto number = std::bit_cast<float>(bits);
    const float size = std::abs(number);
    // These two NaNs are how devices say that they have no reading.
    const bool is_mark = bits == 0x7FC0'0000U || bits == 0xFFC0'0000U;
    if (size == 0 || (size > 1e-6F && size < 1e10F)) {
        pair.as_float.take(number);
    } else if (!is_mark) {
        ++pair.odd_floats;
    }
}

void take_pair_step(PairHistory& pair, std::uint32_t from, std::uint32_t to) {
    const auto step = static_cast<std::int32_t>(to - from);
    const bool rises = step > 0;
    const bool high_changed = (from ^ to) >> 16U != 0;
    const bool is_short = step == short_step(from, to);
    // Sums rather than branches, which noise would make unpredictable.
    pair.rises += static_cast<unsigned>(rises);
    pair.falls += static_cast<unsigned>(!rises);
    pair.step_bits += static_cast<unsigned>(std::bit_width(rises ? to - from : from - to));
    pair.carries += static_cast<unsigned>(high_changed) & static_cast<unsigned>(is_short);
    pair.strays += static_cast<unsigned>(high_changed) & static_cast<unsigned>(!is_short);
    pair.misses += static_cast<unsigned>(!high_changed) & static_cast<unsigned>(!is_short);
}

}  // namespace

std::optional<double> RegisterReading::number(RegisterForm form) const {
    if (form.type.kind == TypeKind::text || form.type.words > (has_next ? 2 : 1)) return std::nullopt;
    return number_in(std::span(words).first(form.type.words), form);
}

void RegisterRecord::take(RegisterReading reading, std::uint64_t frame, std::optional<Time> when,
                          std::uint64_t most_pairs) {
    take_word(reading.words[0]);
    if (reading.has_next && paired_readings++ < most_pairs) take_pair(reading.words);
    recent_[slot_of(readings++)] = reading;
    n = frame;
    time = when;
}

void RegisterRecord::take_word(std::uint16_t number) {
    ++unchanged;
    if (readings > 0 && number == latest().words[0]) return;
    word.as_unsigned.take(number);
    word.as_signed.take(static_cast<std::int16_t>(number));
    if (readings == 0) return;

    constexpr int leap = 0x1000;
    constexpr ByteOrder swapped{.swap_bytes = true};
    const std::uint16_t before = latest().words[0];
    const auto changed = static_cast<std::uint16_t>(before ^ number);
    const int step = short_step(before, number);
    unchanged = 0;
    word.changed_bits |= changed;
    word.rises += static_cast<unsigned>(step > 0);
    word.falls += static_cast<unsigned>(step < 0);
    word.one_bit_changes += static_cast<unsigned>(std::has_single_bit(changed));
    word.negative_changes += static_cast<unsigned>(before & number) >> 15U;
    word.leaps[0] += static_cast<unsigned>(std::abs(step) >= leap);
    word.leaps[1] += static_cast<unsigned>(
        std::abs(short_step(in_byte_order(before, swapped), in_byte_order(number, swapped))) >= leap);
}

void RegisterRecord::take_pair(std::array<std::uint16_t, 2> words) {
    const bool is_first = paired_readings == 1;
    if (!is_first && words[0] == latest_pair_[0] && words[1] == latest_pair_[1]) return;
    for (std::size_t i = 0; i < byte_orders.size(); ++i) {
        const std::uint32_t bits = joined_pair(words[0], words[1], byte_orders[i]);
        take_pair_number(pairs[i], bits);
        if (!is_first) take_pair_step(pairs[i], joined_pair(latest_pair_[0], latest_pair_[1], byte_orders[i]), bits);
    }
    latest_pair_ = words;
}

std::vector<RegisterReading> RegisterRecord::recent() const {
    std::vector<RegisterReading> kept;
    for (std::uint64_t i = readings - std::min<std::uint64_t>(readings, kept_readings); i < readings; ++i) {
        kept.push_back(recent_[slot_of(i)]);
    }
    return kept;
}

}  // namespace bustap
