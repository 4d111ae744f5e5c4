#include <fmt/core.h>

#include <map>

#include "setup/site_file.hpp"
#include "tests/viewer/desk.hpp"
#include "tests/viewer/pcapng_input.hpp"
#include "viewer/model/labels.hpp"
#include "viewer/model/views/faceplate.hpp"
#include "viewer/model/views/report_lookup.hpp"

namespace bustap::viewer {
namespace {

constexpr const char* pv_request = "01 03 00 00 00 02 C4 0B";
constexpr const char* cold_reply = "01 03 04 FF FF FF 83 FA 46";  // -125
constexpr const char* warm_reply = "01 03 04 00 00 03 E8 FA 8D";  // 1000

struct LinksDesk : Desk {
    /// Each bus has a station 1, and their exchanges overlap. The last reply on `oven` is damaged.
    Session& open_two_buses() {
        PcapngInput file;
        file.add_interface("oven");
        file.add_interface("cold \"room\"");
        for (std::uint64_t round = 0; round < 4; ++round) {
            file.add_packet(0, round * 1000, pv_request);
            file.add_packet(1, round * 1000 + 20, pv_request);
            file.add_packet(0, round * 1000 + 50, round < 3 ? warm_reply : "01 03 04 00 00 03 E8 FA 00");
            file.add_packet(1, round * 1000 + 70, cold_reply);
        }
        return open(write("two.pcapng", file.content));
    }

    [[nodiscard]] std::vector<StationKey> keys() {
        std::vector<StationKey> keys;
        const auto table = workspace->session()->decoding()->table();
        for (const auto& entry : table->stations()) keys.push_back(entry.first);
        return keys;
    }

    [[nodiscard]] Faceplate plate(const StationKey& key) {
        const Session& session = *workspace->session();
        const auto table = session.decoding()->table();
        return faceplate(key, *table->find(key), *session.decoding()->report(), session.now());
    }

