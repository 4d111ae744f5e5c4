#pragma once

#include <cstdio>
#include <memory>

#include "exporters/packets/packet_writer.hpp"

namespace bustap {

[[nodiscard]] std::unique_ptr<PacketWriter> make_pcap_writer(std::FILE* stream);

}  // namespace bustap
