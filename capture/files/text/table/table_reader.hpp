#pragma once

#include "capture/files/reader.hpp"

namespace bustap::files {

/// A table with a byte to a row.
OpenReader open_table;

}  // namespace bustap::files
