#include "capture/files/text/log/hex_runs.hpp"

#include <algorithm>

#include "capture/files/text/characters.hpp"

namespace bustap::files {

bool WrittenNumber::is_ordinary() const {
    if (prefixed) return false;
    if (decimal) return digits.front() != '0' || digits.size() == 1;
    return std::ranges::all_of(digits, is_letter) && !is_keyword(digits, " ff fe ");
}

void WrittenNumber::append_to(ByteBuffer& bytes, Spelling reading) const {
    if (reading != Spelling::decimal) return append_hex_digits(bytes, digits);
    const std::uint64_t value = parse_number(digits, 10).value_or(0);
    bytes.push_back(static_cast<std::uint8_t>(negative ? 256 - value : value));
}

void HexRuns::start_group(std::string_view line, Numbers numbers, bool ends_line, bool word_follows) {
    line_ = line;
    numbers_ = numbers;
    ends_line_ = ends_line;
    word_follows_ = word_follows;
}

void HexRuns::add_runs(Spelling reading, const LogRun& model, LogBatch& batch) {
    const auto fits = [&](const WrittenNumber& number) {
        const std::size_t width = number.digits.size();
        if (reading == Spelling::pairs) return width % 2 == 0 || (number.prefixed && width == 1);
        if (reading == Spelling::unpadded) return !number.prefixed && width <= 2;
        return number.decimal && (width < 3 || (width == 3 && number.digits <= "255"));
    };
    for (auto begin = numbers_.begin(); begin != numbers_.end();) {
        begin = std::find_if(begin, numbers_.end(), fits);
        const auto end = std::find_if_not(begin, numbers_.end(), fits);
        // Small numbers are common in any text. Fewer than a frame has count only if they are the whole group and end
        // the line.
        const bool alone = end - begin == std::ssize(numbers_) && ends_line_;
        const bool enough = reading == Spelling::pairs || alone || end - begin >= std::ptrdiff_t{shortest_frame};
        if (begin != end && enough) add_run({begin, end}, reading, model, batch);
        begin = end;
    }
}

NumberGap HexRuns::usual_gap(Numbers numbers) {
    const Numbers later = numbers.subspan(1);
    if (later.empty()) return 0;
    const auto count = [&](NumberGap gap) { return std::ranges::count(later, gap, &WrittenNumber::gap); };
    NumberGap usual = 0;
    auto most = count(usual);
    for (const std::size_t quarter : {2U, 3U, 1U}) {
        if (most * 2 > std::ssize(later)) break;
        const NumberGap gap = later[later.size() * quarter / 4].gap;
        const auto times = count(gap);
        constexpr std::array<NumberGap, 8> common{
            '\t', ':', '.', '-', ',', packed_gap("]["), packed_gap("><"), packed_gap("}{")};
        if (times <= most || (times < 3 && std::ranges::find(common, gap) == common.end())) continue;
        usual = gap;
        most = times;
    }
    return usual;
}

/// A change of punctuation or spelling cuts the numbers into pieces. The core is the longest piece, or, if that is
/// longer, the span of all pieces that are as long as a frame. `cuts` is set to the span from the first cut to the
/// last.
ByteRange HexRuns::core_of(Numbers numbers, Spelling reading, NumberGap usual, ByteRange& cuts) {
    const auto is_packed_frame = [](const WrittenNumber& number) {
        return number.digits.size() >= 10 && !number.is_ordinary();
    };
    cuts = {0, numbers.size()};
    if (std::ranges::all_of(numbers, is_packed_frame)) return cuts;
    const auto cut_before = [&](std::size_t i) {
        const WrittenNumber& before = numbers[i - 1];
        const WrittenNumber& number = numbers[i];
        if (number.gap != usual || number.prefixed != before.prefixed) return true;
        if (reading != Spelling::pairs) return false;
        const std::size_t width = number.digits.size();
        const std::size_t width_before = before.digits.size();
        if (width == width_before || std::max(width, width_before) <= 2) return false;
        // An offset or a counter stands first; a decoded value last.
        const bool after_counter = i <= 3 && before.decimal && width_before > width && numbers.size() > i + 2;
        return i == 1 || after_counter || (i + 1 == numbers.size() && number.decimal && width > width_before);
    };
    const auto weight = [&](ByteRange piece) {
        const WrittenNumber& first = numbers[piece.offset];
        if (piece.size > 1) return piece.size * std::max<std::size_t>(first.digits.size(), 2);
        const bool offset = piece.offset == 0 && numbers.size() > 1 && first.digits.size() <= 8;
        const bool time = first.decimal && first.is_ordinary() && first.digits.size() <= 13;
        return (offset ? 1 : (time ? 2 : std::max<std::size_t>(first.digits.size(), 2))) + (first.prefixed ? 1 : 0);
    };
    ByteRange longest;
    ByteRange frames;
    for (std::size_t begin = 0, end = 1; begin < numbers.size(); begin = end++) {
        while (end < numbers.size() && !cut_before(end)) ++end;
        const ByteRange piece{begin, end - begin};
        if (longest.size == 0 || weight(piece) > weight(longest)) longest = piece;
        if (piece.size >= shortest_frame && (frames.size == 0 || numbers[begin].gap != '(')) {
            frames = frames.size == 0 ? piece : ByteRange{frames.offset, end - frames.offset};
        }
        if (begin > 0) cuts = cuts.offset == 0 ? ByteRange{begin, 0} : ByteRange{cuts.offset, begin - cuts.offset};
    }
    return frames.size > longest.size ? frames : longest;
}

void HexRuns::add_run(Numbers numbers, Spelling reading, const LogRun& model, LogBatch& batch) {
    const NumberGap usual = usual_gap(numbers);
    if (reading != Spelling::pairs && usual == '.') return;  // A version or an IP address.
    ByteRange cuts;
    const ByteRange range = core_of(numbers, reading, usual, cuts);
    const Numbers core = numbers.subspan(range.offset, range.size);
    const bool may_be_counter = core.size() > 1 && core.front().decimal && !model.cut &&
                                (core.front().digits != "00" || model.begins_in_time || core[1].digits.size() > 2);
    const bool may_be_length = core.back().decimal && parse_number(core.back().digits, 10) == core.size() - 1;
    const bool may_be_comment = core.size() > 1 && &core.back() == &numbers_.back() && core.back().is_ordinary() &&
                                (!ends_line_ || may_be_length);

    const bool follows_frame = numbers.data() != numbers_.data() && !batch.runs.empty() &&
                               batch.runs.back().group == model.group && batch.runs.back().size() >= shortest_frame &&
                               reading == Spelling::pairs;

    LogRun& run = batch.runs.emplace_back(model);
    // The bounds count numbers first, and bytes once those are known.
    const auto bounds = [](auto... places) { return LogRun::Bounds{static_cast<std::uint32_t>(places)...}; };
    run.starts = bounds(range.offset, range.offset + (may_be_counter ? 1 : 0), 0, std::min(cuts.offset, range.offset));
    run.ends =
        bounds(range.end(), range.end() - (may_be_comment ? 1 : 0), numbers.size(), std::max(cuts.end(), range.end()));
    places_.clear();
    for (const WrittenNumber& number : numbers) {
        places_.push_back(batch.end());
        number.append_to(batch.bytes, reading);
    }
    places_.push_back(batch.end());
    for (std::uint32_t& start : run.starts) start = places_[start];
    for (std::uint32_t& end : run.ends) end = places_[end];

    const WrittenNumber& typical = core[core.size() / 2];
    const Spelling strict = typical.prefixed ? Spelling::prefixed : Spelling::pairs;
    const bool packed = typical.digits.size() > 2 && core.front().digits.size() > 2;
    run.spelling = reading != Spelling::pairs ? reading : (packed ? Spelling::packed : strict);
    describe(core, usual, run);
    run.in_sentence |= follows_frame && run.size() < shortest_frame;
}

void HexRuns::describe(Numbers core, NumberGap usual, LogRun& run) const {
    const bool first = &core.front() == &numbers_.front();
    const bool last = &core.back() == &numbers_.back();
    run.separator = static_cast<char>(usual);
    run.ends_line = last && ends_line_;
    run.after_numbers = !first;
    run.numbered = !first && core.front().gap == usual;

    // libmodbus writes what it sends as [01] and what it receives as <01>.
    const std::string_view digits = core.back().digits;
    const auto after = static_cast<std::size_t>(digits.data() - line_.data()) + digits.size();
    const bool alone = run.ends_line || line_.substr(after).starts_with(">ERROR");
    const bool listed = core.size() > 1 || (first && alone && digits.size() == 2);
    const char opening = char_at(line_, after - digits.size() - 1);
    const bool bracketed = listed && is_among(opening, "[<") && char_at(line_, after) == opening + 2;
    if (bracketed && run.lead != Lead::direction && run.side == Side::unknown) {
        run.side = opening == '[' ? Side::first : Side::second;
        if (run.lead == Lead::nothing) run.lead = Lead::direction;
    }
    if (bracketed) return;

    const bool ordinary = std::ranges::all_of(core, &WrittenNumber::is_ordinary);
    run.ordinary |= ordinary;
    if (run.spelling == Spelling::packed && core.size() == 1) {
        run.ordinary |= !run.ends_line || run.size() < shortest_frame || core.front().prefixed;
    }
    if (run.size() >= shortest_frame || run.cut) return;
    const bool starts_line = run.lead == Lead::nothing && !run.stamp;
    run.in_sentence = !last || (starts_line ? !ends_line_ : ordinary && word_follows_);
    run.ordinary |= !first || !run.ends_line;
}

}  // namespace bustap::files
