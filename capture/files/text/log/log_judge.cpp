#include "capture/files/text/log/log_judge.hpp"

#include <algorithm>
#include <utility>

namespace bustap::files {
namespace {

/// Enough for a frame that spans two batches.
constexpr std::size_t evidence_kept = 256;

std::uint8_t most_voted(const std::array<std::uint32_t, 4>& votes) {
    return static_cast<std::uint8_t>(std::ranges::max_element(votes) - votes.begin());
}

bool is_new_bound(const LogRun::Bounds& bounds, std::size_t index) {
    return std::ranges::find(bounds, bounds[index]) == &bounds[index];
}

}  // namespace

std::uint64_t LogJudge::shape_key(const LogRun& run, Spelling spelling) {
    // A mark on another line is no part of this one's shape.
    const bool unmarked = run.label == 0 && (run.below_heading || run.lead == Lead::nothing);
    const Side side = unmarked ? Side::unknown : run.side;
    const auto traits = static_cast<unsigned>(spelling) << 4U | static_cast<unsigned>(side) << 2U |
                        (run.numbered ? 2U : 0U) | (run.in_sentence ? 1U : 0U);
    return hashed_with(run.label, traits);
}

void LogJudge::judge(LogBatch& batch) {
    constexpr std::size_t most_shapes = 8192;
    if (shapes_.size() > most_shapes) std::erase_if(shapes_, [](const auto& entry) { return !entry.second.proven; });
    if (shapes_.size() > most_shapes) shapes_.clear();
    batch_ = &batch;
    patience_ += 50;
    std::vector<LogRun>& runs = batch.runs;
    verdicts_.assign(runs.size(), {});
    for (std::size_t i = 0; i < runs.size(); ++i) {
        verdicts_[i].shape = &shapes_[shape_key(runs[i], runs[i].spelling)];
        try_bounds(runs[i], verdicts_[i]);
    }
    for (std::size_t i = 0; i < runs.size(); ++i) set_bounds(runs[i], verdicts_[i]);
    weigh_evidence();
    for (std::size_t begin = 0, end = 0; begin < runs.size(); begin = end) {
        while (end < runs.size() && runs[end].group == runs[begin].group) ++end;
        choose_reading(begin, end);
    }
    for (std::size_t i = 0; i < runs.size(); ++i) {
        if (runs[i].taken && runs[i].field != 0) fields_.observe(runs[i], batch.bytes_of(runs[i]), verdicts_[i].proven);
    }
    std::vector<RepeatHabit*> habits(runs.size());
    for (std::size_t i = 0; i < runs.size(); ++i) {
        habits[i] = &verdicts_[i].shape->repeats;
        if (runs[i].taken && !verdicts_[i].proven) {
            const bool in_field = fields_.holds_traffic(runs[i], has_proof());
            is_log_ |= in_field;
            runs[i].taken = in_field || is_plausible(i);
        }
        if (runs[i].taken) sides_seen_[static_cast<std::size_t>(runs[i].side)] = true;
    }
    if (!has_proof() && !is_log_) drop_chance_finds();
    repeat_filter_.apply(batch, habits, two_sided(), repeated);
}

/// Any long text has some hex. If no checksum holds, the text is a log only if it has at least a byte for each line, or
/// three lines with a direction mark.
void LogJudge::drop_chance_finds() {
    std::size_t bytes = 0;
    std::size_t marked = 0;
    for (const LogRun& run : batch_->runs) {
        bytes += run.taken ? run.size() : 0;
        marked += run.taken && run.lead == Lead::direction && run.size() >= shortest_frame ? 1 : 0;
    }
    if (bytes == 0) return;
    is_log_ = marked >= 3 || bytes >= batch_->runs.back().line;
    if (is_log_) return;
    for (LogRun& run : batch_->runs) {
        if (std::exchange(run.taken, false) && run.size() >= shortest_frame) doubted.add(run.line);
    }
}

/// Tries each start and end of the run, and keeps the pair with the most bytes in good frames. Each result is a vote.
/// After enough trials, the votes decide for all later runs of the shape.
void LogJudge::try_bounds(const LogRun& run, RunVerdict& verdict) {
    constexpr std::uint32_t enough_trials = 200;
    RunShape& shape = *verdict.shape;
    // Text is full of short lists of numbers, and one in 65536 has a good checksum.
    const std::size_t shortest = run.ordinary && run.lead == Lead::words ? 7 : shortest_frame;
    const std::size_t widest = run.ends[2] - run.starts[2];
    const bool end_in_doubt = run.ends[1] < run.ends[2];
    const bool in_doubt = end_in_doubt || run.starts[1] > run.starts[2];
    const std::uint32_t trials = end_in_doubt ? std::ranges::max(shape.end_votes) : shape.trials;
    if ((shape.proven && !in_doubt) || widest < shortest || trials >= enough_trials || patience_ == 0) return;
    ++shape.trials;
    // Bounds with only good frames lose only to bounds with two more bytes, since a CRC still holds after an added 00.
    std::size_t best = 0;
    for (std::uint8_t start = 0; std::size_t{start} < run.starts.size(); ++start) {
        for (std::uint8_t end = 0; std::size_t{end} < run.ends.size(); ++end) {
            if (!is_new_bound(run.starts, start) || !is_new_bound(run.ends, end)) continue;
            if (run.ends[end] < run.starts[start] + std::max(best + (verdict.whole ? 2 : 0), shortest)) continue;
            const Bytes bytes = batch_->between(run.starts[start], run.ends[end]);
            const std::size_t good = score_(bytes);
            if (good >= best) verdict.equal_starts = (good == best ? verdict.equal_starts : 0) | 1U << start;
            if (good < best || (good == best && good < bytes.size())) continue;
            best = good;
            verdict.bounds = {start, end};
            verdict.whole = good == bytes.size();
        }
    }
    if (!verdict.bounds) {
        --patience_;
        return;
    }
    shape.wholes += verdict.whole ? 1 : 0;
    ++shape.start_votes[verdict.bounds->first];
    shape.end_votes[verdict.bounds->second] += end_in_doubt ? 1 : 0;
}

void LogJudge::set_bounds(LogRun& run, const RunVerdict& verdict) {
    RunShape& shape = *verdict.shape;
    const std::pair habit{most_voted(shape.start_votes), most_voted(shape.end_votes)};
    auto [start, end] = verdict.bounds.value_or(habit);
    if (!verdict.whole && (verdict.equal_starts >> habit.first & 1U) != 0) start = habit.first;
    if (run.begins_in_time) {
        if (start != LogRun::inner_bound) run.stamp.time -= run.stamp.time % std::chrono::seconds{1};
    } else if (start == LogRun::inner_bound && run.starts[start] == run.starts[0] + 1) {
        // The first number may be a stray byte, which must stay. It is left out only if it equals the length, or if
        // most lines have such a number, as they do with a counter.
        const std::size_t digits = batch_->bytes[run.starts[0]];
        const bool length = digits / 16 * 10 + digits % 16 == run.ends[end] - run.starts[start];
        if (!length && (habit.first != start || shape.start_votes[start] < 2)) start = 0;
        if (start != 0) counted.add(run.line);
    }
    if (run.starts[start] < run.ends[end]) {
        run.starts[0] = run.starts[start];
        run.ends[0] = run.ends[end];
    }
    if (run.size() >= shortest_frame)
        (run.after_numbers ? shape.frames_follow_numbers : shape.frames_stand_first) = true;
    // Of a shape that has often failed, only the first bytes in each batch are scored.
    if (shape.proven || (shape.vain_weighings > 2 && shape.evidence.size() > 3 * evidence_kept)) return;
    const Bytes bytes = batch_->bytes_of(run);
    shape.evidence.insert(shape.evidence.end(), bytes.begin(), bytes.end());
    shape.fresh = true;
    shape.frame_like |= !run.ordinary && run.size() >= shortest_frame;
}

void LogJudge::weigh_evidence() {
    // Among many numbers, some pass for a frame by chance.
    constexpr std::size_t least_share = 16;
    for (std::size_t i = 0; i < verdicts_.size(); ++i) {
        RunShape& shape = *verdicts_[i].shape;
        if (std::exchange(shape.fresh, false) && shape.evidence.size() >= shortest_frame) {
            const std::size_t size = shape.evidence.size();
            const std::size_t needed = shape.frame_like ? size / least_share + 1 : std::max<std::size_t>(size / 2, 13);
            shape.proven = shape.wholes * least_share > shape.trials || score_(shape.evidence) >= needed;
            ++shape.vain_weighings;
            const Bytes last =
                Bytes(shape.evidence).last(shape.proven ? 0 : std::min(evidence_kept, shape.evidence.size()));
            shape.evidence = ByteBuffer(last.begin(), last.end());
        }
        const LogRun& run = batch_->runs[i];
        if (shape.proven) proven_spellings_ |= bit(run.spelling);
        const auto size = static_cast<std::int64_t>(run.size() >= shortest_frame ? run.size() : 0);
        if (run.spelling == Spelling::unpadded) decimal_lead_ -= size;
        if (run.spelling == Spelling::decimal) decimal_lead_ += size;
    }
}

bool LogJudge::is_proven(const LogRun& run, const RunVerdict& verdict) const {
    if (verdict.whole) return true;
    const RunShape& shape = *verdict.shape;
    // The 92 in "1,3,196,92" ends a list of numbers. It is a stray byte only where frames follow numbers too.
    const bool ends_list = run.after_numbers && run.size() < shortest_frame && !run.cut;
    if (ends_list && shape.frames_stand_first && !shape.frames_follow_numbers) return false;
    if (shape.proven) return true;
    // Two digits look the same in these spellings.
    if (run.spelling != Spelling::pairs) return false;
    return std::ranges::any_of(std::array{Spelling::packed, Spelling::unpadded}, [&](Spelling spelling) {
        if (!was_used(spelling) || (spelling == Spelling::packed && run.size() > 1)) return false;
        const auto found = shapes_.find(shape_key(run, spelling));
        return found != shapes_.end() && found->second.proven;
    });
}

/// Keeps one way to read a group's digits. That is pairs of hex digits, unless checksums hold in another way.
void LogJudge::choose_reading(std::size_t begin, std::size_t end) {
    const auto reading = [](const LogRun& run) {
        const bool other = run.spelling == Spelling::unpadded || run.spelling == Spelling::decimal ||
                           run.spelling == Spelling::verbatim;
        return other ? run.spelling : Spelling::pairs;
    };
    Spelling chosen = Spelling::pairs;
    std::tuple<bool, bool, std::size_t> best{};
    std::uint32_t most_wholes = 0;
    for (std::size_t i = begin; i < end; ++i) {
        const LogRun& run = batch_->runs[i];
        RunVerdict& verdict = verdicts_[i];
        verdict.proven = is_proven(run, verdict);
        // The checksum of an ASCII frame may have only eight bits, so it holds by chance in a log of hex. The reading
        // with more good frames wins.
        if (run.spelling == Spelling::verbatim) {
            if (verdict.proven && (best == decltype(best){} || verdict.shape->wholes > most_wholes))
                chosen = run.spelling;
            continue;
        }
        most_wholes = std::max(most_wholes, verdict.shape->wholes);
        // Without a checksum, "17" makes as good a frame in either base. The rest of the log tells which it is.
        if (run.spelling == Spelling::decimal && chosen == Spelling::unpadded && verdict.shape->proven &&
            run.size() == std::get<2>(best) && (decimal_lead_ > 0 || (decimal_lead_ == 0 && run.separator == ','))) {
            chosen = run.spelling;
        }
        const std::tuple merit{verdict.whole, verdict.shape->proven, run.size()};
        // "8 01 03 00" is a length and padded bytes, though "8" could be an unpadded byte.
        const std::size_t spare = std::get<2>(best) >= shortest_frame && !verdict.whole ? 1 : 0;
        const bool padded = std::get<1>(best) && std::get<2>(best) + spare >= run.size();
        if (!verdict.proven || merit <= best || padded) continue;
        best = merit;
        chosen = reading(run);
    }
    for (std::size_t i = begin; i < end; ++i) batch_->runs[i].taken = reading(batch_->runs[i]) == chosen;
}

/// Whether a run is traffic although no checksum holds in its shape.
bool LogJudge::is_plausible(std::size_t index) {
    const LogRun& run = batch_->runs[index];
    const Bytes bytes = batch_->bytes_of(run);
    const bool familiar = !has_proof() || was_used(run.spelling);
    if (run.size() < shortest_frame) {
        const bool marked = run.lead == Lead::direction && !run.ordinary && !run.in_sentence;
        return (marked && familiar) || is_in_column(index) || completes_frame(index);
    }
    // Many programs show a part of a frame again, before or after it. That copy is not traffic.
    constexpr std::size_t reach = 8;
    bool begins_alike = false;
    for (std::size_t i = index - std::min(index, reach); i < std::min(index + reach, verdicts_.size()); ++i) {
        const LogRun& other = batch_->runs[i];
        if (!other.taken || !verdicts_[i].proven || other.size() < shortest_frame) continue;
        const Bytes others = batch_->bytes_of(other);
        const bool answers = run.side != Side::unknown && other.side != Side::unknown && run.side != other.side;
        if (run.label != 0 && !answers && contains(as_text(others), as_text(bytes))) return false;
        begins_alike |= std::ranges::equal(others.first(2), bytes.first(2));
    }
    const bool mac_address = run.looks_like_mac_address();
    bool plausible = !run.ordinary && (familiar || run.lead == Lead::direction);
    if (mac_address && !run.ends_line) plausible &= begins_alike;
    if (run.lead == Lead::words) {
        const bool suggestive = run.side != Side::unknown || (!has_proof() && run.size() > 6);
        plausible &= begins_alike || (run.is_hex_list() && suggestive && !mac_address);
    }
    plausible = plausible || completes_frame(index);
    const bool worth_a_note = run.is_hex_list() && !run.ordinary && !mac_address;
    if (!plausible && worth_a_note) doubted.add(run.line);
    return plausible;
}

/// Whether the run is one of several marked lines with a byte each.
bool LogJudge::is_in_column(std::size_t index) const {
    const LogRun& run = batch_->runs[index];
    if (run.lead != Lead::direction || run.spelling != Spelling::prefixed || !run.ends_line) return false;
    constexpr std::size_t reach = 4;
    for (std::size_t i = index - std::min(index, reach); i < std::min(index + reach, verdicts_.size()); ++i) {
        const std::uint64_t line = batch_->runs[i].line;
        if (verdicts_[i].shape == verdicts_[index].shape && (line == run.line + 1 || line + 1 == run.line)) return true;
    }
    return false;
}

/// Whether the run ends the frame of the line above, though a comment follows or other words lead to it.
bool LogJudge::completes_frame(std::size_t index) {
    constexpr std::uint32_t enough_failures = 100;
    constexpr std::size_t longest_frame = 300;
    const LogRun& run = batch_->runs[index];
    RunShape& shape = *verdicts_[index].shape;
    if (shape.vain_completions >= enough_failures || run.size() > longest_frame) return false;
    scratch_.clear();
    for (std::size_t i = index; i-- > index - std::min(index, longest_frame) && scratch_.size() < longest_frame;) {
        const LogRun& above = batch_->runs[i];
        if (scratch_.empty() && above.line + 1 < run.line) return false;
        if (!above.taken) continue;
        if (scratch_.empty() && (above.line == run.line || !above.ends_line || verdicts_[i].whole)) return false;
        const Bytes bytes = batch_->bytes_of(above).last(std::min(above.size(), longest_frame));
        scratch_.insert(scratch_.begin(), bytes.begin(), bytes.end());
    }
    if (scratch_.empty()) return false;
    const std::size_t before = score_(scratch_);
    const Bytes bytes = batch_->bytes_of(run);
    scratch_.insert(scratch_.end(), bytes.begin(), bytes.end());
    const bool completes = score_(scratch_) > before + bytes.size();
    shape.vain_completions = completes ? 0 : shape.vain_completions + 1;
    return completes;
}

}  // namespace bustap::files
