#pragma once

#include <array>
#include <functional>

#include "simulator/simulator.hpp"

namespace bustap::simulator {

/// The one TCP connection from the host to a gateway, which passes its requests on to the bus.
class GatewayConnection {
public:
    using EthernetSink = std::function<void(Time, Bytes)>;

    /// Connects, just before the scenario's start.
    GatewayConnection(const Gateway& gateway, const Scenario& scenario, EthernetSink sink);

    /// Takes a whole frame of the bus, at its end.
    void add_frame(const Chunk& frame);
    void finish();

private:
    void give_up_waiting(Time at_the_latest);
    void send(Time time, Side from, std::uint8_t flags, std::string_view payload = {});

    const Gateway& gateway_;
    Duration character_;
    EthernetSink sink_;
    std::array<std::uint32_t, 2> sequence_{0x1000'0000, 0x2000'0000};  ///< Of the host and of the gateway.
    std::uint16_t packets_ = 0;
    std::uint16_t transaction_ = 0;
    std::string open_request_;  ///< As it was on the bus; empty once it is answered.
    Time asked_{};
};

}  // namespace bustap::simulator
