#pragma once

#include "capture/chunk.hpp"

namespace bustap {

/// What was received at one setting of the port, and what it proves.
class LineTrial {
public:
    enum class Verdict : std::uint8_t {
        open,     ///< Listen on.
        clean,    ///< Frames decode, and the receiver reports almost no errors.
        flawed,   ///< Frames decode, so the baud rate is right, but much else does not.
        garbled,  ///< Traffic passed and nothing decoded.
    };

    /// `patience` multiplies how long traffic must fail to decode.
    LineTrial(const LineSettings& setting, int patience);

    Verdict add(const Chunk& chunk);

    [[nodiscard]] const LineSettings& setting() const { return setting_; }
    [[nodiscard]] bool has_frames() const { return good_ > 0 && 4 * good_ >= scored_; }
    /// Chance can make a frame of garbage, and a host that repeats itself then makes the same one again and again.
    [[nodiscard]] bool has_different_frames() const { return has_frames() && frames_differ_; }
    [[nodiscard]] bool is_silent() const { return sample_.empty(); }
    /// Marks on stray bytes say nothing about the format; those within frames that decode do.
    [[nodiscard]] bool has_errors() const { return 50 * marked_in_frames_ > good_; }
    /// How long it waited, or has been waiting, for its first byte.
    [[nodiscard]] Duration wait() const { return start_ ? (is_silent() ? now_ : first_byte_) - *start_ : Duration{}; }
    /// The part of the bytes that lie in good frames and have no mark.
    [[nodiscard]] double quality() const;
    /// The setting, or the seven-bit format that the eighth bit of the bytes reveals.
    [[nodiscard]] LineSettings received_line() const;

private:
    void take(const Chunk& chunk);
    void score();
    [[nodiscard]] bool has_had_its_chance() const;

    LineSettings setting_;
    Duration dwell_;
    ByteBuffer sample_;
    std::vector<Marks> marks_;
    std::size_t marked_in_frames_ = 0;
    std::size_t good_ = 0;
    std::size_t scored_ = 0;
    bool frames_differ_ = false;
    std::optional<Time> start_;
    Time now_{};
    Time first_byte_{};
    Time last_byte_{};
    Time last_scoring_{};
    std::optional<Time> whole_burst_;  ///< When traffic first began after a pause.
};

}  // namespace bustap
