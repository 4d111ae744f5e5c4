#include "dissectors/modbus/addressing.hpp"

#include <fmt/core.h>

#include "dissectors/message.hpp"
#include "dissectors/modbus/register_list/register_list.hpp"
#include "dissectors/stations/value_list.hpp"

namespace bustap::modbus {
namespace {

/// Where function 06 is an operation command: its high byte is the code, and its low byte the argument.
struct CommandRegister {
    std::uint32_t address = 0;
};

/// The codes that are written to a CommandRegister.
constexpr ShortText command_codes{"command"};

std::uint32_t wire_address(const MapKey& entry) {
    const std::int64_t number = entry.integer();
    const auto numbered = modicon_location(number);
    if (!entry.is_hexadecimal() && numbered && numbered->area != table::coil && numbered->area.view() == entry.key) {
        throw MapMistake{entry.line(),
                         fmt::format("{0} = {1} is ambiguous: write register = {1} if it means address {2} on the "
                                     "wire, or else the address in hexadecimal, {0} = 0x{1:X}",
                                     entry.key, number, numbered->address)};
    }
    return static_cast<std::uint32_t>(entry.integer(0, 0xFFFF));
}

bool is_register_command(const Message& message, const Access& access, const DeviceMap& map) {
    constexpr ShortText write_single_register{"06"};
    return access.encoding == Encoding::words && access.data.size() == 2 && message.function == write_single_register &&
           map.has_option<CommandRegister>([&](CommandRegister one) { return one.address == access.address; });
}

class ModbusAddressing final : public Addressing {
public:
    // An E5CC speaks Modbus instead of CompoWay/F, so a learned model says nothing of a Modbus station.
    ModbusAddressing()
        : Addressing({.title = "Modbus RTU",
                      .stations = {0, 255},
                      .address_keys = "holding input coil discrete register holding16",
                      .high_word_keys = "holding holding16",
                      .head_keys = "command_registers",
                      .takes_learned_model = false}) {}

    void read_address(const MapKey& key, WordPart half, std::vector<Location>& locations) const override {
        if (key.key == "holding16") {
            locations.push_back({this, table::holding, wire_address(key), ElementKind::value, half});
        } else if (key.key != "register") {
            locations.push_back(location_in(key.key, wire_address(key)));
        } else if (const auto location = modicon_location(key.integer()); location && location->area != table::coil) {
            locations.push_back(*location);
        } else {
            key.expected(
                "a number such as 40001, 30001 or 10001; for an address on the wire write holding, input, "
                "coil or discrete");
        }
    }

    void read_head(const MapKey& key, DeviceMap& map) const override {
        map.protocol_options.emplace_back(CommandRegister{static_cast<std::uint32_t>(key.integer(0, 0xFFFF))});
    }

    void place_command(std::uint8_t code, const DeviceMap& map, std::vector<Location>& locations) const override {
        if (map.has_option<CommandRegister>([](CommandRegister) { return true; })) {
            locations.push_back({this, command_codes, code});
        }
    }

    void check(const Variable& variable, const Location& location) const override {
        if (variable.is_command) return;
        if (location.is_bit()) {
            variable.require(variable.is_integer() && variable.type.words == 1 && !variable.field,
                             "is a single bit, so its type is bool");
        } else {
            variable.require(location.address + variable.type.words <= 0x10000, "runs past the last address, 65535");
        }
    }

    bool read_list(std::string_view text, DeviceMap& map) const override {
        read_register_list(text, map);
        return true;
    }

    [[nodiscard]] std::string listed_address(const Location& location) const override {
        if (location.area == command_codes) return fmt::format("code {:02X}", location.address);
        if (location.area == table::holding) return Addressing::listed_address(location);
        return fmt::format("{} {}", location.area.view(), Addressing::listed_address(location));
    }

    void gather(const Message& message, const Access& access, const DeviceMap* map, ValueList& list) const override {
        if (map == nullptr || !is_register_command(message, access, *map)) {
            return Addressing::gather(message, access, map, list);
        }
        list.mark_as_command();
        const auto slots = map->addresses.at(*this, command_codes, access.data[0]);
        if (slots.empty()) return list.gather_elements(access, *this, nullptr);
        Value& value = list.add(slots.front(), {access.offset, access.data.size()});
        value.address = address_text(access.area, access.address);
        ValueList::set_raw(value, slots.front(), access.data[1]);
    }
};

}  // namespace

const Addressing& addressing() {
    static const ModbusAddressing instance;
    return instance;
}

Location location_in(const ShortText& table_name, std::uint32_t address) {
    const bool holds_bits = table_name == table::coil || table_name == table::discrete;
    return {.addressing = &addressing(),
            .area = table_name,
            .address = address,
            .element = holds_bits ? ElementKind::bit : ElementKind::word,
            .is_read_only = table_name == table::input || table_name == table::discrete};
}

std::optional<Location> modicon_location(std::int64_t number) {
    constexpr std::array<ShortText, 5> tables{table::coil, table::discrete, {}, table::input, table::holding};
    if (number < 0) return std::nullopt;
    const std::int64_t base = number < 100'000 ? 10'000 : 100'000;
    const auto digit = static_cast<std::size_t>(number / base);
    const std::int64_t ordinal = number % base;
    if (digit >= tables.size() || tables[digit].empty() || ordinal < 1 || ordinal > 0x10000) return std::nullopt;
    return location_in(tables[digit], static_cast<std::uint32_t>(ordinal - 1));
}

}  // namespace bustap::modbus
