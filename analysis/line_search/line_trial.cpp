#include "analysis/line_search/line_trial.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "capture/live/error_marks.hpp"
#include "dissectors/decoder.hpp"

namespace bustap {
namespace {

/// Two of the shortest frames, or one long one: more than chance or a leftover can give.
constexpr std::size_t convincing_bytes = 14;
/// Enough to compare two formats by.
constexpr std::size_t telling_sample = 160;
/// Holds a whole frame of the longest kind, wherever it starts.
constexpr std::size_t full_sample = 2 * Frame::max_size;

/// A format that a port at 8N1 can receive, with the eighth bit that it gives each seven-bit character.
struct EighthBit {
    std::uint8_t data_bits;
    Parity parity;
    std::uint8_t stop_bits;
    bool (*of)(unsigned character);
};

constexpr std::array<EighthBit, 4> eighth_bits{{
    {8, Parity::none, 1, [](unsigned) { return false; }},
    {7, Parity::even, 1, [](unsigned c) { return std::popcount(c) % 2 == 1; }},
    {7, Parity::odd, 1, [](unsigned c) { return std::popcount(c) % 2 == 0; }},
    {7, Parity::none, 2, [](unsigned) { return true; }},
}};

/// A receiver at twice the line's speed or more samples each bit twice, so no bit differs from both its neighbours.
/// It also makes many bytes of few, and among those a checksum now and then passes by chance.
bool is_oversampled(Bytes sample) {
    return std::ranges::none_of(sample, [](unsigned byte) {
        const unsigned changes = byte ^ byte << 1U;  // The start bit, a 0, comes before the lowest.
        return (changes & changes >> 1U & 0x3FU) != 0;
    });
}

}  // namespace

// The dwell spans two polls of a busy bus, and a request with the start of its reply on a slow line.
LineTrial::LineTrial(const LineSettings& setting, int patience)
    : setting_(setting), dwell_((std::chrono::milliseconds{170} + 40 * setting.character_time()) * patience) {}

LineTrial::Verdict LineTrial::add(const Chunk& chunk) {
    take(chunk);
    const bool full = sample_.size() >= full_sample;
    const bool due = full || has_had_its_chance();
    if (scored_ < sample_.size() && (due || now_ - last_scoring_ >= std::chrono::milliseconds{20})) score();
    if (good_ >= convincing_bytes) {
        if (2 * good_ >= scored_ && !has_errors()) return Verdict::clean;
        const bool wrong_parity = marked_in_frames_ >= convincing_bytes && 4 * marked_in_frames_ >= good_;
        return wrong_parity || scored_ >= telling_sample ? Verdict::flawed : Verdict::open;
    }
    // After one short frame it is worth waiting for another, however slow the bus is.
    return due && (good_ == 0 || scored_ >= telling_sample) ? Verdict::garbled : Verdict::open;
}

void LineTrial::take(const Chunk& chunk) {
    now_ = chunk.time;
    if (!start_) start_ = last_byte_ = now_;
    if (chunk.bytes.empty()) return;
    const Duration pause = std::chrono::milliseconds{40} + 2 * setting_.character_time();
    if (!whole_burst_ && now_ - last_byte_ >= pause) whole_burst_ = now_;
    if (sample_.empty()) first_byte_ = now_;
    last_byte_ = now_;
    sample_.insert(sample_.end(), chunk.bytes.begin(), chunk.bytes.end());
    marks_.insert(marks_.end(), chunk.marks.begin(), chunk.marks.end());
    marks_.resize(sample_.size());
}

void LineTrial::score() {
    scored_ = sample_.size();
    last_scoring_ = now_;
    good_ = marked_in_frames_ = 0;
    if (is_oversampled(sample_)) return;
    ByteBuffer first;
    Segmenter segmenter({}, [&](const Frame& frame) {
        if (frame.is_noise() || frame.is_damaged()) return;
        if (first.empty()) first.assign(frame.bytes.begin(), frame.bytes.end());
        frames_differ_ = frames_differ_ || !std::ranges::equal(first, frame.bytes);
        good_ += frame.bytes.size();
        marked_in_frames_ += count_marked(frame.marks);
    });
    segmenter.feed({.bytes = sample_, .marks = marks_});
    segmenter.finish();
}

// Silence proves nothing, and neither does the tail of a frame that began before the trial.
bool LineTrial::has_had_its_chance() const {
    if (whole_burst_) return now_ - *whole_burst_ >= dwell_;
    return !sample_.empty() && last_byte_ - first_byte_ >= dwell_;
}

double LineTrial::quality() const {
    if (sample_.empty()) return 0;
    return (static_cast<double>(good_) - static_cast<double>(marked_in_frames_)) / static_cast<double>(sample_.size());
}

LineSettings LineTrial::received_line() const {
    if (setting_ != LineSettings{.baud = setting_.baud}) return setting_;
    ByteBuffer seven_bits = sample_;
    for (std::uint8_t& byte : seven_bits) byte &= 0x7FU;
    if (good_frame_bytes(seven_bits) < good_) return setting_;
    const EighthBit& best = *std::ranges::max_element(eighth_bits, {}, [&](const EighthBit& format) {
        return std::ranges::count_if(sample_, [&](unsigned byte) { return format.of(byte & 0x7FU) == (byte > 0x7FU); });
    });
    return {setting_.baud, best.data_bits, best.parity, best.stop_bits};
}

}  // namespace bustap
