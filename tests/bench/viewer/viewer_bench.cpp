// bench_viewer [FRAMES]: the viewer's scale figures, on a simulated recording. The real panels are built at
// 1920x1080 but not rendered. With a display it also measures the real program at rest.
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <algorithm>
#include <random>
#include <utility>

#include "simulator/output/traffic_file.hpp"
#include "tests/support/scratch_folder.hpp"
#include "viewer/panels/screen.hpp"

namespace bustap::viewer {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) { return to_seconds(Clock::now() - start); }

Duration time_on(clockid_t clock) {
    timespec time{};
    ::clock_gettime(clock, &time);
    return std::chrono::seconds{time.tv_sec} + Duration{time.tv_nsec};
}

class Bench {
public:
    Bench() {
        ImGui::CreateContext();
        ImGui::GetIO().IniFilename = nullptr;
        ImGui::GetIO().DisplaySize = {1920, 1080};
        ImGui::GetIO().BackendFlags |= ImGuiBackendFlags_RendererHasVtxOffset;
        screen_.look.set_fonts(1);
        screen_.look.set_style(Theme::dark, 1);
    }

    void load(const std::string& path) {
        const auto start = Clock::now();
        workspace_.open_files({path});
        build_while([&] { return workspace_.is_busy() && (workspace_.session() == nullptr || session().rows() == 0); });
        if (workspace_.session() == nullptr) throw InputError(workspace_.notes().all().back().text);
        const double first_rows = seconds_since(start);
        build_while([&] { return workspace_.is_busy(); });
        fmt::print("{}: the first after {:.2f} s, all after {:.1f} s\n\n", wording::counted(session().rows(), "row"),
                   first_rows, seconds_since(start));
        fmt::print("{:<44}{:>8}{:>8}{:>8}{:>12}\n", "Milliseconds to build a screen", "median", "p99", "worst",
                   "worst CPU");
        report("while loading");
    }

    /// Every screen shows another place at another zoom, so that nothing comes from a cache.
    void roam() {
        for (std::size_t panel = 0; panel < panel_names.size(); ++panel) {
            workspace_.settings.panel = static_cast<Panel>(panel);
            jump_about();
            report(fmt::format("jumping about, with the {} panel", panel_names.at(panel)));
        }
    }

    void filter() {
        const std::string text = "error || damaged";
        for (std::size_t typed = 1; typed <= text.size(); ++typed) {
            std::this_thread::sleep_for(100ms);
            before_screen_ = [&] { session().set_filter(text.substr(0, typed)); };
            build_screen();
        }
        report("typing a filter");
        const auto start = Clock::now();
        build_while([&] { return workspace_.is_busy(); });
        report(fmt::format("while filtering, which took {:.1f} s", seconds_since(start)));
        jump_about();
        report(fmt::format("jumping about in {}", wording::counted(session().list.size(), "filtered row")));
    }

    void decode_again() {
        const auto start = Clock::now();
        before_screen_ = [&] { session().set_station({.station = 1, .name = "Oven"}); };
        build_while([&] { return workspace_.is_busy(); });
        report(fmt::format("while decoding again, which took {:.1f} s", seconds_since(start)));
    }

private:
    Session& session() { return *workspace_.session(); }

    void build_screen() {
        const auto start = Clock::now();
        const Duration cpu_before = time_on(CLOCK_THREAD_CPUTIME_ID);
        if (before_screen_) std::exchange(before_screen_, nullptr)();
        workspace_.update();
        ImGui::NewFrame();
        screen_.draw();
        ImGui::Render();
        times_.push_back(seconds_since(start) * 1000);
        worst_cpu_ = std::max(worst_cpu_, time_on(CLOCK_THREAD_CPUTIME_ID) - cpu_before);
    }

