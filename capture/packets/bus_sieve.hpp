#pragma once

#include <deque>
#include <map>
#include <unordered_map>

#include "capture/link_names.hpp"
#include "capture/owned_chunk.hpp"
#include "capture/packets/packet_format.hpp"
#include "capture/packets/traffic_tally.hpp"

namespace bustap {

/// Tells buses from other traffic by content. It holds the first chunks of each server or USB port until good frames
/// show that it is a link, and then lets them out, in their order, with all that follows.
class BusSieve {
    struct Held {
        OwnedChunk chunk;
        std::string client;
        std::uint64_t order = 0;
    };

    /// The first bytes of one direction of one connection.
    struct Opening {
        ByteBuffer bytes;
        std::size_t scored = 0;
        std::size_t good = 0;
        int finds = 0;  ///< How often more bytes brought more good frames.

        [[nodiscard]] int evidence() const { return good * 2 >= scored ? finds : 0; }
    };

    struct Probation {
        std::vector<Held> held;
        std::map<std::pair<std::uint32_t, Side>, Opening> openings;
        std::size_t size = 0;
        bool promising = false;
    };

public:
    /// A server or a USB port, which may turn out to be a link.
    class Candidate {
    public:
        /// One good frame proves that an `expected` candidate is a link. Others need two.
        explicit Candidate(std::string name, bool expected = false) : name_(std::move(name)), expected_(expected) {}

        [[nodiscard]] bool is_bus() const { return link_ != nullptr; }
        /// Counts what a bus lost before it proved to be one.
        void count_missed(TrafficTally& tally) const;

    private:
        friend BusSieve;

        std::string name_;
        bool expected_;
        const Link* link_ = nullptr;
        std::unique_ptr<Probation> probation_;
        std::uint64_t dropped_ = 0;  ///< How many of its chunks were left out.
        unsigned failures_ = 0;
        std::size_t pause_ = 0;  ///< Bytes to let go by before the next probation.
    };
    using CandidatePtr = std::shared_ptr<Candidate>;

    BusSieve(Medium medium, FrameScorer score) : medium_(medium), score_(std::move(score)) {}

    /// Call first for each packet. It ends the life of the chunks that the last one let out.
    void begin(Time time, ChunkList& out) {
        if (!let_out_.empty()) let_out_.clear();
        if (!waiting_.empty() && (time > wait_until_ || waiting_memory_ > most_memory)) release(out);
    }

    /// Gives the chunk its link and adds it to `out`, now or later, or drops it. `client` is the address for a
    /// chunk that has no Client yet, since only those of buses are interned.
    void pass(const CandidatePtr& candidate, Chunk& chunk, std::string_view client, ChunkList& out);
    /// Lets out a chunk that counts whatever its candidate proves to be.
    void force(const Candidate& candidate, Chunk& chunk, std::string_view client, ChunkList& out);
    /// Takes the candidate for a bus on other evidence.
    void accept(Candidate& candidate, ChunkList& out);

    /// Lets out the chunks that wait for a candidate's earlier ones. The very first wait too, so that the links which
    /// are found meanwhile can be announced before them.
    void release(ChunkList& out);
    /// Decides the open probations on what they have.
    void finish(ChunkList& out);

private:
    static constexpr std::size_t most_memory = 2U << 20U;

    [[nodiscard]] bool is_waiting() const { return promising_ > 0 || !announced_; }
    void wait_from(Time time);
    void send(const Chunk& chunk, ChunkList& out);
    void hold(const CandidatePtr& candidate, const Chunk& chunk, std::string_view client, ChunkList& out);
    void score(Opening& opening) const;
    void decide(Candidate& candidate, ChunkList& out);
    std::unique_ptr<Probation> end_probation(Candidate& candidate);
    const Link* link_for(const std::string& name, std::size_t most);

    Medium medium_;
    FrameScorer score_;
    std::deque<CandidatePtr> on_probation_;  ///< The oldest first. Some may have been decided since.
    std::size_t probation_memory_ = 0;
    std::size_t promising_ = 0;
    std::vector<Held> waiting_;
    std::size_t waiting_memory_ = 0;
    Time wait_until_{};
    bool announced_ = false;
    std::vector<Held> let_out_;
    std::uint64_t order_ = 0;
    std::unordered_map<std::string, const Link*> links_;
    LinkNames names_;
};

}  // namespace bustap
