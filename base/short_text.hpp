#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <string_view>

namespace bustap {

inline constexpr std::string_view hex_digits = "0123456789ABCDEF";

/// Up to 15 characters kept in place, for codes and addresses: the common frame allocates nothing.
class ShortText {
public:
    constexpr ShortText() = default;
    constexpr ShortText(std::string_view text) { append(text); }
    constexpr ShortText(const char* text) { append(text); }

    /// Upper-case hexadecimal, padded with zeros to `digits`.
    [[nodiscard]] static constexpr ShortText hex(std::uint32_t number, unsigned digits) {
        return ShortText{}.append_hex(number, digits);
    }

    /// What does not fit is dropped.
    constexpr ShortText& append(std::string_view text) {
        for (const char c : text) push(c);
        return *this;
    }

    constexpr ShortText& append_hex(std::uint32_t number, unsigned digits) {
        while (digits-- > 0) push(hex_digits[number >> (4 * digits) & 15U]);
        return *this;
    }

    [[nodiscard]] constexpr std::string_view view() const { return {text_.data(), size_}; }
    [[nodiscard]] constexpr bool empty() const { return size_ == 0; }
    /// Two comparisons, where the default would call memcmp.
    constexpr bool operator==(const ShortText& other) const {
        using Halves = std::array<std::uint64_t, 2>;
        const auto ours = std::bit_cast<Halves>(*this);
        const auto theirs = std::bit_cast<Halves>(other);
        return ours[0] == theirs[0] && ours[1] == theirs[1];
    }

private:
    constexpr void push(char c) {
        if (size_ < text_.size()) text_[size_++] = c;
    }

    std::array<char, 15> text_{};
    std::uint8_t size_ = 0;
};

}  // namespace bustap
