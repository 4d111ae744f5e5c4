#include "simulator/ports/devicenet_master.hpp"

#include <algorithm>

#include "simulator/ports/port_station.hpp"

namespace bustap::simulator {
namespace {

using namespace std::chrono_literals;

class DeviceNetMaster {
public:
    DeviceNetMaster(const Scenario& scenario, const CanFrameSink& sink)
        : scenario_(scenario), sink_(sink), dice_(scenario.seed), stations_(port_stations(scenario, dice_)) {}

    void run() {
        for (const PortStation& station : stations_) set_up(station);
        for (std::uint64_t round = 0;; ++round) {
            const Duration next_round = now_ + scenario_.poll_period;
            for (PortStation& station : stations_) {
                if (!is_wanted_ || !goes_on(scenario_, now_, frames_)) return;
                visit(station, round);
            }
            now_ = std::max(now_, next_round);
        }
    }

private:
    static constexpr std::uint8_t master = 63;
    enum GroupTwo : std::uint8_t { response = 3, request, poll, unconnected, check };

    static std::uint32_t group_two(int node, GroupTwo message) {
        return 0x400U | static_cast<unsigned>(node) << 3U | message;
    }

    static void append_low_first(ByteBuffer& data, int word) {
        data.insert(data.end(), {static_cast<std::uint8_t>(word), static_cast<std::uint8_t>(word >> 8)});
    }

    static ByteBuffer with_words(ByteBuffer data, const std::vector<int>& words) {
        for (const int word : words)
            data.insert(data.end(), {static_cast<std::uint8_t>(word >> 8), static_cast<std::uint8_t>(word)});
        return data;
    }

    void send(std::uint32_t identifier, ByteBuffer data) {
        // At 125 kbit/s, and then a node's time to think.
        now_ += 8us * (47 + 8 * static_cast<int>(data.size())) + dice_.up_to(300us);
        ++frames_;
        is_wanted_ = is_wanted_ && sink_({scenario_.start + now_, identifier, std::move(data)});
    }

    /// Gives each fragment, from its byte of type and count on, to `take`.
    static void split(Bytes data, std::size_t most, const std::function<void(unsigned, ByteBuffer)>& take) {
        for (unsigned count = 0; !data.empty(); ++count) {
            const Bytes piece = data.first(std::min(most, data.size()));
            data = data.subspan(piece.size());
            ByteBuffer fragment(piece.size() + 1, static_cast<std::uint8_t>((count == 0     ? 0
                                                                             : data.empty() ? 0x80
                                                                                            : 0x40) |
                                                                            count));
            std::ranges::copy(piece, fragment.begin() + 1);
            take(count, std::move(fragment));
        }
    }

    void send_explicit(int node, GroupTwo direction, ByteBuffer body) {
        constexpr std::uint8_t fragmented = 0x80 | master;
        if (body.size() < 8) {
            body.insert(body.begin(), master);
            return send(group_two(node, direction), std::move(body));
        }
        split(body, 6, [&](unsigned count, ByteBuffer fragment) {
            fragment.insert(fragment.begin(), fragmented);
            send(group_two(node, direction), std::move(fragment));
            send(group_two(node, direction == response ? request : response),
                 {fragmented, static_cast<std::uint8_t>(0xC0 | count), 0});
        });
    }

    void exchange(int node, GroupTwo port, ByteBuffer question, ByteBuffer answer) {
        send_explicit(node, port, std::move(question));
        now_ += 3ms;
        send_explicit(node, response, std::move(answer));
    }

    /// The E5ZE's class and instance are unknown; these are made up.
    void read(int node, std::uint8_t type, int address, const std::vector<int>& words, int end_code = 0) {
        ByteBuffer question = with_words({0x34, 0x64, 0x01, 0x01, 0x01, type}, {address});
        question.push_back(0);
        const ByteBuffer answer = with_words({0xB4, 0x01, 0x01}, {end_code});
        exchange(node, request, with_words(question, {static_cast<int>(words.size())}),
                 end_code == 0 ? with_words(answer, words) : answer);
    }

    void set_up(const PortStation& station) {
        const int node = station.number();
        if (station.has(Fault::silent_station)) return;
        const auto claim = [&](std::uint8_t kind, std::uint8_t unit) {
            send(group_two(node, check), {kind, 47, 0, static_cast<std::uint8_t>(node), unit, 0, 0});
        };
        claim(0x00, 1);
        exchange(node, unconnected, {0x4B, 0x03, 0x01, 0x03, master}, {0xCB, 0x00});
        // The poll connection's expected packet rate: none.
        exchange(node, request, {0x10, 0x05, 0x02, 0x09, 0x00, 0x00}, {0x90, 0x00, 0x00});
        read(node, 0x88, 0xF002, {0, 1});
        if (!station.has(Fault::duplicate_station)) return;
        claim(0x00, 2);
        claim(0x80, 1);
    }

    static ByteBuffer inputs_of(const Controller& controller) {
        ByteBuffer inputs;
        std::uint32_t alarms = 0;
        for (unsigned point = 0; point < controller.zones.size(); ++point) {
            const Zone& zone = controller.zones[point];
            append_low_first(inputs, controller.sensor_broken && point == 0 ? 0x7FFF : counts(zone.temperature(), 1));
            alarms |= flag_at(point, controller.is_in_alarm(zone));
        }
        for (const int word : {static_cast<int>(alarms | flag_at(15, alarms != 0)), 0, 0, 0, 0, 0x8000})
            append_low_first(inputs, word);
        return inputs;
    }

    void visit(PortStation& station, std::uint64_t round) {
        const int node = station.number();
        Controller& controller = station.controller;
        controller.sensor_broken = station.has(Fault::sensor_fault) && round % 40 >= 6 && round % 40 < 12;
        controller.advance_to(now_, dice_);
        constexpr std::uint32_t protocol_violation = 0x2000'0088;
        if (station.suffers(Fault::error_frames, round)) send(protocol_violation, {0, 0, 4, 0, 0, 0, 0, 0});

        ByteBuffer outputs;
        for (std::size_t point = 0; point < controller.zones.size(); ++point)
            append_low_first(outputs, 10 * controller.set_point);
        append_low_first(outputs, 0xFF);
        split(outputs, 7,
              [&](unsigned /*count*/, ByteBuffer fragment) { send(group_two(node, poll), std::move(fragment)); });
        if (station.has(Fault::silent_station) || station.suffers(Fault::no_response, round)) return;
        now_ += 1ms;
        split(inputs_of(controller), 7, [&](unsigned count, ByteBuffer fragment) {
            if (count != 1 || !station.suffers(Fault::lost_fragment, round))
                send(0x3C0U | static_cast<unsigned>(node), std::move(fragment));
        });

        if (station.suffers(Fault::device_error, round)) read(node, 0x90, 0x00C0, {0}, 0x1103);
        if (round % 10 != 0) return;
        std::vector<int> percents;
        percents.reserve(controller.zones.size());
        for (const Zone& zone : controller.zones) percents.push_back(counts(zone.output_percent(), 1));
        read(node, 0x90, 0x0068, percents);
    }

    const Scenario& scenario_;
    const CanFrameSink& sink_;
    Dice dice_;
    std::vector<PortStation> stations_;
    Duration now_{};
    std::uint64_t frames_ = 0;
    bool is_wanted_ = true;
};

}  // namespace

void run_devicenet(const Scenario& scenario, const CanFrameSink& sink) { DeviceNetMaster(scenario, sink).run(); }

}  // namespace bustap::simulator
