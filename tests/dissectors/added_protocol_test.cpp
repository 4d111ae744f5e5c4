// All that a new protocol needs in order to have named values is in this file.

#include "base/error.hpp"
#include "dissectors/addressing.hpp"
#include "dissectors/maps/map_description.hpp"
#include "dissectors/protocol.hpp"
#include "dissectors/registry.hpp"
#include "dissectors/stations/device_setup.hpp"
#include "dissectors/words/summary.hpp"
#include "tests/dissectors/wire.hpp"
#include "tests/support/catch.hpp"

namespace bustap {
namespace {

/// `toy = 7` is cell 7, and each cell belongs to the control point of its last digit.
class ToyAddressing final : public Addressing {
public:
    ToyAddressing() : Addressing({.title = "Toy", .stations = {0, 9999}, .address_keys = "toy"}) {}

    void read_address(const MapKey& key, WordPart /*half*/, std::vector<Location>& locations) const override {
        const auto cell = static_cast<std::uint32_t>(key.integer(0, 99));
        locations.push_back({.addressing = this, .address = cell, .channel = static_cast<std::uint8_t>(cell % 10)});
    }
    [[nodiscard]] ShortText address_text(const ShortText& /*area*/, std::uint32_t address) const override {
        return ShortText("#").append(std::to_string(address));
    }
};

/// "?1000 07" asks station 1000 for cell 7, and "!1000 07 04D2" answers.
class ToyProtocol final : public Protocol {
public:
    ToyProtocol(std::string_view name, const Addressing* addressing)
        : Protocol({name, name}), addressing_(addressing) {}

    [[nodiscard]] const Addressing* addressing() const override { return addressing_; }
    [[nodiscard]] std::unique_ptr<Framer> make_framer() const override { return std::make_unique<Framer>(); }

    Shape identify(Message& message) const override {
        if (message.text.size() < 8) return Shape::neither;
        message.station = number_in(message.text.subspan(1, 4));
        return message.text[0] == '?' ? Shape::request : Shape::reply;
    }
    [[nodiscard]] Fit fit(Bytes /*request*/, Bytes /*reply*/) const override { return Fit::good; }
    void interpret(Message& message, std::vector<Access>& accesses) const override {
        if (message.text.size() != 13) return;
        message.operation = Operation::read;
        accesses.push_back({.encoding = Encoding::hex4,
                            .address = static_cast<std::uint32_t>(number_in(message.text.subspan(6, 2))),
                            .count = 1,
                            .data = message.text.subspan(9),
                            .offset = 9});
    }
    void summarize(std::string& out, const Message& /*message*/) const override { out += "Read"; }
    void add_fields(FieldCursor& /*fields*/, const Message& /*message*/) const override {}

private:
    static int number_in(Bytes digits) {
        int number = 0;
        for (const std::uint8_t digit : digits) number = number * 10 + digit % 16;
        return number;
    }

    const Addressing* addressing_;
};

const Message& toy_exchange(Dissector& dissector, const Protocol& protocol, std::string_view reply) {
    const std::string request = "?" + std::string(reply.substr(1, 7));
    dissector.dissect({.bytes = as_bytes(request), .protocol = &protocol, .check = Check::ok});
    return dissector.dissect({.bytes = as_bytes(reply), .protocol = &protocol, .check = Check::ok});
}

TEST_CASE("a protocol that is added at run time brings its own map keys and station numbers") {
    const std::string_view map = R"([variables]
level = { label = "Level", toy = 7, holding = 0, decimals = "decimals", unit = "m" }
places = { toy = 10, teaches = "decimals" })";
    auto devices = std::make_shared<DeviceSetup>();
    CHECK_THROWS_WITH(devices->maps.add("tank.toml", as_bytes(map)), Catch::Contains("unknown key \"toy\""));
    CHECK_THROWS_AS(parse_station_setup("1000=tank"), UsageError);

    static const ToyAddressing addressing;
    const Protocol& toy = registry().add(std::make_shared<ToyProtocol>("toy", &addressing));
    const Protocol& sister = registry().add(std::make_shared<ToyProtocol>("sister", &addressing));
    devices->maps.add("tank.toml", as_bytes(map));
    devices->stations.push_back(parse_station_setup("1000=tank,decimals=1"));
    CHECK_THAT(describe_catalog(devices->maps), Catch::Contains("Modbus RTU, Toy  "));
    CHECK_THAT(describe_map(devices->maps.find("tank")), Catch::Contains("#7"));
    CHECK_THROWS_WITH(devices->maps.add("bad.toml", as_bytes("[variables]\na = { toy = 100 }")),
                      "bad.toml, line 2: \"toy\" must be from 0 to 99");

    Dissector dissector({.devices = devices});
    CHECK(summary(toy_exchange(dissector, toy, "!1000 07 04D2")) == "Read: Level (point 7) = 123.4 m");
    CHECK(summary(toy_exchange(dissector, toy, "!1000 08 04D2")) == "Read: #8 = 1234");
    CHECK(summary(toy_exchange(dissector, toy, "!0232 07 04D2")) == "Read: #7 = 1234");  // 1000 less 3 times 256
    // Two framings with one addressing reach the same station.
    toy_exchange(dissector, sister, "!1000 10 0002");
    CHECK(summary(toy_exchange(dissector, toy, "!1000 07 04D2")) == "Read: Level (point 7) = 12.34 m");
}

TEST_CASE("a station has its name in a protocol that maps cannot describe") {
    const ToyProtocol plain("plain", nullptr);
    auto devices = std::make_shared<DeviceSetup>();
    devices->stations.push_back({.station = 1000, .model = "e5cc", .name = "Kiln"});
    Dissector dissector({.devices = devices});
    const Message& reply = toy_exchange(dissector, plain, "!1000 07 04D2");
    CHECK(reply.station_name == "Kiln");
    CHECK(reply.device == nullptr);
    CHECK(reply.values.empty());
}

}  // namespace
}  // namespace bustap
