#include "analysis/registers/register_form.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "dissectors/maps/spellings.hpp"

namespace bustap {
namespace {

std::uint64_t joined_registers(std::span<const std::uint16_t> registers, ByteOrder order) {
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < registers.size(); ++i) {
        bits = bits << 16U | in_byte_order(registers[order.swap_words ? registers.size() - 1 - i : i], order);
    }
    return bits;
}

std::int64_t sign_extended(std::uint64_t bits, std::size_t words) {
    const std::size_t unused = 64 - 16 * words;
    return static_cast<std::int64_t>(bits << unused) >> unused;
}

std::string order_letters(std::size_t words, ByteOrder order) {
    std::string letters;
    for (std::size_t place = 0; place < words * 2; ++place) {
        const std::size_t word = order.swap_words ? words - 1 - place / 2 : place / 2;
        letters += static_cast<char>('A' + word * 2 + (place % 2 ^ (order.swap_bytes ? 1U : 0U)));
    }
    return letters;
}

}  // namespace

double number_in(std::span<const std::uint16_t> registers, RegisterForm form) {
    const std::uint64_t bits = joined_registers(registers, form.order);
    if (form.type.kind == TypeKind::signed_integer) return static_cast<double>(sign_extended(bits, registers.size()));
    if (form.type.kind != TypeKind::floating) return static_cast<double>(bits);
    return registers.size() == 2 ? double{std::bit_cast<float>(static_cast<std::uint32_t>(bits))}
                                 : std::bit_cast<double>(bits);
}

std::string text_in(std::span<const std::uint16_t> registers, RegisterForm form) {
    if (form.type.kind == TypeKind::floating) return fmt::format("{:.7g}", number_in(registers, form));
    if (form.type.kind != TypeKind::text) {
        const std::uint64_t bits = joined_registers(registers, form.order);
        return form.type.kind == TypeKind::signed_integer ? std::to_string(sign_extended(bits, registers.size()))
                                                          : std::to_string(bits);
    }
    std::string text;
    for (const std::uint16_t word : registers) {
        text += static_cast<char>(in_byte_order(word, form.order) >> 8U);
        text += static_cast<char>(in_byte_order(word, form.order));
    }
    return text.substr(0, text.find('\0'));
}

std::string to_string(RegisterForm form) {
    return form.has_order() ? fmt::format("{} {}", to_string(form.type), to_string(form.order)) : to_string(form.type);
}

std::vector<RegisterTrial> try_registers(std::span<const std::uint16_t> registers) {
    std::vector<RegisterTrial> trials;
    for (std::size_t count = 1; count <= std::min<std::size_t>(registers.size(), 4); count *= 2) {
        const auto words = static_cast<std::uint8_t>(count);
        for (const ByteOrder order : byte_orders) {
            if (count == 1 && order.swap_words) continue;
            const auto as = [&](TypeKind kind) { return text_in(registers.first(count), {{kind, words}, order}); };
            trials.push_back({words, order, order_letters(count, order), as(TypeKind::unsigned_integer),
                              as(TypeKind::signed_integer), count > 1 ? as(TypeKind::floating) : ""});
        }
    }
    return trials;
}

}  // namespace bustap
