#include "capture/live/tap.hpp"

#include <fmt/core.h>

#include <thread>
#include <utility>

#include "base/wording.hpp"
#include "capture/live/error_marks.hpp"

namespace bustap {
namespace {

constexpr std::chrono::milliseconds tap_tick{50};

/// An adapter can hold bytes for this long, so those that follow a change may be of the setting before.
constexpr std::chrono::milliseconds adapter_backlog{30};

constexpr std::string_view transmission_advice =
    "Linux echoes what an adapter receives while it is first opened, which can damage a frame. Connect the line after "
    "bustap has started, or use an adapter that cannot send.";

}  // namespace

Tap::Tap(Identity identity, std::unique_ptr<Port> port, std::unique_ptr<LineSearch> search, CaptureClock clock,
         Outlets outlets)
    : identity_(std::move(identity)),
      port_(std::move(port)),
      search_(std::move(search)),
      clock_(std::move(clock)),
      outlets_(std::move(outlets)),
      status_{.name = identity_.name, .searching = search_ != nullptr, .network = port_->finds_links()} {
    follow_port();
}

bool Tap::open() {
    if (!port_->open()) return false;
    follow_port();
    return true;
}

void Tap::follow_port() {
    line_ = port_->line();
    status_.line = found_ ? found_ : line_;
    status_.connected = port_->is_open();
    if (status_.connected && !std::exchange(status_.opened, true)) {
        silence_remark_due_ = clock_.now() + std::chrono::seconds{5};
    }
}

std::optional<RecordedLink> Tap::link() const {
    if (status_.network) return std::nullopt;
    return RecordedLink{identity_.link, identity_.side, line_};
}

bool Tap::step() {
    remark_on_time();
    if (!port_->is_open()) {
        std::this_thread::sleep_for(tap_tick);
        report_silence(true);
        return recover();
    }
    if (search_ && search_resumes_ == Time{}) {
        const bool has_backlog = port_->wait_for_input({});
        search_resumes_ = clock_.now() + (has_backlog ? adapter_backlog : Duration{});
    }
    const bool idle = !port_->wait_for_input(tap_tick);
    read();
    report_silence(idle);
    if (idle && port_->is_open()) continue_search(stamped());
    return true;
}

void Tap::finish() {
    // Enough for all that the kernel buffers, yet an end even if bytes come faster than we read.
    const int most_reads = status_.network ? 65'536 : 256;
    for (int i = 0; i < most_reads && port_->is_open() && port_->wait_for_input({}); ++i) read();
    PortInput rest;
    if (port_->is_open()) port_->finish(rest);
    pass_on(rest);
    if (search_) search_->give_up(outlets_.note);
    if (!status_.network || status_.bytes > 0) outlets_.event(stamped());
    port_.reset();
}

Chunk Tap::stamped(Chunk chunk) const {
    chunk.time = clock_.now();
    chunk.timing = Timing::chunk;
    chunk.line = line_;
    chunk.link = identity_.link;
    chunk.side = identity_.side;
    return chunk;
}

void Tap::read() {
    PortInput input;
    try {
        port_->read(input);
    } catch (const platform::PortLost& lost) {
        pass_on(input);
        lose_port(lost.what());
        return;
    }
    pass_on(input);
}

void Tap::pass_on(PortInput& input) {
    if (input.dropped_packets > 0 && status_.dropped_packets == 0) {
        outlets_.note(NoteLevel::warning,
                      "packets came faster than they could be read, and the system dropped some. Each is counted. "
                      "Narrow the capture with --capture-filter.");
    }
    status_.dropped_packets += input.dropped_packets;
    for (Chunk& chunk : input.chunks) {
        if (status_.network) {
            chunk.time = clock_.from_wall(chunk.time);
            // An interface is no link, so its idle time is reported for the link of its latest chunk.
            identity_.link = chunk.link;
        } else {
            chunk = stamped(chunk);
        }
        count(chunk);
        await_silence(chunk);
        outlets_.event(chunk);
        continue_search(chunk);
    }
}

void Tap::count(const Chunk& chunk) {
    if (!chunk.bytes.empty()) {
        silence_remark_due_.reset();
        gap_marked_ = false;
    }
    status_.bytes += chunk.bytes.size();
    status_.marked_bytes += count_marked(chunk.marks);
    if (chunk.event == Event::parity_error || chunk.event == Event::framing_error || chunk.event == Event::line_break) {
        status_.marked_bytes += chunk.event_count;
    }
    if (chunk.interruption == Interruption::overrun && !status_.network && ++status_.overruns == 1) {
        outlets_.note(NoteLevel::warning, "the port lost bytes to an overrun. Each is marked and counted.");
    }
    if (chunk.event != Event::transmitted) return;
    // One echo can be counted in several steps.
    if (!std::exchange(told_of_transmission_, true)) {
        outlets_.note(NoteLevel::warning,
                      fmt::format("{} has transmitted {}. {}", identity_.name,
                                  wording::counted(chunk.event_count, "byte"), transmission_advice));
    }
    status_.transmitted += chunk.event_count;
}

void Tap::await_silence(const Chunk& chunk) {
    const bool ends = chunk.event == Event::closed || chunk.event == Event::refused ||
                      chunk.event == Event::reset_by_client || chunk.event == Event::reset_by_server;
    if (chunk.bytes.empty() && !ends) return;
    paused_read_.reset();
    std::erase_if(unsettled_reads_, [&](const Chunk& read) {
        return read.link == chunk.link && read.connection == chunk.connection && (ends || read.side == chunk.side);
    });
    if (!ends) unsettled_reads_.push_back(emptied(chunk));
}

// The decoder makes rows of the bytes that it holds when it learns that a stream has gone idle. That one moment is an
// event, and so is recorded: a recording then decodes exactly as the live capture did.
void Tap::report_silence(bool idle) {
    if (idle && paused_read_ && clock_.now() - paused_read_->time >= final_settling_time) {
        outlets_.event(stamped(*paused_read_));
        paused_read_.reset();
    }
    if (unsettled_reads_.empty()) {
        if (idle) outlets_.idle(stamped());
        return;
    }
    // While more waits to be read, nothing is known of the time since the last read.
    const Time heard_until = idle ? clock_.now() : unsettled_reads_.back().time;
    while (!unsettled_reads_.empty() && heard_until - unsettled_reads_.front().time >= settling_time) {
        Chunk tick = unsettled_reads_.front();
        unsettled_reads_.erase(unsettled_reads_.begin());
        if (!status_.network) paused_read_ = tick;
        tick.time = heard_until;
        tick.line = line_;
        outlets_.event(tick);
    }
}

void Tap::lose_port(std::string_view cause) {
    follow_port();
    told_of_transmission_ = false;
    if (!std::exchange(gap_marked_, true)) {
        ++status_.link_losses;
        if (!status_.network || status_.bytes > 0) outlets_.event(stamped({.interruption = Interruption::link_lost}));
    }
    // A busy server accepts each connection only to close it. To the user that is all one loss.
    back_at_.reset();
    if (lost_at_) return;
    lost_at_ = clock_.now();
    outlets_.note(NoteLevel::warning, fmt::format("{}: {}.{}", lost_port_note(identity_.name), cause,
                                                  port_->can_return() ? " Trying again until it is back." : ""));
}

bool Tap::recover() {
    if (!port_->can_return()) return false;
    if (!port_->reopen()) return true;
    if (!status_.opened) outlets_.note(NoteLevel::info, identity_.name + " has opened.");
    follow_port();
    back_at_ = clock_.now();
    if (!status_.network) outlets_.event(stamped());
    return true;
}

void Tap::continue_search(const Chunk& chunk) {
    if (!search_ || chunk.time < search_resumes_) return;
    const LineSettings before = search_->setting();
    search_->hear(chunk, outlets_.note);
    found_ = search_->found();
    if (search_->setting() != before) {
        port_->set_line(search_->setting());
        follow_port();
        search_resumes_ = clock_.now() + adapter_backlog;
        // Errors at a setting that the search has left say nothing about the line.
        status_.marked_bytes = 0;
        outlets_.event(stamped());
    }
    if (!found_) return;
    search_.reset();
    status_.searching = false;
    status_.line = found_;
    if (const std::string_view caveat = port_->caveat(); !caveat.empty()) {
        outlets_.note(NoteLevel::info, std::string(caveat));
    }
}

void Tap::remark_on_time() {
    if (lost_at_ && back_at_ && clock_.now() - *back_at_ >= Port::shortest_stay) {
        outlets_.note(NoteLevel::info, fmt::format("{} after {:.1f} s.", returned_port_note(identity_.name),
                                                   to_seconds(*back_at_ - *lost_at_)));
        lost_at_.reset();
    }
    if (silence_remark_due_ && clock_.now() >= *silence_remark_due_ && port_->is_open()) {
        silence_remark_due_.reset();
        outlets_.note(NoteLevel::warning,
                      fmt::format("{}{}. {}", silent_line_note, identity_.among_others ? " on " + identity_.name : "",
                                  status_.network ? silent_network_advice : silent_line_advice));
    }
    if (const auto step = clock_.wall_step()) {
        outlets_.note(NoteLevel::warning,
                      fmt::format("the system clock was set by {:+.1f} s. The capture's times go on from its start, "
                                  "so intervals stay true.",
                                  to_seconds(*step)));
    }
}

}  // namespace bustap
