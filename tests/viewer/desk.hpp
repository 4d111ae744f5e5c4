#pragma once

#include <cstdlib>
#include <fstream>

#include "simulator/output/traffic_file.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch_folder.hpp"
#include "viewer/model/workspace.hpp"

namespace bustap::viewer {

/// A workspace with a home of its own, driven as the window would drive it.
class Desk {
public:
    Desk() {
#ifdef _WIN32
        ::_putenv_s("APPDATA", (folder / "config").c_str());
        ::_putenv_s("LOCALAPPDATA", (folder / "state").c_str());
#else
        ::setenv("XDG_CONFIG_HOME", (folder / "config").c_str(), 1);
        ::setenv("XDG_STATE_HOME", (folder / "state").c_str(), 1);
#endif
        workspace.emplace(Setup{}, Settings{});
    }

    template <typename Condition>
    void until(Condition condition) {
        const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes{2};
        for (workspace->update(); !condition(); workspace->update()) {
            if (std::chrono::steady_clock::now() > deadline) FAIL("the condition never came true");
            std::this_thread::sleep_for(std::chrono::milliseconds{1});
        }
    }

    void settle() {
        until([&] { return !workspace->is_busy(); });
        workspace->update();
    }

    [[nodiscard]] std::string write(const std::string& name, std::string_view content) const {
        std::ofstream(folder / name, std::ios::binary) << content;
        return folder / name;
    }

    [[nodiscard]] std::string read(const std::string& name) const {
        std::ifstream file(folder / name, std::ios::binary);
        return {std::istreambuf_iterator<char>(file), {}};
    }

    Session& open(const std::string& path) {
        workspace->open_files({path});
        settle();
        REQUIRE(workspace->session() != nullptr);
        return *workspace->session();
    }

    Session& open(const simulator::Scenario& scenario) {
        const auto formats = simulator::traffic_formats();
        const auto format = std::ranges::find(formats, scenario.timing, &simulator::TrafficFormat::timing);
        const std::string path = folder / ("bus" + std::string(format->endings.at(0)));
        simulator::write_traffic({.buses = {scenario}}, *format, path, true);
        return open(path);
    }

    [[nodiscard]] std::vector<ListLine> lines(TimeStyle style = TimeStyle::relative) {
        Budget budget(std::chrono::hours{1});
        std::vector<ListLine> lines;
        for (const ListLine* line : workspace->session()->list.lines(style, budget)) lines.push_back(*line);
        return lines;
    }

    ScratchFolder folder;
    std::optional<Workspace> workspace;
};

/// Modbus with an E5CC: a read of PV (-125), a refused and an accepted write of SP (1000), a damaged reply, a read.
inline constexpr std::string_view oven_log =
    "10:00:00.000 01 03 00 00 00 02 C4 0B\n"
    "10:00:00.100 01 03 04 FF FF FF 83 FA 46\n"
    "10:00:01.000 01 10 01 06 00 02 04 00 00 03 E8 7E AB\n"
    "10:00:01.100 01 90 04 4D C3\n"
    "10:00:02.000 01 10 01 06 00 02 04 00 00 03 E8 7E AB\n"
    "10:00:02.100 01 10 01 06 00 02 A0 35\n"
    "10:00:03.000 01 03 00 00 00 02 C4 0B\n"
    "10:00:03.100 01 03 04 FF FF FF 83 FA 00\n"
    "10:00:04.000 01 03 00 00 00 02 C4 0B\n"
    "10:00:04.100 01 03 04 FF FF FF 83 FA 46\n";

}  // namespace bustap::viewer
