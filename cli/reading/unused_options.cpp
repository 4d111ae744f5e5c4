#include "cli/reading/unused_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "dissectors/maps/device_map.hpp"

namespace bustap::cli {

UnusedOptions::UnusedOptions(const Arguments& arguments, const Setup& setup) {
    for (const std::string& device : arguments.values("device")) {
        const int station = parse_station_setup(device).station;
        if (std::ranges::count(stations_, station) == 0) stations_.push_back(station);
    }
    std::vector<std::string> files = arguments.values("map");
    if (files.empty()) return;
    for (const StationSetup& station : setup.devices.stations) {
        if (!station.model.empty()) std::erase(files, setup.devices.maps.find(station.model).file);
    }
    for (const DeviceMap* map : setup.devices.maps.all()) {
        if (std::ranges::count(files, map->file) > 0) maps_.push_back(map);
    }
}

void UnusedOptions::cross_off(const Message& message) {
    if (message.station) std::erase(stations_, *message.station);
    const auto used = std::ranges::find(maps_, message.device, [](const DeviceMap* map) { return &map->info; });
    if (used == maps_.end()) return;
    const std::string& file = (*used)->file;
    std::erase_if(maps_, [&](const DeviceMap* map) { return map->file == file; });
}

void UnusedOptions::warn(const NoteSink& note) const {
    for (const int station : stations_) {
        note(NoteLevel::warning, fmt::format("the capture has no station {}, so its --device had no effect.", station));
    }
    for (const DeviceMap* map : maps_) {
        note(NoteLevel::warning, fmt::format("no station uses the map in {}. Add --device N={}, where N is the "
                                             "station's number.",
                                             map->file, map->info.id));
    }
}

}  // namespace bustap::cli
