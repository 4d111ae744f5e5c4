#include "platform/local_clock.hpp"

#include <fmt/core.h>

#include "base/time_text.hpp"
#include "platform/time_zone.hpp"

namespace bustap {

void LocalClock::move_to(Time time) {
    if (time >= minute_ && time - std::chrono::minutes{1} < minute_) return;
    const Time minute = std::chrono::floor<std::chrono::minutes>(time);
    minute_ = minute;
    const std::chrono::seconds offset = platform::utc_offset(minute);
    const auto day = std::chrono::floor<std::chrono::days>(minute + offset);
    midnight_ = day - offset;
    const std::chrono::year_month_day date{std::chrono::sys_days{day}};
    date_ = fmt::format("{}-{:02}-{:02}", int{date.year()}, unsigned{date.month()}, unsigned{date.day()});
}

std::string_view LocalClock::date(Time time) {
    move_to(time);
    return date_;
}

void LocalClock::append_time_of_day(std::string& out, Time time, int places) {
    move_to(time);
    append_hours(out, time - midnight_, places);
}

void LocalClock::append_date_and_time(std::string& out, Time time, int places) {
    out += date(time);
    out += ' ';
    append_time_of_day(out, time, places);
}

std::string time_text(Time time) {
    if (time < std::chrono::hours{1}) return std::string(in_seconds(time, 3).view()) + " s";
    std::string text;
    if (is_date(time)) {
        LocalClock{}.append_date_and_time(text, time, 3);
    } else {
        append_hours(text, time, 3);
    }
    return text;
}

}  // namespace bustap
