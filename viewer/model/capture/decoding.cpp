#include "viewer/model/capture/decoding.hpp"

#include "analysis/bus_analysis.hpp"
#include "platform/memory.hpp"

namespace bustap::viewer {

Decoding::Decoding(std::shared_ptr<const FrameStore> store, DecoderOptions options, SourceInfo source,
                   std::shared_ptr<Notes> notes, std::shared_ptr<Decoding> replaced)
    : options_(std::move(options)),
      notes_(std::move(notes)),
      index_(std::make_shared<CaptureIndex>(std::move(store), options_)) {
    publish({}, 0);
    task_.emplace([this, source = std::move(source), replaced = std::move(replaced)](BackgroundTask& task) mutable {
        replaced.reset();
        platform::return_freed_memory();
        try {
            run(task, source);
        } catch (const std::exception&) {
            notes_->add(Severity::error, "decoding stopped: " + current_failure());
        }
        index_->close();
        return std::string{};
    });
}

Decoding::~Decoding() {
    task_.reset();
    for (const std::string& warning : warnings_) notes_->retract(warning);
}

void Decoding::run(BackgroundTask& task, const SourceInfo& source) {
    using Clock = std::chrono::steady_clock;
    constexpr Row rows_per_turn = 32;
    const RowCount& stored = index_->store().rows();
    BusAnalysis analysis(source);
    auto report_due = Clock::now();
    while (!task.stopped() && !stored.ends_at(rows())) {
        const Row end = std::min(stored.wait_beyond(rows(), task.stop_token()), rows() + rows_per_turn);
        {
            const auto table = table_.write();
            index_->extend(end, [&](const Message& message) {
                table->add(message);
                analysis.add(message);
                for (const Notice& notice : message.notices) {
                    if (notice.warning) {
                        notes_->add(Severity::warning, notice.text);
                        warnings_.emplace(notice.text);
                    } else {
                        hints_.add(Severity::info, notice.text);
                    }
                }
            });
        }
        if (const auto now = Clock::now(); now >= report_due && end != reported_rows_) {
            publish(analysis.report(), end);
            report_due = now + std::max<Clock::duration>(std::chrono::milliseconds{400}, (Clock::now() - now) * 20);
        }
    }
    if (task.stopped()) return;
    analysis.finish();
    publish(analysis.report(), rows());
}

void Decoding::publish(BusReport report, Row rows) {
    for (StationReport& station : report.stations) station.variables = {};
    if (table_.read()->is_full()) report.notes.emplace_back("Only the first 50,000 variables are listed and charted.");
    *report_.write() = std::make_shared<const BusReport>(std::move(report));
    reported_rows_ = rows;
}

bool Decoding::is_current() const {
    const RowCount& stored = index_->store().rows();
    return index_->rows().closed() || (!stored.closed() && reported_rows_ == stored.ready());
}

}  // namespace bustap::viewer
