#pragma once

#include <string>
#include <string_view>

#include "base/time.hpp"

namespace bustap {

/// Writes dates in the local time zone. It remembers the last minute, so that a run of times is cheap.
class LocalClock {
public:
    /// "2024-05-17", valid until the next call.
    [[nodiscard]] std::string_view date(Time time);
    /// "14:03:27.120", cut to 0 to 9 `places`.
    void append_time_of_day(std::string& out, Time time, int places);
    /// "2024-05-17 14:03:27.120", which spreadsheets read as a date.
    void append_date_and_time(std::string& out, Time time, int places);

private:
    void move_to(Time time);

    Time minute_ = Time::max();
    Time midnight_{};
    std::string date_;
};

/// "2024-05-17 14:03:27.120" for a date, "14:03:27.120" from the first hour on, else "12.346 s".
[[nodiscard]] std::string time_text(Time time);

}  // namespace bustap
