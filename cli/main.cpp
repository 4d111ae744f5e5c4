#include <fmt/core.h>

#include <algorithm>
#include <new>

#include "base/error.hpp"
#include "base/spelling.hpp"
#include "capture/live/ports.hpp"
#include "cli/commands/commands.hpp"
#include "cli/help/overview.hpp"
#include "cli/terminal/console.hpp"
#include "platform/file.hpp"
#include "platform/process.hpp"

namespace bustap::cli {
namespace {

enum ExitStatus : std::uint8_t { exit_done = 0, exit_input_error = 1, exit_wrong_usage = 2 };

std::string advice_for_unknown(const std::string& word, const std::vector<Command>& commands) {
    if (is_port(word) || word.starts_with("/dev/")) {
        return fmt::format("Did you mean 'bustap capture {}'?", word);
    }
    std::vector<std::string_view> names{"help", "--help", "--version"};
    for (const Command& command : commands) names.push_back(command.usage.name);
    if (const auto meant = closest_word(word, names); !meant.empty()) return fmt::format("Did you mean '{}'?", meant);
    if (platform::status_of(word)) return fmt::format("Did you mean 'bustap decode {}'?", word);
    return fmt::format("{}'bustap --help' lists the commands.",
                       word.starts_with('-') ? "Options go after the command; " : "");
}

const Command& command_named(const std::string& word, const std::vector<Command>& commands) {
    const auto found = std::ranges::find(commands, word, [](const Command& command) { return command.usage.name; });
    if (found != commands.end()) return *found;
    throw UsageError(fmt::format("there is no command '{}'. {}", word, advice_for_unknown(word, commands)));
}

void run_command(const Command& command, const std::vector<std::string>& words) {
    const std::string invocation = fmt::format("bustap {}", command.usage.name);
    Arguments arguments;
    try {
        arguments = parse_arguments(command.usage, words);
    } catch (const UsageError& error) {
        throw UsageError(fmt::format("{}\n'{} --help' shows the options and examples.", error.what(), invocation));
    }
    if (arguments.has("help")) return print(help_text(command.usage, invocation));
    command.run(arguments);
}

/// On Windows, Wireshark runs a copy of this program: a batch file would garble its arguments, and not pass on its end.
std::vector<std::string> with_implied_command(std::vector<std::string> words) {
    if (platform::own_program().ends_with("\\bustap-extcap.exe")) words.insert(words.begin(), "extcap");
    return words;
}

ExitStatus dispatch(const std::vector<std::string>& words) {
    const std::vector<Command> commands = all_commands();
    if (words.empty()) {
        print_aside(overview_text(commands));
        return exit_wrong_usage;
    }
    const auto is_help = [](const std::string& word) {
        return word == "help" || word == "--help" || word == "-h" || word == "/?";
    };
    if (words[0] == "--version" || words[0] == "-V") {
        print(fmt::format("bustap {}\n", version()));
    } else if (!is_help(words[0])) {
        run_command(command_named(words[0], commands), {words.begin() + 1, words.end()});
    } else if (words.size() > 1 && !is_help(words[1])) {
        run_command(command_named(words[1], commands), {"--help"});
    } else {
        print(overview_text(commands));
    }
    return exit_done;
}

}  // namespace
}  // namespace bustap::cli

int main(int argc, char** argv) {
    using namespace bustap::cli;
    bustap::platform::prepare_standard_streams();
    try {
        return dispatch(with_implied_command(bustap::platform::program_arguments(argc, argv)));
    } catch (const OutputClosed&) {
        return exit_done;
    } catch (const bustap::UsageError& error) {
        print_error(error.what());
        return exit_wrong_usage;
    } catch (const std::bad_alloc&) {
        print_aside("bustap: error: out of memory\n");
    } catch (const std::exception& error) {
        print_error(error.what());
    }
    return exit_input_error;
}
