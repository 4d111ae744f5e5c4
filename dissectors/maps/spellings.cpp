#include "dissectors/maps/spellings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cstdlib>

#include "base/csv.hpp"
#include "base/parse_number.hpp"

namespace bustap {
namespace {

struct TypeSpelling {
    std::string_view words;
    NamedType named;
};

constexpr std::array<TypeSpelling, 12> type_spellings{{
    {"int16 i16 s16 int16s sword signedword signedshort sint16 signed16 signedint16 integer16 short 16bitsigned "
     "signed16bit 16bitint 16bitinteger "
     "16bitsignedinteger signed16bitinteger",
     {{TypeKind::signed_integer, 1}}},
    {"uint16 u16 uword unsignedword unsignedinteger16 unsigned16 unsignedint16 int16u word ushort unsignedshort "
     "16bitunsigned unsigned16bit "
     "16bitunsignedinteger unsigned16bitinteger bits16 bitfield16 bitmap16 enum16",
     {{TypeKind::unsigned_integer, 1}}},
    {"int32 i32 s32 int32s sdword signedlong signeddword sint32 signed32 signedint32 integer32 dint long 32bitsigned "
     "signed32bit 32bitint 32bitinteger "
     "32bitsignedinteger signed32bitinteger",
     {{TypeKind::signed_integer, 2}}},
    {"uint32 u32 udword doubleword unsignedinteger32 unsigned32 unsignedint32 int32u dword udint ulong unsignedlong "
     "32bitunsigned unsigned32bit "
     "32bitunsignedinteger unsigned32bitinteger bits32 bitfield32 bitmap32 enum32",
     {{TypeKind::unsigned_integer, 2}}},
    {"int64 i64 s64 sint64 signed64 lint 64bitsigned signed64bit", {{TypeKind::signed_integer, 4}}},
    {"uint64 u64 unsigned64 int64u ulint lword qword 64bitunsigned unsigned64bit", {{TypeKind::unsigned_integer, 4}}},
    {"float32 f32 float real real32 single ieee754 ieee754float ieeefloat float32bit 32bitfloat 32bitfloatingpoint "
     "floatingpoint",
     {{TypeKind::floating, 2}}},
    {"float64 f64 double lreal real64 64bitfloat", {{TypeKind::floating, 4}}},
    {"int integer signed signedint signedinteger", {{TypeKind::signed_integer, 1}, false}},
    {"uint unsigned unsignedint unsignedinteger bits bitfield bitmap bitmask flags enum",
     {{TypeKind::unsigned_integer, 1}, false}},
    {"string str text ascii char chars utf8", {{TypeKind::text, 1}, false}},
    {"bool boolean bit", {{TypeKind::unsigned_integer, 1}, true, true}},
}};

/// In the order of byte_orders.
constexpr std::array<std::string_view, 4> order_spellings{
    "abcd ab abcdefgh 1234 big bigendian be msb msbfirst highwordfirst highfirst hilo msw mswfirst",
    "cdab ghefcdab 3412 wordswap wordswapped swappedwords swapwords lowwordfirst lsw lswfirst littleendianbyteswap",
    "badc ba badcfehg 2143 byteswap byteswapped swappedbytes swapbytes bigendianbyteswap",
    "dcba hgfedcba 4321 little littleendian le lsb lsbfirst",
};

/// The plain letters for U+00C0 to U+00FF.
constexpr std::string_view unaccented = "aaaaaaaceeeeiiiidnooooo_ouuuuy_saaaaaaaceeeeiiiidnooooo_ouuuuy_y";

}  // namespace

std::string snake_case(std::string_view text) {
    std::string name;
    for (std::size_t i = 0; i < text.size(); ++i) {
        char c = text[i];
        if (c == '\xCC') {  // An accent as a character of its own.
            ++i;
            continue;
        }
        if (c == '\xC3' && i + 1 < text.size()) c = unaccented[static_cast<std::uint8_t>(text[++i]) % 64U];
        if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
        if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9')) {
            name += c;
        } else if (!name.empty() && name.back() != '_') {
            name += '_';
        }
    }
    if (name.ends_with('_')) name.pop_back();
    return name;
}

