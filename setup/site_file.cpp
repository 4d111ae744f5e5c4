#include "setup/site_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "base/error.hpp"
#include "base/escape.hpp"
#include "base/spelling.hpp"
#include "base/text_encoding.hpp"
#include "dissectors/protocol_info.hpp"
#include "setup/links.hpp"
#include "setup/map_files.hpp"
#include "setup/small_file.hpp"

#include "base/parse_number.hpp"

#include "dissectors/maps/toml/toml_fields.hpp"

#include "dissectors/maps/spellings.hpp"

namespace bustap {
namespace {

/// Version 2 added `duplex` and `links`, and version 3 `protocol_files`. A file is written in the lowest that will do.
constexpr int site_version = 3;
constexpr std::size_t max_site_megabytes = 1;
constexpr int max_site_decimals = 3;
constexpr int max_site_setting = 254;

using toml_map::fail;
using toml_map::TomlEntry;

/// Runs a step that knows nothing of site files, and gives its error the line of `entry`.
template <typename Step>
void at_line_of(const TomlEntry& entry, Step step) {
    try {
        step();
    } catch (const std::runtime_error& error) {
        fail(entry.node, error.what());
    }
}

StationSetup read_site_station(const TomlEntry& table) {
    const auto number = parse_number<std::uint8_t>(table.key);
    if (!number) fail(table.node, fmt::format("a station is a number from 0 to 255, not '{}'", table.key));
    table.allow_only("name model decimals unit settings");
    StationSetup station{.station = *number};
    if (const auto name = table.find("name")) station.name = name->exact_text();
    if (const auto model = table.find("model")) station.model = model->exact_text();
    if (const auto decimals = table.find("decimals"))
        station.decimals = static_cast<int>(decimals->integer(0, max_site_decimals));
    if (const auto unit = table.find("unit")) {
        const std::string word = lower_case(unit->exact_text());
        if (!is_one_of(word, "c °c f °f")) unit->expected(R"("C" or "F")");
        station.unit = word.ends_with('c') ? TemperatureUnit::celsius : TemperatureUnit::fahrenheit;
    }
    for (const TomlEntry& setting : table.entries_at("settings")) {
        station.settings[std::string(setting.key)] = static_cast<int>(setting.integer(0, max_site_setting));
    }
    return station;
}

/// The tables under `key`, each of which has a name or a number. `form` shows how to write one.
std::vector<TomlEntry> named_tables(const TomlEntry& parent, std::string_view key, const char* form) {
    if (const auto all = parent.find(key); all && !all->node.is_table()) fail(all->node, form);
    std::vector<TomlEntry> tables = parent.entries_at(key);
    for (const TomlEntry& table : tables) {
        if (!table.node.is_table() || table.key.empty()) fail(table.node, form);
    }
    return tables;
}

/// Reads the keys that the file as a whole and each link have in common. `link` is empty for the former.
void read_line_and_stations(const TomlEntry& table, std::string_view link, Setup& setup) {
    if (const auto line = table.find("line")) {
        const std::string text = line->node.is_integer() ? std::to_string(line->integer()) : line->exact_text();
        at_line_of(*line, [&] { set_line(setup, link, parse_line_or_auto(text)); });
    }
    std::set<int> seen;
    for (const TomlEntry& entry :
         named_tables(table, "stations", "write each station as a table under its number, such as [stations.3]")) {
        StationSetup station = read_site_station(entry);
        station.link = link;
        if (!seen.insert(station.station).second)
            fail(entry.node, fmt::format("station {} is listed twice", station.station));
        at_line_of(entry.find("model").value_or(entry), [&] { merge_station(setup, station); });
    }
}

void read_site_links(const TomlEntry& site, Setup& setup) {
    const std::vector<TomlEntry> tables =
        named_tables(site, "links", R"(write each link as a table under its name, such as [links."NAME"])");
    // All links are added first, so that a new name is checked against every one of them.
    for (const TomlEntry& table : tables) link_setup(setup, table.key);
    for (const TomlEntry& table : tables) {
        table.allow_only("name line stations");
        if (const auto given = table.find("name")) {
            const std::string name = printable(given->exact_text());
            const auto has_it = [&](const LinkSetup& other) {
                return other.link != table.key && (other.link == name || other.name == name);
            };
            if (!name.empty() && std::ranges::any_of(setup.devices.links, has_it)) {
                fail(given->node, fmt::format("two links are named '{}'", name));
            }
            link_setup(setup, table.key).name = name;
        }
        read_line_and_stations(table, table.key, setup);
    }
}

void read_site(const TomlEntry& site, const std::string& path, Setup& setup, const NoteSink& note) {
    if (const auto version = site.find("version")) {
        if (version->integer() < 1) version->expected("1 or more");
        if (version->integer() > site_version) {
            fail(version->node,
                 fmt::format("this site file has version {}, and needs a newer bustap; this one reads up to version {}",
                             version->integer(), site_version));
        }
    }
    site.allow_only("version line duplex protocol_files protocols maps stations links");
    const auto for_each_file = [&](std::string_view key, auto load) {
        for (const TomlEntry& item : site.list_at(key)) {
            std::string name = item.exact_text();
            std::ranges::replace(name, '\\', '/');  // As written on Windows.
            at_line_of(item, [&] { load(std::filesystem::path(path).parent_path().append(name).string()); });
        }
    };
    for_each_file("protocol_files", [&](const std::string& file) { add_protocol_file(setup, file); });
    if (const auto duplex = site.find("duplex")) setup.duplex = duplex->boolean();
    if (site.find("protocols")) setup.protocols.clear();
    for (const TomlEntry& item : site.list_at("protocols"))
        at_line_of(item, [&] { add_protocols(setup, item.exact_text()); });
    for_each_file("maps", [&](const std::string& file) { add_map_file(setup, file, note); });
    read_line_and_stations(site, "", setup);
    read_site_links(site, setup);
}

/// JSON's strings are valid in TOML too.
std::string toml_string(std::string_view text) {
    std::string out;
    append_json_string(out, text);
    return out;
}

void append_toml_list(std::string& out, std::string_view key, const std::vector<std::string>& items) {
    if (items.empty()) return;
    std::string list;
    for (const std::string& item : items) list += (list.empty() ? "" : ", ") + toml_string(item);
    out += fmt::format("{} = [{}]\n", key, list);
}

void append_site_station(std::string& out, const StationSetup& station) {
    const std::string link = station.link.empty() ? "" : fmt::format("links.{}.", toml_string(station.link));
    out += fmt::format("\n[{}stations.{}]\n", link, station.station);
    if (!station.name.empty()) out += fmt::format("name = {}\n", toml_string(station.name));
    if (!station.model.empty()) out += fmt::format("model = {}\n", toml_string(station.model));
    if (station.decimals) out += fmt::format("decimals = {}\n", *station.decimals);
    if (station.unit) out += fmt::format("unit = \"{}\"\n", station.unit == TemperatureUnit::celsius ? 'C' : 'F');
    for (const auto& [name, number] : station.settings) {
        out += fmt::format("settings.{} = {}\n", toml_string(name), number);
    }
}

void append_site_link(std::string& out, const Setup& setup, const std::string& link) {
    out += fmt::format("\n[links.{}]\n", toml_string(link));
    const auto own = std::ranges::find(setup.devices.links, link, &LinkSetup::link);
    if (own == setup.devices.links.end()) return;
    if (!own->name.empty()) out += fmt::format("name = {}\n", toml_string(own->name));
    if (own->line || own->is_auto) {
        out += fmt::format("line = \"{}\"\n", own->line ? to_string(*own->line) : "auto");
    }
}

std::string path_from_site(const std::string& site, const std::string& map) {
    namespace fs = std::filesystem;
    std::error_code error;
    // The map's own name stays, even if it is a link: a register list takes its id from it.
    const fs::path folder = fs::relative(fs::absolute(map).parent_path(), fs::absolute(site).parent_path(), error);
    // On Windows, no relative path leads to another drive.
    if (error || folder.empty()) return fs::absolute(map).generic_string();
    return (folder / fs::path(map).filename()).lexically_normal().generic_string();
}

}  // namespace

void read_site_file(const std::string& path, Setup& setup, const NoteSink& note) {
    const std::string text = to_utf8(as_bytes(read_small_file(path, "site file", max_site_megabytes)));
    try {
        const toml::table document = toml_map::parse_toml(text);
        Setup changed = setup;
        read_site(TomlEntry{"the site file", document}, path, changed, note);
        setup = std::move(changed);
    } catch (const MapMistake& mistake) {
        throw InputError(fmt::format("{}:{}: {}", path, mistake.line, mistake.cause));
    }
    setup.site_file = path;
}

void write_site_file(const std::string& path, const Setup& setup) {
    std::set<std::string> links{""};  // The empty name stands for all links.
    for (const LinkSetup& link : setup.devices.links) links.insert(link.link);
    for (const StationSetup& station : setup.devices.stations) links.insert(station.link);
    const int version = !setup.protocol_files.empty() ? 3 : setup.duplex || links.size() > 1 ? 2 : 1;
    std::string out = fmt::format("# One installation, for bustap --site.\nversion = {}\n", version);
    out += fmt::format("line = \"{}\"\n", setup.line ? to_string(*setup.line) : "auto");
    if (setup.duplex) out += "duplex = true\n";
    const auto append_files = [&](std::string_view key, std::vector<std::string> files) {
        for (std::string& file : files) file = path_from_site(path, file);
        append_toml_list(out, key, files);
    };
    append_files("protocol_files", setup.protocol_files);
    std::vector<std::string> protocols;
    for (const Protocol* protocol : setup.protocols) protocols.emplace_back(info(*protocol).name);
    append_toml_list(out, "protocols", protocols);
    append_files("maps", setup.map_files);
    std::vector<StationSetup> stations = setup.devices.stations;
    std::ranges::sort(stations, {}, &StationSetup::station);
    for (const std::string& link : links) {
        if (!link.empty()) append_site_link(out, setup, link);
        for (const StationSetup& station : stations) {
            if (station.link == link) append_site_station(out, station);
        }
    }
    replace_file(path, out);
}

}  // namespace bustap
