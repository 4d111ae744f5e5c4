#include "simulator/output/packet_files.hpp"

#include "capture/recording/format/packer.hpp"
#include "capture/recording/format/pcap_headers.hpp"
#include "capture/recording/recording_format.hpp"
#include "simulator/output/gateway.hpp"

namespace bustap::simulator {
namespace {

/// A pcapng block of whole `words`, then `tail` filled up to a whole word.
void append_pcapng_block(ByteBuffer& out, std::uint32_t type, std::initializer_list<std::uint64_t> words,
                         Bytes tail = {}) {
    const std::size_t padded = (tail.size() + 3) / 4 * 4;
    const std::size_t size = 4 * (3 + words.size()) + padded;
    recording::append_pcap_words(out, {type, size});
    recording::append_pcap_words(out, words);
    out.insert(out.end(), tail.begin(), tail.end());
    out.resize(out.size() + padded - tail.size());
    recording::append_pcap_words(out, {size});
}

}  // namespace

bool drain(ByteBuffer& buffer, std::FILE* file) {
    const bool written = buffer.empty() || std::fwrite(buffer.data(), 1, buffer.size(), file) == buffer.size();
    buffer.clear();
    return written;
}

void append_pcap_packet(ByteBuffer& out, Time time, Bytes packet) {
    recording::append_pcap_packet_header(out, time, packet.size());
    out.insert(out.end(), packet.begin(), packet.end());
}

void write_recording(const Plant& plant, std::FILE* file) {
    constexpr std::size_t packet_size = 4080;
    ByteBuffer out;
    recording::append_pcap_file_header(out, recording_link_type);
    std::vector<const Link*> links;
    for (const TapPoint& point : plant.tap_points()) links.push_back(point.link);
    recording::Packer packer(links, plant.buses.front().start);
    const auto traffic = simulate_plant(plant);
    while (const Chunk* chunk = traffic->next()) {
        if (packer.add(*chunk, packet_size)) continue;
        append_pcap_packet(out, packer.time(), packer.packet());
        if (!drain(out, file)) return;
        packer.begin_packet(chunk->time);
        packer.add(*chunk);
    }
    append_pcap_packet(out, packer.time(), packer.packet());
    drain(out, file);
}

void write_interfaces(const Plant& plant, std::FILE* file) {
    constexpr std::uint32_t section_block = 0x0A0D0D0A;
    constexpr std::uint32_t interface_block = 1;
    constexpr std::uint32_t packet_block = 6;
    constexpr std::uint32_t byte_order_magic = 0x1A2B3C4D;
    constexpr std::uint32_t name_option = 2;
    ByteBuffer out;
    // Version 1.0, of unknown length.
    append_pcapng_block(out, section_block, {byte_order_magic, 1, UINT32_MAX, UINT32_MAX});
    const std::vector<TapPoint> points = plant.tap_points();
    for (const TapPoint& point : points) {
        const std::string& name = point.own->name;
        const std::string and_end_of_options = name + std::string(4, '\0');
        append_pcapng_block(out, interface_block, {recording_link_type, 0, name_option | name.size() << 16U},
                            as_bytes(and_end_of_options));
    }
    const auto traffic = simulate_plant(plant);
    while (const Chunk* chunk = traffic->next()) {
        const auto time = static_cast<std::uint64_t>(chunk->time / std::chrono::microseconds{1});
        const std::size_t size = chunk->bytes.size();
        if (size > 0)
            append_pcapng_block(out, packet_block, {point_of(*chunk, points), time >> 32U, time, size, size},
                                chunk->bytes);
        if (!drain(out, file)) return;
    }
}

void write_network(const Plant& plant, std::FILE* file) {
    constexpr int ethernet = 1;
    ByteBuffer out;
    recording::append_pcap_file_header(out, ethernet);
    const Scenario& bus = plant.buses.front();
    GatewayConnection connection(*family(bus.stations.front().kind).gateway, bus,
                                 [&](Time time, Bytes frame) { append_pcap_packet(out, time, frame); });
    const auto traffic = simulate_plant(plant);
    while (const Chunk* chunk = traffic->next()) {
        if (!chunk->bytes.empty()) connection.add_frame(*chunk);
        if (!drain(out, file)) return;
    }
    connection.finish();
    drain(out, file);
}

}  // namespace bustap::simulator
