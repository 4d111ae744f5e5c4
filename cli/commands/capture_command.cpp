#include <fmt/core.h>

#include <algorithm>

#include "analysis/bus_analysis.hpp"
#include "analysis/filter/filter.hpp"
#include "base/error.hpp"
#include "cli/commands/commands.hpp"
#include "cli/commands/row_options.hpp"
#include "cli/live/capture_notes.hpp"
#include "cli/live/capture_options.hpp"
#include "cli/live/capture_watch.hpp"
#include "cli/reading/file_decoding.hpp"
#include "cli/terminal/console.hpp"
#include "exporters/report/text_report.hpp"

#include "cli/help/overview.hpp"

namespace bustap::cli {
namespace {

/// Rows on standard output. While there is a recording, a failed write ends only the rows.
class LiveRows {
public:
    LiveRows(std::unique_ptr<RowWriter> writer, CaptureWatch& watch, bool recording)
        : writer_(std::move(writer)), watch_(watch), recording_(recording) {}

    void write(const Message& message) {
        ++waiting_;
        if (!failed_) writer_->write(text_, message);
        // A pipe takes a write of up to this size whole or not at all, so a stalled reader gets no half row.
        constexpr std::size_t whole_write = 4096;
        if (text_.size() >= whole_write / 2) flush();
    }

    void skip(const Message& message) {
        if (!failed_) writer_->skip(text_, message);
    }

    void flush() {
        try {
            if (!failed_) print(text_);
        } catch (const OutputClosed&) {
            fail("standard output was closed");
        } catch (const InputError& error) {
            error_ = std::current_exception();
            fail(error.what());
        }
        if (failed_ || watch_.gave_up_output()) unprinted_ += waiting_;
        waiting_ = 0;
        text_.clear();
        watch_.note_progress();
    }

    void finish() {
        writer_->finish(text_, [this] { flush(); });
        flush();
    }

    [[nodiscard]] std::uint64_t unprinted() const { return unprinted_; }
    [[nodiscard]] std::exception_ptr error() const { return error_; }

private:
    /// Called while the failure is being handled.
    void fail(std::string_view cause) {
        if (!recording_) throw;
        failed_ = true;
        print_note(NoteLevel::warning, fmt::format("{}. The recording goes on.", cause));
    }

    std::unique_ptr<RowWriter> writer_;
    CaptureWatch& watch_;
    bool recording_;
    std::string text_;
    std::uint64_t waiting_ = 0;
    std::uint64_t unprinted_ = 0;
    bool failed_ = false;
    std::exception_ptr error_;
};

class CaptureRun {
public:
    explicit CaptureRun(const Arguments& arguments)
        : setup_(read_setup(arguments, print_note)),
          decoding_(decoder_options(setup_)),
          filter_(Filter::parse(setup_.filter, setup_.devices.maps)),
          options_(read_capture_options(arguments, setup_)),
          writer_(row_writer_for(arguments, setup_, true)),
          quiet_(arguments.has("quiet")) {}

    void run() {
        announce_capture(options_, watch_.capture().status());
        const std::exception_ptr failure = decode_until_end();
        decoder_.finish();
        rows_.finish();
        analysis_.finish();
        const LiveStatus status = watch_.capture().status();
        if (status.bytes > 0) print_aside('\n' + text_report(analysis_.report(), style_) + '\n');
        sum_up_capture(options_, status, rows_.unprinted());
        if (failure || rows_.error()) std::rethrow_exception(failure ? failure : rows_.error());
    }

private:
    /// Returns the recording's failure, if that is what ended the capture.
    std::exception_ptr decode_until_end() {
        for (;;) {
            const Chunk* chunk = nullptr;
            try {
                chunk = watch_.capture().next();
            } catch (const InputError&) {
                return std::current_exception();
            }
            if (chunk == nullptr) return nullptr;
            if (is_of_a_link(*chunk)) decoder_.feed(*chunk);
            rows_.flush();
            tell_findings();
            show_progress(chunk->time);
        }
    }

    void take(const Message& message) {
        if (!message.frame.is_noise()) ++frames_;
        if (!quiet_) filter_.matches(message) ? rows_.write(message) : rows_.skip(message);
        if (!message.notices.empty()) {
            rows_.flush();
            tell_notices(message, print_note);
        }
        analysis_.add(message);
    }

