#include "analysis/line_search/line_detection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "analysis/line_search/line_trial.hpp"
#include "dissectors/decoder.hpp"

namespace bustap {
namespace line_search {
namespace {

constexpr LineSettings format_8n1{};
constexpr LineSettings format_8e1{.parity = Parity::even};
constexpr LineSettings format_8o1{.parity = Parity::odd};
constexpr LineSettings format_7n1{.data_bits = 7};

LineSettings at(std::uint32_t baud, LineSettings format) {
    format.baud = baud;
    return format;
}

/// The most likely come first. A port at 8N1 receives every ten-bit format, also with a further stop bit. At 8E1 it
/// receives every eleven-bit format, though perhaps with parity errors. Only 7N1 is shorter.
std::vector<LineSettings> candidates() {
    const std::vector<std::uint32_t> usual{9600, 19200, 38400, 115200, 57600, 4800, 2400};
    const std::vector<std::uint32_t> rare{1200, 230400, 460800, 921600, 14400, 28800, 76800, 250000};
    const std::vector<std::uint32_t> slow{600, 300, 150};
    std::vector<LineSettings> all;
    const auto add = [&](const std::vector<std::uint32_t>& rates, const LineSettings& format) {
        for (const std::uint32_t baud : rates) all.push_back(at(baud, format));
    };
    add(usual, format_8n1);
    add(usual, format_8e1);
    add(rare, format_8n1);
    add(usual, format_7n1);
    add(rare, format_8e1);
    add(slow, format_8n1);
    add({1200}, format_7n1);
    return all;
}

constexpr std::string_view unreadable_advice =
    "Swap A and B, and check the ground. If the baud rate is an unusual one, give it with --line. The bus may also use "
    "a protocol that bustap does not know.";

std::string announcement(const LineSettings& line, bool clean) {
    LineSettings twin = line;
    twin.stop_bits = 2;
    const std::string stop_bits = twin == line || line == at(line.baud, format_7n1)
                                      ? ""
                                      : fmt::format(" (or {}, which looks the same to a receiver)", to_string(twin));
    return fmt::format("{}: --line {}{}", clean ? "Found the line settings" : "Frames decode best, but with errors, at",
                       to_string(line), stop_bits);
}

class Search final : public LineSearch {
public:
    [[nodiscard]] LineSettings setting() const override { return trial_.setting(); }
    [[nodiscard]] std::optional<LineSettings> found() const override { return found_; }

    void hear(const Chunk& chunk, const NoteSink& note) override {
        using enum LineTrial::Verdict;
        LineTrial::Verdict verdict = trial_.add(chunk);
        if (!trial_.is_silent()) {
            fastest_with_traffic_ = std::max(fastest_with_traffic_, setting().baud);
            longest_wait_ = std::max(longest_wait_, trial_.wait());
        }
        const bool adapter_lacks_setting = chunk.line && *chunk.line != trial_.setting();
        if (adapter_lacks_setting || is_too_slow()) verdict = garbled;
        if (verdict == open) return scout_if_silent();
        if (best_ || verdict == flawed) {
            compare_formats(verdict, note);
        } else if (verdict == clean) {
            lock(trial_, true, note);
        } else {
            try_next_candidate(note);
        }
    }

    void give_up(const NoteSink& note) override {
        const LineTrial& likeliest = best_ ? *best_ : trial_;
        if (likeliest.has_frames()) {
            note(NoteLevel::info,
                 fmt::format("There was too little traffic to be sure, but some frames were decoded at --line {}",
                             to_string(likeliest.received_line())));
        } else if (fastest_with_traffic_ > 0 && round_ == 0) {
            note(NoteLevel::warning,
                 fmt::format("the line is unreadable so far. Bytes arrived, but there was no good frame at the {} of "
                             "{} settings that bustap had time to try. Listen for a longer time. {}",
                             index_ + 1, candidates_.size(), unreadable_advice));
        }
    }

private:
    /// A receiver that is far too slow can miss every start bit. That explains a silence only if a faster setting
    /// received traffic, and never had to wait nearly as long for it.
    [[nodiscard]] bool is_too_slow() const {
        const Duration limit = 2 * longest_wait_ + std::chrono::milliseconds{200};
        return trial_.is_silent() && setting().baud < fastest_with_traffic_ && trial_.wait() >= limit * patience();
    }

    /// Even the first setting can miss a very fast line, so a long silence is checked at a high baud rate.
    void scout_if_silent() {
        if (fastest_with_traffic_ > 0 || scouting_ || trial_.wait() < std::chrono::seconds{15}) return;
        scouting_ = true;
        trial_ = LineTrial(at(115200, format_8n1), patience());
    }

    /// Long frames and slow replies get their chance in the later rounds.
    [[nodiscard]] int patience() const { return 1 << std::min(round_, 2); }

    void try_next_candidate(const NoteSink& note) {
        if (!std::exchange(scouting_, false)) ++index_;
        if (index_ == candidates_.size() && ++round_ == 1) {
            note(NoteLevel::warning, fmt::format("the line is unreadable. Bytes arrived, but there was no good frame "
                                                 "at any of {} settings. {} The search continues.",
                                                 candidates_.size(), unreadable_advice));
        }
        index_ %= candidates_.size();
        trial_ = LineTrial(candidates_[index_], patience());
    }

    /// With the baud rate known, the other formats get a turn. The first stands unless one is clearly better.
    void compare_formats(LineTrial::Verdict verdict, const NoteSink& note) {
        constexpr double clear_lead = 0.25;
        if (!best_) {
            for (const LineSettings& format : {format_7n1, format_8o1, format_8e1, format_8n1}) {
                if (const LineSettings rival = at(setting().baud, format); rival != setting()) rivals_.push_back(rival);
            }
            best_ = trial_;
        }
        const bool leads = trial_.quality() >= best_->quality() + clear_lead;
        if (verdict == LineTrial::Verdict::clean && (leads || best_->has_errors())) return lock(trial_, true, note);
        if (verdict == LineTrial::Verdict::flawed && leads) best_ = trial_;
        if (!rivals_.empty()) {
            trial_ = LineTrial(rivals_.back(), 2 * patience());
            rivals_.pop_back();
        } else if (best_->has_different_frames()) {
            lock(*best_, false, note);
        } else {
            best_.reset();
            try_next_candidate(note);
        }
    }

    /// A port that receives seven-bit traffic at 8N1 keeps that setting, because a change could cost a frame.
    void lock(const LineTrial& winner, bool clean, const NoteSink& note) {
        found_ = winner.received_line();
        trial_ = winner;
        note(clean ? NoteLevel::info : NoteLevel::warning, announcement(*found_, clean));
    }

    std::vector<LineSettings> candidates_ = candidates();
    std::size_t index_ = 0;
    int round_ = 0;
    bool scouting_ = false;
    std::uint32_t fastest_with_traffic_ = 0;
    Duration longest_wait_{};
    LineTrial trial_{candidates_.front(), 1};
    std::optional<LineTrial> best_;
    std::vector<LineSettings> rivals_;
    std::optional<LineSettings> found_;
};

}  // namespace
}  // namespace line_search

std::unique_ptr<LineSearch> make_line_search() { return std::make_unique<line_search::Search>(); }

std::unique_ptr<LiveCapture> start_capture(const LiveOptions& options) {
    return open_live(options, {make_line_search, good_frame_bytes});
}

}  // namespace bustap
