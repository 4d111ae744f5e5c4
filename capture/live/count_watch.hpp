#pragma once

#include "capture/live/error_marks.hpp"
#include "capture/owned_chunk.hpp"
#include "platform/serial_port.hpp"

namespace bustap {

/// Turns what a serial driver counts into marks, overruns and events.
class CountWatch {
public:
    /// Takes each read, also an empty one, with the counts just after it. Adds it and any events to `chunks`.
    void look(const platform::SerialCounts& now, MarkedBytes read, std::vector<OwnedChunk>& chunks);

private:
    platform::SerialCounts last_;
    platform::SerialCounts before_last_;
    bool driver_marks_bytes_ = false;
};

}  // namespace bustap
