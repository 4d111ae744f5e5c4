#include "viewer/model/views/frame_list.hpp"

#include <algorithm>

#include "base/escape.hpp"
#include "dissectors/protocol_info.hpp"
#include "dissectors/words/summary.hpp"
#include "exporters/rows/row_terms.hpp"
#include "exporters/rows/time_column.hpp"
#include "viewer/model/labels.hpp"

namespace bustap::viewer {

ListLine list_line(const Message& message) {
    constexpr std::size_t most_noise_bytes = 24;
    constexpr std::size_t longest_summary = 600;
    const Frame& frame = message.frame;
    ListLine line{.row = static_cast<Row>(message.n - 1), .kind = row_kind(message)};
    if (frame.is_timed()) line.start = frame.start;
    line.link = printable(message.link_name);
    if (frame.client != nullptr) line.client = frame.client->address;
    if (message.station) line.station = station_label(*message.station, message.station_name);
    if (message.broadcast) line.station = "all";
    line.summary = printable(summary(message).substr(0, longest_summary));
    if (!frame.is_noise()) {
        line.protocol = info(*frame.protocol).title;
    } else if (!frame.bytes.empty()) {
        append_spaced_hex(line.summary += ": ", frame.bytes.first(std::min(frame.bytes.size(), most_noise_bytes)));
        if (frame.bytes.size() > most_noise_bytes) line.summary += " …";
    }
    if (message.latency) line.latency = std::string(in_milliseconds(*message.latency, 1).view()) + " ms";
    line.interruption = rows::terms_for(frame.interruption, frame.link->medium).explanation;
    return line;
}

void FrameList::show(std::shared_ptr<const CaptureIndex> index, const Filter& filter) {
    if (matches_ && selection_ && index == index_) {
        const Row position = matches_->position_from(*selection_);
        anchor_line_ = position >= top() && position < top() + page_ ? std::optional(position - top()) : std::nullopt;
        anchor_ = *selection_;
    } else if (index == index_) {
        anchor_ = 0;
    }
    if (index != index_) cache_.clear();
    index_ = std::move(index);
    replay_.emplace(index_);
    matches_ = std::make_unique<Matches>(index_, filter);
}

Row FrameList::top() const {
    if (!matches_ || follows_) return last_top();
    const Row position = matches_->position_from(anchor_);
    return std::min(position - std::min({position, anchor_line_.value_or(page_ / 2), page_ - 1}), last_top());
}

void FrameList::scroll_to(std::int64_t position, bool growing) {
    if (size() == 0) return;
    anchor_ = matches_->at(static_cast<Row>(std::clamp<std::int64_t>(position, 0, last_top())));
    anchor_line_ = 0;
    follows_ = growing && position >= last_top();
}

void FrameList::follow(bool on) {
    scroll_to(top(), false);
    follows_ = on;
}

bool FrameList::hides_selection() const {
    return selection_ && *selection_ < judged() && !matches_->contains(*selection_);
}

void FrameList::select(Row row) {
    selection_ = row;
    const Row position = matches_ ? matches_->position_from(row) : row;
    const Row first = top();
    const bool is_near = row < judged() && position + 1 >= first && position <= first + page_;
    anchor_line_ = is_near ? std::optional(position - std::min(position, first)) : std::nullopt;
    anchor_ = row;
    follows_ = false;
}

void FrameList::move_selection(std::int64_t step) {
    if (size() == 0) return;
    std::int64_t from = selection_ ? matches_->position_from(*selection_) : top();
    if (step > 0 && (!selection_ || hides_selection())) --from;
    select(matches_->at(static_cast<Row>(std::clamp<std::int64_t>(from + step, 0, size() - 1))));
}

ListLine* FrameList::line_at(Row position, Budget& budget) {
    const Row row = matches_->at(position);
    auto found = cache_.find(row);
    if (found == cache_.end() && budget.allows()) found = cache_.emplace(row, list_line(replay_->at(row))).first;
    return found != cache_.end() ? &found->second : nullptr;
}

void FrameList::write_time(ListLine& line, const ListLine* before, TimeStyle style, const TimeAxis::Scale& scale) {
    line.time.clear();
    std::optional<Time> origin = scale.origin;
    if (style == TimeStyle::delta) origin = before != nullptr ? before->start : std::nullopt;
    if (line.start && origin) rows::append_row_time(line.time, *line.start, style, *origin, scale.timing, clock_);
}

std::vector<const ListLine*> FrameList::lines(TimeStyle style, Budget& budget) {
    constexpr std::size_t most_cached = 2000;
    const Row first = top();
    // One more, of which a part may show.
    const Row end = std::min(size(), first + page_ + 1);
    if (first >= end) return {};
    if (cache_.size() > most_cached + page_) {
        cache_.erase(cache_.begin(), cache_.lower_bound(matches_->at(first)));
        cache_.erase(cache_.upper_bound(matches_->at(end - 1)), cache_.end());
    }
    const TimeAxis::Scale scale = index_->store().axis().scale();
    std::vector<const ListLine*> lines;
    const ListLine* before = style == TimeStyle::delta ? line_at(first - std::min<Row>(first, 1), budget) : nullptr;
    for (Row position = first; position < end; ++position) {
        ListLine* line = line_at(position, budget);
        if (line != nullptr) write_time(*line, before, style, scale);
        before = lines.emplace_back(line);
    }
    return lines;
}

}  // namespace bustap::viewer
