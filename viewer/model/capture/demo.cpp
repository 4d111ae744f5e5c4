#include "viewer/model/capture/demo.hpp"

#include "simulator/real_time.hpp"
#include "simulator/simulator.hpp"

namespace bustap::viewer {

std::unique_ptr<Source> open_demo(Setup& setup) {
    using simulator::Fault;
    const simulator::Scenario scenario{
        .faults = {{Fault::no_response, 3}, {Fault::device_error, 4}, {Fault::checksum_errors}},
        .timing = Timing::byte,
        .start = simulator::wall_clock() - std::chrono::minutes{15},
        .duration = std::nullopt};
    // What the user said of a real bus does not apply to this one.
    setup.protocols.clear();
    setup.devices.links.clear();
    setup.devices.stations = simulator::device_setup(scenario).stations;
    return simulator::in_real_time(simulator::simulate(scenario));
}

}  // namespace bustap::viewer
