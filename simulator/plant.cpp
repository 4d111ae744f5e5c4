#include "simulator/plant.hpp"

#include <algorithm>
#include <utility>

namespace bustap::simulator {
namespace {

class PlantTraffic final : public Source {
public:
    explicit PlantTraffic(const Plant& plant) {
        for (const TapPoint& point : plant.tap_points()) {
            const Scenario& bus = plant.buses[point.bus];
            adapters_.push_back({point, simulate(bus, point.side),
                                 Chunk{.time = bus.start, .line = bus.line, .timing = bus.timing, .side = point.side}});
        }
    }

    const Chunk* next() override {
        // The last chunk's bytes had to hold until now.
        if (const Chunk* chunk = taken_ != nullptr ? taken_->source->next() : nullptr) taken_->waiting = *chunk;
        taken_ = &*std::ranges::min_element(adapters_, {}, [](const Adapter& adapter) {
            return adapter.waiting ? adapter.waiting->time : Time::max();
        });
        if (!taken_->waiting) return nullptr;
        chunk_ = *std::exchange(taken_->waiting, std::nullopt);
        chunk_.link = taken_->point.link;
        return &chunk_;
    }

    [[nodiscard]] SourceInfo info() const override { return {.description = "simulated buses"}; }

private:
    struct Adapter {
        TapPoint point;
        std::unique_ptr<Source> source;
        std::optional<Chunk> waiting;
    };

    std::vector<Adapter> adapters_;
    Adapter* taken_ = nullptr;
    Chunk chunk_;
};

}  // namespace

std::vector<TapPoint> Plant::tap_points() const {
    std::vector<TapPoint> points;
    for (std::size_t bus = 0; bus < buses.size(); ++bus) {
        const std::string& name = buses[bus].link;
        if (!duplex) {
            const Link& link = link_named(name.empty() ? "the simulator" : name, Medium::serial);
            points.push_back({bus, Side::unknown, &link, &link});
            continue;
        }
        const std::string prefix = name.empty() ? "" : name + '-';
        const Link& requests = link_named(prefix + "host", Medium::serial);
        const Link& replies = link_named(prefix + "stations", Medium::serial);
        points.push_back({bus, Side::first, &requests, &duplex_link(requests, replies)});
        points.push_back({bus, Side::second, &replies, points.back().link});
    }
    return points;
}

std::unique_ptr<Source> simulate_plant(const Plant& plant) { return std::make_unique<PlantTraffic>(plant); }

std::size_t point_of(const Chunk& chunk, std::span<const TapPoint> points) {
    const auto received_it = [&](const TapPoint& point) {
        return point.link == chunk.link && (point.side == Side::unknown || point.side == chunk.side);
    };
    return static_cast<std::size_t>(std::ranges::find_if(points, received_it) - points.begin());
}

DeviceSetup plant_setup(const Plant& plant, std::span<const std::string> names) {
    if (plant.buses.size() == 1) return device_setup(plant.buses.front());
    DeviceSetup setup;
    const std::vector<TapPoint> points = plant.tap_points();
    for (std::size_t i = 0; i < points.size(); ++i) {
        const Scenario& bus = plant.buses[points[i].bus];
        const std::string& link = names[i];
        setup.links.push_back({.link = link, .line = bus.line});
        // A pair goes by the name of either half.
        if (points[i].side == Side::second) continue;
        for (StationSetup& station : device_setup(bus).stations) {
            station.link = link;
            setup.stations.push_back(std::move(station));
        }
    }
    return setup;
}

}  // namespace bustap::simulator
