#include "analysis/index/frame_store.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/varint.hpp"

namespace bustap {
namespace {

constexpr std::uint64_t stored_marks = 1;
constexpr std::uint64_t stored_byte_times = 2;
constexpr std::uint64_t stored_route = 4;    ///< The link, the client or the connection is not that of the row before.
constexpr std::uint64_t stored_numbers = 8;  ///< An identifier or a count of events.
constexpr unsigned stored_flag_bits = 4;

bool same_kind_of_frame(const Frame& a, const Frame& b) {
    return a.protocol == b.protocol && a.check == b.check && a.side == b.side && a.timing == b.timing &&
           a.interruption == b.interruption && a.quirks == b.quirks && a.variant == b.variant && a.line == b.line &&
           a.event == b.event && a.among_links == b.among_links;
}

void pack_number(ByteBuffer& out, std::uint64_t number) { varint::put(std::back_inserter(out), number); }

void pack_duration(ByteBuffer& out, Duration duration) { pack_number(out, varint::fold_sign(duration.count())); }

Duration unpack_duration(const std::uint8_t*& in) { return Duration{varint::unfold_sign(varint::get(in))}; }

}  // namespace

std::size_t FrameStore::kind_of(const Frame& frame) {
    auto& kinds = open_.kinds;
    const auto found = std::ranges::find_if(kinds, [&](const Frame& kind) { return same_kind_of_frame(kind, frame); });
    if (found != kinds.end()) return static_cast<std::size_t>(found - kinds.begin());
    Frame& kind = kinds.emplace_back(frame);
    kind.bytes = {};
    kind.marks = {};
    kind.byte_times = {};
    return kinds.size() - 1;
}

std::size_t FrameStore::route_of(const Frame& frame) {
    auto& routes = open_.routes;
    const Route route{frame.link, frame.client};
    const auto place = static_cast<std::size_t>(std::ranges::find(routes, route) - routes.begin());
    if (place == routes.size()) routes.push_back(route);
    return place;
}

void FrameStore::append(const Frame& frame) {
    if (appended_ == max_rows) throw InputError("the viewer holds at most 4,000,000,000 frames");
    ByteBuffer& out = open_.packed;
    const bool is_rerouted =
        frame.link != previous_.link || frame.client != previous_.client || frame.connection != previous_.connection;
    const bool has_numbers = frame.identifier != 0 || frame.event_count != 0;
    const std::uint64_t extras = (is_rerouted ? stored_route : 0) | (has_numbers ? stored_numbers : 0) |
                                 (frame.marks.empty() ? 0 : stored_marks) |
                                 (frame.byte_times.empty() ? 0 : stored_byte_times);
    pack_number(out, kind_of(frame) << stored_flag_bits | extras);
    if (is_rerouted) {
        pack_number(out, route_of(frame));
        pack_number(out, varint::fold_sign(std::int64_t{frame.connection} - previous_.connection));
    }
    if (has_numbers) {
        pack_number(out, frame.identifier);
        pack_number(out, frame.event_count);
    }
    pack_duration(out, frame.start - previous_.start);
    pack_duration(out, frame.end - frame.start);
    pack_duration(out, frame.character_time - previous_.character_time);
    pack_number(out, frame.bytes.size());
    out.insert(out.end(), frame.bytes.begin(), frame.bytes.end());
    out.insert(out.end(), frame.marks.begin(), frame.marks.end());
    Time expected = frame.start;
    for (const Time time : frame.byte_times) {
        pack_duration(out, time - expected);
        expected = time + frame.character_time;
    }
    previous_ = {.start = frame.start,
                 .character_time = frame.character_time,
                 .connection = frame.connection,
                 .link = frame.link,
                 .client = frame.client};
    axis_.append(frame);
    ++appended_;
    if (++open_.size < block_rows) return;

    publish();
    open_.kinds.clear();
    open_.routes.clear();
    open_.packed.clear();
    open_.size = 0;
    previous_ = {};
}

void FrameStore::publish() {
    if (appended_ == rows_.ready()) return;
    auto copy = std::make_shared<const PackedBlock>(open_);
    {
        const std::lock_guard lock(mutex_);
        blocks_.resize((appended_ - 1) / block_rows + 1);
        blocks_.back() = std::move(copy);
    }
    rows_.advance(appended_);
}

void FrameStore::close() {
    publish();
    rows_.close();
}

std::shared_ptr<const FrameStore::PackedBlock> FrameStore::block(std::size_t number) const {
    const std::lock_guard lock(mutex_);
    return blocks_.at(number);
}

const Frame& FrameCursor::next() {
    const Row place = row_ % FrameStore::block_rows;
    if (place == 0) {
        offset_ = 0;
        frame_ = {};
    }
    if (place == 0 || place == block_->size) block_ = store_->block(row_ / FrameStore::block_rows);
    unpack();
    ++row_;
    return frame_;
}

void FrameCursor::unpack() {
    const std::uint8_t* in = block_->packed.data() + offset_;
    const std::uint64_t head = varint::get(in);
    const Time previous_start = frame_.start;
    const Duration previous_character_time = frame_.character_time;
    FrameStore::Route route{frame_.link, frame_.client};
    std::int64_t connection = frame_.connection;
    if ((head & stored_route) != 0) {
        route = block_->routes[static_cast<std::size_t>(varint::get(in))];
        connection += varint::unfold_sign(varint::get(in));
    }
    frame_ = block_->kinds[static_cast<std::size_t>(head >> stored_flag_bits)];
    frame_.link = route.first;
    frame_.client = route.second;
    frame_.connection = static_cast<std::uint32_t>(connection);
    const bool has_numbers = (head & stored_numbers) != 0;
    frame_.identifier = has_numbers ? static_cast<std::uint32_t>(varint::get(in)) : 0;
    frame_.event_count = has_numbers ? static_cast<std::uint32_t>(varint::get(in)) : 0;
    frame_.start = previous_start + unpack_duration(in);
    frame_.end = frame_.start + unpack_duration(in);
    frame_.character_time = previous_character_time + unpack_duration(in);
    const auto size = static_cast<std::size_t>(varint::get(in));
    frame_.bytes = {in, size};
    in += size;
    if ((head & stored_marks) != 0) {
        frame_.marks = {in, size};
        in += size;
    }
    if ((head & stored_byte_times) != 0) {
        byte_times_.resize(size);
        Time expected = frame_.start;
        for (Time& time : byte_times_) {
            time = expected + unpack_duration(in);
            expected = time + frame_.character_time;
        }
        frame_.byte_times = byte_times_;
    }
    offset_ = static_cast<std::size_t>(in - block_->packed.data());
}

}  // namespace bustap
