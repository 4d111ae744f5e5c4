#include "capture/packets/traffic_tally.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "base/wording.hpp"

namespace bustap {

void TrafficTally::add(const std::string& kind, std::uint64_t packets) {
    constexpr std::size_t most_kinds = 1024;
    total_ += packets;
    if (packets > 0 && (kinds_.size() < most_kinds || kinds_.contains(kind))) kinds_[kind] += packets;
}

std::string TrafficTally::text() const {
    if (total_ == 0) return {};
    const std::string packets = wording::counted(total_, "packet");
    if (kinds_.size() == 1) return fmt::format("{} of {}", packets, kinds_.begin()->first);
    using KindCount = std::pair<std::string, std::uint64_t>;
    std::vector<KindCount> largest(kinds_.begin(), kinds_.end());
    std::ranges::stable_sort(largest, std::greater{}, &KindCount::second);
    constexpr std::size_t most_named = 6;
    largest.resize(std::min(largest.size(), most_named));
    std::vector<std::string> parts;
    std::uint64_t rest = total_;
    for (const auto& [kind, count] : largest) {
        parts.push_back(fmt::format("{} of {}", wording::grouped(count), kind));
        rest -= count;
    }
    if (rest > 0) parts.push_back(wording::grouped(rest) + " more");
    return fmt::format("{} ({})", packets, wording::listed(parts));
}

}  // namespace bustap
