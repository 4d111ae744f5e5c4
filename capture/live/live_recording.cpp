#include "capture/live/live_recording.hpp"

#include <fmt/core.h>

#include "base/wording.hpp"

namespace bustap {

LiveRecording::LiveRecording(const RecordingOptions& options, const std::vector<RecordedLink>& links, Time start,
                             NoteSink note)
    : recorder_(std::make_unique<Recorder>(options, links, start)), note_(std::move(note)) {
    publish();
    if (const std::size_t count = recorder_->files_inherited(); count > 0) {
        note_(NoteLevel::info,
              fmt::format("continuing the recording that is there, after its {}.", wording::counted(count, "file")));
    }
}

void LiveRecording::run(ChunkQueue& queue, const CaptureClock& clock, const std::function<void()>& fail) {
    std::uint64_t unwritten = 0;
    try {
        while (!queue.has_ended()) {
            if (const auto chunk = queue.pop(std::chrono::milliseconds{100})) {
                unwritten = chunk->bytes.size();
                write(*chunk);
                unwritten = 0;
            }
            recorder_->keep_synced(clock.now());
        }
    } catch (...) {
        fail();
    }
    while (!queue.has_ended()) {
        if (const auto chunk = queue.pop(std::chrono::seconds{1})) unwritten += chunk->bytes.size();
    }
    try {
        recorder_->finish();
    } catch (...) {
        fail();
    }
    publish();
    recorder_.reset();
    const std::lock_guard lock(mutex_);
    status_.unrecorded_bytes = unwritten;
}

void LiveRecording::write(const Chunk& chunk) {
    const std::uint64_t lost_before = recorder_->files_lost();
    recorder_->write(chunk);
    publish();
    if (recorder_->files_lost() == lost_before) return;
    note_(NoteLevel::warning, fmt::format("another program deleted or shortened the file that was being recorded. The "
                                          "recording goes on in a new {}.",
                                          recorder_->path()));
}

void LiveRecording::publish() {
    const std::lock_guard lock(mutex_);
    status_.recording_file = recorder_->path();
    status_.recording_files = recorder_->files_made();
    status_.files_lost = recorder_->files_lost();
}

void LiveRecording::report(LiveStatus& status) const {
    const std::lock_guard lock(mutex_);
    status.recording_file = status_.recording_file;
    status.recording_files = status_.recording_files;
    status.files_lost = status_.files_lost;
    status.unrecorded_bytes += status_.unrecorded_bytes;
}

}  // namespace bustap
