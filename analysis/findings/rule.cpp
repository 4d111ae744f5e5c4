#include "analysis/findings/rule.hpp"

#include <utility>

#include "dissectors/protocol_info.hpp"

namespace bustap::analysis {
namespace {

/// A finding about the line concerns every model on it.
std::vector<const DeviceInfo*> models_concerned(const StationRecord* station, const Bus& bus) {
    std::vector<const DeviceInfo*> models;
    const auto add = [&](const DeviceInfo* model) {
        if (model != nullptr && std::ranges::find(models, model) == models.end()) models.push_back(model);
    };
    if (station != nullptr) {
        add(station->device);
    } else {
        for (const auto& other : bus.stations.all()) add(other->device);
    }
    return models;
}

}  // namespace

bool carries_stream(const Bus& bus) { return bus.link->medium != Medium::can && bus.link->medium != Medium::parallel; }

void Tally::add(const Place& place, std::uint64_t times) {
    if (count == 0) first_time = place.time;
    last_time = place.time;
    count += times;
    if (frames.size() < Finding::max_frames && (frames.empty() || frames.back() != place.n)) frames.push_back(place.n);
}

void Tally::add_row(const Place& place) {
    if (std::exchange(latest_row, place.n) != place.n) add(place);
}

void Mentions::add(std::string text) {
    if (is_full() || std::ranges::find(items_, text) != items_.end()) return;
    items_.push_back(items_.size() == most ? "others" : std::move(text));
}

std::string Mentions::text() const { return wording::listed(items_); }

void Conclusions::add(const StationRecord* station, const Tally& tally, Diagnosis diagnosis) {
    if (tally.count == 0 || (station != nullptr && !bus.believes_in(*station))) return;
    Finding& finding = findings.emplace_back(Finding{.id = diagnosis.id,
                                                     .title = diagnosis.title,
                                                     .severity = diagnosis.severity,
                                                     .count = tally.count,
                                                     .frames = tally.frames,
                                                     .first_time = tally.first_time,
                                                     .last_time = tally.last_time,
                                                     .message = std::move(diagnosis.message),
                                                     .advice = std::move(diagnosis.advice)});
    finding.link = bus.link_name;
    finding.among_links = bus.among_links;
    if (station != nullptr) {
        finding.station = station->number;
        finding.protocol = info(*station->protocol).name;
        finding.station_name = station->name;
    }
    const std::size_t before_models = finding.advice.size();
    for (const DeviceInfo* model : models_concerned(station, bus)) {
        const std::string_view topic = diagnosis.topic.empty() ? diagnosis.id : diagnosis.topic;
        // What a map says without naming a medium is about the serial line.
        const auto advice = carries_stream(bus)
                                ? model->advice.find(topic)
                                : model->advice.find(fmt::format("{}:{}", to_string(bus.link->medium), topic));
        if (advice != model->advice.end()) finding.advice += fmt::format(" {}: {}", model->title, advice->second);
    }
    if (finding.advice.size() == before_models && !diagnosis.in_general.empty())
        (finding.advice += ' ') += diagnosis.in_general;
}

bool Conclusions::has(std::string_view id) const {
    return std::ranges::any_of(findings,
                               [&](const Finding& one) { return one.id == id && one.severity != Severity::info; });
}

std::string gateway_words(const StationRecord& station) {
    const Refusal refusal = station.gateway_refusal.value_or(Refusal{});
    return fmt::format("Its gateway reported this with code {} ({}).", refusal.code.view(), refusal.name);
}

std::string share_of(std::uint64_t part, std::uint64_t whole, std::string_view noun) {
    whole = std::max(whole, part);
    return fmt::format("{} of {} ({})", wording::grouped(part), wording::counted(whole, noun),
                       wording::percent(static_cast<double>(part), static_cast<double>(whole)));
}

}  // namespace bustap::analysis
