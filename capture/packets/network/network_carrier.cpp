#include "capture/packets/network/network_carrier.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "capture/packets/network/flow_table.hpp"
#include "capture/packets/network/fragments.hpp"

namespace bustap {
namespace network {
namespace {

const char* name_of(PacketContent content) {
    switch (content) {
        case PacketContent::fragment: return "fragmented IP";
        case PacketContent::icmp: return "ICMP";
        case PacketContent::other_ip: return "other IP protocols";
        case PacketContent::arp: return "ARP";
        case PacketContent::damaged: return "short or damaged headers";
        default: return "protocols other than IP";
    }
}

class NetworkCarrier final : public PacketFormat {
public:
    explicit NetworkCarrier(FrameScorer score) : sieve_(Medium::network, std::move(score)) {}

    void unpack(const Packet& packet, ChunkList& chunks) override {
        time_ = packet.time;
        timing_ = packet.timing;
        begin(chunks);
        Segment segment;
        PacketContent content = read_segment(packet, segment);
        if (segment.more_fragments || content == PacketContent::fragment) content = fragments_.follow(content, segment);
        if (content != PacketContent::tcp && content != PacketContent::udp) return flows_.tally().add(name_of(content));
        if (!joined_) return read(segment, content, Start::held);
        if (content == PacketContent::tcp && joined_->follows(segment)) {
            joined_->time = time_;
            read(segment, content, Start::taken);
            return read_joined();
        }
        read_joined();
        read(segment, content, Start::held);
    }

    void idle(ChunkList& chunks) override {
        begin(chunks);
        read_joined();
        sieve_.release(chunks);
    }

    void finish(ChunkList& chunks) override {
        begin(chunks);
        read_joined();
        flows_.for_each([&](Flow& flow) { flush(flow); });
        sieve_.finish(chunks);
    }

    [[nodiscard]] std::string left_out() const override { return flows_.left_out().text(); }
    [[nodiscard]] SourceInfo info() const override { return {.description = "network traffic"}; }

private:
    /// The first bytes of a stream whose SYN was not captured. They wait for the next packet, which they may have
    /// overtaken.
    struct Joined {
        Segment segment;
        ByteBuffer bytes;
        Time time;
        Timing timing;

        [[nodiscard]] bool follows(const Segment& other) const {
            return other.from == segment.from && other.to == segment.to && other.size() > 0 &&
                   other.sequence + other.size() == segment.sequence;
        }
    };
    /// What becomes of a segment that would start a stream.
    enum class Start : std::uint8_t { held, taken };

    /// Makes chunks of one direction of a flow.
    class Outlet final : public TcpStream::Sink {
    public:
        Outlet(NetworkCarrier& carrier, Flow& flow, Side side)
            : direction(flow.direction(side)), carrier_(carrier), flow_(flow), side_(side) {}

        void deliver(Bytes bytes, Time time) override {
            if (direction.is_plain) return pass_on(bytes, time);
            ByteBuffer data;
            direction.telnet.decode(bytes, data);
            direction.is_plain = !direction.telnet.is_holding() && !direction.telnet.is_telnet();
            pass_on(keep(std::move(data)), time);
        }

        /// Passes on the first bytes of the stream, if they are still held back as a possible Telnet negotiation.
        void settle(Time time) {
            ByteBuffer data;
            direction.telnet.settle(data);
            if (!data.empty()) pass_on(keep(std::move(data)), time);
        }

        void pass_on(Bytes bytes, Time time) {
            if (bytes.empty()) return;
            Chunk chunk = carrier_.chunk_of(flow_, side_, time);
            chunk.bytes = bytes;
            carrier_.pass(flow_, chunk);
        }

        void mark_gap(Time time) override {
            settle(time);
            Chunk chunk = carrier_.chunk_of(flow_, side_, time);
            chunk.interruption = Interruption::skipped;
            carrier_.pass(flow_, chunk);
        }

        Bytes keep(ByteBuffer bytes) override { return carrier_.kept_.emplace_back(std::move(bytes)); }

        Flow::OneWay& direction;

    private:
        NetworkCarrier& carrier_;
        Flow& flow_;
        Side side_;
    };

