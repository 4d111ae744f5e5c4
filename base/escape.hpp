#pragma once

#include <string>
#include <string_view>

// Text from a bus, a map or a file name must stay text wherever it goes. Each of these takes any
// bytes and gives valid UTF-8: a byte that is none is spelled out, as in "<FF>".
namespace bustap {

/// Control characters and direction overrides are spelled out: "<ESC>", "<LF>", "<U+202E>".
void append_printable(std::string& out, std::string_view text);
[[nodiscard]] std::string printable(std::string_view text);

/// A JSON string, with its quotes.
void append_json_string(std::string& out, std::string_view text);

/// One printable CSV field, quoted where it must be. Text that a spreadsheet would run as a formula
/// gets an apostrophe before it; a negative number does not.
void append_csv_field(std::string& out, std::string_view text);

/// Printable text for an HTML element or a quoted attribute.
[[nodiscard]] std::string html_escaped(std::string_view text);

/// The terminal columns that printable text takes; East Asian characters take two.
[[nodiscard]] std::size_t display_width(std::string_view text);

}  // namespace bustap
