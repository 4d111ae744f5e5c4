#pragma once

#include <concepts>

#include "base/append_integer.hpp"
#include "base/escape.hpp"

// The text in our two tags. Each line holds a key and its columns, separated by tabs.
namespace bustap {

/// Tabs and line ends in `text` are spelled out, so it stays one column.
inline void append_record_column(std::string& out, std::string_view text) {
    out += '\t';
    append_printable(out, text);
}

void append_record_column(std::string& out, std::integral auto number) { append_integer(out += '\t', number); }

void append_record_line(std::string& out, std::string_view key, const auto&... columns) {
    out += key;
    (append_record_column(out, columns), ...);
    out += '\n';
}

}  // namespace bustap
