#pragma once

#include "exporters/rows/row_writer.hpp"
#include "platform/local_clock.hpp"

namespace bustap::rows {

/// Appends a row's time, as both the text format and the viewer show it. `origin` is the time of the capture's first
/// row, or for TimeStyle::delta that of the row before. `timing` decides the number of decimal places.
void append_row_time(std::string& out, Time time, TimeStyle style, Time origin, Timing timing, LocalClock& clock);

/// The times of the text format. The capture's first timed frame decides their form and width.
class TimeColumn {
public:
    explicit TimeColumn(TimeStyle style) : style_(style) {}

    /// Takes every frame, shown or not.
    void observe(const Frame& frame) {
        if (width_ == 0 && frame.is_timed()) choose_form(frame);
    }

    /// Zero until a frame has had a time.
    [[nodiscard]] std::size_t width() const { return width_; }

    /// The frame's date if the column leaves dates out and this one is new; else empty.
    [[nodiscard]] std::string_view new_date(const Frame& frame);

    /// For each frame that is shown. Valid until the next call.
    [[nodiscard]] std::string_view text(const Frame& frame);

private:
    void choose_form(const Frame& first);

    TimeStyle style_;
    std::size_t width_ = 0;
    Timing timing_ = Timing::none;
    std::optional<Time> origin_;
    LocalClock clock_;
    std::string date_;
    std::string text_;
};

}  // namespace bustap::rows
