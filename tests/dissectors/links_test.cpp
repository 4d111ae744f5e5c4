#include <fmt/core.h>

#include <random>

#include "tests/dissectors/wire.hpp"
#include "tests/support/catch.hpp"

namespace bustap::wire {
namespace {

using namespace std::chrono_literals;

struct AdapterRead {
    std::string bytes;
    Time time{};
    const Link* link = &lone_link;
    Side side = Side::unknown;
};

/// An adapter that hands over what it has each time its timer runs out.
struct Adapter {
    const Link* link;
    Side side = Side::unknown;
    Duration timer = 16ms;
    Duration phase{};
    std::vector<AdapterRead> reads;

    Time receive(Time start, std::string_view frame, Duration character) {
        for (const char byte : frame) {
            start += character;
            const Time read = start - (start + phase) % timer + timer;
            if (reads.empty() || reads.back().time != read) reads.push_back({"", read, link, side});
            reads.back().bytes += byte;
        }
        return start;
    }
};

struct Seen {
    std::string bytes;
    std::string link;
    Role role = Role::noise;
    std::string answers;  ///< The body of its request.
    Time start{};
    bool among_links = false;
    std::string notice;
};

std::vector<Seen> decode_together(const std::vector<Adapter>& adapters, std::uint32_t baud = 9600) {
    std::vector<AdapterRead> reads;
    for (const Adapter& adapter : adapters) reads.insert(reads.end(), adapter.reads.begin(), adapter.reads.end());
    std::ranges::stable_sort(reads, {}, &AdapterRead::time);
    std::vector<Seen> rows;
    Decoder decoder({.line = LineSettings{.baud = baud}}, [&](const Message& message) {
        rows.push_back({std::string(as_text(message.frame.bytes)), std::string(message.link_name), message.role,
                        std::string(as_text(message.request_text)), message.frame.start, message.frame.among_links,
                        message.notices.empty() ? "" : message.notices.back().text});
    });
    for (const Adapter& adapter : adapters) decoder.feed({.link = adapter.link});
    for (const AdapterRead& read : reads) {
        decoder.feed({.bytes = as_bytes(read.bytes),
                      .time = read.time,
                      .timing = Timing::chunk,
                      .side = read.side,
                      .link = read.link});
    }
    decoder.finish();
    return rows;
}

struct Poller {
    std::mt19937 dice;
    bool one_request = false;
    int unanswered_in_100 = 0;
    int longest_pause_ms = 40;
    std::vector<std::string> sent;

    int between(int least, int most) {
        return least + static_cast<int>(dice() % static_cast<unsigned>(most - least + 1));
    }

