#include "dissectors/modbus/import/map_text.hpp"

#include <fmt/core.h>

#include "base/escape.hpp"
#include "dissectors/maps/spellings.hpp"

namespace bustap::map_import {
namespace {

/// A line of a map may hold only so many dots.
std::string with_few_dots(std::string_view text, std::string_view substitute) {
    constexpr std::size_t most = 50;
    std::string out;
    std::size_t dots = 0;
    for (const char& c : text) out += c == '.' && ++dots > most ? substitute : std::string_view(&c, 1);
    return out;
}

/// JSON's strings are valid in TOML too.
std::string in_quotes(std::string_view text) {
    std::string out;
    append_json_string(out, text);
    return with_few_dots(out, "\\u002E");
}

void append_key(std::string& out, std::string_view key, std::string_view value) {
    out.append(key).append(" = ").append(value) += '\n';
}

void append_layout(std::string& out, const Variable& variable) {
    for (const Location& location : variable.locations) {
        append_key(out, location.area.view(), fmt::format("0x{:04X}", location.address));
    }
    if (!variable.locations.front().is_bit() || variable.type != DataType{}) {
        append_key(out, "type", in_quotes(to_string(variable.type)));
    }
    if (variable.type.kind == TypeKind::text) append_key(out, "length", std::to_string(variable.type.words));
    if (variable.order != ByteOrder{}) append_key(out, "order", in_quotes(to_string(variable.order)));
    if (const auto field = variable.field) {
        const int last = field->first + field->count - 1;
        append_key(out, "bit", field->count == 1 ? std::to_string(last) : fmt::format("\"{}-{}\"", field->first, last));
    }
    if (!variable.readable) {
        append_key(out, "access", in_quotes("w"));
    } else if (!variable.writable && !variable.locations.front().is_read_only) {
        append_key(out, "access", in_quotes("r"));
    }
}

void append_meaning(std::string& out, const Variable& variable) {
    if (const int decimals = variable.decimals.front().result; decimals != 0) {
        append_key(out, "decimals", decimals == unknown_decimals ? in_quotes("unknown") : std::to_string(decimals));
    }
    if (variable.scale != 1) append_key(out, "scale", fmt::format("{}", variable.scale));
    if (variable.offset != 0) append_key(out, "offset", fmt::format("{}", variable.offset));
    if (!variable.unit.empty()) append_key(out, "unit", in_quotes(variable.unit.front().result));
    if (!variable.note.empty()) append_key(out, "note", in_quotes(variable.note));
    for (const auto& [raw, text] : variable.texts) append_key(out, fmt::format("texts.{}", raw), in_quotes(text));
    for (const ErrorMark& mark : variable.errors) {
        append_key(out, fmt::format("errors.{}", mark.raw.value_or(0)), in_quotes(mark.text));
    }
}

}  // namespace

std::string toml_text(const DeviceInfo& info, std::span<const Variable> variables,
                      std::span<const std::string> comments) {
    std::string out;
    for (const std::string& comment : comments) out += "# " + with_few_dots(printable(comment), " ") + '\n';
    append_key(out, "format", "2");
    append_key(out, "id", in_quotes(info.id));
    append_key(out, "title", in_quotes(info.title));
    for (const Variable& variable : variables) {
        out += fmt::format("\n[variables.{}]\n", variable.name);
        if (variable.label != variable.name) append_key(out, "label", in_quotes(variable.label));
        append_layout(out, variable);
        append_meaning(out, variable);
    }
    return out;
}

}  // namespace bustap::map_import
