#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>
#include <vector>

// What is known of a station, and the rules by which a map learns it and depends on it.
namespace bustap {

/// An index into DeviceMap::fact_names.
using FactId = std::uint8_t;

/// The facts that mean the same in every map.
namespace fact {
enum : FactId { decimals, unit, writing_enabled, ram_write_mode, auto_tuning, running, setup_area, sibling };
inline constexpr std::array<std::string_view, 8> names{"decimals",    "unit",    "writing_enabled", "ram_write_mode",
                                                       "auto_tuning", "running", "setup_area",      "sibling"};
}  // namespace fact

inline constexpr int max_decimals = 6;

struct Term {
    FactId fact = 0;
    std::uint8_t value = 0;
    bool operator==(const Term&) const = default;
};

/// Holds when all its facts are known to have these values.
using Condition = std::vector<Term>;

/// A small number for each fact that is known.
class Facts {
public:
    static constexpr std::size_t capacity = 32;
    static constexpr int max_value = 254;

    [[nodiscard]] std::optional<std::uint8_t> operator[](FactId id) const {
        if (codes_[id] == 0) return std::nullopt;
        return static_cast<std::uint8_t>(codes_[id] - 1);
    }

    [[nodiscard]] const std::optional<bool>& is_on(FactId id) const {
        static constexpr std::array<std::optional<bool>, 3> states{std::nullopt, false, true};
        return states[codes_[id] < 2 ? codes_[id] : 2];
    }

    [[nodiscard]] bool holds(const Condition& condition) const {
        for (const Term term : condition) {
            if (codes_[term.fact] != term.value + 1) return false;
        }
        return true;
    }

    /// A value that does not fit leaves the fact unknown.
    void set(FactId id, std::int64_t value) {
        codes_[id] = value >= 0 && value <= max_value ? static_cast<std::uint8_t>(value + 1) : 0;
    }
    void forget(FactId id) { codes_[id] = 0; }

    /// Forgets all that `other` does not confirm.
    void keep_common(const Facts& other);
    /// Takes from `other` what is not known here.
    void fill_from(const Facts& other);

    /// Written out, so that the compiler calls no function for it.
    bool operator==(const Facts& other) const { return std::memcmp(&codes_, &other.codes_, capacity) == 0; }

private:
    std::array<std::uint8_t, capacity> codes_{};  ///< The value plus one.
};

template <typename T>
struct Case {
    Condition when;
    T result{};
    bool operator==(const Case&) const = default;
};

/// The first case that holds decides. If none does, the answer is unknown.
template <typename T>
using Cases = std::vector<Case<T>>;

template <typename T>
[[nodiscard]] const T* decide(const Cases<T>& cases, const Facts& facts) {
    for (const Case<T>& one : cases) {
        if (facts.holds(one.when)) return &one.result;
    }
    return nullptr;
}

/// Sets a fact when the variable has a certain value.
struct FactRule {
    std::optional<std::int64_t> raw;  ///< Empty for any value.
    Condition when;
    Term learned;
    bool operator==(const FactRule&) const = default;
};

/// Makes a fact follow one bit of a status word.
struct BitRule {
    std::uint8_t bit = 0;
    FactId fact = 0;
    bool inverted = false;
    bool operator==(const BitRule&) const = default;
};

/// What a variable's value says about its station: the map keys `teaches`, `resets` and `unless`.
struct StateEffects {
    std::optional<FactId> memory;  ///< Keeps the value itself.
    std::vector<FactId> resets;    ///< Forgotten when the value changes,
    Condition unless;              ///< unless this is given and holds.
    std::vector<FactRule> rules;
    std::vector<BitRule> bits;

    [[nodiscard]] bool empty() const { return !memory && resets.empty() && rules.empty() && bits.empty(); }

    /// Takes in a value that was read or `written`.
    void learn(std::int64_t raw, bool written, Facts& facts) const;
    /// `carried` marks the bits of the word that the frame held.
    void learn_bits(std::uint64_t word, std::uint64_t carried, Facts& facts) const;
    /// The station took a value that the map does not know: whatever depends on it is unknown.
    void forget(Facts& facts) const;
};

}  // namespace bustap
