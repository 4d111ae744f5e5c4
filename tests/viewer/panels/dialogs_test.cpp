// The start screen, the menus and the dialogs.
#include <fmt/core.h>

#include <numeric>

#include "tests/viewer/panels/user.hpp"

namespace bustap::viewer {
namespace {

std::string tar_member(const std::string& name, std::string_view content) {
    std::string block(512, '\0');
    const auto put = [&](std::size_t offset, const std::string& field) { block.replace(offset, field.size(), field); };
    put(0, name);
    put(124, fmt::format("{:011o}", content.size()));
    put(148, "        0");
    put(257, "ustar ");
    put(263, " ");
    put(148, fmt::format("{:06o}{}", std::accumulate(block.begin(), block.end(), 0), '\0'));
    block += content;
    block.resize((block.size() + 511) / 512 * 512);
    return block;
}

}  // namespace

TEST_CASE_METHOD(User, "a file is opened from the start screen, and is then listed there") {
    std::filesystem::create_directory(folder / "line 2");
    static_cast<void>(write("line 2/oven.log", oven_log));
    click("Open a file…");
    enter(folder / "missing.log");
    CHECK(shows("There is no such file."));
    enter(folder / "");
    click_at(place_of("line 2/"), ImGuiMouseButton_Left, 2);
    click("oven.log");
    click("Open", "Open a capture");
    CHECK(shows("10 rows"));

    choose_in_menu("File", "Close");
    CHECK(shows("Recent files oven.log", "start"));
    click("oven.log");
    CHECK(shows("10 rows"));
}

TEST_CASE_METHOD(User, "Escape closes a menu or a list, and only then the dialog below it") {
    click("File");
    CHECK(shows("Forget the site settings"));
    press(key::escape);
    CHECK_FALSE(shows("Forget the site settings"));

    drop(write("oven.log", oven_log));
    click("Export…");
    click("Wireshark (pcapng)");
    CHECK(shows("JSON Lines"));
    press(key::escape);
    CHECK_FALSE(shows("JSON Lines"));
    CHECK(shows("Wireshark (pcapng)"));
    press(key::escape);
    CHECK_FALSE(shows("Wireshark (pcapng)"));
}

TEST_CASE_METHOD(User, "a file that cannot be read gets a banner, which a click takes down") {
    drop(write("empty.pcap", ""));
    CHECK(shows("the file is empty"));
    click("✕");
    CHECK_FALSE(shows("the file is empty"));
}

TEST_CASE_METHOD(User, "a site file that is dropped on the window does not close the capture") {
    drop("samples/e5af.pcap");
    drop("samples/e5af.toml");
    CHECK(shows("load it from the File menu"));
    choose_in_menu("File", "Load a site file…");
    enter("samples/e5af.toml");
    CHECK(shows("site file e5af.toml"));
}

TEST_CASE_METHOD(User, "an archive with several captures asks which one to open") {
    const std::string archive =
        write("site.tar", tar_member("monday.log", oven_log) +
                              tar_member("tuesday.log", oven_log.substr(0, oven_log.find("10:00:02"))) +
                              std::string(1024, '\0'));
    drop(archive);
    CHECK(shows("monday.log tuesday.log", "members"));
    click("Cancel");
    CHECK_FALSE(shows("monday.log"));
    drop(archive);
    click("tuesday.log");
    CHECK(shows("4 rows"));
}

TEST_CASE_METHOD(User, "Export follows the chosen format or the typed ending, and asks before it replaces a file") {
    drop(write("oven.log", oven_log));
    click("Filter, such as");
    enter("error");
    click("Export…");
    click("Wireshark (pcapng)");
    click("Frames as JSON Lines");
    CHECK(shows("oven-export.jsonl"));
    click("oven-export.jsonl");
    type(folder / "rows.CSV");
    CHECK(shows("Frames as CSV"));
    press(key::enter);
    CHECK(shows("Exported 1 row to"));
    CHECK(read("rows.CSV").starts_with("n,"));

    click("Export…");
    click("Only the rows that match the filter");
    click("oven-export.csv");
    enter("rows.CSV");
    CHECK(shows("This file exists already."));
    click("Replace");
    CHECK(shows("Exported 10 rows to"));
}

TEST_CASE_METHOD(User, "the system's file dialog takes the place of the viewer's own") {
    platform::FileAnswer answer;
    platform::FileQuestion asked;
    screen.files.system_dialog = [&](const platform::FileQuestion& question) {
        asked = question;
        return answer;
    };
    click("Open a file…");
    CHECK(asked.several);
    CHECK_FALSE(shows("Cancel"));
    answer.paths = {write("oven.log", oven_log)};
    click("Open a file…");
    CHECK(shows("10 rows"));

    answer.paths = {folder / "report.html"};
    click("Export…");
    CHECK(asked.saved_name == "oven-export.pcapng");
    CHECK_THAT(read("report.html"), Catch::Contains("<html"));
}

TEST_CASE_METHOD(User, "the port form takes a second port, and explains wrong line settings") {
    screen.settings.listening.ports[0].name = folder / "no-port";
    rest();
    click("auto");
    enter("9600,9X1");
    CHECK(shows("9600,9X1'"));
    CHECK(screen.workspace.session() == nullptr);
    click("Add a port");
    CHECK(shows("The two directions of one line"));
    click("Remove");
    CHECK_FALSE(shows("The two directions of one line"));
}

TEST_CASE_METHOD(User, "the demo runs until it is stopped") {
    click("Run the demo");
    wait_for("● Simulating");
    click("■ Stop");
    wait_for("■ Stopped");
    CHECK(shows("▶ Start"));
}

TEST_CASE_METHOD(User, "the list of keys shows each shortcut, and Escape closes it") {
    press(key::f1);
    CHECK(shows("Ctrl+Shift+E Export…", "Keys and mouse"));
    CHECK(shows("Ctrl+6 Registers", "Keys and mouse"));
    press(key::escape);
    CHECK(text_in("Keys and mouse").empty());
}

}  // namespace bustap::viewer
