#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "platform/posix/descriptor.hpp"
#include "platform/pseudo_terminal.hpp"
#include "setup/links.hpp"
#include "setup/site_file.hpp"
#include "tests/viewer/desk.hpp"
#include "viewer/model/capture/recordings.hpp"

namespace bustap::viewer {
namespace {

/// A desk that listens to a pseudo-terminal.
struct ListeningDesk : Desk {
    ListeningDesk() {
        REQUIRE(::unlockpt(bus) == 0);
        workspace->listen({.ports = {{::ptsname(bus), "9600,8N1"}}});
        until([&] { return workspace->session() != nullptr && workspace->session()->decoding() != nullptr; });
    }

    void send_exchange() {
        const ByteBuffer bytes = from_hex("01 03 00 00 00 01 84 0A 01 03 02 00 01 79 84");
        const Row rows = workspace->session()->rows();
        REQUIRE(::write(bus, bytes.data(), bytes.size()) == 15);
        until([&] { return workspace->session()->rows() == rows + 2 && workspace->has_unsaved_recording(); });
    }

    Descriptor bus{::posix_openpt(O_RDWR | O_NOCTTY)};
};

}  // namespace

TEST_CASE_METHOD(ListeningDesk, "leaving asks before a recording is dropped") {
    send_exchange();
    const std::string recording = workspace->session()->origin().recording;
    CHECK(unsaved_recordings().empty());
    workspace->quit();
    workspace->update();
    REQUIRE(workspace->is_asking_about_recording());

    SECTION("staying goes on with the capture") {
        workspace->stay();
        send_exchange();
        CHECK_FALSE(workspace->has_quit());
    }
    SECTION("dropping deletes it") {
        workspace->drop_recording();
        until([&] { return workspace->has_quit(); });
        CHECK_FALSE(std::filesystem::exists(recording));
    }
    SECTION("saving moves it") {
        workspace->save_recording(folder / "kept.pcap");
        until([&] { return workspace->has_quit(); });
        CHECK_FALSE(std::filesystem::exists(recording));
        CHECK(open(folder / "kept.pcap").rows() == 2);
    }
    SECTION("a failed save keeps it, and the window") {
        workspace->save_recording(folder / "missing/kept.pcap");
        settle();
        CHECK_FALSE(workspace->has_quit());
        CHECK(workspace->has_unsaved_recording());
        CHECK_THAT(workspace->notes().banners().back().text, Catch::Contains("missing/kept.pcap"));
    }
    SECTION("if the program ends unasked, the next run offers it") {
        workspace.emplace(Setup{}, Settings{});
        REQUIRE(workspace->leftovers() == std::vector{recording});
        CHECK(open(recording).rows() == 2);
        CHECK(workspace->has_unsaved_recording());
    }
}

TEST_CASE_METHOD(ListeningDesk, "a capture that received nothing leaves no file and asks nothing") {
    workspace->close();
    until([&] { return workspace->session() == nullptr; });
    CHECK(unsaved_recordings().empty());
}

TEST_CASE_METHOD(ListeningDesk, "a port that goes away is a message, and its frames stay") {
    send_exchange();
    workspace->notes().clear();
    bus = Descriptor{};
    until([&] {
        return !workspace->session()->status().live->ports.at(0).connected && !workspace->notes().all().empty();
    });
    CHECK(workspace->session()->rows() == 2);
}

TEST_CASE_METHOD(ListeningDesk, "the warning of a lost port goes once the port is back") {
    const std::string port = folder / "ttyAdapter";
    std::filesystem::create_symlink(::ptsname(bus), port);
    workspace->listen({.ports = {{port, "9600,8N1"}}});
    until(
        [&] { return workspace->session()->origin().names[0] == port && workspace->session()->decoding() != nullptr; });
    const auto has_banner = [&](const char* words) {
        return std::ranges::any_of(workspace->notes().banners(),
                                   [&](const Note& note) { return note.text.find(words) != std::string::npos; });
    };
    const Descriptor next_bus{::posix_openpt(O_RDWR | O_NOCTTY)};
    REQUIRE(::unlockpt(next_bus) == 0);
    std::filesystem::remove(port);
    bus = Descriptor{};
    until([&] { return has_banner("lost"); });
    std::filesystem::create_symlink(::ptsname(next_bus), port);
    until([&] { return has_banner("is back after"); });
    CHECK_FALSE(has_banner("lost"));
}

TEST_CASE_METHOD(ListeningDesk, "the warning of a silent line goes with the first byte") {
    workspace->notes().add(Severity::warning, silent_line_note);
    send_exchange();
    CHECK(workspace->notes().banners().empty());
}

TEST_CASE_METHOD(Desk, "rows show while a file is still loading, and cancelling keeps them") {
    const std::string path = folder / "slow";
    REQUIRE(::mkfifo(path.c_str(), 0600) == 0);
    const Descriptor pipe(::open(path.c_str(), O_RDWR));
    REQUIRE(::write(pipe, oven_log.data(), oven_log.size()) > 0);
    workspace->open_files({path});
    // A stop ends the reading where it is, so only rows that were showing are certain to stay.
    until([&] { return workspace->session() != nullptr && workspace->session()->rows() >= 6; });
    const Row showing = workspace->session()->rows();
    CHECK(workspace->is_busy());
    workspace->session()->stop();
    settle();
    CHECK(workspace->session()->status().phase == Loader::Phase::stopped);
    CHECK(workspace->session()->rows() >= showing);
}

TEST_CASE_METHOD(Desk, "the line settings of a duplex pair reach both of its ports") {
    const platform::PseudoTerminal first;
    const platform::PseudoTerminal second;
    const LineSettings line = parse_line_settings("19200,8N1");
    Setup setup;
    set_line(setup, duplex_link(link_named(first.path()), link_named(second.path())).name, line);
    workspace.emplace(setup, Settings{}).listen({{{first.path()}, {second.path()}}, true});
    until([&] { return workspace->session() != nullptr && workspace->session()->status().live; });
    for (const PortStatus& port : workspace->session()->status().live->ports) {
        CHECK_FALSE(port.searching);
        CHECK(port.line == line);
    }
}

TEST_CASE_METHOD(Desk, "two ports are captured at once, each with its own line settings, or as one duplex link") {
    const bool duplex = GENERATE(false, true);
    platform::PseudoTerminal first;
    platform::PseudoTerminal second;
    workspace->listen({{{first.path(), "9600,8N1"}, {second.path(), duplex ? "9600,8N1" : "19200,8N1"}}, duplex});
    until([&] { return workspace->session() != nullptr && workspace->session()->decoding() != nullptr; });
    Session& session = *workspace->session();
    workspace->notes().add(Severity::warning, std::string(silent_line_note) + " on " + second.path());
    const auto warns_of_silence = [&] {
        return std::ranges::any_of(workspace->notes().banners(),
                                   [](const Note& note) { return note.text.starts_with(silent_line_note); });
    };
    first.send(from_hex("01 03 00 00 00 02 C4 0B"));
    until([&] { return session.rows() == 1; });
    CHECK(warns_of_silence());
    second.send(from_hex("01 03 04 00 00 03 E8 FA 8D"));
    until([&] { return session.rows() == 2 && !warns_of_silence(); });
    workspace->save_recording(folder / "both.pcap");
    settle();
    CHECK(session.among_links() == !duplex);

    workspace->write_site(folder / "site.toml");
    Setup saved;
    read_site_file(folder / "site.toml", saved);
    CHECK(line_for(saved, second.path()) == parse_line_or_auto(duplex ? "9600,8N1" : "19200,8N1"));

    CHECK(open(folder / "both.pcap").among_links() == !duplex);
    CHECK(lines().at(1).latency.empty() == !duplex);
}

}  // namespace bustap::viewer
