#pragma once

#include <cstdio>
#include <optional>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "platform/draft_file.hpp"

namespace bustap {

/// The output has failed.
struct ExportError : InputError {
    using InputError::InputError;
};

/// The reader of the pipe has closed it.
struct ReaderGone : ExportError {
    explicit ReaderGone(const std::string& name) : ExportError(name + ": the reader has closed the pipe") {}
};

/// Where an export goes: standard output, a pipe, or a file that takes its name only when it is whole.
/// Its members throw ExportError.
class ExportFile {
public:
    /// Refuses a terminal, a serial port or other device, and any of `inputs`.
    ExportFile(const std::string& path, const std::vector<std::string>& inputs);

    [[nodiscard]] std::FILE* stream() const { return draft_ ? draft_->stream() : stream_.get(); }
    /// Whether commit() will replace a file.
    [[nodiscard]] bool replaces() const { return draft_ && draft_->replaces(); }

    void write(std::string_view text);
    /// Call it right after writing to stream(), while errno still holds the cause.
    void check() const;
    /// Notices a pipe's reader leaving even when there is nothing to write.
    void flush();
    void commit();

private:
    [[noreturn]] void fail(const std::string& cause) const;
    [[noreturn]] void fail(std::error_code cause) const;

    std::string name_;
    std::optional<platform::DraftFile> draft_;
    platform::StdioFile stream_{nullptr, std::fclose};  ///< For a pipe or standard output.
};

}  // namespace bustap
