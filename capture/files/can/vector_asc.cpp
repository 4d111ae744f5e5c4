#include "capture/files/can/vector_asc.hpp"

#include <algorithm>

//     base hex  timestamps absolute
//        0.004000 1  42B             Rx   d 3 3F CB 00
//        0.004000 CANFD   1 Rx  42B  [name]  0 0 3  3 3F CB 00  130000  130  0 ...
namespace bustap::files {
namespace {

class VectorAscSyntax final : public CanSyntax {
public:
    [[nodiscard]] std::string_view title() const override { return "a Vector ASC log"; }

    [[nodiscard]] CanLine read(std::string_view text) override {
        LineWords words(text);
        const std::string_view first = words.next();
        if (first == "base") {
            base_ = words.next() == "dec" ? 10 : 16;
            is_relative_ = text.find("relative") != std::string_view::npos;
        }
        const auto time = parse_decimal_time(first, std::chrono::seconds{1});
        if (!time || first.find_first_of(".,") == std::string_view::npos) return {};
        now_ = is_relative_ ? std::min(now_ + *time, max_time) : *time;

        CanLine line{.time = now_, .bus = words.next()};
        const bool has_long_form = line.bus == "CANFD";
        if (has_long_form) line.bus = words.next();
        if (!parse_number(line.bus, 10)) return {};
        std::string_view identifier = words.next();
        std::string_view direction = words.next();
        if (has_long_form) std::swap(identifier, direction);
        if (is_keyword(identifier, " errorframe ")) {
            line.kind = CanLineKind::error_frame;
            return line;
        }
        if (!is_keyword(direction, " rx tx ") || (!has_long_form && !is_keyword(words.peek(), " d r "))) return {};
        const bool is_extended = identifier.ends_with('x') || identifier.ends_with('X');
        identifier.remove_suffix(is_extended ? 1 : 0);
        const bool is_sound = set_identifier(line, parse_number(identifier, base_), is_extended) &&
                              (has_long_form ? take_long_form(line, words) : take_short_form(line, words));
        line.kind = is_sound ? CanLineKind::frame : CanLineKind::damaged;
        return line;
    }

private:
    bool take_short_form(CanLine& line, LineWords& words) const {
        if (is_keyword(words.next(), " r ")) {
            line.identifier |= can::remote;
            return true;
        }
        const auto code = parse_number(words.next(), base_);
        return code && take_data(line, words, std::min<std::uint64_t>(*code, can::classic_size), base_);
    }

    /// An adapter for CAN FD logs classic frames in this form too.
    bool take_long_form(CanLine& line, LineWords& words) const {
        constexpr std::uint32_t remote_flag = 0x10;
        constexpr std::uint32_t flexible_flag = 0x1000;
        const bool has_name = !is_digit(char_at(words.peek(), 0));
        for (int skipped = has_name ? 4 : 3; skipped > 0; --skipped) words.next();
        if (!take_data(line, words, parse_number(words.next(), 10), base_)) return false;
        for (int skipped = 2; skipped > 0; --skipped) words.next();
        const std::uint32_t flags = parse_hex(words.next()).value_or(flexible_flag);
        if ((flags & remote_flag) != 0) line.identifier |= can::remote;
        if ((flags & flexible_flag) != 0) line.identifier |= can::flexible;
        return true;
    }

    Time now_{};
    int base_ = 16;
    bool is_relative_ = false;
};

}  // namespace

std::unique_ptr<CanSyntax> vector_asc_syntax() { return std::make_unique<VectorAscSyntax>(); }

}  // namespace bustap::files
