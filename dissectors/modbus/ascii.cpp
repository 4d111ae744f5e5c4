#include "dissectors/modbus/ascii.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <numeric>

#include "dissectors/modbus/fields.hpp"
#include "dissectors/modbus/layout.hpp"
#include "dissectors/modbus/pdu.hpp"
#include "dissectors/text_framer.hpp"

//     : station(2) function(2) data LRC(2) CR LF
namespace bustap::modbus {
namespace {

constexpr std::string_view digits_of_either_case = "0123456789ABCDEFabcdef";

std::uint8_t lrc_of(Bytes body) {
    return static_cast<std::uint8_t>(0U - std::accumulate(body.begin(), body.end(), 0U));
}

ByteRange spelled_range(ByteRange in_body) { return {1 + 2 * in_body.offset, 2 * in_body.size}; }

/// Whether the text is all pairs of digits between its start and its end, with room for a body and an LRC.
bool has_lrc(std::string_view text) {
    return text.size() >= 2 * min_body + 5 && text.size() % 2 == 1 &&
           text.find_first_not_of(digits_of_either_case, 1) == text.size() - 2;
}

class AsciiFramer final : public TextFramer {
public:
    AsciiFramer()
        : TextFramer({.head = {":", digits_of_either_case, digits_of_either_case, digits_of_either_case,
                               digits_of_either_case},
                      .trailer = 1}) {}

    /// Some digits differ from a colon by one bit. So until a good frame has come, a damaged start is not accepted, or
    /// any hexadecimal text would make a frame.
    [[nodiscard]] Match find_doubtful(const Window& window) const override {
        if (has_good_frame_) return TextFramer::find_doubtful(window);
        const Match match = can_start(window.bytes[0]) ? TextFramer::find_doubtful(window) : Match{};
        return match.check == Check::ok || has_lrc(as_text(window.bytes.first(match.size))) ? match : Match{};
    }

    [[nodiscard]] Duration allowed_pause() const override { return std::chrono::seconds{1}; }

    void accept(Bytes frame, const Match& match) override {
        if (match.check != Check::ok) return;
        has_good_frame_ = true;
        // Diagnostics 0003 gives a station another character in place of LF. Bit 7 may hold parity.
        constexpr std::string_view change_of_end = "080003";
        if (frame.size() != std::string_view(":01080003CC00LL\r\n").size()) return;
        std::array<char, 8> digits{};
        std::ranges::transform(frame.subspan(3, digits.size()), digits.begin(), seven_bits);
        const std::string_view text(digits.data(), digits.size());
        if (text.starts_with(change_of_end)) ends_.set(parse_hex(text.substr(change_of_end.size())).value_or('\n'));
    }

private:
    void verify(std::string_view text, Match& match) const override {
        unsigned sum = 0;
        const bool is_whole = text[0] == ':' && has_lrc(text) && text[text.size() - 2] == '\r' &&
                              ends_[static_cast<std::uint8_t>(text.back())];
        for (std::size_t at = 1; is_whole && at + 2 < text.size(); at += 2)
            sum += parse_hex(text.substr(at, 2)).value_or(0);
        match.check = is_whole && sum % 256 == 0 ? Check::ok : Check::bad;
    }

    bool has_good_frame_ = false;
    std::bitset<256> ends_{1U << '\n'};  ///< The characters that may follow the CR.
};

class AsciiAssembler final : public Assembler {
public:
    [[nodiscard]] std::unique_ptr<Assembler> clone() const override { return std::make_unique<AsciiAssembler>(*this); }

    /// Of a damaged frame, the body is what comes before the first character that is no digit.
    void assemble(Message& message) override {
        const std::string_view text = as_text(message.text);
        body_.clear();
        for (std::size_t at = 1; at + 2 <= text.size(); at += 2) {
            const auto byte = parse_hex(text.substr(at, 2));
            if (!byte) break;
            body_.push_back(static_cast<std::uint8_t>(*byte));
        }
        if (has_lrc(text)) body_.pop_back();
        message.body = body_;
        listeners_.follow(message);
    }

    [[nodiscard]] ByteRange locate(ByteRange in_body) const override { return spelled_range(in_body); }

private:
    ByteBuffer body_;
    Listeners listeners_;
};

void spell_ranges(std::vector<Field>& fields) {
    for (Field& field : fields) {
        field.range = spelled_range(field.range);
        spell_ranges(field.children);
    }
}

class Ascii final : public PduProtocol {
public:
    Ascii() : PduProtocol({"modbus-ascii", "Modbus ASCII", "LRC", "mbascii", /*is_text=*/true}) {}

    [[nodiscard]] std::unique_ptr<Framer> make_framer() const override { return std::make_unique<AsciiFramer>(); }
    [[nodiscard]] std::unique_ptr<Assembler> make_assembler() const override {
        return std::make_unique<AsciiAssembler>();
    }

    void add_fields(FieldCursor& fields, const Message& message) const override {
        fields.characters("Start", 1);
        std::vector<Field> of_body;
        FieldCursor body(message.body, of_body);
        add_body_fields(body, message);
        spell_ranges(of_body);
        for (Field& field : of_body) fields.add(std::move(field));
        if (!has_lrc(as_text(message.text))) return;
        add_checksum(fields, message);
        fields.characters("End", 2);
    }

    [[nodiscard]] std::optional<Checksum> checksum(const Message& message) const override {
        const std::string_view text = as_text(message.text);
        if (!has_lrc(text)) return std::nullopt;
        const std::size_t at = text.size() - 4;
        return Checksum{{at, 2},
                        ShortText::hex(parse_hex(text.substr(at, 2)).value_or(0), 2),
                        ShortText::hex(lrc_of(message.body), 2)};
    }
};

}  // namespace

const Protocol& ascii() {
    static const Ascii instance;
    return instance;
}

}  // namespace bustap::modbus
