#pragma once

#include <cstdio>

#include "simulator/plant.hpp"

// The formats that are made of packets. Each write_ function is a TrafficFormat::write.
namespace bustap::simulator {

/// Writes and empties `buffer`. False if the write failed.
bool drain(ByteBuffer& buffer, std::FILE* file);
void append_pcap_packet(ByteBuffer& out, Time time, Bytes packet);

void write_recording(const Plant& plant, std::FILE* file);
/// A named interface to a tap point, and a read to a packet, as other programs record serial ports.
void write_interfaces(const Plant& plant, std::FILE* file);
/// What tcpdump sees between the host and a gateway in front of the bus.
void write_network(const Plant& plant, std::FILE* file);

}  // namespace bustap::simulator
