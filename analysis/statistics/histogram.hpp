#pragma once

#include <cstdint>
#include <vector>

#include "base/time.hpp"

namespace bustap::analysis {

/// Percentiles of any number of durations, in buckets less than 1 % wide.
class Histogram {
public:
    /// `duration` must not be negative.
    void add(Duration duration);

    [[nodiscard]] std::uint64_t count() const { return count_; }
    // These need at least one duration.
    [[nodiscard]] Duration min() const { return min_; }
    [[nodiscard]] Duration max() const { return max_; }
    /// The mean of the bucket that holds the nearest rank.
    [[nodiscard]] Duration percentile(unsigned percent) const;

private:
    struct Bucket {
        std::uint64_t count = 0;
        double sum = 0;
    };

    void cover(std::size_t index);

    std::vector<Bucket> buckets_;  ///< From the lowest in use to the highest.
    std::size_t first_ = 0;
    std::uint64_t count_ = 0;
    Duration min_ = Duration::max();
    Duration max_{};
};

}  // namespace bustap::analysis
