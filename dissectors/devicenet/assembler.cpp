#include "dissectors/devicenet/assembler.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <unordered_map>

#include "dissectors/devicenet/body.hpp"

namespace bustap::devicenet {
namespace {

class CanAssembler final : public Assembler {
public:
    [[nodiscard]] std::unique_ptr<Assembler> clone() const override { return std::make_unique<CanAssembler>(*this); }

    void assemble(Message& message) override {
        const Identifier id = split_identifier(message.frame.identifier);
        CanBody body{.purpose = id.purpose, .node = id.node, .content = message.text};
        data_at_ = 0;
        const FragmentProgress progress =
            id.is_explicit() ? take_explicit(message, id, body) : take_other(message, id, body);
        body.portion = progress.portion;
        message.is_part = body.portion != Portion::whole && body.portion != Portion::completion;
        if (message.is_part) body.content = {};
        if (progress.shows_loss) message.breaches |= lost_fragment;
        if (body.is_explicit() && !message.is_part) learn(message, body);
        body.write(body_);
        message.body = body_;
        frame_size_ = message.text.size();
    }

    /// The frame holds the end of the body.
    [[nodiscard]] ByteRange locate(ByteRange in_body) const override {
        const std::size_t held = std::min(frame_size_ - std::min(data_at_, frame_size_), body_.size());
        const std::size_t first = body_.size() - held;
        if (in_body.end() <= first || in_body.end() > body_.size()) return {};
        const std::size_t from = std::max(in_body.offset, first);
        return {data_at_ + from - first, in_body.end() - from};
    }

    void lose_track() override {
        for (auto& [identifier, stream] : io_) stream.lose_track();
        for (auto& [key, stream] : explicit_) stream.fragments.lose_track();
    }

private:
    struct NodeState {
        std::optional<std::uint8_t> format;
        std::optional<std::uint8_t> peer_format;
        bool acknowledges_output = true;
    };

    struct ExplicitStream {
        FragmentJoiner fragments;
        ByteBuffer latest;  ///< Its latest fragment.
        bool is_reply = false;
    };

    FragmentProgress take_other(Message& message, const Identifier& id, CanBody& body) {
        const bool is_poll = id.purpose == Purpose::poll_command || id.purpose == Purpose::poll_response;
        body.is_reply = id.group == 1;
        if (id.purpose == Purpose::address_check) {
            body.is_reply = !message.text.empty() && (message.text[0] & service::reply) != 0;
            if (body.is_reply) message.breaches |= duplicate_mac_id;
            return {};
        }
        if (id.purpose == Purpose::change_acknowledge) return {Portion::acknowledge};
        if (id.purpose == Purpose::strobe_command || id.purpose == Purpose::strobe_response ||
            id.purpose == Purpose::none)
            return {};

        bool may_be_amid = true;
        bool other_has_loss = false;
        if (is_poll) {
            IoStream& other = io_[stream_key(body.is_reply ? Purpose::poll_command : Purpose::poll_response, id.node)];
            may_be_amid = !other.was_seen();
            other_has_loss = other.note_other_direction();
            message.transaction = id.node;
            message.expects_reply = nodes_[id.node].acknowledges_output;
        }
        IoStream& stream = io_[stream_key(id.purpose, id.node)];
        FragmentProgress progress = stream.add(message.frame, may_be_amid);
        progress.shows_loss |= other_has_loss;
        if (progress.portion == Portion::completion) {
            body.content = stream.message();
            data_at_ = 1;
        }
        return progress;
    }

