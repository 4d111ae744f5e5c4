#include "dissectors/words/readings.hpp"

#include <array>
#include <charconv>
#include <cmath>

#include "base/append_integer.hpp"
#include "base/time_text.hpp"

namespace bustap {
namespace {

void append_set_flags(std::string& out, const Value& value) {
    out += '[';
    const std::size_t start = out.size();
    const std::uint64_t bits = value.bits;
    for (const Flag& flag : value.flags) {
        if ((bits >> flag.bit & 1U) == 0) continue;
        if (out.size() != start) out += ' ';
        out += flag.name;
    }
    if (out.size() == start) {
        // No named bit is set, but an unnamed one may be.
        out += value.bits == 0 ? "none" : "raw ";
        if (value.bits != 0) append_integer(out, value.bits);
    }
    out += ']';
}

}  // namespace

void append_raw(std::string& out, const Value& value) {
    const std::int64_t raw = value.raw.value_or(0);
    if (value.raw_is_unsigned) {
        append_integer(out, static_cast<std::uint64_t>(raw));
    } else {
        append_integer(out, raw);
    }
}

void append_number(std::string& out, const Value& value) {
    static constexpr std::array<double, 10> powers{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
    const double number = value.value.value_or(0);
    const auto places = static_cast<std::size_t>(static_cast<std::uint8_t>(value.decimals));
    if (places < powers.size() && std::abs(number) * powers[places] < 1e15) {
        out += DecimalText(std::llround(number * powers[places]), value.decimals).view();
    } else if (value.raw_number() == number) {
        append_raw(out, value);  // A double lacks the digits for a 64-bit counter.
    } else {
        std::array<char, 32> text{};
        out.append(text.data(), std::to_chars(text.begin(), text.end(), number).ptr);
    }
}

void append_reading(std::string& out, const Value& value) {
    if (!value.flags.empty() && value.state == ValueState::good) {
        append_set_flags(out, value);
    } else if (value.state == ValueState::voided) {
        out.append("no reading (").append(value.text) += ')';
    } else if (!value.text.empty()) {
        out += value.text;
    } else if (value.value) {
        append_number(out, value);
        if (!value.unit.empty()) (out += ' ') += value.unit;
    } else if (value.raw) {
        if (!value.name.empty()) out += "raw ";
        append_raw(out, value);
    } else {
        out += "(empty)";
    }
    if (value.out_of_range) out += " (out of range)";
}

void append_title(std::string& out, const Value& value) {
    out += !value.label.empty() ? value.label : !value.name.empty() ? value.name : value.address.view();
    if (!value.bank && !value.channel) return;
    out += " (";
    if (value.bank) append_integer(out += "bank ", unsigned{*value.bank});
    if (value.bank && value.channel) out += ", ";
    if (value.channel) append_integer(out += "point ", unsigned{*value.channel});
    out += ')';
}

}  // namespace bustap