    void run(Adapter& host, Adapter& stations, std::uint32_t baud) {
        const Duration character = LineSettings{.baud = baud}.character_time();
        Time now = 1s;
        for (int i = 0; i < 60; ++i) {
            const int station = one_request ? 1 : between(1, 2);
            const bool writes = !one_request && between(0, 4) == 0;
            const int count = one_request ? 2 : between(1, 3);
            const std::string request = modbus(fmt::format("{:02X} {} {:04X} {:04X}", station, writes ? "06" : "03",
                                                           one_request ? 0 : between(0x10, 0x3F0), count));
            now = host.receive(now, sent.emplace_back(request), character);
            if (i > 3 && between(1, 100) <= unanswered_in_100) {
                now += 400ms;
                continue;
            }
            std::string reply = fmt::format("{:02X} 03 {:02X}", station, 2 * count);
            for (int word = 0; word < count; ++word) reply += fmt::format("{:04X}", between(0, 1200));
            now += 4 * character + 1ms * between(2, 25);
            now = stations.receive(now, sent.emplace_back(writes ? request : modbus(reply)), character);
            now += 4 * character + 1ms * between(2, longest_pause_ms);
        }
    }
};

TEST_CASE("each link gives the rows that it would alone, and all come in order of time") {
    const unsigned seed = GENERATE(range(0U, 5U));
    std::vector<Adapter> buses;
    for (unsigned i = 0; i < 3; ++i) {
        Adapter& bus = buses.emplace_back(Adapter{.link = &link_named(fmt::format("port{}", i)), .phase = 5ms * i});
        Poller{.dice = std::mt19937(3 * seed + i), .unanswered_in_100 = 10}.run(bus, bus, 9600);
    }
    const std::vector<Seen> all = decode_together(buses);
    CHECK(std::ranges::is_sorted(all, {}, &Seen::start));
    CHECK(std::ranges::all_of(all, &Seen::among_links));
    for (const Adapter& bus : buses) {
        std::vector<std::pair<std::string, std::string>> together;
        std::vector<std::pair<std::string, std::string>> alone;
        for (const Seen& row : all) {
            if (row.link == bus.link->name) together.emplace_back(row.bytes, row.answers);
        }
        for (const Seen& row : decode_together({bus})) alone.emplace_back(row.bytes, row.answers);
        CHECK(together == alone);
    }
}

TEST_CASE("the two directions of a line come in the order of the conversation") {
    const Link& line = link_named("line", Medium::serial, true);
    const unsigned seed = GENERATE(range(0U, 48U));
    const std::uint32_t baud = std::array{9600U, 38400U, 115200U}[seed % 3];
    Poller poller{.dice = std::mt19937(seed),
                  .one_request = seed % 4 == 3,
                  .unanswered_in_100 = seed % 5 == 0 ? 10 : 0,
                  .longest_pause_ms = seed % 7 < 3 ? 5 : 60};
    const bool host_is_first = seed % 2 == 0;
    Adapter host{&line, host_is_first ? Side::first : Side::second, seed % 8 == 1 ? 1ms : 16ms,
                 1ms * poller.between(0, 15)};
    Adapter stations{&line, host_is_first ? Side::second : Side::first, seed % 8 == 2 ? 1ms : 16ms,
                     1ms * poller.between(0, 15)};
    poller.run(host, stations, baud);

    const std::vector<Seen> rows = decode_together({host, stations}, baud);
    CAPTURE(seed);
    REQUIRE(rows.size() == poller.sent.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
        CAPTURE(i);
        REQUIRE(spaced_hex(as_bytes(rows[i].bytes)) == spaced_hex(as_bytes(poller.sent[i])));
        if (rows[i].role == Role::response) REQUIRE(poller.sent[i - 1].starts_with(rows[i].answers));
    }
}

TEST_CASE("two links that hold one direction each get a hint") {
    Adapter host{&link_named("out")};
    Adapter stations{&link_named("in")};
    Poller{.dice = std::mt19937(1)}.run(host, stations, 9600);
    std::vector<std::string> notices;
    for (const Seen& row : decode_together({host, stations})) {
        if (!row.notice.empty()) notices.push_back(row.notice);
    }
    REQUIRE(notices.size() == 1);
    CHECK_THAT(notices[0],
               Catch::StartsWith("out holds only requests and in only replies") && Catch::Contains("--duplex"));
}

TEST_CASE("a reply whose CRC ends in 00 is cut whole from a stream of replies") {
    std::string reply;
    for (unsigned value = 0x100; reply.empty() || reply.back() != 0; ++value)
        reply = modbus(fmt::format("01 03 04 0000 {:04X}", value));
    const std::string bytes = reply + reply;
    const Link& line = link_named("line", Medium::serial, true);
    CHECK(cuts(Bus().feed({.bytes = as_bytes(bytes), .side = Side::second, .link = &line}).finish()) ==
          std::vector{reply, reply});
}

TEST_CASE("an event is a row of its own, and does not split the frame that is under way") {
    const std::string frame = modbus("01 03 0010 0001");
    Bus bus;
    bus.untimed(frame.substr(0, 3))
        .feed({.event = Event::parity_error})
        .feed({.event = Event::parity_error, .event_count = 2});
    const auto rows = bus.untimed(frame.substr(3)).finish();
    REQUIRE(rows.size() == 2);
    CHECK(rows[0].summary == "The receiver counted 3 parity errors");
    CHECK(rows[1].bytes == frame);
}

}  // namespace
}  // namespace bustap::wire