    void begin(ChunkList& chunks) {
        out_ = &chunks;
        kept_.clear();
        sieve_.begin(time_, chunks);
    }

    void read(const Segment& segment, PacketContent content, Start start) {
        Flow* flow = flow_of(segment, content);
        if (flow == nullptr) {
            if (!flows_.concerns_bus(segment)) flows_.tally().add(flows_.kind_of(segment, content));
            return;
        }
        const Side side = flow->side_of(segment);
        if (content == PacketContent::udp) {
            read_datagram(*flow, side, segment);
        } else if (!flow->closed) {
            const bool has_begun = flow->direction(side).stream.has_begun();
            if (!has_begun && start == Start::held && segment.size() > 0 && !segment.has(Segment::syn)) {
                joined_ = Joined{segment, {segment.payload.begin(), segment.payload.end()}, time_, timing_};
                return;
            }
            read_tcp(*flow, side, segment);
        }
        ++flow->server->packets;
        flows_.touch();
        while (Flow* surplus = flows_.surplus()) {
            close(*surplus, Event::closed);
            flows_.drop(*surplus);
        }
    }

    void read_joined() {
        if (!joined_) return;
        Joined joined = std::move(*joined_);
        joined_.reset();
        joined.segment.payload = kept_.emplace_back(std::move(joined.bytes));
        const Time now = std::exchange(time_, joined.time);
        const Timing timing = std::exchange(timing_, joined.timing);
        read(joined.segment, PacketContent::tcp, Start::taken);
        time_ = now;
        timing_ = timing;
    }

    /// Only a SYN or bytes begin a flow.
    Flow* flow_of(const Segment& segment, PacketContent transport) {
        Flow* flow = flows_.find(segment, transport);
        if (flow == nullptr) {
            const bool begins = segment.has(Segment::syn) || (segment.size() > 0 && !segment.has(Segment::reset));
            return begins ? &flows_.open(segment, transport, time_) : nullptr;
        }
        if (!flow->closed && !segment.has(Segment::syn)) return flow;
        const TcpStream& stream = flow->direction(flow->side_of(segment)).stream;
        // New bytes may follow a reset: they have crossed it on the way, or the receiver has ignored it.
        bool is_new = segment.size() > 0 && !segment.has(Segment::reset) && !stream.has_had(segment);
        if (segment.has(Segment::syn)) {
            is_new = segment.has(Segment::ack)
                         ? flow->spoke && stream.has_begun() && !stream.began_at(segment.sequence + 1)
                         : flow->closed || !stream.began_at(segment.sequence + 1);
        }
        if (!is_new) return flow;
        close(*flow, Event::closed);
        const bool was_reset = flow->was_reset;
        flow = &flows_.open(segment, transport, time_);
        flow->was_reset = was_reset && !segment.has(Segment::syn);
        return flow;
    }

    void read_datagram(Flow& flow, Side side, const Segment& segment) {
        Outlet outlet(*this, flow, side);
        // A capture on all interfaces sees a datagram again on each bridge or VLAN that it passes.
        constexpr std::chrono::milliseconds passage{1};
        const std::size_t hash =
            std::hash<std::string_view>{}(as_text(segment.payload)) + segment.datagram_id + segment.offset;
        const bool same = std::exchange(outlet.direction.datagram_hash, hash) == hash;
        const bool at_once = time_ - std::exchange(outlet.direction.datagram_time, time_) < passage;
        if (same && at_once && segment.datagram_id != 0) return;
        const bool was_incomplete = std::exchange(outlet.direction.lacks_fragments, segment.more_fragments);
        if (was_incomplete && !segment.is_continuation) outlet.mark_gap(time_);
        outlet.pass_on(segment.payload, time_);
        if (segment.missing > 0) outlet.mark_gap(time_);
    }

