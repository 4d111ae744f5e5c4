#pragma once

#include <array>

#include "base/short_text.hpp"
#include "dissectors/framer.hpp"

namespace bustap {

inline constexpr char stx = 0x02;
inline constexpr char etx = 0x03;

/// Like substr, but any frame may be cut anywhere.
[[nodiscard]] constexpr std::string_view slice(std::string_view text, std::size_t offset,
                                               std::size_t size = std::string_view::npos) {
    return offset < text.size() ? text.substr(offset, size) : std::string_view{};
}

/// The character without bit 7, which may hold its parity.
[[nodiscard]] constexpr char seven_bits(std::uint8_t byte) { return static_cast<char>(byte & 0x7FU); }

/// In upper case.
[[nodiscard]] constexpr bool all_hex(std::string_view text) {
    for (const char c : text) {
        if ((c < '0' || c > '9') && (c < 'A' || c > 'F')) return false;
    }
    return true;
}

[[nodiscard]] constexpr std::uint8_t xor_of(std::string_view text) {
    std::uint8_t sum = 0;
    for (const char c : text) sum ^= static_cast<std::uint8_t>(c);
    return sum;
}

/// Two decimal digits, or else two hexadecimal ones.
[[nodiscard]] constexpr std::optional<int> unit_number(std::string_view digits) {
    if (digits.size() != 2 || !all_hex(digits)) return std::nullopt;
    const int base = digits[0] <= '9' && digits[1] <= '9' ? 10 : 16;
    return hex_digit(digits[0]) * base + hex_digit(digits[1]);
}

/// What the ASCII protocols share: a recognisable head, printable text, a terminator, and the
/// chance that a parity bit was received as bit 7.
class TextFramer : public Framer {
public:
    static constexpr std::size_t head_size = 5;
    /// The E5ZE takes 510 characters, the most of any station.
    static constexpr std::size_t max_size = 520;

    struct Syntax {
        /// The characters that each of the first places may hold.
        std::array<std::string_view, head_size> head;
        /// The control character that ends the frame, and the number of bytes that follow it.
        char terminator = '\r';
        std::size_t trailer = 0;
        /// A control character that may stand inside the text, or zero.
        char separator = 0;
        /// The last two characters of the head of a frame whose text may hold the start character.
        std::string_view free_text_header;
    };

    explicit TextFramer(const Syntax& syntax);

    [[nodiscard]] bool can_start(std::uint8_t byte) const final { return fits(0, byte); }
    [[nodiscard]] Match find_sure(const Window& window) const override;
    [[nodiscard]] Match find_doubtful(const Window& window) const override;

protected:
    /// Sets `check` and `variant` for the text of a frame from its start to its end.
    virtual void verify(std::string_view text, Match& match) const = 0;

private:
    [[nodiscard]] bool fits(std::size_t place, std::uint8_t byte) const {
        return (places_[byte & 0x7FU] >> place & 1U) != 0;
    }
    [[nodiscard]] int misfits(Bytes head) const;
    [[nodiscard]] bool has_free_text(Bytes frame) const;
    [[nodiscard]] Match judge(Bytes frame) const;
    [[nodiscard]] Match find_damaged(const Window& window, bool head_is_whole) const;

    Syntax syntax_;
    std::array<std::uint8_t, 128> places_{};  ///< For each character, a bit for each place that it fits.
};

}  // namespace bustap
