#pragma once

#include "simulator/simulator.hpp"

namespace bustap::simulator {

/// Where one adapter listens.
struct TapPoint {
    std::size_t bus = 0;
    Side side = Side::unknown;   ///< The only direction that it receives, on a duplex line.
    const Link* own = nullptr;   ///< The adapter as a link of its own.
    const Link* link = nullptr;  ///< The bus.
};

/// Buses that run side by side, each with a host of its own. They have one start.
struct Plant {
    std::vector<Scenario> buses;
    /// Each direction has wires and an adapter of its own. That of the replies hands them over sooner.
    bool duplex = false;

    /// Those of one bus stand together, with that of the requests first.
    [[nodiscard]] std::vector<TapPoint> tap_points() const;
};

/// The chunks of all adapters in the order of their times, after an empty one for each. Their link is the bus, and
/// their direction is that of the tap point. Throws UsageError.
[[nodiscard]] std::unique_ptr<Source> simulate_plant(const Plant& plant);

/// The place in `points` of the one that received a chunk of simulate_plant.
[[nodiscard]] std::size_t point_of(const Chunk& chunk, std::span<const TapPoint> points);

/// `names` are what the user will know each tap point by. The stations of a lone bus are given for any link.
[[nodiscard]] DeviceSetup plant_setup(const Plant& plant, std::span<const std::string> names);

}  // namespace bustap::simulator
