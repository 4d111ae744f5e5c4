#include "analysis/statistics/station_record.hpp"

#include "dissectors/protocol_info.hpp"

namespace bustap::analysis {

void StationRecord::add(const Message& message) {
    const Turn turn = message.turn;
    last.move_to(message);
    if (message.device != nullptr) device = message.device;
    if (name.empty() && !message.station_name.empty()) name = message.station_name;
    if (turn == Turn::echo || turn == Turn::part) return;
    if (!message.broadcast || message.role == Role::response) ++frames;
    has_known_operation |= message.operation != Operation::other;

    if (message.role == Role::request) {
        ++requests;
        if (turn == Turn::retry) ++retries;
        constexpr std::size_t most_clients = 8;
        const Client* client = message.frame.client;
        if (client != nullptr && clients.size() < most_clients && std::ranges::count(clients, client) == 0)
            clients.push_back(client);
    }
    if (message.role != Role::response) return;
    if (message.error && message.error->kind == RefusalKind::unreachable) return;
    ++responses;
    if (message.error) ++errors;
    if (turn != Turn::answer && turn != Turn::late) return;
    ++exchanges;
    if (!message.error && message.operation == Operation::write) ++accepted_writes;
    if (!first_writing_enabled && message.facts.writing_enabled) {
        first_writing_enabled = message.facts.writing_enabled;
        was_found_locked = !*first_writing_enabled && message.operation == Operation::read && accepted_writes == 0;
    }
    if (message.latency) {
        // Times that are estimated from an adapter's reads can overlap.
        const Duration wait = std::max(*message.latency, Duration{});
        latency.add(wait);
        latency_trend.add(last.on_axis(), to_milliseconds(wait));
    }
}

StationReport StationRecord::report() const {
    StationReport report{.station = number,
                         .protocol = info(*protocol).name,
                         .protocol_title = info(*protocol).title,
                         .name = name,
                         .device = device != nullptr ? device->id : "",
                         .device_title = device != nullptr ? device->title : "",
                         .requests = requests,
                         .responses = responses,
                         .unanswered = unanswered,
                         .retries = retries,
                         .errors = errors,
                         .damaged = damaged,
                         .latency_trend = latency_trend.points(),
                         .poll_period = poll.period(),
                         .last_frame = last.n};
    for (const Client* client : clients) report.clients.push_back(client->address);
    if (latency.count() > 0) {
        report.latency = {latency.min(), latency.percentile(50), latency.percentile(95), latency.percentile(99),
                          latency.max()};
    }
    return report;
}

StationRecord* StationRecords::add(const Message& message) {
    const int number = message.station.value_or(-1);
    if (static_cast<std::size_t>(number) >= most_numbers) return nullptr;

    const Protocol* protocol = message.frame.protocol;
    auto network = std::ranges::find(networks_, protocol, &Network::protocol);
    if (network == networks_.end()) network = networks_.insert(network, {protocol});
    network->stations.resize(std::max(network->stations.size(), static_cast<std::size_t>(number) + 1));
    stations_.push_back(std::make_unique<StationRecord>(StationRecord{.number = number, .protocol = protocol}));
    return network->stations[static_cast<std::size_t>(number)] = stations_.back().get();
}

}  // namespace bustap::analysis
