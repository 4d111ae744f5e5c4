#pragma once

#include <unordered_map>

#include "capture/files/text/log/log_fields.hpp"
#include "capture/files/text/log/log_repeats.hpp"
#include "capture/source.hpp"

namespace bustap::files {

/// Decides which runs are bytes of the bus. Runs have the same shape if they follow the same words and are spelled
/// alike. A shape is proven once checksums hold in it. From then on, its damaged frames and stray bytes count too.
class LogJudge {
public:
    explicit LogJudge(const FrameScorer& score) : score_(score) {}

    /// Sets `taken` and the final bounds of each run.
    void judge(LogBatch& batch);

    /// Whether both directions have been seen. A sniffer's log calls everything received.
    [[nodiscard]] bool two_sided() const { return sides_seen_[1] && sides_seen_[2]; }
    [[nodiscard]] bool has_proof() const { return proven_spellings_ != 0; }
    [[nodiscard]] bool is_decimal() const {
        return was_used(Spelling::decimal) && (decimal_lead_ >= 0 || !was_used(Spelling::unpadded));
    }
    [[nodiscard]] bool was_used(Spelling spelling) const { return (proven_spellings_ & bit(spelling)) != 0; }

    LineTally repeated;  ///< Another layer of the program logged the same bytes.
    LineTally doubted;   ///< They were left out, though they look like bytes.
    LineTally counted;   ///< They begin with two digits that were taken for a counter or a length.

private:
    struct RunShape {
        ByteBuffer evidence;
        std::array<std::uint32_t, 4> start_votes{};
        std::array<std::uint32_t, 4> end_votes{};
        std::uint32_t trials = 0;
        std::uint32_t wholes = 0;  ///< Trials that found nothing but good frames.
        std::uint32_t vain_completions = 0;
        std::uint32_t vain_weighings = 0;
        RepeatHabit repeats;
        bool frames_stand_first = false;  ///< In their group of numbers.
        bool frames_follow_numbers = false;
        bool fresh = false;  ///< It has evidence that was not yet scored.
        bool proven = false;
        bool frame_like = false;  ///< One of its runs is as long as a frame, and cannot be plain numbers.
    };

    struct RunVerdict {
        RunShape* shape = nullptr;
        std::optional<std::pair<std::uint8_t, std::uint8_t>> bounds;  ///< If checksums chose them.
        unsigned equal_starts = 0;  ///< A bit for each start that gives as many good bytes.
        bool whole = false;         ///< All its bytes are in good frames.
        bool proven = false;
    };

    [[nodiscard]] static unsigned bit(Spelling spelling) { return 1U << static_cast<unsigned>(spelling); }
    [[nodiscard]] static std::uint64_t shape_key(const LogRun& run, Spelling spelling);

    void try_bounds(const LogRun& run, RunVerdict& verdict);
    void set_bounds(LogRun& run, const RunVerdict& verdict);
    void weigh_evidence();
    [[nodiscard]] bool is_proven(const LogRun& run, const RunVerdict& verdict) const;
    void choose_reading(std::size_t begin, std::size_t end);
    [[nodiscard]] bool is_plausible(std::size_t index);
    [[nodiscard]] bool is_in_column(std::size_t index) const;
    [[nodiscard]] bool completes_frame(std::size_t index);
    void drop_chance_finds();

    const FrameScorer& score_;
    LogBatch* batch_ = nullptr;
    std::vector<RunVerdict> verdicts_;
    std::unordered_map<std::uint64_t, RunShape> shapes_;
    std::uint64_t patience_ = 2000;  ///< How many more trials may fail. It keeps text without frames quick to read.
    unsigned proven_spellings_ = 0;
    std::int64_t decimal_lead_ = 0;  ///< The bytes that can be decimal, less those that can be unpadded hex.
    bool is_log_ = false;            ///< The text has enough bytes to be a log, even if no checksum holds.
    std::array<bool, 3> sides_seen_{};
    LogFields fields_;
    RepeatFilter repeat_filter_;
    ByteBuffer scratch_;
};

}  // namespace bustap::files