std::string bare_word(std::string_view text) {
    std::string word = snake_case(text);
    std::erase(word, '_');
    return word;
}

bool is_one_of(std::string_view word, std::string_view list) {
    while (!list.empty()) {
        const std::string_view first = list.substr(0, list.find(' '));
        if (first == word) return true;
        list.remove_prefix(std::min(first.size() + 1, list.size()));
    }
    return false;
}

std::vector<std::string_view> listed_words(std::string_view list, std::string_view separators) {
    std::vector<std::string_view> words;
    while (!list.empty()) {
        words.push_back(list.substr(0, list.find_first_of(separators)));
        list.remove_prefix(std::min(words.back().size() + 1, list.size()));
    }
    return words;
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
    std::string result;
    for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
        result.append(text.substr(0, at)).append(to);
        text.remove_prefix(at + from.size());
    }
    return result.append(text);
}

std::optional<std::int64_t> parse_map_integer(std::string_view text) {
    const bool negative = text.starts_with('-');
    if (negative || text.starts_with('+')) text.remove_prefix(1);
    const bool hex = text.starts_with("0x") || text.starts_with("0X");
    if (hex) text.remove_prefix(2);
    const auto number = parse_number(text, hex ? 16 : 10);
    if (!number) return std::nullopt;
    return static_cast<std::int64_t>(negative ? 0 - *number : *number);
}

std::optional<NamedType> parse_type(std::string_view text) {
    std::string word = bare_word(text);
    if (snake_case(text).ends_with("_t")) word.pop_back();
    for (const auto& [words, named] : type_spellings) {
        if (is_one_of(word, words)) return named;
    }
    return std::nullopt;
}

std::string to_string(DataType type) {
    constexpr std::array<std::string_view, 3> kinds{"uint", "int", "float"};
    if (type.kind == TypeKind::text) return "string";
    return fmt::format("{}{}", kinds[static_cast<std::size_t>(type.kind)], type.words * 16);
}

std::optional<ByteOrder> parse_byte_order(std::string_view text) {
    const std::string word = bare_word(text);
    for (std::size_t i = 0; i < order_spellings.size(); ++i) {
        if (is_one_of(word, order_spellings[i])) return byte_orders[i];
    }
    return std::nullopt;
}

std::string_view to_string(ByteOrder order) {
    constexpr std::array<std::string_view, 4> names{"ABCD", "CDAB", "BADC", "DCBA"};
    return names[index_of(order)];
}

bool parse_access(std::string_view text, Variable& variable) {
    const std::string word = bare_word(text);
    const bool both = is_one_of(word, "rw wr readwrite readandwrite");
    variable.readable = both || is_one_of(word, "r ro read readonly");
    variable.writable = both || is_one_of(word, "w wo write writeonly");
    return variable.readable || variable.writable;
}

std::optional<BitField> parse_bit_field(std::string_view text) {
    const std::size_t cut = text.find_first_of("-.:");
    const std::size_t rest = text.find_first_not_of("-.:", cut);
    const auto a = parse_map_integer(trimmed(text.substr(0, cut)));
    const auto b = rest == std::string_view::npos ? a : parse_map_integer(trimmed(text.substr(rest)));
    if (!a || !b || std::min(*a, *b) < 0 || std::max(*a, *b) > 63) return std::nullopt;
    return BitField{static_cast<std::uint8_t>(std::min(*a, *b)), static_cast<std::uint8_t>(std::abs(*a - *b) + 1)};
}

std::optional<BitField> field_of_mask(std::uint64_t mask) {
    const int first = std::countr_zero(mask);
    const int count = std::popcount(mask);
    if (mask == 0 || std::countr_one(mask >> first) != count) return std::nullopt;
    return BitField{static_cast<std::uint8_t>(first), static_cast<std::uint8_t>(count)};
}

}  // namespace bustap
