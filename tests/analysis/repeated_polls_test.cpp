#include <fmt/core.h>

#include <array>
#include <map>
#include <random>

#include "analysis/bus_analysis.hpp"
#include "capture/source.hpp"
#include "dissectors/registry.hpp"
#include "dissectors/stations/device_setup.hpp"
#include "tests/dissectors/wire.hpp"
#include "tests/support/catch.hpp"

namespace bustap {
namespace {

std::string in_full(std::span<const Value> values) {
    std::string text;
    for (const Value& value : values) {
        text += fmt::format("{}@{} {} {} {} '{}' state {} places {} flags {} {} bytes {}+{} {}\n", value.name,
                            value.address.view(), value.raw.value_or(-77), value.value.value_or(-77), value.unit,
                            value.text, static_cast<int>(value.state), value.decimals, value.flags.size(), value.bits,
                            value.range.offset, value.range.size, value.out_of_range);
    }
    return text;
}

std::string in_full(const BusReport& report) {
    std::string text;
    for (const Finding& finding : report.findings) text += fmt::format("{} {}\n", finding.id, finding.count);
    for (const StationReport& station : report.stations) {
        for (const VariableReport& one : station.variables) {
            text += fmt::format("{} {} {} {} {} {} {} {}:", station.station, one.title, one.reading, one.count,
                                one.without_reading, one.last_frame, one.min.value_or(-77), one.max.value_or(-77));
            for (const TrendPoint& point : one.trend) text += fmt::format(" {}..{}", point.min, point.max);
            text += '\n';
        }
    }
    return text;
}

const Message& dissect_modbus(Dissector& dissector, const std::string& bytes) {
    return dissector.dissect(
        {.bytes = as_bytes(bytes), .protocol = &registry().find("modbus-rtu"), .check = Check::ok});
}

// A snapshot keeps no list of an earlier reply, so it works every value out afresh.
TEST_CASE("a reply to a repeated poll gives the values and the statistics that it would give as the first") {
    struct Poll {
        int address;
        int count;
    };
    // Readings, decimal point, input type and unit, in both address modes, and registers that no map has.
    constexpr std::array polls{Poll{0x0000, 2}, Poll{0x0000, 12}, Poll{0x0001, 4}, Poll{0x0420, 2}, Poll{0x0C00, 10},
                               Poll{0x2000, 6}, Poll{0x2410, 1},  Poll{0x2C00, 5}, Poll{0x7000, 3}};
    constexpr std::array words{0, 0, 0, 0, 1, 1, 2, 5, 6, 0x40, 1234, 0x7FFF, 0xFFFF};
    auto devices = std::make_shared<DeviceSetup>();
    for (const char* station : {"1=e5cc", "2=e5cc,decimals=1,unit=F", "129=e5cn"}) {
        devices->stations.push_back(parse_station_setup(station));
    }
    std::mt19937 random(GENERATE(1U, 2U, 3U));
    const auto one_of = [&](const auto& all) { return all.at(random() % all.size()); };

    Dissector dissector({.devices = devices});
    BusAnalysis with_repeats(SourceInfo{});
    BusAnalysis afresh(SourceInfo{});
    // The host mostly keeps to a cycle, and most registers keep their number.
    std::array<std::pair<int, Poll>, 6> cycle;
    std::map<std::pair<int, int>, int> registers;
    int scaled = 0;
    int voided = 0;
    int repeated = 0;
    for (std::size_t exchange = 0; exchange < 1500; ++exchange) {
        auto& [station, poll] = cycle.at(exchange % cycle.size());
        if (station == 0 || random() % 12 == 0) {
            station = one_of(std::array{1, 1, 2, 3, 129});
            poll = one_of(polls);
        }
        std::string data = fmt::format("{:02X}03{:02X}", station, 2 * poll.count);
        for (int i = 0; i < poll.count; ++i) {
            int& word = registers[{station, poll.address + i}];
            if (random() % 8 == 0) word = one_of(words);
            data += fmt::format("{:04X}", word);
        }
        const std::string request =
            wire::modbus(fmt::format("{:02X}03{:04X}{:04X}", station, poll.address, poll.count));
        const std::string reply = wire::modbus(data);

        const Message& asked = dissect_modbus(dissector, request);
        with_repeats.add(asked);
        afresh.add(asked);
        Dissector snapshot = dissector;
        const Message& answer = dissect_modbus(dissector, reply);
        const Message& expected = dissect_modbus(snapshot, reply);
        const std::span<const Value> values = answer.values;
        REQUIRE(in_full(values) == in_full(expected.values));
        REQUIRE(answer.facts.running == expected.facts.running);
        REQUIRE(answer.notices.size() == expected.notices.size());
        REQUIRE(expected.values_as_in == 0);
        with_repeats.add(answer);
        afresh.add(expected);
        scaled += !values.empty() && values.front().decimals > 0 ? 1 : 0;
        voided += !values.empty() && values.front().state == ValueState::voided ? 1 : 0;
        repeated += answer.values_as_in != 0 ? 1 : 0;
    }
    CHECK(in_full(with_repeats.report()) == in_full(afresh.report()));
    CHECK(scaled > 10);
    CHECK(voided > 10);
    CHECK(repeated > 100);
}

}  // namespace
}  // namespace bustap
