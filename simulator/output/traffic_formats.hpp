#pragma once

#include <cstdio>

#include "simulator/plant.hpp"

namespace bustap::simulator {

/// A kind of file that the traffic can be written as.
struct TrafficFormat {
    std::string_view name;
    std::vector<std::string_view> endings;
    Timing timing;  ///< All that the file can hold.
    /// A failed write ends it; the caller finds the cause in the stream and errno.
    void (*write)(const Plant& plant, std::FILE* file) = nullptr;
    bool is_text = false;
    bool holds_links = false;      ///< It tells several tap points apart.
    bool through_gateway = false;  ///< It shows the network in front of the bus.
    Medium medium = Medium::serial;
};

[[nodiscard]] std::span<const TrafficFormat> traffic_formats();

[[nodiscard]] std::vector<std::string_view> format_names(Medium medium);

/// Throws UsageError unless all buses are serial lines, or there is just one.
[[nodiscard]] Medium medium_of(const Plant& plant);

/// Throws UsageError if the format cannot hold the plant's traffic.
void check_format(const Plant& plant, const TrafficFormat& format);

}  // namespace bustap::simulator
