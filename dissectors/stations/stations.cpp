#include "dissectors/stations/stations.hpp"

#include <algorithm>

#include "base/csv.hpp"
#include "dissectors/addressing.hpp"
#include "dissectors/protocol.hpp"

namespace bustap {
namespace {

/// Either what the message reads, or what it writes and commands.
[[gnu::noinline]] void gather_accesses(ValueList& list, const Message& message, bool reads,
                                       const Addressing& addressing, const DeviceMap* map) {
    list.clear();
    for (const Access& access : message.accesses) {
        if (access.kind == AccessKind::identity || (access.kind == AccessKind::read) != reads) continue;
        addressing.gather(message, access, map, list);
    }
}

void correct_operation(Message& message, const ValueList& written) {
    if (written.has_command() && message.operation == Operation::write) message.operation = Operation::command;
    if (!written.is_answered()) message.expects_reply = false;
}

bool is_for_other_setup_area(const ValueList& written, const Facts& facts) {
    const auto current = facts[fact::setup_area];
    return current && std::ranges::any_of(written.values(), [&](const Value& value) {
               return value.setup_area.value_or(*current) != *current;
           });
}

Facts facts_after_write(const ValueList& written, Facts facts) {
    written.learn(true, facts);
    return facts;
}

/// An accepted setting disproves an older state in which it would have been refused; someone has used the keys.
void correct_stale_facts(const ValueList& written, Facts& facts) {
    if (written.values().empty() || written.has_command()) return;
    if (facts[fact::writing_enabled] == 0) facts.set(fact::writing_enabled, 1);
    if (is_for_other_setup_area(written, facts)) facts.forget(fact::setup_area);
}

}  // namespace

Stations::Stations(std::shared_ptr<const DeviceSetup> setup, const Link& link)
    : known_{setup ? std::move(setup) : std::make_shared<const DeviceSetup>(), &link} {
    known_.link_name = known_.setup->name_of(link);
}

Station& Stations::station_at(const Addressing* addressing, int number) {
    Shortcut& shortcut = shortcuts_[static_cast<std::size_t>(number) % shortcuts_.size()];
    if (shortcut.station == nullptr || shortcut.key != NumberKey{addressing, number}) {
        const auto place = known_.places.find({addressing, number});
        Station& station =
            place != known_.places.end() ? known_.stations[place->second] : add_station(addressing, number);
        shortcut = {{addressing, number}, &station};
    }
    return *shortcut.station;
}

[[gnu::noinline]] Station& Stations::add_station(const Addressing* addressing, int number) {
    Station& station = known_.stations.emplace_back(number, addressing, *known_.link, *known_.setup);
    known_.places[{addressing, number}] = known_.stations.size() - 1;
    share_with_other_protocols(station, number);
    return station;
}

/// One number in two protocols is two stations, unless the model speaks both.
void Stations::share_with_other_protocols(const Station& station, int number) {
    shortcuts_ = {};
    if (!station.has_model()) return;
    const auto place = static_cast<std::size_t>(&station - known_.stations.data());
    for (const Addressing* other : station.map()->addresses.spoken()) {
        if (!other->info().takes_learned_model && !station.has_given_model()) continue;
        std::size_t& theirs = known_.places.try_emplace({other, number}, place).first->second;
        if (!known_.stations[theirs].has_model()) theirs = place;
    }
}

void Stations::hint_at_scales(const ValueList& list, Station& station) {
    for (const Variable* variable : list.unscaled()) station.hint_at_scale(*variable, notices_);
}

void Stations::take_request(Message& message, const Addressing& addressing, Station& station) {
    if (message.operation == Operation::read && message.accesses.size() == 1) return;
    gather_accesses(written_, message, false, addressing, station.map());
    Facts facts = station.facts();
    if (written_.sets_facts()) {
        const Facts after = facts_after_write(written_, facts);
        if (!is_for_other_setup_area(written_, facts)) station.expect(after);
        facts.keep_common(after);
    }
    written_.scale(facts);
    hint_at_scales(written_, station);
    message.values = written_.values();
    correct_operation(message, written_);
}

void Stations::take_reply(Message& message, const Addressing& addressing, Station& station) {
    if (station.has_wrong_protocol()) station.warn_of_protocol(*message.frame.protocol, notices_);
    if (message.operation != Operation::read || message.accesses.size() > 1) {
        gather_accesses(written_, message, false, addressing, station.map());
        if (message.turn != Turn::duplicate && !written_.values().empty()) {
            if (message.turn == Turn::answer) station.note_answer();
            Facts facts = station.facts();
            correct_stale_facts(written_, facts);
            if (!message.error && station.map() != nullptr) station.learn(facts_after_write(written_, facts), notices_);
        }
        written_.scale(station.facts());
        message.written = written_.values();
        correct_operation(message, written_);
    }
    if (!message.error) take_reading(message, addressing, station);
}

ValueList& Stations::gather_reading(const Message& message, const Addressing& addressing, const DeviceMap* map) {
    const Access& access = message.accesses.front();
    if (message.accesses.size() > 1 || message.operation != Operation::read || access.kind != AccessKind::read ||
        access.encoding == Encoding::text) {
        gather_accesses(read_, message, true, addressing, map);
        return read_;
    }
    ValueList& list = polls_.list_for(*message.station, access);
    list.gather_poll(access, addressing, map);
    return list;
}

void Stations::take_reading(Message& message, const Addressing& addressing, Station& station) {
    ValueList& read = gather_reading(message, addressing, station.map());
    message.values = read.values();
    if (!station.has_void_values()) message.values_as_in = read.steady_since(station.facts());
    if (message.values_as_in == 0) learn_from_reading(message, addressing, station, &read);
}

[[gnu::noinline]] void Stations::learn_from_reading(Message& message, const Addressing& addressing, Station& station,
                                                    ValueList* read) {
    const DeviceMap* const map = station.map();
    const Facts facts_before = station.facts();
    // A second reply may come from a second device.
    const bool is_trusted = message.turn != Turn::duplicate;
    auto identity = read->identity();
    if (const Access& first = message.accesses.front(); first.kind == AccessKind::identity) {
        identity = {trimmed(as_text(first.data))};
    }
    if (identity && is_trusted) {
        station.identify(identity->name, identity->is_whole, addressing, known_.setup->maps, notices_);
        share_with_other_protocols(station, *message.station);
        if (station.map() != map && station.map() != nullptr)
            read = &gather_reading(message, addressing, station.map());
    }
    if (station.map() != nullptr) station.void_values(*read, is_trusted, notices_);
    if (read->sets_facts() && is_trusted && station.map() != nullptr) {
        Facts facts = station.facts();
        read->learn(false, facts);
        station.learn(facts, notices_);
    }
    read->scale(station.facts());
    if (station.map() != nullptr) hint_at_scales(*read, station);
    message.values = read->values();
    if (is_trusted && station.facts() == facts_before && !station.has_void_values()) read->mark_as_steady(message.n);
}

/// No station acknowledges a broadcast, so each may have obeyed it or not.
[[gnu::noinline]] void Stations::take_broadcast(Message& message, const Addressing& addressing) {
    for (const StationSetup& given : known_.setup->stations) station_at(&addressing, given.station);
    const DeviceMap* gathered_for = nullptr;
    for (const auto& [key, place] : known_.places) {
        Station& station = known_.stations[place];
        if (key.addressing != &addressing || station.map() == nullptr) continue;
        if (station.map() != gathered_for) gather_accesses(written_, message, false, addressing, station.map());
        gathered_for = station.map();
        if (!written_.sets_facts() || is_for_other_setup_area(written_, station.facts())) continue;
        station.give_up_waiting();
        station.expect(facts_after_write(written_, station.facts()));
        station.give_up_waiting();
    }
    if (message.station) return;
    gather_accesses(written_, message, false, addressing, presumed_map(addressing));
    written_.scale({});
    message.values = written_.values();
}

void Stations::interpret(Message& message) {
    const Addressing* const addressing = message.frame.protocol->addressing();
    const bool is_request = message.role == Role::request;
    const bool has_values = addressing != nullptr && !message.accesses.empty();
    if (message.broadcast && is_request && has_values) take_broadcast(message, *addressing);
    const StationRange numbers = addressing != nullptr ? addressing->info().stations : StationRange{};
    if (!message.station || !numbers.contains(*message.station)) return;

    notices_.all.clear();
    notices_.link = message.frame.among_links ? known_.link_name : std::string_view{};
    Station& station = station_at(addressing, *message.station);
    if (is_request && message.turn != Turn::echo && !message.frame.is_damaged()) station.give_up_waiting();
    if (has_values) {
        const bool is_text = message.accesses.front().encoding == Encoding::text;
        const DeviceMap* shown =
            is_text ? addressing->map_shown_by(message, station.map(), known_.setup->maps) : nullptr;
        if (shown != nullptr) station.change_map(shown, notices_);
        is_request ? take_request(message, *addressing, station) : take_reply(message, *addressing, station);
    }
    station.describe(message);
    message.notices = notices_.all;
}

}  // namespace bustap
