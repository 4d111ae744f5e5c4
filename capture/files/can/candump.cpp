#include "capture/files/can/candump.hpp"

#include <algorithm>

#include "capture/files/text/stamp_scale.hpp"

//     (1760000000.004000) can0 42B#3FCB00
//      (2025-10-09 08:53:20.004000)  can0  RX - -  42B   [3]  3F CB 00
namespace bustap::files {
namespace {

class CandumpSyntax final : public CanSyntax {
public:
    [[nodiscard]] std::string_view title() const override { return "the output of candump"; }

    [[nodiscard]] CanLine read(std::string_view text) override {
        CanLine line;
        text.remove_prefix(run_end(text, 0, is_blank));
        if (text.starts_with("DROPCOUNT")) return {.kind = CanLineKind::overrun, .bus = dropping_interface(text)};
        const std::size_t close = text.starts_with('(') ? text.find(')') : std::string_view::npos;
        if (close != std::string_view::npos) line.time = time_in(text.substr(1, close - 1));
        LineWords words(text.substr(close + 1));
        line.bus = words.next();
        if (words.peek() == "RX" || words.peek() == "TX") {
            for (int i = 0; i < 3; ++i) words.next();
        }
        const std::string_view word = words.next();
        const std::size_t hash = word.find('#');
        const std::string_view digits = word.substr(0, hash);
        const auto number = digits.size() == 3 || digits.size() == 8 ? parse_hex(digits) : std::nullopt;
        const bool has_size = is_among(char_at(words.peek(), 0), "[{");
        if (!number || (hash == std::string_view::npos && !has_size))
            return {.kind = line.time ? CanLineKind::damaged : CanLineKind::other};

        constexpr std::uint32_t error_flag = 0x2000'0000;
        if ((*number & error_flag) != 0) {
            line.kind = CanLineKind::error_frame;
            return line;
        }
        const bool is_sound =
            set_identifier(line, number, digits.size() == 8) &&
            (hash == std::string_view::npos ? take_spaced(line, words) : take_compact(line, word.substr(hash + 1)));
        line.kind = is_sound ? CanLineKind::frame : CanLineKind::damaged;
        return line;
    }

private:
    /// "DROPCOUNT: dropped 2 CAN frames on 'can0' socket"
    static std::string_view dropping_interface(std::string_view text) {
        text.remove_prefix(text.find('\'') + 1);
        return text.substr(0, text.find('\''));
    }

    std::optional<Time> time_in(std::string_view text) {
        if (const auto seconds = parse_decimal_time(text, std::chrono::seconds{1})) return seconds;
        const Stamp stamp = match_clock(text, 0).stamp;
        return stamp ? std::optional{scale_.place(stamp)} : std::nullopt;
    }

    static bool take_compact(CanLine& line, std::string_view text) {
        if (to_lower(char_at(text, 0)) == 'r') {
            line.identifier |= can::remote;
            return true;
        }
        if (text.starts_with('#')) {
            line.identifier |= can::flexible;
            text.remove_prefix(std::min<std::size_t>(2, text.size()));
        }
        // A length code above 8 may follow an underscore.
        for (text = text.substr(0, text.find('_')); !text.empty(); text.remove_prefix(2)) {
            if (text.starts_with('.')) text.remove_prefix(1);
            const auto byte = parse_hex(text.substr(0, 2));
            if (!byte || text.size() < 2 || line.size == line.data.size()) return false;
            line.data[line.size++] = static_cast<std::uint8_t>(*byte);
        }
        return true;
    }

    static bool take_spaced(CanLine& line, LineWords& words) {
        const std::string_view length = words.next();
        if (length.size() < 3 || !is_among(length.back(), "]}")) return false;
        if (words.peek() == "remote") {
            line.identifier |= can::remote;
            return true;
        }
        if (length.size() == 4) line.identifier |= can::flexible;
        const std::string_view digits = length.substr(1, length.size() - 2);
        if (length.starts_with('[')) return take_data(line, words, parse_number(digits, 10));
        const auto code = parse_hex(digits);
        return code && take_data(line, words, std::min<std::uint64_t>(*code, can::classic_size));
    }

    StampScale scale_;
};

}  // namespace

std::unique_ptr<CanSyntax> candump_syntax() { return std::make_unique<CandumpSyntax>(); }

}  // namespace bustap::files
