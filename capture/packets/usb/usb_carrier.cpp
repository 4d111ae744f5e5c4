#include "capture/packets/usb/usb_carrier.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cstdlib>
#include <list>
#include <utility>

#include "capture/packets/bus_sieve.hpp"
#include "capture/packets/traffic_tally.hpp"
#include "capture/packets/usb/device_profile.hpp"
#include "capture/packets/usb/ftdi_status.hpp"

namespace bustap {
namespace usb {
namespace {

/// The data of a bulk transfer.
struct Delivery {
    Bytes data;
    Time time{};
    Timing timing = Timing::chunk;
    bool inward = false;
    bool cut = false;
};

/// A pair of bulk endpoints.
struct AdapterPort {
    BusSieve::CandidatePtr candidate;
    std::array<std::optional<int>, 2> endpoints;  ///< Outward and inward.
    std::optional<int> interface;
    std::optional<LineSettings> given_line;
    std::optional<bool> is_ftdi;
    bool is_adapter = false;  ///< FTDI's status bytes prove that it is a serial adapter.
    FtdiGuess guess;
    std::vector<std::pair<Delivery, ByteBuffer>> unread;  ///< These wait until `guess` has decided.
    Time sent_until = Time::min();
};

struct AttachedDevice {
    std::string name;
    DeviceProfile profile;
    std::optional<ControlRequest> request;  ///< It waits for its data.
    std::list<AdapterPort> ports;
    std::uint64_t packets = 0;
};

class UsbCarrier final : public PacketFormat {
public:
    explicit UsbCarrier(const FileOptions& options)
        : options_{.line = options.line, .score = options.score, .link_lines = options.link_lines},
          sieve_(Medium::serial, options.score) {}

    void unpack(const Packet& packet, ChunkList& chunks) override {
        time_ = packet.time;
        begin(chunks);
        const std::optional<Transfer> transfer = read_transfer(packet);
        if (!transfer) return tally_.add("short or damaged headers");
        const std::pair address{transfer->bus, transfer->device};
        constexpr std::size_t most_devices = 512;
        // Each new device answers at address 0 at first.
        if (transfer->device == 0 || (devices_.size() >= most_devices && !devices_.contains(address))) {
            return tally_.add("other USB devices");
        }
        AttachedDevice& device = devices_[address];
        if (device.name.empty()) device.name = fmt::format("usb{}.{}", transfer->bus, transfer->device);
        ++device.packets;
        if (transfer->type == TransferType::control) return read_control(device, *transfer);
        device.profile.learn_from_data(*transfer);
        if (!device.profile.may_be_serial(*transfer)) return;
        AdapterPort& port = port_of(device, *transfer);
        if (transfer->data.empty() && !transfer->cut) return;
        read_data(device, port, {transfer->data, packet.time, packet.timing, transfer->inward, transfer->cut});
    }

    void idle(ChunkList& chunks) override {
        begin(chunks);
        sieve_.release(chunks);
    }

    void finish(ChunkList& chunks) override {
        begin(chunks);
        for (auto& [address, device] : devices_) {
            for (AdapterPort& port : device.ports) {
                if (!port.unread.empty()) settle(device, port, port.guess.likely());
            }
        }
        sieve_.finish(chunks);
    }

    [[nodiscard]] std::string left_out() const override {
        TrafficTally tally = tally_;
        for (const auto& [address, device] : devices_) count_left_out(device, tally);
        return tally.text();
    }

    [[nodiscard]] SourceInfo info() const override { return {.description = "USB traffic of serial adapters"}; }

private:
    void begin(ChunkList& chunks) {
        out_ = &chunks;
        kept_.clear();
        sieve_.begin(time_, chunks);
    }

    static void count_left_out(const AttachedDevice& device, TrafficTally& tally) {
        for (const AdapterPort& port : device.ports) port.candidate->count_missed(tally);
        if (std::ranges::any_of(device.ports, [](const AdapterPort& port) { return port.candidate->is_bus(); })) return;
        const std::string_view kind =
            device.profile.chip() != Chip::unknown ? "idle serial adapters" : device.profile.kind();
        tally.add(kind.empty() ? "device " + device.name : std::string(kind), device.packets);
    }

    void read_control(AttachedDevice& device, const Transfer& transfer) {
        if (!transfer.setup.empty()) device.request = read_request(transfer.setup);
        if (!device.request || (device.request->length > 0 && transfer.data.empty())) return;
        ControlRequest request = *device.request;
        device.request.reset();
        request.data = transfer.data.first(std::min<std::size_t>(transfer.data.size(), request.length));
        if (device.profile.is_replaced(request)) {
            count_left_out(device, tally_);
            device = {.name = device.name};
        }
        device.profile.learn(request);
    }

