#include "capture/live/live_capture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <thread>
#include <utility>

#include "base/error.hpp"
#include "base/wording.hpp"
#include "capture/live/live_recording.hpp"
#include "capture/live/make_tap.hpp"
#include "platform/signals.hpp"

namespace bustap {
namespace {

/// A thread for each port feeds two queues: one for the recording's thread, and one for whoever calls next().
class ThreadedCapture final : public LiveCapture {
public:
    ThreadedCapture(LiveOptions options, const ProtocolKnowledge& knowledge) : options_(std::move(options)) {
        check_ports(options_);
        const Tap::Outlets outlets{.event = [this](const Chunk& chunk) { distribute(chunk); },
                                   .idle = [this](const Chunk& tick) { pass_time(tick); },
                                   .note = [this](NoteLevel level, const std::string& text) { post(level, text); }};
        for (const PortOptions& port : options_.ports) {
            const Tap& tap = *taps_.emplace_back(make_tap(options_, port, knowledge, clock_, outlets));
            ports_.push_back(tap.status());
            if (const auto link = tap.link()) links_.push_back(*link);
        }
        obstacles_.resize(taps_.size());
        try {
            for (std::size_t i = 0; i < taps_.size(); ++i) {
                port_threads_.push_back(platform::start_unsignalled([this, i] { listen(i); }));
            }
            await_first_attempts();
            if (options_.recording) recording_.emplace(*options_.recording, links_, start_, outlets.note);
            closing_thread_ = platform::start_unsignalled([this] { run_to_end(); });
        } catch (...) {
            stopping_ = true;
            for (std::thread& thread : port_threads_) thread.join();
            throw;
        }
    }

    ~ThreadedCapture() override {
        stopping_ = true;
        closing_thread_.join();
    }

    void stop() noexcept override { stopping_ = true; }

    const Chunk* next() override {
        if (auto chunk = to_decode_.pop(std::chrono::milliseconds{80})) {
            current_ = std::move(*chunk);
        } else if (to_decode_.has_ended()) {
            deliver_notes();
            if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
            return nullptr;
        } else {
            // Only a port's thread can say that time has passed with nothing read.
            current_ = OwnedChunk(emptied(current_));
        }
        const bool dropped = current_.interruption == Interruption::dropped;
        if (dropped && std::exchange(last_drop_, current_.time) != current_.time) {
            post(NoteLevel::warning, fmt::format("the output fell behind, so some bytes are not shown.{}",
                                                 options_.recording ? " The recording has them." : ""));
        }
        deliver_notes();
        return &current_;
    }

    [[nodiscard]] SourceInfo info() const override {
        std::vector<std::string> names;
        for (const PortStatus& port : status().ports) {
            names.push_back(port.line && !port.searching ? port.name + " at " + to_string(*port.line) : port.name);
        }
        return {.description = wording::listed(names)};
    }

    [[nodiscard]] LiveStatus status() const override {
        std::unique_lock lock(mutex_);
        LiveStatus status{.ports = ports_, .elapsed = elapsed_, .finished = finished_};
        lock.unlock();
        for (const PortStatus& port : status.ports) {
            status.bytes += port.bytes;
            status.marked_bytes += port.marked_bytes;
            status.overruns += port.overruns;
            status.link_losses += port.link_losses;
        }
        status.undecoded_bytes = to_decode_.dropped_bytes();
        status.unrecorded_bytes = to_record_.dropped_bytes();
        if (recording_) recording_->report(status);
        return status;
    }

private:
    /// Nearly two minutes of a line that is never idle, from an adapter that delivers each millisecond.
    static constexpr std::size_t queue_capacity_for_port = std::size_t{16} << 20U;
    static constexpr std::size_t most_notes = 1000;

    /// Returns once a port is open. A server that is slow to answer then does not hold up the others for long.
    void await_first_attempts() {
        std::unique_lock lock(mutex_);
        const auto all_tried = [&] { return attempts_ended_ == taps_.size(); };
        changed_.wait(lock, [&] { return begun_ || all_tried(); });
        changed_.wait_for(lock, std::chrono::seconds{1}, all_tried);
        if (failure_) std::rethrow_exception(failure_);
        if (begun_) return;
        if (taps_.size() == 1) throw InputError(obstacles_.front());
        std::string causes = "none of the ports can be opened.";
        for (std::size_t i = 0; i < obstacles_.size(); ++i) causes += fmt::format(" ({}) {}", i + 1, obstacles_[i]);
        throw InputError(causes);
    }

    void listen(std::size_t index) {
        Tap& tap = *taps_[index];
        try {
            if (open(index)) {
                while (!stopping_ && tap.step()) {
                    publish(index);
                    if (options_.duration && clock_.now() - start_ >= *options_.duration) stopping_ = true;
                }
                tap.finish();
                publish(index);
            }
        } catch (...) {
            fail();
            end_first_attempt();
        }
        taps_[index].reset();
    }

