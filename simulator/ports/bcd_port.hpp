#pragma once

#include <cstdio>

#include "simulator/plant.hpp"

namespace bustap::simulator {

/// A PLC sets up and polls the plant's E5AFs, as a value change dump of the wires.
void write_bcd_port(const Plant& plant, std::FILE* file);

}  // namespace bustap::simulator
