#pragma once

#include "analysis/findings/rule.hpp"

namespace bustap::analysis {

/// All the rules.
class Rules {
public:
    Rules();

    template <typename... Parameters, typename... Arguments>
    [[gnu::noinline]] void tell(void (Rule::*event)(Parameters...), const Arguments&... arguments) {
        for (const auto& rule : rules_) (*rule.*event)(arguments...);
    }

    /// The gravest first.
    [[nodiscard]] std::vector<Finding> conclude(const Bus& bus, const Disturbance& open) const;

private:
    std::vector<std::unique_ptr<Rule>> rules_;
};

// Each is defined in the file of its name.
std::unique_ptr<Rule> unreadable_line_rule();
std::unique_ptr<Rule> silent_station_rule();
std::unique_ptr<Rule> duplicate_station_rule();
std::unique_ptr<Rule> sensor_fault_rule();
std::unique_ptr<Rule> writing_disabled_rule();
std::unique_ptr<Rule> device_error_rule();
std::unique_ptr<Rule> checksum_errors_rule();
std::unique_ptr<Rule> no_response_rule();
std::unique_ptr<Rule> late_response_rule();
std::unique_ptr<Rule> out_of_range_rule();
std::unique_ptr<Rule> eeprom_wear_rule();
std::unique_ptr<Rule> short_silence_rule();
std::unique_ptr<Rule> gap_in_frame_rule();
std::unique_ptr<Rule> command_too_soon_rule();
std::unique_ptr<Rule> turnaround_noise_rule();
std::unique_ptr<Rule> line_noise_rule();
std::unique_ptr<Rule> inverted_line_rule();
std::unique_ptr<Rule> format_mismatch_rule();
std::unique_ptr<Rule> host_echo_rule();
std::unique_ptr<Rule> swapped_checksum_rule();
std::unique_ptr<Rule> unexpected_reply_rule();
std::unique_ptr<Rule> flag_changes_rule();
std::unique_ptr<Rule> setting_changed_rule();
std::unique_ptr<Rule> wrong_transaction_rule();
std::unique_ptr<Rule> connection_per_poll_rule();
std::unique_ptr<Rule> connection_faults_rule();
std::unique_ptr<Rule> receiver_events_rule();
std::unique_ptr<Rule> foreign_traffic_rule();
std::unique_ptr<Rule> breaches_rule();
std::unique_ptr<Rule> can_bus_rule();
std::unique_ptr<Rule> two_hosts_rule();
std::unique_ptr<Rule> split_duplex_rule();
std::unique_ptr<Rule> broadcast_read_rule();
std::unique_ptr<Rule> malformed_reply_rule();

}  // namespace bustap::analysis
