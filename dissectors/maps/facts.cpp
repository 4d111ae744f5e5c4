#include "dissectors/maps/facts.hpp"

namespace bustap {

void Facts::keep_common(const Facts& other) {
    for (std::size_t i = 0; i < capacity; ++i) {
        if (codes_[i] != other.codes_[i]) codes_[i] = 0;
    }
}

void Facts::fill_from(const Facts& other) {
    for (std::size_t i = 0; i < capacity; ++i) {
        if (codes_[i] == 0) codes_[i] = other.codes_[i];
    }
}

void StateEffects::learn(std::int64_t raw, bool written, Facts& facts) const {
    // A first reading is no change: what was known before it may well be true.
    const auto previous = memory ? facts[*memory] : std::nullopt;
    const bool changed = previous ? *previous != raw : written;
    if (changed && (unless.empty() || !facts.holds(unless))) {
        for (const FactId id : resets) facts.forget(id);
    }
    if (memory) facts.set(*memory, raw);
    for (const FactRule& rule : rules) {
        if (rule.raw.value_or(raw) == raw && facts.holds(rule.when)) {
            facts.set(rule.learned.fact, rule.learned.value);
        }
    }
}

void StateEffects::learn_bits(std::uint64_t word, std::uint64_t carried, Facts& facts) const {
    for (const BitRule& rule : bits) {
        if ((carried >> rule.bit & 1U) == 0) continue;
        const bool set = (word >> rule.bit & 1U) != 0;
        facts.set(rule.fact, set != rule.inverted ? 1 : 0);
    }
}

void StateEffects::forget(Facts& facts) const {
    if (memory) facts.forget(*memory);
    for (const FactId id : resets) facts.forget(id);
    for (const FactRule& rule : rules) facts.forget(rule.learned.fact);
}

}  // namespace bustap
