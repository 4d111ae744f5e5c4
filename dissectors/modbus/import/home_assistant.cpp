#include "dissectors/modbus/import/home_assistant.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/wording.hpp"
#include "dissectors/maps/spellings.hpp"
#include "dissectors/modbus/register_list/header.hpp"

namespace bustap::map_import {
namespace {

constexpr std::int64_t last_register = 0xFFFF;
constexpr std::string_view platforms = "sensors binary_sensors switches lights fans climates covers";

ShortText table_under(const Entity& entity, std::string_view key, std::string_view fallback) {
    const std::string word = entity.word(key, fallback);
    if (is_one_of(word, "holding holdings")) return modbus::table::holding;
    if (is_one_of(word, "coil coils")) return modbus::table::coil;
    if (word == "input") return modbus::table::input;
    if (word == "discrete_input") return modbus::table::discrete;
    throw LeftOut{entity.unusable(key)};
}

/// The numbers within the registers that one sensor reads.
struct Structure {
    struct Member {
        std::int64_t word = 0;
        DataType type;
        std::optional<BitField> field;
    };
    std::vector<Member> members;
    std::int64_t words = 0;
    bool is_little_endian = false;
};

/// A format of Python's struct module, such as ">2f" or ">xxH".
Structure custom_structure(const Entity& entity) {
    const auto refusal = [&] { return LeftOut{entity.unusable("structure")}; };
    const std::string format = entity["structure"].text().value_or("");
    if (format.find_first_of("<>!") != 0) throw refusal();
    Structure structure{.is_little_endian = format[0] == '<'};
    constexpr std::string_view codes = "HhIiLlQqfd";
    constexpr std::array<std::string_view, codes.size()> types{"u16", "i16", "u32", "i32", "u32",
                                                               "i32", "u64", "i64", "f32", "f64"};
    std::int64_t byte = 0;
    std::int64_t repeats = 0;
    for (const char code : format.substr(1)) {
        if (code >= '0' && code <= '9') repeats = std::min<std::int64_t>(repeats * 10 + code - '0', last_register);
        if ((code >= '0' && code <= '9') || code == ' ') continue;
        for (repeats = std::max<std::int64_t>(repeats, 1); repeats > 0; --repeats) {
            if (code == 'B') {
                const bool is_high = (byte % 2 == 0) != structure.is_little_endian;
                structure.members.push_back({byte++ / 2, {}, BitField{static_cast<std::uint8_t>(is_high ? 8 : 0), 8}});
            } else if (const std::size_t i = codes.find(code); i != std::string_view::npos && byte % 2 == 0) {
                structure.members.push_back({byte / 2, parse_type(types[i]).value_or(NamedType{}).type});
                byte += 2 * structure.members.back().type.words;
            } else if (code == 'x') {
                ++byte;
            } else {
                throw refusal();
            }
            if (byte > 2 * max_string_words) throw refusal();
        }
    }
    structure.words = byte / 2;
    if (byte % 2 != 0 || structure.members.empty()) throw refusal();
    return structure;
}

Structure structure_of(const Entity& entity) {
    const std::string name = entity.word("data_type", "int16");
    if (name == "custom") return custom_structure(entity);
    if (!is_one_of(name, "int16 int32 int64 uint16 uint32 uint64 float32 float64 string int uint float")) {
        throw LeftOut{entity.unusable("data_type")};
    }
    DataType type = parse_type(name).value_or(NamedType{}).type;
    const std::int64_t count = entity.integer("count", max_string_words, type.words);
    // Older versions took the size of these from the count.
    if (is_one_of(name, "string int uint float")) type.words = static_cast<std::uint8_t>(count);
    const bool is_size = count == 2 || count == 4 || (count == 1 && name != "float");
    if (count == 0 || (is_one_of(name, "int uint float") && !is_size)) throw LeftOut{entity.unusable("count")};
    return {{{0, type}}, type.words};
}

ByteOrder swap_of(const Entity& entity) {
    const std::string swap = entity.word("swap", entity["reverse_order"].is_true() ? "word" : "none");
    if (!is_one_of(swap, "none byte word word_byte")) throw LeftOut{entity.unusable("swap")};
    return {.swap_words = swap.starts_with("word"), .swap_bytes = swap.ends_with("byte")};
}

/// A thermostat may have a scale for each of its temperatures, under a `prefix`.
void read_factors(const Entity& entity, const std::string& prefix, ImportedValue& reading) {
    const auto factor = [&](const std::string& name, double fallback) {
        const std::string key = entity[prefix + name] ? prefix + name : name;
        const auto number = entity[key] ? entity[key].number() : fallback;
        if (!number) reading.raw_because = entity.unusable(key);
        return number.value_or(fallback);
    };
    const double scale = factor("scale", 1);
    reading.rescale(scale, factor("offset", 0));
    if (const Yaml mark = entity["nan_value"]) {
        const auto raw = mark.integer() ? mark.integer() : parse_map_integer("0x" + mark.text().value_or(""));
        if (!raw) reading.raw_because = entity.unusable("nan_value");
        if (raw) reading.add_error_mark(*raw);
    }
    if (entity["min_value"] || entity["max_value"] || entity["zero_suppress"]) {
        reading.ignored = "min_value, max_value and zero_suppress would hide what the device sent";
    }
    if (entity["value_template"]) reading.raw_because = "a template is not run";
}

/// How many more of its kind follow an entity, at the next addresses.
std::int64_t followers_of(const Entity& entity) {
    return entity.integer(entity["virtual_count"] ? "virtual_count" : "slave_count", 2'000, 0);
}

std::string numbered_label(const std::string& label, std::int64_t number) {
    return number == 0 ? label : fmt::format("{} {}", label, number);
}

std::vector<ImportedValue> numbers_at(const Entity& entity, const std::string& label, const ShortText& table,
                                      std::int64_t address, const std::string& prefix = {}) {
    const Structure structure = structure_of(entity);
    const ByteOrder swap = swap_of(entity);
    const std::int64_t copies = followers_of(entity) + 1;
    if (copies * structure.words > max_string_words) throw LeftOut{"one request cannot read so many registers"};
    std::vector<ImportedValue> readings;
    for (std::int64_t copy = 0; copy < copies; ++copy) {
        for (const auto& [word, type, field] : structure.members) {
            // A swap of words turns all the registers of the structure round.
            const std::int64_t start = swap.swap_words ? structure.words - word - type.words : word;
            ImportedValue reading(numbered_label(label, std::ssize(readings)), table,
                                  address + copy * structure.words + start);
            if (reading.is_bit()) throw LeftOut{entity.unusable("input_type")};
            reading.variable.type = type;
            reading.variable.field = field;
            reading.variable.order = {type.words > 1 && swap.swap_words != structure.is_little_endian,
                                      swap.swap_bytes != structure.is_little_endian};
            if (type.kind != TypeKind::text) {
                read_factors(entity, prefix, reading);
                reading.set_unit(entity["unit_of_measurement"]);
            } else if (reading.variable.order.swap_words) {
                throw LeftOut{"the words of a text cannot be swapped"};
            }
            readings.push_back(std::move(reading));
        }
    }
    return readings;
}

std::vector<ImportedValue> binary_sensor_readings(const Entity& entity) {
    const ImportedValue first(entity.label(), table_under(entity, "input_type", "coil"),
                              entity.integer("address", last_register));
    const Location& place = first.variable.locations.front();
    std::vector<ImportedValue> readings;
    for (std::int64_t i = 0, last = followers_of(entity); i <= last; ++i) {
        readings.emplace_back(numbered_label(first.variable.label, i), place.area, place.address + i);
        if (!first.is_bit()) readings.back().variable.field = BitField{0, 1};
    }
    return readings;
}

void name_states(ImportedValue& reading, const Yaml& numbers, std::optional<std::int64_t> fallback,
                 std::string_view name) {
    if (reading.is_bit()) return;
    if (!numbers && fallback) reading.variable.texts.emplace(*fallback, name);
    for (const Yaml& one : numbers.items()) {
        if (const auto raw = one.integer()) reading.variable.texts.emplace(*raw, name);
    }
}

/// Tells of the registers that an entity has under other keys than the `known`.
void note_other_registers(const Entity& entity, std::string_view known, ImportedValue& reading) {
    std::vector<std::string> keys;
    for (const std::string& key : entity.layers.front().keys()) {
        const bool is_place = key.ends_with("_register") || key.ends_with("_coil") || key.ends_with("_address");
        if (is_place && key != "device_address" && !is_one_of(key, known)) keys.push_back(register_list::shown(key));
    }
    if (!keys.empty()) reading.ignored = "there is no variable for " + wording::listed(keys);
}

std::vector<ImportedValue> switch_readings(const Entity& entity) {
    const std::string written_to = entity.word("write_type", "holding");
    const std::int64_t address = entity.integer("address", last_register);
    ImportedValue command(entity.label(), table_under(entity, "write_type", "holding"), address);
    name_states(command, entity["command_on"], 1, "On");
    name_states(command, entity["command_off"], 0, "Off");
    note_other_registers(entity, "", command);
    const Entity verify{{entity["verify"]}};
    ImportedValue state(entity.label() + " state", table_under(verify, "input_type", written_to),
                        verify.integer("address", last_register, address));
    const Location& place = state.variable.locations.front();
    const bool is_apart = place.address != address || place.area != command.variable.locations.front().area;
    ImportedValue& read_back = is_apart ? state : command;
    name_states(read_back, verify["state_on"] ? verify["state_on"] : entity["command_on"], 1, "On");
    name_states(read_back, verify["state_off"] ? verify["state_off"] : entity["command_off"], 0, "Off");
    return is_apart ? std::vector{command, state} : std::vector{command};
}

std::vector<ImportedValue> cover_readings(const Entity& entity) {
    std::vector<ImportedValue> readings;
    readings.emplace_back(entity.label(), table_under(entity, "input_type", "holding"),
                          entity.integer("address", last_register));
    if (entity["status_register"]) {
        readings.emplace_back(entity.label() + " state", table_under(entity, "status_register_type", "holding"),
                              entity.integer("status_register", last_register));
    }
    for (ImportedValue& reading : readings) {
        name_states(reading, entity["state_closed"], 0, "Closed");
        name_states(reading, entity["state_open"], 1, "Open");
        name_states(reading, entity["state_opening"], 2, "Opening");
        name_states(reading, entity["state_closing"], 3, "Closing");
    }
    return readings;
}

std::vector<ImportedValue> climate_readings(const Entity& entity) {
    auto readings = numbers_at(entity, entity.label(), table_under(entity, "input_type", "holding"),
                               entity.integer("address", last_register), "current_temp_");
    const auto target = entity["target_temp_register"].integer();
    if (target && *target >= 0) {
        const auto more =
            numbers_at(entity, entity.label() + " target", modbus::table::holding, *target, "target_temp_");
        readings.insert(readings.end(), more.begin(), more.end());
    }
    const bool is_fahrenheit = entity.word("temperature_unit", "c").ends_with('f');
    for (ImportedValue& reading : readings) reading.variable.unit = {{{}, is_fahrenheit ? "°F" : "°C"}};
    note_other_registers(entity, target ? "target_temp_register" : "", readings.front());
    return readings;
}

std::vector<ImportedValue> platform_readings(std::string_view platform, const Entity& entity) {
    if (platform == "binary_sensors") return binary_sensor_readings(entity);
    if (platform == "covers") return cover_readings(entity);
    if (platform == "climates") return climate_readings(entity);
    if (platform != "sensors") return switch_readings(entity);
    return numbers_at(entity, entity.label(), table_under(entity, "input_type", "holding"),
                      entity.integer("address", last_register));
}

void read_platform(std::string_view platform, const Yaml& list, const std::string& hub, Installation& installation) {
    for (const Yaml& item : list.items()) {
        const Entity entity{{item}};
        const Yaml station = entity[entity["slave"] ? "slave" : "device_address"];
        installation.add(BusAddress::of(hub, station), entity, [&] { return platform_readings(platform, entity); });
    }
}

void read_hubs(const Yaml& hubs, Installation& installation) {
    for (const Yaml& hub : hubs.items()) {
        const std::string name = hub["name"] ? hub["name"].known_text() : "modbus_hub";
        for (const std::string_view platform : listed_words(platforms)) {
            read_platform(platform, hub[platform], name, installation);
        }
    }
}

void read_package(const Yaml& package, Installation& installation) {
    for (const std::string& key : package.keys()) {
        if (key == "modbus" || key.starts_with("modbus ")) read_hubs(package[key], installation);
    }
    for (const std::string_view domain : {"sensor", "binary_sensor", "switch"}) {
        for (const Yaml& item : package.unfollowed(domain).items()) {
            if (item.unfollowed("platform").text() != "modbus") continue;
            installation.leave_out(fmt::format("\"platform: modbus\" ({})", item.place()),
                                   "Home Assistant has dropped this form; list the entities under their hub");
        }
    }
}

/// Other lists have an address and a name too, and other defaults.
bool is_sensor_for_sure(const Yaml& item) {
    return item["address"] && !item["platform"] && !item["target_temp_register"] &&
           (item["data_type"] || item["scale"] || item["unit_of_measurement"]);
}

}  // namespace

void read_home_assistant(const Yaml& root, Installation& installation) {
    if (root.is_list() && std::ranges::any_of(root.items(), is_sensor_for_sure)) {
        return read_platform("sensors", root, "", installation);
    }
    read_package(root, installation);
    for (const auto& [name, package] : root["homeassistant"]["packages"].entries()) read_package(package, installation);
    if (!root.unfollowed("modbus")) read_hubs(root, installation);
}

}  // namespace bustap::map_import
