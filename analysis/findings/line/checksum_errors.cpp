#include "analysis/findings/rules.hpp"

namespace bustap::analysis {
namespace {

/// Frames are damaged, some of them beyond recognition.
class ChecksumErrors final : public Rule {
public:
    void disturbed(const Disturbance& disturbance) override {
        if (disturbance.kind != DisturbanceKind::damage) return;
        Evidence& evidence = evidence_[disturbance.station];
        evidence.tally.add(disturbance.place, std::max<std::uint64_t>(disturbance.frames, 1));
        if (disturbance.frames == 0) ++evidence.unrecognisable;
        if (disturbance.frames == 0 || disturbance.bytes == disturbance.damaged_bytes) evidence.all_amid_noise = false;
    }

    void settings_abandoned() override { evidence_.clear(); }

    [[nodiscard]] bool explains_noise() const override { return true; }

    void conclude(Conclusions& out) const override {
        for (const auto& [station, evidence] : evidence_) {
            // In a flood of noise some bytes always look like a frame.
            if (station == nullptr && out.bus.whole.is_poor() && out.bus.noise_bytes > out.bus.damaged_bytes) continue;
            // So do parts of another protocol's messages.
            if (evidence.all_amid_noise && out.has("foreign-traffic")) continue;
            out.add(
                station, evidence.tally,
                {"checksum-errors", "Frames are damaged", Severity::warning, message(station, evidence),
                 out.has("two-hosts") ? "The two hosts send at the same time. Correct that first." : advice(station)});
        }
    }

private:
    struct Evidence {
        Tally tally;
        std::uint64_t unrecognisable = 0;
        bool all_amid_noise = true;
    };

    static std::string message(const StationRecord* station, const Evidence& evidence) {
        const std::uint64_t count = evidence.tally.count;
        if (station == nullptr) {
            return fmt::format("{} arrived damaged, and the station is not known.", wording::counted(count, "frame"));
        }
        const std::string share = share_of(count, station->frames + count, "frame") + " arrived damaged";
        if (evidence.unrecognisable == 0) return share + ".";
        return fmt::format("{}. In {} of them, only noise is left.", share, wording::grouped(evidence.unrecognisable));
    }

    static const char* advice(const StationRecord* station) {
        if (station != nullptr && station->exchanges == 0 && station->damaged >= 3) {
            return "None of this station's replies could be read. Two devices with this station number may be "
                   "answering at the same time. If not, check that the station has the same baud rate, data bits and "
                   "parity as the host, and that its A and B wires are not swapped.";
        }
        return "Tighten the terminals. Use shielded twisted-pair cable, and keep it away from power cables and drives. "
               "Fit a terminating resistor at each end of the line, and nowhere else. If that does not help, lower the "
               "baud rate. If the host reports no errors, check the wires of the adapter that made this capture.";
    }

    PerStation<Evidence> evidence_;
};

}  // namespace

std::unique_ptr<Rule> checksum_errors_rule() { return std::make_unique<ChecksumErrors>(); }

}  // namespace bustap::analysis
