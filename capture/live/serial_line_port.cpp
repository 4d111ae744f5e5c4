#include "capture/live/serial_line_port.hpp"

#include <fmt/core.h>

#include <array>

#include "base/error.hpp"
#include "capture/live/count_watch.hpp"
#include "capture/live/error_marks.hpp"
#include "platform/file.hpp"
#include "platform/port_list.hpp"

namespace bustap {
namespace {

class SerialLinePort final : public Port {
public:
    SerialLinePort(std::string path, const LineSettings& line, NoteSink note)
        : path_(std::move(path)), line_(line), note_(std::move(note)) {}

    bool open() override {
        const platform::SymlinkIdentity symlink = platform::symlink_identity(path_);
        if (platform::names_pseudo_terminal(path_) && !platform::status_of(path_)) {
            pseudo_ = true;
            symlink_ = symlink;
        }
        port_ = std::make_unique<platform::SerialPort>(path_, line_);
        symlink_ = symlink;
        pseudo_ = port_->is_pseudo();
        marks_ = ErrorMarkDecoder(port_->unmarked_bytes());
        counts_ = {};
        failures_ = 0;
        if (port_->line() != line_) {
            note_(NoteLevel::warning, fmt::format("{} cannot be set to {}, and listens at {} instead.", path_,
                                                  to_string(line_), to_string(port_->line())));
        }
        return true;
    }

    // A closed pseudo-terminal's number goes to the next one made, which may be someone's shell.
    // Only a symbolic link that was made anew leads to its successor.
    [[nodiscard]] bool can_return() const override { return !pseudo_ || symlink_; }

    bool reopen() override {
        if ((pseudo_ && platform::symlink_identity(path_) == symlink_) || !retry_.is_due()) return false;
        try {
            return open();
        } catch (const InputError& error) {
            report_obstacle(error.what());
            return false;
        }
    }

    [[nodiscard]] bool is_open() const override { return port_ != nullptr; }

    bool wait_for_input(std::chrono::milliseconds patience) override { return port_->wait_for_input(patience); }

    void read(PortInput& input) override {
        std::array<std::uint8_t, max_read> escaped;
        MarkedBytes received;
        try {
            received = marks_.decode({escaped.data(), port_->read(escaped)});
        } catch (const platform::PortLost&) {
            // While the old port is open, the adapter would come back under another number.
            port_.reset();
            throw;
        }
        if (const auto counts = port_->counts()) {
            counts_.look(*counts, std::move(received), input.chunks);
        } else if (!received.bytes.empty()) {
            input.chunks.emplace_back(Chunk{.bytes = received.bytes, .marks = received.marks});
        }
    }

    void finish(PortInput& input) override {
        if (const auto counts = port_->counts()) counts_.look(*counts, {}, input.chunks);
    }

    [[nodiscard]] std::optional<LineSettings> line() const override { return port_ ? port_->line() : line_; }

    void set_line(const LineSettings& line) override {
        line_ = line;
        if (port_) port_->set_line(line);
    }

    [[nodiscard]] std::string_view caveat() const override {
        return pseudo_ ? "This is a pseudo-terminal: it reports no parity errors, and may pass bytes at any speed."
                       : "";
    }

private:
    static constexpr int failures_in_two_seconds = 8;

    /// A port that has just appeared is forbidden or busy for a moment, while udev sees to it.
    void report_obstacle(const std::string& obstacle) {
        failures_ = platform::status_of(path_) ? failures_ + 1 : 0;
        if (failures_ == failures_in_two_seconds) note_(NoteLevel::warning, obstacle);
    }

    std::string path_;
    LineSettings line_;
    NoteSink note_;
    std::unique_ptr<platform::SerialPort> port_;
    ErrorMarkDecoder marks_;
    CountWatch counts_;
    bool pseudo_ = false;
    platform::SymlinkIdentity symlink_;
    QuarterSeconds retry_;
    std::int64_t failures_ = failures_in_two_seconds;  ///< What stops the first attempt is told by its caller.
};

}  // namespace

std::unique_ptr<Port> make_serial_line_port(const std::string& path, const LineSettings& line, NoteSink note) {
    return std::make_unique<SerialLinePort>(path, line, std::move(note));
}

}  // namespace bustap
