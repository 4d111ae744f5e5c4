#pragma once

#include "analysis/filter/filter.hpp"
#include "analysis/index/capture_index.hpp"
#include "capture/source.hpp"
#include "exporters/rows/row_writer.hpp"
#include "platform/file_dialog.hpp"
#include "viewer/model/background/task.hpp"

namespace bustap::viewer {

enum class ExportKind : std::uint8_t { pcapng, pcap, csv, jsonl, text, values, wide_values, report };

/// In the order of ExportKind.
[[nodiscard]] std::vector<platform::FileType> export_types();

struct ExportRequest {
    std::string path;
    ExportKind format = ExportKind::pcapng;
    Filter filter;                     ///< A report ignores it.
    RowOptions rows;                   ///< Its format is ignored.
    std::string source;                ///< The capture's title.
    std::vector<std::string> inputs;   ///< Files that must not be replaced.
    std::vector<std::string> devices;  ///< From exported_stations().
};

/// Writes the rows that are stored by now, as the command line would. If it fails or is stopped, it leaves no file.
[[nodiscard]] BackgroundTask::Work export_work(std::shared_ptr<const CaptureIndex> index, SourceInfo source,
                                               ExportRequest request);

}  // namespace bustap::viewer
