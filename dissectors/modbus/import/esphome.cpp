#include "dissectors/modbus/import/esphome.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "dissectors/maps/spellings.hpp"
#include "dissectors/modbus/import/esphome_filters.hpp"
#include "dissectors/modbus/register_list/header.hpp"

namespace bustap::map_import {
namespace {

constexpr std::int64_t no_bitmask = 0xFFFF'FFFF;

/// Lists a configuration after its packages, since later entries override earlier ones.
void gather_packages(const Yaml& configuration, YamlFiles& files, Installation& installation, std::vector<Yaml>& all) {
    const auto own = configuration["substitutions"].entries();
    // The name of a package's file may need them.
    for (const auto& [name, value] : own) files.substitutions.emplace(name, value);
    const Yaml packages = configuration["packages"];
    std::vector<Yaml> listed = packages.items();
    // A single included package may stand in place of the table of packages.
    if (packages.is_table() && !packages.unfollowed("modbus_controller") && !packages.unfollowed("sensor").is_list()) {
        listed.clear();
        for (const auto& [name, package] : packages.entries()) listed.push_back(package);
    }
    for (const Yaml& package : listed) {
        if (package.is_table() && !package["url"]) {
            gather_packages(package, files, installation, all);
        } else if (package) {
            installation.leave_out(fmt::format("a package ({})", package.place()),
                                   "nothing is fetched; download it, and name it with !include");
        }
    }
    for (const auto& [name, value] : own) files.substitutions[name] = value;
    all.push_back(configuration);
}

/// The entities under a key such as `sensor`, after !extend and !remove.
std::vector<Entity> entities_under(std::string_view key, const std::vector<Yaml>& configurations) {
    std::vector<Entity> entities;
    std::map<std::string, std::size_t> places;
    bool was_table = false;
    for (const Yaml& configuration : configurations) {
        const Yaml section = configuration[key];
        if (section.tag() == "!remove") {
            for (Entity& entity : entities) entity.layers.clear();
            continue;
        }
        for (const Yaml& item : section.items()) {
            const Yaml id = item["id"];
            const std::string name = id.known_text();
            const auto known = name.empty() ? places.end() : places.find(name);
            if (id.tag() == "!remove") {
                if (known != places.end()) entities[known->second].layers.clear();
            } else if (known != places.end()) {
                entities[known->second].layers.push_back(item);
            } else if (was_table && section.is_table()) {
                entities.back().layers.push_back(item);
            } else {
                places.emplace(name, entities.size());
                entities.push_back({{item}});
            }
            was_table = section.is_table() && !entities.empty();
        }
    }
    std::erase_if(entities, [](const Entity& entity) { return entity.layers.empty(); });
    return entities;
}

BusAddress bus_address_of(const Entity& entity, const std::vector<Entity>& controllers) {
    const std::string id = entity["modbus_controller_id"].known_text();
    for (const Entity& controller : controllers) {
        if (id.empty() ? controllers.size() > 1 : controller["id"].known_text() != id) continue;
        return BusAddress::of(controller["modbus_id"].known_text(), controller["address"]);
    }
    return {.stand_in = id.empty() ? "no controller" : "controller " + register_list::shown(id)};
}

ImportedValue placed_reading(std::string_view domain, const Entity& entity) {
    if (entity["custom_command"]) throw LeftOut{"a custom_command has no register address"};
    const std::string kind = entity.word("register_type", is_one_of(domain, "number select") ? "holding" : "");
    const std::int64_t address = entity.integer("address", 0xFFFF);
    const std::int64_t offset = entity.integer(entity["byte_offset"] ? "byte_offset" : "offset", 0xFF, 0);
    if (is_one_of(kind, "coil discrete_input") && is_one_of(domain, "binary_sensor switch")) {
        return {entity.label(), kind == "coil" ? modbus::table::coil : modbus::table::discrete, address + offset};
    }
    if (!is_one_of(kind, "holding read input")) throw LeftOut{entity.unusable("register_type")};
    if (offset % 2 != 0) throw LeftOut{"an odd offset begins in the middle of a register"};
    // ESPHome's manual counts it in bytes, and its program in registers.
    if (offset != 0 && domain == "switch") throw LeftOut{"the offset of a switch may count bytes or registers"};
    return {entity.label(), kind == "holding" ? modbus::table::holding : modbus::table::input, address + offset / 2};
}

void read_value_type(const Entity& entity, Variable& variable) {
    static const std::map<std::string, std::string_view> types{
        {"u_word", "u16"},  {"s_word", "i16"},  {"u_dword", "u32"}, {"s_dword", "i32"},
        {"u_qword", "u64"}, {"s_qword", "i64"}, {"fp32", "f32"}};
    std::string name = entity.word("value_type", "u_word");
    variable.order.swap_words = name.ends_with("_r");
    if (variable.order.swap_words) name.resize(name.size() - 2);
    const auto found = types.find(name);
    if (found == types.end()) throw LeftOut{entity.unusable("value_type")};
    variable.type = parse_type(found->second).value_or(NamedType{}).type;
    const std::int64_t size = entity.integer("response_size", 0xFF, 0);
    const std::int64_t count = entity.integer("register_count", 0xFF, 0);
    if (size != 0 && size != 2 * (count == 0 ? variable.type.words : count)) {
        throw LeftOut{"the response_size is not two bytes for each register"};
    }
}

void read_bitmask(const Entity& entity, ImportedValue& reading) {
    if (reading.is_bit()) return;
    const std::int64_t given = entity.integer("bitmask", no_bitmask, no_bitmask);
    const std::uint64_t all = ~std::uint64_t{0} >> (64 - 16 * reading.variable.type.words);
    const std::uint64_t mask = static_cast<std::uint64_t>(given) & all;
    if (given == no_bitmask || mask == all) return;
    if (reading.variable.is_integer()) reading.variable.field = field_of_mask(mask);
    if (!reading.variable.field) reading.raw_because = "the bitmask is not a run of adjoining bits of an integer";
}

void read_text_sensor(const Entity& entity, ImportedValue& reading) {
    const std::int64_t size = entity.integer("response_size", 2 * max_string_words, 0);
    const std::int64_t count = entity.integer("register_count", max_string_words, 0);
    const auto words = static_cast<std::uint8_t>(size != 0 ? (size + 1) / 2 : std::max<std::int64_t>(count, 1));
    if (!is_one_of(entity.word("raw_encode", "none"), "none ansi")) reading.raw_because = entity.unusable("raw_encode");
    if (entity["filters"]) reading.raw_because = "the filters of a text cannot be followed";
    if (entity["lambda"]) reading.raw_because = "a lambda is not run";
    if (!reading.raw_because.empty() && words > 2) throw LeftOut{reading.raw_because};
    reading.variable.type = {reading.raw_because.empty() ? TypeKind::text : TypeKind::unsigned_integer, words};
}

void read_options(const Entity& entity, Variable& variable) {
    for (const Yaml& options : entity.all("optionsmap")) {
        for (const auto& [name, value] : options.entries()) {
            if (const auto raw = value.integer()) variable.texts[*raw] = register_list::shown(options.key_text(name));
        }
    }
}

ImportedValue esphome_reading(std::string_view domain, const Entity& entity) {
    if (domain == "output") throw LeftOut{"an output has no reading"};
    ImportedValue reading = placed_reading(domain, entity);
    if (domain == "text_sensor") {
        read_text_sensor(entity, reading);
        return reading;
    }
    if (is_one_of(domain, "sensor number select")) read_value_type(entity, reading.variable);
    read_bitmask(entity, reading);
    if (entity["lambda"]) reading.raw_because = "a lambda is not run";
    if (domain == "select") read_options(entity, reading.variable);
    if (domain == "switch" && entity["inverted"].is_true()) invert(reading);
    // A number is multiplied on its way to the device.
    if (const Yaml multiply = entity["multiply"]; multiply && domain == "number") {
        const double factor = multiply.number().value_or(0);
        if (factor == 0) reading.raw_because = entity.unusable("multiply");
        if (factor != 0) reading.rescale(1 / factor, 0);
    }
    apply_filters(entity, reading);
    reading.set_unit(entity["unit_of_measurement"]);
    return reading;
}

}  // namespace

void read_esphome(YamlFiles& files, Installation& installation) {
    if (files.root.unfollowed("homeassistant")) return;
    std::vector<Yaml> configurations;
    gather_packages(files.root, files, installation, configurations);
    const std::vector<Entity> controllers = entities_under("modbus_controller", configurations);
    for (const Entity& controller : controllers) {
        if (controller["server_registers"]) installation.leave_out(controller, "server_registers come from lambdas");
    }
    for (const std::string_view domain : listed_words("sensor number select switch binary_sensor text_sensor output")) {
        for (const Entity& entity : entities_under(domain, configurations)) {
            if (entity["platform"].text() != "modbus_controller") continue;
            installation.add(bus_address_of(entity, controllers), entity,
                             [&] { return std::vector{esphome_reading(domain, entity)}; });
        }
    }
}

}  // namespace bustap::map_import
