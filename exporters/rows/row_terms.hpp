#pragma once

#include "base/time_text.hpp"
#include "dissectors/message.hpp"

// What the formats have in common, so that they say the same thing in the same words.
namespace bustap::rows {

struct InterruptionTerms {
    std::string_view name;  ///< "link-lost"
    std::string_view explanation;
};
[[nodiscard]] InterruptionTerms terms_for(Interruption interruption, Medium medium = Medium::unknown);

/// As the site file renames it.
[[nodiscard]] inline std::string_view link_of(const Message& message) {
    return message.link_name.empty() ? message.frame.link->name : message.link_name;
}

/// "first-try"; empty for Turn::none.
[[nodiscard]] std::string_view turn_name(Turn turn);

/// "parity", "framing", "parity or framing" or "break"
[[nodiscard]] std::string_view marks_name(Marks marks);
/// "parity error", "break"
[[nodiscard]] std::string marks_phrase(Marks marks);

/// The start of a timed frame for programs to read.
[[nodiscard]] DecimalText start_seconds(const Frame& frame);

/// The names of the bits that are set, with spaces between them.
void append_flag_names(std::string& out, const Value& value);

/// Calls `take(value, written)` for what a station has reported or accepted in this message. A write
/// counts only once its reply has come, so one that is refused, unanswered or broadcast never does.
template <typename Take>
void for_each_reading(const Message& message, Take take) {
    if (message.role != Role::response || message.error || message.frame.is_damaged()) return;
    for (const Value& value : message.written) take(value, true);
    for (const Value& value : message.values) take(value, false);
}

/// Which table a plain register lies in, such as "holding": its address alone does not say.
[[nodiscard]] ShortText area_of(const Message& message, bool written);

}  // namespace bustap::rows
