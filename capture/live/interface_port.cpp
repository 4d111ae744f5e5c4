#include "capture/live/interface_port.hpp"

#include <fmt/core.h>

#include <bit>
#include <utility>

#include "base/error.hpp"
#include "capture/live/ports.hpp"
#include "capture/packets/can_packets.hpp"
#include "capture/packets/packet_format.hpp"
#include "platform/can_interface.hpp"
#include "platform/network_capture.hpp"
#include "platform/system_words.hpp"

namespace bustap {
namespace {

class InterfacePort final : public Port {
public:
    InterfacePort(std::string name, std::string capture_filter, FileOptions options)
        : name_(std::move(name)), capture_filter_(std::move(capture_filter)), options_(std::move(options)) {
        if (name_ == interface_prefix)
            throw UsageError(platform::in_system_words("net: needs an interface, as in net:eth0."));
    }

    bool open() override {
        auto capture =
            std::make_unique<platform::NetworkCapture>(name_.substr(interface_prefix.size()), name_, capture_filter_);
        const int link_type = capture->link_type();
        if (link_type != packet_.origin.link_type) format_.reset();
        packet_.origin = {.link_type = link_type, .byte_order = std::endian::native, .link = &link_named(name_)};
        if (!format_) format_ = choose_format();
        if (link_type == socketcan_link_type) check_listen_only();
        capture_ = std::move(capture);
        return true;
    }

    bool reopen() override {
        try {
            return retry_.is_due() && open();
        } catch (const InputError&) {
            return false;
        } catch (const UsageError& error) {
            // The filter of an interface that was not there at the start is judged only now, beside other ports.
            options_.note(NoteLevel::warning, error.what());
            filter_refused_ = true;
            return false;
        }
    }

    [[nodiscard]] bool can_return() const override { return !filter_refused_; }
    [[nodiscard]] bool is_open() const override { return capture_ != nullptr; }

    bool wait_for_input(std::chrono::milliseconds patience) override { return capture_->wait_for_input(patience); }

    void read(PortInput& input) override {
        std::optional<platform::HeardPacket> heard;
        try {
            heard = capture_->read();
        } catch (const platform::PortLost&) {
            capture_.reset();
            throw;
        }
        if (drop_check_.is_due()) input.dropped_packets += capture_->take_dropped();
        if (!heard) return take_chunks(input, [&] { format_->idle(chunks_); });
        packet_.bytes = heard->bytes;
        packet_.time = heard->time;
        take_chunks(input, [&] { format_->unpack(packet_, chunks_); });
    }

    void finish(PortInput& input) override {
        input.dropped_packets += capture_->take_dropped();
        take_chunks(input, [&] { format_->finish(chunks_); });
        if (const std::string other = format_->left_out(); !other.empty()) {
            options_.note(NoteLevel::info, fmt::format("left out as other traffic: {}.", other));
        }
    }

    [[nodiscard]] bool finds_links() const override { return true; }
    [[nodiscard]] std::optional<LineSettings> line() const override { return std::nullopt; }

private:
    /// bustap sends nothing, but a CAN controller takes part in the bus by itself.
    void check_listen_only() const {
        const std::string name = name_.substr(interface_prefix.size());
        const platform::CanMode mode = platform::can_mode(name);
        if (mode == platform::CanMode::listen_only) return;
        options_.note(
            NoteLevel::warning,
            mode == platform::CanMode::active
                ? fmt::format("{0} is not in listen-only mode, so it acknowledges frames, and disturbs the bus "
                              "if its bit rate is wrong. Set it down, then run: sudo ip link set {0} up type "
                              "can bitrate RATE listen-only on",
                              name)
                : fmt::format("{} does not report listen-only mode, so it may acknowledge frames. For an "
                              "adapter behind slcand, start that with -l in place of -o.",
                              name));
    }

    std::unique_ptr<PacketFormat> choose_format() {
        try {
            return choose_packet_format({.origin = packet_.origin}, options_);
        } catch (const InputError& error) {
            throw InputError(fmt::format("cannot capture on {}: {}", name_, error.what()));
        }
    }

    /// A packet that cannot be read must not end the capture.
    template <typename Unpack>
    void take_chunks(PortInput& input, const Unpack& unpack) {
        chunks_.clear();
        try {
            unpack();
        } catch (const InputError& error) {
            if (!std::exchange(told_of_bad_packet_, true)) options_.note(NoteLevel::warning, error.what());
        }
        for (const Chunk& chunk : chunks_) input.chunks.emplace_back(chunk);
    }

    std::string name_;
    std::string capture_filter_;
    FileOptions options_;
    std::unique_ptr<platform::NetworkCapture> capture_;
    std::unique_ptr<PacketFormat> format_;
    Packet packet_;
    ChunkList chunks_;
    QuarterSeconds retry_;
    QuarterSeconds drop_check_;
    bool filter_refused_ = false;
    bool told_of_bad_packet_ = false;
};

}  // namespace

std::unique_ptr<Port> make_interface_port(const std::string& name, const std::string& capture_filter, FrameScorer score,
                                          NoteSink note) {
    return std::make_unique<InterfacePort>(name, capture_filter,
                                           FileOptions{.score = std::move(score), .note = std::move(note)});
}

}  // namespace bustap