    /// How many rows of each link pass the filter.
    [[nodiscard]] std::map<std::string, int> rows_by_link(const std::string& filter = "") {
        workspace->session()->set_filter(filter);
        REQUIRE_FALSE(workspace->session()->filter_error());
        workspace->session()->list.set_page(100);
        settle();
        std::map<std::string, int> counts;
        for (const ListLine& line : lines()) ++counts[line.link];
        return counts;
    }
};

using RowsByLink = std::map<std::string, int>;

/// A segment between port 502 of 10.0.0.9 and a client at 10.0.0.`client`.
std::string tcp_segment(int client, bool is_reply, int sequence, int flags, std::string_view payload) {
    const std::string near = fmt::format("0A0000{:02X}", client);
    return fmt::format("4500{:04X}0000400040060000{}{}{:08X}0000000050{:02X}FFFF00000000{}", 40 + payload.size() / 2,
                       is_reply ? "0A000009" + near : near + "0A000009", is_reply ? "01F6C000" : "C00001F6", sequence,
                       flags, payload);
}

}  // namespace

TEST_CASE_METHOD(LinksDesk, "stations of one number on two links are apart in every view") {
    Session& session = open_two_buses();
    CHECK(session.among_links());
    const std::vector<StationKey> stations = keys();
    REQUIRE(stations.size() == 2);
    const StationKey cold = stations[0];
    const StationKey oven = stations[1];
    CHECK(plate(oven).others.at(1).second == "1000");
    CHECK(plate(cold).others.at(1).second == "65411");
    CHECK(plate(oven).health != Severity::info);
    CHECK(plate(cold).health == Severity::info);

    const std::vector<TimelineLane> lanes = TimelineView::lanes(*session.decoding());
    REQUIRE(lanes.size() == 2);
    CHECK(lanes[1].link == "oven");
    Budget budget(std::chrono::hours{1});
    session.timeline.update(*session.decoding(), std::nullopt, false);
    CHECK(session.timeline.bars(*session.decoding(), lanes[1].key, 100, budget).size() == 8);
    session.trends.clear();
    session.trends.show({oven}, true);
    CHECK(session.trends.charts(*session.decoding(), 100, budget).at(0).traces.at(0)->title == "1 on oven: Latency");

    CHECK(rows_by_link(session.station_filter(cold)) == RowsByLink{{"cold \"room\"", 8}});
    const std::string faulty =
        finding_filter(session.decoding()->report()->findings.at(0), *session.decoding()->table());
    CHECK(rows_by_link(faulty) == RowsByLink{{"oven", 8}});

    session.set_filter("");
    session.find(SearchKind::text, "ROOM", Direction::forward);
    settle();
    CHECK_THAT(session.detail()->copy(CopyStyle::fields), Catch::Contains("Link: cold \"room\""));
}

TEST_CASE_METHOD(LinksDesk, "a station's settings hold on its own link") {
    Session& session = open_two_buses();
    const StationKey cold = keys().at(0);
    const StationKey oven = keys().at(1);
    session.set_station({.station = 1, .model = "e5cc", .decimals = 1, .unit = TemperatureUnit::celsius});
    StationSetup setup = session.station_setup(oven);
    CHECK(to_string(setup) == "1@oven=e5cc,decimals=1,unit=C");
    setup.decimals = 0;
    session.set_station(setup);
    settle();
    CHECK(plate(oven).loops.at(0).pv == "1000 °C");
    CHECK(plate(cold).loops.at(0).pv == "-12.5 °C");

    workspace->write_site(folder / "site.toml");
    Setup saved;
    read_site_file(folder / "site.toml", saved);
    CHECK(saved.devices.stations_on(*oven.link, 1).back()->decimals == 0);
    CHECK(saved.devices.stations_on(*cold.link, 1).back()->decimals == 1);

    setup.decimals.reset();
    session.set_station(setup);
    settle();
    CHECK(plate(oven).loops.at(0).pv == "raw 1000");
    CHECK(plate(cold).loops.at(0).pv == "-12.5 °C");
}

TEST_CASE_METHOD(LinksDesk, "an export of two links opens as two links") {
    open_two_buses();
    const RowsByLink before = rows_by_link();
    workspace->export_rows(folder / "out.pcapng", ExportKind::pcapng, false);
    settle();
    open(folder / "out.pcapng");
    CHECK(rows_by_link() == before);
}

TEST_CASE_METHOD(LinksDesk, "with one link, nothing names it") {
    Session& session = open(write("oven.log", oven_log));
    session.list.select(0);
    settle();
    CHECK_FALSE(session.among_links());
    CHECK_FALSE(session.offers_duplex());
    CHECK(session.station_filter(keys().at(0)) == "station == 1");
    CHECK(session.station_setup(keys().at(0)).link.empty());
    CHECK(TimelineView::lanes(*session.decoding()).at(0).link.empty());
    CHECK_THAT(session.detail()->copy(CopyStyle::fields), !Catch::Contains("Link"));
}

TEST_CASE_METHOD(LinksDesk, "the two links of a file are joined as duplex, and parted again") {
    PcapngInput file;
    file.add_interface("tx");
    file.add_interface("rx");
    for (std::uint64_t round = 0; round < 3; ++round) {
        file.add_packet(0, round * 1000, pv_request);
        file.add_packet(1, round * 1000 + 50, warm_reply);
    }
    REQUIRE(open(write("pair.pcapng", file.content)).offers_duplex());
    workspace->set_duplex(true);
    settle();
    CHECK_FALSE(workspace->session()->among_links());
    CHECK(plate(keys().at(0)).others.at(1).second == "1000");
    workspace->set_duplex(false);
    settle();
    CHECK(workspace->session()->among_links());
}

TEST_CASE_METHOD(LinksDesk, "a network capture names the client, and a reset is a row without bytes") {
    PcapngInput file;
    file.add_interface("eth0", PcapngInput::raw_ip);
    for (const int client : {1, 2}) {
        const auto at = static_cast<std::uint64_t>(client) * 100;
        file.add_packet(0, at, tcp_segment(client, false, 1, 0x08, "000700000006010300000002"));
        file.add_packet(0, at + 20, tcp_segment(client, true, 1, 0x08, "000700000007010304000003E8"));
    }
    file.add_packet(0, 300, tcp_segment(2, true, 14, 0x04, ""));
    Session& session = open(write("network.pcapng", file.content));
    CHECK(rows_by_link() == RowsByLink{{"10.0.0.9:502", 5}});
    CHECK(session.decoding()->table()->has_clients());
    CHECK(plate(keys().at(0)).others.at(1).second == "1000");
    const ListLine reset = lines().at(4);
    CHECK(reset.kind == RowKind::event);
    CHECK_THAT(reset.summary, Catch::Contains("reset") && !Catch::EndsWith(" "));
    CHECK(reset.client == "10.0.0.2");
    CHECK(rows_by_link(client_filter("10.0.0.1")) == RowsByLink{{"10.0.0.9:502", 2}});
}

TEST_CASE("a gap in a network capture is worded as one of packets") {
    const Frame frame{.interruption = Interruption::overrun, .link = &link_named("10.0.0.9:502", Medium::network)};
    CHECK(list_line({.n = 1, .frame = frame}).interruption == "packets were lost here");
}

TEST_CASE("a silent network gets no advice about wires") {
    CHECK(waiting_text({{.network = true}}).ends_with(silent_network_advice));
    CHECK(waiting_text({{.network = true}, {}}).ends_with(silent_line_advice));
}

TEST_CASE("the ports of the form come back, and so does the one port of an older settings file") {
    const Settings settings{.listening = {{{"/dev/ttyUSB0", "9600,7E2"}, {"net:eth0"}}, true, "tcp port 502"}};
    CHECK(parse_settings(to_string(settings)) == settings);
    CHECK(parse_settings("port = /dev/ttyS0\nline = 9600,8N1\n").listening == Listening{{{"/dev/ttyS0", "9600,8N1"}}});
}

TEST_CASE("the return of one port leaves the warning of another") {
    Notes notes;
    notes.add(Severity::warning, "lost /dev/ttyS1: unplugged");
    notes.add(Severity::warning, "lost /dev/ttyS10: unplugged");
    notes.dismiss(lost_port_note("/dev/ttyS1"));
    REQUIRE(notes.banners().size() == 1);
    CHECK_THAT(notes.banners()[0].text, Catch::Contains("ttyS10"));
}

}  // namespace bustap::viewer
