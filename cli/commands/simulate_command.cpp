#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "base/error.hpp"
#include "base/spelling.hpp"
#include "cli/commands/commands.hpp"
#include "cli/live/capture_options.hpp"
#include "cli/terminal/console.hpp"
#include "setup/site_file.hpp"
#include "simulator/output/playback.hpp"
#include "simulator/output/traffic_file.hpp"
#include "simulator/scenario.hpp"

namespace bustap::cli {
namespace {

using simulator::Plant;
using simulator::Scenario;
using simulator::TrafficFormat;

/// The values of an option that hold on `link`: those for all links, then its own.
std::vector<std::string> values_for_link(const Arguments& arguments, std::string_view option, const std::string& link) {
    std::vector<std::string> values;
    for (const bool own : {false, true}) {
        for (const std::string& value : arguments.values(option)) {
            const simulator::ForLink given = simulator::take_link(value);
            if (own ? !link.empty() && given.link == link : given.link.empty()) values.push_back(given.text);
        }
    }
    return values;
}

Scenario read_scenario(const Arguments& arguments, const std::string& link, bool through_gateway) {
    Scenario scenario{.stations = {}, .link = link};
    for (const std::string& text : values_for_link(arguments, "line", link)) scenario.line = parse_line_settings(text);
    for (const std::string& text : values_for_link(arguments, "station", link)) {
        std::ranges::copy(simulator::parse_stations(text), std::back_inserter(scenario.stations));
    }
    if (scenario.stations.empty()) scenario.stations = simulator::usual_stations(scenario.line, through_gateway);
    for (const std::string& text : values_for_link(arguments, "fault", link)) {
        scenario.faults.push_back(simulator::parse_injection(text));
    }
    scenario.faults = simulator::placed_faults(scenario);
    scenario.seed = static_cast<std::uint32_t>(arguments.integer("seed", 0, UINT32_MAX).value_or(scenario.seed));
    scenario.frames = arguments.integer("frames", 1, 1'000'000'000);
    if (arguments.has("duration") || scenario.frames || arguments.has("pty")) {
        scenario.duration = read_time_span(arguments, "duration");
    }
    scenario.poll_period = read_time_span(arguments, "period").value_or(scenario.poll_period);
    if (scenario.poll_period > std::chrono::hours{1}) throw UsageError("--period must be one hour or less.");
    return scenario;
}

Plant read_plant(const Arguments& arguments) {
    constexpr std::size_t most_links = 16;
    std::vector<std::string> links;
    for (const char* option : {"station", "line", "fault"}) {
        for (const std::string& value : arguments.values(option)) {
            const std::string link = simulator::take_link(value).link;
            if (link.empty() || std::ranges::count(links, link) > 0) continue;
            if (std::string_view(option) == "fault") {
                throw UsageError(fmt::format("--fault {}: no --station or --line names the link {}.", value, link));
            }
            links.push_back(link);
        }
    }
    if (links.size() > most_links) throw UsageError(fmt::format("the simulator makes {} links at most.", most_links));
    if (links.empty()) links.emplace_back();
    const bool through_gateway = std::ranges::any_of(simulator::traffic_formats(), [&](const TrafficFormat& format) {
        return format.through_gateway && format.name == arguments.value("format");
    });
    Plant plant{.duplex = arguments.has("duplex")};
    for (const std::string& link : links) {
        plant.buses.push_back(read_scenario(arguments, link, through_gateway));
        // With one seed, equal buses would carry the same traffic.
        plant.buses.back().seed += static_cast<std::uint32_t>(plant.buses.size() - 1);
    }
    return plant;
}

std::vector<std::string_view> traffic_format_names() {
    std::vector<std::string_view> names;
    for (const TrafficFormat& format : simulator::traffic_formats()) names.push_back(format.name);
    return names;
}

const TrafficFormat& choose_traffic_format(const Arguments& arguments, const std::string& path, const Plant& plant) {
    const bool is_one_line = plant.tap_points().size() == 1;
    const bool exact =
        std::ranges::any_of(plant.buses.front().faults, simulator::needs_exact_times, &simulator::Injection::fault);
    const std::string ending = lower_case(std::filesystem::path(path).extension().string());
    std::string name = arguments.value("format").value_or("");
    const Medium medium = simulator::medium_of(plant);
    if (name.empty() && ending.empty() && medium != Medium::serial) {
        name = simulator::format_names(medium).front();
    } else if (name.empty() && ending.empty()) {
        name = !is_one_line ? "pcap" : path == "-" && is_terminal(Stream::output) ? "log" : exact ? "csv" : "pcap";
    }
    for (const TrafficFormat& format : simulator::traffic_formats()) {
        if (name.empty() ? format.medium == medium && std::ranges::count(format.endings, ending) > 0
                         : name == format.name)
            return format;
    }
    throw UsageError(fmt::format("the ending of {} does not show which format to write. Add --format {}.", path,
                                 alternatives(simulator::format_names(medium))));
}

void tell_faults(const Scenario& scenario, Timing timing) {
    for (const simulator::Injection& injection : scenario.faults) {
        const std::string_view id = simulator::id_of(injection.fault);
        const std::string where = scenario.link.empty() ? "" : " on " + scenario.link;
        if (injection.station)
            print_note(NoteLevel::info, fmt::format("station {}{} has {}.", *injection.station, where, id));
        if (simulator::needs_exact_times(injection.fault) && timing != Timing::byte) {
            print_note(NoteLevel::warning, fmt::format("only the exact times of a .csv file can show {}.", id));
        }
    }
}

void check_site_path(const Arguments& arguments) {
    const std::string path = arguments.value("write-site").value_or("");
    if (arguments.has("write-site") && path == arguments.value("output")) {
        throw UsageError(fmt::format("-o and --write-site both name {}. Give each a file of its own.", path));
    }
    std::error_code error;
    const auto status = std::filesystem::status(path, error);
    if (!exists(status) || (is_regular_file(status) && arguments.has("overwrite"))) return;
    throw InputError(fmt::format("cannot write to {}: it already exists. Choose another name{}.", path,
                                 is_regular_file(status) ? ", or add --overwrite" : ""));
}

/// `names` are those of the tap points.
void save_site(const Arguments& arguments, const Plant& plant, const std::vector<std::string>& names) {
    if (const auto path = arguments.value("write-site")) {
        const bool has_one_line = plant.buses.size() == 1 && simulator::medium_of(plant) == Medium::serial;
        const auto line = has_one_line ? std::optional{plant.buses.front().line} : std::nullopt;
        write_site_file(*path, {.line = line, .devices = simulator::plant_setup(plant, names)});
    }
}

/// One command captures all of the ports, unless they are the pairs of several duplex lines.
std::string capture_command_for(const Plant& plant, const std::vector<std::string>& ports) {
    const std::string first_line = " --line " + to_string(plant.buses.front().line);
    if (plant.duplex) return fmt::format("bustap capture {} {} --duplex{}", ports[0], ports[1], first_line);
    std::string command = "bustap capture";
    std::string lines = first_line;
    for (std::size_t i = 0; i < ports.size(); ++i) {
        command += ' ' + ports[i];
        const LineSettings& line = plant.buses[i].line;
        if (line != plant.buses.front().line) lines += fmt::format(" --line {}@{}", to_string(line), ports[i]);
    }
    return command + lines;
}

void play_on_pseudo_terminals(const Arguments& arguments, const Plant& plant) {
    if (arguments.has("output") || arguments.has("format")) {
        throw UsageError(
            "--pty writes no file. Leave out -o and --format, and record the traffic with 'bustap capture PORT -w "
            "FILE'.");
    }
    if (simulator::medium_of(plant) != Medium::serial)
        throw UsageError("--pty plays only serial lines. Write a file with -o.");
    for (const Scenario& bus : plant.buses) tell_faults(bus, Timing::chunk);
    simulator::Playback playback(plant);
    const std::vector<std::string> ports = playback.ports();
    save_site(arguments, plant, ports);
    for (const std::string& port : ports) print(port + '\n');
    print_note(NoteLevel::info, "waiting for a listener, such as: " + capture_command_for(plant, ports));
    playback.play();
}

void run_simulate(const Arguments& arguments) {
    const Plant plant = read_plant(arguments);
    check_site_path(arguments);
    if (arguments.has("pty")) return play_on_pseudo_terminals(arguments, plant);
    const std::string path = arguments.value("output").value_or("-");
    const TrafficFormat& format = choose_traffic_format(arguments, path, plant);
    for (const Scenario& bus : plant.buses) tell_faults(bus, format.timing);
    simulator::write_traffic(plant, format, path, arguments.has("overwrite"));
    std::vector<std::string> names;
    for (const simulator::TapPoint& point : plant.tap_points()) names.push_back(point.own->name);
    save_site(arguments, plant, names);
}

OptionGroup simulated_bus_options() {
    static const std::string fault_help =
        fmt::format("Add this fault to the bus: {}. If you give no station, bustap chooses a suitable one.",
                    alternatives(simulator::all_fault_ids()));
    return {"The bus",
            {{.name = "station",
              .value = "N[@LINK]=MODEL[,PROTOCOL]",
              .help = "Add a station to the bus. N is a number, or a range such as 1-4. The models are e5cc (compoway "
                      "or modbus), e5cn (compoway or sysway), e5af (sysway or omron-bcd), e5ze (sysway or devicenet) "
                      "and em70. The default is one serial station of each kind. Each LINK is a separate bus. An "
                      "option without @LINK applies to all buses.",
              .repeatable = true},
             {.name = "fault", .value = "ID[=STATION][@LINK]", .help = fault_help, .repeatable = true},
             {.name = "line",
              .value = "SETTINGS[@LINK]",
              .help = "Use this baud rate and format. The default is 9600,8E1.",
              .repeatable = true},
             {.name = "duplex", .help = "Give each direction its own wires and adapter, as on RS-422 or RS-232C."},
             {.name = "period", .value = "SECONDS", .help = "Poll each station this often. The default is 1."},
             {.name = "duration",
              .value = "SECONDS",
              .help = "Stop after this time. You can add a unit, as in 100ms, 10m or 8h. The default is 60 seconds, "
                      "but there is no limit with --pty or --frames."},
             {.name = "frames", .value = "N", .help = "Stop after N frames, when the last request has had its reply."},
             {.name = "seed", .value = "N", .help = "The same seed gives the same traffic. The default is 1."}}};
}

OptionGroup simulated_output_options() {
    return {
        "Output",
        {{.name = "output",
          .letter = 'o',
          .value = "OUT",
          .help = "Write to this file. The ending of its name chooses the format. The default is standard output."},
         {.name = "format",
          .value = "FORMAT",
          .help = "Write this format. pcap is a recording from USB adapters, and pcapng has an interface for each "
                  "adapter. csv is a logic analyzer's list of bytes with exact times. log is a text log, and raw is "
                  "only the bytes. network is a pcap file of the Ethernet in front of a gateway. candump and socketcan "
                  "are for a CAN bus, and vcd is for a parallel port.",
          .choices = traffic_format_names()},
         {.name = "pty",
          .help = "Create a pseudo-terminal for each adapter, print their names, and play the traffic in real time. "
                  "This is not available on Windows."},
         {.name = "write-site", .value = "FILE", .help = "Also write the site file that describes this bus."},
         {.name = "overwrite", .help = "Replace files that are already there."}}};
}

}  // namespace

Command simulate_command() {
    return {
        {.name = "simulate",
         .summary = "Make the traffic of a simulated bus, healthy or with faults",
         .description =
             "A simulated host sets up some temperature controllers, polls them and runs a heating recipe. The traffic "
             "goes to a file, to standard output or to a new pseudo-terminal. It never goes to a real port.",
         .groups = {simulated_bus_options(), simulated_output_options()},
         .examples = {{"bustap simulate | bustap decode -", "Watch a minute of a bus with every kind of device."},
                      {"bustap simulate --station 1-3=e5cc,modbus --duration 1h -o line.pcap --write-site line.toml",
                       "Record an hour of three Modbus stations."},
                      {"bustap simulate --fault late-response=3 | bustap report -", "See how a fault is reported."},
                      {"bustap simulate --station 1@oven=e5cc --station 1@dryer=e5cn -o plant.pcapng",
                       "Make two buses that both have a station 1."},
                      {"bustap simulate --pty", "Make a port to try bustap capture on."}}},
        run_simulate};
}

}  // namespace bustap::cli
