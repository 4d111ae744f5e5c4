#pragma once

#include <memory>

#include "capture/source.hpp"
#include "dissectors/stations/device_setup.hpp"
#include "simulator/devices/family.hpp"

// A host that polls simulated controllers, as a tap would receive it. The same scenario gives the same chunks.
namespace bustap::simulator {

struct SimulatedStation {
    int number = 1;
    DeviceKind kind{};
};

/// Those of a serial line, numbered from 1.
[[nodiscard]] std::vector<SimulatedStation> one_of_each_kind();

struct Injection {
    Fault fault{};
    std::optional<int> station;  ///< Empty for one that can have the fault.
};

/// By default a healthy bus of every kind of device, for a minute.
struct Scenario {
    std::vector<SimulatedStation> stations = one_of_each_kind();
    std::vector<Injection> faults;
    LineSettings line{.parity = Parity::even};
    /// `chunk` is a USB adapter's reads; `byte` a logic analyzer's bytes; `line` whole frames, as in a log.
    Timing timing = Timing::chunk;
    std::uint32_t seed = 1;
    Time start = std::chrono::seconds{1'767'600'000};  ///< 2026-01-05 08:00 UTC
    /// No request begins later than this after the start. Empty for no end.
    std::optional<Duration> duration = std::chrono::minutes{1};
    std::optional<std::uint64_t> frames;  ///< No request begins once there are so many frames.
    /// Each station is polled this often, or as often as the line allows.
    Duration poll_period = std::chrono::seconds{1};
    std::string link;  ///< The name of the bus in a Plant. Empty for a lone one.
};

[[nodiscard]] Medium medium_of(const Scenario& scenario);

/// What one adapter receives from a serial line: both directions, or only that of `side`. Throws UsageError for a
/// scenario that cannot be, such as a binary protocol on seven data bits.
[[nodiscard]] std::unique_ptr<Source> simulate(const Scenario& scenario, Side side = Side::unknown);

/// The models and scales of the scenario's stations, as its user would give them.
[[nodiscard]] DeviceSetup device_setup(const Scenario& scenario);

}  // namespace bustap::simulator
