#pragma once

#include <memory>

#include "capture/source.hpp"

namespace bustap::simulator {

[[nodiscard]] Time wall_clock();

/// Holds each chunk of `source` back until the wall clock reaches its time, and gives empty ones meanwhile.
/// Chunks of the past come at once.
[[nodiscard]] std::unique_ptr<Source> in_real_time(std::unique_ptr<Source> source);

}  // namespace bustap::simulator
