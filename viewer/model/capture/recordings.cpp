#include "viewer/model/capture/recordings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "base/error.hpp"
#include "exporters/packets/export_file.hpp"
#include "platform/environment.hpp"
#include "platform/file.hpp"
#include "platform/local_clock.hpp"

namespace bustap::viewer {
namespace {

std::filesystem::path unsaved_folder() {
    const std::filesystem::path state = platform::state_folder();
    return state.empty() ? state : state / "unsaved";
}

void copy_recording(const std::string& from, ExportFile& to, BackgroundTask& task) {
    try {
        platform::File file(from, platform::File::Access::read);
        const auto size = static_cast<double>(file.status().size);
        ByteBuffer block(1U << 20U);
        double copied = 0;
        while (const std::size_t count = file.read(block)) {
            if (task.stopped()) throw InputError("saving was cancelled");
            to.write(as_text(Bytes(block).first(count)));
            task.set_progress((copied += static_cast<double>(count)) / size);
        }
    } catch (const std::system_error& error) {
        throw InputError(fmt::format("{}: cannot read it: {}", from, error.code().message()));
    }
    to.commit();
}

}  // namespace

std::string new_unsaved_recording() {
    const std::filesystem::path folder = unsaved_folder();
    if (folder.empty()) throw InputError("There is no home folder to record in. Name a file with --write FILE.");
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) throw InputError(fmt::format("cannot record in {}: {}", folder.string(), error.message()));

    std::string stamp;
    LocalClock{}.append_date_and_time(stamp, std::chrono::system_clock::now().time_since_epoch(), 0);
    std::erase(stamp, ':');
    std::ranges::replace(stamp, ' ', '-');
    std::filesystem::path path = folder / fmt::format("capture-{}.pcap", stamp);
    for (int copy = 2; std::filesystem::exists(path, error); ++copy) {
        path = folder / fmt::format("capture-{}_{}.pcap", stamp, copy);
    }
    return path.string();
}

bool is_unsaved_recording(const std::string& path) {
    std::error_code missing;
    return std::filesystem::equivalent(std::filesystem::path(path).parent_path(), unsaved_folder(), missing) &&
           !platform::is_locked(path);
}

std::vector<std::string> unsaved_recordings() {
    std::vector<std::string> paths;
    std::error_code missing;
    for (const auto& entry : std::filesystem::directory_iterator(unsaved_folder(), missing)) {
        if (entry.is_regular_file(missing) && !platform::is_locked(entry.path().string()))
            paths.push_back(entry.path().string());
    }
    std::ranges::sort(paths, std::greater{});
    return paths;
}

void move_recording(const std::string& from, const std::string& to, BackgroundTask& task) {
    ExportFile target(to, {from});
    std::error_code error;
    const auto old = std::filesystem::symlink_status(to, error);
    if (!std::filesystem::exists(old) || std::filesystem::is_regular_file(old)) {
        std::filesystem::rename(from, to, error);
        if (!error) return;
    }
    copy_recording(from, target, task);
    std::filesystem::remove(from, error);
}

}  // namespace bustap::viewer