    FragmentProgress take_explicit(Message& message, const Identifier& id, CanBody& body) {
        const Bytes bytes = message.text;
        body.content = {};
        if (bytes.size() < 2) return {};
        const std::uint8_t other = bytes[0] & header::node;
        const bool is_peer = id.group == 3;
        const std::size_t key = stream_key(id.purpose, id.node) * node_count + (is_peer ? other : 0);
        FragmentProgress progress;
        if ((bytes[0] & header::fragmented) == 0) {
            data_at_ = 1;
            body.content = bytes.subspan(1);
            body.is_reply = (bytes[1] & service::reply) != 0;
            if (const auto stream = explicit_.find(key); stream != explicit_.end()) {
                progress.shows_loss = stream->second.fragments.abandon();
                stream->second.latest.clear();
            }
        } else if (FragmentByte(bytes[1]).type == FragmentType::acknowledge) {
            progress.portion = Portion::acknowledge;
            const auto sent = explicit_.find(stream_key(id.purpose, other) * node_count + id.node);
            body.is_reply = sent == explicit_.end() || !sent->second.is_reply;
        } else {
            data_at_ = 2;
            progress = take_fragment(message.frame, explicit_[key], body);
        }
        if (!is_peer) body.is_reply = id.purpose == Purpose::explicit_response;
        if (is_peer && !body.is_reply) body.node = other;
        body.format = is_peer ? nodes_[body.node].peer_format : nodes_[body.node].format;

        if (progress.portion == Portion::acknowledge || progress.portion == Portion::repeat) return progress;

        // The numbers below node_count are those of the polls.
        const unsigned client = !is_peer ? node_count : body.is_reply ? other : id.node;
        const unsigned toggle = (bytes[0] & header::toggle) != 0 ? 1 : 0;
        message.transaction = static_cast<std::uint16_t>((2 * client + toggle + 1) * node_count + body.node);
        return progress;
    }

    static FragmentProgress take_fragment(const Frame& frame, ExplicitStream& stream, CanBody& body) {
        const Bytes bytes = frame.bytes;
        const bool is_first = FragmentByte(bytes[1]).type == FragmentType::first;
        // A sender that gets no acknowledge tries once more.
        const bool is_repeat =
            std::ranges::equal(bytes, stream.latest) && (!is_first || stream.fragments.is_under_way());
        stream.latest.assign(bytes.begin(), bytes.end());
        if (is_first && bytes.size() > 2) stream.is_reply = (bytes[2] & service::reply) != 0;
        body.is_reply = stream.is_reply;
        if (is_repeat) return {Portion::repeat};
        const FragmentProgress progress = stream.fragments.add(bytes.subspan(1), frame);
        body.content = stream.fragments.message();
        return progress;
    }

    /// Follows how connections are set up.
    void learn(Message& message, const CanBody& body) {
        NodeState& node = nodes_[body.node];
        const bool is_peer = body.purpose == Purpose::peer_unconnected;
        // A master first tries group 3 on every slave, and most do not listen there.
        if (is_peer) message.expects_reply = false;
        if (body.service() != service::allocate) return;
        if (body.is_reply) {
            // Other classes have a service of this number too.
            const bool was_asked = is_peer || allocating_[body.node];
            allocating_[body.node] = false;
            if (!was_asked || body.content.size() < 2 || body.purpose == Purpose::peer_message) return;
            const std::uint8_t format = body.content[1] & 0x0FU;
            (is_peer ? node.peer_format : node.format) =
                format < body_formats.size() ? std::optional{format} : std::nullopt;
            return;
        }
        const auto path = path_of(body);
        if (!path || path->class_id != devicenet_class || path->data.empty()) return;
        allocating_[body.node] = true;
        constexpr unsigned poll = 0x02;
        constexpr unsigned io_connections = 0x3E;
        constexpr unsigned no_acknowledge = 0x40;
        const unsigned choice = path->data[0];
        if ((choice & io_connections) == 0) return;
        node.acknowledges_output = (choice & poll) != 0 || (choice & no_acknowledge) == 0;
        // A new connection may be of another size.
        for (const Purpose purpose : {Purpose::poll_command, Purpose::poll_response, Purpose::change_of_state})
            io_.erase(stream_key(purpose, body.node));
    }

    static std::size_t stream_key(Purpose purpose, std::uint8_t node) {
        return static_cast<std::size_t>(purpose) * node_count + node;
    }

    std::array<NodeState, node_count> nodes_;
    std::bitset<node_count> allocating_;
    std::unordered_map<std::size_t, IoStream> io_;
    std::unordered_map<std::size_t, ExplicitStream> explicit_;
    ByteBuffer body_;
    std::size_t data_at_ = 0;  ///< Where the latest frame's share of the content begins in it.
    std::size_t frame_size_ = 0;
};

}  // namespace

std::unique_ptr<Assembler> make_can_assembler() { return std::make_unique<CanAssembler>(); }

}  // namespace bustap::devicenet
