#include <fcntl.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <thread>

#include "base/error.hpp"
#include "capture/files/open_files.hpp"
#include "capture/live/live_capture.hpp"
#include "capture/live/ports.hpp"
#include "capture/live/serial_line_port.hpp"
#include "capture/live/tap.hpp"
#include "platform/posix/port_access.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch_folder.hpp"

namespace bustap::ports_test {

using namespace std::chrono_literals;
using Catch::Contains;
using platform::process_holding;
using platform::process_in_lock_file;
namespace fs = std::filesystem;

/// The bus's end of a pseudo-terminal.
struct Wire {
    Wire() {
        REQUIRE(::unlockpt(master) == 0);
        port = ::ptsname(master);
    }
    void send(Bytes bytes) const { REQUIRE(::write(master, bytes.data(), bytes.size()) == std::ssize(bytes)); }
    [[nodiscard]] std::unique_ptr<LiveCapture> tap(std::optional<RecordingOptions> recording = {}) const {
        return open_live({.ports = {{port, LineSettings{}}}, .recording = std::move(recording)}, {});
    }

    Descriptor master{::posix_openpt(O_RDWR | O_NOCTTY)};
    std::string port;
};

void wait_until(const std::function<bool()>& condition) {
    for (int i = 0; i < 30'000 && !condition(); ++i) std::this_thread::sleep_for(2ms);
    REQUIRE(condition());
}

ByteBuffer counting_bytes(std::size_t size) {
    ByteBuffer bytes(size);
    for (std::size_t i = 0; i < size; ++i) bytes[i] = static_cast<std::uint8_t>(i + i / 256);
    return bytes;
}

struct Heard {
    ByteBuffer bytes;
    std::vector<Time> times;
    std::vector<Interruption> interruptions;
};

Heard hear_all(Source& source) {
    Heard heard;
    while (const Chunk* chunk = source.next()) {
        heard.bytes.insert(heard.bytes.end(), chunk->bytes.begin(), chunk->bytes.end());
        if (!chunk->bytes.empty()) heard.times.push_back(chunk->time);
        if (chunk->interruption != Interruption::none) heard.interruptions.push_back(chunk->interruption);
    }
    return heard;
}

Heard hear_file(const std::string& path) {
    return hear_all(*open_files({path}, {.note = [](auto, auto&) {}}));
}

TEST_CASE("Several ports are announced first, and their chunks come in order of time", "[threads]") {
    const std::array<Wire, 3> wires;
    LiveOptions options;
    for (const Wire& wire : wires) options.ports.push_back({wire.port, LineSettings{}});
    const auto capture = open_live(options, {});
    const ByteBuffer sent = counting_bytes(2000);
    for (std::size_t at = 0; at < sent.size(); at += 10) {
        for (const Wire& wire : wires) wire.send(Bytes(sent).subspan(at, 10));
    }
    wait_until([&] { return capture->status().bytes == wires.size() * sent.size(); });
    capture->stop();

    for (const Wire& wire : wires) {
        const Chunk* chunk = capture->next();
        CHECK((chunk->link == &link_named(wire.port, Medium::serial) && chunk->bytes.empty()));
    }
    std::map<std::string, ByteBuffer> heard;
    std::vector<Time> times;
    while (const Chunk* chunk = capture->next()) {
        ByteBuffer& bytes = heard[chunk->link->name];
        bytes.insert(bytes.end(), chunk->bytes.begin(), chunk->bytes.end());
        times.push_back(chunk->time);
    }
    CHECK(std::ranges::is_sorted(times));
    for (const Wire& wire : wires) CHECK(heard[wire.port] == sent);
}

TEST_CASE("The two ports of a duplex line are the sides of one link, in either order", "[threads]") {
    const std::array<Wire, 2> wires;
    const auto side_of_first_wire = [&](const Wire& one, const Wire& other) {
        const auto capture = open_live({.ports = {{one.port}, {other.port}}, .duplex = true}, {});
        wires[0].send(from_hex("01"));
        wires[1].send(from_hex("02"));
        wait_until([&] { return capture->status().bytes == 2; });
        capture->stop();
        std::map<std::uint8_t, Side> sides;
        while (const Chunk* chunk = capture->next()) {
            CHECK(chunk->link == &duplex_link(link_named(one.port, Medium::serial), link_named(other.port)));
            CHECK(chunk->side != Side::unknown);
            if (!chunk->bytes.empty()) sides[chunk->bytes[0]] = chunk->side;
        }
        CHECK(sides.at(1) != sides.at(2));
        return sides.at(1);
    };
    CHECK(side_of_first_wire(wires[0], wires[1]) == side_of_first_wire(wires[1], wires[0]));
}

TEST_CASE("A step of the wall clock is reported and moves no time") {
    Wire wire;
    Duration step{};
    std::vector<Time> times;
    std::string notes;
    const NoteSink note = [&](NoteLevel, const std::string& text) { notes += text; };
    const CaptureClock undisturbed;
    const CaptureClock clock([&] { return undisturbed.now() + step; });
    Tap tap({.name = wire.port}, make_serial_line_port(wire.port, {}, note), nullptr, clock,
            {.event = [&](const Chunk& chunk) { times.push_back(chunk.time); }, .idle = [](auto) {}, .note = note});
    REQUIRE(tap.open());

    for (const Duration next_step : {0h, -24h, 48h}) {
        step = next_step;
        times.clear();
        wire.send(from_hex("01"));
        wait_until([&] { return tap.step() && !times.empty(); });
        CHECK(std::chrono::abs(times.front() - undisturbed.now()) < 1h);
    }
    CHECK_THAT(notes, Contains("clock was set by -86400.") && Contains("clock was set by +259200."));
}

TEST_CASE("Every byte value passes, the recording has the same reads, and nothing goes back", "[threads]") {
    const ScratchFolder folder;
    const Wire wire;
    const ByteBuffer sent = counting_bytes(50'000);
    const auto capture = wire.tap(RecordingOptions{.path = folder / "a.pcap", .sync_interval = 1ms});
    wire.send(sent);
    wait_until([&] { return capture->status().bytes == sent.size(); });
    ::fcntl(wire.master, F_SETFL, O_NONBLOCK);
    char echo = 0;
    CHECK(::read(wire.master, &echo, 1) < 0);
    std::thread([&] { capture->stop(); }).join();

    const Heard live = hear_all(*capture);
    const Heard recorded = hear_file(folder / "a.pcap");
    CHECK((live.bytes == sent && recorded.bytes == sent));
    CHECK(live.times == recorded.times);
    CHECK(is_date(live.times.front()));
    CHECK(capture->status().finished);
}

TEST_CASE("Bytes that waited in the port before it was tapped are kept as they are", "[threads]") {
    const Wire wire;
    const Descriptor held(::open(wire.port.c_str(), O_RDWR | O_NOCTTY));
    termios settings{};
    ::tcgetattr(held, &settings);
    ::cfmakeraw(&settings);
    ::tcsetattr(held, TCSANOW, &settings);
    wire.send(from_hex("FF FF 00 41"));
    wait_until([&] {
        int waiting = 0;
        return ::ioctl(held, FIONREAD, &waiting) == 0 && waiting == 4;
    });

    const auto capture = wire.tap();
    wire.send(from_hex("FF 00 42"));
    wait_until([&] { return capture->status().bytes >= 7; });
    capture->stop();
    CHECK(hear_all(*capture).bytes == from_hex("FF FF 00 41 FF 00 42"));
}

TEST_CASE("An idle line gives empty chunks whose time advances", "[threads]") {
    const Wire wire;
    const auto capture = wire.tap();
    const Time first = capture->next()->time;
    wait_until([&] {
        const Chunk* chunk = capture->next();
        return chunk->bytes.empty() && chunk->time > first + 100ms;
    });
}

TEST_CASE("A caller that never takes a chunk costs the recording nothing", "[threads]") {
    const ScratchFolder folder;
    const Wire wire;
    const ByteBuffer megabyte(1 << 20, 0x55);
    const auto capture = wire.tap(RecordingOptions{.path = folder / "a.pcap"});
    std::size_t sent = 0;
    while (capture->status().undecoded_bytes == 0) {
        wire.send(megabyte);
        sent += megabyte.size();
        wait_until([&] { return fs::file_size(folder / "a.pcap") >= sent; });
    }
    wait_until([&] { return capture->status().bytes == sent; });
    capture->stop();

    const Heard live = hear_all(*capture);
    CHECK(live.bytes.size() + capture->status().undecoded_bytes == sent);
    CHECK(live.interruptions == std::vector{Interruption::dropped});
    CHECK(hear_file(folder / "a.pcap").bytes.size() == sent);
}

TEST_CASE("A closed pseudo-terminal ends the capture, since its number may be given to another", "[threads]") {
    Wire wire;
    const auto capture = wire.tap();
    wire.master = {};
    CHECK(hear_all(*capture).interruptions == std::vector{Interruption::link_lost});
    CHECK(capture->status().link_losses == 1);
}

TEST_CASE("Whoever holds a port is found through /proc and through lock files") {
    const Wire wire;
    const std::string us = "(process " + std::to_string(::getpid()) + ")";
    struct stat port {};
    REQUIRE(::stat(wire.port.c_str(), &port) == 0);
    CHECK(process_holding(port.st_rdev).empty());
    const Descriptor held(::open(wire.port.c_str(), O_RDONLY | O_NOCTTY));
    CHECK_THAT(process_holding(port.st_rdev), Contains(us));
    CHECK(platform::process_locking(port).empty());
    REQUIRE(::flock(held, LOCK_EX) == 0);
    CHECK_THAT(platform::process_locking(port), Contains(us));

    const ScratchFolder folder;
    std::ofstream(folder / "living") << "     " << ::getpid() << "\n";
    std::ofstream(folder / "stale") << "2147483647\n";
    CHECK_THAT(process_in_lock_file(folder / "living"), Contains(us));
    CHECK(process_in_lock_file(folder / "stale").empty());
    CHECK(process_in_lock_file(folder / "absent").empty());
}

TEST_CASE("Ports are listed from sysfs, adapters first and absent UARTs not at all") {
    const ScratchFolder folder;
    const fs::path root = folder / "root";
    const auto put = [&](const std::string& name, const std::string& text) {
        fs::create_directories((root / name).parent_path());
        std::ofstream(root / name) << text << "\n";
    };
    const auto link = [&](const std::string& name, const std::string& target) {
        fs::create_directories((root / name).parent_path());
        if (!fs::exists(root / target)) fs::create_directories(root / target);
        fs::create_symlink(root / target, root / name);
    };
    for (const std::string name : {"ttyUSB10", "ttyUSB2", "ttyS0", "ttyS1", "tty1"}) {
        put("dev/" + name, "");
        put("sys/class/tty/" + name + "/type", name == "ttyS1" ? "0" : "4");
        if (name != "tty1") link("sys/class/tty/" + name + "/device", "sys/devices/" + name + "/interface/port");
    }
    put("sys/devices/ttyUSB2/idVendor", "0403");
    put("sys/devices/ttyUSB2/manufacturer", "FTDI");
    put("sys/devices/ttyUSB2/product", "FT232R\x1b UART");
    put("sys/devices/ttyUSB10/idVendor", "1a86");
    put("sys/devices/ttyUSB10/idProduct", "7523");
    link("sys/devices/ttyUSB2/interface/port/driver", "sys/drivers/ftdi_sio");
    link("dev/serial/by-id/usb-FTDI-if00", "dev/ttyUSB2");

    const auto ports = list_ports(root);
    REQUIRE(ports.size() == 3);
    CHECK(ports[0].device == root / "dev/ttyUSB2");
    CHECK(ports[0].stable_name == root / "dev/serial/by-id/usb-FTDI-if00");
    CHECK(ports[0].description == "FTDI FT232R<ESC> UART");
    CHECK(ports[0].driver == "ftdi_sio");
    CHECK(ports[1].description == "USB adapter 1a86:7523");
    CHECK(ports[2].device == root / "dev/ttyS0");
}

TEST_CASE("A port is told from a file by its name or by what it leads to") {
    const Wire wire;
    const ScratchFolder folder;
    fs::create_symlink(wire.port, folder / "bus");
    for (const std::string& name :
         {wire.port, folder / "bus", {"tcp://gateway:4001"}, {"/dev/ttyUSB77"}, {"net:eth0"}}) {
        CHECK(is_port(name));
    }
    for (const char* name : {"CMakeLists.txt", "absent.pcap", "/dev/null", "-"}) CHECK_FALSE(is_port(name));
}

}  // namespace bustap::ports_test
