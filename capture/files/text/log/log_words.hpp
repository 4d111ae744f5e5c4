#pragma once

#include "capture/chunk.hpp"

namespace bustap::files {

/// How firmly a mark tells the direction. Of several on a line, the last of the firmest counts.
enum class Firmness : std::uint8_t {
    none,
    hint,      ///< "->", "write": it counts only right before the bytes.
    role,      ///< "request"
    chevrons,  ///< ">>>"
    transfer,  ///< "Tx", "received"
};

enum class LogWordKind : std::uint8_t {
    other,
    direction,
    level,    ///< "DEBUG"
    filler,   ///< "serial", which may stand between a direction and its bytes.
    content,  ///< "data", a filler that names the bytes.
    unit,     ///< "bytes", a filler that follows a length.
    length,   ///< "len", a filler that a length follows.
    retry,
};

struct LogWord {
    LogWordKind kind = LogWordKind::other;
    Side side = Side::unknown;  ///< `first` is the direction in which the logging program sends.
    Firmness firmness = Firmness::none;
};

/// Upper and lower case give the same hash.
[[nodiscard]] std::uint64_t word_hash(std::string_view word);
[[nodiscard]] LogWord ascii_word(std::uint64_t hash);
/// For characters beyond ASCII, which may hold several words without spaces.
[[nodiscard]] LogWord foreign_words(std::string_view text);

}  // namespace bustap::files
