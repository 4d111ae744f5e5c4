#include "analysis/findings/rules.hpp"

namespace bustap::analysis {
namespace {

/// A CAN controller reports error frames, or the bus carries frames of no known protocol.
class CanBus final : public Rule {
public:
    void happened(const Message& message) override {
        if (message.frame.event == Event::error_frame) errors_.add(Place::of(message), message.frame.event_count);
    }

    void conclude(Conclusions& out) const override {
        const Bus& bus = out.bus;
        out.add(nullptr, errors_,
                {"error-frames", "The CAN bus has error frames", Severity::warning,
                 fmt::format("The adapter reported {}.", wording::counted(errors_.count, "error frame")),
                 "If the errors come all the time, check that the adapter and each node have the same bit rate as "
                 "the master. Otherwise switch the power off and measure between CAN_H and CAN_L, which should "
                 "give 60 ohms. Look for drop cables that are too long, and check that the shield is grounded at "
                 "one point only."});
        if (bus.link->medium != Medium::can || out.has("foreign-traffic")) return;
        const bool is_all = bus.frames == 0;
        out.add(
            nullptr, {.count = bus.noise_bytes},
            {"other-frames", "CAN frames of another protocol", is_all ? Severity::warning : Severity::info,
             fmt::format("{} of data came in frames of an unknown protocol{}.",
                         wording::counted(bus.noise_bytes, "byte"), is_all ? ", and there were no other frames" : ""),
             "To list these frames with their identifiers, use the filter \"noise\". If you start the capture before "
             "the master starts, bustap can recognise the protocol from the way the connections are opened."});
    }

private:
    Tally errors_;
};

}  // namespace

std::unique_ptr<Rule> can_bus_rule() { return std::make_unique<CanBus>(); }

}  // namespace bustap::analysis
