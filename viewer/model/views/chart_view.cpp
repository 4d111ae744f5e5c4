#include "viewer/model/views/chart_view.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "viewer/model/labels.hpp"

namespace bustap::viewer {

Interval ChartView::whole() const {
    // A margin keeps the first and the last sample clear of the edges.
    const double margin = std::clamp(scale_.extent.length() * 0.005, scale_.in_seconds ? 0.002 : 0.5, 1e9);
    return {scale_.extent.from - margin, scale_.extent.to + margin};
}

Interval ChartView::interval() const { return chosen_.value_or(whole()); }

void ChartView::set_scale(const TimeAxis::Scale& scale) {
    const double growth = scale.extent.to - scale_.extent.to;
    const bool touched_end = chosen_ && chosen_->to >= scale_.extent.to;
    if (scale.in_seconds != scale_.in_seconds) chosen_.reset();
    scale_ = scale;
    if (chosen_ && touched_end && growth > 0) pan(growth);
}

void ChartView::show(Interval interval) {
    const Interval limits = whole();
    const double length = std::max(interval.length(), scale_.in_seconds ? 1e-4 : 4.0);
    if (!(length < limits.length())) return show_all();
    const double from = std::max(std::min((interval.from + interval.to - length) / 2, limits.to - length), limits.from);
    chosen_ = {from, from + length};
}

void ChartView::zoom(double factor, double about) {
    const Interval now = interval();
    show({about - (about - now.from) / factor, about + (now.to - about) / factor});
}

void ChartView::pan(double distance) {
    if (chosen_) show({chosen_->from + distance, chosen_->to + distance});
}

void ChartView::reveal(double place) {
    const Interval now = interval();
    const double margin = now.length() * 0.05;
    if (place < now.from || place > now.to - margin) pan(place - (now.from + now.to) / 2);
}

std::vector<report::Tick> ChartView::ticks(double room) const {
    const Interval now = interval();
    if (!scale_.in_seconds) {
        std::vector<report::Tick> ticks = report::row_axis(now.from, now.to).ticks;
        for (report::Tick& tick : ticks) tick.label = tick.at >= 1 ? place_text(scale_, tick.at) : "";
        return ticks;
    }
    const double origin = to_seconds(scale_.origin);
    if (now.length() >= 0.02) {
        std::vector<report::Tick> ticks =
            report::time_axis(origin + now.from, origin + now.to, std::clamp(room, 2.0, 20.0)).ticks;
        for (report::Tick& tick : ticks) tick.at -= origin;
        return ticks;
    }
    // Below a clock's resolution the ticks count from the view's start.
    std::vector<report::Tick> ticks = report::value_axis(0, now.length() * 1000).ticks;
    for (report::Tick& tick : ticks) {
        tick.label = tick.at == 0 ? place_text(scale_, now.from) : fmt::format("+{} ms", tick.label);
        tick.at = now.from + tick.at / 1000;
    }
    return ticks;
}

}  // namespace bustap::viewer
