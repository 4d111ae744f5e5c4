#include "dissectors/declared/protocol_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text_encoding.hpp"
#include "dissectors/maps/toml/toml_fields.hpp"

#include "dissectors/maps/map_mistake.hpp"

namespace bustap::declared {
namespace {

using toml_map::fail;
using toml_map::TomlEntry;

constexpr std::int64_t last_place = Frame::max_size - 1;
constexpr std::size_t longest_mark = 8;
constexpr std::size_t longest_protocol_name = 40;
constexpr std::size_t longest_list = 256;

TomlEntry required_key(const TomlEntry& table, std::string_view key) {
    if (auto entry = table.find(key)) return *entry;
    fail(table.node, fmt::format("[{}] needs the key \"{}\"", table.key, key));
}

template <typename Number>
void read_number(const TomlEntry& table, std::string_view key, std::int64_t least, std::int64_t most, Number& number) {
    if (const auto entry = table.find(key)) number = static_cast<Number>(entry->integer(least, most));
}

bool is_switched_on(const TomlEntry& table, std::string_view key) {
    const auto entry = table.find(key);
    return entry && entry->boolean();
}

bool has_low_byte_first(const TomlEntry& table) {
    const auto order = table.find("order");
    return order && order->choice({"high-first", "low-first"}) == 1;
}

std::vector<TomlEntry> short_list(const TomlEntry& entry, std::size_t most) {
    std::vector<TomlEntry> items = entry.list();
    if (items.empty() || items.size() > most) entry.expected(fmt::format("a list of 1 to {} items", most));
    return items;
}

ByteBuffer read_mark(const TomlEntry& entry) {
    std::string digits = entry.node.is_string() ? entry.text() : "";
    std::erase(digits, ' ');
    ByteBuffer mark = from_hex(digits);
    if (mark.empty() || mark.size() > longest_mark || 2 * mark.size() != digits.size()) {
        entry.expected(fmt::format(R"(1 to {} bytes in hexadecimal and in quotes, such as "0D 0A")", longest_mark));
    }
    return mark;
}

/// `more_keys` are the table's own, beside those of every number.
NumberField read_number_field(const TomlEntry& table, const Framing& framing, std::string_view more_keys,
                              std::int64_t most_bytes = 4) {
    table.allow_only(fmt::format("at size encoding order mask {}", more_keys));
    NumberField field{.notation = framing.is_text ? Notation::hex : Notation::binary};
    field.at = static_cast<std::size_t>(required_key(table, "at").integer(0, last_place));
    if (const auto encoding = table.find("encoding")) {
        field.notation = static_cast<Notation>(encoding->choice({"binary", "hex", "decimal"}));
    }
    const bool is_binary = field.notation == Notation::binary;
    field.size = is_binary ? 1 : 2;
    read_number(table, "size", 1, is_binary ? most_bytes : 2 * most_bytes, field.size);
    read_number(table, "mask", 1, UINT32_MAX, field.mask);
    field.low_byte_first = has_low_byte_first(table);
    if (field.low_byte_first && !is_binary && (field.notation == Notation::decimal || field.size % 2 != 0)) {
        fail(required_key(table, "order").node, "only bytes or pairs of hex digits can come low byte first");
    }
    return field;
}

LengthRule read_length(const TomlEntry& table, const Framing& framing) {
    LengthRule length{read_number_field(table, framing, "times add")};
    read_number(table, "times", 1, 16, length.times);
    read_number(table, "add", -last_place, last_place, length.add);
    return length;
}

ChecksumRule read_checksum(const TomlEntry& table, const Framing& framing) {
    table.allow_only(
        "type bits polynomial reflected initial final_xor encoding order skip_first skip_last over after_end");
    ChecksumRule rule;
    Algorithm& algorithm = rule.algorithm;
    algorithm.kind = static_cast<ChecksumKind>(required_key(table, "type").choice({"sum", "lrc", "xor", "crc"}));
    if (const auto bits = table.find("bits")) {
        const std::int64_t number = bits->integer();
        if (number != 8 && number != 16 && number != 32) bits->expected("8, 16 or 32");
        algorithm.bits = static_cast<unsigned>(number);
    }
    if (algorithm.kind == ChecksumKind::crc) {
        algorithm.polynomial =
            static_cast<std::uint32_t>(required_key(table, "polynomial").integer(1, algorithm.all_ones()));
        algorithm.reflected = is_switched_on(table, "reflected");
    } else {
        for (const std::string_view key : {"polynomial", "reflected"}) {
            if (const auto entry = table.find(key)) fail(entry->node, fmt::format("only a CRC has \"{}\"", key));
        }
    }
    read_number(table, "initial", 0, algorithm.all_ones(), algorithm.initial);
    read_number(table, "final_xor", 0, algorithm.all_ones(), algorithm.final_xor);
    const auto encoding = table.find("encoding");
    if (encoding ? encoding->choice({"binary", "hex"}) == 1 : framing.is_text) rule.notation = Notation::hex;
    rule.low_byte_first = has_low_byte_first(table);
    read_number(table, "skip_first", 0, last_place, rule.skip_first);
    read_number(table, "skip_last", 0, last_place, rule.skip_last);
    if (const auto over = table.find("over")) rule.over_hex_pairs = over->choice({"bytes", "hex-pairs"}) == 1;
    rule.after_end = is_switched_on(table, "after_end");
    if (rule.after_end && framing.end.empty()) {
        fail(required_key(table, "after_end").node, R"("after_end" needs an "end" in [frame])");
    }
    return rule;
}

Framing read_framing(const TomlEntry& root) {
    Framing framing;
    const auto frame = root.find("frame");
    if (frame) {
        frame->allow_only("start end encoding size");
        if (const auto starts = frame->find("start")) {
            for (const TomlEntry& start : short_list(*starts, 16)) {
                framing.starts.push_back(read_mark(start));
                if (framing.starts.back().size() != framing.start_size()) start.expected("marks of one size");
            }
        }
        if (const auto end = frame->find("end")) framing.end = read_mark(*end);
        if (const auto encoding = frame->find("encoding")) framing.is_text = encoding->choice({"binary", "hex"}) == 1;
    }
    if (const auto length = root.find("length")) framing.length = read_length(*length, framing);
    if (const auto checksum = root.find("checksum")) framing.checksum = read_checksum(*checksum, framing);
    if (const auto sizes = frame ? frame->find("size") : std::nullopt) {
        if (framing.length) fail(sizes->node, R"(give a fixed "size" or a [length] field, but not both)");
        const auto least = static_cast<std::int64_t>(framing.least_size());
        for (const TomlEntry& size : short_list(*sizes, 16)) {
            framing.sizes.push_back(static_cast<std::size_t>(size.integer(least, Frame::max_size)));
        }
        std::ranges::sort(framing.sizes);
    }
    if (framing.starts.empty() && framing.end.empty() && !framing.checksum) {
        throw MapMistake{
            frame ? frame->line() : 0,
            R"(nothing tells a frame from noise; give [frame] a "start" or an "end", or add a [checksum])"};
    }
    return framing;
}

CodeField read_codes(const TomlEntry& table, const Framing& framing) {
    CodeField codes{read_number_field(table, framing, "names")};
    for (const TomlEntry& name : table.entries_at("names")) {
        const bool is_decimal = codes.field.notation == Notation::decimal;
        const NumberField digits{.size = name.key.size(), .notation = is_decimal ? Notation::decimal : Notation::hex};
        const auto code = parse_hex(name.key) ? digits.read(as_bytes(name.key)) : std::nullopt;
        if (!code) fail(name.node, fmt::format(R"("{}" is not a code. Write each name as 03 = "Read")", name.key));
        codes.names[*code] = name.text();
    }
    return codes;
}

RoleRule read_role(const TomlEntry& table, const Framing& framing) {
    RoleRule rule;
    const auto sizes = table.find("frame_size");
    if (sizes) {
        table.allow_only("frame_size");
    } else {
        rule.field = read_number_field(table, framing, "values frame_size");
    }
    for (const TomlEntry& value : short_list(sizes ? *sizes : required_key(table, "values"), longest_list)) {
        rule.values.push_back(static_cast<std::uint32_t>(value.integer(0, UINT32_MAX)));
    }
    return rule;
}

void read_roles(const TomlEntry& root, Declaration& declaration) {
    const auto request = root.find("request");
    const auto reply = root.find("reply");
    if (request) declaration.request = read_role(*request, declaration.framing);
    if (reply && reply->find("by_turn")) {
        reply->allow_only("by_turn");
        declaration.replies_by_turn = is_switched_on(*reply, "by_turn");
        if (declaration.replies_by_turn && request) fail(request->node, R"([request] has no use beside "by_turn")");
    } else if (reply) {
        declaration.reply = read_role(*reply, declaration.framing);
    }
}

Declaration read_declaration(const TomlEntry& root) {
    const auto version = root.find("version");
    if (!version) throw MapMistake{1, fmt::format("a protocol file begins with version = {}", Declaration::version)};
    if (version->integer() > Declaration::version) {
        fail(version->node, fmt::format("this protocol file has version {}, and needs a newer bustap; this one reads "
                                        "up to version {}",
                                        version->integer(), Declaration::version));
    }
    if (version->integer() < 1) version->expected("1 or more");
    root.allow_only("version name title frame length checksum station function error request reply");

    Declaration declaration;
    const auto name = root.find("name");
    if (!name) throw MapMistake{version->line(), R"(the protocol needs a name, such as name = "my-scale")"};
    declaration.name = name->text();
    if (!is_protocol_name(declaration.name)) {
        name->expected(fmt::format("a lower-case letter and then such letters, digits or hyphens, at most {} in all",
                                   longest_protocol_name));
    }
    const auto title = root.find("title");
    declaration.title = title ? title->text() : declaration.name;
    if (title && (declaration.title.empty() || declaration.title.size() > longest_protocol_name)) {
        title->expected(fmt::format("1 to {} bytes long", longest_protocol_name));
    }
    const Framing& framing = declaration.framing = read_framing(root);
    if (const auto station = root.find("station")) {
        declaration.station = read_number_field(*station, framing, "broadcast", 2);
        if (const auto all = station->find("broadcast")) {
            declaration.broadcast = static_cast<std::uint32_t>(all->integer(0, UINT16_MAX));
        }
    }
    if (const auto function = root.find("function")) declaration.function = read_codes(*function, framing);
    if (const auto error = root.find("error")) declaration.error = read_codes(*error, framing);
    read_roles(root, declaration);
    return declaration;
}

}  // namespace

bool is_protocol_name(std::string_view name) {
    return !name.empty() && name.size() <= longest_protocol_name && name[0] >= 'a' &&
           name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-") == std::string_view::npos;
}

Declaration read_protocol_file(std::string_view file_name, Bytes content) {
    try {
        const toml::table document = toml_map::parse_toml(to_utf8(content));
        return read_declaration(TomlEntry{"the protocol file", document});
    } catch (const MapMistake& mistake) {
        throw InputError(describe_mistake(file_name, mistake));
    }
}

}  // namespace bustap::declared