    /// The panels take turns, since each shares other data with the background work.
    void build_while(const std::function<bool()>& condition) {
        for (build_screen(); condition(); build_screen()) {
            workspace_.settings.panel = static_cast<Panel>(times_.size() / 10 % panel_names.size());
            std::this_thread::sleep_for(16ms);
        }
    }

    void jump_about() {
        for (int i = 0; i < 300; ++i) {
            const auto row = static_cast<Row>(random_() % session().rows());
            const double factor = std::pow(2, random_() % 24);
            session().list.select(row);
            for (ChartView* view : {&session().trends.view, &session().timeline.view}) {
                view->show_all();
                view->zoom(factor, session().decoding()->axis().place(row));
            }
            build_screen();
        }
    }

    void report(const std::string& doing) {
        std::ranges::sort(times_);
        fmt::print("{:<44}{:8.2f}{:8.2f}{:8.2f}{:12.2f}\n", doing, times_[times_.size() / 2],
                   times_[times_.size() * 99 / 100], times_.back(), to_milliseconds(std::exchange(worst_cpu_, {})));
        times_.clear();
    }

    Workspace workspace_{{.devices = simulator::device_setup({})}, {}};
    Screen screen_{workspace_};
    std::function<void()> before_screen_;
    std::vector<double> times_;
    Duration worst_cpu_{};  ///< Leaves out waiting, for a lock or on a busy machine.
    std::mt19937 random_{485};
};

void write_recording(const std::string& path, std::uint64_t frames) {
    using simulator::Fault;
    const simulator::Scenario scenario{
        .faults = {{Fault::checksum_errors}, {Fault::device_error}}, .duration = std::nullopt, .frames = frames};
    const auto formats = simulator::traffic_formats();
    write_traffic({.buses = {scenario}}, *std::ranges::find(formats, Timing::chunk, &simulator::TrafficFormat::timing),
                  path, true);
}

void measure_rest(std::string path) {
    if (std::getenv("DISPLAY") == nullptr) return fmt::print("At rest: not measured. Run this under xvfb-run.\n");
    std::string program = BUSTAP_VIEWER_PROGRAM;
    std::array<char*, 3> words{program.data(), path.data(), nullptr};
    pid_t viewer = 0;
    clockid_t clock = 0;
    if (::posix_spawn(&viewer, words[0], nullptr, nullptr, words.data(), environ) != 0 ||
        ::clock_getcpuclockid(viewer, &clock) != 0) {
        throw InputError("cannot start " + program);
    }
    const auto used_after = [&](Duration wait) {
        std::this_thread::sleep_for(wait);
        return time_on(clock);
    };
    const Duration before = used_after(10s);
    const Duration used = used_after(10s) - before;
    if (::waitpid(viewer, nullptr, WNOHANG) != 0) throw InputError(program + " has ended by itself");
    fmt::print("At rest: {:.3f} % of one core\n", to_seconds(used) / 10 * 100);
    ::kill(viewer, SIGTERM);
    ::waitpid(viewer, nullptr, 0);
}

void run_bench(std::uint64_t frames) {
    const ScratchFolder folder;
    ::setenv("XDG_CONFIG_HOME", (folder / "config").c_str(), 1);
    write_recording(folder / "large.pcap", frames);
    Bench bench;
    bench.load(folder / "large.pcap");
    bench.roam();
    bench.filter();
    bench.decode_again();
    rusage usage{};
    ::getrusage(RUSAGE_SELF, &usage);
    fmt::print("\nPeak memory: {} MB\n", usage.ru_maxrss * 1024 / 1'000'000);
    write_recording(folder / "small.pcap", 10'000);
    measure_rest(folder / "small.pcap");
}

}  // namespace
}  // namespace bustap::viewer

int main(int argc, char** argv) {
    try {
        bustap::viewer::run_bench(argc > 1 ? std::stoull(argv[1]) : 10'000'000);
    } catch (const std::exception& error) {
        fmt::print(stderr, "bench_viewer: {}\n", error.what());
        return 1;
    }
}
