#include "viewer/model/views/register_view.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/error.hpp"
#include "dissectors/dissector.hpp"
#include "dissectors/maps/spellings.hpp"

namespace bustap::viewer {
namespace {

std::vector<Sighting> typed_sightings(std::string_view values) {
    std::vector<Sighting> sightings;
    for (const std::string_view word : listed_words(values)) {
        if (word.empty()) continue;
        const auto sighting = parse_sighting(word);
        if (!sighting) throw UsageError(fmt::format("'{}' is not a number. Type the value without its unit.", word));
        sightings.push_back(*sighting);
    }
    return sightings;
}

}  // namespace

std::vector<double> RegisterLine::trend(RegisterForm form) const {
    std::vector<double> numbers;
    for (const RegisterReading& reading : recent) {
        if (const auto number = reading.number(form); number && std::isfinite(*number)) numbers.push_back(*number);
    }
    return numbers;
}

RegisterView::RegisterView(std::shared_ptr<const FrameStore> store, DecoderOptions options)
    : store_(std::move(store)), options_(std::move(options)), follower_([this](const BackgroundTask& task) {
          follow(task);
          return std::string{};
      }) {}

void RegisterView::follow(const BackgroundTask& task) {
    constexpr Row rows_per_turn = 64;
    FrameCursor cursor(*store_, 0);
    Dissector dissector(options_);
    while (!task.stopped() && !store_->rows().ends_at(rows_)) {
        const Row end = std::min(store_->rows().wait_beyond(rows_, task.stop_token()), rows_ + rows_per_turn);
        const auto table = table_.write();
        while (cursor.row() < end) table->add(dissector.dissect(cursor.next()));
        rows_ = end;
    }
}

bool RegisterView::is_busy() const { return (!follower_.done() && rows_ < store_->rows().ready()) || is_searching(); }

const std::vector<DraftedType>& RegisterView::draft(const StationKey& key) {
    const auto start = Clock::now();
    const bool is_due = start >= draft_due_ || store_->rows().ends_at(rows_);
    if (drafted_station_ == key && (drafted_rows_ == rows_ || !is_due)) return draft_;
    const auto table = table_.read();
    draft_.clear();
    places_.clear();
    if (const StationRegisters* station = table->find(key)) {
        draft_ = draft_types(*station);
        for (const auto& entry : station->registers) places_.push_back(entry.first);
    }
    drafted_station_ = key;
    drafted_rows_ = rows_;
    draft_due_ = start + (Clock::now() - start) * 50;
    return draft_;
}

RegisterLine RegisterView::line(const StationKey& key, RegisterPlace place) const {
    const auto table = table_.read();
    const StationRegisters& station = table->stations().at(key);
    const RegisterRecord& record = station.registers.at(place);
    return {.place = place,
            .words = station.latest_from(place, record.is_bit ? 1 : 4),
            .is_bit = record.is_bit,
            .row = static_cast<Row>(record.n - 1),
            .since_change = record.word.changes() > 0 ? std::optional(record.unchanged) : std::nullopt,
            .recent = record.recent()};
}

void RegisterView::find(std::string_view values) {
    search_.reset();
    matches_.clear();
    if (values.find_first_not_of(' ') == std::string_view::npos) return;
    search_.emplace([this, text = std::string(values), end = store_->rows().ready()](const BackgroundTask& task) {
        ValueSearch search(typed_sightings(text));
        FrameCursor cursor(*store_, 0);
        Dissector dissector(options_);
        while (cursor.row() < end && !task.stopped()) search.add(dissector.dissect(cursor.next()));
        if (!task.stopped()) matches_ = search.matches();
        return matches_.empty() ? search.why_no_match() : std::string{};
    });
}

std::span<const ValueMatch> RegisterView::matches() const {
    return is_searching() ? std::span<const ValueMatch>{} : matches_;
}

std::string RegisterView::search_problem() const { return search_ && search_->done() ? search_->outcome() : ""; }

}  // namespace bustap::viewer
