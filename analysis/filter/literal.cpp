#include "analysis/filter/literal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "platform/time_zone.hpp"

#include "base/parse_number.hpp"

#include "analysis/typed_time.hpp"
#include "dissectors/maps/spellings.hpp"

namespace bustap::filter {
namespace {

std::string_view without_hex_prefix(std::string_view text) {
    return same_letters(text.substr(0, 2), "0x") ? text.substr(2) : text;
}

std::string_view significant_part(std::string_view code) {
    code = without_hex_prefix(code);
    return code.substr(std::min(code.find_first_not_of('0'), code.size()));
}

/// "01:03", "01 03", "0x0103": pairs of digits, in groups with any of the usual separators.
std::optional<std::string> to_bytes(std::string_view text) {
    std::string bytes;
    for (const std::string_view written : listed_words(text, ":-. ")) {
        const std::string_view group = without_hex_prefix(written);
        const ByteBuffer part = from_hex(group);
        if (part.size() * 2 != group.size()) return std::nullopt;
        bytes += as_text(part);
    }
    return bytes.empty() ? std::nullopt : std::optional{bytes};
}

/// A date in the local time zone, as the rows show it.
std::optional<double> to_date(std::string_view text) {
    const auto local = parse_date_and_time(text);
    if (!local) return std::nullopt;
    // The zone's offset depends on the moment. A first guess finds it, unless the clocks change just then.
    return to_seconds(*local - platform::utc_offset(*local - platform::utc_offset(*local)));
}

[[noreturn]] void fail_no_number(const Tokens& tokens, const Token& token, const Subject& subject,
                                 const Vocabulary& vocabulary) {
    const std::string problem = fmt::format("'{}' is not a number", token.text);
    if (subject.type == Type::time) {
        tokens.fail(token, problem + " or a date",
                    "Give seconds, or a local date in quotes: time >= \"2024-05-17 14:30\"");
    }
    const std::string digits = token.text.substr(0, token.text.find_first_not_of("-.0123456789"));
    if (to_number(digits) && !parse_hex(token.text)) tokens.fail(token, problem, "Leave out the unit: " + digits);
    if (vocabulary.knows(token.text) && subject.type != Type::reading) {
        tokens.fail(token, problem, "A field is compared with a number, not with another field.");
    }
    if (subject.name == "station") {
        tokens.fail(token, problem, fmt::format("For a name from the site file: station_name == \"{}\"", token.text));
    }
    tokens.fail(
        token, problem,
        subject.type == Type::reading
            ? fmt::format("Compare with a number, or put an enumeration's meaning in quotes: \"{}\"", token.text)
            : "Write numbers like 250, -1.5 or 0x1F.");
}

}  // namespace

std::optional<double> to_number(std::string_view text) {
    const bool negative = text.starts_with('-');
    if (negative || text.starts_with('+')) text.remove_prefix(1);
    const std::string_view digits = without_hex_prefix(text);
    const auto layout = digits.size() == text.size() ? std::chars_format::general : std::chars_format::hex;
    const auto number = parse_number<double>(digits, layout);
    if (!number || digits.front() == '-' || !std::isfinite(*number)) return std::nullopt;
    return negative ? -*number : *number;
}

Literal read_literal(Tokens& tokens, const Subject& subject, const Vocabulary& vocabulary) {
    if (!tokens.peek().is_value() || tokens.peek().is({"and", "or"})) {
        const bool doubled = tokens.peek().is({"=", ">"});
        tokens.fail(tokens.peek(), fmt::format("a value is expected after '{}'", tokens.previous().text),
                    doubled ? "The comparisons are ==, !=, <, <=, > and >=." : "For example: station == 3");
    }
    const Token& token = tokens.take();
    Literal literal{.type = subject.type};
    switch (subject.type) {
        case Type::text:
        case Type::code: literal.text = token.text; break;
        case Type::choice: literal.text = vocabulary.choice(subject, token, tokens); break;
        case Type::truth:
            if (!token.is({"true", "1", "on", "false", "0", "off"})) {
                tokens.fail(token, fmt::format("'{}' is either true or false", subject.name),
                            subject.name == "request" ? "For the reply to a row: request.n == " + token.text
                                                      : fmt::format("Write '{0}' or 'not {0}'.", subject.name));
            }
            literal.number = token.is({"true", "1", "on"}) ? 1 : 0;
            break;
        case Type::address: {
            const Datum address = split_address(token.text);
            if (!address.number) {
                tokens.fail(token, fmt::format("'{}' is not an address", token.text),
                            "Write it in hexadecimal: 0106 or C1:0003");
            }
            literal.number = address.number;
            literal.text = address.text;
            break;
        }
        case Type::bytes: {
            const auto bytes = to_bytes(token.text);
            if (!bytes) {
                tokens.fail(
                    token, fmt::format("'{}' is not a row of bytes", token.text),
                    "Write two hexadecimal digits to a byte, as in 01:03. For characters: ascii contains \"RX\"");
            }
            literal.text = *bytes;
            break;
        }
        case Type::reading:
        case Type::time:
        case Type::number:
            literal.number = to_number(token.text);
            if (!literal.number && subject.type == Type::time) literal.number = to_date(token.text);
            if (literal.number) break;
            if (subject.type != Type::reading || token.kind != TokenKind::quoted) {
                fail_no_number(tokens, token, subject, vocabulary);
            }
            literal.text = token.text;
    }
    return literal;
}

bool Literal::can_compare(const Datum& datum) const {
    return number ? datum.number && !std::isnan(*datum.number) : !datum.text.empty();
}

bool Literal::equals(const Datum& datum) const {
    if (number) return order(datum) == 0;
    if (type == Type::bytes) return datum.text == text;
    if (type == Type::code)
        return can_compare(datum) && same_letters(significant_part(datum.text), significant_part(text));
    return same_letters(datum.text, text);
}

bool Literal::is_part_of(const Datum& datum) const {
    if (type == Type::bytes) return datum.text.find(text) != std::string_view::npos;
    return can_compare(datum) && contains_letters(datum.text, text);
}

std::optional<int> Literal::order(const Datum& datum) const {
    if (!number || !datum.number || !can_compare(datum)) return std::nullopt;
    if (!text.empty() && !same_letters(text, datum.text)) return std::nullopt;
    // 251 times 0.1 is not quite the 25.1 that the user typed.
    const double slack = 1e-9 + std::abs(*number) * 1e-15;
    const double difference = *datum.number - *number;
    return difference < -slack ? -1 : difference > slack ? 1 : 0;
}

}  // namespace bustap::filter
