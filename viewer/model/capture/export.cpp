#include "viewer/model/capture/export.hpp"

#include <fmt/core.h>

#include <utility>

#include "analysis/bus_analysis.hpp"
#include "base/wording.hpp"
#include "exporters/packets/export_file.hpp"
#include "exporters/packets/packet_exporter.hpp"
#include "exporters/report/html_report.hpp"

namespace bustap::viewer {
namespace {

class ExportRun {
public:
    ExportRun(BackgroundTask& task, std::shared_ptr<const CaptureIndex> index, const ExportRequest& request)
        : task_(task), index_(std::move(index)), request_(request) {}

    void write_packets(PacketContainer container) {
        // The user has been asked about a file that is there.
        PacketExporter exporter({.path = request_.path,
                                 .container = container,
                                 .inputs = request_.inputs,
                                 .devices = request_.devices,
                                 .source = request_.source,
                                 .force = true});
        for_each_row(
            [&](const Message& message) { passes(message) ? exporter.write(message) : exporter.skip(message); });
        exporter.finish();
    }

    void write_rows(RowFormat format) {
        ExportFile file(request_.path, request_.inputs);
        RowOptions options = request_.rows;
        options.format = format;
        const auto writer = make_row_writer(options);
        std::string text;
        const auto drain = [&] { file.write(std::exchange(text, {})); };
        for_each_row([&](const Message& message) {
            passes(message) ? writer->write(text, message) : writer->skip(text, message);
            if (text.size() > 65'536) drain();
        });
        writer->finish(text, drain);
        drain();
        file.commit();
    }

    void write_report(const SourceInfo& source) {
        ExportFile file(request_.path, request_.inputs);
        BusAnalysis analysis(source);
        for_each_row([&](const Message& message) {
            analysis.add(message);
            ++written_;
        });
        analysis.finish();
        file.write(html_report(analysis.report()));
        file.commit();
    }

    [[nodiscard]] std::uint64_t written() const { return written_; }

private:
    bool passes(const Message& message) {
        const bool matches = request_.filter.matches(message);
        if (matches) ++written_;
        return matches;
    }

    void for_each_row(const Decoder::Sink& take) {
        const Row rows = index_->store().rows().ready();
        Replay replay(index_);
        for (Row row = 0; row < rows; ++row) {
            while (index_->rows().ready() <= row && !index_->rows().closed() && !task_.stopped()) {
                index_->rows().wait_beyond(row, task_.stop_token());
            }
            if (task_.stopped() || index_->rows().ready() <= row) {
                throw InputError(fmt::format("the export was interrupted, so {} was not written", request_.path));
            }
            take(replay.at(row));
            task_.set_progress(static_cast<double>(row) / rows);
        }
    }

    BackgroundTask& task_;
    std::shared_ptr<const CaptureIndex> index_;
    const ExportRequest& request_;
    std::uint64_t written_ = 0;
};

}  // namespace

std::vector<platform::FileType> export_types() {
    return {{"Wireshark (pcapng)", ".pcapng"},
            {"Wireshark (pcap)", ".pcap"},
            {"Frames as CSV", ".csv"},
            {"Frames as JSON Lines", ".jsonl"},
            {"Frames as text", ".txt"},
            {"Values as CSV, one row for each reading", ".csv"},
            {"Values as CSV, one column for each variable", ".csv"},
            {"Report on all rows, as a web page", ".html"}};
}

BackgroundTask::Work export_work(std::shared_ptr<const CaptureIndex> index, SourceInfo source, ExportRequest request) {
    return [index = std::move(index), source = std::move(source), request = std::move(request)](BackgroundTask& task) {
        ExportRun run(task, index, request);
        switch (request.format) {
            case ExportKind::pcapng: run.write_packets(PacketContainer::pcapng); break;
            case ExportKind::pcap: run.write_packets(PacketContainer::pcap); break;
            case ExportKind::csv: run.write_rows(RowFormat::csv); break;
            case ExportKind::jsonl: run.write_rows(RowFormat::jsonl); break;
            case ExportKind::text: run.write_rows(RowFormat::text); break;
            case ExportKind::values: run.write_rows(RowFormat::values); break;
            case ExportKind::wide_values: run.write_rows(RowFormat::wide_values); break;
            case ExportKind::report: run.write_report(source); break;
        }
        return fmt::format("Exported {} to {}", wording::counted(run.written(), "row"), request.path);
    };
}

}  // namespace bustap::viewer
