#pragma once

#include "base/bytes.hpp"
#include "base/parse_number.hpp"

namespace bustap::files {

[[nodiscard]] constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
[[nodiscard]] constexpr bool is_octal(char c) { return c >= '0' && c <= '7'; }
[[nodiscard]] constexpr bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }
[[nodiscard]] constexpr bool is_upper(char c) { return c >= 'A' && c <= 'Z'; }
[[nodiscard]] constexpr bool is_alphanumeric(char c) { return is_digit(c) || is_letter(c); }
[[nodiscard]] constexpr bool is_hex(char c) { return hex_digit(c) >= 0; }
[[nodiscard]] constexpr bool is_blank(char c) { return c == ' ' || c == '\t'; }
[[nodiscard]] constexpr bool is_ascii(char c) { return static_cast<std::uint8_t>(c) < 0x80; }
/// The loop is inlined. `find` would call memchr, which makes reading a log up to 7 % slower.
[[nodiscard]] constexpr bool is_among(char c, std::string_view set) {
    for (const char member : set) {
        if (member == c) return true;
    }
    return false;
}
[[nodiscard]] constexpr char to_lower(char c) { return is_letter(c) ? static_cast<char>(c | 0x20) : c; }

[[nodiscard]] constexpr bool contains(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

/// The character at `at`, or zero outside the text.
[[nodiscard]] constexpr char char_at(std::string_view text, std::size_t at) {
    return at < text.size() ? text[at] : '\0';
}

/// Where the run of characters that begins at `at` ends.
[[nodiscard]] constexpr std::size_t run_end(std::string_view text, std::size_t at, auto belongs) {
    while (at < text.size() && belongs(text[at])) ++at;
    return at;
}

/// Removes the text up to the first `separator` and returns it. The separator is removed too.
std::string_view take_until(std::string_view& text, char separator);

/// Whether `word`, in any case, is one of the lower-case words in `list`, which has spaces between and around them.
[[nodiscard]] bool is_keyword(std::string_view word, std::string_view list);

/// Appends a byte for each pair of hex digits. If their number is odd, the first digit is a byte by itself.
void append_hex_digits(ByteBuffer& bytes, std::string_view digits);

/// Whether `text` is the column beside a hex dump that shows `bytes` as characters.
[[nodiscard]] bool is_text_column(std::string_view text, Bytes bytes);

}  // namespace bustap::files
