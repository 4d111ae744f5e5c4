#include "analysis/registers/type_evidence.hpp"

#include <fmt/core.h>

#include <bit>
#include <charconv>
#include <cmath>
#include <set>

#include "base/wording.hpp"

namespace bustap {
namespace {

bool looks_like_flags(const WordHistory& word) {
    return word.changes() >= 4 && word.one_bit_changes * 10 >= word.changes() * 9 &&
           std::popcount(word.changed_bits) >= 2 && word.changed_bits >= 4;
}

/// No quantity leaps about the whole range, but the low word of a longer number does.
bool looks_like_noise(const RegisterRecord& record, ByteOrder order) {
    const WordHistory& word = record.word;
    // A setting leaps too, but seldom.
    if (word.changes() < 40 && word.changes() * 8 < record.readings) return false;
    const std::uint64_t leaps = word.leaps[order.swap_bytes ? 1 : 0];
    const bool spans_range =
        word.as_unsigned.most - word.as_unsigned.least > 0x4000 && word.as_signed.most - word.as_signed.least > 0x4000;
    return leaps >= 4 && leaps * 8 >= word.changes() && spans_range && !looks_like_flags(word);
}

/// Such as 19200 or 0x4000, which also pass for the high word of a float.
bool is_usual_setting(unsigned number) { return number % 100 == 0 || number % 0x1000 == 0; }

bool come_together(const RegisterRecord& first, const RegisterRecord& second) {
    return first.paired_readings * 10 >= std::max(first.readings, second.readings) * 9;
}

int significant_digits(float number) {
    std::array<char, 32> text{};
    char* end = std::to_chars(text.data(), text.data() + text.size(), number, std::chars_format::scientific).ptr;
    const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
    return static_cast<int>(std::count_if(text.data(), std::find(text.data(), end, 'e'), is_digit));
}

/// Two registers in one byte order.
struct PairView {
    PairView(RegisterRun run, ByteOrder byte_order)
        : first(*run[0]),
          order(byte_order),
          pair(first.pairs[index_of(order)]),
          high(run[order.swap_words ? 1 : 0]->word),
          low(*run[order.swap_words ? 0 : 1]) {}

    [[nodiscard]] bool can_be_float() const {
        return pair.odd_floats * 50 <= pair.changes() && (pair.as_float.least < 0 || pair.as_float.most > 0);
    }
    [[nodiscard]] bool carries() const {
        return pair.carries > 0 && pair.misses * 8 <= pair.carries && pair.strays * 2 <= pair.carries;
    }
    /// The same bytes make smaller steps if each register is read the other way round.
    [[nodiscard]] bool is_rougher_than_twin(bool as_float) const {
        const PairHistory& twin = first.pairs[index_of({order.swap_words, !order.swap_bytes})];
        return (!as_float || twin.odd_floats == 0) && pair.step_bits > twin.step_bits + 8 + pair.changes() / 4;
    }

