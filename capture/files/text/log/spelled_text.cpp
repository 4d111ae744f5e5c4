#include "capture/files/text/log/spelled_text.hpp"

#include <algorithm>

#include "capture/files/text/characters.hpp"

namespace bustap::files {
namespace {

constexpr std::uint8_t start_of_text = 2;
constexpr std::uint8_t end_of_text = 3;

Escape numbered_escape(std::string_view digits, std::size_t size, bool named) {
    const auto value = digits.size() == 2 ? parse_hex(digits) : std::nullopt;
    return value ? Escape{static_cast<std::uint8_t>(*value), size, named} : Escape{};
}

Escape bracketed_escape(std::string_view text) {
    const std::size_t close = run_end(text.substr(0, 6), 1, is_alphanumeric);
    // In ASCII each closing bracket stands two places after its partner.
    if (char_at(text, close) != text[0] + 2 || close < 3) return {};
    const std::string_view name = text.substr(1, close - 1);
    // "<FF>" is a byte far more often than a form feed.
    if (const Escape number = numbered_escape(name.substr(name.starts_with("0x") ? 2 : 0), close + 1, false)) {
        return number;
    }
    if (name.size() > 3) return {};
    const auto same = [](char a, char b) { return to_lower(a) == to_lower(b); };
    for (std::uint8_t byte = 0; byte < 0x80; byte = byte == 0x1F ? 0x7F : byte + 1) {
        if (!std::ranges::equal(name, control_name(byte), same)) continue;
        // Other names, such as "[ACK]" or "<sub>", are just as often plain words.
        return {byte, close + 1, byte == start_of_text || byte == end_of_text || byte == '\r' || byte == '\n'};
    }
    return {};
}

Escape backslash_escape(std::string_view text) {
    const char letter = char_at(text, 1);
    if (letter == 'x' || letter == 'X') return numbered_escape(text.substr(2, 2), 4, true);
    if (text.starts_with("\\u00")) return numbered_escape(text.substr(4, 2), 6, true);
    const std::size_t end = run_end(text.substr(0, 4), 1, is_octal);
    if (const auto octal = parse_number(text.substr(1, end - 1), 8); octal && *octal <= 0xFF) {
        return {static_cast<std::uint8_t>(*octal), end};
    }
    constexpr std::string_view letters = "abtnvfre\\\"'";
    constexpr std::string_view meanings{"\a\b\t\n\v\f\r\x1B\\\"'", letters.size()};
    const std::size_t found = letters.find(letter);
    return found == std::string_view::npos ? Escape{} : Escape{static_cast<std::uint8_t>(meanings[found]), 2};
}

Escape caret_escape(std::string_view text) {
    const char letter = char_at(text, 1);
    // A check character may be a caret, with the next frame's "[STX]" or "\x02" after it.
    if (letter < '?' || letter > '_' || (letter != '^' && escape_at(text, 1))) return {};
    // Only "^B" is surely a byte. "^C" is just as often a key press.
    return {static_cast<std::uint8_t>(letter ^ '@'), 2, letter == 'B'};
}

/// Whether a quoted string gives a byte by its number.
bool has_numbered_escape(std::string_view text) {
    for (std::size_t at = text.find('\\'); at != std::string_view::npos; at = text.find('\\', at + 2)) {
        if (char_at(text, at + 1) == 'x' || is_octal(char_at(text, at + 1))) return true;
    }
    return text.starts_with("\\u00");
}

/// Adds the character or escape at `at`, and returns its size.
std::size_t take_character(std::string_view line, std::size_t at, bool quoted, ByteBuffer& bytes) {
    const auto first = static_cast<std::uint8_t>(line[at]);
    const auto second = static_cast<std::uint8_t>(char_at(line, at + 1));
    Escape escape = !quoted || first == '\\' ? escape_at(line, at) : Escape{};
    // Programs that hold bytes in a string print them as Latin-1 letters.
    if (!escape && (first & 0xFEU) == 0xC2 && (second & 0xC0U) == 0x80) {
        escape = {static_cast<std::uint8_t>(unsigned{first} << 6U | (second & 0x3FU)), 2};
    }
    bytes.push_back(escape ? escape.byte : first);
    return escape ? escape.size : 1;
}

LogRun& add_text_run(const LogRun& model, std::uint32_t start, LogBatch& batch) {
    LogRun& run = batch.runs.emplace_back(model);
    run.spelling = Spelling::text;
    run.starts.fill(start);
    run.ends.fill(batch.end());
    return run;
}

bool begins_with_at_sign(std::string_view text) {
    return text.size() >= 6 && text[0] == '@' && is_hex(text[1]) && is_hex(text[2]) && is_alphanumeric(text[3]);
}

}  // namespace

Escape escape_at(std::string_view text, std::size_t at) {
    text.remove_prefix(at);
    if (text.empty()) return {};
    if (is_among(text[0], "<[{")) return bracketed_escape(text);
    if (text[0] == '\\') return backslash_escape(text);
    if (text[0] == '^') return caret_escape(text);
    if (text[0] == start_of_text || text[0] == end_of_text) return {static_cast<std::uint8_t>(text[0]), 1, true};
    const auto picture = static_cast<std::uint8_t>(char_at(text, 2) ^ '\x80');
    return text.starts_with("\xE2\x90") && picture < ' ' ? Escape{picture, 3, true} : Escape{};
}

std::size_t read_verbatim(std::string_view line, ByteRange group, const LogRun& model, LogBatch& batch) {
    std::size_t at = group.offset + group.size / 2;
    std::size_t end = run_end(line, at, is_hex);
    while (at > group.offset && is_hex(line[at - 1])) --at;
    const bool is_long = end - at >= shortest_frame + 2 && (end - at) * 2 >= group.size;
    if (!is_long || char_at(line, at - 1) != ':') return group.end();
    const std::uint32_t start = batch.end();
    for (const std::string_view part : {line.substr(at - 1, end - at + 1), std::string_view("\r\n")}) {
        batch.bytes.insert(batch.bytes.end(), part.begin(), part.end());
    }
    for (const std::uint8_t ending : as_bytes("\r\n")) {
        if (const Escape escape = escape_at(line, end); escape.byte == ending) end += escape.size;
    }
    LogRun& run = add_text_run(model, start, batch);
    run.spelling = Spelling::verbatim;
    run.ordinary = true;
    return std::max(end, group.end());
}

void SpelledText::start_line(std::string_view line) {
    plain_until_ = unquoted_until_ = 0;
    has_escapes_ = line.find('\\') != std::string_view::npos;
}

bool SpelledText::begins(std::string_view line, std::size_t at, const LogRun& model) {
    if (begins_with_at_sign(line.substr(at))) return true;
    const bool open = open_label_ && model.line <= open_line_ + 2 && (model.label == open_label_ || model.label == 0);
    if (const Escape escape = escape_at(line, at)) {
        const char next = char_at(line, at + escape.size);
        // "\x01 \x03" and "<02><03>" are lists of bytes.
        const bool listed =
            line[at] == '\\' && is_among(next, " ,") && line.substr(at + escape.size, 4).find("\\x") < 3;
        if (escape.named) return !listed;
        return open || (escape.byte == start_of_text && run_end(line, at + escape.size, is_hex) > at + escape.size + 2);
    }
    if (!is_alphanumeric(line[at]) || at < plain_until_) return false;
    // The rest of a frame that began on the line above.
    plain_until_ = run_end(line, at, [](char c) { return is_alphanumeric(c) || c == '*'; });
    const Escape escape = escape_at(line, plain_until_);
    if (open) return escape || plain_until_ == line.size();
    return escape.named && (escape.byte == end_of_text || (escape.byte == '\r' && line[plain_until_ - 1] == '*'));
}

std::size_t SpelledText::read(std::string_view line, std::size_t at, const LogRun& model, LogBatch& batch) {
    const std::size_t quote = line[at] == 'b' ? at + 1 : at;
    if (is_among(char_at(line, quote), "\"'")) {
        const std::size_t end = read_quoted(line, quote, model, batch);
        return end > quote ? end : at;
    }
    if (!begins(line, at, model)) return at;
    const std::uint32_t start = batch.end();
    const char opening = at > 0 && is_among(line[at - 1], "\"'") ? line[at - 1] : ' ';
    // A blank is data between STX and ETX, and as the check character after them. Elsewhere it ends the text.
    bool inside = open_label_ && model.line <= open_line_ + 2 && line[at] != '@';
    bool checked = true;
    bool escaped = false;
    std::size_t end = at;
    while (end < line.size() && (inside || !checked || (!is_blank(line[end]) && line[end] != opening))) {
        const bool first = end == at;
        const std::size_t size = take_character(line, end, false, batch.bytes);
        end += size;
        escaped |= size > 1;
        const std::uint8_t byte = batch.bytes.back();
        const bool ends_text = inside && byte == end_of_text;
        const bool starts_text = checked && byte == start_of_text && (first || line[at] != '\\');
        inside = (inside || (starts_text && is_alphanumeric(char_at(line, end)))) && !ends_text;
        checked = !ends_text;
    }
    open_label_ = inside ? std::optional(model.label) : std::nullopt;
    open_line_ = model.line;
    LogRun& run = add_text_run(model, start, batch);
    run.ends_line = run_end(line, end, is_blank) == line.size();
    run.ordinary = !escaped;
    // The carriage return that ends a frame may have ended the line. The checksum will tell.
    if (run.ends_line && batch.bytes.back() >= ' ') {
        batch.bytes.push_back('\r');
        run.ends[2] = run.ends[3] = batch.end();
    }
    return end;
}

std::size_t SpelledText::read_quoted(std::string_view line, std::size_t at, const LogRun& model, LogBatch& batch) {
    const bool python = char_at(line, at - 1) == 'b' && !is_alphanumeric(char_at(line, at - 2));
    const bool expected = expects_string(model);
    if ((!has_escapes_ && !python && !expected) || at < unquoted_until_) return at;
    const bool apostrophe = line[at] == '\'' && is_alphanumeric(char_at(line, at - 1)) && !python;
    if (apostrophe) return at;
    // A message in JSON may quote Python's bytes within its own quotes.
    const std::string_view plain = line.substr(at, line.substr(at, 256).find('\\')).substr(0, 256);
    const auto opens_bytes = [&](std::string_view mark) { return contains(plain, mark); };
    if (!python && std::ranges::any_of(std::array{" b'", " b\"", "\"b'", "\"b\""}, opens_bytes)) return at;
    std::size_t close = at + 1;
    while (close < line.size() && line[close] != line[at]) close += line[close] == '\\' ? 2 : 1;
    const std::string_view content = line.substr(at + 1, close - at - 1);
    const bool escaped = has_numbered_escape(content);
    const bool is_hex_text = content.size() >= 2 * shortest_frame &&
                             run_end(content, 0, [](char c) { return is_hex(c) || c == ' '; }) == content.size();
    const bool fragment = python ? !is_hex_text : model.lead == Lead::direction && has_escapes_ && content.size() < 8;
    if (content.empty() || (!escaped && !expected && !fragment && !begins_with_at_sign(content))) {
        unquoted_until_ = close + 1;
        return at;
    }
    const std::uint32_t start = batch.end();
    for (std::size_t i = 0; i < content.size();) i += take_character(content, i, true, batch.bytes);
    LogRun& run = add_text_run(model, start, batch);
    run.ends_line = close + 1 >= line.size();
    run.ordinary = !escaped;
    run.shortened = close < line.size() && line.substr(close + 1).starts_with("...");
    if (escaped) quoted_labels_[static_cast<std::size_t>(model.side)] = model.label;
    return std::min(close + 1, line.size());
}

}  // namespace bustap::files
