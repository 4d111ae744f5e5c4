#include "platform/file.hpp"
#include "tests/viewer/desk.hpp"
#include "viewer/model/capture/recordings.hpp"
#include "viewer/model/file_browser.hpp"

namespace bustap::viewer {

TEST_CASE_METHOD(Desk, "a site applies to every capture until it is forgotten") {
    const std::string log = write("oven.log", oven_log);
    open(log).set_station({1, "e5cc", "Oven", 1, TemperatureUnit::celsius});
    workspace->write_site(folder / "site.toml");
    workspace->close();
    settle();
    workspace->read_site(folder / "site.toml");
    CHECK(open(log).station_setup({.station = 1}).name == "Oven");
    workspace->forget_site();
    settle();
    CHECK(workspace->session()->setup().site_file.empty());
    CHECK_THAT(lines().at(0).station, !Catch::Contains("Oven"));
}

TEST_CASE_METHOD(Desk, "what cannot be opened is a message on the start screen") {
    const auto check_refused = [&](const std::string& words) {
        settle();
        CHECK(workspace->session() == nullptr);
        REQUIRE_FALSE(workspace->notes().banners().empty());
        CHECK_THAT(workspace->notes().banners().back().text, Catch::Contains(words));
    };
    workspace->open_files({folder / "missing.pcap"});
    check_refused("missing.pcap");
    workspace->listen({.ports = {{folder / "ttyNone", "9600,8N1"}}});
    check_refused("ttyNone");
    workspace->listen({.ports = {{folder / "ttyNone", "fast"}}});
    check_refused("fast");
    CHECK(workspace->settings.recent_files.empty());
    CHECK(unsaved_recordings().empty());
}

TEST_CASE_METHOD(Desk, "all rows or the filtered ones are exported, but never over the capture") {
    const std::string log = write("oven.log", oven_log);
    open(log).set_filter("error");
    const auto exported = [&](const std::string& name, ExportKind format, bool filtered) {
        workspace->export_rows(folder / name, format, filtered);
        settle();
        return read(name);
    };
    CHECK(std::ranges::count(exported("all.jsonl", ExportKind::jsonl, false), '\n') == 10);
    CHECK(std::ranges::count(exported("some.csv", ExportKind::csv, true), '\n') == 2);
    CHECK_THAT(exported("values.csv", ExportKind::wide_values, false), Catch::Contains("1 holding 0001 (raw)"));
    CHECK_THAT(exported("report.html", ExportKind::report, true), Catch::Contains("<html"));
    CHECK(exported("oven.log", ExportKind::text, false) == oven_log);
    CHECK(workspace->notes().banners().back().severity == Severity::error);
    exported("some.pcapng", ExportKind::pcapng, true);
    CHECK(open(folder / "some.pcapng").rows() == 1);
    CHECK(workspace->settings.recent_files ==
          std::vector{platform::absolute_path(folder / "some.pcapng"), platform::absolute_path(log)});
}

TEST_CASE_METHOD(Desk, "an export as text has a column for the stations' names") {
    open(write("oven.log", oven_log)).set_station({.station = 1, .name = "Preheating"});
    settle();
    workspace->export_rows(folder / "rows.txt", ExportKind::text, false);
    settle();
    CHECK_THAT(read("rows.txt"), Catch::Contains("stn  name        protocol"));
}

TEST_CASE_METHOD(Desk, "settings come back, and a damaged line costs only itself") {
    Settings settings{.theme = Theme::light, .panel = Panel::trends, .zoom = 1.3F, .sidebar = false};
    for (const char* filter : {"station == 1", "pv > 2", "station == 1"}) remember(settings.recent_filters, filter);
    CHECK(settings.recent_filters == std::vector<std::string>{"station == 1", "pv > 2"});
    save_settings(settings);
    CHECK(load_settings() == settings);
    CHECK(parse_settings("\xEF\xBB\xBFtheme=light\r\nzoom = nan\r\nwidth = -4\r\npanel = ?\r\n\x01") ==
          Settings{.theme = Theme::light});
}

TEST_CASE_METHOD(Desk, "the browser lists folders first, and picks ranges of files") {
    for (const char* name : {"b.pcap", "A.pcap", "c.pcap", ".hidden"}) static_cast<void>(write(name, "x"));
    std::filesystem::create_directory(folder / "z");
    FileBrowser browser;
    browser.enter(folder / "z/..");
    REQUIRE(browser.entries().size() == 4);
    browser.pick(0, FileBrowser::Pick::only);
    browser.pick(3, FileBrowser::Pick::range);
    browser.pick(2, FileBrowser::Pick::toggle);
    CHECK(browser.picked() ==
          std::vector{platform::absolute_path(folder / "A.pcap"), platform::absolute_path(folder / "c.pcap")});
    browser.enter(browser.resolve("missing"));
    CHECK_FALSE(browser.problem().empty());
}

}  // namespace bustap::viewer
