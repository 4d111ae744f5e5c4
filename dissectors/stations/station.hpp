#pragma once

#include <bitset>

#include "dissectors/maps/device_map.hpp"
#include "dissectors/message.hpp"
#include "dissectors/stations/device_setup.hpp"
#include "dissectors/stations/value_list.hpp"

namespace bustap {

/// What the user is told with one frame.
struct Notices {
    std::vector<Notice> all;
    std::string_view link;  ///< Empty unless the capture has other links too.
};

/// What is known of one station, and what the user has been told about it.
class Station {
public:
    /// `setup` must outlive the station. Without an addressing it has only a name.
    Station(int number, const Addressing* addressing, const Link& link, const DeviceSetup& setup);

    /// Its model's map, or what the built-in ones agree on. Null where only plain values can be shown.
    [[nodiscard]] const DeviceMap* map() const { return map_; }
    [[nodiscard]] bool has_model() const { return map_ != nullptr && !map_->info.id.empty(); }
    [[nodiscard]] bool has_given_model() const { return map_ != nullptr && map_ == given_map_; }
    [[nodiscard]] bool has_void_values() const { return !voids_.empty(); }
    [[nodiscard]] const Facts& facts() const { return facts_; }

    /// Sets `device`, `station_name` and `facts`.
    void describe(Message& message) const {
        message.station_name = name_;
        if (map_ == nullptr) return;
        if (has_model()) message.device = &map_->info;
        message.facts = {.writing_enabled = facts_.is_on(fact::writing_enabled),
                         .ram_write_mode = facts_.is_on(fact::ram_write_mode),
                         .auto_tuning = facts_.is_on(fact::auto_tuning),
                         .running = facts_.is_on(fact::running),
                         .setup_area = facts_[fact::setup_area]};
    }

    /// The station reported its model's name.
    void identify(std::string_view name, bool is_whole, const Addressing& addressing, const MapCatalog& maps,
                  Notices& notices);
    /// The traffic shows that `map` is the one for this station.
    void change_map(const DeviceMap* map, Notices& notices);

    void learn(const Facts& facts, Notices& notices);
    /// A write is on its way, after which these would be the facts.
    void expect(const Facts& facts) { if_written_ = facts; }
    /// The write was accepted or refused.
    void note_answer() { if_written_.reset(); }
    /// A write that got no answer may have been carried out or not: what it would change is unknown.
    void give_up_waiting() {
        if (if_written_) facts_.keep_common(*if_written_);
        if_written_.reset();
    }

    /// Voids the values that its status, in this reading or an earlier one, says are none. It needs a map.
    /// The status holds for later readings only if this one `is_trusted`.
    void void_values(ValueList& reading, bool is_trusted, Notices& notices);

    /// Says once how the user can give the scale of `variable`.
    void hint_at_scale(const Variable& variable, Notices& notices);
    /// Whether the given model does not speak the protocol in which the station is asked.
    [[nodiscard]] bool has_wrong_protocol() const { return wrong_protocol_; }
    /// Says that once.
    void warn_of_protocol(const Protocol& protocol, Notices& notices);

private:
    /// Each fact is a topic too.
    enum Topic : std::uint8_t { model_topic = Facts::capacity, old_status_topic, topic_count };
    using Topics = std::bitset<topic_count>;

    static bool first_time(Topics& told, std::size_t topic);
    void warn(std::string_view cause, Notices& notices) const;
    [[nodiscard]] std::string advice_on(std::optional<FactId> id, std::string_view link) const;
    /// "station 3", "station 3 on oven"
    [[nodiscard]] std::string title(const Notices& notices) const;

    int number_;
    std::string_view name_;  ///< In the DeviceSetup, since rows keep it longer than the station lasts.
    std::shared_ptr<const StationSetup> given_;  ///< All that holds on its link; null if nothing does.
    const DeviceMap* given_map_ = nullptr;
    const DeviceMap* map_ = nullptr;
    bool wrong_protocol_ = false;
    Facts given_facts_;
    Facts facts_;
    std::optional<Facts> if_written_;
    VoidState voids_;
    std::uint64_t voided_since_status_ = 0;  ///< Replies.
    std::size_t identity_hash_ = 0;          ///< Of the latest name, which need not be looked up again.
    Topics warned_;
    Topics hinted_;
};

}  // namespace bustap
