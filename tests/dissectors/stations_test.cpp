#include "dissectors/stations/stations.hpp"
#include "base/error.hpp"
#include "dissectors/registry.hpp"
#include "dissectors/words/readings.hpp"
#include "dissectors/words/summary.hpp"
#include "tests/dissectors/wire.hpp"
#include "tests/support/catch.hpp"

namespace bustap {
namespace {

const Message& dissect_compoway(Dissector& dissector, std::string_view text) {
    static std::string bytes;
    bytes = wire::compoway(text);
    return dissector.dissect(
        {.bytes = as_bytes(bytes), .protocol = &registry().find("compoway-f"), .check = Check::ok});
}

std::string pv_decoded_by(Dissector& dissector) {
    dissect_compoway(dissector, "010000101C00000000001");
    return summary(dissect_compoway(dissector, "01000001010000000004D2"));
}

TEST_CASE("a snapshot keeps a station's state, and shares no later change") {
    Dissector original({});
    dissect_compoway(original, "010000101C0000E000001");
    dissect_compoway(original, "0100000101000000000001");
    Dissector snapshot = original;
    dissect_compoway(original, "010000101C0000E000001");
    dissect_compoway(original, "0100000101000000000002");
    CHECK_THAT(pv_decoded_by(original), Catch::EndsWith("PV = 12.34"));
    CHECK_THAT(pv_decoded_by(snapshot), Catch::EndsWith("PV = 123.4"));
}

TEST_CASE("a snapshot keeps a fault that the original has seen end") {
    Dissector original({});
    dissect_compoway(original, "010000101C00001000001");
    dissect_compoway(original, "0100000101000000000040");
    Dissector snapshot = original;
    dissect_compoway(original, "010000101C00001000001");
    dissect_compoway(original, "0100000101000000000000");
    CHECK_THAT(pv_decoded_by(original), Catch::EndsWith("PV = raw 1234"));
    CHECK_THAT(pv_decoded_by(snapshot), Catch::EndsWith("PV = no reading (Input error)"));
}

TEST_CASE("the modes of a station follow its status word and the commands that it accepts") {
    Dissector dissector({});
    dissect_compoway(dissector, "010000101C00001000001");
    const StationFacts read = dissect_compoway(dissector, "0100000101000001100000").facts;
    CHECK(read.writing_enabled == false);
    CHECK(read.ram_write_mode == true);
    CHECK(read.running == false);

    dissect_compoway(dissector, "0100030050700");
    const Message& refusal = dissect_compoway(dissector, "01000F30052203");
    CHECK(refusal.facts.setup_area == 0);
    REQUIRE(refusal.written.size() == 1);
    CHECK(refusal.written[0].name == "move_to_setup_area_1");

    dissect_compoway(dissector, "0100030050001");
    CHECK(dissect_compoway(dissector, "01000030050000").facts.writing_enabled == true);
    dissect_compoway(dissector, "0100030050700");
    CHECK(dissect_compoway(dissector, "01000030050000").facts.setup_area == 1);

    CHECK_FALSE(dissect_compoway(dissector, "0100030050600").expects_reply);
    const StationFacts after_reset = dissect_compoway(dissector, "010000503").facts;
    CHECK_FALSE(after_reset.setup_area);
    CHECK_FALSE(after_reset.ram_write_mode);
}

TEST_CASE("a station can be given for one link") {
    for (const std::string link : {"oven", "/dev/ttyUSB0", "[::1]:502", "a+b", "Line 2, east", "user@host"}) {
        const std::string text = "3@" + link + "=e5cc,decimals=1";
        CHECK(parse_station_setup(text).link == link);
        CHECK(to_string(parse_station_setup(text)) == text);
    }
    CHECK_THROWS_AS(parse_station_setup("3@=e5cc"), UsageError);
    CHECK_THROWS_AS(parse_station_setup("@oven=e5cc"), UsageError);
}

TEST_CASE("a link goes by several names") {
    const Link& pair = duplex_link(link_named("/dev/ttyUSB0"), link_named("/dev/a+b"));
    const DeviceSetup setup{.links = {{"ttyUSB0", "oven"}}};
    for (const char* name : {"oven", "/dev/a+b+/dev/ttyUSB0", "/dev/ttyUSB0", "ttyUSB0", "a+b"}) {
        CHECK(setup.is_name_of(name, pair));
    }
    CHECK_FALSE(setup.is_name_of("USB0", pair));
    CHECK_FALSE(setup.is_name_of("oven", link_named("/dev/ttyUSB1")));
    CHECK_FALSE(setup.is_name_of("a", link_named("a+b")));
}

/// The PV of station 1 on a link, and the notices that come with it.
std::string pv_on(std::string_view link, std::initializer_list<const char*> options) {
    auto setup = std::make_shared<DeviceSetup>();
    for (const char* option : options) setup->stations.push_back(parse_station_setup(option));
    const std::array accesses{
        Access{.encoding = Encoding::hex8, .area = ShortText("C0"), .count = 1, .data = as_bytes("000004D2")}};
    Message message{.frame = {.protocol = &registry().find("compoway-f"), .among_links = true},
                    .role = Role::response,
                    .operation = Operation::read,
                    .station = 1,
                    .accesses = accesses};
    Stations stations(setup, link_named(link));
    stations.interpret(message);
    std::string text;
    append_reading(text, message.values.front());
    for (const Notice& notice : message.notices) text += "; " + notice.text;
    return text;
}

TEST_CASE("what is given for a link stands over what is given for all") {
    const auto options = {"1@a=e5cc,decimals=2", "1=e5cc,decimals=1,unit=F", "1@c=e5cn"};
    CHECK(pv_on("a", options) == "12.34 °F");
    CHECK(pv_on("b", options) == "123.4 °F");
    CHECK_THAT(pv_on("c", options), Catch::StartsWith("raw 1234; station 1 on c: ") &&
                                        Catch::Contains("Extend the option to --device 1@c=e5cn,"));
    CHECK_THAT(pv_on("line 2", {"1=e5cc"}), Catch::Contains("Add --device 1@'line 2'=e5cc,decimals=N"));
    CHECK_THAT(pv_on("b", {"1@a=e5cc"}), Catch::Contains("Add --device 1@b=MODEL"));
}

}  // namespace
}  // namespace bustap
