#include "setup/typed_frames.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>

#include "base/error.hpp"
#include "base/escape.hpp"
#include "base/spelling.hpp"
#include "dissectors/protocol_info.hpp"
#include "dissectors/segmenter/segmenter.hpp"

namespace bustap {
namespace {

UsageError bad_hex(std::string_view cause) {
    return UsageError(
        printable(fmt::format("--hex: {}. Write two hexadecimal digits for each byte, such as \"01 03 00 00 00 02 C4 "
                              "0B\", or a whole frame of an ASCII protocol, such as \":010300000002FA\".",
                              cause)));
}

/// `word` has no separator in it, and is in lower case.
bool append_typed_word(ByteBuffer& bytes, std::string_view word) {
    if (word.ends_with('h')) word.remove_suffix(1);
    do {
        for (const std::string_view prefix : {"0x", "x"}) {
            if (word.starts_with(prefix)) word.remove_prefix(prefix.size());
        }
        const std::string_view digits = word.substr(0, word.find("0x"));
        const bool is_hex = std::ranges::all_of(digits, [](char c) { return hex_digit(c) >= 0; });
        if (!is_hex || digits.empty() || (digits.size() > 1 && digits.size() % 2 != 0)) return false;
        for (std::size_t at = 0; at < digits.size(); at += 2) {
            bytes.push_back(static_cast<std::uint8_t>(parse_hex(digits.substr(at, 2)).value_or(0)));
        }
        word.remove_prefix(digits.size());
    } while (!word.empty());
    return true;
}

/// Reads control characters as bustap prints them ("<STX>", "<C4>") and as programs write them ("\\r").
std::string parse_typed_text(std::string_view text) {
    std::string characters =
        boost::replace_all_copy(boost::replace_all_copy(std::string(text), "\\r", "\r"), "\\n", "\n");
    for (unsigned code = 0; code <= 0xFF; ++code) {
        const std::string character(1, static_cast<char>(code));
        if (const std::string name = spelled(as_bytes(character)); name != character)
            boost::ireplace_all(characters, name, character);
    }
    return characters;
}

/// Whether all of the bytes are frames of ASCII protocols. The frames may be damaged.
bool holds_only_text_frames(Bytes bytes) {
    bool all_fit = true;
    Segmenter segmenter({}, [&](const Frame& frame) { all_fit &= !frame.is_noise() && info(*frame.protocol).is_text; });
    segmenter.feed({.bytes = bytes});
    segmenter.finish();
    return all_fit && !bytes.empty();
}

/// Nobody types the line end of an ASCII frame, so each usual one is tried. A correct checksum decides.
std::optional<std::string> parse_text_frames(std::string_view text) {
    const std::string typed = parse_typed_text(text);
    const std::string line = typed.substr(0, typed.find_last_not_of("\r\n") + 1);
    for (const std::string& frames : {typed, line + "\r\n", line + '\r'}) {
        if (!typed.empty() && good_frame_bytes(as_bytes(frames)) == frames.size()) return frames;
    }
    for (const std::string& frames : {line + "\r\n", line + '\r', typed}) {
        if (holds_only_text_frames(as_bytes(frames))) return frames;
    }
    return std::nullopt;
}

class TypedFrames final : public Source {
public:
    TypedFrames(const std::vector<std::string>& texts, const Setup& setup) {
        for (const std::string& text : texts) frames_.push_back(parse_typed_frame(text));
        if (setup.protocols.size() == 1) protocol_ = bustap::info(*setup.protocols.front()).name;
    }

    const Chunk* next() override {
        if (next_ == frames_.size()) return nullptr;
        const Bytes bytes = frames_[next_++];
        // People paste a request and its reply as one. Only bytes with no good frame in them are kept whole.
        const bool is_whole = good_frame_bytes(bytes) == 0 && bytes.size() <= Frame::max_size;
        chunk_ = {.bytes = bytes,
                  .protocol = is_whole ? protocol_ : std::nullopt,
                  .edges = is_whole ? Edges::exact : Edges::likely};
        return &chunk_;
    }

    [[nodiscard]] SourceInfo info() const override { return {.description = "typed in hexadecimal"}; }

private:
    std::vector<ByteBuffer> frames_;
    std::optional<std::string_view> protocol_;
    std::size_t next_ = 0;
    Chunk chunk_;
};

}  // namespace

ByteBuffer parse_typed_hex(std::string_view text) {
    constexpr std::string_view separators = " \t\r\n,;:.-_|[]<>{}()\\$#%'\"";
    std::string rest(text);
    // Web pages and manuals part their bytes with no-break spaces.
    boost::replace_all(rest, "\u00A0", " ");
    ByteBuffer bytes;
    for (std::size_t at = 0; (at = rest.find_first_not_of(separators, at)) != rest.npos;) {
        const std::string word = rest.substr(at, rest.find_first_of(separators, at) - at);
        if (!append_typed_word(bytes, lower_case(word))) {
            const bool is_odd = std::ranges::all_of(word, [](char c) { return hex_digit(c) >= 0; });
            throw bad_hex(fmt::format("'{}' {}", word, is_odd ? "has an odd number of digits" : "is not hexadecimal"));
        }
        at += word.size();
    }
    if (bytes.empty()) throw bad_hex("there are no bytes");
    return bytes;
}

ByteBuffer parse_typed_frame(std::string_view text) {
    const std::optional<std::string> characters = parse_text_frames(text);
    try {
        // ":0103..." is valid as hexadecimal too, since a colon may separate bytes.
        ByteBuffer bytes = parse_typed_hex(text);
        if (!characters || good_frame_bytes(bytes) > 0) return bytes;
    } catch (const UsageError&) {
        if (!characters) throw;
    }
    return {characters->begin(), characters->end()};
}

std::unique_ptr<Source> open_typed_frames(const std::vector<std::string>& texts, const Setup& setup) {
    return std::make_unique<TypedFrames>(texts, setup);
}

}  // namespace bustap
