#pragma once

#include <algorithm>
#include <limits>

#include "analysis/bus_report.hpp"

namespace bustap::analysis {

/// A series of any length in a bounded number of points. Each keeps the extremes of its stretch, so a spike survives.
class Trend {
public:
    static constexpr std::size_t max_points = 256;

    void add(double at, double value) { add({at, value, value}); }
    /// There is no reading now. A gap within a stretch shows after that stretch.
    void interrupt() { is_interrupted_ = true; }

    [[nodiscard]] std::vector<TrendPoint> points() const;

private:
    void add(const TrendPoint& point) {
        if (point.at > stretch_end_) return start_stretch(point.at, point.min, point.max);
        last_.min = std::min(last_.min, point.min);
        last_.max = std::max(last_.max, point.max);
    }
    void start_stretch(double at, double min, double max);

    std::vector<TrendPoint> points_;  ///< The last one is out of date: `last_` stands for it, near at hand.
    TrendPoint last_;
    bool is_interrupted_ = false;
    double width_ = 0;
    double stretch_end_ = -std::numeric_limits<double>::infinity();
};

}  // namespace bustap::analysis
