#include "capture/files/text/log/log_reader.hpp"

#include <fmt/core.h>

#include <utility>

#include "base/error.hpp"
#include "capture/files/text/line_reader.hpp"
#include "capture/files/text/log/log_judge.hpp"
#include "capture/files/text/log/log_scanner.hpp"
#include "capture/files/text/log/time_order.hpp"

namespace bustap::files {
namespace {

class LogReader final : public Reader {
public:
    LogReader(Input& input, const FileOptions& options)
        : Reader(input, options), lines_(input), judge_(options.score) {}

    const Chunk* next() override {
        for (;;) {
            if (const LogEntry* entry = order_.next()) return chunk_of(*entry);
            if (next_run_ < batch_.runs.size()) {
                const LogRun& run = batch_.runs[next_run_++];
                if (run.taken) take(run);
            } else if (!paused_) {
                read_batch();
            } else if (!std::exchange(flushed_, true)) {
                order_.flush(lines_.ended());
            } else if (lines_.ended()) {
                return finish();
            } else {
                paused_ = flushed_ = false;
                return idle_chunk();
            }
        }
    }

    [[nodiscard]] SourceInfo info() const override {
        const char* bytes = judge_.is_decimal() ? " of decimal bytes" : "";
        const bool timed = time_kind_ != StampKind::none;
        const char* sides = !judge_.two_sided() ? "" : (timed ? " and directions" : ", with directions");
        return {.description = fmt::format("a text log{}{}, {} times{}", bytes, lines_.encoding_remark(),
                                           timed ? "with" : "without", sides)};
    }

private:
    void read_batch() {
        constexpr std::size_t most_runs = 4096;
        constexpr std::size_t most_bytes = 262'144;
        batch_.runs.clear();
        batch_.bytes.clear();
        next_run_ = 0;
        while (batch_.runs.size() < most_runs && batch_.bytes.size() < most_bytes) {
            const auto line = lines_.next();
            paused_ = !line;
            if (!line) break;
            if (run_end(*line, 0, is_blank) < line->size() && !lines_.continued()) ++written_lines_;
            if (*line == "*") stars_.add(lines_.number());
            scanner_.scan(*line, lines_.number(), lines_.continued(), batch_);
        }
        judge_.judge(batch_);
        if (time_kind_ == StampKind::none) choose_times();
    }

    /// Chooses between clock times, elapsed times and none. Numbers that do not rise are measured values or delays, and
    /// a single time above many lines belongs to a title.
    void choose_times() {
        std::size_t lines = 0;
        LineTally clocks;
        LineTally rises;
        std::size_t falls = 0;
        std::optional<Duration> last;
        Side side = Side::unknown;
        std::size_t rises_of_side = 0;
        for (const LogRun& run : batch_.runs) {
            if (!run.taken) continue;
            ++lines;
            if (run.stamp.kind == StampKind::clock) clocks.add(run.stamp_line);
            if (run.stamp.kind != StampKind::elapsed) continue;
            if (!last || run.stamp.time > *last) rises.add(run.stamp_line);
            // After a list of one direction, that of the other begins again.
            const bool turns = std::exchange(side, run.side) != run.side;
            const bool listed_apart = turns && std::exchange(rises_of_side, 0) > 0;
            rises_of_side += !turns && last && run.stamp.time > *last ? 1 : 0;
            falls += last && run.stamp.time < *last && !listed_apart ? 1 : 0;
            last = run.stamp.time;
        }
        const std::size_t needed = lines > 2 ? 2 : 1;
        if (clocks.count >= needed && clocks.count >= rises.count) {
            time_kind_ = StampKind::clock;
        } else if (rises.count >= needed && falls * 8 <= rises.count) {
            time_kind_ = StampKind::elapsed;
        }
    }

    void take(const LogRun& run) {
        order_.add(run, batch_.bytes_of(run), run.stamp && run.stamp.kind == time_kind_);
        if (run.below_heading && run.line != used_.last) ++headings_;
        used_.add(run.line);
        if (run.shortened) shortened_.add(run.line);
    }

    const Chunk* chunk_of(const LogEntry& entry) {
        // If each byte has its own line, the end of a line is not likely to be the end of a frame.
        const bool byte_by_byte = entry.bytes.size() == 1 && chunk_.bytes.size() == 1;
        chunk_.bytes = entry.bytes;
        chunk_.time = entry.time;
        chunk_.timing = entry.timed ? Timing::line : Timing::none;
        chunk_.edges = entry.cut || byte_by_byte ? Edges::arbitrary : Edges::likely;
        chunk_.side = judge_.two_sided() ? entry.side : Side::unknown;
        return &chunk_;
    }

    const Chunk* finish() {
        if (used_.count == 0) {
            const std::string near_miss =
                fmt::format(" (no checksum holds in the hex on line {})", judge_.doubted.first);
            throw InputError(
                fmt::format("this text holds no bytes in hexadecimal{}. Set the program that wrote it to log the "
                            "traffic in hex, or use "
                            "'--input-format raw' if the text itself is the traffic.",
                            judge_.doubted.count > 0 ? near_miss : ""));
        }
        const std::uint64_t known = used_.count + headings_ + judge_.repeated.count + judge_.doubted.count;
        if (written_lines_ > known) tell_of_skipped_lines(written_lines_ - known);
        report(NoteLevel::info, judge_.repeated, "skipped bytes that were logged twice");
        report(NoteLevel::info, judge_.counted, "took the first number for a counter or a length");
        report(NoteLevel::info, order_.merged,
               "the other direction is listed from here; both were put in order of time");
        report(NoteLevel::warning, order_.too_long,
               fmt::format(
                   "the other direction is listed from here, but more than {} lines, or a pipe that pauses, "
                   "cannot be put in order of time. Sort the lines first, or replies will not find their requests.",
                   wording::grouped(TimeOrder::most_entries)));
        report(NoteLevel::warning, judge_.doubted, "skipped hex that has no direction mark and no good checksum");
        report(NoteLevel::warning, shortened_, "the log leaves out bytes at '...'. For strace, add '-s 1024'.");
        report(NoteLevel::warning, stars_, "a dump without offsets cannot say how many rows its '*' leaves out");
        if (!judge_.has_proof()) {
            warn(
                "no checksum holds in these bytes. Check that the log has whole frames, in hex. If the text itself is "
                "the traffic, use '--input-format raw'.");
        }
        return nullptr;
    }

    void report(NoteLevel level, const LineTally& tally, std::string_view what) const {
        if (tally.count == 0) return;
        const std::string others = tally.count > 1 ? fmt::format(" and {} more", tally.count - 1) : "";
        options_.note(level, fmt::format("line {}{}: {}", tally.first, others, what));
    }

    LineReader lines_;
    LogScanner scanner_;
    LogJudge judge_;
    LogBatch batch_;
    std::size_t next_run_ = 0;
    TimeOrder order_;
    StampKind time_kind_ = StampKind::none;
    std::uint64_t written_lines_ = 0;
    std::uint64_t headings_ = 0;
    LineTally used_;
    LineTally stars_;
    LineTally shortened_;
    bool paused_ = false;  ///< The file has ended after this batch, or the pipe is idle.
    bool flushed_ = false;
};

}  // namespace

std::unique_ptr<Reader> open_log(Input& input, const FileOptions& options) {
    return std::make_unique<LogReader>(input, options);
}

}  // namespace bustap::files
