#include <fmt/core.h>

#include <algorithm>

#include "base/wording.hpp"
#include "capture/live/ports.hpp"
#include "cli/commands/commands.hpp"
#include "cli/reading/file_decoding.hpp"
#include "cli/terminal/console.hpp"
#include "cli/wireshark/live_export.hpp"

namespace bustap::cli {
namespace {

PacketContainer chosen_container(const Arguments& arguments, const std::string& path) {
    if (const auto format = arguments.value("format")) {
        return *format == "pcap" ? PacketContainer::pcap : PacketContainer::pcapng;
    }
    if (path == "-" || path.starts_with("/dev/")) return PacketContainer::pcapng;
    if (const auto container = container_for(path)) return *container;
    throw UsageError(
        fmt::format("the name '{}' does not end in .pcapng or .pcap. Change the name, or add --format.", path));
}

void export_files(const Arguments& arguments, const std::string& path, PacketContainer container) {
    FileDecoding decoding(arguments);
    const Setup& setup = decoding.setup();
    PacketExporter exporter({.path = path,
                             .container = container,
                             .inputs = files_read(arguments.operands, setup),
                             .devices = exported_stations(setup),
                             .source = name_of_capture(arguments.operands),
                             .force = arguments.has("force")});
    const auto finish = [&] {
        exporter.finish();
        print_note(NoteLevel::info, fmt::format("wrote {} to {}", wording::counted(exporter.packets(), "packet"),
                                                path == "-" ? "standard output" : path));
    };
    try {
        decoding.run({.shown = [&](const Message& message) { exporter.write(message); },
                      .hidden = [&](const Message& message) { exporter.skip(message); },
                      .flush = [&] { exporter.flush(); }});
    } catch (const ExportError&) {
        throw;
    } catch (const InputError&) {
        // What came before the damage is worth having, but not at the price of an older, whole export.
        if (exporter.packets() > 0 && !exporter.replaces()) finish();
        throw;
    }
    finish();
}

void run_export(const Arguments& arguments) {
    const std::string path = arguments.value("output").value_or("-");
    const PacketContainer container = chosen_container(arguments, path);
    if (path == "-" && is_terminal(Stream::output)) {
        throw UsageError(
            "an export is binary, so it cannot be shown in a terminal. Name a file with -o, or pipe the output to "
            "'wireshark -k -i -'.");
    }
    if (!arguments.operands.empty() && std::ranges::all_of(arguments.operands, is_port)) {
        const std::string& first = arguments.operands.front();
        if (path != "-") {
            throw UsageError(
                fmt::format("a port can be exported only to standard output. To make a file, record with 'bustap "
                            "capture {} -w FILE', and then export the recording.",
                            first));
        }
        return export_ports(arguments.operands, arguments, container, print_note);
    }
    try {
        export_files(arguments, path, container);
    } catch (const ReaderGone&) {
        throw OutputClosed{};
    }
}

}  // namespace

Command export_command() {
    const OptionGroup output{
        "Output",
        {{.name = "output",
          .letter = 'o',
          .value = "OUT",
          .help = "Write to this file. Its name must end in .pcapng or .pcap. The default is standard output."},
         {.name = "format",
          .value = "NAME",
          .help = "Write pcapng or pcap, whatever the name of the file is. The default for standard output is pcapng.",
          .choices = {"pcapng", "pcap"}},
         {.name = "force", .help = "Replace OUT even if it is a recording or another original capture."}}};
    return {{.name = "export",
             .summary = "Convert a capture to a file for Wireshark",
             .description = "This command writes one packet for each frame or burst of noise. Wireshark decodes the "
                            "protocols that it knows without any set-up. In a .pcapng file, each packet also has a "
                            "comment that says what it means. 'bustap wireshark install' adds the other protocols and "
                            "the scaled values to Wireshark. bustap can read an export like any other capture.\nIf you "
                            "give a port in place of FILE, its live traffic goes to standard output.",
             .operands = file_operands(),
             .groups = {output, decoding_options(), input_options()},
             .examples = {{"bustap export oven.pcap -o oven.pcapng",
                           "Make a file to open in Wireshark or to send to someone."},
                          {"bustap export oven.pcap --device 3=e5cc --filter 'station == 3' -o zone3.pcapng",
                           "Export only station 3, with its values."},
                          {"bustap export oven.pcap | wireshark -k -i -", "Open a capture without making a file."},
                          {"ssh gateway bustap export /dev/ttyUSB0 | wireshark -k -i -", "Watch a remote bus live."}}},
            run_export};
}

}  // namespace bustap::cli
