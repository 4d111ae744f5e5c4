#pragma once

#include <memory>

#include "capture/live/capture_clock.hpp"
#include "capture/live/line_search.hpp"
#include "capture/live/live_capture.hpp"
#include "capture/live/port.hpp"
#include "capture/recording/recorded_links.hpp"

namespace bustap {

/// The work of a port's thread: it reads and stamps, gets a lost port back, and steps the line search.
class Tap {
public:
    /// The decoder gives out the bytes that it holds before a link has been idle this long.
    static constexpr std::chrono::milliseconds settling_time{720};
    /// The same for a frame whose protocol allows long pauses.
    static constexpr std::chrono::milliseconds final_settling_time{1025};

    struct Identity {
        std::string name;
        const Link* link = &lone_link;
        Side side = Side::unknown;
        bool among_others = false;
    };

    /// None of these may wait. A chunk's bytes last only for the call.
    struct Outlets {
        std::function<void(const Chunk&)> event;  ///< A read, an interruption, new settings, or the line going idle.
        std::function<void(const Chunk&)> idle;   ///< It is still idle.
        NoteSink note;
    };

    /// `search` may be null.
    Tap(Identity identity, std::unique_ptr<Port> port, std::unique_ptr<LineSearch> search, CaptureClock clock,
        Outlets outlets);

    /// As Port::open. After a failure, step() goes on trying.
    [[nodiscard]] bool open();
    /// Returns within a twentieth of a second; false once the port is gone for good.
    bool step();
    /// Takes what the port still holds, and closes it.
    void finish();

    /// Its link, if that is known before any traffic.
    [[nodiscard]] std::optional<RecordedLink> link() const;
    [[nodiscard]] bool can_return() const { return port_->can_return(); }
    [[nodiscard]] const PortStatus& status() const { return status_; }

private:
    [[nodiscard]] Chunk stamped(Chunk chunk = {}) const;
    void read();
    void pass_on(PortInput& input);
    void count(const Chunk& chunk);
    void await_silence(const Chunk& chunk);
    void report_silence(bool idle);
    void lose_port(std::string_view cause);
    bool recover();
    void follow_port();
    void continue_search(const Chunk& chunk);
    void remark_on_time();

    Identity identity_;
    std::unique_ptr<Port> port_;
    std::unique_ptr<LineSearch> search_;
    CaptureClock clock_;
    Outlets outlets_;
    PortStatus status_;
    std::optional<LineSettings> line_;
    std::optional<LineSettings> found_;
    Time search_resumes_{};
    std::vector<Chunk> unsettled_reads_;  ///< The last of each stream that is not yet idle, emptied.
    std::optional<Chunk> paused_read_;    ///< A line's last, between the two settling times.
    std::optional<Time> silence_remark_due_;
    std::optional<Time> lost_at_;  ///< Until the user has been told that the port is back.
    std::optional<Time> back_at_;
    bool told_of_transmission_ = false;  ///< Since the port was last opened.
    bool gap_marked_ = false;            ///< No byte has come since the last mark.
};

}  // namespace bustap
