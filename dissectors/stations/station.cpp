#include "dissectors/stations/station.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/escape.hpp"
#include "base/spelling.hpp"
#include "dissectors/protocol_info.hpp"

namespace bustap {
namespace {

/// The facts that the user states, without what follows from them.
Facts stated_facts(const StationSetup& given, const DeviceMap& map) {
    Facts facts;
    if (given.decimals) facts.set(fact::decimals, *given.decimals);
    if (given.unit) facts.set(fact::unit, static_cast<int>(*given.unit));
    for (const auto& [name, number] : given.settings) {
        if (const auto id = map.setting(name)) facts.set(*id, number);
    }
    return facts;
}

/// Adds what the map concludes from the values that are known.
void draw_conclusions(const DeviceMap& map, Facts& facts) {
    Facts concluded = facts;
    for (const Variable& variable : map.variables) {
        const auto raw = variable.effects.memory ? facts[*variable.effects.memory] : std::nullopt;
        if (raw && variable.allows(*raw)) variable.effects.learn(*raw, false, concluded);
    }
    facts.fill_from(concluded);
}

/// What a map concludes from earlier traffic outranks what the user gave.
Facts reconsidered(const Facts& facts, const Facts& given, const DeviceMap& map) {
    Facts concluded = facts;
    for (FactId id = 0; id < Facts::capacity; ++id) {
        if (facts[id] == given[id]) concluded.forget(id);
    }
    draw_conclusions(map, concluded);
    concluded.fill_from(facts);
    return concluded;
}

Facts facts_renumbered(const Facts& facts, const DeviceMap& from, const DeviceMap& to) {
    Facts renumbered;
    for (std::size_t id = 0; id < to.fact_names.size(); ++id) {
        const auto old = std::ranges::find(from.fact_names, to.fact_names[id]);
        if (old == from.fact_names.end()) continue;
        const auto number = facts[static_cast<FactId>(old - from.fact_names.begin())];
        if (number) renumbered.set(static_cast<FactId>(id), *number);
    }
    return renumbered;
}

/// An unknown fact that could give the variable its decimals. The last case is the usual one.
std::optional<FactId> missing_fact(const Variable& variable, const Facts& facts) {
    for (auto one = variable.decimals.rbegin(); one != variable.decimals.rend(); ++one) {
        const auto is_false = [&](Term term) { return facts[term.fact].value_or(term.value) != term.value; };
        const auto unknown = std::ranges::find_if(one->when, [&](Term term) { return !facts[term.fact]; });
        if (one->result == unknown_decimals || unknown == one->when.end()) continue;
        if (std::ranges::none_of(one->when, is_false)) return unknown->fact;
    }
    return std::nullopt;
}

std::string fact_as_option(const DeviceMap& map, FactId id, int number) {
    if (id == fact::unit) return number == 0 ? "unit=C" : "unit=F";
    return fmt::format("{}={}", map.fact_names[id], number);
}

/// So that the advice can be pasted into a shell.
std::string as_shell_word(std::string_view text) {
    if (text.find_first_of(" \"'`\\$&|;<>()[]{}*?!#") == std::string_view::npos) return std::string(text);
    std::string word = "'";
    for (const char c : text) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
    return word + '\'';
}

}  // namespace

Station::Station(int number, const Addressing* addressing, const Link& link, const DeviceSetup& setup)
    : number_(number) {
    std::shared_ptr<StationSetup> given;
    for (const StationSetup* one : setup.stations_on(link, number)) {
        if (!given) given = std::make_shared<StationSetup>(*one);
        lay_over(*given, *one, setup.maps);
        given->link = one->link;
        if (!one->name.empty()) name_ = one->name;
    }
    if (addressing == nullptr) return;
    given_ = given;
    if (given != nullptr && !given->model.empty()) given_map_ = &setup.maps.find(given->model);
    wrong_protocol_ = given_map_ != nullptr && !given_map_->addresses.speaks(*addressing);
    map_ = given_map_ != nullptr && !wrong_protocol_ ? given_map_ : presumed_map(*addressing);
    if (given == nullptr || map_ == nullptr || wrong_protocol_) return;
    facts_ = given_facts_ = stated_facts(*given, *map_);
    if (given_map_ == nullptr) return;
    const auto sibling = std::ranges::find(map_->siblings, lower_case(given->model));
    facts_.set(fact::sibling, sibling == map_->siblings.end() ? 0 : sibling - map_->siblings.begin() + 1);
    draw_conclusions(*map_, facts_);
}

bool Station::first_time(Topics& told, std::size_t topic) {
    const bool first = !told[topic];
    told[topic] = true;
    return first;
}

std::string Station::title(const Notices& notices) const {
    return fmt::format("station {}{}{}", number_, notices.link.empty() ? "" : " on ", notices.link);
}

void Station::warn(std::string_view cause, Notices& notices) const {
    notices.all.push_back(
        {true, printable(fmt::format("{} is given as {}, but {}", title(notices), to_string(*given_), cause))});
}

void Station::identify(std::string_view name, bool is_whole, const Addressing& addressing, const MapCatalog& maps,
                       Notices& notices) {
    const std::size_t hash = std::hash<std::string_view>{}(name);
    if (name.empty() || std::exchange(identity_hash_, hash) == hash || (has_model() && map_->identifies_as(name)))
        return;
    // A user's map that states no identity cannot be contradicted.
    if (has_model() && map_->identities.empty()) return;
    const DeviceMap* found = nullptr;
    bool is_related = false;
    for (const DeviceMap* map : maps.all()) {
        if (!map->addresses.speaks(addressing)) continue;
        if (map->identifies_as(name)) found = map;
        is_related = is_related || map->is_related_to(name);
    }
    if (found != nullptr) return change_map(found, notices);
    if (!is_whole) return;
    if (has_given_model()) {
        if (first_time(warned_, model_topic)) warn(fmt::format("calls itself {}; check its values", name), notices);
        return;
    }
    change_map(is_related ? presumed_map(addressing) : nullptr, notices);
    if (!first_time(hinted_, model_topic)) return;
    notices.all.push_back(
        {false, printable(fmt::format("{} calls itself {}, for which there is no map; --map FILE adds your own",
                                      title(notices), name))});
}

void Station::change_map(const DeviceMap* map, Notices& notices) {
    if (map == map_) return;
    const bool is_same_device = map_ != nullptr && map != nullptr && !has_model();
    if (is_same_device) {
        facts_ = facts_renumbered(facts_, *map_, *map);
        voids_.renumber(*map_, *map);
    } else {
        voids_ = {};
        facts_ = given_facts_ = {};  // What was known is of another device.
    }
    if_written_.reset();
    identity_hash_ = map == nullptr || map->info.id.empty() ? identity_hash_ : 0;
    const bool contradicts = has_given_model();
    map_ = map;
    if (is_same_device) learn(reconsidered(facts_, given_facts_, *map), notices);
    if (!contradicts || !first_time(warned_, model_topic)) return;
    warn(has_model() ? fmt::format("the traffic shows {}, whose map is used from here on", map_->info.title)
                     : "the traffic shows another model",
         notices);
}

void Station::learn(const Facts& facts, Notices& notices) {
    if (facts == facts_) return;
    facts_ = facts;
    if (given_facts_ == Facts{}) return;
    for (FactId id = 0; id < Facts::capacity; ++id) {
        if (!given_facts_[id] || !facts[id] || facts[id] == given_facts_[id] || !first_time(warned_, id)) continue;
        warn(fmt::format("the traffic shows {}, which is used from here on", fact_as_option(*map_, id, *facts[id])),
             notices);
    }
}

void Station::void_values(ValueList& reading, bool is_trusted, Notices& notices) {
    if (!is_trusted) {
        VoidState own = voids_;
        reading.learn_voids(own);
        reading.apply_voids(own, *map_);
        return;
    }
    if (reading.learn_voids(voids_)) voided_since_status_ = 0;
    const Value* voided = voids_.empty() ? nullptr : reading.apply_voids(voids_, *map_);
    // Only a status can end the fault, so a host that has stopped reading it would leave the user puzzled.
    constexpr std::uint64_t long_without_status = 100;
    if (voided == nullptr || ++voided_since_status_ < long_without_status || !first_time(hinted_, old_status_topic))
        return;
    notices.all.push_back(
        {false,
         fmt::format(
             "{}: {} is shown as no reading because of an earlier status ({}), which the host has not read again. "
             "The fault may be over; bustap values still lists the raw number",
             title(notices), voided->label, voided->text)});
}

std::string Station::advice_on(std::optional<FactId> id, std::string_view link) const {
    if (id && given_facts_[*id]) {
        return fmt::format("A setting has changed, so {} may no longer hold",
                           fact_as_option(*map_, *id, *given_facts_[*id]));
    }
    // An option for all links is left as it is, since the stations of this number on the others may differ.
    const bool extends = has_given_model() && (link.empty() || !given_->link.empty());
    StationSetup advised = has_given_model() ? *given_ : StationSetup{number_, has_model() ? map_->info.id : "MODEL"};
    advised.link = as_shell_word(extends ? given_->link : link);
    std::string option = (extends ? "Extend the option to --device " : "Add --device ") + to_string(advised);
    std::vector<std::string> terms;
    if (!has_model()) {
        const std::vector<std::string_view> models(map_->siblings.begin(), map_->siblings.end());
        terms.push_back("MODEL is " + alternatives(models));
    }
    if (id && (has_model() || *id == fact::decimals)) {
        option += fmt::format(",{}=N", map_->fact_names[*id]);
        terms.push_back("N is " + map_->explain(*id));
    }
    return fmt::format("{}, where {}{}", option, terms.front(), terms.size() > 1 ? " and " + terms.back() : "");
}

void Station::hint_at_scale(const Variable& variable, Notices& notices) {
    const auto id = missing_fact(variable, facts_);
    const bool no_option_helps = !id && (has_model() || map_->siblings.size() < 2);
    const std::size_t topic =
        id && (has_model() || *id == fact::decimals) ? std::size_t{*id} : std::size_t{model_topic};
    if (no_option_helps || !first_time(hinted_, topic)) return;
    notices.all.push_back(
        {false, printable(fmt::format("{}: the scale of {} is not known, so its raw number is shown. {}",
                                      title(notices), variable.label, advice_on(id, notices.link)))});
}

void Station::warn_of_protocol(const Protocol& protocol, Notices& notices) {
    if (!first_time(warned_, model_topic)) return;
    warn(fmt::format("answers in {}, which that map does not cover; the map is not used there", info(protocol).title),
         notices);
}

}  // namespace bustap
