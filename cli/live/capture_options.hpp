#pragma once

#include "capture/live/live_capture.hpp"
#include "setup/setup.hpp"

namespace bustap::cli {

/// -w, --duration, rotation and the like.
[[nodiscard]] OptionGroup capture_options();

/// "90", "10m", "8h". Throws UsageError.
[[nodiscard]] std::optional<Duration> read_time_span(const Arguments& arguments, std::string_view name);

/// Throws UsageError if a --line names a link that is none of the ports.
void check_line_links(const std::vector<std::string>& ports, const Setup& setup, const Arguments& arguments);

/// The ports are the operands. Throws UsageError.
[[nodiscard]] LiveOptions read_capture_options(const Arguments& arguments, const Setup& setup);

}  // namespace bustap::cli
