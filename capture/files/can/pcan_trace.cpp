#include "capture/files/can/pcan_trace.hpp"

#include <algorithm>
#include <string>

//     1.1       1)         4.0  Rx         042B  3  3F CB 00
//     2.1       1         4.000 DT 1      042B Rx -  3    3F CB 00
namespace bustap::files {
namespace {

class PcanTraceSyntax final : public CanSyntax {
public:
    [[nodiscard]] std::string_view title() const override { return "a PCAN trace"; }

    [[nodiscard]] CanLine read(std::string_view text) override {
        text.remove_prefix(run_end(text, 0, is_blank));
        if (text.starts_with(';')) read_heading(LineWords(text.substr(1)).next());
        if (!is_digit(char_at(text, 0))) return {};
        CanLine line{.kind = CanLineKind::frame, .bus = "1"};
        LineWords words(text);
        // Version 1.0 has no heading that says so.
        if (!has_version_ && !words.peek().ends_with(')')) return {};
        std::optional<std::uint64_t> size;
        for (const char column : columns_) {
            // The line of an error frame has columns of its own after its bus.
            if (column == 'D' || (line.kind != CanLineKind::frame && column != 'B')) break;
            if (!read_column(column, words.next(), line, size)) line.kind = CanLineKind::damaged;
        }
        if (line.kind != CanLineKind::frame) return line;
        if (words.peek() == "RTR") line.identifier |= can::remote;
        if (words.peek() == "ERROR") line.kind = CanLineKind::error_frame;
        const bool has_data = line.kind == CanLineKind::frame && (line.identifier & can::remote) == 0;
        if (has_data && !take_data(line, words, size)) line.kind = CanLineKind::damaged;
        return line;
    }

private:
    /// The letters are those of $COLUMNS.
    void read_heading(std::string_view word) {
        constexpr auto layouts = std::to_array<std::pair<std::string_view, std::string_view>>(
            {{"1.1", "NOTILD"}, {"1.2", "NOBTILD"}, {"1.3", "NOBTIRLD"}, {"2.0", "NOTIdlD"}, {"2.1", "NOTBIdRLD"}});
        const std::string_view value = word.substr(word.find('=') + 1);
        if (word.starts_with("$FILEVERSION=")) {
            has_version_ = true;
            for (const auto& [version, columns] : layouts) {
                if (version == value) columns_ = columns;
            }
        } else if (word.starts_with("$COLUMNS=")) {
            columns_ = value.substr(0, 64);
            std::erase(columns_, ',');
        }
    }

    static bool read_column(char column, std::string_view word, CanLine& line, std::optional<std::uint64_t>& size) {
        constexpr std::array<std::uint64_t, 16> flexible_sizes{0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64};
        switch (column) {
            case 'O': line.time = parse_decimal_time(word, std::chrono::milliseconds{1}); return line.time.has_value();
            case 'B': line.bus = word; return word == "-" || parse_number(word, 10).has_value();
            case 'T': read_type(word, line); return !word.empty();
            case 'I':
                if (word == "FFFFFFFF") line.kind = CanLineKind::other;  // The adapter's status.
                return word == "FFFFFFFF" || set_identifier(line, parse_number(word, 16), word.size() > 4);
            case 'l': size = parse_number(word, 10); return size.has_value();
            case 'L':
                size = parse_number(word, 10);
                if (!size || *size >= flexible_sizes.size()) return false;
                size = (line.identifier & can::flexible) != 0 ? flexible_sizes[static_cast<std::size_t>(*size)]
                                                              : std::min<std::uint64_t>(*size, can::classic_size);
                return true;
            default: return true;
        }
    }

    static void read_type(std::string_view type, CanLine& line) {
        if (type == "RR") {
            line.identifier |= can::remote;
        } else if (is_keyword(type, " fd fb fe bi ")) {
            line.identifier |= can::flexible;
        } else if (!is_keyword(type, " dt rx tx ")) {
            line.kind = is_keyword(type, " er error ") ? CanLineKind::error_frame : CanLineKind::other;
        }
    }

    std::string columns_ = "NOILD";
    bool has_version_ = false;
};

}  // namespace

std::unique_ptr<CanSyntax> pcan_trace_syntax() { return std::make_unique<PcanTraceSyntax>(); }

}  // namespace bustap::files
