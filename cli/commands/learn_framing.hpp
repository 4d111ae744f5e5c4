#pragma once

#include "setup/options.hpp"

namespace bustap::cli {

/// `bustap learn --framing`: drafts a protocol file, and writes it to `path`, or for "-" to standard output.
/// Throws InputError if the bytes show no framing.
void learn_framing(const Arguments& arguments, const std::string& path);

}  // namespace bustap::cli
