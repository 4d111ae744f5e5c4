#include "dissectors/maps/toml/toml_variable.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "dissectors/maps/spellings.hpp"

namespace bustap::toml_map {
namespace {

std::string checked_name(const std::string& name, const TomlEntry& where) {
    constexpr std::size_t max_name_size = 100;
    if (name.empty() || name.size() > max_name_size || name != snake_case(name) || name[0] <= '9') {
        fail(where.node, fmt::format("\"{}\" cannot be a name: begin with a letter and use only a to z, 0 to 9 and _. "
                                     "Other text belongs in \"label\"",
                                     name));
    }
    return name;
}

/// The raw number that a key such as -1 or 0x8000 means in this variable's type.
std::optional<std::int64_t> raw_of_key(const TomlEntry& entry, const Variable& variable) {
    const auto number = parse_map_integer(entry.key);
    if (!number || variable.type.kind != TypeKind::signed_integer || variable.type.words == 4) return number;
    const std::int64_t modulus = std::int64_t{1} << (variable.type.words * 16);
    return *number >= modulus / 2 && *number < modulus ? *number - modulus : *number;
}

std::int64_t required_raw(const TomlEntry& entry, const Variable& variable) {
    const auto raw = raw_of_key(entry, variable);
    if (!raw) entry.expected("a number");
    return *raw;
}

void read_type(const TemplatedRow& row, Variable& variable) {
    if (const auto type = row["type"]) {
        const auto named = parse_type(type->text());
        if (!named) type->expected(type_names);
        variable.type = named->type;
        if (variable.type.kind == TypeKind::text) {
            const auto length = row["length"];
            if (!length) fail(type->node, "a string needs a \"length\", in registers");
            variable.type.words = static_cast<std::uint8_t>(length->integer(1, max_string_words));
        }
    }
    if (const auto length = row["length"]; length && length->integer() != variable.type.words) {
        length->expected(fmt::format("{} for the type {}, or left out", variable.type.words, to_string(variable.type)));
    }
    if (const auto order = row["order"]) {
        const auto parsed = parse_byte_order(order->text());
        if (!parsed) order->expected("ABCD, CDAB, BADC or DCBA");
        variable.order = *parsed;
    }
    if (const auto bit = row["bit"]) {
        variable.field = parse_bit_field(bit->node.is_string() ? bit->text() : std::to_string(bit->integer()));
        if (!variable.field) bit->expected("a bit from 0 to 63, or a span such as \"4-7\"");
    }
    if (const auto per = row["per"]) variable.scope = static_cast<Scope>(per->choice({"station", "point", "bank"}));
}

void read_use(const TemplatedRow& row, Variable& variable) {
    if (const auto access = row["access"]; access && !parse_access(access->text(), variable)) {
        access->expected(R"("r", "w" or "rw")");
    }
    if (const auto wears = row["wears"]; wears && wears->node.is_string()) {
        if (wears->text() != "unless_ram") wears->expected(R"(true, false or "unless_ram")");
        (variable.is_command ? variable.is_stored_command : variable.is_setting) = true;
    } else if (wears) {
        variable.is_setting = wears->boolean();
    }
    if (const auto answered = row["answered"]) variable.is_answered = answered->boolean();
    if (const auto identifies = row["identifies"]) variable.identifies = identifies->boolean();
    if (const auto setup = row["setup_area"]) variable.setup_area = static_cast<std::uint8_t>(setup->integer(0, 9));
}

void read_scale(const TemplatedRow& row, RuleReader& rules, Variable& variable) {
    if (const auto range = row["range"]) {
        const auto ends = range->list();
        if (ends.size() != 2 || !ends[0].node.is_integer() || !ends[1].node.is_integer() ||
            ends[0].integer() > ends[1].integer() || variable.type.kind == TypeKind::floating) {
            range->expected("the least and the greatest raw value of an integer, such as [0, 1000]");
        }
        variable.least = ends[0].integer();
        variable.most = ends[1].integer();
    }
    if (const auto decimals = row["decimals"]) {
        if (variable.type.kind == TypeKind::floating) {
            fail(decimals->node, "a float brings its own decimal point; to multiply it, use \"scale\"");
        }
        variable.decimals = rules.decimals(*decimals);
    }
    if (const auto scale = row["scale"]) variable.scale = scale->number();
    if (const auto offset = row["offset"]) variable.offset = offset->number();
    if (const auto unit = row["unit"]) variable.unit = rules.unit(*unit);
}

std::vector<TomlEntry> counted_entries(const std::optional<TomlEntry>& table, RuleReader& rules) {
    if (!table) return {};
    auto entries = table->entries();
    rules.count_entries(*table, entries.size());
    return entries;
}

/// An entry that is either its label alone, or a table with a label and more.
std::string label_of(const TomlEntry& entry, std::string_view keys) {
    if (!entry.node.is_table()) return entry.text();
    entry.allow_only(keys);
    const auto label = entry.find("label");
    if (!label) fail(entry.node, fmt::format("\"{}\" needs a \"label\"", entry.key));
    return label->text();
}

std::optional<TomlEntry> detail_of(const TomlEntry& entry, std::string_view key) {
    return entry.node.is_table() ? entry.find(key) : std::nullopt;
}

void read_meanings(const TemplatedRow& row, RuleReader& rules, Variable& variable) {
    for (const std::string_view key : {"choices", "texts"}) {
        for (const TomlEntry& one : counted_entries(row[key], rules)) {
            variable.texts[required_raw(one, variable)] = one.text();
            variable.only_texts = variable.only_texts || key == "choices";
        }
    }
    for (const TomlEntry& one : counted_entries(row["stands_for"], rules)) {
        variable.stands_for[required_raw(one, variable)] = one.number();
    }
    for (const TomlEntry& one : counted_entries(row["errors"], rules)) {
        ErrorMark mark{raw_of_key(one, variable), {}, label_of(one, "label sensor_fault")};
        if (!mark.raw) mark.code = one.key;
        if (!mark.raw && mark.code.size() != 4) one.expected("a number, or a code of four characters");
        const auto fault = detail_of(one, "sensor_fault");
        if (fault && fault->boolean()) mark.state = ValueState::sensor_fault;
        variable.errors.push_back(std::move(mark));
    }
}

void read_voiding(const TomlEntry& entry, Voiding voiding, RuleReader& rules, Variable& variable) {
    for (const TomlEntry& one : entry.list()) voiding.variables.push_back(one.text());
    rules.count_entries(entry, voiding.variables.size());
    std::ranges::sort(voiding.variables);
    voiding.line = entry.line();
    variable.voidings.push_back(std::move(voiding));
}

void read_bits(const TemplatedRow& row, RuleReader& rules, Variable& variable) {
    for (const TomlEntry& one : counted_entries(row["bits"], rules)) {
        const auto bit = parse_map_integer(one.key);
        if (!bit || *bit < 0 || *bit > 63) one.expected("the number of a bit, from 0 to 63");
        Flag flag{.bit = static_cast<std::uint8_t>(*bit), .label = label_of(one, "label name kind teaches voids")};
        const auto name = detail_of(one, "name");
        flag.name = name ? checked_name(name->text(), *name) : snake_case(flag.label);
        if (flag.name.empty()) flag.name = fmt::format("bit_{}", *bit);
        if (const auto kind = detail_of(one, "kind")) {
            flag.kind =
                static_cast<FlagKind>(kind->choice({"plain", "alarm", "run_state", "sensor_fault", "device_fault"}));
        }
        if (const auto teaches = detail_of(one, "teaches")) {
            variable.effects.bits.push_back(rules.bit_rule(*teaches, flag.bit));
        }
        if (const auto voids = detail_of(one, "voids")) {
            read_voiding(*voids, {std::uint64_t{1} << flag.bit, flag.name, flag.label}, rules, variable);
        }
        variable.flags.push_back(std::move(flag));
    }
    std::ranges::sort(variable.flags, {}, &Flag::bit);
}

}  // namespace

Variable read_variable(const TomlEntry& entry, const TemplatedRow& row, RuleReader& rules, bool is_command) {
    Variable variable{.line = entry.node.source().begin.line, .is_command = is_command};
    const auto name = entry.find("name");
    variable.name = checked_name(name ? name->text() : std::string(entry.key), entry);
    const auto label = entry.find("label");
    variable.label = label ? label->text() : variable.name;
    if (const auto note = row["note"]) variable.note = note->text();
    read_type(row, variable);
    read_use(row, variable);
    if (is_command) variable.readable = false;
    read_scale(row, rules, variable);
    read_meanings(row, rules, variable);
    read_bits(row, rules, variable);
    if (const auto voids = row["voids"]) {
        // Not the bits above its type, which no half of a word would ever be seen to clear.
        const std::uint64_t all_bits = ~std::uint64_t{0} >> (64 - 16 * std::min<int>(variable.type.words, 4));
        read_voiding(*voids, {all_bits, variable.name, variable.label}, rules, variable);
    }
    rules.read_effects(row, is_command ? "" : entry.key, variable.effects);
    return variable;
}

}  // namespace bustap::toml_map
