#pragma once

#include <cstdint>
#include <initializer_list>
#include <limits>
#include <string>
#include <string_view>

#include "dissectors/maps/map_mistake.hpp"

namespace bustap {

/// A key of a map and its value, as a protocol reads it. A value of another kind than is asked for throws MapMistake.
class MapKey {
public:
    explicit MapKey(std::string_view name) : key(name) {}
    virtual ~MapKey() = default;

    std::string_view key;

    [[nodiscard]] virtual std::size_t line() const = 0;
    /// Made printable.
    [[nodiscard]] virtual std::string text() const = 0;
    [[nodiscard]] virtual bool boolean() const = 0;
    /// Whether it is a whole number that is written with 0x.
    [[nodiscard]] virtual bool is_hexadecimal() const = 0;

    [[nodiscard]] std::int64_t integer(std::int64_t least = std::numeric_limits<std::int64_t>::min(),
                                       std::int64_t most = std::numeric_limits<std::int64_t>::max()) const;
    /// The index of its text in `words`.
    [[nodiscard]] std::size_t choice(std::initializer_list<std::string_view> words) const;

    [[noreturn]] void expected(std::string_view what) const;

private:
    [[nodiscard]] virtual std::int64_t any_integer() const = 0;
};

}  // namespace bustap
