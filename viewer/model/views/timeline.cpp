#include "viewer/model/views/timeline.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/escape.hpp"
#include "dissectors/protocol_info.hpp"
#include "viewer/model/labels.hpp"

namespace bustap::viewer {
namespace {

TimelineBar bar_of(const Message& message, const TimeAxis::Scale& scale, double place) {
    const Frame& frame = message.frame;
    TimelineBar bar{.row = static_cast<Row>(message.n - 1),
                    .kind = row_kind(message),
                    .places = {place, scale.in_seconds ? place : place + 0.9},
                    .lane = {frame.link, StationTable::station_of(message)},
                    .function = message.function};
    if (!scale.in_seconds || !frame.is_timed()) return bar;
    const auto place_of = [&](Time time) { return to_seconds(time - scale.origin); };
    bar.places = {place_of(frame.start), place_of(frame.end)};
    if (message.latency) bar.latency = to_seconds(*message.latency);
    if (frame.byte_times.empty() || frame.character_time == Duration::zero()) return bar;
    for (std::size_t i = 0; i < frame.byte_times.size(); ++i) {
        bar.bytes.emplace_back(place_of(frame.byte_times[i]), message.text[i]);
    }
    bar.character_time = to_seconds(frame.character_time);
    if (frame.is_noise()) return bar;
    bar.is_text = info(*frame.protocol).is_text;
    if (info(*frame.protocol).framed_by_silence)
        bar.silence_end = place_of(frame.end + frame_silence(frame.character_time));
    return bar;
}

}  // namespace

bool LaneKey::operator<(const LaneKey& other) const {
    return link != other.link ? LinkOrder{}(link, other.link) : station < other.station;
}

std::vector<TimelineLane> TimelineView::lanes(const Decoding& decoding) {
    std::vector<TimelineLane> lanes;
    const auto table = decoding.table();
    auto next = table->stations().begin();
    for (const auto& [link, indexed] : table->links()) {
        const std::string name = indexed.among_links ? printable(indexed.name) : "";
        for (; next != table->stations().end() && next->first.link == link; ++next) {
            lanes.push_back({{link, next->first}, station_title(next->first.station, next->second.name), name});
        }
        if (!indexed.strays.empty()) lanes.push_back({{link}, "Other", name});
    }
    return lanes;
}

void TimelineView::update(const Decoding& decoding, std::optional<Row> selection, bool at_end) {
    const TimeAxis& axis = decoding.axis();
    view.set_scale(axis.scale());
    const Row rows = decoding.rows();
    if (rows == 0 || selection.value_or(0) >= rows) return;
    constexpr Row rows_at_first = 12;
    if (!placed_ && rows > rows_at_first) {
        const Row centre = selection.value_or(at_end ? rows : 0);
        // Of the stretches that hold it, the shortest leaves out the pause between two rounds of polling.
        const Row last_first = std::min(centre, rows - 1 - rows_at_first);
        Interval around{0, HUGE_VAL};
        for (Row first = std::min(centre - std::min(centre, rows_at_first - 1), last_first); first <= last_first;
             ++first) {
            const Interval stretch{axis.place(first), axis.place(first + rows_at_first)};
            if (stretch.length() < around.length()) around = stretch;
        }
        view.show({around.from - around.length() * 0.03, around.to + around.length() * 0.1});
        // The margin after a long capture is wider than the view, so the view stops just after the last row.
        if (at_end && !selection) view.pan(view.scale().extent.to + around.length() * 0.05 - view.interval().to);
        placed_ = true;
    }
    if (selection && selection != selection_) view.reveal(axis.place(*selection));
    selection_ = selection;

    // Rows outside the view may reach into it: a long frame, the wait for a reply, or a row of a slower link.
    constexpr Row margin = 48;
    const Row first = std::min(std::max(axis.first_from(view.interval().from), margin) - margin, rows);
    const Row end = std::min(axis.first_from(view.interval().to) + margin, rows);
    const bool was_detailed = std::exchange(
        detailed_, axis.first_from(view.interval().to) - axis.first_from(view.interval().from) <= max_detailed_rows);
    if (detailed_ != was_detailed) forget_frames();
    if (detailed_ && replayed_ != std::pair(first, end)) replay(decoding, first, end);
}

void TimelineView::replay(const Decoding& decoding, Row first, Row end) {
    lanes_.clear();
    Replay replay(decoding.index());
    for (Row row = first; row < end; ++row) {
        TimelineBar bar = bar_of(replay.at(row), view.scale(), decoding.axis().place(row));
        lanes_[bar.lane].bars.push_back(std::move(bar));
    }
    replayed_ = {first, end};
}

const std::vector<TimelineBar>& TimelineView::bars(const Decoding& decoding, const LaneKey& lane, std::size_t columns,
                                                   Budget& budget) {
    LaneBars& known = lanes_[lane];
    // Rows beyond the view's end change nothing.
    const Interval interval = view.interval();
    const LaneBasis basis{interval, columns, std::min(decoding.rows(), decoding.axis().first_from(interval.to))};
    if (detailed_ || known.basis == basis || !budget.allows()) return known.bars;
    known = {basis};
    const auto table = decoding.table();
    const auto link = table->links().find(lane.link);
    const IndexedStation* station = lane.station ? table->find(*lane.station) : nullptr;
    if (link == table->links().end()) return known.bars;
    const Activity& activity = station != nullptr ? station->activity : link->second.strays;
    const double step = interval.length() / static_cast<double>(columns);
    double place = interval.from;
    for (const auto& gravest : activity.gravest(decoding.axis().edges(interval, columns))) {
        if (gravest) known.bars.push_back({gravest->first, gravest->second, {place, place + step}, lane});
        place += step;
    }
    return known.bars;
}

void TimelineView::frame_row(const Decoding& decoding, Row row) {
    Replay replay(decoding.index());
    const Interval places = bar_of(replay.at(row), view.scale(), decoding.axis().place(row)).places;
    const double length = std::max(places.length(), 0.002);
    view.show({places.from - length * 0.15, places.from + length * 1.7});
    placed_ = true;
}

void TimelineView::forget_frames() {
    lanes_.clear();
    replayed_ = {};
}

}  // namespace bustap::viewer
