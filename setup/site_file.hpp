#pragma once

#include "setup/setup.hpp"

// The saved options of one installation, in TOML: line settings, protocols, maps, links and stations.
namespace bustap {

/// Applies the whole file over `setup`, or nothing. Throws InputError with the file, the line and the cause.
void read_site_file(const std::string& path, Setup& setup, const NoteSink& note = {});

/// Replaces the file whole or not at all. Maps are named relative to it. Throws InputError.
void write_site_file(const std::string& path, const Setup& setup);

}  // namespace bustap
