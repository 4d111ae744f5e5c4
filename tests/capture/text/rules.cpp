#include "tests/capture/text/rules.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "capture/files/text/log/log_scanner.hpp"
#include "tests/support/catch.hpp"

namespace bustap::files::rules {

void check_equal(std::string_view input, const std::string& actual, std::string_view expected) {
    INFO(std::string(input.substr(0, 1000)));
    CHECK(actual == std::string(expected));
}

void check_rules(const std::function<std::string(std::string_view)>& describe, std::initializer_list<Rule> rules) {
    for (const Rule& rule : rules) {
        for (const Example& example : {rule.shown, rule.near_miss}) {
            check_equal(fmt::format("{}: {}", rule.name, example.text), describe(example.text), example.expected);
        }
    }
}

FrameScorer known_frames(std::vector<ByteBuffer> more) {
    for (const char* frame : {"01030AC45B", "0103027F9B3E", "11062034557890"}) more.push_back(from_hex(frame));
    return [frames = std::move(more)](Bytes bytes) {
        std::size_t good = 0;
        const std::string_view text = as_text(bytes);
        for (const ByteBuffer& frame : frames) {
            for (std::size_t at = 0; (at = text.find(as_text(frame), at)) != std::string_view::npos;
                 at += frame.size()) {
                good += frame.size();
            }
        }
        return std::min(good, bytes.size());
    };
}

std::string hex_of(Bytes bytes) {
    std::string text;
    append_hex(text, bytes);
    return text;
}

std::string_view arrow_of(Side side) { return side == Side::unknown ? "" : (side == Side::first ? ">" : "<"); }

std::string seconds_of(Duration time) { return fmt::format("{:.14g}", to_seconds(time)); }

std::string repeated(std::string_view text, std::size_t count) {
    std::string all;
    while (count-- > 0) all += text;
    return all;
}

void add_word(std::string& text, std::string_view word) { text.append(text.empty() ? "" : " ").append(word); }

LogBatch scanned(std::string_view text) {
    LogScanner scanner;
    LogBatch batch;
    for (std::uint64_t number = 1; !text.empty(); ++number) scanner.scan(take_until(text, '\n'), number, false, batch);
    return batch;
}

TextResult read_text(OpenReader* open, std::string_view text, FileOptions options) {
    TextResult result;
    const auto note = [&](const std::string& whole) {
        add_word(result.notes, whole.substr(0, whole.find(". ")) + ';');
    };
    if (!options.score) options.score = known_frames();
    options.note = [&](NoteLevel, const std::string& whole) { note(whole); };
    try {
        Input input(as_bytes(text));
        const auto reader = open(input, options);
        while (const Chunk* chunk = reader->next()) {
            add_word(result.chunks, chunk->timing == Timing::none ? "" : seconds_of(chunk->time) + '@');
            result.chunks += fmt::format("{}{}{}{}", chunk->interruption == Interruption::none ? "" : "~",
                                         arrow_of(chunk->side), hex_of(chunk->bytes), chunk->marks.empty() ? "" : "!");
            result.bytes.insert(result.bytes.end(), chunk->bytes.begin(), chunk->bytes.end());
        }
        result.description = reader->info().description;
    } catch (const InputError& error) {
        note(std::string("error: ") + error.what());
    }
    return result;
}

ByteBuffer random_bytes(Dice& dice, std::size_t count) {
    ByteBuffer all(count);
    for (std::uint8_t& byte : all) byte = dice.byte();
    return all;
}

}  // namespace bustap::files::rules
