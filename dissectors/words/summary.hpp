#pragma once

#include "dissectors/message.hpp"

namespace bustap {

/// One line: "Read holding registers 0000 x2: PV = 100.0 °C". It leaves out the station and the protocol.
/// Bytes from the bus are spelled out, so it holds no control character.
void append_summary(std::string& out, const Message& message);
[[nodiscard]] std::string summary(const Message& message);

/// The first `most` bytes, spelled out or in hexadecimal, and " ..." if there are more.
void append_excerpt(std::string& out, Bytes bytes, std::size_t most, bool is_text);

}  // namespace bustap
