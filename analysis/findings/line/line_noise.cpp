#include "analysis/findings/rules.hpp"

namespace bustap::analysis {
namespace {

/// Bursts of noise where no frame was due.
class LineNoise final : public Rule {
public:
    void disturbed(const Disturbance& disturbance) override {
        if (disturbance.kind != DisturbanceKind::burst || disturbance.bytes > Disturbance::longest_burst) return;
        bursts_.add(disturbance.place);
        bytes_ += disturbance.bytes;
    }

    void settings_abandoned() override { *this = {}; }

    [[nodiscard]] bool explains_noise() const override { return true; }

    void conclude(Conclusions& out) const override {
        if (out.bus.whole.is_poor() || out.has("foreign-traffic")) return;
        // In a log they may be numbers from some other message.
        const bool is_fault = bursts_.count >= 3 && 100 * bursts_.count >= out.bus.frames && !out.bus.is_log();
        out.add(
            nullptr, bursts_,
            {"line-noise", "Noise between frames", is_fault ? Severity::warning : Severity::info,
             fmt::format("{} in {} are not part of any frame.", wording::counted(bytes_, "byte"),
                         wording::counted(bursts_.count, "burst")),
             "Look for interference from drives, contactors or heaters, and check the shield and the bias resistors."});
    }

private:
    Tally bursts_;
    std::uint64_t bytes_ = 0;
};

}  // namespace

std::unique_ptr<Rule> line_noise_rule() { return std::make_unique<LineNoise>(); }

}  // namespace bustap::analysis
