#include <fmt/core.h>

#include <filesystem>

#include "base/error.hpp"
#include "base/escape.hpp"
#include "cli/commands/commands.hpp"
#include "cli/terminal/console.hpp"
#include "cli/wireshark/plugin_files.hpp"
#include "cli/wireshark/user_folders.hpp"
#include "platform/process.hpp"
#include "platform/system_words.hpp"
#include "setup/small_file.hpp"

namespace bustap::cli {
namespace {
namespace wireshark {

namespace fs = std::filesystem;

constexpr std::size_t most_megabytes = 256;

struct Addition {
    std::string_view title;
    std::string path;
    std::string content;
    bool executable = false;
};

/// The launcher names this very program, which need not be on Wireshark's PATH.
std::string extcap_launcher() {
    const std::string program = platform::own_program();
    // On Windows it is a copy of the program.
    if (platform::on_windows) return read_small_file(program, "program", most_megabytes);
    if (program.empty()) return std::string{wireshark_extcap_text};
    std::string quoted = "'";
    for (const char c : program) {
        quoted += c == '\'' ? std::string{"'\\''"} : std::string{c};
    }
    constexpr std::string_view call = "exec bustap";
    std::string script{wireshark_extcap_text};
    return script.replace(script.find(call), call.size(), "exec " + quoted + "'");
}

std::vector<Addition> additions(const fs::path& plugins, const fs::path& extcap) {
    return {{"plugin", (plugins / "bustap.lua").string(), std::string{wireshark_plugin_text}},
            {"extcap", (extcap / "bustap-extcap").concat(platform::program_ending).string(), extcap_launcher(), true}};
}

/// Whether it is installed. Throws InputError if another file has its name.
bool is_installed(const Addition& addition) {
    std::error_code ignored;
    if (!fs::exists(addition.path, ignored)) return false;
    if (read_small_file(addition.path, addition.title, most_megabytes).find("Part of bustap.") != std::string::npos)
        return true;
    throw InputError(
        fmt::format("{}: this file is not bustap's, so nothing was changed. Move it away first.", addition.path));
}

void install(const Addition& addition) {
    std::error_code error;
    const fs::path folder = fs::absolute(addition.path).parent_path();
    fs::create_directories(folder, error);
    if (error) throw InputError(fmt::format("{}: cannot make the folder: {}", folder.string(), error.message()));
    replace_file(addition.path, addition.content);
    if (addition.executable) {
        fs::permissions(addition.path, fs::perms::owner_exec | fs::perms::group_exec | fs::perms::others_exec,
                        fs::perm_options::add, error);
    }
    if (error) throw InputError(fmt::format("{}: cannot make it executable: {}", addition.path, error.message()));
}

void uninstall(const Addition& addition) {
    std::error_code error;
    fs::remove(addition.path, error);
    if (error) throw InputError(fmt::format("{}: cannot remove: {}", addition.path, error.message()));
}

void run(const Arguments& arguments) {
    const bool installing = arguments.operands.front() == "install";
    const auto plugins = arguments.value("plugin-folder");
    const auto extcap = arguments.value("extcap-folder");
    const WiresharkFolders usual = plugins && extcap ? WiresharkFolders{} : ask_wireshark_folders();
    std::vector<std::pair<Addition, bool>> plan;
    for (const Addition& addition : additions(plugins.value_or(usual.plugins), extcap.value_or(usual.extcap))) {
        plan.emplace_back(addition, is_installed(addition));
    }
    std::string done;
    for (const auto& [addition, was_installed] : plan) {
        (installing ? install : uninstall)(addition);
        const std::string_view if_present = installing ? "Updated the" : "Removed the";
        const std::string_view if_absent = installing ? "Installed the" : "There was no";
        done += fmt::format("{} {}: {}\n", was_installed ? if_present : if_absent, addition.title,
                            printable(addition.path));
    }
    print(done);
    if (!installing) return;
    // A folder that the user names may be for another Wireshark.
    if (!plugins) check_wireshark_has_plugin(usual);
    print("Restart Wireshark. The serial ports are then among its interfaces, as \"RS-485 tap\".\n");
}

}  // namespace wireshark
}  // namespace

Command wireshark_command() {
    const OptionGroup folders{
        "Folders",
        {{.name = "plugin-folder",
          .value = "DIR",
          .help = "Use this in place of Wireshark's personal Lua plugin folder."},
         {.name = "extcap-folder", .value = "DIR", .help = "Use this in place of its personal extcap folder."}}};
    return {{.name = "wireshark",
             .summary = "Install or remove the Wireshark plugin and live capture",
             .description =
                 "This command puts two files into your own Wireshark folders, or removes them. With the plugin, "
                 "Wireshark shows all protocols and the scaled values of an export. With the extcap, Wireshark can "
                 "capture from a serial port through bustap. Install them again after you move or update bustap.",
             .operands = {"install|uninstall", 1, 1, {"install", "uninstall"}},
             .groups = {folders},
             .examples = {{"bustap wireshark install", "Set Wireshark up."},
                          {"bustap wireshark uninstall", "Remove both files again."}}},
            wireshark::run};
}

}  // namespace bustap::cli