    /// Makes the first attempt. Returns whether the capture has begun, with this port or with another.
    bool open(std::size_t index) {
        Tap& tap = *taps_[index];
        try {
            while (!stopping_ && !tap.open()) {
            }
            if (tap.status().opened) begin(index);
        } catch (const InputError& error) {
            obstacles_[index] = error.what();
            post(NoteLevel::warning,
                 fmt::format("{} {}", error.what(),
                             tap.can_return() ? "Trying again until it opens." : "It is left out."));
        }
        end_first_attempt();
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return begun_ || attempts_ended_ == taps_.size(); });
        return begun_;
    }

    void end_first_attempt() {
        const std::lock_guard lock(mutex_);
        attempts_ended_ = std::min(attempts_ended_ + 1, taps_.size());
        changed_.notify_all();
    }

    /// The first port that opens starts the clock, and announces the links of all.
    void begin(std::size_t index) {
        const std::lock_guard lock(mutex_);
        ports_[index] = taps_[index]->status();
        if (std::exchange(begun_, true)) return;
        start_ = clock_.now();
        current_.time = start_;
        const auto own = taps_[index]->link();
        for (RecordedLink& link : links_) {
            if (own && own->link == link.link && own->side == link.side) link = *own;
            distribute(link.notice(start_));
        }
    }

    void publish(std::size_t index) {
        const std::lock_guard lock(mutex_);
        ports_[index] = taps_[index]->status();
        elapsed_ = clock_.now() - start_;
    }

    // Another port's thread may have stamped later and come here first. Packets keep the system's times, even
    // those that were held until their server showed to be a link: their latencies must stay true.
    void distribute(Chunk chunk) {
        const std::lock_guard lock(order_mutex_);
        latest_ = std::max(latest_, chunk.time);
        if (chunk.link->medium != Medium::network) chunk.time = latest_;
        if (!chunk.bytes.empty()) latest_bytes_ = latest_;
        if (options_.recording) to_record_.push(chunk);
        to_decode_.push(chunk);
    }

    // Idle time is not recorded, so it must not end the frames of another port.
    void pass_time(Chunk tick) {
        const std::lock_guard lock(order_mutex_);
        if (!to_decode_.is_empty() || tick.time - latest_bytes_ < Tap::settling_time) return;
        tick.time = latest_ = std::max(latest_, tick.time);
        to_decode_.push(tick);
    }

    void run_to_end() {
        std::thread recording_thread;
        if (recording_) {
            recording_thread = std::thread([this] { recording_->run(to_record_, clock_, [this] { fail(); }); });
        }
        for (std::thread& thread : port_threads_) thread.join();
        to_record_.close();
        if (recording_thread.joinable()) recording_thread.join();
        std::unique_lock lock(mutex_);
        finished_ = true;
        lock.unlock();
        to_decode_.close();
    }

    /// Called while a failure is being handled. One on any thread ends the capture, and next() throws the first.
    void fail() {
        const std::lock_guard lock(mutex_);
        if (!failure_) failure_ = std::current_exception();
        stopping_ = true;
    }

    void post(NoteLevel level, const std::string& text) {
        const std::lock_guard lock(mutex_);
        if (options_.note && notes_.size() < most_notes) notes_.emplace_back(level, text);
    }

    void deliver_notes() {
        std::unique_lock lock(mutex_);
        const auto notes = std::exchange(notes_, {});
        lock.unlock();
        for (const auto& [level, text] : notes) options_.note(level, text);
    }

    const LiveOptions options_;
    const CaptureClock clock_;
    std::atomic<bool> stopping_ = false;
    ChunkQueue to_record_{queue_capacity_for_port * options_.ports.size(), Interruption::overrun};
    ChunkQueue to_decode_{queue_capacity_for_port * options_.ports.size(), Interruption::dropped};

    mutable std::mutex mutex_;  ///< For this group.
    std::condition_variable changed_;
    std::vector<RecordedLink> links_;  ///< Fixed once the capture has begun, as `start_` is.
    std::size_t attempts_ended_ = 0;
    bool begun_ = false;
    bool finished_ = false;
    Time start_{};
    Duration elapsed_{};
    std::vector<PortStatus> ports_;
    std::vector<std::pair<NoteLevel, std::string>> notes_;
    std::exception_ptr failure_;

    std::mutex order_mutex_;  ///< For the next two, and the order of the queues.
    Time latest_{};
    Time latest_bytes_{};

    std::vector<std::unique_ptr<Tap>> taps_;  ///< Each belongs to its thread, as its obstacle does.
    std::vector<std::string> obstacles_;
    std::optional<LiveRecording> recording_;
    OwnedChunk current_;
    Time last_drop_{};
    std::vector<std::thread> port_threads_;
    std::thread closing_thread_;
};

}  // namespace

std::unique_ptr<LiveCapture> open_live(const LiveOptions& options, const ProtocolKnowledge& knowledge) {
    return std::make_unique<ThreadedCapture>(options, knowledge);
}

}  // namespace bustap
