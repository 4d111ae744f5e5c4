#include "analysis/index/station_table.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "dissectors/protocol_info.hpp"

namespace bustap {
namespace {

/// FNV-1a. With 64 bits, two of 50,000 variables collide in one capture of ten thousand million.
class VariableHash {
public:
    VariableHash& add(std::string_view text) {
        for (const char c : text) add(static_cast<std::uint8_t>(c));
        return add(256);
    }
    VariableHash& add(int number) {
        state_ = (state_ ^ static_cast<std::uint64_t>(number)) * 0x100'0000'01B3U;
        return *this;
    }
    [[nodiscard]] std::uint64_t value() const { return state_; }

private:
    std::uint64_t state_ = 0xCBF2'9CE4'8422'2325U;
};

/// Plain registers go by address, and the others of one rank stay in the order in which they first appeared.
bool is_listed_before(const IndexedVariable* first, const IndexedVariable* second) {
    const auto rank = [](const Value& value) {
        if (value.name.empty()) return 3;
        if (value.is_setting || value.is_command) return 2;
        return value.name == "pv" ? 0 : 1;
    };
    const Value a = first->latest();
    const Value b = second->latest();
    if (!a.name.empty() || !b.name.empty()) return rank(a) < rank(b);
    const ShortText area = first->area();
    const ShortText other_area = second->area();
    return std::pair(area.view(), a.address.view()) < std::pair(other_area.view(), b.address.view());
}

}  // namespace

bool LinkOrder::operator()(const Link* first, const Link* second) const {
    const auto parts = [](const Link* link) { return std::tie(link->name, link->medium, link->duplex); };
    return first != second && parts(first) < parts(second);
}

bool StationKey::operator<(const StationKey& other) const {
    if (link != other.link) return LinkOrder{}(link, other.link);
    return std::tie(station, protocol) < std::tie(other.station, other.protocol);
}

bool is_reading(const Value& value) {
    return value.state == ValueState::good || value.state == ValueState::scale_unknown;
}

RowKind row_kind(const Message& message) {
    if (message.frame.event != Event::none) return RowKind::event;
    if (message.frame.is_noise()) return RowKind::noise;
    if (message.frame.is_damaged()) return RowKind::damaged;
    if (message.error) return RowKind::refusal;
    if (message.role == Role::request) return RowKind::request;
    return message.role == Role::response ? RowKind::reply : RowKind::unknown;
}

void IndexedVariable::take(const Value& value, const Frame& frame, Row row) {
    latest_ = value;
    text_ = value.text;
    row_ = row;
    time_ = frame.is_timed() ? std::optional(frame.start) : std::nullopt;
    if (!value.flags.empty()) take_flags(value);
    const bool is_number = is_reading(value);
    if (is_number || tracks_.empty()) choose_track(value);
    double number = std::nan("");
    if (is_number) number = value.raw_number().value_or(number);
    if (is_number && !value.flags.empty()) number = static_cast<double>(bits_);
    if (is_number && value.value) number = *value.value;
    tracks_[track_].series.append({row, number});
}

void IndexedVariable::take_flags(const Value& value) {
    std::uint64_t carried = 0;
    for (const Flag& flag : value.flags) {
        const std::uint64_t bit = std::uint64_t{1} << flag.bit;
        if ((known_bits_ & bit) == 0) flags_.insert(std::ranges::upper_bound(flags_, flag.bit, {}, &Flag::bit), flag);
        known_bits_ |= bit;
        carried |= bit;
    }
    bits_ = (bits_ & known_bits_ & ~carried) | value.bits;
}

void IndexedVariable::choose_track(const Value& value) {
    const bool is_raw = is_reading(value) && !value.value;
    const std::string_view unit = is_raw ? "" : value.unit;
    const auto fits = [&](const Track& track) { return track.is_raw == is_raw && track.unit == unit; };
    track_ = static_cast<std::size_t>(std::ranges::find_if(tracks_, fits) - tracks_.begin());
    if (track_ == tracks_.size()) tracks_.push_back({unit, is_raw});
    if (!is_raw) tracks_[track_].decimals = value.decimals;
}

Value IndexedVariable::latest() const {
    Value value = latest_;
    value.text = text_;
    value.flags = flags_;
    value.bits = bits_;
    return value;
}

std::vector<std::optional<std::pair<Row, RowKind>>> Activity::gravest(std::span<const Row> edges) const {
    std::vector<std::optional<std::pair<Row, RowKind>>> columns;
    for (const Envelope& envelope : kinds_.envelopes(edges)) {
        auto& column = columns.emplace_back();
        if (!envelope.empty()) column.emplace(envelope.max_row, static_cast<RowKind>(std::lround(envelope.max * 1000)));
    }
    return columns;
}

std::optional<StationKey> StationTable::station_of(const Message& message) {
    // Damage may have hit the station's number.
    const bool is_certain = !message.frame.is_damaged() || message.request;
    if (!message.station || message.broadcast || message.frame.is_noise() || !is_certain) return std::nullopt;
    return StationKey{message.frame.link, *message.station, info(*message.frame.protocol).name};
}

IndexedLink& StationTable::link_of(const Message& message) {
    auto found = links_.find(message.frame.link);
    if (found == links_.end())
        found = links_.emplace(message.frame.link, IndexedLink{message.link_name, among_links_}).first;
    if (!among_links_ && (message.frame.among_links || links_.size() > 1)) {
        among_links_ = true;
        for (auto& entry : links_) entry.second.among_links = true;
    }
    return found->second;
}

void StationTable::add(const Message& message) {
    const auto row = static_cast<Row>(message.n - 1);
    const auto key = station_of(message);
    IndexedLink& link = link_of(message);
    has_clients_ = has_clients_ || message.frame.client != nullptr;
    if (!key) return link.strays.append(row, row_kind(message));

    IndexedStation& station = stations_[*key];
    station.link = &link;
    station.protocol_title = info(*message.frame.protocol).title;
    station.activity.append(row, row_kind(message));
    if (message.frame.is_damaged()) return;
    station.name = message.station_name;
    station.device = message.device;
    station.facts = message.facts;
    if (message.latency) station.latency.append({row, std::round(to_milliseconds(*message.latency) * 1000) / 1000});
    if (message.role != Role::response || message.error) return;
    add_readings(message, *key, station, AccessKind::write);
    add_readings(message, *key, station, AccessKind::read);
}

void StationTable::add_readings(const Message& message, const StationKey& key, IndexedStation& station,
                                AccessKind kind) {
    const auto values = kind == AccessKind::write ? message.written : message.values;
    if (values.empty()) return;
    const auto access = std::ranges::find(message.accesses, kind, &Access::kind);
    const ShortText area = access != message.accesses.end() ? access->area : ShortText{};
    const VariableHash of_station = VariableHash{}.add(key.link->name).add(key.station).add(key.protocol);
    for (const Value& value : values) {
        VariableHash hash = of_station;
        hash.add(value.name).add(value.channel ? *value.channel : -1).add(value.bank ? *value.bank : -1);
        if (value.name.empty()) hash.add(area.view()).add(value.address.view());
        if (is_full() && !variables_.contains(hash.value())) continue;
        const auto [found, is_new] = variables_.try_emplace(hash.value(), area, hash.value());
        IndexedVariable* variable = &found->second;
        variable->take(value, message.frame, static_cast<Row>(message.n - 1));
        if (is_new)
            station.variables.insert(std::ranges::upper_bound(station.variables, variable, is_listed_before), variable);
    }
}

const IndexedStation* StationTable::find(const StationKey& key) const {
    const auto found = stations_.find(key);
    return found != stations_.end() ? &found->second : nullptr;
}

const IndexedVariable* StationTable::variable(VariableId id) const {
    const auto found = variables_.find(id);
    return found != variables_.end() ? &found->second : nullptr;
}

}  // namespace bustap
