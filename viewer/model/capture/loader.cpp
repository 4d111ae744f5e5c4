#include "viewer/model/capture/loader.hpp"

#include <algorithm>
#include <utility>

#include "analysis/line_search/line_detection.hpp"
#include "base/escape.hpp"
#include "base/wording.hpp"
#include "capture/files/archive/member_needed.hpp"
#include "setup/links.hpp"
#include "viewer/model/background/task.hpp"
#include "viewer/model/capture/demo.hpp"

namespace bustap::viewer {

std::string Origin::title() const {
    if (kind == OriginKind::demo) return "Simulated demo";
    if (kind == OriginKind::files) return printable(name_of_capture(names));
    return printable(wording::listed(names, names.size() > 2 ? 1 : 2));
}

class Loader::Worker {
public:
    Worker(Origin origin, Setup setup, std::shared_ptr<Notes> notes)
        : origin_(std::move(origin)), setup_(std::move(setup)), notes_(std::move(notes)) {}

    void run(const std::stop_token& stop) {
        Phase outcome = Phase::failed;
        try {
            const std::unique_ptr<Source> source = open();
            read(*source, stop);
            outcome = stop.stop_requested() ? Phase::stopped : Phase::finished;
        } catch (const files::MemberNeeded& need) {
            status.write()->members = need.members;
        } catch (const std::exception&) {
            notes_->add(Severity::error, current_failure());
        }
        store.close();
        status.write()->phase = outcome;
    }

    [[nodiscard]] bool records() const { return origin_.kind == OriginKind::port; }

    FrameStore store;
    Guarded<Status> status;

private:
    /// A banner stays up until it is taken down, so the return of a port must remove the warning that it was lost.
    void take_note(NoteLevel level, const std::string& text) {
        for (const std::string& port : origin_.names) {
            if (!records() || !text.starts_with(returned_port_note(port))) continue;
            notes_->dismiss(lost_port_note(printable(port)));
            return notes_->confirm(text);
        }
        notes_->add(level, text);
    }

    [[nodiscard]] NoteSink note_sink() {
        return [this](NoteLevel level, const std::string& text) { take_note(level, text); };
    }

    std::unique_ptr<Source> open() {
        if (origin_.kind == OriginKind::demo) return open_demo(setup_);
        if (origin_.kind == OriginKind::files) return open_capture(origin_.names, setup_, note_sink());
        LiveOptions options = live_options(origin_.names, setup_);
        options.capture_filter = origin_.capture_filter;
        options.recording = RecordingOptions{.path = origin_.recording};
        options.note = note_sink();
        auto live = start_capture(options);
        live_ = live.get();
        return live;
    }

    void read(Source& source, const std::stop_token& stop) {
        MissingLinks missing_links(setup_);
        Segmenter segmenter(decoder_options(setup_), [&](const Frame& frame) {
            store.append(frame);
            missing_links.see(frame.link);
        });
        status.write()->stations = setup_.devices.stations;
        status.write()->links = setup_.devices.links;
        publish(source);
        // A port gives what it still holds after a stop, and then ends by itself.
        const std::stop_callback stop_port(stop, [this] {
            if (live_ != nullptr) live_->stop();
        });
        const auto next = [&] { return live_ == nullptr && stop.stop_requested() ? nullptr : source.next(); };
        try {
            auto due = std::chrono::steady_clock::now();
            while (const Chunk* chunk = next()) {
                if (live_ == nullptr || is_of_a_link(*chunk)) segmenter.feed(*chunk);
                if (const auto now = std::chrono::steady_clock::now(); now >= due || chunk->bytes.empty()) {
                    publish(source);
                    due = now + std::chrono::milliseconds{40};
                }
            }
        } catch (const std::runtime_error&) {
            segmenter.finish();
            publish(source);
            throw;
        }
        segmenter.finish();
        publish(source);
        if (origin_.kind == OriginKind::files && !stop.stop_requested()) missing_links.warn(note_sink());
    }

    void end_silence(const std::vector<PortStatus>& ports) {
        for (const PortStatus& port : ports) {
            if (port.bytes > 0)
                notes_->dismiss(std::string(silent_line_note) + (ports.size() > 1 ? " on " + port.name : ""));
        }
    }

    void publish(const Source& source) {
        const auto live = live_ != nullptr ? std::optional(live_->status()) : std::nullopt;
        if (live) end_silence(live->ports);
        store.publish();
        const auto now = status.write();
        now->phase = Phase::reading;
        now->source = source.info();
        now->progress = source.progress();
        now->live = live;
    }

    Origin origin_;
    Setup setup_;
    std::shared_ptr<Notes> notes_;
    LiveCapture* live_ = nullptr;
};

Loader::Loader(const Origin& origin, const Setup& setup, std::shared_ptr<Notes> notes)
    : worker_(std::make_shared<Worker>(origin, setup, std::move(notes))),
      thread_([worker = worker_](const std::stop_token& stop) { worker->run(stop); }) {}

Loader::~Loader() {
    stop();
    if (worker_->records()) return;
    // A pipe or a dead network drive can hold the thread for ever. It owns all that it uses, so it may be left.
    for (int wait = 0; wait < 250 && status().is_running(); ++wait) {
        std::this_thread::sleep_for(std::chrono::milliseconds{2});
    }
    if (status().is_running()) thread_.detach();
}

Loader::Status Loader::status() const { return *worker_->status.read(); }

std::shared_ptr<const FrameStore> Loader::store() const { return {worker_, &worker_->store}; }

}  // namespace bustap::viewer
