#pragma once

#include "dissectors/devicenet/identifier.hpp"
#include "dissectors/frame.hpp"

namespace bustap::devicenet {

/// What a frame is to its message.
enum class Portion : std::uint8_t {
    whole,
    completion,  ///< The last fragment of a message that lost none.
    fragment,
    likely_fragment,  ///< It looks like one, and its connection has not shown yet whether it has any.
    repeat,           ///< The fragment before, sent again.
    acknowledge,
};

struct FragmentProgress {
    Portion portion = Portion::whole;
    bool shows_loss = false;  ///< Once for each message that lost a fragment.
};

/// Joins the fragments that come under one identifier.
class FragmentJoiner {
public:
    /// `bytes` begin with the fragment byte.
    FragmentProgress add(Bytes bytes, const Frame& frame);
    /// The message under way can no longer be completed. Returns whether there was one.
    bool abandon();
    /// Frames are missing from the capture, so the next may be in the middle of a message. That is not a fault.
    void lose_track() { state_ = State::skipping; }

    [[nodiscard]] bool is_under_way() const { return state_ == State::joining; }
    [[nodiscard]] std::uint8_t latest_count() const { return count_; }
    /// As far as it has come.
    [[nodiscard]] Bytes message() const { return message_; }

private:
    enum class State : std::uint8_t { idle, joining, skipping };

    ByteBuffer message_;
    Time time_{};
    State state_ = State::skipping;
    std::uint8_t count_ = 0;
};

/// One direction of an I/O connection. No frame says whether it is fragmented, so that is learned.
class IoStream {
public:
    /// `may_be_amid` if the capture may have begun within this message.
    FragmentProgress add(const Frame& frame, bool may_be_amid);
    /// A message begins in the other direction. Returns whether that shows a loss in this one.
    bool note_other_direction();
    void lose_track() { fragments_.lose_track(); }

    [[nodiscard]] Bytes message() const { return fragments_.message(); }
    [[nodiscard]] bool was_seen() const { return was_seen_; }

private:
    enum class Form : std::uint8_t { unknown, whole, fragmented };

    FragmentProgress add_unproven(const Frame& frame, bool may_be_amid);

    FragmentJoiner fragments_;
    Form form_ = Form::unknown;
    std::optional<std::uint8_t> stray_count_;  ///< Of the latest in a run of fragments that cannot be joined.
    bool was_joined_ = false;                  ///< The latest message was made of fragments.
    bool was_seen_ = false;
};

}  // namespace bustap::devicenet
