#pragma once

#include <map>

#include "simulator/devices/controller.hpp"
#include "simulator/wire.hpp"

namespace bustap::simulator {

/// The program that sets the stations up, polls them in turn and leads them through a recipe.
class Host {
public:
    /// Throws UsageError.
    Host(const Scenario& scenario, Dice dice);

    /// Puts one more request on the wire, with all that follows from it. False at the scenario's end.
    bool talk();

    [[nodiscard]] Wire& wire() { return wire_; }

private:
    /// A station and its troubles.
    struct Peer {
        Controller controller;
        std::optional<Controller> twin;
        std::map<Fault, int> faults;  ///< With the number of exchanges to skip before each happens again.
        int recipe_offset = 0;
        std::uint64_t visits = 0;

        [[nodiscard]] bool has(Fault fault) const { return faults.contains(fault); }
    };

    void turn_to_next_station();
    void plan_visit(Peer& peer);
    void plan_writes(Peer& peer);
    void transact(Peer& peer, const Task& task);
    void ask(Peer& peer, const std::string& request);
    void answer(Peer& peer, const std::string& reply, bool damaged = false);
    bool strikes(Peer& peer, Fault fault);

    Scenario scenario_;
    Dice dice_;
    Wire wire_;
    Duration character_;
    std::vector<Peer> peers_;
    std::size_t current_ = 0;
    std::deque<Task> tasks_;  ///< What is left of this visit.
    Time cycle_start_;
    Duration wait_{};  ///< From the last byte to the next request.
};

}  // namespace bustap::simulator
