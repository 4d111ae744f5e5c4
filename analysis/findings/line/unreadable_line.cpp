#include "analysis/findings/rules.hpp"

namespace bustap::analysis {
namespace {

/// Little or nothing decodes, in the whole capture or in a long stretch of it.
class UnreadableLine final : public Rule {
public:
    void disturbed(const Disturbance& disturbance) override {
        if (is_stretch(disturbance)) stretches_.add(disturbance.place, disturbance.bytes);
    }

    void settings_abandoned() override { stretches_ = {}; }

    [[nodiscard]] bool explains_noise() const override { return true; }

    void conclude(Conclusions& out) const override {
        const Bus& bus = out.bus;
        // A search for the line settings tries each only for a moment, which is too short to judge the line.
        const bool is_settled = bus.finished || !bus.end || bus.time_at_these_settings() >= std::chrono::seconds{5};
        if (!is_settled || (out.has("foreign-traffic") && bus.whole.understood > 0)) return;

        Tally tally = stretches_;
        if (is_stretch(out.open)) tally.add(out.open.place, out.open.bytes);
        if (is_unreadable(bus)) {
            if (tally.count == 0) tally.add(bus.settings_since);
            tally.count = bus.whole.lost();
            tally.last_time = bus.end;
            out.add(nullptr, tally,
                    {id, "The line cannot be read", Severity::error, what_was_received(bus), advice(bus)});
        } else {
            out.add(nullptr, tally,
                    {id, "The line could not be read for a while", Severity::warning,
                     fmt::format("{} came during long periods without any good frame.",
                                 wording::counted(tally.count, "byte")),
                     "Find out what happened at that time. Look for a loose wire, a second host, or a device with "
                     "other line settings or another protocol."});
        }
    }

private:
    static constexpr std::string_view id = "unreadable-line";

    static bool is_stretch(const Disturbance& disturbance) {
        return disturbance.kind == DisturbanceKind::burst && disturbance.bytes > Disturbance::longest_burst;
    }

    static bool is_unreadable(const Bus& bus) {
        if (!bus.whole.is_poor() || !bus.at_these_settings.is_poor()) return false;
        if (bus.whole.lost() > Bus::longest_fragment) return true;
        // So few bytes may be the ends of frames, or a damaged frame that someone wants checked.
        constexpr std::uint64_t least_bytes = 16;
        return bus.finished && bus.whole.understood == 0 &&
               bus.noise_bytes >= std::max(least_bytes, bus.whole.bytes / 4);
    }

    static std::string what_was_received(const Bus& bus) {
        const std::string bytes = wording::counted(bus.whole.bytes, "byte");
        const bool searched = bus.at_these_settings.bytes < bus.whole.bytes;
        const std::string at = searched ? " at several line settings" : bus.line ? " at " + to_string(*bus.line) : "";
        if (bus.whole.understood == 0) {
            return fmt::format("{} were received{}, and {}.", bytes, at,
                               bus.whole.doubtful == 0 ? "none of them makes a good frame"
                                                       : "the few correct checksums are probably correct by chance");
        }
        return fmt::format(
            "{} were received{}, and only {} of them make good frames.", bytes, at,
            wording::percent(static_cast<double>(bus.whole.understood), static_cast<double>(bus.whole.bytes)));
    }

    static std::string advice(const Bus& bus) {
        const bool some_fit =
            std::ranges::any_of(bus.stations.all(), [&](const auto& s) { return bus.believes_in(*s); });
        if (some_fit) {
            return "Some frames can be decoded, so the line settings are correct for some devices. Check that the "
                   "other devices have the same baud rate, data bits and parity, and that their A and B wires are not "
                   "swapped. Look also for a second host.";
        }
        return "Capture again with --line auto, or with the baud rate, data bits and parity that the host uses. If "
               "that does not help, swap the A and B wires at the adapter, and connect its ground. The bus may also "
               "use a protocol that --protocol excludes, or one that bustap does not know. 'bustap learn FILE "
               "--framing' tries to find the frames of an unknown protocol.";
    }

    Tally stretches_;
};

}  // namespace

std::unique_ptr<Rule> unreadable_line_rule() { return std::make_unique<UnreadableLine>(); }

}  // namespace bustap::analysis
