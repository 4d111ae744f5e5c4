#pragma once

#include <cstdio>

#include "simulator/plant.hpp"

// A failed write ends these; the caller finds the cause in the stream and errno.
namespace bustap::simulator {

void write_candump(const Plant& plant, std::FILE* file);
void write_socketcan(const Plant& plant, std::FILE* file);

}  // namespace bustap::simulator
