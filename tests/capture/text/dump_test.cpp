#include "capture/files/text/dump/dump_reader.hpp"

#include <fmt/core.h>

#include "tests/capture/text/rules.hpp"
#include "tests/support/catch.hpp"

namespace bustap::files::rules::dump_test {

std::string dump_of(std::string_view text) {
    const TextResult result = read_text(open_dump, text);
    return result.notes.starts_with("error: this is not a dump")
               ? "no dump"
               : result.chunks + (result.notes.empty() ? "" : ", ") + result.notes;
}

TEST_CASE("dumps: the layout") {
    check_rules(
        dump_of,
        {
            {"offsets agree with the rows", {"0000 0a 0b\n0002 0c", "0a0b 0c"}, {"0000 0a 0b\n0003 0c", "no dump"}},
            {"an offset has four digits", {"0x0000: 0a\n0001h: 0b", "0a 0b"}, {"000: 0a\n001: 0b", "no dump"}},
            {"a blank follows the offset", {"0000 0a\n0001 0b", "0a 0b"}, {"0000:0a\n0001:0b", "no dump"}},
            {"a row ends before a word", {"0000 0a ok\n0001 0b", "0a 0b"}, {"0000 0a 0c\n0001 0b", "no dump"}},
            {"offsets may be octal", {"0007 0a\n0010 0b", "0a 0b"}, {"0007 0a\n0011 0b", "no dump"}},
            {"one row must look like xxd's", {"00000000: 0a0b", "0a0b"}, {"00000000 0a0b", "no dump"}},
            {"checksums tell the order of bytes",
             {"0000 0301 7f02 3e9b\n0006", "0103027f9b3e"},
             {"0000 0103 027f 9b3e\n0006", "0103027f9b3e"}},
            {"without them, a colon does",
             {"0000: 0a0b\n0002: 0c0d", "0a0b 0c0d"},
             {"0000 0a0b\n0002 0c0d", "0b0a 0d0c, no checksum shows the byte order of the words;"}},
            {"the last offset removes padding",
             {"0000 0301 c40a 005b\n0005", "01030ac45b"},
             {"0000 0301 c40a 005b\n0006", "01030ac45b00"}},
            {"checksums tell the base",
             {"0000 001 003 012 304 133\n0005", "01030ac45b"},
             {"0000 001 003 010 196 091\n0005", "01030ac45b"}},
            {"a column of characters is no cells",
             {"0000 41 42  AB\n0002 43", "4142 43"},
             {"0000 41 42  AC\n0003 43", "4142ac 43"}},
            {"a character cell may be a space",
             {"0000   a      \\n 304\n0004", "61200ac4"},
             {"0000   a      \\q 304\n0004", "no dump"}},
            {"rows without offsets need checksums",
             {" 0301 7f02 3e9b", "0103027f9b3e"},
             {" 0301 7f02 3e9c", "no dump"}},
        });
}

TEST_CASE("dumps: repeated and missing rows") {
    check_rules(dump_of, {
                             {"a star repeats a row",
                              {"0000 0a 0b\n*\n0006 0c", "0a0b 0a0b 0a0b 0c"},
                              {"0000 0a 0b\n*\n0005 0c", "no dump"}},
                             {"a last star has no length",
                              {"0000 0a\n0001 0b\n*",
                               "0a 0b, the dump ends with '*', so it does not say how often its last row repeats;"},
                              {"0000 0a\n0001 0b\n*\n0003", "0a 0b 0b"}},
                             {"a jump is a gap, but a new start is none",
                              {"0000 0a\n0001 0b\n0002 0c\n0003 0d\n0005 0e",
                               "0a 0b 0c 0d ~0e, line 5: bytes are missing or out of order before this row;"},
                              {"0000 0a\n0001 0b\n0002 0c\n0003 0d\n0000 0e", "0a 0b 0c 0d 0e"}},
                             {"other lines are counted",
                              {"$ xxd bus\n0000 0a\n0001 0b", "0a 0b, skipped 1 line without bytes;"},
                              {"\n0000 0a\n0001 0b", "0a 0b"}},
                         });
}

TEST_CASE("dumps: any bytes come back, in rows of any width") {
    Dice dice;
    for (int round = 0; round < 30; ++round) {
        const std::size_t width = 4 + dice.below(29);
        const ByteBuffer wire = random_bytes(dice, width + 1 + dice.below(100));
        std::string text;
        for (std::size_t at = 0; at < wire.size(); at += width) {
            const Bytes row = Bytes(wire).subspan(at, std::min(width, wire.size() - at));
            text += fmt::format("{:08x}: {:{}}  ", at, spaced_hex(row), 3 * width);
            for (const std::uint8_t byte : row) text += byte >= ' ' && byte <= '~' ? static_cast<char>(byte) : '.';
            text += '\n';
        }
        check_equal(text, hex_of(read_text(open_dump, text).bytes), hex_of(wire));
    }
}

}  // namespace bustap::files::rules::dump_test
