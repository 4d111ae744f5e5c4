#pragma once

#include "capture/files/reader.hpp"

namespace bustap::files {

/// The output of xxd, hexdump or od.
OpenReader open_dump;

}  // namespace bustap::files
