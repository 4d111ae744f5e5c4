#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "analysis/registers/map_text.hpp"
#include "analysis/registers/type_evidence.hpp"
#include "base/error.hpp"
#include "base/spelling.hpp"
#include "base/wording.hpp"
#include "cli/commands/commands.hpp"
#include "cli/commands/learn_framing.hpp"
#include "cli/reading/file_decoding.hpp"
#include "cli/reading/station_choice.hpp"
#include "cli/terminal/console.hpp"
#include "dissectors/maps/device_map.hpp"
#include "platform/file.hpp"
#include "setup/small_file.hpp"

namespace bustap::cli {
namespace {

/// An edited draft holds the user's work, and a typing mistake may name the capture itself.
void refuse_to_replace_work(const std::string& path) {
    const auto status = platform::status_of(path);
    if (!status || status->kind != platform::FileKind::regular) return;
    if (std::filesystem::file_size(path) <= DeviceMap::max_file_size) {
        const std::string text = read_small_file(path, "map", DeviceMap::max_file_size >> 20U);
        if (text.empty() || is_untouched_draft(text)) return;
    }
    throw InputError(fmt::format(
        "{} already exists, and is not an unchanged draft. Choose another name, or delete the file first.", path));
}

std::string station_argument(const RegisterTable& table, const StationKey& key) {
    return table.among_links() ? fmt::format("{}@{}", key.station, table.find(key)->link_name)
                               : std::to_string(key.station);
}

const StationKey& only_station(const RegisterTable& table) {
    std::vector<std::string> names;
    for (const auto& entry : table.stations()) names.push_back(station_argument(table, entry.first));
    // One station may appear in two framings of a protocol.
    if (std::ranges::count(names, names.front()) != std::ssize(names)) {
        throw UsageError("choose one station with --station. The capture has registers of " + shortly_listed(names));
    }
    const auto size = [](const auto& entry) { return entry.second.registers.size(); };
    return std::ranges::max_element(table.stations(), {}, size)->first;
}

void print_draft_summary(const RegisterTable& table, const StationRegisters& station,
                         std::span<const DraftedType> draft) {
    const auto plain = static_cast<std::size_t>(std::ranges::count_if(draft, &DraftedType::is_plain));
    print_note(NoteLevel::info,
               fmt::format("the capture has {}. bustap found the type of {}, and left {} without a type.",
                           wording::counted(station.registers.size(), "register"),
                           wording::counted(draft.size() - plain, "value"), wording::counted(plain, "register")));
    const auto is_rare = [](const auto& entry) { return entry.second.readings < least_readings; };
    if (std::ranges::all_of(station.registers, is_rare)) {
        print_note(
            NoteLevel::info,
            fmt::format("bustap needs at least {} readings of a register to find its type. Capture for a longer time.",
                        least_readings));
    }
    if (table.is_full() || draft.size() > DeviceMap::max_variables) {
        print_note(NoteLevel::warning, "there are more registers than a map may have, so the last ones are left out.");
    }
}

void learn_map(const Arguments& arguments, const std::string& path) {
    FileDecoding decoding(arguments);
    StationChoice choice(arguments, decoding.setup());
    RegisterTable table;
    const auto failure = choice.run(decoding, [&](const Message& message) { table.add(message); });
    if (table.stations().empty()) {
        if (failure) std::rethrow_exception(failure);
        throw InputError(fmt::format("{}: {}", name_of_capture(arguments.operands), choice.why_no_registers()));
    }

    const StationKey& key = only_station(table);
    const StationRegisters& station = *table.find(key);
    const std::vector<DraftedType> draft = draft_types(station);
    const std::string name = station_argument(table, key);
    const std::string text =
        drafted_map(station, draft, fmt::format("station {} in {}", name, name_of_capture(arguments.operands)));
    path == "-" ? print(text) : replace_file(path, text);
    print_draft_summary(table, station, draft);
    if (path != "-") {
        const std::string model = MapCatalog().add(path, as_bytes(text)).id;
        print_note(NoteLevel::info,
                   fmt::format("wrote {0}. Check it, then use it with --map {0} --device {1}={2}", path, name, model));
    }
    if (failure) std::rethrow_exception(failure);
}

void run_learn(const Arguments& arguments) {
    if (arguments.has("framing") && arguments.has("station"))
        throw UsageError("give either --station to draft a map, or --framing to draft a protocol file.");
    const std::string path = arguments.value("output").value_or("-");
    constexpr std::array<std::string_view, 5> other_maps{".csv", ".tsv", ".xlsx", ".yaml", ".yml"};
    if (std::ranges::count(other_maps, lower_case(std::filesystem::path(path).extension().string())) > 0)
        throw UsageError(fmt::format("the draft is a TOML file, so change the ending of {} to .toml.", path));
    if (path != "-") refuse_to_replace_work(path);
    arguments.has("framing") ? learn_framing(arguments, path) : learn_map(arguments, path);
}

}  // namespace

Command learn_command() {
    const OptionGroup draft{
        "Draft",
        {station_option("Draft a map for this station, such as 3 or 3@LINK. You can leave this out if the capture has "
                        "only one station."),
         {.name = "framing",
          .help = "Draft a protocol file in place of a map, from the bytes that bustap cannot decode."},
         {.name = "output",
          .letter = 'o',
          .value = "OUT",
          .help = "Write to this file. The name of the file becomes the name of the model or protocol. The default is "
                  "standard output."}}};
    return {
        {.name = "learn",
         .summary = "Draft a device map or a protocol file from a capture",
         .description = "This command looks at how each register of a station changes, and drafts a device map in "
                        "TOML. It recognises signed numbers, text, and 32-bit integers and floats in each byte order. "
                        "Comments in the map give the reason for each type and the range of the values. If the type of "
                        "a register is not clear, the register gets no type.\nThe draft has no names, scales or units, "
                        "because the traffic does not show them. 'bustap find' helps you to add them. bustap uses the "
                        "draft only when you load it with --map. It never replaces a draft that you have changed.",
         .operands = file_operands(),
         .groups = {draft, decoding_options(), input_options()},
         .examples = {{"bustap learn bus.pcap --station 7 -o meter.toml", "Draft a map for station 7."},
                      {"bustap decode bus.pcap --map meter.toml --device 7=meter", "Use the draft."},
                      {"bustap learn bus.pcap --framing -o scale.toml",
                       "Draft a protocol file for an unknown protocol."}}},
        run_learn};
}

}  // namespace bustap::cli
