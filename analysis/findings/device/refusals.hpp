#pragma once

#include "analysis/findings/rule.hpp"

namespace bustap::analysis {

/// What the station's state says about a refusal.
enum class RefusalCause : std::uint8_t {
    unknown,
    writing_unknown,  ///< The station has yet to say whether writing is on. A host often asks only after a refusal.
    writing_off,
    wrong_setup_area,
    auto_tuning,
};

[[nodiscard]] RefusalCause cause_of(const GoodFrame& row);

/// A station's refusals that have one explanation.
struct Refusals {
    Tally tally;
    Mentions codes;
    Mentions subjects;

    void add(const GoodFrame& row);
    /// "It refused 3 requests for Set Point with code 2203 (Operation error)."
    [[nodiscard]] std::string text() const;
};

}  // namespace bustap::analysis
