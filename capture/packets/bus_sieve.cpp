#include "capture/packets/bus_sieve.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <utility>

namespace bustap {
namespace {

/// Many times the longest frame, so that a stream joined within one still shows whole ones.
constexpr std::size_t probation_size = 4096;
constexpr std::size_t most_held_chunks = 1024;
constexpr std::size_t most_probations = 2048;

/// A file of bus traffic may be downloaded, and that is no bus.
bool begins_as_http(Bytes bytes) {
    constexpr std::array<std::string_view, 4> openings{"GET /", "POST /", "PUT /", "HTTP/1."};
    return std::ranges::any_of(openings, [&](std::string_view text) { return as_text(bytes).starts_with(text); });
}

}  // namespace

void BusSieve::Candidate::count_missed(TrafficTally& tally) const {
    if (is_bus()) tally.add(name_ + " before its first good frames", dropped_);
}

void BusSieve::pass(const CandidatePtr& candidate, Chunk& chunk, std::string_view client, ChunkList& out) {
    if (candidate->is_bus()) {
        chunk.link = candidate->link_;
        if (chunk.client == nullptr) chunk.client = names_.client(client);
        send(chunk, out);
    } else if (candidate->pause_ > 0) {
        candidate->pause_ -= std::min(candidate->pause_, chunk.bytes.size());
        ++candidate->dropped_;
    } else {
        hold(candidate, chunk, client, out);
    }
}

void BusSieve::force(const Candidate& candidate, Chunk& chunk, std::string_view client, ChunkList& out) {
    // A scan of the network must leave room for the real links.
    const Link* link = candidate.is_bus() ? candidate.link_ : link_for(candidate.name_, Link::most / 2);
    if (link == nullptr) return;
    chunk.link = link;
    chunk.client = names_.client(client);
    send(chunk, out);
}

void BusSieve::wait_from(Time time) { wait_until_ = time + std::chrono::seconds{1}; }

void BusSieve::send(const Chunk& chunk, ChunkList& out) {
    if (!announced_ && waiting_.empty()) wait_from(chunk.time);
    if (!is_waiting() || chunk.time > wait_until_) {
        if (!waiting_.empty()) release(out);
        out.add(chunk);
    } else {
        waiting_memory_ += waiting_.emplace_back(Held{OwnedChunk(chunk), {}, ++order_}).chunk.memory();
    }
}

void BusSieve::hold(const CandidatePtr& candidate, const Chunk& chunk, std::string_view client, ChunkList& out) {
    if (!candidate->probation_) {
        candidate->probation_ = std::make_unique<Probation>();
        on_probation_.push_back(candidate);
    }
    Probation& probation = *candidate->probation_;
    probation_memory_ +=
        probation.held.emplace_back(Held{OwnedChunk(chunk), std::string(client), ++order_}).chunk.memory();
    probation.size += chunk.bytes.size();
    if (!chunk.bytes.empty()) {
        Opening& opening = probation.openings[{chunk.connection, chunk.side}];
        const Bytes more = chunk.bytes.first(std::min(chunk.bytes.size(), probation_size - opening.bytes.size()));
        opening.bytes.insert(opening.bytes.end(), more.begin(), more.end());
        // Scoring only after some growth keeps the work in proportion to the bytes.
        if ((opening.bytes.size() - opening.scored) * 8 >= opening.scored) score(opening);
        if (opening.evidence() > 0) {
            // One frame may be chance: one in 65,536 random datagrams has a good CRC.
            int evidence = candidate->expected_ ? 1 : 0;
            for (const auto& [stream, each] : probation.openings) evidence += each.evidence();
            if (evidence >= 2) return accept(*candidate, out);
            if (!probation.promising) {
                // The other links wait a little for its second frame, so that the rows keep their order.
                probation.promising = true;
                ++promising_;
                wait_from(chunk.time);
            }
        }
    }
    if (probation.size >= probation_size || probation.held.size() >= most_held_chunks) decide(*candidate, out);
    while (on_probation_.size() > most_probations || probation_memory_ > most_memory) {
        decide(*on_probation_.front(), out);
        on_probation_.pop_front();
    }
}

void BusSieve::score(Opening& opening) const {
    constexpr std::size_t shortest_frame = 4;
    if (opening.scored == opening.bytes.size() || opening.bytes.size() < shortest_frame) return;
    opening.scored = opening.bytes.size();
    const std::size_t good = begins_as_http(opening.bytes) ? 0 : score_(opening.bytes);
    opening.finds += good > opening.good ? 1 : 0;
    opening.good = good;
}

void BusSieve::decide(Candidate& candidate, ChunkList& out) {
    if (!candidate.probation_) return;
    std::size_t good = 0;
    std::size_t size = 0;
    for (auto& [stream, opening] : candidate.probation_->openings) {
        score(opening);
        good += opening.good;
        size += opening.bytes.size();
    }
    if (good > 0 && good * 2 >= size) return accept(candidate, out);
    candidate.dropped_ += candidate.probation_->held.size();
    end_probation(candidate);
    if (size < probation_size / 4) return;
    // A line that was unreadable may be mended, so there are further probations, ever more seldom.
    constexpr unsigned most_doublings = 8;
    candidate.pause_ = (probation_size << std::min(candidate.failures_++, most_doublings)) - probation_size;
}

std::unique_ptr<BusSieve::Probation> BusSieve::end_probation(Candidate& candidate) {
    if (!candidate.probation_) return nullptr;
    for (const Held& held : candidate.probation_->held) probation_memory_ -= held.chunk.memory();
    promising_ -= candidate.probation_->promising ? 1 : 0;
    return std::move(candidate.probation_);
}

void BusSieve::accept(Candidate& candidate, ChunkList& out) {
    const std::unique_ptr<Probation> probation = end_probation(candidate);
    candidate.link_ = link_for(candidate.name_, Link::most);
    if (!candidate.is_bus()) candidate.pause_ = SIZE_MAX;
    if (!candidate.is_bus() || !probation) return;
    if (!announced_ && waiting_.empty()) wait_from(probation->held.back().chunk.time);
    for (Held& held : probation->held) {
        held.chunk.link = candidate.link_;
        waiting_memory_ += held.chunk.memory();
        waiting_.push_back(std::move(held));
    }
    if (!is_waiting()) release(out);
}

void BusSieve::release(ChunkList& out) {
    if (waiting_.empty()) return;
    std::ranges::sort(waiting_, {}, &Held::order);
    if (!std::exchange(announced_, true) && links_.size() > 1) {
        const Chunk& first = waiting_.front().chunk;
        std::set<const Link*> named;
        for (const Held& held : waiting_) {
            const Link* link = held.chunk.link;
            if (named.insert(link).second) out.add({.time = first.time, .timing = first.timing, .link = link});
        }
    }
    for (Held& held : waiting_) {
        if (held.chunk.client == nullptr) held.chunk.client = names_.client(held.client);
        out.add(held.chunk);
        let_out_.push_back(std::move(held));
    }
    waiting_.clear();
    waiting_memory_ = 0;
}

void BusSieve::finish(ChunkList& out) {
    // As if one more were promising, so that all come out together, in order.
    ++promising_;
    for (const CandidatePtr& candidate : on_probation_) decide(*candidate, out);
    --promising_;
    on_probation_.clear();
    release(out);
}

const Link* BusSieve::link_for(const std::string& name, std::size_t most) {
    if (const auto known = links_.find(name); known != links_.end()) return known->second;
    return links_.size() < most ? links_[name] = &link_named(name, medium_, true) : nullptr;
}

}  // namespace bustap
