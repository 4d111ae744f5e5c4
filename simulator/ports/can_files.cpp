#include "simulator/ports/can_files.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/time_text.hpp"
#include "capture/can_frame.hpp"
#include "capture/packets/can_packets.hpp"
#include "capture/recording/format/pcap_headers.hpp"
#include "simulator/ports/devicenet_master.hpp"

#include "simulator/output/packet_files.hpp"

namespace bustap::simulator {

void write_candump(const Plant& plant, std::FILE* file) {
    const Scenario& bus = plant.buses.front();
    run_devicenet(bus, [&](const SimulatedCanFrame& frame) {
        std::string line = "(";
        append_seconds(line, frame.time, 6);
        line += fmt::format(") {} {:03X}#", bus.link.empty() ? "can0" : bus.link, frame.identifier);
        for (const std::uint8_t byte : frame.data) line += ShortText::hex(byte, 2).view();
        return std::fputs((line + '\n').c_str(), file) >= 0;
    });
}

void write_socketcan(const Plant& plant, std::FILE* file) {
    ByteBuffer out;
    recording::append_pcap_file_header(out, socketcan_link_type);
    run_devicenet(plant.buses.front(), [&](const SimulatedCanFrame& frame) {
        std::array<std::uint8_t, 8 + can::classic_size> packet{};
        for (unsigned i = 0; i < 4; ++i) packet[i] = static_cast<std::uint8_t>(frame.identifier >> (24 - 8 * i));
        packet[4] = static_cast<std::uint8_t>(frame.data.size());
        std::ranges::copy(frame.data, packet.begin() + 8);
        append_pcap_packet(out, frame.time, packet);
        return drain(out, file);
    });
}

}  // namespace bustap::simulator
