#include "viewer/panels/shell/file_questions.hpp"

#include <filesystem>

#include "dissectors/maps/device_map.hpp"
#include "platform/file.hpp"
#include "viewer/model/map_editing.hpp"
#include "viewer/panels/shell/port_form.hpp"

namespace bustap::viewer {

using platform::FileAnswer;

void ask_for_files(Screen& screen) {
    screen.files.show(
        {.title = "Open a capture", .several = true, .option = duplex_option},
        [&screen](const FileAnswer& answer) { screen.workspace.open_files(answer.paths, answer.is_ticked); });
}

void ask_for_site(Screen& screen) {
    screen.files.show({.title = "Load a site file"},
                      [&screen](const FileAnswer& answer) { screen.workspace.read_site(answer.paths[0]); });
}

void ask_for_map(Screen& screen) {
    screen.files.show({.title = "Load a device map", .several = true}, [&screen](const FileAnswer& answer) {
        for (const std::string& path : answer.paths) screen.workspace.add_map(path);
    });
}

void ask_to_export(Screen& screen) {
    const Session& session = *screen.workspace.session();
    const Origin& origin = session.origin();
    const std::filesystem::path source = origin.kind == OriginKind::files ? origin.names[0] : origin.recording;
    const std::string stem = source.empty() || source == "-" ? "bustap" : source.stem().string();
    platform::FileQuestion question{.title = "Export",
                                    .types = export_types(),
                                    .type = static_cast<std::size_t>(screen.export_format),
                                    .is_ticked = true};
    question.saved_name = stem + "-export" + question.types[question.type].ending;
    if (session.is_filtered()) question.option = "Only the rows that match the filter";
    screen.files.show(std::move(question), [&screen](const FileAnswer& answer) {
        screen.export_format = static_cast<ExportKind>(answer.type);
        screen.workspace.export_rows(answer.paths[0], screen.export_format, answer.is_ticked);
    });
}

void ask_to_save_recording(Screen& screen) {
    const Session& session = *screen.workspace.session();
    screen.files.show({.title = session.is_live() ? "Stop and save the recording" : "Save the recording",
                       .saved_name = std::filesystem::path(session.origin().recording).filename().string(),
                       .types = {{"Recording", ".pcap"}}},
                      [&screen](const FileAnswer& answer) { screen.workspace.save_recording(answer.paths[0]); });
}

void ask_to_save_site(Screen& screen) {
    const std::string& known = screen.workspace.session()->setup().site_file;
    screen.files.show({.title = "Save a site file",
                       .saved_name = known.empty() ? "site.toml" : platform::absolute_path(known),
                       .types = {{"Site file", ".toml"}}},
                      [&screen](const FileAnswer& answer) { screen.workspace.write_site(answer.paths[0]); });
}

void ask_to_save_map(Screen& screen, const DeviceMap& map) {
    const std::string path = usual_path(map);
    screen.files.show({.title = "Save the map",
                       .saved_name = platform::status_of(path) ? platform::absolute_path(path) : path,
                       .types = {{"Device map", ".toml"}}},
                      [&screen, model = map.info.id](const FileAnswer& answer) {
                          screen.workspace.save_map(model, answer.paths[0]);
                      });
}

}  // namespace bustap::viewer