    void read_tcp(Flow& flow, Side side, const Segment& segment) {
        if (segment.has(Segment::reset)) return read_reset(flow, side);
        Outlet own(*this, flow, side);
        Outlet peer(*this, flow, side == Side::first ? Side::second : Side::first);
        TcpStream& stream = own.direction.stream;
        TcpStream& peer_stream = peer.direction.stream;
        flow.connecting = segment.has(Segment::syn) && !segment.has(Segment::ack) && !peer_stream.has_begun();
        if (side == Side::second) flow.has_server_packets = true;
        // In a capture of one direction, only the client's acknowledgements show that the server has sent something.
        if (!flow.has_server_packets && (segment.size() > 0 || segment.has(Segment::syn))) {
            const auto before = std::exchange(flow.client_acknowledged, segment.acknowledged);
            if (before && before != segment.acknowledged) own.mark_gap(time_);
        }
        early_memory_ -= stream.memory() + peer_stream.memory();
        if (segment.has(Segment::ack)) {
            if (segment.has(Segment::syn)) peer_stream.begin_at(segment.acknowledged);
            peer_stream.acknowledge(segment.acknowledged, segment.size() > 0, time_, peer);
        }
        stream.add(segment, time_, own);
        constexpr std::size_t most_early_memory = 2U << 20U;
        if (early_memory_ > most_early_memory) stream.flush(own);
        early_memory_ += stream.memory() + peer_stream.memory();
        // After one FIN, the other end may still answer.
        if (stream.is_finished() && peer_stream.is_finished()) close(flow, Event::closed);
    }

    void read_reset(Flow& flow, Side side) {
        if (flow.connecting && side == Side::second) {
            Chunk chunk = chunk_of(flow, side, time_);
            chunk.event = Event::refused;
            if (flow.server_end.port == registered_bus_port) {
                sieve_.force(*flow.server->candidate, chunk, flow.client_address, *out_);
                flow.server->packets -= std::min<std::uint64_t>(flow.server->packets, 2);
            } else {
                sieve_.pass(flow.server->candidate, chunk, flow.client_address, *out_);
            }
            flow.closed = true;
            return;
        }
        // Many programs end an orderly close with a reset. A request to a server that has closed is no such case.
        const bool orderly =
            flow.directions[0].stream.has_fin() || (side == Side::first && flow.directions[1].stream.has_fin());
        // Bytes that cross a reset are answered with another, which is no new fault.
        const bool is_repeated = std::exchange(flow.was_reset, true) &&
                                 !(flow.directions[0].stream.has_begun() && flow.directions[1].stream.has_begun());
        if (orderly || flow.connecting || is_repeated) return close(flow, Event::closed);
        close(flow, side == Side::first ? Event::reset_by_client : Event::reset_by_server);
    }

    void flush(Flow& flow) {
        for (const Side side : {Side::first, Side::second}) {
            Outlet outlet(*this, flow, side);
            early_memory_ -= outlet.direction.stream.memory();
            outlet.direction.stream.flush(outlet);
            outlet.settle(time_);
        }
    }

    void close(Flow& flow, Event event) {
        if (std::exchange(flow.closed, true)) return;
        flush(flow);
        if (event == Event::closed && !flow.spoke) return;
        Chunk chunk = chunk_of(flow, event == Event::reset_by_server ? Side::second : Side::first, time_);
        chunk.event = event;
        pass(flow, chunk);
    }

    [[nodiscard]] Chunk chunk_of(const Flow& flow, Side side, Time time) const {
        return {.time = time,
                .timing = timing_,
                .edges = Edges::likely,
                .side = side,
                .connection = flow.connection,
                .client = flow.client};
    }

    void pass(Flow& flow, Chunk& chunk) {
        flow.spoke = true;
        sieve_.pass(flow.server->candidate, chunk, flow.client_address, *out_);
        flow.client = chunk.client;
    }

    BusSieve sieve_;
    FlowTable flows_;
    Fragments fragments_;
    std::optional<Joined> joined_;
    std::vector<ByteBuffer> kept_;
    std::size_t early_memory_ = 0;
    // These belong to the packet that is being read.
    ChunkList* out_ = nullptr;
    Time time_{};
    Timing timing_ = Timing::chunk;
};

}  // namespace
}  // namespace network

std::unique_ptr<PacketFormat> make_network_carrier(FrameScorer score) {
    return std::make_unique<network::NetworkCarrier>(std::move(score));
}

}  // namespace bustap
