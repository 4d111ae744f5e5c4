#include "dissectors/devicenet/fragments.hpp"

#include <utility>

#include "capture/can_frame.hpp"

namespace bustap::devicenet {
namespace {

/// A sender gives up on an acknowledge sooner, so what comes later belongs to another message.
constexpr Duration longest_pause_in_message = std::chrono::seconds{3};
constexpr std::size_t longest_joined_message = 4096;

std::uint8_t count_after(std::uint8_t count) { return (count + 1U) & 0x3FU; }

}  // namespace

bool FragmentJoiner::abandon() {
    if (state_ != State::joining) return false;
    state_ = State::skipping;
    return true;
}

FragmentProgress FragmentJoiner::add(Bytes bytes, const Frame& frame) {
    const FragmentByte fragment(bytes[0]);
    const Bytes data = bytes.subspan(1);
    const bool is_stale =
        frame.is_timed() && frame.start - std::exchange(time_, frame.start) > longest_pause_in_message;
    if (fragment.type == FragmentType::first) {
        const bool was_under_way = is_under_way();
        message_.assign(data.begin(), data.end());
        count_ = fragment.count;
        state_ = fragment.count == FragmentByte::only ? State::idle : State::joining;
        return {is_under_way() ? Portion::fragment : Portion::completion, was_under_way};
    }
    const bool is_last = fragment.type == FragmentType::last;
    if (!is_under_way() || !fragment.continues() || fragment.count != count_after(count_) || is_stale ||
        message_.size() > longest_joined_message) {
        message_.clear();
        return {Portion::fragment, std::exchange(state_, is_last ? State::idle : State::skipping) != State::skipping};
    }
    message_.insert(message_.end(), data.begin(), data.end());
    count_ = fragment.count;
    if (is_last) state_ = State::idle;
    return {is_last ? Portion::completion : Portion::fragment};
}

FragmentProgress IoStream::add(const Frame& frame, bool may_be_amid) {
    // Without data, the master says that it is idle.
    if (frame.bytes.empty()) return {Portion::whole, note_other_direction()};
    const FragmentProgress progress =
        form_ == Form::fragmented ? fragments_.add(frame.bytes, frame) : add_unproven(frame, may_be_amid);
    was_seen_ = true;
    return progress;
}

FragmentProgress IoStream::add_unproven(const Frame& frame, bool may_be_amid) {
    const FragmentByte fragment(frame.bytes[0]);
    const bool is_full = frame.bytes.size() == can::classic_size;
    const bool is_later = fragment.continues() && fragment.count > 0 && frame.bytes.size() > 1 &&
                          (is_full || fragment.type == FragmentType::last);
    const bool was_under_way = fragments_.is_under_way();
    const int ahead = fragment.count - fragments_.latest_count();
    const auto stray_before = std::exchange(stray_count_, std::nullopt);

    if (is_later && was_under_way && ahead == 1) {
        const Portion portion = fragments_.add(frame.bytes, frame).portion;
        // Two full frames may be two whole messages that begin with 00 and 81, but hardly twice in a row.
        if (fragment.type == FragmentType::middle || !is_full || std::exchange(was_joined_, true))
            form_ = Form::fragmented;
        return {form_ == Form::whole ? Portion::whole : portion};
    }
    if (form_ == Form::unknown && is_later) {
        constexpr int most_lost = 3;
        const bool shows_loss = was_under_way && ahead > 1 && ahead <= most_lost + 1;
        if (shows_loss || (may_be_amid && !was_seen_) || (stray_before && fragment.count == *stray_before + 1)) {
            fragments_.lose_track();
            stray_count_ = fragment.count;
            return {shows_loss ? Portion::fragment : Portion::likely_fragment, shows_loss};
        }
    }
    const bool may_begin = is_full && fragment.begins();
    if (was_under_way) form_ = Form::whole;
    if (was_under_way || !may_begin) was_joined_ = false;
    fragments_.lose_track();
    if (!may_begin) return {};
    fragments_.add(frame.bytes, frame);
    return {form_ == Form::whole ? Portion::whole : Portion::likely_fragment};
}

bool IoStream::note_other_direction() {
    if (!fragments_.abandon()) return false;
    if (form_ == Form::fragmented) return true;
    form_ = Form::whole;
    was_joined_ = false;
    return false;
}

}  // namespace bustap::devicenet
