#include "simulator/simulator.hpp"

#include <algorithm>

#include "simulator/host.hpp"

namespace bustap::simulator {
namespace {

/// Hands over what the host puts on the wire, in the portions that the scenario's timing asks for.
class Listener final : public Source {
public:
    Listener(const Scenario& scenario, Side side)
        : dice_(scenario.seed),
          host_(scenario, dice_.split()),
          line_(scenario.line),
          character_(line_.character_time()),
          timing_(scenario.timing),
          side_(side),
          last_read_(scenario.start) {}

    const Chunk* next() override {
        if (peek() == nullptr) return nullptr;
        bytes_.clear();
        marks_.clear();
        chunk_ = {.line = line_, .timing = timing_, .side = side_};
        if (timing_ == Timing::byte) {
            chunk_.time = take().start;
        } else if (timing_ == Timing::line) {
            read_frame();
        } else {
            read_usb_packet();
        }
        chunk_.bytes = bytes_;
        if (std::ranges::any_of(marks_, [](Marks marks) { return marks != 0; })) chunk_.marks = marks_;
        return &chunk_;
    }

    [[nodiscard]] SourceInfo info() const override { return {.description = "a simulated bus at " + to_string(line_)}; }

private:
    const WireByte* peek() {
        for (auto& waiting = host_.wire().bytes();; waiting.pop_front()) {
            while (waiting.empty()) {
                if (!host_.talk()) return nullptr;
            }
            if (side_ == Side::unknown || waiting.front().side == side_) return &waiting.front();
        }
    }

    WireByte take() {
        const WireByte byte = host_.wire().bytes().front();
        host_.wire().bytes().pop_front();
        bytes_.push_back(byte.value);
        marks_.push_back(byte.marks);
        return byte;
    }

    void read_frame() {
        WireByte byte = take();
        while (!byte.ends_frame) byte = take();
        chunk_.time = byte.start + character_;
        chunk_.edges = Edges::likely;
        chunk_.side = byte.side;
    }

    // As an FTDI chip does by default: it sends what it has when its timer runs out or its packet is full.
    void read_usb_packet() {
        // The two adapters of a duplex line differ, so that a quick reply can be stamped before its request.
        const Duration latency_timer = std::chrono::milliseconds{side_ == Side::second ? 2 : 16};
        constexpr std::size_t packet_size = 62;
        const Time first_end = take().start + character_;
        Time sent = last_read_ + (std::max(first_end - last_read_, Duration{}) / latency_timer + 1) * latency_timer;
        while (bytes_.size() < packet_size) {
            const WireByte* byte = peek();
            if (byte == nullptr || byte->start + character_ > sent) break;
            const Time end = take().start + character_;
            if (bytes_.size() == packet_size) sent = end;
        }
        last_read_ = sent;
        chunk_.time = std::chrono::ceil<std::chrono::microseconds>(sent) + dice_.up_to(std::chrono::microseconds{400});
    }

    Dice dice_;
    Host host_;
    LineSettings line_;
    Duration character_;
    Timing timing_;
    Side side_;
    Time last_read_;
    ByteBuffer bytes_;
    std::vector<Marks> marks_;
    Chunk chunk_;
};

}  // namespace

std::unique_ptr<Source> simulate(const Scenario& scenario, Side side) {
    return std::make_unique<Listener>(scenario, side);
}

std::vector<SimulatedStation> one_of_each_kind() {
    std::vector<SimulatedStation> stations;
    for (const Family& each : families()) {
        if (each.medium == Medium::serial) stations.push_back({static_cast<int>(stations.size()) + 1, each.kind});
    }
    return stations;
}

Medium medium_of(const Scenario& scenario) {
    return scenario.stations.empty() ? Medium::serial : family(scenario.stations.front().kind).medium;
}

DeviceSetup device_setup(const Scenario& scenario) {
    DeviceSetup setup;
    for (const SimulatedStation& station : scenario.stations) {
        const Family& its = family(station.kind);
        setup.stations.push_back({.station = station.number,
                                  .model = std::string(its.model),
                                  .decimals = its.decimals,
                                  .unit = its.decimals ? std::optional{TemperatureUnit::celsius} : std::nullopt});
    }
    return setup;
}

}  // namespace bustap::simulator
