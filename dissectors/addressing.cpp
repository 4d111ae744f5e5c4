#include "dissectors/addressing.hpp"

#include <algorithm>

#include "dissectors/protocol.hpp"
#include "dissectors/registry.hpp"
#include "dissectors/stations/value_list.hpp"

namespace bustap {

ShortText Addressing::address_text(const ShortText& /*area*/, std::uint32_t address) const {
    return ShortText::hex(address, 4);
}

std::string Addressing::listed_address(const Location& location) const {
    return std::string(address_text(location.area, location.address).view());
}

void Addressing::gather(const Message& /*message*/, const Access& access, const DeviceMap* map, ValueList& list) const {
    if (access.encoding != Encoding::text) list.gather_elements(access, *this, map);
}

std::vector<const Addressing*> all_addressings() {
    std::vector<const Addressing*> all;
    const auto protocols = registry().all();
    for (auto protocol = protocols.rbegin(); protocol != protocols.rend(); ++protocol) {
        const Addressing* addressing = (*protocol)->addressing();
        if (addressing != nullptr && std::ranges::count(all, addressing) == 0) all.push_back(addressing);
    }
    return all;
}

std::string all_map_keys(std::string_view AddressingInfo::*kind) {
    std::string keys;
    for (const Addressing* addressing : all_addressings()) {
        const std::string_view own = addressing->info().*kind;
        if (!own.empty()) keys.append(keys.empty() ? "" : " ").append(own);
    }
    return keys;
}

StationRange all_station_numbers() {
    StationRange all{0, 0};
    for (const Protocol* protocol : registry().all()) {
        const Addressing* addressing = protocol->addressing();
        const StationRange own =
            addressing != nullptr ? addressing->info().stations : StationRange{0, protocol->info().last_station};
        all = {std::min(all.first, own.first), std::max(all.last, own.last)};
    }
    return all;
}

}  // namespace bustap
