#pragma once

#include <optional>

#include "dissectors/message.hpp"

namespace bustap {

/// Frames of unknown layout take turns, so all hangs on the first, and on noticing when one is missing. This tells both
/// from the frame before and from the pauses.
class OpaqueTurns {
public:
    struct Verdict {
        Role opening_role = Role::unknown;  ///< Its role if no frame before it has had one.
        bool is_out_of_step = false;        ///< It is a request, even if a reply is due.
    };

    /// Takes each good frame of unknown layout.
    [[nodiscard]] Verdict judge(const Message& message, bool like_a_reply, bool follows_noise);

private:
    struct OpaqueFrame {
        std::optional<int> station;
        ShortText function;
        std::optional<Time> end;
        std::optional<Duration> pause_before;
        bool like_a_reply = false;
    };

    std::optional<OpaqueFrame> latest_;
};

}  // namespace bustap
