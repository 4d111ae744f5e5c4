#include "analysis/statistics/histogram.hpp"

#include <algorithm>
#include <bit>

namespace bustap::analysis {
namespace {

/// 128 buckets to each doubling, from 65 µs to an hour; even steps below that and one bucket above.
std::size_t bucket_of(Duration duration) {
    const auto ticks = static_cast<std::uint64_t>(std::min<Duration>(duration, std::chrono::hours{1}).count()) >> 9U;
    const auto shift = static_cast<unsigned>(std::bit_width(ticks >> 8U));
    return std::size_t{shift} * 128 + static_cast<std::size_t>(ticks >> shift);
}

}  // namespace

void Histogram::add(Duration duration) {
    const std::size_t index = bucket_of(duration);
    if (index - first_ >= buckets_.size()) cover(index);
    Bucket& bucket = buckets_[index - first_];
    ++bucket.count;
    bucket.sum += static_cast<double>(duration.count());
    ++count_;
    min_ = std::min(min_, duration);
    max_ = std::max(max_, duration);
}

void Histogram::cover(std::size_t index) {
    if (buckets_.empty()) first_ = index;
    if (index < first_) {
        buckets_.insert(buckets_.begin(), first_ - index, Bucket{});
        first_ = index;
    } else {
        buckets_.resize(index - first_ + 1);
    }
}

Duration Histogram::percentile(unsigned percent) const {
    const std::uint64_t rank = std::max<std::uint64_t>((count_ * percent + 99) / 100, 1);
    std::uint64_t seen = 0;
    for (const Bucket& bucket : buckets_) {
        seen += bucket.count;
        if (seen < rank) continue;
        return std::clamp(Duration{static_cast<Duration::rep>(bucket.sum / static_cast<double>(bucket.count))}, min_,
                          max_);
    }
    return max_;
}

}  // namespace bustap::analysis
