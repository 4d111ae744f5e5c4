#pragma once

#include "dissectors/access.hpp"
#include "dissectors/device_info.hpp"
#include "dissectors/frame.hpp"
#include "dissectors/value.hpp"

namespace bustap {

enum class Role : std::uint8_t { request, response, unknown, noise };

enum class Operation : std::uint8_t { other, read, write, command };

/// A frame's place in the conversation.
enum class Turn : std::uint8_t {
    none,       ///< Noise, or a frame that fits nowhere, such as a reply whose request was not seen.
    first_try,  ///< A request.
    retry,      ///< A request that repeats the unanswered one before it.
    echo,       ///< The host's own request, received a second time. It is no new request.
    answer,     ///< The reply to the latest request.
    late,       ///< A reply that came after the host had sent another request.
    duplicate,  ///< A further reply to a request that was answered.
    unasked,    ///< A station sent it of its own accord.
    part,       ///< Its message goes on in a later frame, which takes the turn.
};

/// Why a station refused, in terms that hold for every protocol.
enum class RefusalKind : std::uint8_t {
    other,
    garbled,      ///< The request arrived with a parity, framing or checksum error.
    malformed,    ///< Its length or format is wrong.
    unsupported,  ///< No such function.
    bad_address,
    bad_value,
    read_only,
    not_now,      ///< The station's state forbids it: writing is off, the setup area is wrong, tuning runs.
    unreachable,  ///< It is a gateway that refuses, since the station behind it did not answer.
};

struct Refusal {
    ShortText code;         ///< "2203"
    std::string_view name;  ///< "Operation error"; static.
    RefusalKind kind = RefusalKind::other;
};

/// Something to tell the user once, on standard error or in the window.
struct Notice {
    bool warning = false;  ///< The traffic contradicts an option; otherwise a hint.
    std::string text;
};

/// A request to one station, as the conversation remembers it.
struct Request {
    std::uint64_t n = 0;
    std::optional<Time> start;
    const Protocol* protocol = nullptr;
    int station = 0;
    std::optional<Duration> waited;  ///< From its end until the host went on.
    bool misnumbered = false;        ///< What looked like its reply bore another transaction number.
};

/// What a frame shows of how exchanges ended, where that was not with one good reply in time. The conversation alone
/// decides this; statistics and findings read it.
struct Outcome {
    std::vector<Request> unanswered;  ///< The host has given up on these.
    std::vector<Request> recalled;    ///< An earlier frame gave these as unanswered, and this one takes that back.
    std::optional<Request> due;       ///< On noise or a damaged frame: the request that was awaiting its reply.
    bool unexpected = false;          ///< A reply with no request, and with no gap or damage before it to explain that.
    bool misfit = false;              ///< A sound reply that is not what its request asked for.
    bool answers_broadcast = false;
    std::optional<int> asked_station;  ///< On a reply that comes from another.
    /// This frame shows that the first link holds only requests and the second only replies.
    std::optional<std::pair<const Link*, const Link*>> halves;
};

/// A frame with its meaning. Its spans are valid until the dissector's next frame.
struct Message {
    std::uint64_t n = 0;  ///< The row's number, from 1.
    Frame frame;
    std::string_view link_name;  ///< As the site file renames it; lives as long as the options.
    Bytes text;                  ///< The frame's bytes, less a parity bit that was received as data.
    Bytes body;  ///< What the protocol reads: the text, a part of it, or what an Assembler has made of it.

    Role role = Role::noise;
    Turn turn = Turn::none;
    Operation operation = Operation::other;
    std::optional<int> station;  ///< On a damaged frame it may be wrong, unless the frame answers a request.
    bool is_part = false;        ///< Of a message that a later frame completes.
    bool broadcast = false;
    bool expects_reply = false;  ///< False for replies, broadcasts, echoes and a software reset.
    std::uint16_t breaches = 0;  ///< A bit for each row of Protocol::breaches that the frame shows.
    ShortText function;
    std::optional<std::uint16_t> transaction;  ///< Where the protocol numbers its exchanges.
    std::optional<Refusal> error;

    std::optional<std::uint64_t> request;  ///< On a reply, damaged or not: the `n` of its request.
    Bytes request_text;                    ///< That request's body.
    const Outcome* outcome = nullptr;      ///< Null for most frames.
    std::optional<Duration> latency;       ///< From that request's end to this frame's start.

    std::span<const Access> accesses;  ///< Empty on damaged frames and unpaired replies.

    const DeviceInfo* device = nullptr;  ///< Once given or learned.
    std::string_view station_name;       ///< From the site file; lives as long as the options.
    StationFacts facts;                  ///< Including what this frame has shown.
    std::span<const Value> values;       ///< What a read's reply, a write's request or a command carries.
    std::span<const Value> written;  ///< On the reply to a write or command: what it accepts, or with `error` refuses.
    std::span<const Notice> notices;
    /// If not zero, `values` are those of this earlier row, except for numbers that have moved in Slot::ordinary or
    /// in plain registers.
    std::uint64_t values_as_in = 0;
};

/// Where the body begins in the frame, if it is a part of it.
[[nodiscard]] inline std::optional<std::size_t> offset_in_text(const Message& message) {
    const std::uint8_t* body = message.body.data();
    const std::uint8_t* text = message.text.data();
    if (std::less{}(body, text) || std::less{}(text + message.text.size(), body)) return std::nullopt;
    return static_cast<std::size_t>(body - text);
}

/// "request", "response", "unknown" or "noise"
[[nodiscard]] std::string_view to_string(Role role);

}  // namespace bustap
