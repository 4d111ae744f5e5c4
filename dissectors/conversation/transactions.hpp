#pragma once

#include "dissectors/conversation/exchange.hpp"

namespace bustap {

/// Pairs the frames of one link by their connection and transaction number. A client may have several requests
/// under way, and their replies may come in any order, so only time tells that one got none.
class Transactions {
public:
    /// As Pairing::place.
    bool place(Message& message, Shape shape, OutcomeReport& report);
    /// The request of this row gets no reply by design.
    void excuse(std::uint64_t n);
    /// Takes a part of a message, or a message that belongs to no exchange.
    void note_out_of_turn(Message& message, Shape shape, OutcomeReport& report);
    void note_noise(Message& message, OutcomeReport& report);

private:
    struct Transaction : Exchange {
        std::uint32_t connection = 0;
        const Client* client = nullptr;
        std::uint16_t number = 0;
        std::uint32_t overtaken = 0;  ///< The requests that its client has sent since.
        bool misnumbered = false;
        Duration misnumbered_after{};
    };

    [[nodiscard]] std::span<Transaction> open() { return std::span(all_).first(open_); }
    [[nodiscard]] Transaction* find(const Message& message);
    [[nodiscard]] bool is_reply(const Message& message, Shape shape);
    void check_directions(Message& message, OutcomeReport& report);
    [[nodiscard]] bool is_overdue(const Transaction& transaction, const Frame& frame) const;
    void place_request(Message& message, OutcomeReport& report);
    bool place_reply(Message& message, OutcomeReport& report);
    void give_up(Transaction& transaction, Message& message, OutcomeReport& report);
    void lose_track(Message& message, OutcomeReport& report);
    void close(Transaction& transaction);

    std::vector<Transaction> all_;  ///< The first `open_` have no reply yet, oldest first. The rest lend their storage.
    std::size_t open_ = 0;
    Side host_side_ = Side::unknown;
    Transaction stray_;  ///< The latest frame that was taken for a reply only by its direction, and had no request.
    Duration slowest_reply_{};
    bool pipelines_ = false;  ///< A client has sent a request without waiting for the reply to its last.
    bool under_way_ = false;
};

}  // namespace bustap
