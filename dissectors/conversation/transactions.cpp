#include "dissectors/conversation/transactions.hpp"

#include <algorithm>
#include <utility>

namespace bustap {
namespace {

/// More than servers take at once from all their clients.
constexpr std::size_t most_transactions = 256;
/// A client that goes on sooner than this has not waited.
constexpr Duration shortest_wait = std::chrono::milliseconds{90};
constexpr Duration longest_prompt_reply = std::chrono::milliseconds{250};
/// Without times, a request that this many have followed will not be answered.
constexpr std::uint32_t most_overtaking = 16;

/// There a number stands for a connection to one station, and is used again by each of its exchanges. All
/// connections run side by side, and each frame is whole.
bool numbers_connections(const Frame& frame) { return frame.link->medium == Medium::can; }

}  // namespace

Transactions::Transaction* Transactions::find(const Message& message) {
    for (std::size_t i = open_; i-- > 0;) {
        if (all_[i].number == message.transaction && all_[i].connection == message.frame.connection) return &all_[i];
    }
    return nullptr;
}

void Transactions::close(Transaction& transaction) {
    std::rotate(&transaction, &transaction + 1, all_.data() + open_);
    --open_;
}

bool Transactions::is_reply(const Message& message, Shape shape) {
    const Side side = message.frame.side;
    if (side != Side::unknown && (shape == Shape::request || shape == Shape::reply) && host_side_ == Side::unknown) {
        host_side_ = (shape == Shape::request) == (side == Side::first) ? Side::first : Side::second;
    }
    if (side != Side::unknown && host_side_ != Side::unknown) return side != host_side_;
    if (shape == Shape::request || shape == Shape::reply) return shape == Shape::reply;
    if (message.frame.connection != 0) return side == Side::second;
    const Transaction* asked = find(message);
    if (asked == nullptr) return shape == Shape::likely_reply && !under_way_;
    return (side == Side::unknown || side != asked->side) && asked->protocol->fit(asked->body, message.body) != Fit::no;
}

/// If a capture lacks the start of a connection, the server may have been taken for the client. That shows when the
/// supposed client repeats a supposed reply, with its number.
void Transactions::check_directions(Message& message, OutcomeReport& report) {
    const Frame& frame = message.frame;
    if (frame.side == Side::second && open_ == 1 && find(message) == nullptr) {
        // A prompt copy of the request is a reply with a wrong number.
        if (all_.front().is_repeated_by(message) && all_.front().delay(frame) < longest_prompt_reply) return;
        stray_.begin(message);
        stray_.connection = frame.connection;
        stray_.number = message.transaction.value_or(0);
    } else if (frame.side == Side::first && stray_.connection == frame.connection &&
               stray_.number == message.transaction && stray_.is_repeated_by(message)) {
        host_side_ = Side::second;
        lose_track(message, report);
    }
}

bool Transactions::place(Message& message, Shape shape, OutcomeReport& report) {
    if (message.frame.interruption != Interruption::none) lose_track(message, report);
    pipelines_ = pipelines_ || numbers_connections(message.frame);
    if (host_side_ == Side::unknown && message.frame.connection != 0) check_directions(message, report);
    bool trusted = true;
    if (is_reply(message, shape)) {
        trusted = place_reply(message, report);
    } else {
        place_request(message, report);
    }
    under_way_ = true;
    return trusted;
}

bool Transactions::is_overdue(const Transaction& transaction, const Frame& frame) const {
    if (transaction.misnumbered && !pipelines_) return true;
    const auto age = transaction.delay(frame);
    if (!age) return transaction.overtaken >= (pipelines_ ? most_overtaking : 1);
    return *age >= std::max(longest_prompt_reply, 2 * slowest_reply_);
}

void Transactions::give_up(Transaction& transaction, Message& message, OutcomeReport& report) {
    if (!std::exchange(transaction.awaited, false)) return;
    transaction.given_up = true;
    Request& request = report.of(message).unanswered.emplace_back(transaction.as_request());
    request.misnumbered = transaction.misnumbered;
}

void Transactions::place_request(Message& message, OutcomeReport& report) {
    const Frame& frame = message.frame;
    message.role = Role::request;
    message.turn = Turn::first_try;
    for (Transaction& earlier : open()) {
        if (earlier.client != frame.client || !earlier.awaited) continue;
        if (earlier.overtaken++ == 0) {
            earlier.waited = earlier.delay(frame);
            const bool has_waited = earlier.waited >= shortest_wait;
            if (has_waited && earlier.is_repeated_by(message) && !earlier.misnumbered) message.turn = Turn::retry;
        }
        if (is_overdue(earlier, frame)) give_up(earlier, message, report);
    }
    // A client that uses a number again no longer waits for its earlier reply.
    Transaction* stale = find(message);
    // Nor does one that took a misnumbered reply for its own and then paused. Were its request kept, a server that is
    // always one number behind would pair each reply with the request before.
    if (stale == nullptr && open_ == 1 && !pipelines_) {
        Transaction& only = all_.front();
        const bool has_paused = only.waited > 2 * only.misnumbered_after && only.connection == frame.connection;
        if (only.misnumbered && has_paused) stale = &only;
    }
    if (stale == nullptr && open_ == most_transactions) stale = &all_.front();
    if (stale != nullptr) {
        give_up(*stale, message, report);
        close(*stale);
    }
    if (open_ == all_.size()) all_.emplace_back();
    Transaction& transaction = all_[open_++];
    transaction.begin(message);
    transaction.connection = frame.connection;
    transaction.client = frame.client;
    transaction.number = message.transaction.value_or(0);
    transaction.overtaken = 0;
    transaction.misnumbered = false;
}

bool Transactions::place_reply(Message& message, OutcomeReport& report) {
    message.role = Role::response;
    message.expects_reply = false;
    message.broadcast = false;
    const Protocol& protocol = *message.frame.protocol;
    Transaction* asked = find(message);
    if (asked == nullptr) {
        if (protocol.stands_alone(message)) return true;
        const auto meant = std::ranges::find_if(open(), [&](const Transaction& one) {
            return !numbers_connections(message.frame) && one.connection == message.frame.connection && one.awaited &&
                   !one.misnumbered && one.station == message.station &&
                   protocol.fit(one.body, message.body) >= Fit::possible;
        });
        // Only if that request gets no reply of its own does this one count as misnumbered.
        if (meant != open().end()) {
            meant->misnumbered = true;
            meant->misnumbered_after = meant->delay(message.frame).value_or(Duration{});
        }
        report.of(message).unexpected = under_way_ && meant == open().end();
        return false;
    }
    const bool has_waited = asked->waited >= shortest_wait && asked->overtaken > 0;
    if (asked->overtaken > 0 && !has_waited) pipelines_ = true;
    asked->pair(message, asked->given_up && !pipelines_ ? Turn::late : Turn::answer);
    slowest_reply_ = std::max(slowest_reply_ - slowest_reply_ / 256, message.latency.value_or(Duration{}));
    if (asked->given_up) report.of(message).recalled.push_back(asked->as_request());
    const bool fits = protocol.fit(asked->body, message.body) >= Fit::possible;
    const bool is_own = asked->station == message.station;
    if (!fits) report.of(message).misfit = true;
    if (fits && !is_own) report.of(message).asked_station = asked->station;
    close(*asked);
    return fits && is_own;
}

void Transactions::note_out_of_turn(Message& message, Shape shape, OutcomeReport& report) {
    if (message.frame.interruption != Interruption::none) lose_track(message, report);
    Transaction* earlier = message.is_part && message.transaction ? find(message) : nullptr;
    if (earlier == nullptr) return;
    if (shape == Shape::request) {
        // If the new request is never completed, its reply must not be taken for that of the earlier one.
        give_up(*earlier, message, report);
        close(*earlier);
    } else if (shape == Shape::reply) {
        earlier->awaited = false;
        if (std::exchange(earlier->given_up, false)) report.of(message).recalled.push_back(earlier->as_request());
    }
}

void Transactions::excuse(std::uint64_t n) {
    if (open_ > 0 && open().back().n == n) open().back().awaited = false;
}

/// Replies may be among the bytes that are missing or unreadable. Their numbers still pair those that do come.
void Transactions::lose_track(Message& message, OutcomeReport& report) {
    for (Transaction& transaction : open()) {
        if (message.frame.connection != 0 && transaction.connection != message.frame.connection) continue;
        transaction.awaited = false;
        if (std::exchange(transaction.given_up, false)) report.of(message).recalled.push_back(transaction.as_request());
    }
    if (numbers_connections(message.frame)) open_ = 0;
    under_way_ = false;
}

void Transactions::note_noise(Message& message, OutcomeReport& report) {
    const Frame& frame = message.frame;
    const bool may_hide_reply = frame.event == Event::none && !numbers_connections(frame);
    if (frame.interruption != Interruption::none || may_hide_reply) return lose_track(message, report);
    if (frame.event != Event::reset_by_server) return;
    for (Transaction& transaction : open()) {
        if (transaction.connection == frame.connection) transaction.awaited = false;
    }
}

}  // namespace bustap
