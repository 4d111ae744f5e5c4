#pragma once

#include <unordered_map>

#include "dissectors/stations/poll_lists.hpp"
#include "dissectors/stations/station.hpp"

namespace bustap {

/// The state of every station on one link, and the step from a message's accesses to its values. Copies are
/// independent.
class Stations {
public:
    /// Null stands for the built-in maps and no station given.
    explicit Stations(std::shared_ptr<const DeviceSetup> setup, const Link& link = lone_link);
    /// Leaves out the latest frame's storage.
    Stations(const Stations& other) : known_(other.known_) {}
    Stations& operator=(const Stations&) = delete;
    ~Stations() = default;

    /// Sets `device`, `station_name`, `facts`, `values`, `written` and `notices`, and learns from the message.
    /// Where the map knows better it corrects `operation` and `expects_reply`. Called for every frame, damaged
    /// ones too, but not for noise.
    void interpret(Message& message);

private:
    /// A station's number, in the protocols that share an addressing or in those that have none.
    struct NumberKey {
        const Addressing* addressing = nullptr;
        int number = 0;
        bool operator==(const NumberKey&) const = default;
    };
    struct NumberHash {
        std::size_t operator()(const NumberKey& key) const noexcept { return static_cast<std::size_t>(key.number); }
    };

    Station& station_at(const Addressing* addressing, int number);
    Station& add_station(const Addressing* addressing, int number);
    void share_with_other_protocols(const Station& station, int number);
    void take_request(Message& message, const Addressing& addressing, Station& station);
    void take_reply(Message& message, const Addressing& addressing, Station& station);
    ValueList& gather_reading(const Message& message, const Addressing& addressing, const DeviceMap* map);
    void take_reading(Message& message, const Addressing& addressing, Station& station);
    void learn_from_reading(Message& message, const Addressing& addressing, Station& station, ValueList* read);
    void take_broadcast(Message& message, const Addressing& addressing);
    void hint_at_scales(const ValueList& list, Station& station);

    struct Known {
        std::shared_ptr<const DeviceSetup> setup;
        const Link* link = nullptr;
        std::string_view link_name;
        std::vector<Station> stations;
        /// Indexes into `stations`. A model that speaks several protocols is one station in them all.
        std::unordered_map<NumberKey, std::size_t, NumberHash> places;
    } known_;

    /// Saves the search in `places` for the stations that are being polled.
    struct Shortcut {
        NumberKey key;
        Station* station = nullptr;
    };
    std::array<Shortcut, 32> shortcuts_{};

    PollLists polls_;
    ValueList read_;
    ValueList written_;
    Notices notices_;
};

}  // namespace bustap
