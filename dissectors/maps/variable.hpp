#pragma once

#include <array>
#include <limits>
#include <map>
#include <tuple>
#include <vector>

#include "dissectors/maps/facts.hpp"
#include "dissectors/value.hpp"

namespace bustap {

class Addressing;

/// How much of a 32-bit variable an address holds.
enum class WordPart : std::uint8_t { whole, low, high };

[[nodiscard]] constexpr std::uint64_t carried_bits(WordPart part) {
    return part == WordPart::low ? 0xFFFFU : part == WordPart::high ? 0xFFFF0000U : ~std::uint64_t{0};
}

/// What one address holds.
enum class ElementKind : std::uint8_t {
    value,  ///< A variable of any size, or its `part`.
    word,   ///< 16 bits, so a longer variable runs on into the next addresses.
    bit,
    fields,  ///< Several variables, one after another in the same frame.
};

/// One place of a variable. Only its Addressing knows what the area, the address and the format mean.
struct Location {
    const Addressing* addressing = nullptr;
    ShortText area;  ///< As in Access::area.
    std::uint32_t address = 0;
    ElementKind element = ElementKind::value;
    WordPart part = WordPart::whole;
    bool is_read_only = false;
    std::uint8_t position = 0;            ///< Among the `fields` of its address.
    std::uint8_t format = 0;              ///< How the value is spelled.
    bool shows_decimals = false;          ///< That spelling tells its decimal places.
    std::optional<std::uint8_t> implied;  ///< The value that a frame without data stands for.
    std::optional<std::uint8_t> channel;  ///< Where each control point has an address of its own,
    std::optional<std::uint8_t> bank;     ///< or each bank.

    [[nodiscard]] bool is_bit() const { return element == ElementKind::bit; }
};

enum class TypeKind : std::uint8_t { unsigned_integer, signed_integer, floating, text };

struct DataType {
    TypeKind kind = TypeKind::unsigned_integer;
    std::uint8_t words = 1;  ///< Its length in 16-bit registers.
    bool operator==(const DataType&) const = default;
};

/// How a value departs from high byte first.
struct ByteOrder {
    bool swap_words = false;
    bool swap_bytes = false;
    bool operator==(const ByteOrder&) const = default;
};

/// ABCD, CDAB, BADC and DCBA: the commonest first.
inline constexpr std::array<ByteOrder, 4> byte_orders{{{false, false}, {true, false}, {false, true}, {true, true}}};

[[nodiscard]] constexpr std::size_t index_of(ByteOrder order) {
    return (order.swap_words ? 1U : 0U) + (order.swap_bytes ? 2U : 0U);
}

/// Some adjacent bits of a register that make a number of their own.
struct BitField {
    std::uint8_t first = 0;
    std::uint8_t count = 1;
};

/// What a multipoint controller keeps one value for.
enum class Scope : std::uint8_t { station, point, bank };

/// What stands in a value's place when the station has none to give.
struct ErrorMark {
    std::optional<std::int64_t> raw;
    std::string code;  ///< Where it is no number: "E011".
    std::string text;
    ValueState state = ValueState::error_mark;
    bool operator==(const ErrorMark&) const = default;
};

/// Bits of a variable which, while any of them is set, make other variables no readings.
struct Voiding {
    std::uint64_t bits = 0;
    std::string name;
    std::string label;
    std::vector<std::string> variables;  ///< Their names, sorted.
    std::size_t line = 0;
    std::size_t cause = 0;  ///< An index into DeviceMap::void_causes.

    /// A device may report one fault in several status words, and the latest of them holds.
    [[nodiscard]] auto identity() const { return std::tie(name, variables); }
};

inline constexpr int unknown_decimals = -1;

/// One row of a map: a variable or an operation command.
struct Variable {
    std::string name;
    std::string label;
    std::string note;
    std::size_t line = 0;
    std::vector<Location> locations;

    DataType type;
    ByteOrder order;
    std::optional<BitField> field;
    Scope scope = Scope::station;

    bool readable = true;
    bool writable = true;
    bool is_setting = false;
    bool is_command = false;
    bool is_stored_command = false;
    bool is_answered = true;
    bool identifies = false;  ///< Its text is the model's name.
    std::optional<std::uint8_t> setup_area;

    std::int64_t least = std::numeric_limits<std::int64_t>::min();  ///< The range, in raw numbers.
    std::int64_t most = std::numeric_limits<std::int64_t>::max();
    bool only_texts = false;  ///< No number is valid but those in `texts`.

    Cases<int> decimals{Case<int>{}};  ///< None, unless the map says otherwise.
    double scale = 1;
    double offset = 0;
    Cases<std::string> unit;
    std::map<std::int64_t, std::string> texts;
    std::map<std::int64_t, double> stands_for;  ///< Codes for numbers that the scale cannot express.
    std::vector<Flag> flags;                    ///< In the order of their bits.
    std::vector<ErrorMark> errors;
    StateEffects effects;
    std::vector<Voiding> voidings;
    std::span<const std::size_t> voided_by;  ///< Indexes into DeviceMap::void_causes.

    /// Throws MapMistake if its parts do not fit together.
    void check() const;
    /// Throws MapMistake with its label and the cause, unless it `holds`.
    void require(bool holds, std::string_view cause) const;

    [[nodiscard]] bool is_integer() const { return type.kind != TypeKind::floating && type.kind != TypeKind::text; }
    [[nodiscard]] bool has_range() const {
        return least != std::numeric_limits<std::int64_t>::min() || most != std::numeric_limits<std::int64_t>::max();
    }
    [[nodiscard]] bool allows(std::int64_t raw) const {
        return (!only_texts && raw >= least && raw <= most) || texts.contains(raw);
    }
};

}  // namespace bustap
