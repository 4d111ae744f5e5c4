#include <fmt/core.h>

#include <algorithm>

#include "base/escape.hpp"
#include "base/parse_number.hpp"
#include "base/spelling.hpp"
#include "base/wording.hpp"
#include "capture/live/ports.hpp"
#include "platform/console.hpp"
#include "platform/file_dialog.hpp"
#include "platform/process.hpp"
#include "setup/links.hpp"
#include "setup/viewer_usage.hpp"
#include "viewer/window/event_loop.hpp"

namespace bustap::viewer {
namespace {

/// The text may have several lines, as the error of a filter has.
void say(std::string_view text) {
    std::string lines;
    for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
        end = text.find('\n');
        lines += printable(text.substr(0, end)) + '\n';
    }
    lines.pop_back();
    platform::tell_user("bustap-viewer", lines);
}

WindowSize parse_size(const std::string& text) {
    const std::size_t cross = text.find('x');
    const WindowSize size{parse_number<int>(text.substr(0, cross)).value_or(0),
                          parse_number<int>(text.substr(cross + 1)).value_or(0)};
    if (cross == text.npos || size.width < 640 || size.height < 400 || std::max(size.width, size.height) > 8192) {
        throw UsageError(fmt::format("--size '{}': give pixels from 640x400 to 8192x8192, as in 1366x768.", text));
    }
    return size;
}

void open_first_capture(Workspace& workspace, const Arguments& arguments, const Setup& setup) {
    const std::vector<std::string>& names = arguments.operands;
    const bool has_port = std::ranges::any_of(names, is_port);
    if (has_port && !std::ranges::all_of(names, is_port)) throw UsageError("give only ports, or else only files.");
    if (setup.duplex && has_port && names.size() != 2) throw UsageError("--duplex joins two ports: name both.");
    if (arguments.has("write") && !has_port) throw UsageError("--write records a port: name one.");
    if (arguments.has("demo") && !names.empty()) throw UsageError("--demo takes the place of a file or a port.");
    if (setup.line) workspace.settings.listening.ports[0].line = to_string(*setup.line);
    if (arguments.has("demo")) return workspace.open_demo();
    if (!has_port) return workspace.open_files(names, setup.duplex, setup.member);
    Listening listening{{}, setup.duplex, arguments.value("capture-filter").value_or("")};
    for (const std::string& name : names) {
        const auto line = line_for(setup, name);
        listening.ports.push_back({name, line ? to_string(*line) : "auto"});
    }
    workspace.listen(listening, arguments.value("write").value_or(""));
}

/// Returns the exit status.
int run_viewer(const Arguments& arguments) {
    std::vector<std::pair<NoteLevel, std::string>> early_notes;
    const Setup setup =
        read_setup(arguments, [&](NoteLevel level, const std::string& text) { early_notes.emplace_back(level, text); });
    static_cast<void>(Filter::parse(setup.filter, setup.devices.maps));
    LoopOptions options{arguments.value("screenshot")};
    // Where its name is left out, the capture's takes its place, and the capture would be written over.
    if (options.screenshot && !lower_case(*options.screenshot).ends_with(".png")) {
        throw UsageError(fmt::format("--screenshot takes a name that ends in .png, not '{}'", *options.screenshot));
    }
    if (const auto frame = arguments.integer("frame", 1, FrameStore::max_rows))
        options.select = static_cast<Row>(*frame - 1);

    const platform::StopSignals signals;
    Workspace workspace(setup, load_settings());
    Settings& settings = workspace.settings;
    settings.theme = arguments.choice("theme", theme_names, settings.theme);
    settings.panel = arguments.choice("panel", panel_names, settings.panel);
    const auto size = arguments.value("size");
    const WindowSize wanted = size ? parse_size(*size) : WindowSize{settings.width, settings.height};
    open_first_capture(workspace, arguments, setup);

    DesktopWindow window(wanted, size.has_value());
    workspace.update();
    for (const auto& [level, text] : early_notes) workspace.notes().add(level, text);
    run_event_loop(window, workspace, options, signals);

    if (workspace.has_unsaved_recording())
        say("the unsaved recording is kept as " + workspace.session()->origin().recording);
    if (!options.screenshot) {
        settings.width = window.size().width;
        settings.height = window.size().height;
        try {
            save_settings(settings);
        } catch (const InputError& error) {
            say(fmt::format("the settings are not saved: {}", error.what()));
        }
        return 0;
    }
    int status = 0;
    if (const auto& question = workspace.member_question()) {
        say("error: choose a file in the archive with --member NAME. It holds " + wording::listed(question->members));
        status = 1;
    }
    for (const Note& note : workspace.notes().banners()) {
        say(fmt::format("{}: {}", to_string(note.severity), note.text));
        if (note.severity == Severity::error) status = 1;
    }
    return status;
}

}  // namespace
}  // namespace bustap::viewer

int main(int argc, char** argv) {
    using bustap::platform::StandardStream;
    using bustap::viewer::say;
    bustap::platform::prepare_standard_streams();
    try {
        const std::vector<std::string> words = bustap::platform::program_arguments(argc, argv);
        if (words.size() == 1 && words[0] == "--version") {
            write_to(StandardStream::output, fmt::format("bustap-viewer {}\n", bustap::version()));
            return 0;
        }
        const bustap::Usage usage = bustap::viewer_usage();
        const bustap::Arguments arguments = parse_arguments(usage, words);
        if (!arguments.has("help")) return bustap::viewer::run_viewer(arguments);
        write_to(StandardStream::output, help_text(usage, "bustap-viewer"));
        return 0;
    } catch (const bustap::UsageError& error) {
        say(fmt::format("error: {}", error.what()));
        return 2;
    } catch (const std::exception& error) {
        say(fmt::format("error: {}", error.what()));
        return 1;
    }
}