    /// Without descriptors, an endpoint belongs with the nearest one of the other direction that has no partner.
    AdapterPort& port_of(AttachedDevice& device, const Transfer& transfer) const {
        const std::size_t own = transfer.inward ? 1 : 0;
        const int endpoint = transfer.endpoint;
        for (AdapterPort& port : device.ports) {
            if (port.endpoints[own] == endpoint) return port;
        }
        const auto owner = device.profile.interface_of(transfer.endpoint, transfer.inward);
        AdapterPort* best = nullptr;
        int least_distance = INT_MAX;
        for (AdapterPort& port : device.ports) {
            if (port.endpoints[own] || (owner && port.interface && port.interface != owner->number)) continue;
            const int other = port.endpoints[1 - own].value_or(0);
            const int out_less_in = transfer.inward ? other - endpoint : endpoint - other;
            // FTDI's ports have the endpoints 1 and 2, 3 and 4, and so on.
            const bool is_ftdi = port.is_ftdi.value_or(device.profile.chip() == Chip::ftdi);
            const int distance = std::abs(4 * out_less_in - 1);
            if (distance >= least_distance || (is_ftdi && out_less_in != 0 && out_less_in != 1)) continue;
            least_distance = distance;
            best = &port;
        }
        if (best == nullptr) {
            best = &device.ports.emplace_back();
            const std::size_t number = device.ports.size();
            const std::string name = number == 1 ? device.name : fmt::format("{}-{}", device.name, number);
            best->candidate = std::make_shared<BusSieve::Candidate>(name);
            best->given_line = options_.line_of(name);
        }
        best->endpoints[own] = endpoint;
        if (owner) best->interface = owner->number;
        return *best;
    }

    void read_data(const AttachedDevice& device, AdapterPort& port, const Delivery& delivery) {
        if (!port.is_ftdi) {
            std::optional<bool> is_ftdi;
            if (device.profile.chip() != Chip::unknown) {
                is_ftdi = device.profile.chip() == Chip::ftdi;
            } else if (delivery.inward && !delivery.data.empty()) {
                is_ftdi = port.guess.add(delivery.data, options_.score);
            }
            constexpr std::size_t most_unread = 64;
            constexpr std::size_t longest_unread = 2048;
            const bool can_wait = port.unread.size() < most_unread && delivery.data.size() <= longest_unread;
            if (!is_ftdi && (delivery.inward || !port.unread.empty())) {
                if (can_wait) {
                    port.unread.emplace_back(delivery, ByteBuffer(delivery.data.begin(), delivery.data.end()));
                    return;
                }
                is_ftdi = port.guess.likely();
            }
            if (is_ftdi) settle(device, port, *is_ftdi);
        }
        deliver(device, port, delivery);
    }

    void settle(const AttachedDevice& device, AdapterPort& port, bool is_ftdi) {
        port.is_ftdi = is_ftdi;
        port.is_adapter = std::exchange(port.guess, {}).is_certain();
        for (auto& [delivery, data] : std::exchange(port.unread, {})) {
            delivery.data = kept_.emplace_back(FtdiBytes{.bytes = std::move(data)}).bytes;
            deliver(device, port, delivery);
        }
    }

    void deliver(const AttachedDevice& device, AdapterPort& port, const Delivery& delivery) {
        const bool is_ftdi = port.is_ftdi.value_or(false);
        Chunk chunk{.bytes = delivery.data,
                    .time = delivery.time,
                    .line = line_of(device, port),
                    .timing = delivery.timing,
                    .edges = delivery.inward ? Edges::arbitrary : Edges::likely,
                    .side = delivery.inward ? Side::second : Side::first};
        if (delivery.inward && is_ftdi) {
            // The first chunk of a packet reuses one buffer, so that the usual packet allocates nothing.
            FtdiBytes& stripped = out_->size() == 0 ? stripped_ : kept_.emplace_back();
            strip_ftdi_status(delivery.data, stripped);
            chunk.bytes = stripped.bytes;
            chunk.marks = stripped.marks;
            if (stripped.overrun) chunk.interruption = Interruption::overrun;
        }
        if (const auto line = chunk.line ? chunk.line : port.given_line;
            line && !delivery.inward && chunk.timing != Timing::none) {
            // The stamp is from before the first byte went out, and a chunk's time is that of its last.
            constexpr std::chrono::seconds longest_queue{1};
            const Time start = std::clamp(port.sent_until, chunk.time, chunk.time + longest_queue);
            chunk.time = port.sent_until = std::min(start + line->character_time() * std::ssize(chunk.bytes), max_time);
        }
        if (!chunk.bytes.empty()) {
            // A known adapter is a link even if its line is unreadable.
            const bool is_adapter = device.profile.chip() != Chip::unknown || port.is_adapter;
            if (is_adapter && !port.candidate->is_bus()) sieve_.accept(*port.candidate, *out_);
            sieve_.pass(port.candidate, chunk, {}, *out_);
        }
        if (delivery.cut) {
            Chunk gap{.time = chunk.time,
                      .line = chunk.line,
                      .timing = chunk.timing,
                      .side = chunk.side,
                      .interruption = Interruption::skipped};
            sieve_.pass(port.candidate, gap, {}, *out_);
        }
    }

    static std::optional<LineSettings> line_of(const AttachedDevice& device, const AdapterPort& port) {
        if (port.is_ftdi.value_or(false)) {
            return device.profile.line((port.endpoints[1].value_or(port.endpoints[0].value_or(1)) - 1) / 2, true);
        }
        if (!port.interface && device.ports.size() > 1) return std::nullopt;
        return device.profile.line(port.interface, false);
    }

    FileOptions options_;  ///< Without the note sink, which belongs to one file of several.
    BusSieve sieve_;
    std::map<std::pair<std::uint16_t, std::uint16_t>, AttachedDevice> devices_;  ///< By bus and address.
    TrafficTally tally_;
    // These belong to the packet that is being read.
    FtdiBytes stripped_;
    std::vector<FtdiBytes> kept_;
    ChunkList* out_ = nullptr;
    Time time_{};
};

}  // namespace
}  // namespace usb

std::unique_ptr<PacketFormat> make_usb_carrier(const FileOptions& options) {
    return std::make_unique<usb::UsbCarrier>(options);
}

}  // namespace bustap
