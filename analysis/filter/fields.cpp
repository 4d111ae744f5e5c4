#include "analysis/filter/fields.hpp"

#include <algorithm>

#include "analysis/filter/tokens.hpp"
#include "dissectors/protocol_info.hpp"
#include "dissectors/words/summary.hpp"

namespace bustap::filter {
namespace {

using M = const Message&;
using V = const Value&;
using Scratch = std::string&;

template <typename T>
Datum number(T value) {
    return {.number = static_cast<double>(value)};
}

template <typename T>
Datum number(const std::optional<T>& value) {
    return value ? number(*value) : Datum{};
}

Datum words(std::string_view text) { return {.text = text}; }

/// Status words, enumerations and plain registers need no scale. A number with an unknown scale cannot be compared.
Datum reading_of(V value) {
    if (value.state != ValueState::good) return words(value.text);
    return {value.value ? value.value : value.raw_number(), value.text};
}

Datum summary_of(M message, Scratch scratch) {
    append_summary(scratch, message);
    return words(scratch);
}

Datum spelled_text_of(M message, Scratch scratch) {
    append_spelled(scratch, message.text);
    return words(scratch);
}

template <Turn turn>
Datum is_turn(M message, Scratch /*unused*/) {
    return number(message.turn == turn);
}

template <Role role>
Datum is_role(M message, Scratch /*unused*/) {
    return number(message.role == role);
}

template <Operation operation>
Datum is_operation(M message, Scratch /*unused*/) {
    return number(message.operation == operation);
}

// clang-format off
constexpr NamedField field_table[] = {
    {"n", Type::number, [](M m, Scratch) { return number(m.n); }},
    {"time", Type::time, [](M m, Scratch) { return m.frame.is_timed() ? number(to_seconds(m.frame.start)) : Datum{}; }},
    {"link", Type::text, [](M m, Scratch) { return words(m.link_name); }},
    {"client", Type::text, [](M m, Scratch) { return m.frame.client != nullptr ? words(m.frame.client->address) : Datum{}; }},
    {"transaction", Type::number, [](M m, Scratch) { return number(m.transaction); }},
    {"length", Type::number, [](M m, Scratch) { return number(m.frame.bytes.size()); }},
    {"hex", Type::bytes, [](M m, Scratch) { return words(as_text(m.frame.bytes)); }},
    {"ascii", Type::text, spelled_text_of},
    {"protocol", Type::choice, [](M m, Scratch) { return m.frame.is_noise() ? Datum{} : words(info(*m.frame.protocol).name); }},
    {"role", Type::choice, [](M m, Scratch) { return words(to_string(m.role)); }},
    {"check", Type::choice, [](M m, Scratch) { return m.frame.is_noise() ? Datum{} : words(to_string(m.frame.check)); }},
    {"station", Type::number, [](M m, Scratch) { return number(m.station); }},
    {"station_name", Type::text, [](M m, Scratch) { return words(m.station_name); }},
    {"device", Type::choice, [](M m, Scratch) { return m.device != nullptr ? words(m.device->id) : Datum{}; }},
    {"function", Type::code, [](M m, Scratch) { return words(m.function.view()); }},
    {"latency_ms", Type::number, [](M m, Scratch) { return m.latency ? number(to_milliseconds(*m.latency)) : Datum{}; }},
    {"request.n", Type::number, [](M m, Scratch) { return number(m.request); }},
    {"error", Type::code, [](M m, Scratch) { return m.error ? words(m.error->code.view()) : Datum{}; }},
    {"error.code", Type::code, [](M m, Scratch) { return m.error ? words(m.error->code.view()) : Datum{}; }},
    {"error.name", Type::text, [](M m, Scratch) { return m.error ? words(m.error->name) : Datum{}; }},
    {"summary", Type::text, summary_of},

    {"request", Type::truth, is_role<Role::request>},
    {"response", Type::truth, is_role<Role::response>},
    {"noise", Type::truth, is_role<Role::noise>},
    {"damaged", Type::truth, [](M m, Scratch) { return number(m.frame.is_damaged()); }},
    {"broadcast", Type::truth, [](M m, Scratch) { return number(m.broadcast); }},
    {"read", Type::truth, is_operation<Operation::read>},
    {"write", Type::truth, is_operation<Operation::write>},
    {"command", Type::truth, is_operation<Operation::command>},
    {"retry", Type::truth, is_turn<Turn::retry>},
    {"echo", Type::truth, is_turn<Turn::echo>},
    {"late", Type::truth, is_turn<Turn::late>},
    {"duplicate", Type::truth, is_turn<Turn::duplicate>},

    {"name", Type::choice, nullptr, [](V v) { return words(v.name); }},
    {"label", Type::text, nullptr, [](V v) { return words(v.label); }},
    {"address", Type::address, nullptr, [](V v) { return split_address(v.address.view()); }},
    {"value", Type::reading, nullptr, reading_of},
    {"raw", Type::number, nullptr, [](V v) { return number(v.raw_number()); }},
    {"text", Type::text, nullptr, [](V v) { return words(v.text); }},
    {"unit", Type::text, nullptr, [](V v) { return words(v.unit); }},
    {"channel", Type::number, nullptr, [](V v) { return number(v.channel); }},
    {"bank", Type::number, nullptr, [](V v) { return number(v.bank); }},
    {"voided", Type::truth, nullptr, [](V v) { return number(v.state == ValueState::voided); }},
    {"out_of_range", Type::truth, nullptr, [](V v) { return number(v.out_of_range); }},
};
// clang-format on

}  // namespace

std::span<const NamedField> all_fields() { return field_table; }

const NamedField* find_field(std::string_view name) {
    const auto* field =
        std::ranges::find_if(field_table, [&](const NamedField& f) { return same_letters(f.name, name); });
    return field == std::end(field_table) ? nullptr : field;
}

Datum split_address(std::string_view address) {
    const std::size_t colon = address.rfind(':');
    const bool has_area = colon != std::string_view::npos;
    std::string_view digits = has_area ? address.substr(colon + 1) : address;
    if (digits.starts_with("0x") || digits.starts_with("0X")) digits.remove_prefix(2);
    const auto place = parse_hex(digits);
    if (!place) return words(address);
    return {static_cast<double>(*place), has_area ? address.substr(0, colon) : std::string_view{}};
}

}  // namespace bustap::filter
