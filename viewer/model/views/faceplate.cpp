#include "viewer/model/views/faceplate.hpp"

#include <algorithm>
#include <set>

#include "base/escape.hpp"
#include "viewer/model/labels.hpp"
#include "viewer/model/views/report_lookup.hpp"

namespace bustap::viewer {
namespace {

using ByChannel = std::map<std::optional<int>, const IndexedVariable*>;

/// The reading of any of `names` that came last, for each channel.
ByChannel newest_by_channel(const IndexedStation& station, std::initializer_list<std::string_view> names) {
    ByChannel newest;
    for (const IndexedVariable* variable : station.variables) {
        if (std::ranges::none_of(names, [&](std::string_view name) { return variable->is_named(name); })) continue;
        const IndexedVariable*& known = newest[variable->latest().channel];
        if (known == nullptr || variable->row() > known->row()) known = variable;
    }
    return newest;
}

/// On a station with channels, a value that names none was written to them all.
const IndexedVariable* of_channel(const ByChannel& newest, std::optional<int> channel) {
    const IndexedVariable* latest = nullptr;
    for (const auto& [named, variable] : newest) {
        if ((!named || named == channel) && (latest == nullptr || variable->row() > latest->row())) latest = variable;
    }
    return latest;
}

void add_control_loops(Faceplate& plate, const IndexedStation& station) {
    const ByChannel pvs = newest_by_channel(station, {"pv"});
    const ByChannel sps = newest_by_channel(station, {"sp", "internal_sp"});
    const ByChannel outputs = newest_by_channel(station, {"mv_heating"});
    ByChannel channels = pvs;
    channels.insert(sps.begin(), sps.end());
    channels.insert(outputs.begin(), outputs.end());
    if (channels.size() > 1) channels.erase(std::nullopt);
    std::set<int> banks;
    for (const auto& entry : channels) {
        Faceplate::Loop& loop = plate.loops.emplace_back(Faceplate::Loop{entry.first});
        if (const IndexedVariable* pv = of_channel(pvs, loop.channel)) {
            const Value value = pv->latest();
            loop.pv_has_failed = !is_reading(value);
            loop.pv = loop.pv_has_failed && !value.text.empty() ? printable(value.text) : reading_text(value);
            loop.pv_is_scaled = !loop.pv_has_failed && value.value.has_value();
        }
        if (const IndexedVariable* sp = of_channel(sps, loop.channel)) {
            loop.sp = reading_text(sp->latest());
            if (const auto bank = sp->latest().bank) banks.insert(*bank);
        }
        if (const IndexedVariable* output = of_channel(outputs, loop.channel)) {
            const Value value = output->latest();
            loop.output = reading_text(value);
            if (value.value && value.unit == "%") loop.output_share = std::clamp(*value.value / 100, 0.0, 1.0);
        }
    }
    // The bank that was seen last may not be the one that is in use.
    if (banks.empty()) return;
    plate.others.emplace_back("SP belongs to",
                              banks.size() == 1 ? "bank " + std::to_string(*banks.begin()) : "several banks");
}

/// The age of the process value, or else of the latest reading, if it has missed several rounds of polling.
std::optional<Duration> stale_age(const IndexedStation& station, const StationReport* report, Time now) {
    const bool has_pv =
        std::ranges::any_of(station.variables, [](const IndexedVariable* v) { return v->is_named("pv"); });
    std::optional<Time> latest;
    for (const IndexedVariable* variable : station.variables) {
        if (!has_pv || variable->is_named("pv")) latest = std::max(latest, variable->time());
    }
    const Duration period = report != nullptr && report->poll_period ? *report->poll_period : std::chrono::seconds{12};
    if (!latest || now - *latest < std::chrono::seconds{10} || (now - *latest) / 5 < period) return std::nullopt;
    return now - *latest;
}

void add_alarms(Faceplate& plate, const Value& value) {
    for (const Flag& flag : value.flags) {
        if (!is_alarm(flag) || !value.is_set(flag)) continue;
        std::string alarm = flag_title(flag);
        if (value.channel) alarm += " (point " + std::to_string(*value.channel) + ")";
        if (std::ranges::find(plate.alarms, alarm) == plate.alarms.end()) plate.alarms.push_back(std::move(alarm));
    }
}

/// What the host polls comes before what it read or wrote once, such as a model code.
void add_other_readings(Faceplate& plate, const IndexedStation& station) {
    constexpr std::size_t most_others = 3;
    for (const bool polled : {true, false}) {
        for (const IndexedVariable* variable : station.variables) {
            if (plate.others.size() == most_others) return;
            const Value value = variable->latest();
            if ((variable->track().series.size() > 1) == polled && value.flags.empty())
                plate.others.emplace_back(variable_title(*variable), reading_text(value));
        }
    }
}

}  // namespace

Faceplate faceplate(const StationKey& key, const IndexedStation& station, const BusReport& report, Time now) {
    Faceplate plate{.title = station_title(key.station, station.name),
                    .model = printable(station.device != nullptr ? station.device->title : station.protocol_title),
                    .stopped = station.facts.running == false,
                    .tuning = station.facts.auto_tuning == true,
                    .stale_for = stale_age(station, report_for(key, station, report), now)};
    add_control_loops(plate, station);
    for (const Finding& finding : report.findings) {
        if (finding.severity <= plate.health || !is_about(finding, key, station)) continue;
        plate.health = finding.severity;
        plate.health_text = finding.title;
    }
    for (const IndexedVariable* variable : station.variables) add_alarms(plate, variable->latest());
    if (plate.loops.empty()) add_other_readings(plate, station);
    return plate;
}

}  // namespace bustap::viewer
