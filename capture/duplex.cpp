#include "capture/duplex.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <deque>
#include <tuple>

#include "base/error.hpp"
#include "base/escape.hpp"
#include "base/wording.hpp"
#include "capture/owned_chunk.hpp"

namespace bustap {
namespace {

[[noreturn]] void refuse_duplex(const NamedSource& source, const std::string& problem) {
    throw InputError(printable(source.name + ": " + problem));
}

/// An idle pipe gives such chunks, whose link means nothing.
bool says_nothing(const Chunk& chunk) {
    return chunk.bytes.empty() && chunk.timing == Timing::none && chunk.link == &lone_link;
}

class TwoSources final : public Source {
public:
    TwoSources(NamedSource one, NamedSource other, NoteSink note)
        : halves_{Half{std::move(one)}, Half{std::move(other)}}, note_(std::move(note)) {
        for (Half& half : halves_) {
            do {
                half.head = half.input.source->next();
            } while (half.head != nullptr && says_nothing(*half.head));
            if (half.head == nullptr) continue;
            if (half.head->timing == Timing::none) {
                refuse_duplex(half.input,
                              "it has no times, and --duplex needs them to put the two directions in order.");
            }
            half.link = half.head->link;
            half.start = half.head->time;
        }
        const auto rank = [](const Half& half) { return std::tie(half.link->name, half.input.name); };
        if (rank(halves_[1]) < rank(halves_[0])) std::swap(halves_[0], halves_[1]);
        link_ = &duplex_link(*halves_[0].link, *halves_[1].link);
    }

    const Chunk* next() override {
        if (taken_ != nullptr && taken_->head != nullptr) advance(*taken_);
        auto& [first, second] = halves_;
        taken_ = second.head != nullptr && (first.head == nullptr || second.head->time < first.head->time) ? &second
                                                                                                           : &first;
        if (taken_->head == nullptr) return nullptr;
        chunk_ = *taken_->head;
        chunk_.link = link_;
        chunk_.side = taken_ == &first ? Side::first : Side::second;
        return &chunk_;
    }

    [[nodiscard]] SourceInfo info() const override { return halves_[0].input.source->info(); }

    [[nodiscard]] std::optional<double> progress() const override {
        const auto first = halves_[0].input.source->progress();
        const auto second = halves_[1].input.source->progress();
        return first && second ? std::optional((*first + *second) / 2) : std::nullopt;
    }

private:
    struct Half {
        NamedSource input;
        const Chunk* head = nullptr;
        const Link* link = &lone_link;
        std::optional<Time> start;
    };

    void advance(Half& half) {
        half.head = half.input.source->next();
        if (half.head == nullptr) return check_overlap(halves_[&half == halves_.data() ? 1 : 0]);
        if (half.head->link == half.link || says_nothing(*half.head)) return;
        refuse_duplex(half.input, fmt::format("it holds several links, {} and {}. With --duplex, each of two files "
                                              "holds one direction.",
                                              half.link->name, half.head->link->name));
    }

    void check_overlap(const Half& other) const {
        constexpr std::chrono::seconds slowest_reply{10};
        if (!other.start || *other.start - chunk_.time < slowest_reply) return;
        note_(NoteLevel::warning,
              printable(
                  fmt::format("{} ends before {} begins. The two directions must be captured at once, by one clock.",
                              taken_->input.name, other.input.name)));
    }

    std::array<Half, 2> halves_;
    NoteSink note_;
    const Link* link_ = nullptr;
    Half* taken_ = nullptr;
    Chunk chunk_;
};

class TwoLinks final : public Source {
public:
    explicit TwoLinks(NamedSource both) : input_(std::move(both)) {
        look_ahead();
        std::ranges::sort(links_, {}, &Link::name);
        if (links_.size() == 2) joined_ = &duplex_link(*links_[0], *links_[1]);
        if (joined_ == nullptr && !has_duplex_ && !links_.empty()) refuse_count();
    }

    const Chunk* next() override {
        if (taken_ < ahead_.size()) {
            chunk_ = ahead_[taken_++];
        } else {
            const Chunk* chunk = ended_ ? nullptr : input_.source->next();
            if (chunk == nullptr || joined_ == nullptr) return chunk;
            chunk_ = *chunk;
        }
        if (joined_ == nullptr || chunk_.link->duplex) return &chunk_;
        if (chunk_.link != links_[0] && chunk_.link != links_[1] && !says_nothing(chunk_)) {
            links_.push_back(chunk_.link);
            refuse_count();
        }
        chunk_.side = chunk_.link == links_[0] ? Side::first : Side::second;
        chunk_.link = joined_;
        return &chunk_;
    }

    [[nodiscard]] SourceInfo info() const override { return input_.source->info(); }
    [[nodiscard]] std::optional<double> progress() const override { return input_.source->progress(); }

private:
    /// The joined link is named for both, so both must have come before the first chunk goes out.
    void look_ahead() {
        constexpr std::size_t most_memory = 4U << 20U;
        bool has_bytes = false;
        for (std::size_t memory = 0; memory < most_memory && !(has_bytes && (has_duplex_ || links_.size() >= 2));) {
            const Chunk* chunk = input_.source->next();
            ended_ = chunk == nullptr;
            if (ended_) return;
            if (says_nothing(*chunk)) continue;
            memory += ahead_.emplace_back(*chunk).memory();
            has_bytes |= !chunk->bytes.empty();
            has_duplex_ |= chunk->link->duplex;
            if (!chunk->link->duplex && std::ranges::count(links_, chunk->link) == 0) links_.push_back(chunk->link);
        }
    }

    [[noreturn]] void refuse_count() const {
        if (links_.size() == 1) {
            refuse_duplex(input_,
                          "it holds one link, and --duplex joins two. Name the file of the other direction "
                          "too, or leave out --duplex.");
        }
        std::vector<std::string> names;
        names.reserve(links_.size());
        for (const Link* link : links_) names.push_back(link->name);
        refuse_duplex(input_,
                      fmt::format("it holds the links {}, and --duplex joins just two.", wording::listed(names)));
    }

    NamedSource input_;
    std::deque<OwnedChunk> ahead_;
    std::size_t taken_ = 0;
    std::vector<const Link*> links_;  ///< Those that are not duplex.
    const Link* joined_ = nullptr;
    bool has_duplex_ = false;
    bool ended_ = false;
    Chunk chunk_;
};

}  // namespace

std::unique_ptr<Source> join_as_duplex(NamedSource one, NamedSource other, NoteSink note) {
    return std::make_unique<TwoSources>(std::move(one), std::move(other), std::move(note));
}

std::unique_ptr<Source> join_as_duplex(NamedSource both) { return std::make_unique<TwoLinks>(std::move(both)); }

}  // namespace bustap
