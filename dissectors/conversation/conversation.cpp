#include "dissectors/conversation/conversation.hpp"

#include <algorithm>
#include <utility>

namespace bustap {
namespace {

/// Further copies of a reply are more likely those of a log that lacks the requests.
constexpr int max_replies = 3;
/// Fewer bytes than the shortest reply: one may come as a driver switches off, and one as the next switches on.
constexpr std::uint64_t most_strays = 3;

bool is_opaque(Shape shape) { return shape == Shape::opaque || shape == Shape::likely_reply; }

bool may_be_either(Shape shape) { return shape == Shape::either || is_opaque(shape); }

Side opposite(Side side) { return side == Side::unknown ? side : side == Side::first ? Side::second : Side::first; }

}  // namespace

Exchange* Conversation::latest(const Message& message) {
    return known_ > 0 && recent(0).protocol == message.frame.protocol ? &recent(0) : nullptr;
}

bool Conversation::may_hide_a_request(const Exchange& exchange) const {
    return unread_bytes_ - exchange.unread_before + Window::max_stray >= std::max<std::size_t>(exchange.size, 8);
}

/// Whether the capture has just begun with a frame that was taken for a request, and may have been a reply. To take the
/// next request for its reply would swap the roles of all that follows.
bool Conversation::began_in_doubt() {
    if (known_ == 0 || known_ > 2 || host_side_ != Side::unknown) return false;
    const Exchange& first = recent(known_ - 1);
    return first.is_open() && !first.awaited && !first.given_up;
}

bool Conversation::is_echo(const Message& message, Shape shape) {
    const Exchange* last = latest(message);
    if (last == nullptr || last->echoed || !last->is_open() || !last->is_repeated_by(message)) return false;
    if (last->side != Side::unknown && last->side == message.frame.side) return false;
    if (may_be_either(shape)) return echoes_ == Echoes::present;
    if (last->side != Side::unknown && message.frame.side != Side::unknown) return true;
    // Exact times come from the wire itself, where there is no echo.
    if (message.frame.timing == Timing::byte) return false;
    const auto after = last->delay(message.frame);
    return echoes_ != Echoes::absent && (!after || *after < Pace::shortest_time_out || echoes_ == Echoes::present);
}

/// A frame that its bytes make a request, or no fitting reply, and that the station sent all the same.
bool Conversation::is_odd_reply(const Message& message, Shape shape) {
    const Exchange* last = latest(message);
    if (last == nullptr || !last->is_open() || last->damaged || last->excused || last->station != message.station)
        return false;
    const Side side = message.frame.side;
    const bool has_sides = side != Side::unknown && last->side != Side::unknown;
    if (has_sides ? side == last->side : shape == Shape::request) return false;
    if (last->is_repeated_by(message) || last->protocol->fit(last->body, message.body) == Fit::no) return false;
    const auto after = last->delay(message.frame);
    if (has_sides || (after && pace_.is_prompt(*after))) return true;
    return odd_station_ == message.station && (!after || !pace_.is_time_out(*after));
}

/// For a frame that could be either.
bool Conversation::is_reply(const Message& message) {
    const Side side = message.frame.side;
    if (side != Side::unknown && host_side_ != Side::unknown) return side != host_side_;
    const Exchange* last = latest(message);
    if (last == nullptr || last->broadcast || last->excused || last->station != message.station) return false;
    const Fit fit = last->protocol->fit(last->body, message.body);
    if (fit < Fit::possible) return is_odd_reply(message, Shape::either) && !began_in_doubt();
    if (side != Side::unknown && last->side != Side::unknown) {
        return side != last->side &&
               !(began_in_doubt() && pace_.is_time_out(last->delay(message.frame).value_or(Duration{})));
    }
    // What looked like a damaged request may have been a damaged reply, and a station seldom answers either.
    if (last->damaged && fit == Fit::good) return false;
    const auto after = last->delay(message.frame);
    const bool twin_is_due = last->replies == 1 && twin_station_ && twin_station_ == message.station;
    return (last->is_open() || twin_is_due) && (fit == Fit::good || !after || !pace_.is_time_out(*after));
}

Role Conversation::role_of_opaque(const Message& message, Shape shape) {
    const bool like_a_reply = shape == Shape::likely_reply;
    const OpaqueTurns::Verdict verdict = opaque_.judge(message, like_a_reply, unread_bytes_ != 0);
    if (const Side side = message.frame.side; side != Side::unknown) {
        if (host_side_ == Side::unknown) host_side_ = like_a_reply ? opposite(side) : side;
        return side == host_side_ ? Role::request : Role::response;
    }
    if (!under_way_) return verdict.opening_role;
    return !verdict.is_out_of_step && is_reply(message) ? Role::response : Role::request;
}

Role Conversation::role_of(const Message& message, Shape shape) {
    switch (shape) {
        case Shape::request:
        case Shape::likely_request: return is_odd_reply(message, shape) ? Role::response : Role::request;
        case Shape::either: return is_reply(message) ? Role::response : Role::request;
        case Shape::opaque:
        case Shape::likely_reply: return role_of_opaque(message, shape);
        case Shape::reply: return Role::response;
        case Shape::unasked:
        case Shape::one_way:
        case Shape::neither: break;
    }
    return Role::unknown;
}

bool Conversation::place(Message& message, Shape shape, OutcomeReport& report) {
    const bool expects_reply = std::exchange(message.expects_reply, false);
    if (message.frame.interruption != Interruption::none) interrupt(message, report);
    if (message.frame.is_damaged()) {
        place_damaged(message, shape, report);
        return false;
    }
    if (shape != Shape::reply && shape != Shape::neither && is_echo(message, shape)) {
        recent(0).echoed = true;
        spoilt_bytes_ = 0;
        message.role = Role::request;
        message.turn = Turn::echo;
        return true;
    }
    message.role = role_of(message, shape);
    bool trusted = message.role == Role::request;
    if (message.role == Role::request) {
        message.expects_reply = expects_reply && !message.broadcast;
        place_request(message, shape, report);
    } else if (message.role == Role::response) {
        trusted = place_reply(message, report);
    } else {
        if (known_ > 0) recent(0).awaited = false;  // It may be the reply.
        return false;
    }
    under_way_ = true;
    return trusted;
}

void Conversation::excuse(std::uint64_t n) {
    if (known_ == 0 || recent(0).n != n || recent(0).damaged) return;
    recent(0).awaited = false;
    recent(0).excused = !recent(0).broadcast;
}

/// Bytes are missing: no later reply belongs to an earlier request.
void Conversation::interrupt(Message& message, OutcomeReport& report) {
    // Where each direction is a stream, the gap in the replies shows only after the host has gone on.
    const bool is_told_late = message.frame.link->duplex && message.frame.side != host_side_;
    for (std::size_t age = 1; is_told_late && age < known_ && recent(age).given_up; ++age) {
        report.of(message).recalled.push_back(recent(age).as_request());
    }
    known_ = 0;
    under_way_ = false;
    opaque_ = {};
}

void Conversation::note_noise(Message& message, OutcomeReport& report) {
    const Frame& frame = message.frame;
    if (frame.interruption != Interruption::none) interrupt(message, report);
    unread_bytes_ += frame.bytes.size();
    if (frame.event == Event::none) return note_damaged(message, report);
    // The reply may have been lost with the connection, or with the bytes that the receiver complained of.
    if (known_ > 0 && frame.event != Event::transmitted && frame.event != Event::reset_by_client)
        recent(0).awaited = false;
}

void Conversation::note_damaged(Message& message, OutcomeReport& report) {
    spoilt_bytes_ += message.frame.bytes.size() + (message.frame.is_damaged() ? most_strays : 0);
    if (known_ > 0 && recent(0).awaited) report.of(message).due = recent(0).as_request();
}

void Conversation::take_over(Conversation& before, const Frame& first) {
    pace_.take_over(before.pace_);
    host_side_ = before.host_side_;
    if (before.known_ == 0 || !before.recent(0).awaited || before.spoilt_bytes_ > most_strays) return;
    Exchange& last = before.recent(0);
    last.waited = last.delay(first);
    if (!last.waited || !pace_.is_time_out(*last.waited)) return;
    last.awaited = false;
    last.given_up = true;
    abandoned_ = last.as_request();
}

void Conversation::give_up_on_latest(Message& message, OutcomeReport& report) {
    Exchange& last = recent(0);
    if (!std::exchange(last.awaited, false) || spoilt_bytes_ > most_strays) return;
    if (message.frame.is_timed()) last.waited = message.frame.start - last.end;
    last.given_up = true;
    report.of(message).unanswered.push_back(last.as_request());
}

void Conversation::place_request(Message& message, Shape shape, OutcomeReport& report) {
    const Frame& frame = message.frame;
    message.role = Role::request;
    message.turn = Turn::first_try;
    Duration retry_after{};
    // A frame that could be its own reply may be one: to a request from before the capture, or from a second device.
    bool may_be_a_reply = may_be_either(shape) && (!under_way_ || (known_ == 1 && is_odd_reply(message, shape))) &&
                          frame.protocol->fit(message.body, message.body) >= Fit::possible;
    if (known_ > 0) {
        Exchange& last = recent(0);
        if (!last.damaged && !last.echoed) echoes_ = Echoes::absent;
        if (last.replies == 1 && last.station == twin_station_) twin_station_.reset();
        if (last.replies == 0) {
            if (!last.garbled_reply && !last.damaged && last.unread_before == unread_bytes_)
                pace_.note_unanswered(last, message, shape);
            if (!last.broadcast && last.is_repeated_by(message)) message.turn = Turn::retry;
            if (message.turn == Turn::retry && may_be_either(shape))
                retry_after = last.delay(frame).value_or(Duration{});
            give_up_on_latest(message, report);
            // One of the first two frames may have been a reply, so no later frame is paired with either.
            if (known_ == 2 && !last.given_up && may_be_either(shape) && began_in_doubt()) known_ = 0;
        } else if (shape == Shape::either && frame.side == Side::unknown && last.is_repeated_by(message)) {
            const auto after = last.delay(frame);
            may_be_a_reply = !after || pace_.suits_second_reply(*after);
        }
    } else if (abandoned_) {
        report.of(message).unanswered.push_back(*abandoned_);
        abandoned_.reset();
    }
    if (!frame.is_damaged()) spoilt_bytes_ = 0;
    if (shape == Shape::request && !frame.is_damaged() && frame.side != Side::unknown) host_side_ = frame.side;

    ++newest_;
    known_ = std::min(known_ + 1, ring_.size());
    Exchange& exchange = recent(0);
    exchange.begin(message);
    exchange.unread_before = unread_bytes_;
    exchange.taken_for_retry_after = retry_after;
    if (may_be_a_reply) exchange.awaited = false;
}

bool Conversation::place_reply(Message& message, OutcomeReport& report) {
    message.broadcast = false;
    const Protocol& protocol = *message.frame.protocol;
    const auto suits = [&](const Exchange& exchange) {
        return exchange.protocol == &protocol && exchange.station == message.station && !exchange.damaged &&
               protocol.fit(exchange.body, message.body) >= Fit::possible;
    };
    const auto answer = [&](Exchange& exchange) {
        exchange.pair(message, Turn::answer);
        exchange.replies = 1;
        exchange.awaited = false;
        if (exchange.given_up) report.of(message).recalled.push_back(exchange.as_request());
        if (exchange.broadcast) report.of(message).answers_broadcast = true;
    };
    Exchange* last = latest(message);
    const bool awaited = last != nullptr && last->replies == 0;
    if (awaited && suits(*last)) {
        answer(*last);
        if (last->echoed) echoes_ = Echoes::present;
        pace_.note_reply(message.latency.value_or(Duration{}));
        // From a station that answers late, this may be the reply to the different request before.
        const bool ambiguous = late_station_ == message.station && known_ > 1 && recent(1).is_open() &&
                               suits(recent(1)) && recent(1).body != last->body;
        return !ambiguous && !may_hide_a_request(*last);
    }
    if (!awaited || !last->damaged) {
        for (std::size_t age = 0; age < known_; ++age) {
            if (!suits(recent(age))) continue;
            if (recent(age).replies > 0 && awaited && last->station == message.station) break;
            if (may_hide_a_request(recent(age))) break;
            return place_further_reply(message, age, report);
        }
    }
    // Stations answer a broadcast, answer from another address, or with another length than was asked for.
    Fit fit = Fit::no;
    if (awaited && !may_hide_a_request(*last)) {
        fit = last->damaged ? Fit::loose : protocol.fit(last->body, message.body);
        // Some answer with another function. In a log, the lines between the two frames may be missing instead.
        const bool is_in_time = message.frame.timing >= Timing::chunk &&
                                !pace_.is_time_out(last->delay(message.frame).value_or(Duration::max()));
        if (fit == Fit::no && last->awaited && is_in_time && std::ranges::none_of(ring_, suits)) fit = Fit::loose;
    }
    if (fit == Fit::no || (fit == Fit::loose && last->station != message.station)) {
        place_unpaired_reply(message, report);
        return false;
    }
    answer(*last);
    if (fit == Fit::loose && !last->damaged) {
        report.of(message).misfit = true;
        odd_station_ = message.station;
    } else if (!last->broadcast && !last->damaged) {
        report.of(message).asked_station = last->station;
    }
    return fit >= Fit::possible && last->broadcast;
}

/// A reply that does not fit, or one from a number that nobody asks, is an answer all the same.
void Conversation::place_unpaired_reply(Message& message, OutcomeReport& report) {
    report.of(message).unexpected = under_way_ && spoilt_bytes_ <= most_strays;
    for (std::size_t age = 0; age < known_; ++age) {
        Exchange& exchange = recent(age);
        if (exchange.station != message.station || exchange.protocol != message.frame.protocol) continue;
        exchange.awaited = false;
        if (std::exchange(exchange.given_up, false)) report.of(message).recalled.push_back(exchange.as_request());
        return;
    }
    if (known_ > 0) recent(0).awaited = false;
}

/// For a reply that suits the request of this age, but is not the first reply to the latest one.
bool Conversation::place_further_reply(Message& message, std::size_t age, OutcomeReport& report) {
    Exchange& exchange = recent(age);
    Exchange* late = exchange.replies == 0 ? &exchange : nullptr;
    if (late == nullptr && age + 1 < known_) {
        // Two requests and then two replies: the station lags, and there is no second one.
        Exchange& before = recent(age + 1);
        if (before.is_open() && before.protocol == exchange.protocol && before.station == exchange.station &&
            exchange.protocol->fit(before.body, message.body) >= Fit::possible)
            late = &before;
    }
    if (late != nullptr) {
        late->pair(message, Turn::late);
        late->replies = 1;
        if (std::exchange(late->given_up, false)) report.of(message).recalled.push_back(late->as_request());
        late_station_ = message.station;
        return late->body == exchange.body;
    }
    if (age > 1 || exchange.replies >= max_replies) {
        place_unpaired_reply(message, report);
        return false;
    }
    // If the first "reply" was a copy of the request, it was the host's echo.
    const bool after_echo = !exchange.echoed && exchange.is_repeated_by(message) && echoes_ != Echoes::absent;
    if (after_echo) {
        exchange.echoed = true;
        echoes_ = Echoes::present;
    }
    if (!after_echo && !exchange.is_repeated_by(message)) twin_station_ = message.station;
    exchange.pair(message, after_echo ? Turn::answer : Turn::duplicate);
    ++exchange.replies;
    return true;
}

void Conversation::place_damaged(Message& message, Shape shape, OutcomeReport& report) {
    note_damaged(message, report);
    const bool is_request = shape == Shape::request || shape == Shape::likely_request;
    Exchange* last = latest(message);
    const bool awaited = last != nullptr && last->is_open() && !last->broadcast && !is_request;
    if (awaited && (last->station == message.station || shape == Shape::reply)) {
        last->pair(message, Turn::answer);
        last->garbled_reply = true;
        last->awaited = false;
        message.station = last->station;
        message.broadcast = false;
    } else if (is_request || shape == Shape::either) {
        return place_request(message, shape, report);
    } else {
        message.role = Role::unknown;
    }
    unread_bytes_ += message.text.size();
}

}  // namespace bustap
