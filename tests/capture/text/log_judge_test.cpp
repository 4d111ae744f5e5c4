#include "capture/files/text/log/log_judge.hpp"

#include <fmt/core.h>

#include "tests/capture/text/rules.hpp"
#include "tests/support/catch.hpp"

namespace bustap::files::rules::log_judge_test {

/// The runs that are taken. "Q" and "R" stand for the first two known frames, in the text and in the result.
std::string taken(std::string_view text) {
    std::string log;
    for (const char c : text) log += c == 'Q' ? "01 03 0A C4 5B" : (c == 'R' ? "01 03 02 7F 9B 3E" : std::string(1, c));
    LogBatch batch = scanned(log);
    const FrameScorer score = known_frames();
    LogJudge judge(score);
    judge.judge(batch);
    std::string all;
    for (const LogRun& run : batch.runs) {
        const std::string hex = hex_of(batch.bytes_of(run));
        if (run.taken) add_word(all, hex == "01030ac45b" ? "Q" : (hex == "0103027f9b3e" ? "R" : hex));
    }
    if (judge.doubted.count > 0) add_word(all, fmt::format("(doubts line {})", judge.doubted.first));
    return all;
}

TEST_CASE("log judge: hex without a good checksum") {
    check_rules(
        taken,
        {
            {"words that lead to good frames lead to traffic",
             {"bus: Q\nbus: 9A 7B 6C 5D", "Q 9a7b6c5d"},
             {"bus: Q\nkey: 9A 7B 6C 5D", "Q (doubts line 2)"}},
            {"so does a direction mark", {"tx Q\nrx 9A 7B 6C 5D", "Q 9a7b6c5d"}, {"tx Q\nrx 10 20 30 40", "Q"}},
            {"and a line without words", {"bus: Q\n\n9A 7B 6C 5D", "Q 9a7b6c5d"}, {"bus: Q\n\n9A7B6C5D", "Q"}},
            {"a stray byte needs a mark", {"tx Q\nrx 00", "Q 00"}, {"tx Q\nstatus 00", "Q"}},
            {"a number after a mark is a count", {"tx Q\nrx 25", "Q"}, {"tx Q\nrx 2F", "Q 2f"}},
            {"bytes may have a line each", {"tx Q\nrx 0x7\nrx 0x8", "Q 07 08"}, {"tx Q\nrx 0x7\n\nrx 0x8", "Q"}},
            {"a damaged frame begins like a good one",
             {"bus: Q\nodd: 01 03 9A 7B", "Q 01039a7b"},
             {"bus: Q\nodd: 01 04 9A 7B", "Q (doubts line 2)"}},
            {"a part of a frame is a copy", {"bus: Q\nhead: 01 03 0A C4", "Q"}, {"tx Q\nrx 01 03 0A C4", "Q 01030ac4"}},
            {"six bytes with colons are an address",
             {"tx Q\nrx on 7C:9E:BD:46:51:04", "Q"},
             {"tx Q\nrx on 7C 9E BD 46 51 04", "Q 7c9ebd465104"}},
            {"the end of a frame may have a comment",
             {"Q\n01 03 02 7F\n9B 3E is its end", "Q 0103027f 9b3e"},
             {"Q\n01 03 02 7F\n9B 3F is its end", "Q 0103027f"}},
            {"if it is on the next line",
             {"Q\n01 03 02 7F\n9B 3E is its end", "Q 0103027f 9b3e"},
             {"Q\n01 03 02 7F\n\n9B 3E is its end", "Q 0103027f"}},
            {"a count after a mark goes on with words", {"tx Q\ntx 12 registers", "Q"}, {"tx Q\ntx 12", "Q 12"}},
            {"a little hex does not make prose a log",
             {"\n\n\n\n9A 7B 6C 5D", "(doubts line 5)"},
             {"\n\n\n9A 7B 6C 5D", "9a7b6c5d"}},
            {"three marked lines do",
             {"\n\n\n\n\n\n\n\n\n\ntx 9A 7B 6C 5D\ntx 9A 7B 6C 5E\ntx 9A 7B 6C 5F", "9a7b6c5d 9a7b6c5e 9a7b6c5f"},
             {"\n\n\n\n\n\n\n\n\n\ntx 9A 7B 6C 5D\ntx 9A 7B 6C 5E", "(doubts line 11)"}},
        });
}

TEST_CASE("log judge: where the bytes begin and end") {
    check_rules(taken, {
                           {"a counter is on every line", {"11 Q\n12 R", "Q R"}, {"Q\n12 R\nQ", "Q 120103027f9b3e Q"}},
                           {"a length is right", {"Q\n06 R\nQ", "Q R Q"}, {"Q\n07 R\nQ", "Q 070103027f9b3e Q"}},
                           {"a damaged frame loses its counter too",
                            {"11 Q\n12 R\n13 9A 7B 6C 5D", "Q R 9a7b6c5d"},
                            {"Q\nR\n13 9A 7B 6C 5D", "Q R 139a7b6c5d"}},
                           {"a number may begin a comment", {"Q 12 registers", "Q"}, {"Q 12", "01030ac45b12"}},
                           {"a checksum may be set apart", {"01 03 0A | C4 5B", "Q"}, {"Q | C4 5B", "Q"}},
                       });
}

TEST_CASE("log judge: hex, unpadded or decimal") {
    check_rules(taken, {
                           {"unpadded bytes need a checksum", {"1 3 A C4 5B", "Q"}, {"1 3 A C4 5C", ""}},
                           {"so do decimal ones", {"1,3,10,196,91", "Q"}, {"1,3,10,196,92", ""}},
                           {"then damaged frames count too",
                            {"1,3,10,196,91\n1,3,10,196,92", "Q 01030ac45c"},
                            {"Q\n1,3,10,196,192", "Q"}},
                           {"the end of a list of numbers is no stray byte",
                            {"Q\n1,3,10,196,92\nR\n1960;92", "Q R"},
                            {"Q\n92\nR", "Q 92 R"}},
                           {"unless the frames follow numbers too",
                            {"1,100,Q\n2,196,92\n3,200,R", "Q 92 R"},
                            {"Q\n2,196,92\nR", "Q R"}},
                           {"a short list after words may be chance",
                            {"levels 1 3 10 196 91", ""},
                            {"levels 17 6 32 52 85 120 144", "11062034557890"}},
                           {"one digit before padded bytes is a length", {"5 Q\n6 R", "Q R"}, {"1 03 0A C4 5B", "Q"}},
                       });
}

TEST_CASE("log judge: named fields") {
    check_rules(taken, {
                           {"a field with good frames always holds traffic",
                            {"err=no;frame=Q\nerr=short;frame=00", "Q 00"},
                            {"err=no;frame=Q\nerr=short;unit=00", "Q"}},
                           {"if an equals sign names it",
                            {"no frame=Q\nshort frame=00", "Q 00"},
                            {"no frame: Q\nshort frame: 00", "Q"}},
                           {"without checksums, its name may tell",
                            {"bad data=0A-1B\nbad data=0C-1D\nbad data=0E-1F", "0a1b 0c1d 0e1f"},
                            {"bad key=0A-1B\nbad key=0C-1D\nbad key=0E-1F", ""}},
                           {"after three lists",
                            {"bad data=0A-1B\nbad data=0C-1D", ""},
                            {"bad data=0A-1B\nbad data=0C-1D\nbad data=00-10", "0a1b 0c1d 0010"}},
                           {"of two bytes or more",
                            {"bad data=0A\nbad data=0C\nbad data=0E", ""},
                            {"bad hex=0A-0B\nbad hex=0C-0D\nbad hex=0E-0F", "0a0b 0c0d 0e0f"}},
                           {"or the bytes of a dead line",
                            {"junk=00-FE\njunk=FF-00\njunk=F8-00", "00fe ff00 f800"},
                            {"junk=00-00\njunk=00-00\njunk=00-00", ""}},
                       });
}

TEST_CASE("log judge: bytes that are logged twice") {
    check_rules(taken, {
                           {"a second layer repeats the first",
                            {"tx Q\nparser Q\nrx R\nparser R", "Q R"},
                            {"tx Q\ntx Q\nrx R\nrx R", "Q Q R R"}},
                           {"also without directions",
                            {"port Q\nparser Q\nport R\nparser R", "Q R"},
                            {"port Q\nparser Q\nport Q\nparser Q", "Q Q Q Q"}},
                           {"a reply may copy its request",
                            {"tx Q\nrx Q\ntx R\nrx R", "Q Q R R"},
                            {"tx Q\nsent Q\ntx R\nsent R", "Q R"}},
                           {"a retry is sent again",
                            {"tx Q\ntx retry Q\ntx R\ntx retry R", "Q Q R R"},
                            {"tx Q\ntx uart Q\ntx R\ntx uart R", "Q R"}},
                           {"a layer repeats most of the time",
                            {"tx Q\nsent Q\nsent R\nsent 11 06 20 34 55 78 90", "Q Q R 11062034557890"},
                            {"tx Q\nrx R\nparser R", "Q R"}},
                           {"a line may spell its bytes twice",
                            {"tx b'\\x01\\x03\\n\\xc4[' (Q)", "Q"},
                            {"tx b'\\x01\\x03\\n\\xc4[' rx Q", "Q Q"}},
                       });
}

}  // namespace bustap::files::rules::log_judge_test
