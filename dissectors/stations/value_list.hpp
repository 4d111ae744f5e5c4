#pragma once

#include <memory>

#include "dissectors/access.hpp"
#include "dissectors/stations/void_state.hpp"

namespace bustap {

enum class RateUnit : std::uint8_t { second, minute, hour };

/// The values of one frame, made in three steps: gather the raw numbers, learn from them, scale them.
/// So a frame that holds both a reading and its decimal point is scaled by its own evidence.
/// The storage is used again for the next frame.
class ValueList {
public:
    void clear();

    /// Elements at consecutive addresses. What `map` does not cover whole, and all without one, is plain.
    void gather_elements(const Access& access, const Addressing& addressing, const DeviceMap* map);
    /// As `clear` and `gather_elements`. If the list holds a reply to the same read, only what changed is done again.
    void gather_poll(const Access& access, const Addressing& addressing, const DeviceMap* map);

    // For an Addressing that has a layout of its own.

    /// A value without its reading, which lasts until the next is added.
    Value& add(const Slot& slot, ByteRange range);
    /// Sets the raw number, and all that follows from it without the station's facts.
    static void set_raw(Value& value, const Slot& slot, std::int64_t raw);
    /// The latest value is a rate of temperature.
    void set_rate(RateUnit per) { entries_.back().per = per; }
    /// The spelling of the latest value tells its decimal places, which are the station's too.
    void set_shown_decimals(std::uint8_t places) { shown_decimals_ = entries_.back().own_decimals = places; }
    /// The frame holds a command, even if no value says so.
    void mark_as_command() { has_command_ = true; }
    /// A printable copy that lasts until `clear`.
    std::string_view keep(std::string_view text);

    /// Takes in what the status words of a reading say. True if they report a cause.
    bool learn_voids(VoidState& voids) const;
    /// Returns the first value that it voids, if any. `map` is the one that they were gathered with.
    const Value* apply_voids(const VoidState& voids, const DeviceMap& map);
    void learn(bool written, Facts& facts) const;
    void scale(const Facts& facts);

    /// The reply in this row has told its station nothing new, and no value of that station is void.
    void mark_as_steady(std::uint64_t row) { steady_since_ = row; }
    /// That row, if the facts are the same and only ordinary numbers have moved since. Then nothing is left to learn,
    /// void or scale. Otherwise zero.
    [[nodiscard]] std::uint64_t steady_since(const Facts& facts) const {
        return facts == scaled_by_ ? steady_since_ : 0;
    }

    [[nodiscard]] std::span<const Value> values() const { return values_; }
    [[nodiscard]] bool sets_facts() const { return !fact_sources_.empty() || shown_decimals_; }
    [[nodiscard]] bool has_command() const { return has_command_; }
    [[nodiscard]] bool is_answered() const { return is_answered_; }
    /// The variables that `scale` left raw.
    [[nodiscard]] std::span<const Variable* const> unscaled() const { return unscaled_; }

    /// The model's name, as a variable holds it.
    struct Identity {
        std::string_view name;
        bool is_whole = true;
    };
    [[nodiscard]] const std::optional<Identity>& identity() const { return identity_; }

private:
    struct NamedEntry {
        const Slot* slot = nullptr;
        std::uint32_t index = 0;                   ///< In `values_`.
        std::uint32_t element = 0;                 ///< Its first in the access.
        std::optional<std::uint8_t> own_decimals;  ///< Where the number of digits tells them.
        std::optional<RateUnit> per;
    };
    /// Elements that no variable covers.
    struct PlainRun {
        std::uint32_t index = 0;  ///< In `values_`.
        std::uint32_t first = 0;
        std::uint32_t end = 0;
    };
    /// All that decides which values a read gives, and where they lie.
    struct Poll {
        const DeviceMap* map = nullptr;
        const Addressing* addressing = nullptr;
        ShortText area;
        std::size_t offset = 0;
        std::uint32_t address = 0;
        std::uint32_t count = 0;
        Encoding encoding = Encoding::words;
        bool operator==(const Poll&) const = default;
    };

    static std::uint64_t bits_of(const Slot& slot, std::int64_t raw) {
        return static_cast<std::uint64_t>(raw) << (slot.location->part == WordPart::high ? 16U : 0U);
    }
    void add_plain(const Access& access, const Addressing& addressing, std::uint32_t first, std::uint32_t end);
    void add_number(const Access& access, std::uint32_t first, const Slot& slot);
    void add_string(const Access& access, std::uint32_t first, const Slot& slot);
    void renew(const Access& access);
    std::string_view string_at(const Access& access, std::uint32_t first, std::uint32_t count, ByteOrder order);

    std::vector<Value> values_;
    std::vector<NamedEntry> entries_;
    std::vector<std::size_t> voiders_;       ///< The entries that can void others.
    std::vector<std::size_t> fact_sources_;  ///< The entries that tell of the station's settings or state.
    std::vector<PlainRun> plain_runs_;
    std::optional<Poll> poll_;  ///< Set while the values are those of one read, and all are numbers.
    Facts scaled_by_;
    std::vector<const Variable*> unscaled_;
    std::vector<std::unique_ptr<std::string>> texts_;
    std::size_t texts_used_ = 0;
    std::optional<std::uint8_t> shown_decimals_;
    std::optional<Identity> identity_;
    bool has_command_ = false;
    bool is_answered_ = true;
    std::uint64_t steady_since_ = 0;
};

// These two run for every value, so their callers inline them.

inline Value& ValueList::add(const Slot& slot, ByteRange range) {
    if (slot.voiding_bits != 0) voiders_.push_back(entries_.size());
    if (slot.sets_facts) fact_sources_.push_back(entries_.size());
    NamedEntry& entry = entries_.emplace_back();
    entry.slot = &slot;
    entry.index = static_cast<std::uint32_t>(values_.size());
    has_command_ = has_command_ || slot.blank.is_command;
    is_answered_ = is_answered_ && slot.variable->is_answered;
    Value& value = values_.emplace_back(slot.blank);
    value.range = range;
    return value;
}

inline void ValueList::set_raw(Value& value, const Slot& slot, std::int64_t raw) {
    const Variable& variable = *slot.variable;
    value.raw = raw;
    for (const ErrorMark& mark : variable.errors) {
        if (mark.raw != raw) continue;
        value.text = mark.text;
        value.state = mark.state;
        value.flags = {};
        return;
    }
    value.bits = bits_of(slot, raw);
    const auto text = variable.texts.find(raw);
    if (text != variable.texts.end()) {
        value.text = text->second;
    } else {
        value.out_of_range = variable.only_texts || raw < variable.least || raw > variable.most;
    }
}

}  // namespace bustap
