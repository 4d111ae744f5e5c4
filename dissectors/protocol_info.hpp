#pragma once

#include <cstdint>
#include <string_view>

#include "base/line_settings.hpp"

namespace bustap {

class Protocol;

/// What output and analysis may know about a protocol, so that they need name none.
struct ProtocolInfo {
    std::string_view name;            ///< "modbus-rtu"
    std::string_view title;           ///< "Modbus RTU"
    std::string_view checksum_name;   ///< "CRC"; empty if its frames have none.
    std::string_view wireshark_name;  ///< The dissector that an export names: "mbrtu"
    bool is_text = false;             ///< Frames are ASCII, and best shown spelled out.
    bool framed_by_silence = false;   ///< The 3.5 and 1.5 character rules apply.
    /// What a stock Wireshark must be told to dissect it: the TCP port that stands for the stations.
    /// Zero if only our plugin knows the protocol.
    std::uint16_t wireshark_port = 0;
    int last_station = 255;  ///< Of a protocol without an Addressing, which states a range of its own.
};

[[nodiscard]] const ProtocolInfo& info(const Protocol& protocol);

/// The silence that ends a frame: 3.5 characters, but no less than 1.75 ms above 19200 baud.
[[nodiscard]] Duration frame_silence(Duration character_time);
/// The longest pause allowed inside a frame: 1.5 characters, but no less than 0.75 ms above 19200 baud.
[[nodiscard]] Duration longest_pause(Duration character_time);

}  // namespace bustap
