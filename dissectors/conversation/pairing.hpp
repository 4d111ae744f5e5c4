#pragma once

#include "dissectors/conversation/conversation.hpp"
#include "dissectors/conversation/transactions.hpp"

namespace bustap {

/// The one account of a link's exchanges. Frames that bear a transaction number are paired by it, and all others by
/// their turns, for each connection on its own.
class Pairing {
public:
    /// Sets `role`, `turn`, `expects_reply`, `request`, `request_text`, `latency` and `outcome`. Returns whether
    /// the frame's data has a certain meaning: a reply's rests on its request.
    bool place(Message& message, Shape shape) {
        if (message.breaches != 0) report_.of(message);  // No exchange with a breach is an ordinary one.
        if (message.is_part || shape == Shape::unasked || shape == Shape::one_way)
            return place_out_of_turn(message, shape);
        if (message.transaction) return transactions_.place(message, shape, report_);
        return conversation_of(message).place(message, shape, report_);
    }

    /// Call it once the protocol and the map have had their say on `expects_reply`.
    void settle(const Message& message) {
        if (message.expects_reply || message.role != Role::request || message.turn == Turn::echo) return;
        message.transaction ? transactions_.excuse(message.n) : conversation_of(message).excuse(message.n);
    }

    /// Takes noise, or an event.
    void note_noise(Message& message);
    [[nodiscard]] OutcomeReport& report() { return report_; }

private:
    struct Connection {
        std::uint32_t number = 0;
        const Client* client = nullptr;
        Conversation conversation;
    };

    Conversation& conversation_of(const Message& message) {
        return message.frame.connection == 0 ? wire_ : conversation_on_connection(message.frame);
    }
    Conversation& conversation_on_connection(const Frame& frame);
    bool place_out_of_turn(Message& message, Shape shape);

    Conversation wire_;
    std::vector<Connection> connections_;  ///< The latest in use is the last.
    Transactions transactions_;
    OutcomeReport report_;
};

}  // namespace bustap
