#include <fmt/core.h>

#include <algorithm>

#include "analysis/findings/rules.hpp"

namespace bustap::analysis {
namespace {

/// A server refuses or resets connections.
class ConnectionFaults final : public Rule {
public:
    void happened(const Message& message) override {
        const Frame& frame = message.frame;
        if (frame.event != Event::refused && frame.event != Event::reset_by_server) return;
        Evidence& evidence = frame.event == Event::refused ? refused_ : reset_;
        evidence.tally.add(Place::of(message), frame.event_count);
        if (frame.client != nullptr) evidence.clients.add(frame.client->address);
    }

    void conclude(Conclusions& out) const override {
        const bool serves = out.bus.replies > 0;
        out.add(
            nullptr, refused_.tally,
            {"connection-refused", "The server refuses connections", serves ? Severity::warning : Severity::error,
             "The server refused " + refused_.text(),
             serves ? "Most gateways accept only a few connections at the same time, and keep broken connections for "
                      "minutes. Close the other clients, or raise the gateway's limit and shorten its idle time-out."
                    : "A device has this address, but does not listen on this port. Check the port number. In the "
                      "device's settings, check that the server is switched on and that it allows this client."});
        out.add(
            nullptr, reset_.tally,
            {"connection-reset", "The server resets connections", Severity::warning,
             "The server reset " + reset_.text(),
             "Check whether the device restarts, whether its idle time-out is shorter than the client's poll period, "
             "and whether another client takes its only connection."});
    }

private:
    struct Evidence {
        Tally tally;
        Mentions clients;

        [[nodiscard]] std::string text() const {
            const std::string from = clients.text();
            return fmt::format("{}{}.", wording::counted(tally.count, "connection"),
                               from.empty() ? "" : " from " + from);
        }
    };

    Evidence refused_;
    Evidence reset_;
};

}  // namespace

std::unique_ptr<Rule> connection_faults_rule() { return std::make_unique<ConnectionFaults>(); }

}  // namespace bustap::analysis
