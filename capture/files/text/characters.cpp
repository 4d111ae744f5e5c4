#include "capture/files/text/characters.hpp"

#include <algorithm>
#include <array>

namespace bustap::files {

std::string_view take_until(std::string_view& text, char separator) {
    const std::string_view taken = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(taken.size() + 1, text.size()));
    return taken;
}

bool is_keyword(std::string_view word, std::string_view list) {
    std::array<char, 24> key{' '};
    if (word.empty() || word.size() + 2 > key.size()) return false;
    *std::ranges::transform(word, key.begin() + 1, to_lower).out = ' ';
    return contains(list, {key.data(), word.size() + 2});
}

void append_hex_digits(ByteBuffer& bytes, std::string_view digits) {
    std::size_t at = digits.size() % 2;
    if (at == 1) bytes.push_back(static_cast<std::uint8_t>(hex_digit(digits[0])));
    for (; at < digits.size(); at += 2) {
        bytes.push_back(static_cast<std::uint8_t>(hex_digit(digits[at]) * 16 + hex_digit(digits[at + 1])));
    }
}

bool is_text_column(std::string_view text, Bytes bytes) {
    // Tools differ in how they frame the column and in what they put for the other bytes.
    const auto says_nothing = [](char c) { return !is_ascii(c) || c <= ' ' || is_among(c, ".|<>[]\x7F"); };
    std::size_t at = 0;
    for (const char c : as_text(bytes)) {
        if (says_nothing(c)) continue;
        at = run_end(text, at, says_nothing);
        if (char_at(text, at++) != c) return false;
    }
    return run_end(text, at, says_nothing) == text.size() && run_end(text, 0, is_blank) < text.size();
}

}  // namespace bustap::files
