#include "analysis/findings/rules.hpp"

namespace bustap::analysis {
namespace {

/// Stray bytes stand between frames.
class TurnaroundNoise final : public Rule {
public:
    void disturbed(const Disturbance& disturbance) override {
        if (disturbance.kind == DisturbanceKind::stray) strays_.add(disturbance.place);
    }

    void settings_abandoned() override { strays_ = {}; }

    [[nodiscard]] bool explains_noise() const override { return true; }

    void conclude(Conclusions& out) const override {
        const std::uint64_t frames = out.bus.frames;
        // Switching a device on also makes a stray byte, so a few in a long capture are not a fault.
        const bool is_regular = strays_.count >= 3 && 100 * strays_.count >= frames;
        if (out.bus.whole.is_poor() || (strays_.count < 3 && !out.bus.finished)) return;
        out.add(nullptr, strays_,
                {"turnaround-noise", "Stray bytes between frames", is_regular ? Severity::warning : Severity::info,
                 fmt::format("Stray bytes follow {}.", share_of(strays_.count, frames, "frame")),
                 "The line floats while no device is sending, and receivers mistake that for a start bit. A host or "
                 "station that does not skip these bytes loses the frame. Switch on the bias (fail-safe) resistors at "
                 "one place, usually at the host. Check the terminating resistors at both ends of the line."});
    }

private:
    Tally strays_;
};

}  // namespace

std::unique_ptr<Rule> turnaround_noise_rule() { return std::make_unique<TurnaroundNoise>(); }

}  // namespace bustap::analysis
