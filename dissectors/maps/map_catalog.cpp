#include "dissectors/maps/map_catalog.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <map>
#include <mutex>

#include "base/error.hpp"
#include "base/escape.hpp"
#include "base/spelling.hpp"
#include "base/text_encoding.hpp"
#include "dissectors/addressing.hpp"
#include "dissectors/maps/built_in_maps.hpp"
#include "dissectors/maps/common_map.hpp"
#include "dissectors/maps/map_mistake.hpp"
#include "dissectors/maps/model_id.hpp"
#include "dissectors/maps/toml/toml_map.hpp"

namespace bustap {
namespace {

/// Each is read when it is first needed, which takes milliseconds. It takes over the fact names of the one
/// before it, so that a fact has one number in all.
const DeviceMap& built_in_map(std::size_t index) {
    static std::mutex mutex;
    static std::deque<DeviceMap> maps;
    const std::lock_guard lock(mutex);
    while (maps.size() <= index) {
        DeviceMap map;
        if (!maps.empty()) map.fact_names = maps.back().fact_names;
        map.source = built_in_map_texts()[maps.size()];
        try {
            read_toml_map(map.source, map);
            map.link_variables();
        } catch (const MapMistake& mistake) {
            throw InputError(fmt::format("built-in map {}, line {}: {}", map.info.id, mistake.line, mistake.cause));
        }
        maps.push_back(std::move(map));
    }
    return maps[index];
}

std::vector<const DeviceMap*> built_in_maps() {
    std::vector<const DeviceMap*> maps(built_in_map_texts().size());
    for (std::size_t i = 0; i < maps.size(); ++i) maps[i] = &built_in_map(i);
    return maps;
}

DeviceMap agreement_of_built_ins(const Addressing& addressing) {
    std::vector<const DeviceMap*> speakers;
    for (const DeviceMap* map : built_in_maps()) {
        if (map->addresses.speaks(addressing) && addressing.may_presume(*map)) speakers.push_back(map);
    }
    return common_map(speakers, addressing);
}

bool is_toml_map(std::string_view base_name, std::string_view text) {
    const std::string name = lower_case(base_name);
    if (name.ends_with(".csv") || name.ends_with(".tsv")) return false;
    return name.ends_with(".toml") || text.find("[variables") != std::string_view::npos;
}

void refuse_other_files(Bytes content) {
    if (content.size() > DeviceMap::max_file_size) {
        throw MapMistake{0, fmt::format("a map may be at most {} MB", DeviceMap::max_file_size >> 20U)};
    }
    const std::string_view head = as_text(content);
    if (head.starts_with("PK\x03\x04") || head.starts_with("\xD0\xCF\x11\xE0")) {
        throw MapMistake{0, "this is a spreadsheet; save the register list as .xlsx without a password, or as CSV"};
    }
    if (head.starts_with("%PDF")) throw MapMistake{0, "this is a PDF; copy its register list into a CSV file"};
}

DeviceMap read_map_file(std::string_view file_name, Bytes content) {
    refuse_other_files(content);
    const std::string_view base_name = base_name_of(file_name);
    DeviceMap map;
    map.info.id = model_id_of_file(file_name);
    map.info.title = printable(base_name);
    map.file = file_name;
    map.source = to_utf8(content);
    const auto reads_it = [&](const Addressing* addressing) { return addressing->read_list(map.source, map); };
    if (is_toml_map(base_name, map.source) || std::ranges::none_of(all_addressings(), reads_it)) {
        read_toml_map(map.source, map);
    }
    map.link_variables();
    return map;
}

}  // namespace

const DeviceMap* presumed_map(const Addressing& addressing) {
    if (!addressing.info().presumes_model) return nullptr;
    static std::mutex mutex;
    static std::map<const Addressing*, DeviceMap> made;
    const std::lock_guard lock(mutex);
    auto found = made.find(&addressing);
    if (found == made.end()) found = made.emplace(&addressing, agreement_of_built_ins(addressing)).first;
    return found->second.variables.empty() ? nullptr : &found->second;
}

std::vector<const DeviceMap*> MapCatalog::all() const {
    std::vector<const DeviceMap*> maps = built_in_maps();
    for (const auto& map : maps_) {
        std::erase_if(maps, [&](const DeviceMap* old) { return old->info.id == map->info.id; });
        maps.push_back(map.get());
    }
    return maps;
}

const DeviceInfo& MapCatalog::add(std::string_view file_name, Bytes content) {
    try {
        auto map = std::make_shared<const DeviceMap>(read_map_file(file_name, content));
        std::erase_if(maps_, [&](const auto& old) { return old->info.id == map->info.id; });
        return maps_.emplace_back(std::move(map))->info;
    } catch (const MapMistake& mistake) {
        throw InputError(describe_mistake(file_name, mistake));
    }
}

std::vector<const DeviceInfo*> MapCatalog::models() const {
    std::vector<const DeviceInfo*> infos;
    for (const DeviceMap* map : all()) infos.push_back(&map->info);
    return infos;
}

const DeviceMap& MapCatalog::find(std::string_view model) const {
    const std::string wanted = lower_case(model);
    for (const auto& map : maps_) {
        if (map->info.id == wanted) return *map;
    }
    for (std::size_t i = 0; i < built_in_map_texts().size(); ++i) {
        if (built_in_map(i).info.id == wanted) return built_in_map(i);
    }
    const DeviceMap* by_sibling = nullptr;
    std::string ids;
    for (const DeviceMap* map : all()) {
        if (std::ranges::count(map->siblings, wanted) > 0) by_sibling = map;
        ids += (ids.empty() ? "" : ", ") + map->info.id;
    }
    if (by_sibling) return *by_sibling;
    throw UsageError(printable(
        fmt::format("there is no map for the model \"{}\". The models are {}; --map FILE adds your own", model, ids)));
}

}  // namespace bustap
