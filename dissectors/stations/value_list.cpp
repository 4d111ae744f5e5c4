#include "dissectors/stations/value_list.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>

#include "base/escape.hpp"
#include "dissectors/addressing.hpp"
#include "dissectors/maps/spellings.hpp"
#include "dissectors/stations/elements.hpp"

namespace bustap {
namespace {

constexpr std::array<double, 16> powers_of_ten{1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                               1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

/// By the station's unit (Celsius, Fahrenheit, unknown) and the unit of time.
constexpr std::array<std::array<std::string_view, 3>, 3> rate_units{
    {{"°C/s", "°C/min", "°C/h"}, {"°F/s", "°F/min", "°F/h"}, {"°/s", "°/min", "°/h"}}};

/// 77.5146 rather than 77.51460266113281, whose last digits the device never sent.
double with_digits_of_float(double number) {
    if (!(std::abs(number) <= double{std::numeric_limits<float>::max()})) return number;
    std::array<char, 32> text{};
    const char* const end = std::to_chars(text.begin(), text.end(), static_cast<float>(number)).ptr;
    std::from_chars(text.data(), end, number);
    return number;
}

void scale_float(Value& value, const Variable& variable) {
    const bool single = variable.type.words == 2;
    const double sent = single ? double{std::bit_cast<float>(static_cast<std::uint32_t>(*value.raw))}
                               : std::bit_cast<double>(*value.raw);
    const double number = sent * variable.scale + variable.offset;
    if (!std::isfinite(number)) {
        value.state = ValueState::error_mark;
        value.text = std::isnan(number) ? "Not a number" : "Infinite";
        return;
    }
    value.value = single ? with_digits_of_float(number) : number;
    value.decimals = -1;
}

void scale_integer(Value& value, const Slot& slot, int decimals) {
    const Variable& variable = *slot.variable;
    double number = value.raw_is_unsigned ? static_cast<double>(static_cast<std::uint64_t>(*value.raw))
                                          : static_cast<double>(*value.raw);
    if (decimals != 0) number /= powers_of_ten[static_cast<std::size_t>(decimals)];
    const int places = slot.places < 0 ? -1 : decimals + slot.places;
    if (variable.scale != 1 || variable.offset != 0) {
        number = number * variable.scale + variable.offset;
        // 3 × 0.1 is not the double nearest to 0.3, which a filter would compare it with.
        const double power = powers_of_ten[static_cast<std::size_t>(std::max(places, 0))];
        if (places >= 0 && std::abs(number) * power < 1e15) number = std::round(number * power) / power;
    }
    value.value = number;
    value.decimals = static_cast<std::int8_t>(places);
}

void unscale(Value& value) {
    value.value.reset();
    value.decimals = 0;
    value.unit = {};
}

}  // namespace

void ValueList::clear() {
    values_.clear();
    entries_.clear();
    voiders_.clear();
    plain_runs_.clear();
    poll_.reset();
    unscaled_.clear();
    fact_sources_.clear();
    texts_used_ = 0;
    shown_decimals_.reset();
    identity_.reset();
    has_command_ = false;
    is_answered_ = true;
    steady_since_ = 0;
}

std::string_view ValueList::keep(std::string_view text) {
    if (texts_used_ == texts_.size()) texts_.push_back(std::make_unique<std::string>());
    std::string& kept = *texts_[texts_used_++];
    kept.clear();
    append_printable(kept, text);
    return kept;
}

void ValueList::add_plain(const Access& access, const Addressing& addressing, std::uint32_t first, std::uint32_t end) {
    static constexpr Value plain;
    if (first < end) plain_runs_.push_back({static_cast<std::uint32_t>(values_.size()), first, end});
    for (std::uint32_t i = first; i < end; ++i) {
        Value& value = values_.emplace_back(plain);
        value.address = addressing.address_text(access.area, access.address + i);
        value.raw = element_at(access, i);
        value.range = range_of_elements(access, i, 1);
        value.is_command = access.kind == AccessKind::command;
    }
}

void ValueList::add_number(const Access& access, std::uint32_t first, const Slot& slot) {
    set_raw(add(slot, range_of_elements(access, first, slot.size)), slot, number_at(access, first, slot));
    entries_.back().element = first;
}

std::string_view ValueList::string_at(const Access& access, std::uint32_t first, std::uint32_t count, ByteOrder order) {
    std::array<char, 2 * std::size_t{max_string_words}> characters{};
    for (std::size_t i = 0; i < count; ++i) {
        const std::uint32_t word = word_in_order(element_at(access, first + i), order);
        characters[2 * i] = static_cast<char>(word >> 8U);
        characters[2 * i + 1] = static_cast<char>(word);
    }
    std::string_view text(characters.data(), 2 * std::size_t{count});
    text = text.substr(0, text.find('\0'));
    return keep(text.substr(0, text.find_last_not_of(' ') + 1));
}

void ValueList::add_string(const Access& access, std::uint32_t first, const Slot& slot) {
    const std::string_view text = string_at(access, first, slot.size, slot.variable->order);
    add(slot, range_of_elements(access, first, slot.size)).text = text;
    if (slot.variable->identifies) identity_ = {text};
}

[[gnu::noinline, gnu::flatten]] void ValueList::gather_elements(const Access& access, const Addressing& addressing,
                                                                const DeviceMap* map) {
    const std::uint32_t count = elements_held(access);
    std::uint32_t done = 0;
    for (const Slot& slot :
         map ? map->addresses.from(addressing, access.area, access.address) : std::span<const Slot>{}) {
        const std::uint32_t first = slot.address - access.address;
        if (first >= count) break;
        const Variable& variable = *slot.variable;
        const bool is_string = variable.type.kind == TypeKind::text;
        if (slot.one_way && variable.readable != (access.kind == AccessKind::read)) continue;
        if (first + slot.size > count) {
            if (is_string && variable.identifies) {
                identity_ = {string_at(access, first, count - first, variable.order), false};
            }
            continue;
        }
        if (done < first) add_plain(access, addressing, done, first);
        is_string ? add_string(access, first, slot) : add_number(access, first, slot);
        done = first + slot.size;
    }
    add_plain(access, addressing, done, count);
}

/// A good value with the same number stays as it is. One that only moves among ordinary numbers keeps its scale.
void ValueList::renew(const Access& access) {
    for (const PlainRun& run : plain_runs_) {
        Value* value = &values_[run.index];
        for (std::uint32_t i = run.first; i < run.end; ++i) *(value++)->raw = element_at(access, i);
    }
    for (const NamedEntry& entry : entries_) {
        Value& value = values_[entry.index];
        const Slot& slot = *entry.slot;
        const std::int64_t raw = number_at(access, entry.element, slot);
        if (value.value && slot.ordinary.contains(raw) && slot.ordinary.contains(*value.raw)) {
            *value.raw = raw;
            value.bits = bits_of(slot, raw);
            *value.value = static_cast<double>(raw) / powers_of_ten[static_cast<std::uint8_t>(value.decimals)];
            continue;
        }
        if (raw == *value.raw && value.state == ValueState::good) continue;
        steady_since_ = 0;
        const ByteRange range = value.range;
        value = slot.blank;
        value.range = range;
        set_raw(value, slot, raw);
    }
}

void ValueList::gather_poll(const Access& access, const Addressing& addressing, const DeviceMap* map) {
    const Poll poll{
        map, &addressing, access.area, access.offset, access.address, elements_held(access), access.encoding};
    if (poll_ == poll) return renew(access);
    clear();
    gather_elements(access, addressing, map);
    if (texts_used_ == 0) poll_ = poll;
}

bool ValueList::learn_voids(VoidState& voids) const {
    bool reports = false;
    for (const std::size_t i : voiders_) {
        const Slot& slot = *entries_[i].slot;
        const Value& value = values_[entries_[i].index];
        if (voids.empty() && (value.bits & slot.voiding_bits) == 0) continue;
        if (value.raw && value.state == ValueState::good && voids.learn(slot, value)) reports = true;
    }
    return reports;
}

const Value* ValueList::apply_voids(const VoidState& voids, const DeviceMap& map) {
    const Value* first = nullptr;
    for (const NamedEntry& entry : entries_) {
        Value& value = values_[entry.index];
        const Voiding* cause = voids.cause_for(*entry.slot->variable, value, map);
        if (cause == nullptr || value.state != ValueState::good) continue;
        unscale(value);
        value.state = ValueState::voided;
        value.text = cause->label;
        value.flags = {};
        value.out_of_range = false;
        if (first == nullptr) first = &value;
    }
    return first;
}

void ValueList::learn(bool written, Facts& facts) const {
    if (shown_decimals_) facts.set(fact::decimals, *shown_decimals_);
    // One value may reset a setting that another value of the same reply gives, whichever of them comes first.
    for (int round = fact_sources_.size() > 1 && !written ? 2 : 1; round > 0; --round) {
        for (const std::size_t i : fact_sources_) {
            const NamedEntry& entry = entries_[i];
            const Value& value = values_[entry.index];
            if (!value.raw || value.state != ValueState::good) continue;
            const StateEffects& effects = entry.slot->variable->effects;
            const WordPart part = entry.slot->location->part;
            if (!value.out_of_range) {
                if (part != WordPart::high) effects.learn(*value.raw, written, facts);
                effects.learn_bits(value.bits, carried_bits(part), facts);
            } else if (written) {
                effects.forget(facts);
            }
        }
    }
}

[[gnu::noinline, gnu::flatten]] void ValueList::scale(const Facts& facts) {
    steady_since_ = 0;
    unscaled_.clear();
    if (facts != scaled_by_) {
        scaled_by_ = facts;
        for (const NamedEntry& entry : entries_) unscale(values_[entry.index]);
    }
    for (const NamedEntry& entry : entries_) {
        Value& value = values_[entry.index];
        if (value.value || !value.raw || value.state != ValueState::good) continue;
        const Variable& variable = *entry.slot->variable;
        if (variable.type.kind == TypeKind::floating) {
            scale_float(value, variable);
        } else if (const auto code = variable.stands_for.find(*value.raw); code != variable.stands_for.end()) {
            value.value = code->second;
            value.decimals = -1;
        } else if (!value.text.empty() && (*value.raw < variable.least || *value.raw > variable.most)) {
            continue;  // A code such as -1 for "Same" is no quantity.
        } else if (entry.own_decimals) {
            scale_integer(value, *entry.slot, *entry.own_decimals);
        } else if (const int* decimals = decide(variable.decimals, facts); decimals && *decimals != unknown_decimals) {
            scale_integer(value, *entry.slot, *decimals);
        } else {
            value.state = ValueState::scale_unknown;
            unscaled_.push_back(&variable);
        }
        if (!value.value) continue;
        if (entry.per) {
            value.unit = rate_units[std::min<std::size_t>(facts[fact::unit].value_or(2), 2)]
                                   [static_cast<std::size_t>(*entry.per)];
        } else if (const std::string* unit = decide(variable.unit, facts)) {
            value.unit = *unit;
        }
    }
}

}  // namespace bustap
