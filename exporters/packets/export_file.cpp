#include "exporters/packets/export_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "capture/recording/recording_file.hpp"

namespace bustap {
namespace {

std::optional<platform::FileStatus> status_of_operand(const std::string& path, platform::StandardStream dash) {
    return path == "-" ? platform::status_of(dash) : platform::status_of(path);
}

/// Why `path` must not be written, or nothing. It is decided before opening, which would raise a serial port's RTS.
std::string_view objection_to(const std::string& path, const platform::FileStatus& output,
                              const std::vector<std::string>& inputs) {
    using namespace platform;
    if (output.kind == FileKind::folder) return "it is a folder";
    if (output.kind == FileKind::device) return "it is a device, and bustap never writes to one";
    if (output.kind != FileKind::regular) return "";
    const bool is_input = std::ranges::any_of(inputs, [&](const std::string& name) {
        const auto input = status_of_operand(name, StandardStream::input);
        return input && input->identity == output.identity;
    });
    if (is_input) return "it is the input; choose another name";
    return path != "-" && is_being_recorded(path) ? "another capture is recording to it" : "";
}

}  // namespace

ExportFile::ExportFile(const std::string& path, const std::vector<std::string>& inputs)
    : name_(path == "-" ? "standard output" : path) {
    const auto old = status_of_operand(path, platform::StandardStream::output);
    if (const auto objection = old ? objection_to(path, *old, inputs) : ""; !objection.empty()) {
        fail(std::string{objection});
    }
    if (path == "-") {
        stream_ = {stdout, std::fflush};
        return;
    }
    try {
        // A file that may not be written is not replaced either.
        if (old) {
            const platform::File file(path, platform::File::Access::write);
            if (old->kind != platform::FileKind::regular) stream_ = file.stream("wb");
        }
        if (!stream_) draft_.emplace(path);
    } catch (const std::system_error& error) {
        fail(error.code());
    }
}

void ExportFile::write(std::string_view text) {
    std::fwrite(text.data(), 1, text.size(), stream());
    check();
}

void ExportFile::check() const {
    if (std::ferror(stream()) != 0) fail(platform::last_error());
}

void ExportFile::flush() {
    if (std::fflush(stream()) != 0) fail(platform::last_error());
    if (platform::reader_has_gone(stream())) throw ReaderGone{name_};
}

void ExportFile::commit() {
    check();
    if (std::fflush(stream()) != 0) fail(platform::last_error());
    try {
        if (draft_) draft_->commit();
    } catch (const std::system_error& error) {
        fail(error.code());
    }
}

void ExportFile::fail(const std::string& cause) const {
    throw ExportError(fmt::format("{}: cannot write the export: {}", name_, cause));
}

void ExportFile::fail(std::error_code cause) const {
    if (cause == std::errc::broken_pipe) throw ReaderGone{name_};
    fail(cause.message());
}

}  // namespace bustap
