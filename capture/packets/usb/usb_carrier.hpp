#pragma once

#include "capture/packets/packet_format.hpp"

namespace bustap {

/// Finds the traffic of serial adapters in the records of usbmon and USBPcap. Each port of an adapter is a link.
/// The options' line settings stand in for those that were not captured, to tell how long a transmission took.
[[nodiscard]] std::unique_ptr<PacketFormat> make_usb_carrier(const FileOptions& options);

}  // namespace bustap
