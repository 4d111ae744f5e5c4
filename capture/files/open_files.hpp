#pragma once

#include <map>
#include <memory>

#include "capture/source.hpp"

namespace bustap {

struct PacketSeries;
struct ParallelPort;

struct FileOptions {
    std::string format;                 ///< One of input_formats(); empty to tell by content.
    std::optional<LineSettings> line;   ///< Supplies what the file does not say.
    std::vector<std::string> channels;  ///< Logic analyzer channels to use; empty to find them.
    std::string member;                 ///< The file to read within an archive; empty if it holds one capture.
    bool duplex = false;                ///< Two files, or a file's two links, are the two directions of one link.
    FrameScorer score;
    NoteSink note;  ///< Receives the warnings, and a note on how the file was read.
    /// The ports to look for in a logic analyzer's file, before its channels are tried as serial lines.
    std::vector<const ParallelPort*> parallel_ports;
    PacketSeries* series = nullptr;  ///< Set by open_files for each of several files.
    /// By the name of a link, what takes the place of `line` there.
    std::map<std::string, std::optional<LineSettings>> link_lines;

    [[nodiscard]] std::optional<LineSettings> line_of(const std::string& link) const {
        const auto own = link_lines.find(link);
        return own != link_lines.end() ? own->second : line;
    }
};

/// Opens one file, or the files of a rotated recording as one capture. "-" is standard input.
/// Throws InputError for a file that cannot be read, and UsageError for an unknown format.
[[nodiscard]] std::unique_ptr<Source> open_files(const std::vector<std::string>& paths, const FileOptions& options);

/// Opens a file that is held in memory. `content` must outlive the source.
[[nodiscard]] std::unique_ptr<Source> open_buffer(Bytes content, const FileOptions& options);

}  // namespace bustap
