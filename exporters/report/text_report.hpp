#pragma once

#include "analysis/bus_report.hpp"

namespace bustap {

struct TextReportStyle {
    bool colour = false;
    bool variables = true;  ///< Lists each station's variables.
};

/// Findings first, then stations and variables.
[[nodiscard]] std::string text_report(const BusReport& report, const TextReportStyle& style = {});

/// One finding with its advice, ending in a newline: what a live capture prints as it arises.
[[nodiscard]] std::string finding_text(const Finding& finding, const TextReportStyle& style = {});

}  // namespace bustap
