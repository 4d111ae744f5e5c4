#include <fmt/core.h>

#include <algorithm>

#include "analysis/findings/rules.hpp"

namespace bustap::analysis {
namespace {

/// A second master polls on a clock of its own. One host with several periods makes a request wait for its turn.
/// With two, the frames are damaged just when both are due, and the second request is lost.
class TwoHosts final : public Rule {
public:
    void disturbed(const Disturbance& disturbance) override {
        if (disturbance.kind == DisturbanceKind::stray || !disturbance.place.time) return;
        ++disturbances_;
        constexpr std::size_t most_kept = 64;
        if (recent_.size() == most_kept) recent_.erase(recent_.begin());
        recent_.push_back({disturbance.place, disturbance.end, disturbance.period});
    }

    void lapsed(const Lapse& lapse) override {
        // A request may have begun before the damage shows, and an adapter's reads lag.
        constexpr Duration before = std::chrono::milliseconds{60};
        constexpr Duration after = std::chrono::milliseconds{30};
        for (Suspect& suspect : recent_) {
            const Time from = suspect.place.time.value_or(Time{}) - before;
            const std::int64_t turn = from <= lapse.first_due ? 0 : (from - lapse.first_due) / lapse.period + 1;
            if (suspect.is_counted || turn >= lapse.turns ||
                lapse.first_due + turn * lapse.period > suspect.end + after)
                continue;
            if (!suspect.period) suspect.period = lapse.period;
            if (share_a_clock(*suspect.period, lapse.period)) continue;
            suspect.is_counted = true;
            collisions_.add(suspect.place);
            periods_ = std::minmax(*suspect.period, lapse.period);
        }
    }

    void settings_abandoned() override { *this = {}; }

    void conclude(Conclusions& out) const override {
        if (collisions_.count < 3 || 4 * collisions_.count < disturbances_ || !is_a_line(out.bus.link->medium)) return;
        out.add(nullptr, collisions_,
                {"two-hosts", "Two hosts poll the same line", Severity::error,
                 fmt::format("One request comes every {} and another every {}. Both were due at the same moment {}. "
                             "Each time, the frames were damaged and one request was lost.",
                             wording::duration(periods_.first), wording::duration(periods_.second),
                             wording::times(collisions_.count)),
                 "A line may have only one master. Look for a second PLC, a panel, a data logger or a Wi-Fi stick, and "
                 "unplug it to be sure. If you need both, let one read its values from the other, or connect both "
                 "through a gateway that accepts several masters."});
    }

private:
    struct Suspect {
        Place place;
        Time end{};
        std::optional<Duration> period;  ///< Of a request that was due then.
        bool is_counted = false;
    };

    /// Whether one period is a multiple of the other, as in one host's schedule.
    static bool share_a_clock(Duration one, Duration other) {
        const auto [shorter, longer] = std::minmax(one, other);
        const Duration rest = longer % shorter;
        return std::min(rest, shorter - rest) <= std::max<Duration>(longer / 100, std::chrono::milliseconds{8});
    }

    std::vector<Suspect> recent_;
    std::uint64_t disturbances_ = 0;
    Tally collisions_;
    std::pair<Duration, Duration> periods_;
};

}  // namespace

std::unique_ptr<Rule> two_hosts_rule() { return std::make_unique<TwoHosts>(); }

}  // namespace bustap::analysis
