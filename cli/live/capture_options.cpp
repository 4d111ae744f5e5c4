#include "cli/live/capture_options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "base/error.hpp"
#include "base/spelling.hpp"
#include "base/wording.hpp"
#include "capture/live/ports.hpp"
#include "cli/terminal/console.hpp"
#include "setup/links.hpp"

namespace bustap::cli {
namespace {

struct QuantityUnit {
    const char* suffix;
    double factor;
};

struct Quantity {
    std::vector<QuantityUnit> units;
    double least;
    double most;
    std::string_view expected;
};

std::optional<double> read_quantity(const Arguments& arguments, std::string_view name, const Quantity& quantity) {
    const auto text = arguments.value(name);
    if (!text) return std::nullopt;
    double number = 0;
    const char* suffix = std::from_chars(text->c_str(), text->c_str() + text->size(), number).ptr;
    if (*suffix == ' ') ++suffix;
    for (const QuantityUnit& unit : quantity.units) {
        const double value = number * unit.factor;
        if (lower_case(suffix) == lower_case(unit.suffix) && value >= quantity.least && value <= quantity.most)
            return value;
    }
    throw UsageError(fmt::format("--{} '{}': give {}.", name, *text, quantity.expected));
}

std::uint64_t read_file_size(const Arguments& arguments, std::string_view name) {
    const Quantity size{{{"", 1},
                         {"B", 1},
                         {"k", 1e3},
                         {"kB", 1e3},
                         {"M", 1e6},
                         {"MB", 1e6},
                         {"G", 1e9},
                         {"GB", 1e9},
                         {"KiB", 0x1p10},
                         {"MiB", 0x1p20},
                         {"GiB", 0x1p30}},
                        1e3,
                        1e15,
                        "a size of at least 1k, in bytes or with a unit, as in 500k, 50M or 2G"};
    return static_cast<std::uint64_t>(read_quantity(arguments, name, size).value_or(0));
}

std::optional<RecordingOptions> read_recording_options(const Arguments& arguments) {
    const auto path = arguments.value("write");
    if (!path) {
        for (const char* name : {"overwrite", "rotate-size", "rotate-time", "keep", "sync"}) {
            if (arguments.has(name))
                throw UsageError(fmt::format("--{} works only with a recording. Add -w FILE.", name));
        }
        return std::nullopt;
    }
    if (path->empty() || *path == "-") {
        throw UsageError("-w needs the name of a file, because standard output shows the rows.");
    }
    RecordingOptions options{
        .path = *path,
        .overwrite = arguments.has("overwrite"),
        .rotate_size = read_file_size(arguments, "rotate-size"),
        .rotate_time = read_time_span(arguments, "rotate-time").value_or(Duration{}),
        .keep_files = static_cast<std::size_t>(arguments.integer("keep", 1, 1'000'000).value_or(0))};
    options.sync_interval = read_time_span(arguments, "sync").value_or(options.sync_interval);
    if (options.keep_files > 0 && !options.rotates()) {
        throw UsageError("--keep works only if the recording is split into files. Add --rotate-size or --rotate-time.");
    }
    return options;
}

}  // namespace

std::optional<Duration> read_time_span(const Arguments& arguments, std::string_view name) {
    const auto seconds =
        read_quantity(arguments, name,
                      {{{"", 1}, {"s", 1}, {"ms", 1e-3}, {"m", 60}, {"min", 60}, {"h", 3600}, {"d", 86'400}},
                       1e-3,
                       1e9,
                       "a time above zero, in seconds or with a unit, as in 90, 10m, 8h or 30d"});
    if (!seconds) return std::nullopt;
    return std::chrono::round<Duration>(std::chrono::duration<double>(*seconds));
}

OptionGroup capture_options() {
    return {"Capture",
            {{.name = "write", .letter = 'w', .value = "FILE", .help = "Record every byte to FILE, in pcap format."},
             {.name = "overwrite", .help = "Replace a recording that is already there."},
             {.name = "duration",
              .value = "SECONDS",
              .help = "Stop after this time. You can add a unit, as in 10m, 8h or 30d."},
             {.name = "rotate-size",
              .value = "SIZE",
              .help = "Start a new file before the old one reaches SIZE, such as 50M. With -w oven.pcap, the files are "
                      "named oven-000001.pcap and so on. After a restart, the numbers continue."},
             {.name = "rotate-time", .value = "SECONDS", .help = "Start a new file after this time."},
             {.name = "keep",
              .value = "COUNT",
              .help = "Keep only the newest COUNT files of the recording, and delete the older ones."},
             {.name = "sync",
              .value = "SECONDS",
              .help = "Write the recording to the disk at least this often, in case the power fails. The default is 5 "
                      "seconds."},
             {.name = "capture-filter",
              .value = "EXPR",
              .help = "On a network interface, capture only the packets that match this tcpdump filter, such as \"tcp "
                      "port 502\"."},
             {.name = "quiet", .letter = 'q', .help = "Print no rows, only the findings and the summary."}}};
}

void check_line_links(const std::vector<std::string>& ports, const Setup& setup, const Arguments& arguments) {
    std::vector<std::string> links = ports;
    if (setup.duplex && ports.size() == 2)
        links.push_back(duplex_link(link_named(ports[0]), link_named(ports[1])).name);
    // A site file may speak of ports that are not tapped today, and a network's links are not known yet.
    const bool knows_links = std::ranges::none_of(ports, [](auto& port) { return port.starts_with(interface_prefix); });
    for (const std::string& given : arguments.values("line")) {
        const std::size_t at = given.find('@');
        if (at == std::string::npos || !knows_links) continue;
        if (std::ranges::count(links, source_name(setup, given.substr(at + 1))) > 0) continue;
        throw UsageError(fmt::format("--line {} names none of the ports. After the @, write one as it is given: {}.",
                                     given, wording::listed(ports)));
    }
}

LiveOptions read_capture_options(const Arguments& arguments, const Setup& setup) {
    check_line_links(arguments.operands, setup, arguments);
    LiveOptions options = live_options(arguments.operands, setup);
    options.capture_filter = arguments.value("capture-filter").value_or("");
    options.duration = read_time_span(arguments, "duration");
    options.recording = read_recording_options(arguments);
    options.note = print_note;
    return options;
}

}  // namespace bustap::cli
