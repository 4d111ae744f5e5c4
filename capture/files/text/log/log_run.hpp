#pragma once

#include "capture/chunk.hpp"
#include "capture/files/text/characters.hpp"
#include "capture/files/text/stamp.hpp"

// A log is read in two steps. The scanner finds every stretch of text that could be bytes, which we call a run. The
// judge then picks the runs that are traffic, by their place in the line and by the checksums on similar lines.
namespace bustap::files {

enum class Spelling : std::uint8_t {
    pairs,     ///< 01 03
    prefixed,  ///< 0x1 0x03
    packed,    ///< 0103
    unpadded,  ///< 1 3 A
    decimal,   ///< 1 3 10
    text,      ///< <STX>01, "\x01%"
    verbatim,  ///< :0103, where the digits themselves were sent, and then a line ending.
};

/// What stands before a run.
enum class Lead : std::uint8_t {
    nothing,    ///< At most times, counters and levels.
    direction,  ///< A direction mark, on this line or the one above.
    words,
};

struct LogRun {
    /// Four places in the batch where the bytes may begin, or end. The first is the one that the spelling suggests. The
    /// second leaves out a number that may be a counter or part of a comment. The third includes all numbers of the
    /// group, and the fourth all but its outermost piece.
    using Bounds = std::array<std::uint32_t, 4>;
    static constexpr std::size_t inner_bound = 1;

    Bounds starts{};
    Bounds ends{};
    Stamp stamp;
    std::uint64_t line = 0;
    std::uint64_t stamp_line = 0;
    std::uint64_t label = 0;  ///< A hash of the words before it.
    std::uint64_t field = 0;  ///< A hash of the word right before it, if that names it as in "FRAME=". Else zero.
    std::uint32_t group = 0;  ///< Runs of one group are different ways to read the same text.
    Spelling spelling = Spelling::pairs;
    Lead lead = Lead::nothing;
    Side side = Side::unknown;
    char separator = 0;
    bool assigned = false;       ///< An equals sign joins it to its field's name.
    bool called_data = false;    ///< Its field has a name that logs give to bytes.
    bool after_numbers = false;  ///< Numbers that are no bytes stand before it in its group.
    bool numbered = false;       ///< The last of those is set off only as its bytes are.
    bool in_sentence = false;    ///< It is short, and goes on with words.
    bool ordinary = false;       ///< It could be plain numbers or words, so it counts only if checksums hold.
    bool ends_line = false;
    bool below_heading = false;   ///< Its time or direction stands on a line of its own.
    bool retry = false;           ///< The log says that it is sent again.
    bool cut = false;             ///< It goes on from the previous piece of a very long line.
    bool shortened = false;       ///< The log says that it leaves out the rest.
    bool begins_in_time = false;  ///< Its first two digits may be the time's fraction.
    bool taken = false;

    [[nodiscard]] std::size_t size() const { return ends[0] - starts[0]; }
    [[nodiscard]] bool looks_like_mac_address() const { return size() == 6 && (separator == ':' || separator == '-'); }
    /// Whether it is hex with a separator or a prefix for each byte.
    [[nodiscard]] bool is_hex_list() const { return spelling == Spelling::pairs || spelling == Spelling::prefixed; }
};

/// No frame is shorter.
inline constexpr std::size_t shortest_frame = 4;

/// The runs of a stretch of lines, which are judged together.
struct LogBatch {
    std::vector<LogRun> runs;
    ByteBuffer bytes;

    [[nodiscard]] std::uint32_t end() const { return static_cast<std::uint32_t>(bytes.size()); }
    [[nodiscard]] Bytes between(std::uint32_t start, std::uint32_t end) const {
        return Bytes(bytes).subspan(start, end - start);
    }
    [[nodiscard]] Bytes bytes_of(const LogRun& run) const { return between(run.starts[0], run.ends[0]); }
};

/// Lines that were treated alike, for a note.
struct LineTally {
    std::uint64_t count = 0;
    std::uint64_t first = 0;
    std::uint64_t last = 0;

    void add(std::uint64_t line) {
        if (count == 0) first = line;
        count += line == last ? 0 : 1;
        last = line;
    }
};

/// Adds `value` to a hash.
[[nodiscard]] constexpr std::uint64_t hashed_with(std::uint64_t hash, std::uint64_t value) {
    return (hash ^ value) * 0x100'0000'01B3 + 1;
}

}  // namespace bustap::files
