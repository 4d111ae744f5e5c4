#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "dissectors/maps/variable.hpp"

// What 16-bit registers would mean under each type and byte order. These are trials, and never readings.
namespace bustap {

/// One way to read a register and those that follow it.
struct RegisterForm {
    DataType type;
    ByteOrder order;

    /// Whether its name needs a byte order beside the type.
    [[nodiscard]] bool has_order() const { return order.swap_bytes || (type.words > 1 && type.kind != TypeKind::text); }
    bool operator==(const RegisterForm&) const = default;
};

[[nodiscard]] constexpr std::uint16_t in_byte_order(std::uint16_t word, ByteOrder order) {
    return order.swap_bytes ? static_cast<std::uint16_t>(word << 8U | word >> 8U) : word;
}

[[nodiscard]] constexpr std::uint32_t joined_pair(std::uint16_t first, std::uint16_t second, ByteOrder order) {
    const std::uint32_t one = in_byte_order(first, order);
    const std::uint32_t other = in_byte_order(second, order);
    return order.swap_words ? other << 16U | one : one << 16U | other;
}

/// For a numeric type. `registers` must have as many words as the type.
[[nodiscard]] double number_in(std::span<const std::uint16_t> registers, RegisterForm form);
/// The same with all the digits of an integer, and seven of a float. Text ends at its first zero byte.
[[nodiscard]] std::string text_in(std::span<const std::uint16_t> registers, RegisterForm form);
/// "int16", "float32 CDAB"
[[nodiscard]] std::string to_string(RegisterForm form);

struct RegisterTrial {
    std::uint8_t words = 1;
    ByteOrder order;
    std::string letters;  ///< "CDAB": where the bytes of the number lie on the wire, with A the highest.
    std::string as_unsigned;
    std::string as_signed;
    std::string as_float;  ///< Empty for 16 bits.
};

/// For 16, 32 and 64 bits, as far as the registers reach.
[[nodiscard]] std::vector<RegisterTrial> try_registers(std::span<const std::uint16_t> registers);

}  // namespace bustap