    const RegisterRecord& first;
    ByteOrder order;
    const PairHistory& pair;
    const WordHistory& high;
    const RegisterRecord& low;
};

/// Random bits hardly ever make a float of few decimal digits.
double weight_of_round_floats(const PairView& view) {
    std::set<std::uint32_t> numbers;
    for (const RegisterReading& reading : view.first.recent()) {
        if (reading.has_next) numbers.insert(joined_pair(reading.words[0], reading.words[1], view.order));
    }
    double weight = 0;
    double short_weight = 0;
    for (const std::uint32_t bits : numbers) {
        const auto number = std::bit_cast<float>(bits);
        if (number == 0 || std::isnan(number)) continue;
        const int digits = significant_digits(number);
        // A zero beside another register is common, and makes a short binary fraction by itself.
        const bool is_short = (bits & 0xFFFFU) == 0;
        if (digits > (is_short ? 4 : 5)) return 0;
        if (is_short) short_weight += digits <= 3 ? 4 : 0.5;
        if (!is_short) weight += digits <= 3 ? 10 : digits == 4 ? 7 : 3;
    }
    return std::min(weight + std::min(short_weight, 6.0), 12.0);
}

std::optional<TypeClaim> float_claim(const PairView& view) {
    if (!view.can_be_float()) return std::nullopt;
    const PairHistory& pair = view.pair;
    TypeClaim claim{{{TypeKind::floating, 2}, view.order}};
    std::vector<std::string> reasons;
    const auto add = [&](double weight, const char* reason) {
        claim.weight += weight;
        if (weight > 0) reasons.emplace_back(reason);
    };
    const bool is_noisy = looks_like_noise(view.low, view.order);
    if (is_noisy) add(9, "the low word varies as a fraction does");
    if (view.carries()) add(12, "the low word carries into the high word");
    add(weight_of_round_floats(view), "its values are round numbers");
    const bool creeps = pair.changes() >= 4 && view.high.changes() == 0 && pair.misses == 0 &&
                        !is_usual_setting(view.high.as_unsigned.most);
    if (reasons.empty() && creeps) add(3.5, "the high word is steady, and fits a float");
    if (reasons.empty()) return std::nullopt;

    // The high word of a neighbour would not follow when the low word runs over.
    if (!is_noisy && pair.misses > 2 * pair.carries + 2 && claim.weight < 12) claim.weight -= 6;
    if (pair.misses > 4 * pair.carries + 8) claim.weight -= 1;
    if (view.is_rougher_than_twin(true)) claim.weight -= 8;
    const float size = std::max(std::abs(pair.as_float.least), std::abs(pair.as_float.most));
    if (size < 1e-3F || size > 1e8F) claim.weight -= 3;
    claim.evidence = wording::listed(reasons);
    return claim;
}

std::optional<TypeClaim> integer_claim(const PairView& view) {
    const PairHistory& pair = view.pair;
    const bool counts = pair.falls == 0 && pair.rises >= 4;
    const bool is_signed = pair.as_signed.least < 0 && pair.as_signed.least > -0x1000'0000;
    TypeClaim claim{{{is_signed ? TypeKind::signed_integer : TypeKind::unsigned_integer, 2}, view.order}};
    const bool high_is_calm = view.high.leaps[view.order.swap_bytes ? 1 : 0] == 0;
    if (view.carries() && view.low.word.changes() >= 3) {
        claim.weight = 12;
        claim.evidence = "the low word carried into the high word " + wording::times(pair.carries);
    } else if (looks_like_noise(view.low, view.order) && high_is_calm && pair.carries + pair.strays >= 3 &&
               (counts || pair.carries * 2 + 2 >= pair.misses)) {
        // Beside a register of pure noise, at most one step in eight looks like a carry.
        const bool carries_often = pair.carries >= 4 && pair.carries * 3 >= pair.strays + pair.misses;
        claim.weight = counts ? 9 : carries_often ? 7 : 2;
        claim.evidence = "the low word runs through its whole range while the high word moves slowly";
    } else {
        return std::nullopt;
    }
    // Few integers are as large as the bits of an everyday float.
    if (view.can_be_float()) claim.weight -= 6;
    if (view.is_rougher_than_twin(false)) claim.weight -= 8;
    if (counts) claim.evidence.insert(0, "a counter: it only rises, and ");
    return claim;
}

/// The first half of a 64-bit float passes for a 32-bit one, with a wrong value.
std::optional<TypeClaim> double_claim(RegisterRun run, ByteOrder order) {
    if (run.size() < 4 || !come_together(*run[1], *run[2]) || !come_together(*run[2], *run[3])) return std::nullopt;
    const auto word = [&](std::size_t rank) -> const RegisterRecord& {
        return *run[order.swap_words ? 3 - rank : rank];
    };
    const unsigned exponent = in_byte_order(word(0).latest().words[0], order) & 0x7FFFU;
    if (exponent < 0x3F00 || exponent > 0x4220 || !looks_like_noise(word(2), order) ||
        !looks_like_noise(word(3), order) || run[order.swap_words ? 0 : 2]->pairs[index_of(order)].odd_floats == 0) {
        return std::nullopt;
    }
    return TypeClaim{{{TypeKind::floating, 4}, order}, 27};
}

bool is_text_character(unsigned c) {
    return (c >= '0' && c <= '9') || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') ||
           std::string_view(" .,-_/:+#()").find(static_cast<char>(c)) != std::string_view::npos;
}

std::string changed_bit_numbers(std::uint16_t bits) {
    std::vector<std::string> numbers;
    for (unsigned bit = 0; bit < 16; ++bit) {
        if ((unsigned{bits} >> bit & 1U) != 0) numbers.push_back(std::to_string(bit));
    }
    return wording::listed(numbers);
}

}  // namespace

std::vector<TypeClaim> number_claims(RegisterRun run) {
    std::vector<TypeClaim> claims;
    if (run.size() < 2 || run[0]->paired_readings < least_readings || !come_together(*run[0], *run[1])) return claims;
    for (const ByteOrder order : byte_orders) {
        const PairView view(run, order);
        for (const auto& claim : {float_claim(view), integer_claim(view), double_claim(run, order)}) {
            if (claim) claims.push_back(*claim);
        }
    }
    return claims;
}

std::optional<TypeClaim> text_claim(RegisterRun run, ByteOrder order) {
    constexpr std::size_t most_words = 64;
    std::string text;
    std::size_t words = 0;
    for (; words < std::min(run.size(), most_words) && text.size() == 2 * words; ++words) {
        if (run[words]->word.changes() > 0 || (words > 0 && !come_together(*run[words - 1], *run[words]))) break;
        const unsigned word = in_byte_order(run[words]->latest().words[0], order);
        const unsigned second = word & 0xFFU;
        // Spaces fill a text up, so what follows them is something else.
        const bool follows_padding = text.ends_with("  ") && word != 0x2020;
        if (!is_text_character(word >> 8U) || (second != 0 && !is_text_character(second)) || follows_padding) break;
        text += static_cast<char>(word >> 8U);
        if (second != 0) text += static_cast<char>(second);
    }
    const std::set<char> different(text.begin(), text.end());
    if (words < 3 || different.size() < 4 || text[0] == ' ' || text[1] == ' ') return std::nullopt;
    return TypeClaim{{{TypeKind::text, static_cast<std::uint8_t>(words)}, order},
                     2.5 * static_cast<double>(text.size()) - 8,
                     "every byte is a character, and none changes"};
}

bool leaps_about(const RegisterRecord& record) { return looks_like_noise(record, {}); }

TypeClaim word_claim(const RegisterRecord& record) {
    const WordHistory& word = record.word;
    const auto plain = [](std::string evidence) { return TypeClaim{.evidence = std::move(evidence)}; };
    if (record.is_bit) return plain(word.changes() == 0 ? "constant" : "changed " + wording::times(word.changes()));
    if (record.readings < least_readings) return plain("too few readings to tell");
    if (word.changes() == 0) return plain("constant");
    if (looks_like_flags(word))
        return plain("flags: bits " + changed_bit_numbers(word.changed_bits) + " change singly");

    const int least = word.as_signed.least;
    const int most = word.as_signed.most;
    const bool counts = word.falls == 0 && word.rises >= 4;
    // A counter that runs over looks like a number that rises through zero, but seldom does so within a few counts.
    const bool crosses_zero = least < -1 && most >= 0 && least > -0x3000 && most < 0x3000 &&
                              word.negative_changes > 0 && (!counts || most - least < 256);
    const bool stays_below_zero =
        most < 0 && least > -2000 && word.rises > 0 && word.falls > 0 && word.one_bit_changes * 5 < word.changes() * 4;
    if (crosses_zero || stays_below_zero) {
        return {{{TypeKind::signed_integer, 1}},
                1,
                crosses_zero ? "it passes through zero" : "it moves just below zero, or else just below 65536"};
    }
    if (counts) return plain("a counter, or a part of one: it only rises");
    return plain(leaps_about(record) ? "it jumps up and down like a part of a longer number" : "it varies");
}

}  // namespace bustap
