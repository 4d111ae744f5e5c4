#include "dissectors/maps/common_map.hpp"

#include <algorithm>

namespace bustap {
namespace {

template <typename Container, typename Same = std::equal_to<>>
void keep_shared(Container& mine, const Container& theirs, Same same = {}) {
    std::erase_if(mine, [&](const auto& one) {
        return std::ranges::none_of(theirs, [&](const auto& other) { return same(one, other); });
    });
}

bool can_hold_together(const Condition& a, const Condition& b) {
    return std::ranges::none_of(a, [&](Term x) {
        return std::ranges::any_of(b, [&](Term y) { return x.fact == y.fact && x.value != y.value; });
    });
}

/// Cases that give an answer only where both lists give the same one.
template <typename T>
Cases<T> agreed_cases(const Cases<T>& mine, const Cases<T>& theirs, const T& unknown) {
    if (mine == theirs) return mine;
    Cases<T> agreed;
    for (const Case<T>& a : mine) {
        for (const Case<T>& b : theirs) {
            if (!can_hold_together(a.when, b.when)) continue;
            Case<T> both{a.when, a.result == b.result ? a.result : unknown};
            both.when.insert(both.when.end(), b.when.begin(), b.when.end());
            agreed.push_back(std::move(both));
        }
    }
    return agreed;
}

/// Learns what both would learn, and forgets what either would.
void agree_on_effects(StateEffects& mine, const StateEffects& theirs) {
    if (!mine.memory) mine.memory = theirs.memory;
    for (const StateEffects* one : {static_cast<const StateEffects*>(&mine), &theirs}) {
        for (const FactRule& rule : one->rules) {
            const bool shared = std::ranges::count(mine.rules, rule) * std::ranges::count(theirs.rules, rule) > 0;
            if (!shared && std::ranges::count(mine.resets, rule.learned.fact) == 0) {
                mine.resets.push_back(rule.learned.fact);
            }
        }
    }
    mine.resets.insert(mine.resets.end(), theirs.resets.begin(), theirs.resets.end());
    if (mine.unless != theirs.unless) mine.unless.clear();
    keep_shared(mine.rules, theirs.rules);
    keep_shared(mine.bits, theirs.bits);
}

/// Voids what either would, since the number may be no reading; the label shows the doubt.
void agree_on_voidings(std::vector<Voiding>& mine, const std::vector<Voiding>& theirs) {
    constexpr std::string_view doubt = "possibly ";
    const auto is_in = [](const Voiding& one, const std::vector<Voiding>& all) {
        return std::ranges::any_of(
            all, [&](const Voiding& other) { return one.bits == other.bits && one.identity() == other.identity(); });
    };
    const std::vector<Voiding> before = mine;
    for (const Voiding& one : theirs) {
        if (!is_in(one, before)) mine.push_back(one);
    }
    for (Voiding& one : mine) {
        if (!(is_in(one, before) && is_in(one, theirs)) && !one.label.starts_with(doubt)) one.label.insert(0, doubt);
    }
}

/// Narrows `mine` to what `theirs` confirms. False if they are not the same quantity.
bool agree_on_variable(Variable& mine, const Variable& theirs) {
    if (mine.name != theirs.name || mine.type.kind != theirs.type.kind) return false;
    if (theirs.label.size() < mine.label.size()) mine.label = theirs.label;  // The shorter is the more general.
    const bool same_scale = mine.scale == theirs.scale && mine.offset == theirs.offset;
    mine.decimals = same_scale ? agreed_cases(mine.decimals, theirs.decimals, unknown_decimals) : Cases<int>{};
    mine.unit = agreed_cases(mine.unit, theirs.unit, std::string{});
    if (mine.stands_for != theirs.stands_for) mine.decimals.clear();
    keep_shared(mine.stands_for, theirs.stands_for);

    const auto bounds = [](const Variable& one) {
        std::pair range(one.least, one.most);
        if (one.only_texts) range = {one.texts.begin()->first, one.texts.rbegin()->first};
        return range;
    };
    const auto [my_least, my_most] = bounds(mine);
    const auto [their_least, their_most] = bounds(theirs);
    mine.only_texts = mine.only_texts && theirs.only_texts && mine.texts == theirs.texts;
    mine.least = std::min(my_least, their_least);
    mine.most = std::max(my_most, their_most);
    keep_shared(mine.texts, theirs.texts);

    keep_shared(mine.flags, theirs.flags,
                [](const Flag& a, const Flag& b) { return a.bit == b.bit && a.name == b.name; });
    keep_shared(mine.errors, theirs.errors);
    mine.is_setting = mine.is_setting && theirs.is_setting;
    mine.is_stored_command = mine.is_stored_command && theirs.is_stored_command;
    mine.is_answered = mine.is_answered && theirs.is_answered;
    if (mine.setup_area != theirs.setup_area) mine.setup_area.reset();
    agree_on_effects(mine.effects, theirs.effects);
    agree_on_voidings(mine.voidings, theirs.voidings);
    return true;
}

const Slot* slot_at(const DeviceMap& map, const Location& location) {
    for (const Slot& slot : map.addresses.at(*location.addressing, location.area, location.address)) {
        if (slot.location->position == location.position) return &slot;
    }
    return nullptr;
}

std::optional<Variable> agreed_at(const Location& location, const Variable& first,
                                  std::span<const DeviceMap* const> others) {
    Variable agreed = first;
    agreed.locations = {location};
    for (const DeviceMap* other : others) {
        const Slot* theirs = slot_at(*other, location);
        if (theirs == nullptr) continue;
        if (theirs->location->format != location.format || !agree_on_variable(agreed, *theirs->variable))
            return std::nullopt;
    }
    return agreed;
}

}  // namespace

DeviceMap common_map(std::span<const DeviceMap* const> maps, const Addressing& addressing) {
    DeviceMap common;
    for (std::size_t i = 0; i < maps.size(); ++i) {
        common.siblings.push_back(maps[i]->info.id);
        common.fact_names = maps[i]->fact_names;
        common.fact_help.insert(maps[i]->fact_help.begin(), maps[i]->fact_help.end());
        for (const Variable& variable : maps[i]->variables) {
            for (const Location& location : variable.locations) {
                const auto has_it = [&](const DeviceMap* map) { return slot_at(*map, location) != nullptr; };
                if (location.addressing != &addressing || std::ranges::any_of(maps.first(i), has_it)) continue;
                if (auto agreed = agreed_at(location, variable, maps.subspan(i + 1))) {
                    common.variables.push_back(std::move(*agreed));
                }
            }
        }
    }
    common.link_variables();
    return common;
}

}  // namespace bustap
