#include "capture/files/text/log/hex_group.hpp"

#include <algorithm>

#include "capture/files/text/characters.hpp"
#include "capture/files/text/log/log_words.hpp"
#include "capture/files/text/log/spelled_text.hpp"

namespace bustap::files {
namespace {

/// Whether `text` begins with a field that has a character for each of `bytes`, and has other fields after it.
bool begins_with_text_column(std::string_view text, Bytes bytes) {
    const auto separates = [](char c) { return is_among(c, " \t;|"); };
    const auto shows = [](char c, std::uint8_t byte) { return byte < ' ' || byte > '~' ? c == '.' : c == char(byte); };
    for (std::size_t at = 1; separates(char_at(text, at - 1)); ++at) {
        const std::string_view field = text.substr(at, bytes.size());
        if (!separates(char_at(text, at + bytes.size())) || !std::ranges::equal(field, bytes, shows)) continue;
        return field.size() >= shortest_frame || !std::ranges::all_of(field, is_hex);
    }
    return false;
}

}  // namespace

std::size_t HexGroup::read_number(std::size_t at, NumberGap gap) {
    const char first = char_at(line_, at);
    std::size_t begin = at;
    if ((first == '0' || first == '\\') && to_lower(char_at(line_, at + 1)) == 'x') begin += 2;
    if (first == '$') ++begin;
    if (first == '&' && char_at(line_, at + 1) == 'H') begin += 2;
    if (first == '1' && char_at(line_, at + 2) == '#' && line_[at + 1] == '6' && char_at(line_, at - 1) != '#')
        begin += 3;
    bool decimal = true;
    std::size_t end = begin;
    for (; end < line_.size() && is_hex(line_[end]); ++end) {
        // "0x010x03" has no separators.
        if (begin > at && end > begin && line_[end] == '0' && char_at(line_, end + 1) == 'x') break;
        decimal &= line_[end] <= '9';
    }
    const char next = char_at(line_, end);
    const bool suffixed = end == at + 2 && to_lower(next) == 'h' && !is_alphanumeric(char_at(line_, end + 1));
    if (end == begin || (is_letter(next) && !suffixed)) return at;
    const bool prefixed = begin > at || suffixed;
    numbers_.push_back({line_.substr(begin, end - begin), gap, prefixed, decimal && !prefixed});
    if (char_at(line_, at - 1) == '-' && numbers_.back().decimal) {
        numbers_.back().negative = gap == packed_gap(",-") || char_at(line_, at - 2) == '[';
        if (gap == packed_gap(",-")) numbers_.back().gap = ',';
    }
    return suffixed ? end + 1 : end;
}

/// Returns where the next number may begin, or zero if an arrow or a comment ends the group.
std::size_t HexGroup::read_gap(std::size_t at, NumberGap& gap) const {
    gap = 0;
    bool blanks = false;
    bool tab = false;
    for (int marks = 0; at < line_.size(); ++at) {
        const char c = line_[at];
        if (is_blank(c)) {
            blanks = true;
            tab |= c == '\t';
            continue;
        }
        // Some programs name the checksum's bytes. The checksum tells whether they belong to the frame.
        if (c == 'C' && numbers_.size() >= shortest_frame - 1 && line_.substr(at).starts_with("CRC") &&
            !is_alphanumeric(char_at(line_, at + 3))) {
            gap = 'C';
            at += 2;
            continue;
        }
        if (is_alphanumeric(c) || c == '$' || c == '&' || c == '\\') break;
        const bool bracket = (c == '>' && is_hex(line_[at - 1])) || (c == '<' && char_at(line_, at + 3) == '>');
        const bool hash_prefix = c == '#' && is_hex(char_at(line_, at + 1));
        if (++marks > 5 || !(bracket || hash_prefix || is_among(c, ":.,-;|[](){}'\"*_`"))) return 0;
        gap = gap << 8U | static_cast<std::uint8_t>(c);
    }
    if (tab && gap == 0) gap = '\t';
    // "12: 01:03" begins with a counter.
    if (blanks && (gap == ':' || gap == '.' || gap == '-')) gap = gap << 8U | ' ';
    return at;
}

/// "0x41 (A)" and "0x02 ([STX])" are one byte each.
void HexGroup::skip_own_character() {
    if (!line_.substr(end_).starts_with(" (") || !numbers_.back().prefixed) return;
    const std::size_t at = end_ + 2;
    Escape shown{static_cast<std::uint8_t>(char_at(line_, at)), 1};
    if (char_at(line_, at + 1) != ')') shown = escape_at(line_, at);
    // "[FF]" is the name of 0x0C here.
    const std::uint8_t byte = line_.substr(at).starts_with("[FF]") ? '\f' : shown.byte;
    if (char_at(line_, at + shown.size) == ')' && parse_number(numbers_.back().digits, 16) == byte) {
        end_ = at + shown.size + 1;
    }
}

bool HexGroup::text_column_at(std::size_t at) {
    constexpr std::size_t widest_dump = 65;
    if (numbers_.size() > widest_dump) return false;
    scratch_.clear();
    std::size_t offset_size = 0;
    for (const WrittenNumber& number : numbers_) {
        number.append_to(scratch_, Spelling::pairs);
        if (offset_size == 0) offset_size = scratch_.size();
    }
    const std::string_view rest = line_.substr(at);
    return is_text_column(rest, scratch_) || begins_with_text_column(rest, scratch_) ||
           (numbers_.size() > 1 && is_text_column(rest, Bytes(scratch_).subspan(offset_size)));
}

void HexGroup::read_numbers(std::size_t at) {
    end_ = read_number(at, 0);
    for (std::size_t last_width = 1; end_ > at && end_ < line_.size();) {
        skip_own_character();
        const std::size_t width = run_end(line_, end_, is_blank) - end_;
        const char mark = char_at(line_, end_ + width);
        const bool new_field = (mark == '|' || mark == ';') && static_cast<NumberGap>(mark) != numbers_.back().gap;
        if ((width > last_width || new_field) && text_column_at(end_)) {
            end_ = line_.size();
            return;
        }
        last_width = std::max<std::size_t>(width, 1);
        NumberGap gap = 0;
        const std::size_t next = read_gap(end_, gap);
        // In b'\x01%' the b is no number.
        const bool escaped = char_at(line_, next) == '\\';
        if (next == 0 || escaped != (line_[at] == '\\')) return;
        const std::size_t end = read_number(next, gap);
        if (end == next) return;
        // New punctuation after a number may show that it begins a time or a measured value.
        const char after = char_at(line_, end);
        if (numbers_.back().decimal && after != ' ' && static_cast<NumberGap>(after) != gap &&
            is_among(after, ":./-,") && (match_clock(line_, next) || match_elapsed(line_, next))) {
            numbers_.pop_back();
            return;
        }
        end_ = end;
    }
}

/// Removes a last number that is a length: "(12)" or "12 bytes" after twelve bytes, or "12 bytes" alone.
void HexGroup::drop_length() {
    const WrittenNumber& last = numbers_.back();
    if (!last.decimal || ends_line_ == (last.gap == 0)) return;
    const bool counts = parse_number(last.digits, 10) == numbers_.size() - 1;
    const std::size_t word = run_end(line_, end_, is_blank);
    const std::string_view name = line_.substr(word, run_end(line_, word, is_letter) - word);
    const bool unit = !name.empty() && ascii_word(word_hash(name)).kind == LogWordKind::unit;
    const bool bracketed = last.gap == '(' || last.gap == '[';
    if (unit ? counts || numbers_.size() == 1 : counts && bracketed) numbers_.pop_back();
}

std::size_t HexGroup::read(std::string_view line, std::size_t at, const LogRun& model, LogBatch& batch) {
    line_ = line;
    numbers_.clear();
    read_numbers(at);
    if (numbers_.empty()) return at;
    // A symbol such as "□" is no word.
    const auto begins_word = [](char c) { return is_alphanumeric(c) || static_cast<std::uint8_t>(c) > 0xE2; };
    ends_line_ = std::none_of(line.begin() + static_cast<std::ptrdiff_t>(end_), line.end(), begins_word);
    const bool word_follows = char_at(line, end_) == ' ' && begins_word(char_at(line, end_ + 1));
    drop_length();
    runs_.start_group(line, numbers_, ends_line_, word_follows);

    std::size_t single_digits = 0;
    std::size_t uneven = 0;
    std::size_t decimals = 0;
    for (const WrittenNumber& number : numbers_) {
        single_digits += !number.prefixed && number.digits.size() == 1 ? 1 : 0;
        uneven += !number.prefixed && number.digits.size() % 2 == 1 ? 1 : 0;
        decimals += number.decimal && (number.is_ordinary() || number.digits.size() == 3) ? 1 : 0;
    }
    LogRun run = model;
    run.group = batch.end();
    run.ordinary = uneven > 1;
    runs_.add_runs(Spelling::pairs, run, batch);
    run.ordinary = true;
    // In a log with one unpadded byte on each line, the bytes with two digits must have the same spelling as the rest.
    const bool lone = numbers_.size() == 1 && ends_line_ && numbers_.front().digits.front() != '0';
    // In "17 3 11 03 00 22", the padded bytes show that what stands before them is something else.
    const auto is_padded = [](const WrittenNumber& number) {
        return number.digits.size() == 2 && number.digits[0] == '0';
    };
    const auto is_single = [](const WrittenNumber& number) { return number.digits.size() == 1 && !number.prefixed; };
    const auto padded = std::ranges::find_if(numbers_, is_padded);
    const bool led = single_digits > 0 && std::count_if(padded, numbers_.end(), is_padded) > 1 &&
                     std::none_of(padded, numbers_.end(), is_single) && padded - numbers_.begin() > 1;
    if ((single_digits > 0 && !led) || lone) runs_.add_runs(Spelling::unpadded, run, batch);
    if (decimals > 0 && decimals + 1 >= numbers_.size()) runs_.add_runs(Spelling::decimal, run, batch);
    return end_;
}

}  // namespace bustap::files
