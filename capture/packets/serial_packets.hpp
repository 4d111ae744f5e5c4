#pragma once

#include "capture/packets/packet_format.hpp"

// The packets in which other programs store the bytes of a serial line.
namespace bustap {

[[nodiscard]] bool is_serial_link_type(int link_type);
[[nodiscard]] std::unique_ptr<PacketFormat> make_serial_format(int link_type);

}  // namespace bustap
