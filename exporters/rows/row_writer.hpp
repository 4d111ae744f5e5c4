#pragma once

#include <array>
#include <functional>
#include <memory>

#include "dissectors/message.hpp"
#include "dissectors/stations/device_setup.hpp"

namespace bustap {

/// Turns messages into text, which it appends to the caller's string. The caller may empty that between calls.
class RowWriter {
public:
    virtual ~RowWriter() = default;

    /// A heading comes with the first row.
    virtual void write(std::string& out, const Message& message) = 0;

    /// Takes the messages that a filter hides, since they too mark the passing of time.
    virtual void skip(std::string& /*out*/, const Message& /*message*/) {}

    /// Appends what was held back. That can be long, so `drain` is called whenever `out` should be emptied.
    virtual void finish(std::string& /*out*/, const std::function<void()>& /*drain*/) {}
};

enum class RowFormat : std::uint8_t {
    text,
    jsonl,
    csv,
    values,       ///< CSV, a row to a reading.
    wide_values,  ///< CSV, a column to a variable.
};

enum class TimeStyle : std::uint8_t {
    absolute,  ///< The local clock if the source has dates, else the source's seconds.
    date,      ///< The same, with the date in every row.
    relative,  ///< Since the capture's first row.
    delta,     ///< Since the row shown before.
};

/// In the order of TimeStyle.
inline constexpr std::array<std::string_view, 4> time_style_names{"absolute", "date", "relative", "delta"};

struct RowOptions {
    RowFormat format = RowFormat::text;
    bool live = false;  ///< Rows cannot wait for the end, so wide values repeat the heading when a variable joins.

    // For text:
    TimeStyle time = TimeStyle::absolute;
    bool colour = false;
    bool field_tree = false;
    bool all_bytes = false;      ///< Show the bytes of good frames too.
    std::size_t name_width = 0;  ///< Of the longest station name.
    std::size_t link_width = 0;  ///< Of the longest link name that is known beforehand.

    /// Sets those two widths.
    void make_room_for_names(const DeviceSetup& devices);
};

[[nodiscard]] std::unique_ptr<RowWriter> make_row_writer(const RowOptions& options);

}  // namespace bustap
