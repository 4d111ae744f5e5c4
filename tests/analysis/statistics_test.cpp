#include <fmt/core.h>

#include <random>

#include "analysis/index/station_table.hpp"
#include "analysis/statistics/histogram.hpp"
#include "analysis/statistics/trend.hpp"
#include "analysis/statistics/variable_table.hpp"
#include "base/wording.hpp"
#include "capture/source.hpp"
#include "tests/analysis/script.hpp"
#include "tests/support/catch.hpp"

namespace bustap::script {
namespace {

TEST_CASE("Percentiles are right to within 1 %") {
    std::mt19937 random(485);
    std::vector<Duration> all;
    analysis::Histogram histogram;
    for (int i = 0; i < 5000; ++i) {
        all.emplace_back(static_cast<Duration::rep>(100'000 + (random() >> random() % 20)));
        histogram.add(all.back());
    }
    std::ranges::sort(all);
    for (const unsigned percent : {1U, 50U, 95U, 99U, 100U}) {
        CHECK(to_seconds(histogram.percentile(percent)) == Approx(to_seconds(all[50 * percent - 1])).epsilon(0.01));
    }
    CHECK(histogram.min() == all.front());
    CHECK(histogram.max() == all.back());
}

TEST_CASE("A trend stays small and keeps a spike") {
    analysis::Trend trend;
    for (int i = 0; i < 100'000; ++i) trend.add(i, i == 31'234 ? 900 : 20);
    CHECK(trend.points().size() <= analysis::Trend::max_points);
    CHECK(trend.points().size() >= analysis::Trend::max_points / 4);
    const TrendPoint spike = std::ranges::max(trend.points(), {}, &TrendPoint::max);
    CHECK(spike.max == 900);
    CHECK(spike.at == Approx(31'234).margin(1000));
}

TEST_CASE("The chart of an unsigned 64-bit number without a scale does not turn negative") {
    IndexedVariable variable({}, 0);
    variable.take({.raw = -1, .state = ValueState::scale_unknown, .raw_is_unsigned = true}, {}, 0);
    CHECK(variable.track().series.whole().last == 0x1p64);
}

TEST_CASE("A station's counts and times are those of the traffic") {
    Script bus({Timing::byte}, {"1=e5cc,decimals=1,unit=C"});
    const std::string request = e5::read_status();
    const std::string reply = e5::status(e5::writing_on);
    const double exchange_ms = bus.character_ms() * static_cast<double>(request.size() + reply.size());
    for (int i = 1; i <= 20; ++i) {
        bus.send(0, request).send(10 + i, e5::status(e5::writing_on, i == 7 ? 2505 : 1000 + i));
        bus.send(500 - 10 - i - exchange_ms, "");
    }
    CHECK(bus.report().load == Approx(20 * exchange_ms / (19 * 500 + 30 + exchange_ms)).epsilon(0.001));
    bus.send(0, request)
        .send(1000, request)
        .send(20, reply)
        .send(50, e5::write("C10003", 1))
        .send(20, e5::written("1100"));

    const StationReport station = bus.report().stations.at(0);
    CHECK(station.device == "e5cc");
    CHECK(std::vector{station.requests, station.responses, station.unanswered, station.retries, station.errors} ==
          std::vector<std::uint64_t>{23, 22, 1, 1, 1});
    CHECK(to_milliseconds(station.poll_period.value()) == Approx(500).epsilon(0.01));
    CHECK(to_milliseconds(station.latency.value().min) == Approx(11).epsilon(0.01));
    CHECK(to_milliseconds(station.latency.value().p50) == Approx(20).epsilon(0.01));
    CHECK(to_milliseconds(station.latency.value().p95) == Approx(29).epsilon(0.01));

    // The refused set point is not among them.
    REQUIRE(station.variables.size() == 2);
    CHECK(station.variables[0].reading == "100.0 °C");
    CHECK(station.variables[0].min == Approx(100));
    CHECK(station.variables[0].max == Approx(250.5));
}

TEST_CASE("The poll period is found after any set-up, and in a long cycle") {
    const auto [set_up, cycle] = GENERATE(table<int, int>({{60, 1}, {0, 80}}));
    Script bus({Timing::byte, 115200});
    const auto read = [&](int address) {
        bus.send(10, wire::modbus(fmt::format("0103{:04X}0001", address))).send(10, dialects()[0].reply(1, 0));
    };
    for (int i = 0; i < set_up; ++i) read(1000 + i);
    for (int i = 0; i < 8 * cycle; ++i) read(i % cycle);
    const double exchange_ms = 20 + 15 * bus.character_ms();
    CHECK(to_milliseconds(bus.report().stations.at(0).poll_period.value()) ==
          Approx(cycle * exchange_ms).epsilon(0.01));
}

TEST_CASE("A log in whole seconds gives no latency") {
    const Dialect& modbus = dialects().front();
    BusAnalysis analysis({});
    Decoder decoder({}, [&](const Message& message) { analysis.add(message); });
    for (int i = 0; i < 9; ++i) {
        const std::string frame = i % 2 == 0 ? modbus.request(1) : modbus.reply(1, i);
        decoder.feed({.bytes = as_bytes(frame),
                      .time = std::chrono::seconds{i / 3},
                      .timing = Timing::line,
                      .edges = Edges::likely});
    }
    decoder.finish();
    CHECK(analysis.report().stations.at(0).responses == 4);
    CHECK_FALSE(analysis.report().stations.at(0).latency);
}

TEST_CASE("A written value holds until the next write") {
    Script bus({}, {"1=e5cc,decimals=0"});
    bus.exchange(e5::write("C10003", 100), e5::written())
        .send(60'000, "")
        .exchange(e5::write("C10003", 200), e5::written());
    const std::vector<TrendPoint> trend = bus.report().stations.at(0).variables.at(0).trend;
    REQUIRE(trend.size() == 3);
    CHECK(trend[1].max == 100);
    CHECK(trend[1].at == Approx(trend[2].at).margin(0.01));
}

TEST_CASE("Raw numbers are never mixed with readings") {
    Script bus({}, {"1=e5cc,unit=C"});
    bus.exchange(e5::read_status(), e5::status(0, 2000));
    CHECK(bus.report().stations.at(0).variables.at(0).is_raw);
    bus.exchange(wire::compoway("010000101C0000E000001"), wire::compoway("0100000101000000000001"));
    const VariableReport pv =
        bus.exchange(e5::read_status(), e5::status(0, 1500)).report().stations.at(0).variables.at(0);
    CHECK_FALSE(pv.is_raw);
    CHECK(pv.max == Approx(150));
}

TEST_CASE("A sweep over more registers than the table holds is noted") {
    Script bus({Timing::none});
    for (int block = 0; block < 45; ++block) {
        bus.exchange(wire::modbus(fmt::format("0103{:02X}000064", block)),
                     wire::modbus("0103C8" + std::string(400, '1')));
    }
    const BusReport report = bus.report();
    CHECK(report.stations.at(0).variables.size() == analysis::VariableTable::plain_limit.variables);
    CHECK_THAT(wording::listed(report.notes), Catch::Contains("4,096 plain registers are listed"));
}

}  // namespace
}  // namespace bustap::script
