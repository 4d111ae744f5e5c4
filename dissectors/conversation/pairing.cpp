#include "dissectors/conversation/pairing.hpp"

#include <algorithm>

namespace bustap {

void Pairing::note_noise(Message& message) {
    transactions_.note_noise(message, report_);
    const Frame& frame = message.frame;
    const bool is_known = std::ranges::count(connections_, frame.connection, &Connection::number) > 0;
    if (frame.connection == 0 || is_known) conversation_of(message).note_noise(message, report_);
}

Conversation& Pairing::conversation_on_connection(const Frame& frame) {
    constexpr std::size_t most_connections = 32;
    auto known = std::ranges::find(connections_, frame.connection, &Connection::number);
    if (known == connections_.end()) {
        // A client that connects anew for each poll gives up on a request by opening the next connection.
        const auto before = std::find_if(connections_.rbegin(), connections_.rend(),
                                         [&](const Connection& other) { return other.client == frame.client; });
        Connection next{frame.connection, frame.client};
        if (before != connections_.rend()) next.conversation.take_over(before->conversation, frame);
        if (connections_.size() == most_connections) connections_.erase(connections_.begin());
        return connections_.emplace_back(std::move(next)).conversation;
    }
    std::rotate(known, known + 1, connections_.end());
    return connections_.back().conversation;
}

bool Pairing::place_out_of_turn(Message& message, Shape shape) {
    transactions_.note_out_of_turn(message, shape, report_);
    message.role = shape == Shape::request || shape == Shape::one_way ? Role::request
                   : shape == Shape::reply || shape == Shape::unasked ? Role::response
                                                                      : Role::unknown;
    message.turn = message.is_part ? Turn::part : shape == Shape::one_way ? Turn::first_try : Turn::unasked;
    message.expects_reply = false;
    return !message.is_part;
}

}  // namespace bustap
