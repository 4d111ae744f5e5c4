#include "analysis/registers/value_search.hpp"

#include <fmt/core.h>

#include <bit>
#include <cmath>

#include "base/error.hpp"
#include "base/escape.hpp"

#include "platform/time_zone.hpp"

#include "platform/local_clock.hpp"

namespace bustap {
namespace {

struct SoughtScale {
    int exponent;
    double factor;
};

constexpr std::array<SoughtScale, 8> sought_scales{
    {{0, 1}, {-1, 0.1}, {-2, 0.01}, {-3, 0.001}, {-4, 0.0001}, {1, 10}, {2, 100}, {3, 1000}}};

/// Two of 16 bits, then three for each byte order. A signed one stands for the unsigned one too while it is positive.
constexpr RegisterForm sought_form(std::size_t index) {
    constexpr std::array kinds{TypeKind::signed_integer, TypeKind::unsigned_integer, TypeKind::floating};
    if (index < 2) return {{kinds[index], 1}};
    return {{kinds[(index - 2) % 3], 2}, byte_orders[(index - 2) / 3]};
}

std::size_t upper_half(double number) { return std::bit_cast<std::uint32_t>(static_cast<float>(number)) >> 16U; }

}  // namespace

std::string to_string(const ValueMatch& match, bool among_links) {
    const MapLine& line = match.line;
    return fmt::format("Station {}{}, {}, {}, scale {}: {:.{}g} in row {}{}", match.station.station,
                       among_links ? " on " + printable(match.link_name) : "", to_string(line.place),
                       to_string(line.form), line.scale, match.value,
                       line.form.type.kind == TypeKind::floating ? 7 : 10, match.n,
                       match.is_doubtful ? " (doubtful: it behaves like another type)" : "");
}

ValueSearch::ValueSearch(std::vector<Sighting> sightings, Duration slack)
    : sightings_(std::move(sightings)), slack_(slack) {
    if (sightings_.size() > max_sightings) throw UsageError(fmt::format("give at most {} values", max_sightings));
    for (const Sighting& sighting : sightings_) {
        const SightingSet bit = all_ + 1;
        all_ |= bit;
        if (sighting.clock != Sighting::Clock::none) timed_ |= bit;
        const double tolerance = tolerances_.emplace_back(sighting.tolerance());
        for (const SoughtScale& scale : sought_scales) {
            const double size = std::abs(sighting.number);
            const std::size_t last = upper_half((size + tolerance) / scale.factor);
            for (std::size_t i = upper_half(std::max(size - tolerance, 0.0) / scale.factor); i <= last; ++i) {
                if (sighting.number >= 0) may_match_.set(i);
                if (sighting.number <= 0) may_match_.set(i | 0x8000U);
            }
        }
    }
}

Time ValueSearch::on_local_clock(Time time) {
    if (!is_date(time)) return time;
    const auto minute = std::chrono::floor<std::chrono::minutes>(time);
    if (offset_minute_ != minute) {
        offset_ = platform::utc_offset(minute);
        offset_minute_ = minute;
    }
    return time + offset_;
}

ValueSearch::Moment ValueSearch::moment_at(std::optional<Time> time) {
    if (!time || timed_ == 0) return {time, timed_, timed_};
    Moment moment{time};
    for (std::size_t i = 0; i < sightings_.size(); ++i) {
        using Clock = Sighting::Clock;
        const Sighting& sighting = sightings_[i];
        if (sighting.clock == Clock::none) continue;
        const Time here = sighting.clock == Clock::elapsed  ? *time - first_time_.value_or(*time)
                          : sighting.clock == Clock::source ? *time
                                                            : on_local_clock(*time);
        double distance = to_seconds(here) - to_seconds(sighting.time);
        if (sighting.clock == Clock::time_of_day) distance = std::remainder(distance, 86'400.0);
        if (distance < -to_seconds(slack_)) moment.early |= 1U << i;
        if (distance > to_seconds(sighting.length + slack_)) moment.late |= 1U << i;
    }
    return moment;
}

void ValueSearch::add(const Message& message) {
    const auto time = message.frame.is_timed() ? std::optional(message.frame.start) : std::nullopt;
    if (!first_time_) first_time_ = time;
    last_time_ = time.value_or(last_time_);
    if (message.role != Role::response) return;
    n_ = message.n;
    now_ = moment_at(time);
    table_.add(message, [this](const RegisterRecord& record, RegisterReading reading) { observe(record, reading); });
}

void ValueSearch::observe(const RegisterRecord& record, RegisterReading reading) {
    if (record.is_bit) return;
    SightingSet due = all_ & ~now_.early & ~now_.late;
    if (record.readings > 0) {
        if (timed_ != 0 && before_.time != record.time) before_ = moment_at(record.time);
        // Where polling is slow, a sighting falls between two readings, and either may be what the display showed.
        const SightingSet between = record.time && now_.time ? before_.early & now_.late : 0;
        if (between != 0) try_forms(record, record.latest(), between, record.n);
        if (reading == record.latest()) due &= timed_;
        due |= between;
    }
    covered_ |= due;
    if (due != 0) try_forms(record, reading, due, n_);
}

void ValueSearch::try_forms(const RegisterRecord& record, RegisterReading reading, SightingSet due, std::uint64_t n) {
    const auto attempt = [&](std::size_t form, double number) {
        if (may_match_[upper_half(number)]) try_scales(record, form, number, due, n);
    };
    attempt(0, static_cast<std::int16_t>(reading.words[0]));
    attempt(1, reading.words[0]);
    for (std::size_t order = 0; reading.has_next && order < byte_orders.size(); ++order) {
        const std::uint32_t bits = joined_pair(reading.words[0], reading.words[1], byte_orders[order]);
        attempt(2 + 3 * order, static_cast<std::int32_t>(bits));
        attempt(3 + 3 * order, bits);
        // Small integers are tiny floats, which would all pass for zero.
        const auto number = std::bit_cast<float>(bits);
        if (bits == 0 || std::abs(number) > 1e-9F) attempt(4 + 3 * order, number);
    }
}

void ValueSearch::try_scales(const RegisterRecord& record, std::size_t form, double number, SightingSet due,
                             std::uint64_t n) {
    const bool is_float = sought_form(form).type.kind == TypeKind::floating;
    for (std::size_t scale = 0; scale < sought_scales.size(); ++scale) {
        const double value = number * sought_scales[scale].factor;
        // A float has its own decimal point, but the display may have kilowatts for its watts, or percent.
        const int exponent = sought_scales[scale].exponent;
        if (is_float && exponent % 3 != 0 && exponent != 2) continue;
        SightingSet shown = 0;
        for (std::size_t i = 0; i < sightings_.size(); ++i) {
            if (std::abs(value - sightings_[i].number) <= tolerances_[i]) shown |= 1U << i & due;
        }
        if (shown == 0) continue;
        std::vector<Hit>& hits = hits_[&record];
        auto hit = std::ranges::find_if(hits, [&](const Hit& old) { return old.form == form && old.scale == scale; });
        if (hit == hits.end())
            hit = hits.insert(hit, {static_cast<std::uint8_t>(form), static_cast<std::uint8_t>(scale)});
        if ((shown & ~hit->shown & 1U) != 0) {
            hit->n = n;
            hit->value = exponent < 0 ? number / std::pow(10.0, -exponent) : value;
        }
        hit->shown |= shown;
        hit->was_negative = hit->was_negative || number < 0;
        ++hit->count;
    }
}

std::optional<ValueMatch> ValueSearch::judge(const Hit& hit, RegisterPlace place, const RegisterRecord& record,
                                             std::span<const DraftedType> draft) const {
    const RegisterForm form = sought_form(hit.form);
    const SoughtScale scale = sought_scales[hit.scale];
    const bool is_float = form.type.kind == TypeKind::floating;
    const bool only_zeros = std::ranges::all_of(sightings_, [](const Sighting& one) { return one.number == 0; });
    const DraftedType& drafted = drafted_at(draft, place);
    const auto is_drafted_as = [&](RegisterForm other) { return drafted.place == place && drafted.form == other; };
    const bool agrees = !drafted.is_plain && is_drafted_as(form);
    // Zero shows no scale and no type.
    if (only_zeros && (scale.exponent != 0 || (form.type.words > 1 && !agrees))) return std::nullopt;

    // Signed and unsigned are one match while both give the same numbers.
    if (form.type.kind == TypeKind::signed_integer && !hit.was_negative && !agrees) return std::nullopt;
    if (form.type.kind == TypeKind::unsigned_integer &&
        is_drafted_as({{TypeKind::signed_integer, form.type.words}, form.order}) &&
        hit.value / scale.factor < std::exp2(16 * form.type.words - 1)) {
        return std::nullopt;
    }

    ValueMatch match{.line = {.place = place, .form = form, .scale = scale.factor}, .value = hit.value, .n = hit.n};
    const bool overlaps = !drafted.is_plain || !drafted_at(draft, place.plus(form.type.words - 1U)).is_plain;
    const PairHistory& pair = record.pairs[index_of(form.order)];
    match.is_doubtful = !agrees && (overlaps || (is_float && pair.odd_floats * 2 > pair.changes()));
    match.rank = agrees ? 4 : match.is_doubtful ? -12 : 0;

    // The fewer digits a match needs to drop or to add, the less likely it is to be chance.
    const int decimals = std::ranges::max(sightings_, {}, &Sighting::decimals).decimals;
    if (is_float) {
        match.rank -= scale.exponent == 0 ? 0 : 6;
    } else {
        match.rank -= 2.5 * std::abs(scale.exponent + decimals) + (scale.exponent > 0 ? 2 : 0);
    }
    if (!agrees && form.type.words > 1) {
        // One register gives the same number, unless it is too large for one.
        const bool fits_one = !is_float && std::abs(hit.value / scale.factor) < 0x10000;
        match.rank -= (fits_one ? 3 : 0.5) + (form.order.swap_bytes ? 3 : 0);
    }
    // A number that passes through many values meets the sought one by chance.
    const std::uint64_t changes = form.type.words == 1 ? record.word.changes() : pair.changes();
    match.rank += std::log2(std::min(1.0, static_cast<double>(hit.count) / static_cast<double>(changes + 1))) / 4;
    return match;
}

std::vector<ValueMatch> ValueSearch::matches() const {
    std::vector<ValueMatch> found;
    for (const auto& [key, station] : table_.stations()) {
        std::vector<DraftedType> draft;
        for (const auto& [place, record] : station.registers) {
            const auto hits = hits_.find(&record);
            if (hits == hits_.end()) continue;
            if (draft.empty()) draft = draft_types(station);
            for (const Hit& hit : hits->second) {
                auto match = hit.shown == all_ ? judge(hit, place, record, draft) : std::nullopt;
                if (!match) continue;
                match->station = key;
                match->link_name = station.link_name;
                found.push_back(std::move(*match));
            }
        }
    }
    std::ranges::stable_sort(found, std::greater{}, &ValueMatch::rank);
    return found;
}

std::string ValueSearch::why_no_match() const {
    if (table_.stations().empty()) return "no station has answered with 16-bit registers";
    if (timed_ != 0 && !first_time_) return "the capture has no times, so give the values without them";
    SightingSet shown = 0;
    for (const auto& entry : hits_) {
        for (const Hit& hit : entry.second) shown |= hit.shown;
    }
    for (std::size_t i = 0; i < sightings_.size(); ++i) {
        if ((timed_ >> i & ~covered_ >> i & 1U) != 0) {
            return fmt::format("nothing was read at the time of {}: the capture runs from {} to {}", sightings_[i].text,
                               time_text(first_time_.value_or(last_time_)), time_text(last_time_));
        }
        if ((shown >> i & 1U) == 0) {
            return fmt::format("no register showed {}. Try it with one digit less{}", sightings_[i].text,
                               (timed_ >> i & 1U) != 0 ? ", or with a less exact time" : "");
        }
    }
    return "each value was found, but no single register held all of them";
}

}  // namespace bustap
