#include "setup/viewer_usage.hpp"

#include "setup/setup.hpp"

namespace bustap {

Usage viewer_usage() {
    const OptionGroup window{
        "Window",
        {{.name = "demo", .help = "Run a simulated bus, in place of a file or a port."},
         {.name = "write",
          .letter = 'w',
          .value = "FILE",
          .help = "Record the traffic of the port to FILE while you watch it."},
         {.name = "capture-filter",
          .value = "EXPR",
          .help = "On a network interface, capture only the packets that match this tcpdump filter."},
         {.name = "frame", .value = "NUMBER", .help = "Select this frame."},
         {.name = "panel",
          .value = "NAME",
          .help = "Show this panel below the frames.",
          .choices = {panel_names.begin(), panel_names.end()}},
         {.name = "theme",
          .value = "NAME",
          .help = "Use dark or light colours.",
          .choices = {theme_names.begin(), theme_names.end()}},
         {.name = "size", .value = "WIDTHxHEIGHT", .help = "Set the size of the window in pixels, such as 1366x768."},
         {.name = "screenshot",
          .value = "FILE",
          .help = "Load the capture, save a picture of the window as a PNG file, and exit."}}};
    return {.name = "view",
            .summary = "Open a file or a port in the desktop viewer",
            .description =
                "If you give no file or port, the start screen lets you choose a file, a port or a simulated bus.",
            .operands = {.synopsis = "[FILE... | PORT...]", .most = Operands::any_number},
            .groups = {window, decoding_options(), file_options()},
            .examples = {{"bustap view oven.pcap --site oven.toml", "Browse a recording."},
                         {"bustap view /dev/ttyUSB0 --line 9600,7E2", "Watch a running line."}}};
}

}  // namespace bustap
