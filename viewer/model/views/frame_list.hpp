#pragma once

#include "analysis/index/station_table.hpp"
#include "exporters/rows/row_writer.hpp"
#include "platform/local_clock.hpp"
#include "viewer/model/background/budget.hpp"
#include "viewer/model/capture/matches.hpp"

namespace bustap::viewer {

/// One line of the frame list, in words.
struct ListLine {
    Row row = 0;
    RowKind kind = RowKind::unknown;
    std::optional<Time> start;
    std::string time;  ///< In the style that was last asked for.
    std::string link;
    std::string_view client;  ///< On a network: the address that opened the connection.
    std::string station;
    std::string_view protocol;
    std::string summary;
    std::string latency;
    std::string_view interruption;  ///< Why bytes may be missing before it.
};

[[nodiscard]] ListLine list_line(const Message& message);

/// Which rows are listed, which of them are in view, and which is selected. Positions count listed rows.
class FrameList {
public:
    /// The selection and the place in the capture stay as far as they can.
    void show(std::shared_ptr<const CaptureIndex> index, const Filter& filter);

    [[nodiscard]] Row size() const { return matches_ ? matches_->size() : 0; }
    [[nodiscard]] Row judged() const { return matches_ ? matches_->judged() : 0; }

    void set_page(Row lines) { page_ = std::max<Row>(lines, 1); }
    [[nodiscard]] Row page() const { return page_; }
    [[nodiscard]] Row top() const;
    /// Scrolling ends following, unless it arrives at the end of a list that is `growing`.
    void scroll_to(std::int64_t position, bool growing);
    void follow(bool on);
    [[nodiscard]] bool follows() const { return follows_; }

    [[nodiscard]] std::optional<Row> selection() const { return selection_; }
    [[nodiscard]] bool hides_selection() const;
    /// Brings the row into view, or its neighbours if the filter hides it.
    void select(Row row);
    /// By listed rows, and no further than the list's ends.
    void move_selection(std::int64_t step);

    /// The lines in view, valid until the next call. Null stands for one that `budget` did not allow for.
    [[nodiscard]] std::vector<const ListLine*> lines(TimeStyle style, Budget& budget);

private:
    [[nodiscard]] Row last_top() const { return size() - std::min(size(), page_); }
    [[nodiscard]] ListLine* line_at(Row position, Budget& budget);
    void write_time(ListLine& line, const ListLine* before, TimeStyle style, const TimeAxis::Scale& scale);

    std::shared_ptr<const CaptureIndex> index_;
    std::unique_ptr<Matches> matches_;
    std::optional<Replay> replay_;
    std::map<Row, ListLine> cache_;
    LocalClock clock_;

    // The view is held by a row and the line that it stands on, since positions change with the filter.
    Row anchor_ = 0;
    std::optional<Row> anchor_line_;  ///< Empty for the middle.
    Row page_ = 1;
    bool follows_ = false;
    std::optional<Row> selection_;
};

}  // namespace bustap::viewer
