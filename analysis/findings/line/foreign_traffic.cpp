#include <fmt/core.h>

#include <algorithm>

#include "analysis/findings/rules.hpp"
#include "dissectors/words/summary.hpp"

namespace bustap::analysis {
namespace {

/// The bytes that belong to no frame are text, or repeat: another protocol, and no interference.
class ForeignTraffic final : public Rule {
public:
    void disturbed(const Disturbance& disturbance) override {
        if (disturbance.kind == DisturbanceKind::stray) return;
        ++disturbances_;
        const Bytes bytes = without_glitches(disturbance.sample);
        if (bytes.size() < shortest) return;
        const bool is_burst = disturbance.kind == DisturbanceKind::burst;
        // A part of a foreign message may look like a damaged frame.
        if (!is_burst && disturbance.frames > 0 && disturbance.bytes > disturbance.damaged_bytes &&
            std::ranges::equal(bytes.first(shortest), burst_opening_))
            return foreign_.add(disturbance.place);
        // A damaged frame is text too, and begins like the one before.
        if (2 * disturbance.damaged_bytes >= disturbance.bytes) return;
        const Outline outline{bytes[0], bytes[1], disturbance.bytes};
        const bool is_text = reads_as_text(bytes);
        const auto is_alike = [&](const Outline& other) {
            return other.first == outline.first && (other.second == outline.second || other.size == outline.size);
        };
        if (is_burst) std::copy_n(bytes.begin(), shortest, burst_opening_.begin());
        if (is_burst && (is_text || std::ranges::any_of(recent_, is_alike))) {
            if (example_.empty()) append_excerpt(example_, bytes, is_text ? 40 : 12, is_text);
            foreign_.add(disturbance.place);
            texts_ += is_text ? 1 : 0;
        }
        recent_[static_cast<std::size_t>(disturbances_ % recent_.size())] = outline;
    }

    void settings_abandoned() override { *this = {}; }

    void conclude(Conclusions& out) const override {
        const Bus& bus = out.bus;
        const Tally& tally = foreign_;
        // Wrong line settings turn a host's polls into bytes that repeat, but never into text.
        const bool has_exchanges =
            std::ranges::any_of(bus.stations.all(), [](const auto& station) { return station->exchanges > 1; });
        const bool is_text = 2 * texts_ > tally.count;
        const bool is_regular = tally.count >= 3 && 2 * tally.count >= disturbances_ && (has_exchanges || is_text);
        const bool is_all_text = is_text && bus.whole.understood == 0 && bus.noise_bytes > Bus::longest_fragment;
        if ((!is_regular && !is_all_text) || example_.empty()) return;
        out.add(nullptr, tally,
                {"foreign-traffic", "Another protocol shares the line",
                 bus.is_log() && !is_text ? Severity::info : Severity::warning,
                 fmt::format("The bytes of {} are not part of any known frame, but they {}. An example is {}.",
                             wording::counted(tally.count, "burst"),
                             is_text ? "are text" : "repeat or begin the same way", example_),
                 "This is not electrical interference. A device uses another baud rate, or a protocol that bustap does "
                 "not know. Its messages can collide with the host's. To find it, unplug the devices one by one until "
                 "the bytes stop. Then set it to the protocol of the line, or move it to a separate line. To decode "
                 "these bytes, make a protocol file with 'bustap learn FILE --framing'."});
    }

private:
    static constexpr std::size_t shortest = 4;

    struct Outline {
        std::uint8_t first = 0;
        std::uint8_t second = 0;
        std::uint64_t size = 0;
    };

    /// A receiver makes 00, 80, C0 and so on to FF of a single low pulse.
    static Bytes without_glitches(Bytes bytes) {
        const auto is_glitch = [](unsigned byte) { return ((byte | (byte - 1)) & 0xFFU) == 0xFFU; };
        while (!bytes.empty() && is_glitch(bytes.front())) bytes = bytes.subspan(1);
        while (!bytes.empty() && is_glitch(bytes.back())) bytes = bytes.first(bytes.size() - 1);
        return bytes;
    }

    std::array<Outline, 16> recent_{};
    std::array<std::uint8_t, shortest> burst_opening_{};  ///< Of the latest.
    std::uint64_t disturbances_ = 0;
    Tally foreign_;
    std::uint64_t texts_ = 0;
    std::string example_;
};

}  // namespace

std::unique_ptr<Rule> foreign_traffic_rule() { return std::make_unique<ForeignTraffic>(); }

}  // namespace bustap::analysis
