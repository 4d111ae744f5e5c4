#include "dissectors/maps/map_key.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace bustap {

void MapKey::expected(std::string_view what) const {
    throw MapMistake{line(), fmt::format("\"{}\" must be {}", key, what)};
}

std::int64_t MapKey::integer(std::int64_t least, std::int64_t most) const {
    const std::int64_t whole = any_integer();
    if (whole < least || whole > most) expected(fmt::format("from {} to {}", least, most));
    return whole;
}

std::size_t MapKey::choice(std::initializer_list<std::string_view> words) const {
    const auto* const found = std::ranges::find(words, text());
    if (found != words.end()) return static_cast<std::size_t>(found - words.begin());
    expected(fmt::format(R"(one of "{}")", fmt::join(words, R"(", ")")));
}

}  // namespace bustap
