#include <fmt/core.h>

#include "dissectors/modbus/crc.hpp"
#include "tests/dissectors/wire.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/dice.hpp"

namespace bustap::wire {
namespace {

std::vector<Role> roles(const std::vector<Row>& rows) { return column(rows, &Row::role); }

constexpr Role asks = Role::request;
constexpr Role replies = Role::response;

Chunk segment(const std::string& bytes, Side side, std::uint32_t connection, int milliseconds) {
    return {.bytes = as_bytes(bytes),
            .time = std::chrono::milliseconds{milliseconds},
            .timing = Timing::chunk,
            .edges = Edges::likely,
            .side = side,
            .connection = connection,
            .link = &link_named("192.0.2.1:502", Medium::network, true)};
}

TEST_CASE("the next end of a CRC is the first size at which it turns zero") {
    Dice dice;
    for (int round = 0; round < 300; ++round) {
        const std::string text =
            modbus(spaced_hex(dice.bytes(20))) + std::string(dice.below(4), '\0') + modbus(spaced_hex(dice.bytes(9)));
        const Bytes bytes = as_bytes(text);
        const std::size_t from = dice.below(bytes.size());
        const auto passes = [&](std::size_t size) { return bustap::modbus::crc(bytes.first(size)) == 0; };
        std::size_t end = from + 1;
        while (end <= bytes.size() && (!passes(end) || passes(end - 1))) ++end;
        REQUIRE(bustap::modbus::next_crc_end(bytes, from) == (end <= bytes.size() ? end : 0));
    }
}

TEST_CASE("the three framings of Modbus mean the same") {
    const auto rtu = rows_of({modbus("01 03 006B 0002"), modbus("01 03 04 022B 0064")});
    const auto ascii = rows_of({":0103006B00028F\r\n", ":010304022B006467\r\n"});
    const auto tcp = rows_of({modbus_tcp(7, "01 03 006B 0002"), modbus_tcp(7, "01 03 04 022B 0064")});
    CHECK(rtu.at(1).summary == "Read holding registers: 006B = 555 100");
    for (const auto& rows : {ascii, tcp}) {
        REQUIRE(rows.size() == 2);
        CHECK(rows[1].summary == rtu[1].summary);
        CHECK(rows[1].request == 1);
        CHECK((rows[0].ranges_hold && rows[1].ranges_hold));
    }
    CHECK(ascii[1].protocol == "modbus-ascii");
    CHECK_THAT(ascii[1].fields, Catch::Contains("006C=100@11+4"));
    CHECK(tcp[1].check == Check::none);
    CHECK_THAT(tcp[1].fields, Catch::Contains("006C=100@11+2"));
    CHECK_THAT(rows_of({":0103006B000290\r\n"}).at(0).summary, Catch::Contains("LRC 90, expected 8F"));
}

TEST_CASE("an RTU request from address 0 is not taken for a Modbus TCP header") {
    Bus bus;
    for (int count = 1; count <= 125; ++count)
        bus.feed(segment(modbus(fmt::format("01 03 0000 {:04X}", count)), Side::first, 1, count));
    const auto rows = bus.finish();
    CHECK(std::ranges::count(rows, "modbus-rtu", &Row::protocol) == 125);
}

TEST_CASE("replies pair by connection and transaction number, in any order") {
    Bus bus;
    bus.feed(segment(modbus_tcp(1, "01 03 0010 0001") + modbus_tcp(2, "01 03 0020 0001"), Side::first, 1, 0));
    bus.feed(segment(modbus_tcp(1, "01 03 0030 0001"), Side::first, 2, 1));
    bus.feed(segment(modbus_tcp(2, "01 03 02 0002"), Side::second, 1, 2));
    bus.feed(segment(modbus_tcp(1, "01 03 02 0003"), Side::second, 2, 3));
    bus.feed(segment(modbus_tcp(9, "01 03 02 0009") + modbus_tcp(1, "01 03 02 0001"), Side::second, 1, 4));
    const auto rows = bus.finish();
    REQUIRE(rows.size() == 7);
    CHECK_THAT(rows[3].summary, Catch::EndsWith("0020 = 2"));
    CHECK_THAT(rows[4].summary, Catch::EndsWith("0030 = 3"));
    CHECK(rows[5].accesses == 0);
    CHECK_THAT(rows[6].summary, Catch::EndsWith("0010 = 1"));
}

TEST_CASE("a reply with a byte count of two bytes is a reply, and gives no values") {
    const std::string request = modbus("01 03 7000 0001");
    const std::string large = modbus("01 03 0002 1781");
    const std::string small = modbus("01 03 0002 0005");
    const auto rows = rows_of({request, large, request, small});
    CHECK(roles(rows) == std::vector{asks, replies, asks, replies});
    CHECK(rows[1].accesses + rows[3].accesses == 0);
    CHECK(roles(Bus().read(0, request).read(10, small).finish()) == std::vector{asks, replies});
    CHECK(Bus()
              .untimed(request, Edges::likely, Side::first)
              .untimed(small, Edges::likely, Side::second)
              .finish()
              .at(1)
              .request == 1);
    // The same bytes are a sound request for five registers.
    CHECK(roles(rows_of({request, small})) == std::vector{asks, asks});
    CHECK(roles(Bus().read(0, request).read(200, small).finish()) == std::vector{asks, asks});
}

TEST_CASE("a vendor's frames get their roles from the evidence, or none") {
    const std::string request = modbus("01 41 0000 0002");
    const std::string counted = modbus("01 41 04 11223344");
    const std::string bare = modbus("01 41 11223344 55");
    const std::string stray = hex("FF");
    constexpr Role noise = Role::noise;
    constexpr Role unknown = Role::unknown;
    CHECK(roles(Bus().read(0, stray).read(30, counted).read(200, request).read(10, counted).finish()) ==
          std::vector{noise, replies, asks, replies});
    CHECK(roles(Bus()
                    .read(0, stray)
                    .read(30, bare)
                    .read(200, request)
                    .read(10, bare)
                    .read(200, request)
                    .read(10, bare)
                    .finish()) == std::vector{noise, unknown, unknown, unknown, asks, replies});
    Bus blocks;
    blocks.untimed(request, Edges::likely, Side::first).untimed(request, Edges::likely, Side::first);
    blocks.untimed(bare, Edges::likely, Side::second).untimed(bare, Edges::likely, Side::second);
    CHECK(roles(blocks.finish()) == std::vector{asks, asks, replies, replies});
}

TEST_CASE("a device identification may come in parts") {
    const auto rows = rows_of({modbus("01 2B 0E 01 02"), hex("01 2B 0E 01 01 00 00 03 02 05 56 32 2E 31 31 D4 5C"),
                               modbus("01 2B 0D 00 00"), modbus("01 AB 01")});
    REQUIRE(rows.size() == 4);
    CHECK(rows[1].summary == "Read device identification: V2.11");
    CHECK_THAT(rows[3].summary, Catch::StartsWith("Encapsulated interface: refused"));
}

TEST_CASE("noise that is text is shown as text") {
    CHECK(rows_of({"~25004690\r"}).at(0).summary == "Noise, 10 bytes: ~25004690<CR>");
    CHECK(rows_of({hex("7E 32 B5 30 30 34 36")}).at(0).summary == "Noise, 7 bytes");
}

}  // namespace
}  // namespace bustap::wire
