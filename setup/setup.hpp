#pragma once

#include <set>

#include "capture/source.hpp"
#include "dissectors/decoder.hpp"
#include "dissectors/stations/device_setup.hpp"
#include "setup/options.hpp"

namespace bustap {

/// How to read and decode a capture: what the command line and the site file say together.
struct Setup {
    std::optional<LineSettings> line;        ///< Empty for auto. A link may have its own: ask line_for.
    std::vector<const Protocol*> protocols;  ///< Empty for all.
    DeviceSetup devices;
    std::vector<std::string> map_files;  ///< Those that were named; not those of the user's folder.
    std::vector<std::string> protocol_files;
    std::string site_file;  ///< Empty if none was read.
    std::string filter;     ///< Not yet parsed.
    std::string input_format;
    std::vector<std::string> channels;
    std::string member;                 ///< The capture to read from an archive that holds several.
    bool duplex = false;                ///< The two ports, files or interfaces are the two directions of one link.
    std::set<std::string> named_links;  ///< The links that the options or the site file name.
};

/// --line, --duplex, --protocol, --protocol-file, --device, --map, --site and --filter
[[nodiscard]] OptionGroup decoding_options();
/// --input-format, --channel and --member
[[nodiscard]] OptionGroup file_options();
/// One option of those groups, for a command that takes only some.
[[nodiscard]] Option setup_option(std::string_view name);

/// Loads the user's maps and the site file, then applies the other options over them. Throws UsageError and InputError.
[[nodiscard]] Setup read_setup(const Arguments& arguments, const NoteSink& note);

/// Empty for "auto". Throws UsageError.
[[nodiscard]] std::optional<LineSettings> parse_line_or_auto(std::string_view text);

/// Makes the file's protocol known to the whole program. Throws InputError.
void add_protocol_file(Setup& setup, const std::string& path);

/// One name, or several with commas between them. Throws UsageError.
void add_protocols(Setup& setup, std::string_view names);

/// Sets what `station` states, and keeps what else was known of it on its link. Throws UsageError for an unknown model.
void merge_station(Setup& setup, const StationSetup& station);

[[nodiscard]] DecoderOptions decoder_options(const Setup& setup);

/// Every file that a command reads. Its output must not replace one of them.
[[nodiscard]] std::vector<std::string> files_read(std::vector<std::string> captures, const Setup& setup);
/// "oven.pcap and 2 more". Folders are left out: they say nothing about the bus, and the result may go to a stranger.
[[nodiscard]] std::string name_of_capture(const std::vector<std::string>& paths);

/// The stations as an export carries them: a `--device` argument each, then a tab and the name if it has one.
/// A link that is renamed is among them, as "@", the source's name for it, a tab and the new name.
[[nodiscard]] std::vector<std::string> exported_stations(const Setup& setup);

/// Opens capture files. An export adds to `setup` the stations that it was made with, unless the user
/// gave them, so ask for decoder_options afterwards.
[[nodiscard]] std::unique_ptr<Source> open_capture(const std::vector<std::string>& paths, Setup& setup,
                                                   const NoteSink& note);

}  // namespace bustap
