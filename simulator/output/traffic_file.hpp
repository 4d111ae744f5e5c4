#pragma once

#include <string>

#include "simulator/output/traffic_formats.hpp"

namespace bustap::simulator {

/// Writes the plant's traffic to a regular file, or to standard output for "-". It writes to no device but
/// the user's own terminal and /dev/null. Throws UsageError and InputError; a closed pipe is no error.
void write_traffic(Plant plant, const TrafficFormat& format, const std::string& path, bool overwrite);

}  // namespace bustap::simulator
