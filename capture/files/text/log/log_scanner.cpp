#include "capture/files/text/log/log_scanner.hpp"

#include <algorithm>
#include <utility>

#include "base/csv.hpp"
#include "capture/files/text/characters.hpp"

namespace bustap::files {
namespace {

/// "Sent to the drive:", "--- Sent to the drive ---"
bool is_title(std::string_view line) {
    return line.ends_with(':') || line.ends_with("--") || line.ends_with("==") || line.ends_with("**");
}

}  // namespace

void LogScanner::scan(std::string_view line, std::uint64_t number, bool cut, LogBatch& batch) {
    line_ = unquoter_.unquoted(line);
    batch_ = &batch;
    first_run_ = batch.runs.size();
    prefix_ = {.run = {.line = number, .cut = cut}};
    spelled_.start_line(line_);
    for (std::size_t at = run_end(line_, 0, is_blank); at < line_.size();) at = run_end(line_, step(at), is_blank);
    finish_line();
}

std::size_t LogScanner::step(std::size_t at) {
    const char c = line_[at];
    if (prefix_.after_frame && (c == '#' || line_.substr(at).starts_with("//"))) return line_.size();
    std::size_t end = is_alphanumeric(c) && !prefix_.run.cut ? read_time(at) : at;
    if (end == at) end = read_bytes(at);
    if (end > at) return end;
    if (is_alphanumeric(c) || !is_ascii(c)) return read_word(at);
    if (c == '<' || c == '>') return read_arrow(at);
    prefix_.brackets += static_cast<int>(c == '[' || c == '(') - static_cast<int>(c == ']' || c == ')');
    return at + 1;
}

std::size_t LogScanner::read_time(std::size_t at) {
    const auto ends_line = [&](const StampMatch& match) {
        return run_end(line_, match.end, [](char c) { return !is_alphanumeric(c); }) == line_.size();
    };
    const bool timed = static_cast<bool>(prefix_.run.stamp);
    if (StampMatch match = match_clock(line_, at)) {
        if (match.may_be_bytes && char_at(line_, at - 1) != '[' && is_three_bytes(match, ends_line(match))) return at;
        // socat writes microseconds with nine digits.
        if (line_.substr(match.end).starts_with("  length=") && match.end >= 10 &&
            line_.substr(match.end - 10, 4) == ".000") {
            match.stamp.time += match.stamp.time % std::chrono::seconds{1} * 999;
        }

        add_stamp(match.stamp);
        // In "10:54:16:01 03 00", the checksums tell whether 01 is hundredths or the first byte.
        const std::string_view tail = line_.substr(match.end - 3, 7);
        prefix_.run.begins_in_time = match.stamp.fraction && tail.size() == 7 && tail[0] == ':' && is_digit(tail[2]) &&
                                     tail[3] == ' ' && is_hex(tail[4]) && is_hex(tail[5]) && tail[6] == ' ';
        return match.end - (prefix_.run.begins_in_time ? 2 : 0);
    }
    // ESP-IDF begins with "I (milliseconds)".
    const std::size_t digits_end = run_end(line_, at, is_digit);
    if (at == 3 && line_.substr(1, 2) == " (" && is_among(line_[0], "EWIDV") && char_at(line_, digits_end) == ')') {
        const auto count = static_cast<double>(parse_number(line_.substr(at, digits_end - at), 10).value_or(0));
        const auto time = scaled_time(count, std::chrono::milliseconds{1});
        prefix_ = {.run = {.line = prefix_.run.line}, .brackets = 1};
        if (time) add_stamp({.time = *time, .kind = StampKind::elapsed, .fraction = true});
        return digits_end;
    }
    const StampMatch match = match_elapsed(line_, at);
    if (!match || (match.may_be_bytes && (timed || prefix_.words || ends_line(match)))) return at;
    // After words, the number is a measured value or a time-out. After a sign, it is the time since the line before.
    if (!timed && !prefix_.plain_words && !prefix_.after_frame && !is_among(char_at(line_, at - 1), "+-")) {
        add_stamp(match.stamp);
    }
    return match.end;
}

/// "10:03:02" may be a piece of a frame in a log that has colons between its bytes.
bool LogScanner::is_three_bytes(const StampMatch& clock, bool ends_line) {
    using namespace std::chrono_literals;
    if (ends_line && prefix_.firmness == Firmness::chevrons) return true;
    if (prefix_.run.stamp) return colon_bytes_ || ends_line;
    if (!ends_line) return false;
    if (prefix_.words || prefix_.marked) return colon_bytes_;
    // Alone on their lines, such numbers are times if they rise in small steps.
    if (clock_credit_ >= 3) return false;
    const Duration step = clock.stamp.time - last_clock_.value_or(-24h);
    const bool first = !std::exchange(last_clock_, clock.stamp.time);
    if (step == 0s) return clock_was_bytes_;
    const bool rises = step > 0s && step < 10min;
    if (!first) clock_credit_ = std::max(clock_credit_ + (rises ? 1 : -1), -4);
    clock_was_bytes_ = colon_bytes_ && clock_credit_ <= 0;
    return clock_was_bytes_;
}

void LogScanner::add_stamp(const Stamp& stamp) {
    if (!stamp) return;
    // Either the time follows its bytes, or two lines have lost the break between them.
    if (prefix_.after_frame) prefix_ = {.run = {.line = prefix_.run.line}};
    // A system logger may have put its own, coarser time first.
    const Stamp& earlier = prefix_.run.stamp;
    const bool finer = stamp.fraction && !earlier.fraction && stamp.kind == StampKind::clock;
    if (earlier && !finer && earlier.kind <= stamp.kind) return;
    prefix_.run.stamp = stamp;
    prefix_.run.stamp_line = prefix_.run.line;
}

std::size_t LogScanner::read_bytes(std::size_t at) {
    LogRun& model = prefix_.run;
    const bool bare = !prefix_.words && !prefix_.after_frame;
    const bool marked = prefix_.marked && (bare || prefix_.firmness > Firmness::hint || !prefix_.plain_words);
    model.lead = marked ? Lead::direction : (bare ? Lead::nothing : Lead::words);
    model.group = batch_->end();
    const std::size_t first = batch_->runs.size();
    std::size_t end = spelled_.read(line_, at, model, *batch_);
    // The mark belongs to this string, and not to others that follow it on the line.
    if (end > at && is_among(line_[end - 1], "\"'")) prefix_.marked = false;
    if (end == at) {
        const std::size_t limit = spelled_.expects_string(model) ? line_.find('"', at) : line_.size();
        end = group_.read(line_.substr(0, limit), at, model, *batch_);
        if (batch_->runs.size() > first) end = read_verbatim(line_, {at, end - at}, model, *batch_);
    }
    model.begins_in_time = false;
    // Only the first number after a name is its value.
    const std::string_view joint = line_.substr(prefix_.word_end, at - prefix_.word_end);
    const bool named =
        joint.size() <= 5 && run_end(joint, 0, [](char c) { return is_among(c, " \t=:\"'[("); }) == joint.size();
    bool frame = false;
    for (LogRun& run : std::span(batch_->runs).subspan(first)) {
        if (!named) run.field = 0;
        run.assigned = named && joint.starts_with('=');
        inherit(run);
        if (run.side == Side::unknown && !prefix_.plain_words && !prefix_.after_frame) run.side = block_side_;
        if (run.size() < shortest_frame || run.ordinary) continue;
        frame = true;
        if (run.size() > 6) colon_bytes_ = run.separator == ':';
    }
    if (frame) {
        prefix_.after_frame = true;
        prefix_.marked = false;
        prefix_.firmness = Firmness::none;
        model.side = Side::unknown;
        model.label = hashed_with(model.label, 1);
    }
    return end;
}

std::size_t LogScanner::read_word(std::size_t at) {
    if (!is_ascii(line_[at])) {
        const std::size_t end = run_end(line_, at + 1, [&](char c) { return !is_ascii(c); });
        const std::string_view text = line_.substr(at, end - at);
        const LogWord word = foreign_words(text);
        if (text.size() == 3 && text[0] == '\xE2') {  // A symbol.
            add_mark(word.side, word.firmness);
        } else {
            add_word(word, word_hash(text));
        }
        return end;
    }
    const std::size_t end = run_end(line_, at, is_alphanumeric);
    // "sendData2" is two words. Its digits are ignored, since a counter would give each line a different label.
    for (std::size_t part = at; is_letter(char_at(line_, part));) {
        const auto is_lower = [](char c) { return c >= 'a' && c <= 'z'; };
        const std::size_t part_end = run_end(line_, run_end(line_, part, is_upper), is_lower);
        const std::uint64_t hash = word_hash(line_.substr(part, part_end - part));
        const LogWord word = ascii_word(hash);
        // The b of Python's b'...' and the level in "[V]" say nothing.
        add_word(end == at + 1 && word.kind == LogWordKind::other ? LogWord{LogWordKind::level} : word, hash);
        prefix_.word_end = part_end;
        prefix_.run.field = hash;
        prefix_.run.called_data = word.kind == LogWordKind::content || word.kind == LogWordKind::unit;
        if (word.kind == LogWordKind::length) {
            const std::size_t digits = run_end(line_, end, [](char c) { return is_among(c, " :="); });
            const std::size_t digits_end = run_end(line_, digits, is_digit);
            if (digits_end > digits && !is_letter(char_at(line_, digits_end))) return digits_end;
        }
        part = part_end;
    }
    return end;
}

std::size_t LogScanner::read_arrow(std::size_t at) {
    const char arrow = line_[at];
    const std::size_t end = run_end(line_, at, [&](char c) { return c == arrow; });
    const bool opens_byte = arrow == '<' && escape_at(line_, end - 1);
    const std::size_t size = end - at - (opens_byte ? 1 : 0);
    const bool closes = arrow == '>' && size == 1 && is_alphanumeric(char_at(line_, at - 1));
    if (size > 0 && !closes)
        add_mark(arrow == '>' ? Side::first : Side::second, size > 1 ? Firmness::chevrons : Firmness::hint);
    return opens_byte && size > 0 ? end - 1 : end;
}

void LogScanner::add_word(LogWord word, std::uint64_t hash) {
    if (word.kind == LogWordKind::level) return;
    prefix_.words = true;
    prefix_.run.label = hashed_with(prefix_.run.label, hash);
    prefix_.run.retry |= word.kind == LogWordKind::retry;
    add_mark(word.side, word.firmness);
    if (word.kind != LogWordKind::other) return;
    prefix_.plain_words |= prefix_.brackets <= 0;
    prefix_.marked = false;
    if (prefix_.firmness == Firmness::hint) {
        prefix_.firmness = Firmness::none;
        prefix_.run.side = Side::unknown;
    }
}

void LogScanner::add_mark(Side side, Firmness firmness) {
    if (side == Side::unknown) return;
    prefix_.marked = true;
    if (firmness < prefix_.firmness) return;
    prefix_.firmness = firmness;
    prefix_.run.side = side;
}

void LogScanner::inherit(LogRun& run) const {
    if (!above_ || prefix_.after_frame) return;
    const LogRun& above = above_->run;
    const bool bare = run.lead == Lead::nothing;
    if (above_->wraps) {
        const bool alike = run.spelling == above.spelling && run.separator == above.separator;
        if (!run.cut && (!bare || run.stamp || (!alike && run.size() > 2))) return;
        run.label = above.label;
        run.lead = above.lead;
        run.retry = above.retry;
    }
    if (!run.stamp) {
        run.stamp = above.stamp;
        run.stamp_line = above.stamp_line;
        run.below_heading = !above_->wraps && above.stamp;
    }
    if (bare && above.side != Side::unknown) {
        run.side = above.side;
        run.below_heading = !above_->wraps;
        if (!above_->wraps) run.lead = Lead::direction;
    }
}

void LogScanner::finish_line() {
    const std::span<LogRun> runs = std::span(batch_->runs).subspan(first_run_);
    const LogRun& model = prefix_.run;
    const LogRun* last = nullptr;
    for (LogRun& run : runs) {
        if (!run.stamp && model.stamp.kind == StampKind::clock) {
            run.stamp = model.stamp;
            run.stamp_line = model.stamp_line;
        }
        if (run.spelling == Spelling::verbatim) continue;
        // A short run is a heading's counter or length, unless it is all there is.
        const bool alone = run.ends_line && !prefix_.words && !prefix_.after_frame && !model.stamp;
        const bool bytes = run.size() >= shortest_frame || alone;
        if (bytes && (last == nullptr || run.group != last->group || run.size() > last->size())) last = &run;
    }
    const auto is_marked_byte = [](const LogRun& run) { return run.ends_line && !run.ordinary; };
    follow_blocks(last != nullptr || std::ranges::any_of(runs, is_marked_byte));
    const bool heading = model.stamp || prefix_.marked;
    if (last != nullptr && (prefix_.after_frame || !heading || !last->ordinary || last->ends_line)) {
        above_ = last->ends_line ? std::optional(Above{*last, model.line, true}) : std::nullopt;
    } else if (heading) {
        Above above{model, model.line};
        if (!prefix_.marked) above.run.side = Side::unknown;
        // The time and the direction may each have a line.
        if (above_ && !above_->wraps && above_->line + 1 == model.line && !model.stamp) {
            above.run.stamp = above_->run.stamp;
            above.run.stamp_line = above_->run.stamp_line;
        }
        above_ = above;
    } else if (above_ && (above_->wraps || prefix_.words || model.line > above_->line + 1)) {
        above_.reset();
    }
}

/// A mark on a line of its own holds for the lines below it, up to the next mark or to other words.
void LogScanner::follow_blocks(bool has_bytes) {
    const std::string_view text = trimmed(line_);
    const Side side = prefix_.run.side;
    if (has_bytes) {
        const auto other_side = [&](const LogRun& run) { return run.side != Side::unknown && run.side != block_side_; };
        if (std::ranges::any_of(std::span(batch_->runs).subspan(first_run_), other_side)) block_side_ = Side::unknown;
    } else if (side != Side::unknown &&
               (!prefix_.plain_words || (prefix_.firmness > Firmness::hint && is_title(text)))) {
        block_side_ = side;
    } else if (prefix_.plain_words && !text.starts_with('#') && !text.starts_with("//")) {
        block_side_ = Side::unknown;
    }
}

}  // namespace bustap::files
