#pragma once

#include "capture/files/reader.hpp"

namespace bustap::files {

/// The bytes of the bus as they are.
OpenReader open_raw;

}  // namespace bustap::files
