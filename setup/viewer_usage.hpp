#pragma once

#include <array>

#include "setup/options.hpp"

namespace bustap {

// The values of --theme and --panel. The names are in the order of their enumerations.
enum class Theme : std::uint8_t { dark, light };
enum class Panel : std::uint8_t { detail, stations, trends, timeline, findings, registers };
inline constexpr std::array<std::string_view, 2> theme_names{"dark", "light"};
inline constexpr std::array<std::string_view, 6> panel_names{"detail",   "stations", "trends",
                                                             "timeline", "findings", "registers"};

/// The command line of both `bustap view` and `bustap-viewer`.
[[nodiscard]] Usage viewer_usage();

}  // namespace bustap