    /// A finding waits while its link's settings are being searched for, and is printed only if it still holds then.
    void tell_findings() {
        if (arisen_.empty()) return;
        const std::vector<PortStatus> ports = watch_.capture().status().ports;
        const auto must_wait = [&](const Finding& finding) {
            return std::ranges::any_of(ports, [&](const PortStatus& port) {
                return port.searching &&
                       (ports.size() == 1 || options_.duplex ||
                        finding.link == setup_.devices.name_of(link_named(port.name, Medium::serial)));
            });
        };
        const auto due = std::partition(arisen_.begin(), arisen_.end(), must_wait);
        if (due == arisen_.end()) return;
        for (const Finding& finding : analysis_.findings()) {
            const auto is_same = [&](const Finding& other) {
                return other.title == finding.title && other.link == finding.link && other.station == finding.station &&
                       other.protocol == finding.protocol;
            };
            if (std::any_of(due, arisen_.end(), is_same)) print_aside(finding_text(finding, style_));
        }
        arisen_.erase(due, arisen_.end());
    }

    void show_progress(Time now) {
        if (!shows_progress_ || now < next_progress_) return;
        next_progress_ = now + std::chrono::milliseconds{250};
        show_status(capture_progress(watch_.capture().status(), frames_));
    }

    // Every option is judged before the port is opened.
    const Setup setup_;
    const DecoderOptions decoding_;
    const Filter filter_;
    const LiveOptions options_;
    std::unique_ptr<RowWriter> writer_;
    const bool quiet_;
    const bool shows_progress_ = is_terminal(Stream::error) && (quiet_ || !is_terminal(Stream::output));
    const TextReportStyle style_{.colour = wants_colour(Stream::error), .variables = false};

    CaptureWatch watch_{options_};
    LiveRows rows_{std::move(writer_), watch_, options_.recording.has_value()};
    BusAnalysis analysis_{watch_.capture().info(), [this](const Finding& finding) { arisen_.push_back(finding); }};
    Decoder decoder_{decoding_, [this](const Message& message) { take(message); }};
    std::uint64_t frames_ = 0;
    Time next_progress_{};
    std::vector<Finding> arisen_;
};

}  // namespace

Command capture_command() {
    static const std::string description =
        "This command shows the traffic on each PORT as it arrives. With -w, it also records every byte. PORT is a "
        "serial port, tcp://HOST:PORT for a serial device server, or net:INTERFACE for the bus traffic on a network. "
        "If one port fails, the others continue.\n" +
        sending_caution() +
        "\nWithout --line, bustap tries one line setting after another until it can decode frames. If an adapter is "
        "unplugged or a connection is lost, bustap waits until it is back. Faults are reported when they happen, and a "
        "summary follows at the end. Both go to standard error. --filter changes only what is shown, and every byte is "
        "still recorded.";
    return {
        {.name = "capture",
         .summary = "Show and record live traffic from a serial port or a network",
         .description = description,
         .operands = {"PORT...", 1, Operands::any_number},
         .groups = {capture_options(), decoding_options(), row_options()},
         .examples = {{"bustap capture /dev/ttyUSB0", "Find the line settings, and show the traffic."},
                      {"bustap capture /dev/ttyUSB0 --line 9600,7E2 -w oven.pcap", "Show the traffic and record it."},
                      {"bustap capture /dev/ttyUSB0 /dev/ttyUSB1 --line 9600,7E2@/dev/ttyUSB1",
                       "Listen to two buses, and find the line settings of the first."},
                      {"bustap capture /dev/ttyUSB0 /dev/ttyUSB1 --duplex",
                       "Listen to both directions of an RS-422 or RS-232C line."},
                      {"bustap capture net:eth0 --capture-filter 'tcp port 502'",
                       "Show the Modbus TCP traffic on a network."},
                      {"bustap capture tcp://gateway:4001 --filter error", "Show the refusals on a remote line."},
                      {"bustap capture /dev/ttyUSB0 --values --duration 8h > shift.csv",
                       "Log the values that the host reads and writes during one shift."},
                      {"bustap capture /dev/ttyUSB0 -q -w oven.pcap --rotate-time 1d --keep 30",
                       "Record one file each day, and keep the last 30."}}},
        [](const Arguments& arguments) { CaptureRun(arguments).run(); }};
}

}  // namespace bustap::cli
