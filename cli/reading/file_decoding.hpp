#pragma once

#include "analysis/filter/filter.hpp"
#include "cli/reading/frame_batches.hpp"
#include "cli/reading/unused_options.hpp"
#include "dissectors/decoder.hpp"
#include "setup/setup.hpp"

namespace bustap::cli {

/// "FILE...": the operands that FileDecoding opens.
[[nodiscard]] Operands file_operands();
/// The options for files, and --hex, which stands in their place.
[[nodiscard]] OptionGroup input_options();

void tell_notices(const Message& message, const NoteSink& note);

/// The messages of the files that a command's operands name. Notes, notices and progress go to standard error.
class FileDecoding {
public:
    struct Consumer {
        Decoder::Sink shown;          ///< Takes the messages that pass --filter.
        Decoder::Sink hidden;         ///< Optional. Takes the others.
        std::function<void()> flush;  ///< Optional. Called when the input pauses, at its end, and before its error.
    };

    /// Reads the options and opens the files: most mistakes show here, before any output is made.
    explicit FileDecoding(const Arguments& arguments);
    FileDecoding(const FileDecoding&) = delete;
    FileDecoding& operator=(const FileDecoding&) = delete;

    [[nodiscard]] const Setup& setup() const { return setup_; }
    [[nodiscard]] SourceInfo info() const { return source_->info(); }

    /// If the input fails midway, all that was read is handed over before the InputError is thrown.
    void run(const Consumer& consumer);
    /// The same, but it returns that error, for a command that still has to print what came before it.
    [[nodiscard]] std::exception_ptr run_until_error(const Consumer& consumer);

private:
    Setup setup_;
    Filter filter_;
    UnusedOptions unused_options_;
    std::unique_ptr<Source> source_;
    std::optional<FrameBatches> batches_;
};

}  // namespace bustap::cli
