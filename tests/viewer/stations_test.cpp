#include "analysis/registers/register_table.hpp"
#include "setup/site_file.hpp"
#include "tests/viewer/desk.hpp"
#include "viewer/model/views/faceplate.hpp"

namespace bustap::viewer {
namespace {

Faceplate first_faceplate(const Session& session) {
    const auto table = session.decoding()->table();
    const auto& [key, station] = *table->stations().begin();
    return faceplate(key, station, *session.decoding()->report(), session.now());
}

std::vector<TrendChart> charts_of(Session& session, std::size_t width) {
    Budget budget(std::chrono::hours{1});
    return session.trends.charts(*session.decoding(), width, budget);
}

}  // namespace

TEST_CASE_METHOD(Desk, "a model and a decimal point decode the capture again, and go into a site file") {
    Session& session = open(write("oven.log", oven_log));
    session.list.select(1);
    CHECK(first_faceplate(session).loops.empty());
    CHECK(first_faceplate(session).others.at(1).second == "65411");

    session.set_station({.station = 1, .model = "e5cc"});
    settle();
    CHECK(first_faceplate(session).loops.at(0).pv == "raw -125");
    CHECK(charts_of(session, 100).at(0).unit == "raw");

    session.set_station({1, "e5cc", "Oven", 1, TemperatureUnit::celsius});
    settle();
    const Faceplate plate = first_faceplate(session);
    CHECK(plate.title == "1 · Oven");
    CHECK(plate.loops.at(0).pv == "-12.5 °C");
    CHECK(plate.loops.at(0).sp == "100.0 °C");
    CHECK(plate.health != Severity::info);
    CHECK(charts_of(session, 100).at(0).unit == "°C");
    CHECK_THAT(session.detail()->line().summary, Catch::Contains("-12.5 °C"));

    workspace->write_site(folder / "site.toml");
    Setup saved;
    read_site_file(folder / "site.toml", saved);
    CHECK(to_string(saved.devices.stations.at(0)) == "1=e5cc,decimals=1,unit=C");
}

TEST_CASE_METHOD(Desk, "the warning of a wrong model goes when the right one is chosen") {
    Session& session = open(write("oven.log", oven_log));
    session.set_station({.station = 1, .model = "e5ze"});
    settle();
    CHECK(workspace->notes().banners().size() == 1);
    session.set_station({.station = 1, .model = "e5cc"});
    settle();
    CHECK(workspace->notes().banners().empty());
}

TEST_CASE_METHOD(Desk, "a refused write and a damaged reply are no readings") {
    Session& session = open(write("oven.log", oven_log));
    const auto table = session.decoding()->table();
    const auto& variables = table->stations().begin()->second.variables;
    REQUIRE(variables.size() == 4);
    CHECK(variables[0]->track().series.size() == 2);
    CHECK(variables[3]->track().series.size() == 1);
    CHECK(variables[3]->row() == 5);
    CHECK(registers_from(Replay(session.decoding()->index()).at(1), "0000") ==
          std::vector<std::uint16_t>{0xFFFF, 0xFF83});
}

TEST_CASE_METHOD(Desk, "a PV beside an input error is no reading, and leaves a gap") {
    // The PV and the status of an E5CC: 25.0, then 520.0 with the input error's bit, then 26.0.
    const std::string ask = "01 03 00 00 00 04 44 09\n";
    const std::string failed =
        ask + "01 03 08 00 00 00 FA 00 00 00 00 4D C3\n" + ask + "01 03 08 00 00 14 50 00 00 00 40 57 3F\n";
    const StationSetup oven{1, "e5cc", "", 1, TemperatureUnit::celsius};
    open(write("failed.log", failed)).set_station(oven);
    settle();
    const Faceplate plate = first_faceplate(*workspace->session());
    CHECK(plate.loops.at(0).pv_has_failed);
    CHECK_THAT(plate.loops.at(0).pv,
               Catch::Contains("input error", Catch::CaseSensitive::No) && !Catch::Contains("520"));
    CHECK(charts_of(*workspace->session(), 100).at(0).traces.at(0)->decimals == 1);

    Session& session = open(write("mended.log", failed + ask + "01 03 08 00 00 01 04 00 00 00 00 65 C6\n"));
    session.set_station(oven);
    settle();
    CHECK(first_faceplate(session).loops.at(0).pv == "26.0 °C");
    const auto charts = charts_of(session, 100);
    const auto& columns = charts.at(0).traces.at(0)->columns;
    REQUIRE(columns.size() == 3);
    CHECK_FALSE(columns[1].samples.has_numbers());
    CHECK(charts[0].axis.high < 100);
}

TEST_CASE_METHOD(Desk, "readings that are no longer renewed say how old they are") {
    Session& session = open(write("oven.log", std::string(oven_log) + "10:05:04.100 01 03 00 00 00 02 C4 0B\n"));
    CHECK(first_faceplate(session).stale_for >= std::chrono::seconds{299});
    CHECK_FALSE(first_faceplate(open(write("oven.log", oven_log))).stale_for);
}

TEST_CASE_METHOD(Desk, "a station with no loop shows what is polled before what was read once") {
    const std::string once = "01 03 00 00 00 01 84 0A\n01 03 02 00 01 79 84\n";
    const std::string poll = "01 03 00 01 00 01 D5 CA\n01 03 02 03 E8 B8 FA\n";
    const Faceplate plate = first_faceplate(open(write("poll.log", once + poll + poll)));
    REQUIRE(plate.others.size() == 2);
    CHECK(plate.others[0].second == "1000");
}

TEST_CASE("registers are tried in each byte order") {
    const auto trial = [](std::vector<std::uint16_t> registers, const std::string& order) {
        const auto trials = try_registers(registers);
        return trials.at(
            static_cast<std::size_t>(std::ranges::find(trials, order, &RegisterTrial::letters) - trials.begin()));
    };
    CHECK(trial({0x42F6, 0xE979}, "ABCD").as_float == "123.456");
    CHECK(trial({0xE979, 0x42F6}, "CDAB").as_float == "123.456");
    CHECK(trial({0xF642, 0x79E9}, "BADC").as_float == "123.456");
    CHECK(trial({0x79E9, 0xF642}, "DCBA").as_float == "123.456");
    CHECK(trial({0xFF83, 0xFFFF}, "CDAB").as_signed == "-125");
    CHECK(trial({0x83FF}, "BA").as_unsigned == "65411");
    CHECK(trial({0, 0, 0, 0xBFF8}, "GHEFCDAB").as_float == "-1.5");
    CHECK(try_registers(std::vector<std::uint16_t>{1, 2, 3}).size() == 6);
}

TEST_CASE_METHOD(Desk, "one spike among many samples shows in a narrow chart, and a click finds its frame") {
    std::string log;
    for (int i = 0; i < 1000; ++i) {
        log += i == 617 ? "01 03 00 00 00 01 84 0A\n01 03 02 03 E8 B8 FA\n"
                        : "01 03 00 00 00 01 84 0A\n01 03 02 00 01 79 84\n";
    }
    Session& session = open(write("spike.log", log));
    const TrendChart chart = charts_of(session, 20).at(0);
    const auto& columns = chart.traces.at(0)->columns;
    CHECK(columns.size() == 20);
    CHECK(std::ranges::count_if(columns,
                                [](const TrendTrace::PixelColumn& column) { return column.samples.max == 1000; }) == 1);
    CHECK(chart.axis.high >= 1000);
    CHECK(Trends::row_near(chart, 1200, 100, 900) == 1235U);
    CHECK(Trends::sample_at(*session.decoding(), *chart.traces[0], 1236.5)->value == 1000);

    ChartView& view = session.trends.view;
    view.zoom(10, 100);
    view.pan(-1e6);
    CHECK(view.interval().from == Approx(-9));
    CHECK(view.interval().length() == Approx(202));
    CHECK(charts_of(session, 20).at(0).axis.high < 10);
    view.zoom(0.01, 100);
    CHECK(view.shows_all());
}

TEST_CASE_METHOD(Desk, "the timeline of a long live capture shows its latest rows") {
    Session& session = open({.stations = {{2, simulator::DeviceKind::e5cc_modbus}},
                             .duration = std::chrono::minutes{30},
                             .poll_period = std::chrono::seconds{1}});
    const Decoding& decoding = *session.decoding();
    session.timeline.update(decoding, std::nullopt, true);
    const double last = decoding.axis().place(decoding.rows() - 1);
    CHECK(session.timeline.view.interval().from < last);
    CHECK(session.timeline.view.interval().to > last);
}

TEST_CASE_METHOD(Desk, "the timeline has bytes and the 3.5-character mark only where the times are exact") {
    const Timing timing = GENERATE(Timing::byte, Timing::chunk);
    Session& session = open({.stations = {{2, simulator::DeviceKind::e5cc_modbus}, {7, simulator::DeviceKind::em70}},
                             .timing = timing,
                             .duration = std::nullopt,
                             .frames = 900});
    const Decoding& decoding = *session.decoding();
    const std::vector<TimelineLane> lanes = TimelineView::lanes(decoding);
    REQUIRE(lanes.size() == 2);
    Budget budget(std::chrono::hours{1});
    TimelineView& timeline = session.timeline;
    timeline.update(decoding, std::nullopt, false);
    REQUIRE(timeline.is_detailed());
    const TimelineBar bar = timeline.bars(decoding, lanes[0].key, 100, budget).at(0);
    CHECK(bar.kind == RowKind::request);
    CHECK(bar.bytes.empty() == (timing != Timing::byte));
    CHECK(bar.silence_end.value_or(bar.places.to) - bar.places.to ==
          Approx(timing == Timing::byte ? 3.5 * 11 / 9600 : 0).epsilon(0.02));

    timeline.view.show_all();
    timeline.update(decoding, std::nullopt, false);
    CHECK_FALSE(timeline.is_detailed());
    CHECK(timeline.bars(decoding, lanes[1].key, 10, budget).size() == 10);
}

}  // namespace bustap::viewer
