#pragma once

#include <functional>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "capture/files/reader.hpp"
#include "capture/files/text/log/log_run.hpp"
#include "tests/support/dice.hpp"

// What the tests of the text readers share. They describe each result as a line of text, so that a rule fits in a
// table.
namespace bustap::files::rules {

struct Example {
    std::string_view text;
    std::string_view expected;
};

struct Rule {
    std::string_view name;
    Example shown;      ///< The rule applies to it.
    Example near_miss;  ///< It is similar, but the rule must not apply.
};

void check_rules(const std::function<std::string(std::string_view)>& describe, std::initializer_list<Rule> rules);
/// Fails the test, naming `input`, unless the two are equal.
void check_equal(std::string_view input, const std::string& actual, std::string_view expected);

/// Stands in for the checksums, so that none holds by chance. The good frames are these three and those in `more`:
///
///     01 03 0A C4 5B        01 03 02 7F 9B 3E        11 06 20 34 55 78 90
[[nodiscard]] FrameScorer known_frames(std::vector<ByteBuffer> more = {});

/// Bytes as "01030a".
[[nodiscard]] std::string hex_of(Bytes bytes);
/// ">" for the first direction, "<" for the second, and else nothing.
[[nodiscard]] std::string_view arrow_of(Side side);
/// Such as "12.5".
[[nodiscard]] std::string seconds_of(Duration time);
[[nodiscard]] std::string repeated(std::string_view text, std::size_t count);
/// Appends `word`, after a space if `text` is not empty.
void add_word(std::string& text, std::string_view word);

/// The runs that the scanner finds in the lines of `text`.
[[nodiscard]] LogBatch scanned(std::string_view text);

struct TextResult {
    std::string chunks;  ///< Such as "1.5@>0103 ~<0a!": time, "~" after a gap, direction, bytes, "!" for an error mark.
    ByteBuffer bytes;
    std::string description;
    std::string notes;  ///< Their first sentences, or that of the error after "error: ".
};

[[nodiscard]] TextResult read_text(OpenReader* open, std::string_view text, FileOptions options = {});

[[nodiscard]] ByteBuffer random_bytes(Dice& dice, std::size_t count);

}  // namespace bustap::files::rules
