#include "capture/files/text/log/log_reader.hpp"

#include <fmt/core.h>

#include "tests/capture/text/rules.hpp"
#include "tests/support/catch.hpp"

namespace bustap::files::rules::log_reader_test {

std::string chunks_of(std::string_view text) { return read_text(open_log, text).chunks; }
std::string notes_on(std::string_view text) { return read_text(open_log, text).notes; }

TEST_CASE("log reader: which times and directions count") {
    check_rules(chunks_of, {
                               {"elapsed times rise",
                                {"1.5 0A\n2.5 0B\n3.5 01 03 0A C4 5B", "1.5@0a 2.5@0b 3.5@01030ac45b"},
                                {"3.5 0A\n1.5 0B\n2.5 01 03 0A C4 5B", "0a 0b 01030ac45b"}},
                               {"they may begin again for the other direction",
                                {"1.5 Tx 0A\n3.5 Tx 0B\n2.5 Rx 01 03 0A C4 5B", "1.5@>0a 2.5@<01030ac45b 3.5@>0b"},
                                {"1.5 Tx 0A\n3.5 Tx 0B\n2.5 Tx 01 03 0A C4 5B", "0a 0b 01030ac45b"}},
                               {"an elapsed time does not pass midnight",
                                {"1.5 0A\n90000.5 01 03 0A C4 5B", "1.5@0a 90000.5@01030ac45b"},
                                {"23:59:59 0A\n0:00:01 01 03 0A C4 5B", "86399@0a 86401@01030ac45b"}},
                               {"one time above many lines is a title",
                                {"Began 0:00:01\n01 03 0A C4 5B\n0A\n0B", "01030ac45b 0a 0b"},
                                {"Began 0:00:01\n01 03 0A C4 5B", "1@01030ac45b"}},
                               {"checksums tell hundredths from a byte",
                                {"00:00:10:01 03 0A C4 5B", "10@01030ac45b"},
                                {"00:00:10:25 01 03 0A C4 5B", "10.25@01030ac45b"}},
                               {"one direction alone is none",
                                {"Rx 01 03 0A C4 5B\nRx 0A", "01030ac45b 0a"},
                                {"Tx 01 03 0A C4 5B\nRx 0A", ">01030ac45b <0a"}},
                           });
}

TEST_CASE("log reader: notes") {
    check_rules(notes_on, {
                              {"lines without bytes are counted",
                               {"Oven\n01 03 0A C4 5B", "skipped 1 line without bytes;"},
                               {"\nTx:\n01 03 0A C4 5B", ""}},
                              {"a log may have no good frame",
                               {"01 03 0A C4 5C", "no checksum holds in these bytes;"},
                               {"Oven 12", "error: this text holds no bytes in hexadecimal;"}},
                              {"counters are reported",
                               {"11 01 03 0A C4 5B\n12 01 03 0A C4 5B",
                                "line 1 and 1 more: took the first number for a counter or a length;"},
                               {"11: 01 03 0A C4 5B\n12: 01 03 0A C4 5B", ""}},
                              {"a string may be shortened",
                               {R"(Tx "\1\3\n\304["...)", "line 1: the log leaves out bytes at '...';"},
                               {R"(Tx "\1\3\n\304[")", ""}},
                              {"a star stands for missing rows",
                               {"01 03 0A C4 5B\n*",
                                "skipped 1 line without bytes; line 2: a dump without offsets cannot say how many rows "
                                "its '*' leaves out;"},
                               {"01 03 0A C4 5B\n**", "skipped 1 line without bytes;"}},
                          });
}

struct Style {
    std::string_view before;
    std::string_view byte;
    std::string_view separator;
    std::string_view after;

    [[nodiscard]] std::string line(Bytes bytes) const {
        std::string text(before);
        for (const std::uint8_t& each : bytes) {
            text.append(&each == bytes.data() ? "" : separator).append(fmt::format(fmt::runtime(byte), each));
        }
        return text.append(after) + '\n';
    }
};

constexpr auto styles = std::to_array<Style>({
    {"", "{:02X}", " ", ""},
    {"", "{:02x}", "", ""},
    {"", "{:02X}", ":", ""},
    {"RX: ", "{:02X}", "-", ""},
    {"RX: ", "{:02X}", ".", ""},
    {"port data: ", "{:02X}", ",", ""},
    {"port data: ", "{:X}", " ", ""},
    {"[10:54:16][D][uart:1]: <<< ", "{:02X}", ":", ""},
    {"2026-03-04 10:54:16,018 DEBUG recv: ", "{:#x}", " ", ""},
    {"", "<{:02X}>", "", ""},
    {"Rx b'", "\\x{:02x}", "", "'"},
    {"read(3, \"", "\\{:o}", "", "\", 256)"},
    {R"({"log": "\u001b[36mRx b')", "\\\\x{:02x}", "", R"('\u001b[0m"})"},
    {R"({"log": "read(3, \")", "\\\\{:o}", "", R"json(\", 256)"})json"},
});

TEST_CASE("log reader: any bytes come back in any style, wherever the lines break") {
    // These bytes spell times and dates more often than most.
    const ByteBuffer likely = from_hex("00 01 03 10 12 20 23 31 59 AB");
    Dice dice;
    for (const Style& style : styles) {
        for (int round = 0; round < 4; ++round) {
            ByteBuffer wire;
            std::vector<ByteBuffer> frames;
            for (int count = 0; count < 20; ++count) {
                ByteBuffer frame = random_bytes(dice, 8);
                frame[0] = 0x0A;
                for (std::size_t i = 2; i < 6; ++i) frame[i] = likely[dice.below(likely.size())];
                wire.insert(wire.end(), frame.begin(), frame.end());
                frames.push_back(frame);
            }
            std::string text;
            for (std::size_t at = 0, size = 8; at < wire.size(); at += size, size = 1 + dice.below(9)) {
                text += style.line(Bytes(wire).subspan(at, std::min(size, wire.size() - at)));
            }
            check_equal(text, hex_of(read_text(open_log, text, {.score = known_frames(frames)}).bytes), hex_of(wire));
        }
    }
}

TEST_CASE("log reader: a line may be longer than the reader's buffer") {
    const ByteBuffer wire = from_hex(repeated("01030AC45B", 3500));
    for (const Style& style : {styles[0], styles[1], styles[2], Style{"", "0x{:02x}", ", ", ""}}) {
        const std::string text = style.line(wire);
        check_equal(text.substr(0, 40), read_text(open_log, text).bytes == wire ? "whole" : "changed", "whole");
    }
}

TEST_CASE("log reader: a last line that is cut anywhere changes no line before it") {
    for (const Style& style : styles) {
        const std::string line = style.line(from_hex("11062034557890"));
        for (std::size_t size = 0; size < line.size(); ++size) {
            const std::string text = line + line + line.substr(0, size);
            check_equal(text, hex_of(read_text(open_log, text).bytes).substr(0, 28), repeated("11062034557890", 2));
        }
    }
}

}  // namespace bustap::files::rules::log_reader_test
