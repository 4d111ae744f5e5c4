#include "exporters/rows/time_column.hpp"

#include <utility>

#include "base/time_text.hpp"

namespace bustap::rows {

namespace {

int time_places(Timing timing) { return timing == Timing::byte ? 6 : 3; }

}  // namespace

void append_row_time(std::string& out, Time time, TimeStyle style, Time origin, Timing timing, LocalClock& clock) {
    const int places = time_places(timing);
    if (style == TimeStyle::relative || style == TimeStyle::delta) return append_seconds(out, time - origin, places);
    if (is_date(time) && style == TimeStyle::date) return clock.append_date_and_time(out, time, places);
    if (is_date(time)) return clock.append_time_of_day(out, time, places);
    // A capture that begins this late was stamped with the time of day.
    if (origin >= std::chrono::hours{1} && time >= Time::zero()) return append_hours(out, time, places);
    append_seconds(out, time, places);
}

void TimeColumn::choose_form(const Frame& first) {
    if (style_ != TimeStyle::delta) origin_ = first.start;
    timing_ = first.timing;
    const bool with_date = style_ == TimeStyle::date && is_date(first.start);
    width_ = std::string_view(with_date ? "2024-05-17 14:03:27." : "14:03:27.").size() +
             static_cast<std::size_t>(time_places(timing_));
}

std::string_view TimeColumn::new_date(const Frame& frame) {
    if (style_ != TimeStyle::absolute || !frame.is_timed() || !is_date(frame.start)) return {};
    const std::string_view date = clock_.date(frame.start);
    if (date == date_) return {};
    date_ = date;
    return date_;
}

std::string_view TimeColumn::text(const Frame& frame) {
    if (!frame.is_timed()) return {};
    text_.clear();
    append_row_time(text_, frame.start, style_, origin_.value_or(frame.start), timing_, clock_);
    if (style_ == TimeStyle::delta) origin_ = frame.start;
    return text_;
}

}  // namespace bustap::rows
