#pragma once

#include "capture/files/reader.hpp"

namespace bustap::files {

/// A text with bytes spelled out among times, directions and words.
OpenReader open_log;

}  // namespace bustap::files
