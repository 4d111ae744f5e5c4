#pragma once

#include "dissectors/maps/variable.hpp"

// The many ways in which makers write the same thing, for both kinds of map file.
namespace bustap {

/// "Supply Temp. (°C)" becomes "supply_temp_c". Accents are dropped; the result may be empty.
[[nodiscard]] std::string snake_case(std::string_view text);
/// The same without the underscores, for comparing words.
[[nodiscard]] std::string bare_word(std::string_view text);
/// Whether `word` is in a list that is separated by spaces.
[[nodiscard]] bool is_one_of(std::string_view word, std::string_view list);
/// The words of such a list, or of one with other separators.
[[nodiscard]] std::vector<std::string_view> listed_words(std::string_view list, std::string_view separators = " ");
[[nodiscard]] std::string replaced(std::string_view text, std::string_view from, std::string_view to);

/// Decimal, or hexadecimal after "0x"; with a sign or without.
[[nodiscard]] std::optional<std::int64_t> parse_map_integer(std::string_view text);

struct NamedType {
    DataType type;
    bool sized = true;  ///< False for "int" or "string", which leave the length open.
    bool is_bit = false;
};

inline constexpr std::string_view type_names =
    "int16, uint16, int32, uint32, int64, uint64, float32, float64, string or bool";
inline constexpr std::uint8_t max_string_words = 125;

[[nodiscard]] std::optional<NamedType> parse_type(std::string_view text);
/// "int32", "string"
[[nodiscard]] std::string to_string(DataType type);

/// "CDAB", "word swap", "little endian"
[[nodiscard]] std::optional<ByteOrder> parse_byte_order(std::string_view text);
/// "CDAB"
[[nodiscard]] std::string_view to_string(ByteOrder order);

/// Sets `readable` and `writable` from "r", "R/W", "write only". False if it is none of these.
[[nodiscard]] bool parse_access(std::string_view text, Variable& variable);

/// "3" or "4-7"
[[nodiscard]] std::optional<BitField> parse_bit_field(std::string_view text);
/// Empty unless its bits adjoin, as in 0x00F0.
[[nodiscard]] std::optional<BitField> field_of_mask(std::uint64_t mask);

}  // namespace bustap
