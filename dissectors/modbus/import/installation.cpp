#include "dissectors/modbus/import/installation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/wording.hpp"
#include "dissectors/maps/model_id.hpp"
#include "dissectors/maps/spellings.hpp"
#include "dissectors/modbus/import/map_text.hpp"
#include "dissectors/modbus/register_list/register_list.hpp"

namespace bustap::map_import {
namespace {

constexpr std::size_t max_devices = 500;

std::string subject_of(const Entity& entity, const std::string& label) {
    return fmt::format("\"{}\" ({})", label, entity.layers.front().place());
}

/// A float has no raw form of its own, so its bits are shown.
void keep_raw(ImportedValue& reading) {
    Variable& variable = reading.variable;
    variable.note = fmt::format("Stays raw: {}.", reading.raw_because);
    if (variable.type.kind == TypeKind::floating) {
        variable.note += fmt::format(" It is a {}.", to_string(variable.type));
        variable.type.kind = TypeKind::unsigned_integer;
    }
    variable.decimals = {{{}, unknown_decimals}};
    variable.scale = 1;
    variable.offset = 0;
    variable.unit.clear();
    variable.texts.clear();
}

/// The variables at each register or coil.
class Occupancy {
public:
    /// Takes the variable's addresses, or else returns the one that is in its way.
    const Variable* claim(const Variable& variable) {
        constexpr std::size_t most_at_one_address = 64;
        const Location& place = variable.locations.front();
        auto& table = tables_[std::string(place.area.view())];
        for (std::uint32_t i = 0; i < variable.type.words; ++i) {
            const auto& others = table[place.address + i];
            for (const Variable* other : others) {
                const bool shares = other->locations.front().address == place.address &&
                                    other->type.words == variable.type.words && (other->field || variable.field);
                if (!shares || others.size() == most_at_one_address) return other;
            }
        }
        for (std::uint32_t i = 0; i < variable.type.words; ++i) table[place.address + i].push_back(&variable);
        return nullptr;
    }

private:
    std::map<std::string, std::map<std::uint32_t, std::vector<const Variable*>>> tables_;
};

}  // namespace

BusAddress BusAddress::of(std::string bus, const Yaml& number) {
    const std::int64_t station = number ? number.integer().value_or(-1) : 1;
    if (station >= 0 && station <= 255) return {std::move(bus), static_cast<int>(station)};
    return {std::move(bus), std::nullopt, number.as_written()};
}

void Installation::count(std::size_t entities) {
    entities_ += entities;
    if (entities_ > DeviceMap::max_variables) {
        files_.refuse(fmt::format("a map may have at most {} variables", DeviceMap::max_variables));
    }
}

std::string Installation::remark(const std::string& outcome, const std::string& subject, const std::string& cause) {
    const auto [place, is_new] = remark_places_.emplace(outcome + cause, remarks_.size());
    if (is_new) remarks_.push_back({outcome, cause});
    remarks_[place->second].subjects.push_back(subject);
    return fmt::format("{} {}: {}", outcome, subject, cause);
}

Installation::Device& Installation::device_at(const BusAddress& where) {
    const auto device = std::ranges::find(devices_, where, &Device::where);
    if (device != devices_.end()) return *device;
    if (devices_.size() == max_devices) {
        files_.refuse(fmt::format("a configuration may have at most {} stations", max_devices));
    }
    return devices_.emplace_back(Device{where});
}

void Installation::leave_out(const std::string& subject, const std::string& cause) {
    count(1);
    comments_.push_back(remark("left out", subject, cause));
}

void Installation::leave_out(const Entity& entity, const std::string& cause) {
    leave_out(subject_of(entity, entity.label()), cause);
}

void Installation::add(const BusAddress& where, const Entity& entity,
                       const std::function<std::vector<ImportedValue>()>& read) {
    Device& device = device_at(where);
    std::vector<ImportedValue> readings;
    try {
        if (std::ranges::any_of(entity.layers, &Yaml::is_incomplete)) {
            throw LeftOut{"some of the keys are in a file that was not read"};
        }
        readings = read();
    } catch (const LeftOut& left_out) {
        count(1);
        device.comments.push_back(remark("left out", subject_of(entity, entity.label()), left_out.cause));
    }
    count(readings.size());
    for (ImportedValue& reading : readings) {
        const std::string subject = subject_of(entity, reading.variable.label);
        if (!reading.raw_because.empty()) keep_raw(reading);
        try {
            reading.variable.check();
            device.readings.push_back({std::move(reading), subject});
        } catch (const MapMistake& mistake) {
            device.comments.push_back(remark("left out", subject, mistake.cause));
        }
    }
}

/// Configurations often read one register in several ways. The first way whose value is known is kept.
std::vector<Variable> Installation::settle(Device& device) {
    Occupancy occupancy;
    std::vector<const Variable*> obstacles(device.readings.size());
    for (const bool is_known : {true, false}) {
        for (std::size_t i = 0; i < obstacles.size(); ++i) {
            const ImportedValue& reading = device.readings[i].reading;
            if (reading.raw_because.empty() == is_known) obstacles[i] = occupancy.claim(reading.variable);
        }
    }
    std::vector<Variable> variables;
    std::set<std::string> names;
    for (std::size_t i = 0; i < obstacles.size(); ++i) {
        const auto& [reading, subject] = device.readings[i];
        if (obstacles[i] != nullptr) {
            const std::string pair = fmt::format("{} in favour of \"{}\"", subject, obstacles[i]->label);
            device.comments.push_back(remark("left out", pair, "a register can have only one meaning"));
            continue;
        }
        if (!reading.raw_because.empty()) {
            device.comments.push_back(remark("kept raw", subject, reading.raw_because));
        } else if (!reading.ignored.empty()) {
            device.comments.push_back(remark("took only a part of", subject, reading.ignored));
        }
        Variable& variable = variables.emplace_back(reading.variable);
        variable.name = register_list::unique_name(variable.label, variable.locations.front().address, names);
        if (variable.label.empty()) variable.label = variable.name;
    }
    return variables;
}

std::vector<std::string> Installation::warnings() const {
    constexpr std::size_t most_named = 3;
    constexpr std::size_t most_lines = 12;
    std::vector<std::string> lines;
    bool is_short = remarks_.size() > most_lines;
    for (const auto& [outcome, cause, all] : std::span(remarks_).first(std::min(remarks_.size(), most_lines))) {
        const std::size_t shown = all.size() > most_named + 1 ? most_named : all.size();
        is_short = is_short || shown < all.size();
        lines.push_back(fmt::format("{} {}: {}", outcome, wording::listed(all, shown), cause));
    }
    if (is_short) lines.emplace_back("'bustap devices MODEL --source' with this --map lists all that was not taken");
    return lines;
}

/// Whether no other bus has a station of its number.
bool Installation::is_alone(const Device& device) const {
    return std::ranges::count(devices_, device.where.station, [](const Device& one) { return one.where.station; }) == 1;
}

std::string Installation::id_suffix(const Device& device) const {
    const auto& [bus, station, stand_in] = device.where;
    // The first keeps its name when the file gains a second station.
    if (&device == &devices_.front() && (devices_.size() == 1 || (station && is_alone(device)))) return {};
    if (!station) return '-' + model_id_of(stand_in.substr(stand_in.find(' ') + 1));
    return is_alone(device) ? fmt::format("-{}", *station) : fmt::format("-{}-{}", model_id_of(bus), *station);
}

MapImport Installation::finish(const std::string& path) {
    for (const auto& [subject, cause] : files_.unread) leave_out(subject, cause);
    for (const Device& device : devices_) {
        if (device.readings.empty()) comments_.insert(comments_.end(), device.comments.begin(), device.comments.end());
    }
    std::erase_if(devices_, [](const Device& device) { return device.readings.empty(); });
    if (devices_.empty()) {
        std::string cause = "it has no Modbus entity of Home Assistant or ESPHome that can be used";
        for (const std::string& line : warnings()) cause.append("; ").append(line);
        files_.refuse(cause);
    }
    MapImport result;
    std::set<std::string> ids;
    std::vector<std::string> given;
    for (Device& device : devices_) {
        const std::vector<Variable> variables = settle(device);
        const auto& [bus, station, stand_in] = device.where;
        DeviceInfo info{.id = model_id_of_file(path) + id_suffix(device), .title = std::string(base_name_of(path))};
        while (!ids.insert(info.id).second) info.id += fmt::format("-{}", ids.size() + 1);
        const std::string number = station ? std::to_string(*station) : "STATION";
        std::vector<std::string> comments{fmt::format("Use this file with --map and --device {}={}", number, info.id)};
        if (result.maps.empty()) comments.insert(comments.end(), comments_.begin(), comments_.end());
        comments.insert(comments.end(), device.comments.begin(), device.comments.end());
        const bool is_given = station && is_alone(device);
        result.maps.push_back({toml_text(info, variables, comments), is_given ? station : std::nullopt});
        if (is_given) {
            given.push_back(fmt::format("station {} as {}", number, info.id));
        } else if (station) {
            result.notes.push_back(fmt::format(
                "station {0} is on several buses. For that on \"{1}\", give --device {0}={2} or {0}@LINK={2}", number,
                bus, info.id));
        } else {
            result.notes.push_back(
                fmt::format("the number of a station is not known ({}). Give --device STATION={}", stand_in, info.id));
        }
    }
    if (!given.empty()) result.notes.insert(result.notes.begin(), "it describes " + wording::listed(given));
    result.warnings = warnings();
    return result;
}

}  // namespace bustap::map_import
