#include "base/escape.hpp"

#include <algorithm>
#include <array>

#include "base/bytes.hpp"
#include "base/short_text.hpp"

namespace bustap {
namespace {

struct Utf8Character {
    std::uint32_t code = 0;
    std::string_view bytes;
    bool valid = false;  ///< If not, `bytes` is the one byte that begins no character.
};

Utf8Character first_utf8_character(std::string_view text) {
    const auto lead = static_cast<std::uint8_t>(text[0]);
    const Utf8Character single{lead, text.substr(0, 1), lead < 0x80};
    const std::size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || text.size() < size) return single;
    std::uint32_t code = lead & (0x7FU >> size);
    for (const std::uint8_t byte : as_bytes(text.substr(1, size - 1))) {
        if ((byte & 0xC0U) != 0x80) return single;
        code = code << 6U | (byte & 0x3FU);
    }
    const bool overlong = (size == 3 && code < 0x800) || (size == 4 && code < 0x10000);
    if (overlong || (code >= 0xD800 && code <= 0xDFFF) || code > 0x10FFFF) return single;
    return {code, text.substr(0, size), true};
}

struct CodeRange {
    std::uint32_t first;
    std::uint32_t last;
};

bool in_code_ranges(std::uint32_t code, std::span<const CodeRange> ranges) {
    return std::ranges::any_of(ranges, [&](CodeRange range) { return code >= range.first && code <= range.last; });
}

/// The C1 controls, the line and paragraph separators, and what reorders text.
constexpr std::array<CodeRange, 3> invisible_controls{{{0x80, 0x9F}, {0x2028, 0x202E}, {0x2066, 0x2069}}};

/// A set of ASCII characters that an escape passes as they are.
class PlainCharacters {
public:
    constexpr explicit PlainCharacters(std::string_view except) {
        for (char c = ' '; c <= '~'; ++c) plain_[static_cast<std::uint8_t>(c)] = except.find(c) == except.npos;
    }

    [[nodiscard]] std::size_t run_length(std::string_view text) const {
        std::size_t size = 0;
        while (size < text.size() && plain_[static_cast<std::uint8_t>(text[size])]) ++size;
        return size;
    }

private:
    std::array<bool, 256> plain_{};
};

/// Copies the runs of plain characters, and leaves every other character to `escape`.
template <typename Escape>
void append_escaped(std::string& out, std::string_view text, const PlainCharacters& plain, Escape escape) {
    while (true) {
        const std::size_t run = plain.run_length(text);
        out.append(text.data(), run);
        if (run == text.size()) return;
        const Utf8Character character = first_utf8_character(text.substr(run));
        escape(character);
        text.remove_prefix(run + character.bytes.size());
    }
}

void append_printable_character(std::string& out, const Utf8Character& character) {
    if (character.bytes.size() == 1) {
        append_spelled(out, as_bytes(character.bytes));
    } else if (in_code_ranges(character.code, invisible_controls)) {
        out += ShortText("<U+").append_hex(character.code, 4).append(">").view();
    } else {
        out += character.bytes;
    }
}

bool reads_as_formula(std::string_view text) {
    const std::size_t start = text.find_first_not_of(' ');
    if (start == text.npos || std::string_view("=+-@").find(text[start]) == text.npos) return false;
    const bool negative_number =
        text[start] == '-' && text.size() > start + 1 && text.find_first_not_of("0123456789.", start + 1) == text.npos;
    return !negative_number;
}

}  // namespace

void append_printable(std::string& out, std::string_view text) {
    static constexpr PlainCharacters plain("");
    append_escaped(out, text, plain, [&](const Utf8Character& c) { append_printable_character(out, c); });
}

std::string printable(std::string_view text) {
    std::string out;
    append_printable(out, text);
    return out;
}

void append_json_string(std::string& out, std::string_view text) {
    static constexpr PlainCharacters plain("\"\\");
    out += '"';
    append_escaped(out, text, plain, [&](const Utf8Character& c) {
        if (c.code == '"' || c.code == '\\') {
            (out += '\\') += c.bytes;
        } else if (c.valid && (c.code < 0x80 || in_code_ranges(c.code, invisible_controls))) {
            out += ShortText("\\u").append_hex(c.code, 4).view();
        } else {
            append_printable_character(out, c);
        }
    });
    out += '"';
}

void append_csv_field(std::string& out, std::string_view text) {
    static constexpr PlainCharacters plain("\";");
    // Where the decimal mark is a comma, a spreadsheet splits at semicolons, whatever the quotes say.
    const bool quoted = std::ranges::any_of(text, [](char c) { return c == ',' || c == '"' || c == ';'; });
    if (quoted) out += '"';
    if (reads_as_formula(text)) out += '\'';
    append_escaped(out, text, plain, [&](const Utf8Character& c) {
        append_printable_character(out, c);
        if (c.code == '"') out += '"';
        if (c.code == ';' && reads_as_formula({c.bytes.end(), text.end()})) out += '\'';
    });
    if (quoted) out += '"';
}

std::string html_escaped(std::string_view text) {
    std::string out;
    for (const char c : printable(text)) {
        switch (c) {
            case '&': out += "&amp;"; break;
            case '<': out += "&lt;"; break;
            case '>': out += "&gt;"; break;
            case '"': out += "&quot;"; break;
            case '\'': out += "&#39;"; break;
            default: out += c;
        }
    }
    return out;
}

std::size_t display_width(std::string_view text) {
    // wcwidth would need a UTF-8 locale, which a gateway or a service may not have.
    static constexpr std::array<CodeRange, 4> combining{
        {{0x300, 0x36F}, {0x200B, 0x200F}, {0x3099, 0x309A}, {0xFE00, 0xFE0F}}};
    static constexpr std::array<CodeRange, 8> wide{{{0x1100, 0x115F},
                                                    {0x2E80, 0xA4CF},
                                                    {0xAC00, 0xD7A3},
                                                    {0xF900, 0xFAFF},
                                                    {0xFF00, 0xFF60},
                                                    {0xFFE0, 0xFFE6},
                                                    {0x1F300, 0x1FAFF},
                                                    {0x20000, 0x3FFFD}}};
    std::size_t width = 0;
    while (!text.empty()) {
        const Utf8Character character = first_utf8_character(text);
        if (!in_code_ranges(character.code, combining)) width += in_code_ranges(character.code, wide) ? 2U : 1U;
        text.remove_prefix(character.bytes.size());
    }
    return width;
}

}  // namespace bustap
