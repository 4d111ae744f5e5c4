#include <fmt/core.h>

#include <fstream>
#include <random>
#include <set>

#include "capture/recording/format/packer.hpp"
#include "capture/recording/recording_format.hpp"
#include "tests/capture/recording/recordings.hpp"
#include "tests/support/catch.hpp"

namespace bustap::recording_test {

using Catch::Contains;

Names descriptions_in(const std::string& path) {
    Names all;
    for (const Heard& heard : heard_in({path})) all.push_back(heard.description);
    return all;
}

TEST_CASE("A recording of version 1 is read as ever, and its port is its link") {
    const ByteBuffer poll = from_hex("01 03 00 00 00 02 C4 0B");
    const ByteBuffer damaged = from_hex("00 41 FF");
    const ByteBuffer marks{4, 0, 3};
    Names expected;
    for (Chunk chunk : std::vector<Chunk>{
             {.time = start, .line = line_7e2},
             {.bytes = poll, .time = start + 1001us, .line = line_7e2},
             {.bytes = damaged, .marks = marks, .time = start + 2s, .line = line_7e2},
             {.time = start + 3s, .line = LineSettings{250'000}, .interruption = Interruption::link_lost},
             {.bytes = as_bytes("B"), .time = start + 4s, .interruption = Interruption::overrun}}) {
        chunk.timing = Timing::chunk;
        chunk.link = &port_link();
        expected.push_back(describe(chunk));
    }
    CHECK(descriptions_in(version_1_fixture) == expected);
}

TEST_CASE("A recording of version 2 is read, and written, byte for byte as ever") {
    const Link& pair = link_named("/dev/ttyUSB1+/dev/ttyUSB2", Medium::serial, true);
    const Link& server = link_named("192.0.2.7:502", Medium::network);
    const Link& can = link_named("can0", Medium::can);
    const std::vector<RecordedLink> links{{&port_link(), Side::unknown, line_7e2},
                                          {&pair, Side::first, LineSettings{19'200}},
                                          {&pair, Side::second},
                                          {&server},
                                          {&can}};
    const ByteBuffer marks{4, 0, 3};
    const std::vector<Chunk> chunks{read_of("a", start + 1001us),
                                    read_of("bcd", start + 2s),
                                    read_of("", start + 3s),
                                    {.bytes = as_bytes("e"),
                                     .marks = Bytes(marks).first(1),
                                     .time = start + 4s,
                                     .side = Side::second,
                                     .link = &pair},
                                    {.bytes = as_bytes("fgh"),
                                     .marks = marks,
                                     .time = start + 3s,
                                     .side = Side::second,
                                     .interruption = Interruption::overrun,
                                     .event = Event::framing_error,
                                     .event_count = 300,
                                     .link = &pair},
                                    {.bytes = as_bytes("ij"),
                                     .time = start + 5s,
                                     .timing = Timing::chunk,
                                     .side = Side::first,
                                     .event = Event::reset_by_server,
                                     .connection = 70'000,
                                     .link = &server,
                                     .client = &client_at("192.0.2.1")},
                                    {.bytes = as_bytes("kl"),
                                     .time = start + 6s,
                                     .length = 111'001ns,
                                     .protocol = "devicenet",
                                     .timing = Timing::chunk,
                                     .edges = Edges::exact,
                                     .identifier = 0x9FFF'FFFF,
                                     .link = &can}};

    const ScratchFolder folder;
    Recorder recorder({.path = folder / "a.pcap"}, links, start);
    Names expected;
    for (const RecordedLink& link : links) expected.push_back(describe(link.notice(start)));
    for (const Chunk& chunk : chunks) {
        recorder.write(chunk);
        expected.push_back(describe(chunk));
    }
    CHECK(descriptions_in(folder / "a.pcap") == expected);
    recorder.finish();
    CHECK(descriptions_in("tests/fixtures/recording-v2.pcap") == expected);
    CHECK(content_of(folder / "a.pcap") == content_of("tests/fixtures/recording-v2.pcap"));
}

TEST_CASE("Any chunks come back as they were, and each link is announced before its bytes") {
    std::mt19937 dice(GENERATE(range(1U, 9U)));
    const auto below = [&](std::uint32_t limit) { return static_cast<std::uint32_t>(dice() % limit); };
    const auto seldom = [&](std::uint32_t limit) { return below(8) == 0 ? below(limit) : 0; };
    ByteBuffer noise(9000);
    for (std::uint8_t& byte : noise) byte = static_cast<std::uint8_t>(dice());

    const ScratchFolder folder;
    Recorder recorder({.path = folder / "a.pcap", .rotate_size = below(2) * 20'000}, std::vector<RecordedLink>{},
                      start);
    Names expected;
    Time time = start;
    for (std::uint32_t i = 0; i < 600; ++i) {
        time += std::chrono::microseconds{below(20'000) + seldom(4'000'000'000)} - 3ms;
        const std::size_t size = 1 + (below(50) == 0 ? below(8000) : seldom(40));
        const Chunk chunk{.bytes = Bytes(noise).subspan(below(900), size),
                          .marks = Bytes(noise).first(below(5) == 0 ? size : 0),
                          .time = time,
                          .line = below(2) == 0 ? std::optional{line_7e2} : std::nullopt,
                          .timing = static_cast<Timing>(2 - seldom(2)),
                          .edges = static_cast<Edges>(seldom(3)),
                          .side = static_cast<Side>(seldom(3)),
                          .interruption = static_cast<Interruption>(seldom(5)),
                          .event = static_cast<Event>(seldom(10)),
                          .connection = seldom(UINT32_MAX),
                          .identifier = seldom(UINT32_MAX),
                          .link = &port_link("port" + std::to_string(below(2) + seldom(i + 1)))};
        recorder.write(chunk);
        expected.push_back(describe(chunk));
    }
    Names found;
    for (const std::string& name : names_in(folder)) {
        std::set<const Link*> announced;
        for (const Heard& heard : heard_in({folder / name})) {
            if (heard.text.empty()) announced.insert(heard.chunk.link);
            if (!heard.text.empty()) found.push_back(heard.description);
            if (!announced.contains(heard.chunk.link)) FAIL(heard.description);
        }
    }
    CHECK(found == expected);
}

TEST_CASE("A read that no packet can hold is kept in pieces") {
    const ScratchFolder folder;
    const std::string text(300'000, 'x');
    recorder_of({.path = folder / "a.pcap"}).write(read_of(text, start));
    CHECK((text_in(folder / "a.pcap") == text));
}

TEST_CASE("Single bytes cost under six bytes each") {
    const std::uint32_t baud = GENERATE(600U, 1200U, 9600U, 115'200U);
    const int ports = GENERATE(1, 4);
    const int bytes_in_poll = GENERATE(8, 15);
    const bool marked = baud == 9600 && bytes_in_poll == 15;
    const LineSettings line{.baud = baud, .parity = Parity::even};
    std::vector<RecordedLink> links;
    links.reserve(static_cast<std::size_t>(ports));
    for (int i = 0; i < ports; ++i) {
        links.push_back(
            {.link = &port_link(fmt::format("/dev/serial/by-id/usb-FTDI_FT232R_USB_UART_A50285BI-if0{}-port0", i)),
             .line = line});
    }
    const ScratchFolder folder;
    Recorder recorder({.path = folder / "a.pcap"}, links, start);
    const int polls = 1200 / ports;
    const Marks marks = mark::parity;
    for (int poll = 0; poll < polls; ++poll) {
        for (int i = 0; i <= bytes_in_poll; ++i) {
            for (const RecordedLink& link : links) {
                Chunk chunk = link.notice(start + poll * 1s + i * line.character_time() + (i < 8 ? 0ms : 40ms));
                // A live capture notes the silence after each poll.
                if (i == bytes_in_poll) chunk.time += 700ms;
                if (i < bytes_in_poll) chunk.bytes = as_bytes("x");
                if (i < bytes_in_poll && marked) chunk.marks = {&marks, 1};
                recorder.write(chunk);
            }
        }
    }
    recorder.finish();
    CAPTURE(baud, ports, bytes_in_poll);
    CHECK(static_cast<double>(fs::file_size(folder / "a.pcap")) / (polls * ports * bytes_in_poll) < 6);
}

TEST_CASE("A newer or damaged packet is refused with its cause") {
    const auto [at, value, cause] = GENERATE(table<std::size_t, int, std::string>({{0, 'X', "not one of its own"},
                                                                                   {6, 3, "format version 3"},
                                                                                   {16, 16, "no known kind"},
                                                                                   {17, 5, "out of its range"},
                                                                                   {19, 99, "ends within an entry"},
                                                                                   {22, 1, "does not name"},
                                                                                   {24, 3, "a single byte"},
                                                                                   {30, 0, "line settings"},
                                                                                   {33, 7, "does not describe"}}));
    recording::Packer packer({}, start);
    packer.add(read_of("abc", start, port_link("p")));
    ByteBuffer packet(packer.packet().begin(), packer.packet().end());
    const auto format = recording_format(recording_link_type, packet);
    packet.at(at) = static_cast<std::uint8_t>(value);
    ChunkList chunks;
    CHECK_THROWS_WITH(format->unpack({.bytes = packet, .time = start}, chunks), Contains(cause));
}

TEST_CASE("A damaged packet of version 1 is refused with its cause") {
    const auto [at, value, cause] = GENERATE(table<std::size_t, int, std::string>(
        {{7, 9, "no known kind"}, {7, 2, "lacks its mark"}, {8, 1, "line settings"}, {15, 3, "no known kind"}}));
    ByteBuffer packet = from_hex("425553544150 01 01 00002580 07 45 02 00 616263");
    packet[at] = static_cast<std::uint8_t>(value);
    ChunkList chunks;
    CHECK_THROWS_WITH(recording_format(recording_link_type, packet)->unpack({.bytes = packet}, chunks),
                      Contains(cause));
}

TEST_CASE("A copy that caught a packet before it was full shows the gap") {
    const ScratchFolder folder;
    Recorder recorder = recorder_of({.path = folder / "a.pcap"});
    recorder.write(read_of("early", start));
    const std::string early = content_of(folder / "a.pcap");
    recorder.write(read_of("missed", start));
    recorder.write(read_of(std::string(4050, 'x'), start));
    std::ofstream(folder / "copy.pcap", std::ios::binary)
        << early << content_of(folder / "a.pcap").substr(early.size());
    Names warnings;
    std::string text;
    for (const Heard& heard : heard_in({folder / "copy.pcap"}, &warnings)) {
        text += (heard.chunk.interruption == Interruption::skipped ? "|" : "") + heard.text.substr(0, 5);
    }
    CHECK(text == "early|xxxxx");
}

TEST_CASE("Missing packets are warned of once") {
    int warnings = 0;
    recording::Packer packer({}, start);
    const auto format = recording_format(recording_link_type, packer.packet(), [&](auto, auto&) { ++warnings; });
    for (int number = 0; number < 8; ++number) {
        packer.begin_packet(start);
        packer.add(read_of("abc", start));
        ChunkList chunks;
        if (number % 3 != 0) format->unpack({.bytes = packer.packet(), .time = start}, chunks);
        CHECK(warnings == (number < 4 ? 0 : 1));
    }
}

TEST_CASE("Another program's USER0 file is not taken for a recording") {
    CHECK_FALSE(recording_format(recording_link_type, from_hex("01 10 00 00 00 04 08 00 00 00 01 00 02 00 03 AA BB")));
}

}  // namespace bustap::recording_test
