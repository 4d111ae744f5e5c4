#include "dissectors/dissector.hpp"

#include <fmt/core.h>

#include "capture/per_link.hpp"
#include "dissectors/conversation/halves.hpp"
#include "dissectors/conversation/pairing.hpp"
#include "dissectors/frame_reader.hpp"
#include "dissectors/stations/stations.hpp"

namespace bustap {
namespace {

/// Member by member, which is several times quicker than copying a blank message. All are named, so that a new one
/// cannot be overlooked.
void clear_meaning(Message& message) {
    auto& [n, frame, link_name, text, body, role, turn, operation, station, is_part, broadcast, expects_reply, breaches,
           function, transaction, error, request, request_text, outcome, latency, accesses, device, station_name, facts,
           values, written, notices, values_as_in] = message;
    const auto clear = [](auto&... members) { ((members = {}), ...); };
    clear(turn, operation, station, is_part, broadcast, expects_reply, breaches, function, transaction, error, request,
          request_text, outcome, latency, accesses, device, station_name, facts, values, written, notices,
          values_as_in);
    role = Role::noise;
}

}  // namespace

/// All that is remembered of one link.
struct LinkState {
    LinkState(const Link& link, const std::shared_ptr<const DeviceSetup>& setup)
        : name(setup->name_of(link)), stations(setup, link) {}

    std::string_view name;
    FrameReader reader;
    Pairing pairing;
    Stations stations;
};

class Dissector::State {
public:
    explicit State(const DecoderOptions& options)
        : setup_(options.devices ? options.devices : std::make_shared<const DeviceSetup>()) {}

    State(const State& other)
        : setup_(other.setup_), links_(other.links_), halves_(other.halves_), count_(other.count_) {}

    const Message& dissect(const Frame& frame) {
        LinkState& link = links_.at(*frame.link, setup_);
        clear_meaning(message_);
        message_.n = ++count_;
        message_.frame = frame;
        message_.link_name = link.name;
        if (frame.interruption != Interruption::none) link.reader.lose_track();
        if (frame.is_noise()) {
            message_.body = message_.text = frame.bytes;
            link.pairing.note_noise(message_);
            return message_;
        }
        const Shape shape = link.reader.read(message_);
        const bool trusted = link.pairing.place(message_, shape);
        if (!frame.is_damaged() && !message_.is_part) {
            accesses_.clear();
            frame.protocol->interpret(message_, accesses_);
            if (trusted) message_.accesses = accesses_;
        }
        link.stations.interpret(message_);
        link.pairing.settle(message_);
        link.reader.locate_values(message_);
        if (frame.among_links && !frame.is_damaged() && halves_.follow(message_, shape, link.pairing.report()))
            hint_at_duplex();
        return message_;
    }

private:
    [[gnu::noinline]] void hint_at_duplex() {
        const auto [requests, replies] = message_.outcome->halves.value_or(std::pair{&lone_link, &lone_link});
        notices_.assign(message_.notices.begin(), message_.notices.end());
        notices_.push_back({false, fmt::format("{} holds only requests and {} only replies. If they are the two "
                                               "directions of one line, add --duplex",
                                               setup_->name_of(*requests), setup_->name_of(*replies))});
        message_.notices = notices_;
    }

    std::shared_ptr<const DeviceSetup> setup_;
    PerLink<LinkState> links_;
    Halves halves_;
    std::uint64_t count_ = 0;

    // The latest frame's storage, which a snapshot does not need.
    Message message_;
    std::vector<Access> accesses_;
    std::vector<Notice> notices_;
};

Dissector::Dissector(const DecoderOptions& options) : state_(std::make_unique<State>(options)) {}

Dissector::Dissector(const Dissector& other) : state_(std::make_unique<State>(*other.state_)) {}

Dissector::~Dissector() = default;

Dissector& Dissector::operator=(const Dissector& other) {
    if (this != &other) state_ = std::make_unique<State>(*other.state_);
    return *this;
}

[[gnu::flatten]] const Message& Dissector::dissect(const Frame& frame) { return state_->dissect(frame); }

}  // namespace bustap
