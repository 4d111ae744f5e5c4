#include "capture/live/chunk_queue.hpp"
#include "capture/live/count_watch.hpp"
#include "capture/live/error_marks.hpp"
#include "capture/telnet.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/dice.hpp"

namespace bustap::live_test {

using namespace std::chrono_literals;

TEST_CASE("PARMRK's escapes are undone wherever the reads end") {
    Dice dice;
    for (int round = 0; round < 100; ++round) {
        MarkedBytes expected;
        ByteBuffer escaped;
        for (const std::uint8_t value : dice.bytes(100)) {
            const std::uint8_t kind = dice.byte();
            const auto byte = static_cast<std::uint8_t>(value % 3 == 0 ? 0xFF : value % 3 == 1 ? 0 : value);
            const bool marked = kind % 3 == 0;
            if (marked || byte == 0xFF) escaped.push_back(0xFF);
            if (marked) escaped.push_back(0);
            escaped.push_back(byte);
            expected.bytes.push_back(byte);
            expected.marks.push_back(!marked ? 0 : byte == 0 ? mark::line_break : mark::parity | mark::framing);
        }
        ErrorMarkDecoder decoder;
        MarkedBytes joined;
        for (Bytes rest = escaped; !rest.empty();) {
            const Bytes read = rest.first(std::min(rest.size(), 1 + dice.below(5)));
            rest = rest.subspan(read.size());
            MarkedBytes chunk = decoder.decode(read);
            REQUIRE((chunk.marks.empty() || chunk.marks.size() == chunk.bytes.size()));
            chunk.marks.resize(chunk.bytes.size());
            joined.bytes.insert(joined.bytes.end(), chunk.bytes.begin(), chunk.bytes.end());
            joined.marks.insert(joined.marks.end(), chunk.marks.begin(), chunk.marks.end());
        }
        REQUIRE(joined.bytes == expected.bytes);
        REQUIRE(joined.marks == expected.marks);
    }
}

TEST_CASE("The driver's counters settle what the escapes leave open") {
    const auto narrowed = [](Marks counted) {
        std::vector<Marks> marks{0, mark::parity | mark::framing, mark::line_break};
        narrow_marks(marks, counted);
        return marks;
    };
    CHECK(narrowed(0) == std::vector<Marks>{0, mark::parity | mark::framing, mark::line_break});
    CHECK(narrowed(mark::parity) == std::vector<Marks>{0, mark::parity, mark::parity});
    CHECK(narrowed(mark::framing | mark::line_break) == std::vector<Marks>{0, mark::framing, mark::line_break});
}

TEST_CASE("An owned chunk outlives what it was made from") {
    OwnedChunk owned;
    {
        const ByteBuffer bytes{1, 2};
        const std::vector<Marks> marks{0, mark::parity};
        const std::string protocol = "a name that is too long to be kept in place";
        owned = OwnedChunk(Chunk{.bytes = bytes, .marks = marks, .protocol = protocol});
    }
    CHECK(spaced_hex(owned.bytes) == "01 02");
    CHECK(spaced_hex(owned.marks) == "00 01");
    CHECK((owned.protocol == "a name that is too long to be kept in place"));
}

TEST_CASE("A full queue drops one long run, counts it and marks it") {
    ChunkQueue queue(4800, Interruption::dropped);
    const auto push = [&] { queue.push({.bytes = ByteBuffer(1000)}); };
    for (int i = 0; i < 6; ++i) push();
    CHECK(queue.dropped_bytes() == 2000);
    CHECK(queue.pop(0s)->interruption == Interruption::none);
    push();
    CHECK(queue.dropped_bytes() == 3000);
    while (queue.pop(0s)) {
    }

    SECTION("on the chunk that follows") {
        push();
        push();
        CHECK(queue.pop(0s)->interruption == Interruption::dropped);
        CHECK(queue.pop(0s)->interruption == Interruption::none);
    }
    SECTION("at the end, if none follows") {
        queue.close();
        CHECK(queue.pop(0s)->interruption == Interruption::dropped);
        CHECK(queue.has_ended());
    }
}

TEST_CASE("A full queue marks the gap on each link that lost bytes, and on no other") {
    ChunkQueue queue(2400, Interruption::dropped);
    for (const char* name : {"kept", "kept", "a", "b"})
        queue.push({.bytes = ByteBuffer(1000), .link = &link_named(name)});
    while (queue.pop(0s)) {
    }
    queue.push({.bytes = ByteBuffer{1}, .link = &link_named("kept")});
    std::map<std::string, bool> marked;
    while (const auto chunk = queue.pop(0s)) marked[chunk->link->name] = chunk->interruption == Interruption::dropped;
    CHECK(marked == std::map<std::string, bool>{{"a", true}, {"b", true}, {"kept", false}});
}

TEST_CASE("What a driver only counts becomes events") {
    using Events = std::vector<std::pair<Event, std::uint32_t>>;
    CountWatch watch;
    const auto look = [&](const platform::SerialCounts& counts, MarkedBytes read = {}) {
        std::vector<OwnedChunk> chunks;
        watch.look(counts, std::move(read), chunks);
        Events events;
        for (const OwnedChunk& chunk : chunks) {
            if (chunk.event != Event::none) events.emplace_back(chunk.event, chunk.event_count);
        }
        return events;
    };
    SECTION("bytes sent, at once and once") {
        CHECK(look({.transmitted = 12}) == Events{{Event::transmitted, 12}});
        CHECK(look({.transmitted = 12}).empty());
        CHECK(look({.transmitted = 15}) == Events{{Event::transmitted, 3}});
    }
    SECTION("errors whose marks never come, as with cdc-acm") {
        const platform::SerialCounts counts{.parity_errors = 2, .framing_errors = 3, .breaks = 1};
        CHECK(look(counts, {.bytes = {1}}).empty());
        CHECK(look(counts) == Events{{Event::parity_error, 2}, {Event::framing_error, 3}, {Event::line_break, 1}});
        CHECK(look(counts).empty());
    }
    SECTION("but not errors whose marks come with the next read") {
        CHECK(look({.parity_errors = 1}, {.bytes = {1}}).empty());
        CHECK(look({.parity_errors = 1}, {.bytes = {2}, .marks = {mark::parity}}).empty());
        CHECK(look({.parity_errors = 1}).empty());
    }
}

ByteBuffer through_telnet(Bytes stream, const std::function<std::size_t()>& read_size) {
    TelnetDecoder decoder;
    ByteBuffer data;
    while (!stream.empty()) {
        const Bytes read = stream.first(std::min(stream.size(), read_size()));
        decoder.decode(read, data);
        stream = stream.subspan(read.size());
    }
    decoder.settle(data);
    return data;
}

TEST_CASE("Telnet's commands and escapes are taken out wherever the reads end") {
    const std::vector<ByteBuffer> commands{from_hex("FF F1"), from_hex("FF FD 2C"),
                                           from_hex("FF FA 2C 6B FF FF FF F0")};
    Dice dice;
    for (int round = 0; round < 100; ++round) {
        ByteBuffer stream = from_hex("FF FB 03 FF FD 03");
        ByteBuffer expected;
        for (const std::uint8_t value : dice.bytes(100)) {
            const std::uint8_t kind = dice.byte();
            expected.push_back(kind % 2 == 0 ? 0xFF : value);
            stream.insert(stream.end(), expected.back() == 0xFF ? 2 : 1, expected.back());
            if (const std::size_t which = kind % 7U; which < commands.size()) {
                stream.insert(stream.end(), commands[which].begin(), commands[which].end());
            }
        }
        REQUIRE(through_telnet(stream, [&] { return 1 + dice.below(8); }) == expected);
    }
    CHECK(through_telnet(from_hex("FF FB 2C 01 FF FF 0D 00"), [] { return 1; }) == from_hex("01 FF 0D 00"));
}

TEST_CASE("A raw stream that looks like Telnet in places is not changed") {
    const char* hex = GENERATE("FF", "FF FB", "FF FB 01", "FF FF 01", "FF FB 00 FF FF", "FF FB 00 FF FB 00 FF FF",
                               "FF FB FF FB FF FD", "01 FF FB 03 FF FD 03 FF FF");
    const auto size = static_cast<std::size_t>(GENERATE(1, 2, 100));
    CHECK(through_telnet(from_hex(hex), [&] { return size; }) == from_hex(hex));
}

}  // namespace bustap::live_test
