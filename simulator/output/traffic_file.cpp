#include "simulator/output/traffic_file.hpp"

#include <fmt/core.h>

#include "base/error.hpp"
#include "capture/recording/recording_file.hpp"
#include "platform/file.hpp"

namespace bustap::simulator {
namespace {

InputError cannot_write_traffic(const std::string& path, std::string_view cause) {
    return InputError{fmt::format("cannot write to {}: {}.", path == "-" ? "standard output" : path, cause)};
}

constexpr std::string_view never_to_a_device =
    "it is a device, and simulated commands must never reach a real bus. Name a file, or use --pty";

platform::File open_standard_output(const TrafficFormat& format) {
    using namespace platform;
    File file(StandardStream::output);
    if (!is_own_terminal(StandardStream::output)) {
        if (file.status().kind == FileKind::device) throw cannot_write_traffic("-", never_to_a_device);
    } else if (!format.is_text) {
        throw UsageError(fmt::format("{} is binary, and would garble the terminal. Add -o FILE.", format.name));
    }
    return file;
}

platform::File open_traffic_file(const std::string& path, bool overwrite) {
    using namespace platform;
    // Judged before it is opened: merely opening a serial port raises its RTS.
    const auto old = status_of(path);
    if (!old) return {path, File::Access::create};
    if (old->kind == FileKind::device) throw cannot_write_traffic(path, never_to_a_device);
    if (old->kind != FileKind::regular) return {path, File::Access::write};
    if (!overwrite) throw cannot_write_traffic(path, "it already exists. Choose another name, or add --overwrite");
    if (is_being_recorded(path)) throw cannot_write_traffic(path, "a capture is recording to it");
    File file(path, File::Access::write);
    file.resize(0);
    return file;
}

}  // namespace

void write_traffic(Plant plant, const TrafficFormat& format, const std::string& path, bool overwrite) {
    check_format(plant, format);
    for (Scenario& bus : plant.buses) bus.timing = format.timing;
    try {
        const auto file =
            (path == "-" ? open_standard_output(format) : open_traffic_file(path, overwrite)).stream("wb");
        format.write(plant, file.get());
        if (std::ferror(file.get()) != 0 || std::fflush(file.get()) != 0)
            throw std::system_error(platform::last_error());
    } catch (const std::system_error& error) {
        if (error.code() != std::errc::broken_pipe) throw cannot_write_traffic(path, error.code().message());
    }
}

}  // namespace bustap::simulator
