#pragma once

#include <functional>

#include "simulator/simulator.hpp"

namespace bustap::simulator {

struct SimulatedCanFrame {
    Time time{};
    std::uint32_t identifier = 0;  ///< As SocketCAN has it, with the flag of an error frame.
    ByteBuffer data;
};

using CanFrameSink = std::function<bool(const SimulatedCanFrame&)>;

/// A master sets up and polls the scenario's E5ZEs, until its end or until `sink` returns false.
void run_devicenet(const Scenario& scenario, const CanFrameSink& sink);

}  // namespace bustap::simulator
