#include "base/error.hpp"
#include "cli/commands/commands.hpp"
#include "cli/terminal/console.hpp"
#include "dissectors/maps/map_description.hpp"
#include "setup/setup.hpp"

namespace bustap::cli {
namespace {

void run_devices(const Arguments& arguments) {
    if (arguments.operands.empty() && arguments.has("source"))
        throw UsageError("--source needs a model, as in 'bustap devices e5cc --source'.");
    const Setup setup = read_setup(arguments, print_note);
    if (arguments.operands.empty()) {
        print(describe_catalog(setup.devices.maps));
        return;
    }
    const DeviceMap& map = setup.devices.maps.find(arguments.operands.front());
    print(arguments.has("source") ? source_of(map) : describe_map(map));
}

}  // namespace

Command devices_command() {
    const Option source{.name = "source",
                        .help = "Print the map as a TOML file, which you can edit to make your own map."};
    return {
        {.name = "devices",
         .summary = "List the device maps, or show one",
         .description = "A device map gives the name, scale and unit of each address of a device. Some maps are built "
                        "in. bustap also reads your own maps from --map, and from the folder ~/.config/bustap/maps.",
         .operands = {.synopsis = "[MODEL]", .most = 1},
         .groups = {{"Maps", {setup_option("map"), setup_option("site"), source}}},
         .examples = {{"bustap devices e5cc", "List every variable of the E5CC with its addresses."},
                      {"bustap devices meter --map meter.csv", "Check how bustap reads your register list."},
                      {"bustap devices pump --map pump.yaml --source > pump.toml",
                       "Convert an ESPHome or Home Assistant configuration to a map that you can edit."},
                      {"bustap devices e5cn --source > mine.toml",
                       "Copy a built-in map as the start of your own. Change its id to name the new model."}}},
        run_devices};
}

}  // namespace bustap::cli
