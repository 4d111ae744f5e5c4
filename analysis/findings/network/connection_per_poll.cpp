#include <fmt/core.h>

#include <algorithm>

#include "analysis/findings/rules.hpp"

namespace bustap::analysis {
namespace {

/// A client opens a new connection for each round of requests.
class ConnectionPerPoll final : public Rule {
public:
    void conclude(Conclusions& out) const override {
        constexpr std::uint64_t least_connections = 5;
        Tally tally;
        Mentions clients;
        for (const auto& [address, client] : out.bus.clients.all()) {
            const bool keeps_them = 4 * client.lasting > client.connections || client.returns > client.connections;
            if (client.connections < least_connections || keeps_them) continue;
            tally.add(client.first, 0);
            tally.add(client.last, client.connections);
            clients.add(std::string(address));
        }
        out.add(nullptr, tally,
                {"connection-per-poll", "A connection is opened for each poll", Severity::warning,
                 fmt::format("{} opened {}, and used each for one round of requests.", clients.text(),
                             wording::counted(tally.count, "connection")),
                 "Set the client to keep its connection open. Small devices run out of connections this way, and then "
                 "refuse new ones."});
    }
};

}  // namespace

std::unique_ptr<Rule> connection_per_poll_rule() { return std::make_unique<ConnectionPerPoll>(); }

}  // namespace bustap::analysis
