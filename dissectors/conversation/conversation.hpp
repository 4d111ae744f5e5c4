#pragma once

#include <array>

#include "dissectors/conversation/exchange.hpp"
#include "dissectors/conversation/opaque_turns.hpp"
#include "dissectors/conversation/pace.hpp"

namespace bustap {

/// Follows the turns of one host and its stations: which frames are requests, what each reply answers, and which
/// requests got no reply.
class Conversation {
public:
    /// As Pairing::place.
    bool place(Message& message, Shape shape, OutcomeReport& report);
    /// The request of this row gets no reply by design.
    void excuse(std::uint64_t n);
    void note_noise(Message& message, OutcomeReport& report);
    /// This is the conversation on a client's next connection, which `first` opens.
    void take_over(Conversation& before, const Frame& first);

private:
    enum class Echoes : std::uint8_t { unknown, present, absent };

    [[nodiscard]] Exchange& recent(std::size_t age) { return ring_[(newest_ - age) % ring_.size()]; }
    /// The latest request, if it is in the message's protocol.
    [[nodiscard]] Exchange* latest(const Message& message);
    [[nodiscard]] bool may_hide_a_request(const Exchange& exchange) const;

    [[nodiscard]] bool began_in_doubt();
    [[nodiscard]] bool is_echo(const Message& message, Shape shape);
    [[nodiscard]] Role role_of(const Message& message, Shape shape);
    [[nodiscard]] Role role_of_opaque(const Message& message, Shape shape);
    [[nodiscard]] bool is_odd_reply(const Message& message, Shape shape);
    [[nodiscard]] bool is_reply(const Message& message);

    void interrupt(Message& message, OutcomeReport& report);
    void note_damaged(Message& message, OutcomeReport& report);
    void place_request(Message& message, Shape shape, OutcomeReport& report);
    void give_up_on_latest(Message& message, OutcomeReport& report);
    bool place_reply(Message& message, OutcomeReport& report);
    bool place_further_reply(Message& message, std::size_t age, OutcomeReport& report);
    void place_unpaired_reply(Message& message, OutcomeReport& report);
    void place_damaged(Message& message, Shape shape, OutcomeReport& report);

    std::array<Exchange, 16> ring_;
    std::size_t newest_ = 0;
    std::size_t known_ = 0;
    std::uint64_t unread_bytes_ = 0;    ///< In noise, and in damaged frames that fit nowhere.
    std::uint64_t spoilt_bytes_ = 0;    ///< In noise and damaged frames since the latest good request.
    bool under_way_ = false;            ///< A good frame has had a role since the start, or the last interruption.
    std::optional<Request> abandoned_;  ///< On the connection before.

    Pace pace_;
    std::optional<int> late_station_;  ///< The last one to be caught answering late.
    std::optional<int> twin_station_;  ///< The last one to answer twice, until it answers once.
    std::optional<int> odd_station_;   ///< The last one to send a reply that did not fit.
    Side host_side_ = Side::unknown;
    Echoes echoes_ = Echoes::unknown;
    OpaqueTurns opaque_;
};

}  // namespace bustap
