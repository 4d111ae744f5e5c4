#include "setup/setup.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "base/error.hpp"
#include "base/spelling.hpp"
#include "capture/files/format_choice.hpp"
#include "capture/files/open_files.hpp"
#include "dissectors/declared/declared_protocol.hpp"
#include "dissectors/declared/protocol_file.hpp"
#include "dissectors/protocol.hpp"
#include "dissectors/registry.hpp"
#include "setup/given_stations.hpp"
#include "setup/links.hpp"
#include "setup/map_files.hpp"
#include "setup/site_file.hpp"
#include "setup/small_file.hpp"

#include "base/wording.hpp"
#include "platform/system_words.hpp"

namespace bustap {
namespace {

void apply_line_options(Setup& setup, const std::vector<std::string>& options) {
    std::map<std::string, std::optional<LineSettings>> given;
    for (const std::string& text : options) {
        const std::size_t at = std::min(text.find('@'), text.size());
        if (at + 1 == text.size()) throw UsageError(fmt::format("--line {}: name a link after the @", text));
        const std::string link = source_name(setup, text.substr(std::min(at + 1, text.size())));
        const auto line = parse_line_or_auto(text.substr(0, at));
        if (given.try_emplace(link, line).first->second != line) {
            throw UsageError(
                platform::in_system_words("--line is given twice, with different values. Give each link its own as "
                                          "SETTINGS@LINK, such as 9600,7E2@/dev/ttyUSB1"));
        }
        set_line(setup, link, line);
    }
}

/// The shell splits a filter that has no quotes, and its other words would be taken for files.
void refuse_split_filter(const Arguments& arguments) {
    if (!arguments.has("filter")) return;
    for (const std::string_view word :
         {"==", "!=", "=", "<", "<=", ">", ">=", "&&", "||", "and", "or", "in", "contains"}) {
        if (std::ranges::count(arguments.operands, word) > 0) {
            throw UsageError(fmt::format(
                "'{}' is outside the filter. Put the whole filter in double quotes: --filter \"station == 3\".", word));
        }
    }
}

}  // namespace

OptionGroup decoding_options() {
    static const std::string protocol_help = [] {
        std::vector<std::string_view> names;
        for (const Protocol* protocol : registry().all()) names.push_back(info(*protocol).name);
        std::ranges::sort(names);
        return fmt::format("Recognise only this protocol: {}. By default, bustap finds the protocol of each frame.",
                           alternatives(names));
    }();
    return {
        "Decoding",
        {{.name = "line",
          .value = "SETTINGS[@LINK]",
          .help = "Use this baud rate and format, such as 9600,7E2, or auto (the default). For a file, this is used "
                  "only if the file does not give them. With @LINK, it applies only to that port or link.",
          .repeatable = true},
         {.name = "duplex",
          .help = "Treat two ports, files or interfaces as the two directions of one line, as on RS-422 or RS-232C."},
         {.name = "protocol", .value = "NAME", .help = protocol_help, .repeatable = true},
         {.name = "protocol-file",
          .value = "FILE",
          .help = "Add a protocol that is described in a TOML file. 'bustap learn --framing' drafts such a file.",
          .repeatable = true},
         {.name = "device",
          .value = "STATION[@LINK]=MODEL[,decimals=N][,unit=C|F]",
          .help = "Give the model of a station, such as 3=e5cc,decimals=1, so that its values get names and scales. "
                  "Without @LINK, it applies to every link. 'bustap devices' lists the models.",
          .repeatable = true},
         {.name = "map",
          .value = "FILE",
          .help = "Load your own device map. It can be a TOML file, a register list as CSV or .xlsx, or the YAML of "
                  "Home Assistant or ESPHome.",
          .repeatable = true},
         {.name = "site",
          .value = "FILE",
          .help = "Read the line settings, links, stations and maps of an installation from a site file. Other options "
                  "override the file."},
         {.name = "filter",
          .value = "EXPR",
          .help = "Show only the frames that match, such as \"station == 3 && error\" or \"pv > 250\"."}}};
}

OptionGroup file_options() {
    const auto formats = files::input_formats();
    return {"Input files",
            {{.name = "input-format",
              .value = "NAME",
              .help = "Read the file in this format, if bustap does not recognise it correctly.",
              .choices = {formats.begin(), formats.end()}},
             {.name = "channel",
              .value = "NAME",
              .help = "Read the bus from this channel of a logic analyzer. For a parallel port, give each signal as "
                      "SIGNAL=CHANNEL.",
              .repeatable = true},
             {.name = "member",
              .value = "NAME",
              .help = "Read this file from a zip archive that holds several captures."}}};
}

Option setup_option(std::string_view name) {
    const std::vector<Option> options = Usage{.groups = {decoding_options(), file_options()}}.all_options();
    return options.at(static_cast<std::size_t>(std::ranges::find(options, name, &Option::name) - options.begin()));
}

Setup read_setup(const Arguments& arguments, const NoteSink& note) {
    refuse_split_filter(arguments);
    Setup setup;
    for (const std::string& path : arguments.values("protocol-file")) add_protocol_file(setup, path);
    load_user_maps(setup.devices.maps, note);
    // The site's stations may name a map that only the command line gives.
    const std::vector<std::string> maps = arguments.values("map");
    for (const std::string& path : maps) add_map_file(setup, path, note);
    if (const auto site = arguments.value("site")) {
        const std::size_t given = setup.map_files.size();
        read_site_file(*site, setup, note);
        const bool may_be_replaced = setup.map_files.size() > given;
        for (const std::string& path : maps) {
            if (may_be_replaced && std::filesystem::is_regular_file(path)) add_map_file(setup, path);
        }
    }
    apply_line_options(setup, arguments.values("line"));
    setup.duplex = setup.duplex || arguments.has("duplex");
    if (arguments.has("protocol")) setup.protocols.clear();
    for (const std::string& names : arguments.values("protocol")) add_protocols(setup, names);
    for (const std::string& device : arguments.values("device")) merge_station(setup, parse_station_setup(device));
    setup.filter = arguments.value("filter").value_or("");
    setup.input_format = arguments.value("input-format").value_or("");
    setup.channels = arguments.values("channel");
    setup.member = arguments.value("member").value_or("");
    for (const LinkSetup& link : setup.devices.links) setup.named_links.insert(link.link);
    for (const StationSetup& station : setup.devices.stations) {
        if (!station.link.empty()) setup.named_links.insert(station.link);
    }
    return setup;
}

std::optional<LineSettings> parse_line_or_auto(std::string_view text) {
    if (lower_case(text) == "auto") return std::nullopt;
    return parse_line_settings(text);
}

void add_protocol_file(Setup& setup, const std::string& path) {
    constexpr std::size_t max_megabytes = 1;
    const std::string text = read_small_file(path, "protocol file", max_megabytes);
    try {
        declared::add_to_registry(declared::read_protocol_file(path, as_bytes(text)));
    } catch (const UsageError& error) {
        throw InputError(fmt::format("{}: {}. Give this one another name.", path, error.what()));
    }
    std::erase(setup.protocol_files, path);
    setup.protocol_files.push_back(path);
}

void add_protocols(Setup& setup, std::string_view names) {
    do {
        const std::string_view name = names.substr(0, names.find(','));
        const Protocol* protocol = &registry().find(name);
        if (std::ranges::find(setup.protocols, protocol) == setup.protocols.end()) setup.protocols.push_back(protocol);
        names.remove_prefix(std::min(name.size() + 1, names.size()));
    } while (!names.empty());
}

void merge_station(Setup& setup, const StationSetup& station) {
    const MapCatalog& maps = setup.devices.maps;
    if (!station.model.empty()) static_cast<void>(maps.find(station.model));
    StationSetup given = station;
    given.link = source_name(setup, station.link);
    auto& stations = setup.devices.stations;
    const StationSetup* known = find_given_station(stations, given.station, given.link);
    StationSetup merged = known != nullptr ? *known : given;
    lay_over(merged, given, maps);
    check_settings(merged, maps);
    (known != nullptr ? stations[static_cast<std::size_t>(known - stations.data())] : stations.emplace_back()) = merged;
}

DecoderOptions decoder_options(const Setup& setup) {
    return {.protocols = setup.protocols, .line = setup.line, .devices = std::make_shared<DeviceSetup>(setup.devices)};
}

std::vector<std::string> files_read(std::vector<std::string> captures, const Setup& setup) {
    std::vector<std::string> paths = std::move(captures);
    paths.insert(paths.end(), setup.map_files.begin(), setup.map_files.end());
    paths.insert(paths.end(), setup.protocol_files.begin(), setup.protocol_files.end());
    paths.push_back(setup.site_file);
    return paths;
}

std::string name_of_capture(const std::vector<std::string>& paths) {
    if (paths.empty()) return "command line";
    const std::string name = paths[0] == "-" ? "standard input" : std::filesystem::path(paths[0]).filename().string();
    return paths.size() == 1 ? name : name + " and " + wording::grouped(paths.size() - 1) + " more";
}

std::vector<std::string> exported_stations(const Setup& setup) {
    std::vector<std::string> stations;
    for (const StationSetup& station : setup.devices.stations) {
        stations.push_back(to_string(station) + (station.name.empty() ? "" : '\t' + station.name));
    }
    for (const LinkSetup& link : setup.devices.links) {
        if (!link.name.empty()) stations.push_back(fmt::format("@{}\t{}", link.link, link.name));
    }
    return stations;
}

std::unique_ptr<Source> open_capture(const std::vector<std::string>& paths, Setup& setup, const NoteSink& note) {
    FileOptions options{.format = setup.input_format, .line = setup.line, .channels = setup.channels};
    options.duplex = setup.duplex;
    options.member = setup.member;
    for (const LinkSetup& link : setup.devices.links) options.link_lines[link.link] = line_for(setup, link.link);
    options.score = good_frame_bytes;
    options.note = note;
    for (const Protocol* protocol : registry().all()) {
        if (const ParallelPort* port = protocol->parallel_port()) options.parallel_ports.push_back(port);
    }
    auto source = open_files(paths, options);
    adopt_stations(setup, source->info().devices, note);
    return source;
}

}  // namespace bustap
