#include "exporters/rows/text_writer.hpp"

#include <algorithm>
#include <array>

#include "base/escape.hpp"
#include "capture/per_link.hpp"
#include "dissectors/protocol_info.hpp"
#include "dissectors/words/summary.hpp"
#include "exporters/rows/row_terms.hpp"
#include "exporters/rows/text_details.hpp"
#include "exporters/rows/time_column.hpp"

namespace bustap::rows {
namespace {

using namespace std::string_view_literals;

namespace ansi {
constexpr std::string_view reset = "\x1b[0m";
constexpr std::string_view heading = "\x1b[1m";
constexpr std::string_view faint = "\x1b[2m";
constexpr std::string_view damaged = "\x1b[31m";
constexpr std::string_view refused = "\x1b[1;35m";
constexpr std::string_view odd = "\x1b[33m";
constexpr std::string_view request = "\x1b[36m";
}  // namespace ansi

std::string_view row_colour(const Message& message) {
    if (message.frame.is_damaged()) return ansi::damaged;
    if (message.error) return ansi::refused;
    if (message.turn == Turn::first_try) return ansi::request;
    return message.turn == Turn::answer ? "" : ansi::odd;
}

std::string_view direction_sign(Role role) {
    switch (role) {
        case Role::request: return "->";
        case Role::response: return "<-";
        case Role::unknown: return "??";
        case Role::noise: break;
    }
    return "~~";
}

/// Lays short ASCII cells into blanks, to reach the output in one append. A cell that is too long pushes the rest
/// along.
class AlignedCells {
public:
    static constexpr std::size_t longest = 23;

    AlignedCells() { text_.fill(' '); }

    void right(std::string_view cell, std::size_t width) {
        size_ += width - std::min(width, cell.size());
        left(cell, 0);
    }
    void left(std::string_view cell, std::size_t width) {
        std::ranges::copy(cell, text_.begin() + size_);
        size_ += std::max(width, cell.size()) + 2;
    }
    void move_to(std::string& out) {
        out.append(text_.data(), size_);
        text_.fill(' ');
        size_ = 0;
    }

private:
    std::array<char, 160> text_;  ///< Ample for six cells, none longer than `longest`.
    std::size_t size_ = 0;
};

struct TextCells {
    std::string_view n;
    std::string_view time;
    std::string_view link;
    std::string_view client;
    std::string_view direction;
    std::string_view station;
    std::string_view name;
    std::string_view protocol;
    std::string_view latency;
};

/// Zero leaves a column out. Columns appear and widen as the capture goes on, and the heading then comes again.
struct TextWidths {
    std::size_t time = 0;
    std::size_t link = 0;
    std::size_t client = 0;
    std::size_t protocol = 10;
    bool operator==(const TextWidths&) const = default;
};

class TextWriter final : public RowWriter {
public:
    explicit TextWriter(const RowOptions& options) : options_(options), time_(options.time) {
        if (options_.name_width > 0) options_.name_width = std::clamp<std::size_t>(options_.name_width, 4, 32);
    }

    void skip(std::string& /*out*/, const Message& message) override { time_.observe(message.frame); }

    void write(std::string& out, const Message& message) override {
        time_.observe(message.frame);
        widen_for(message);
        put_remarks(out, message);
        const std::string_view colour = options_.colour ? row_colour(message) : "";
        if (!colour.empty()) out += colour;
        put_cells(out, message);
        append_summary(out, message);
        append_marks_remark(out, message.frame.marks);
        if (!colour.empty()) out += ansi::reset;
        if (shows_bytes(message)) {
            out += options_.colour ? ansi::faint : "";
            append_frame_bytes(out += "  | ", message);
            out += options_.colour ? ansi::reset : "";
        }
        out += '\n';
        if (options_.field_tree) append_field_tree(out, message);
    }

private:
    /// Where the summary cannot say all that was on the wire.
    [[nodiscard]] bool shows_bytes(const Message& message) const {
        if (options_.field_tree || message.frame.bytes.empty()) return false;
        return options_.all_bytes || message.frame.is_damaged() || message.role == Role::noise ||
               message.role == Role::unknown;
    }

    void widen_for(const Message& message) {
        // Room for any IPv4 address, and for its port, spares a new heading for each longer one.
        constexpr std::size_t usual_client = 15, usual_server = 19, usual_link = 8, widest = 48;
        const Frame& frame = message.frame;
        widths_.time = time_.width();
        if (!frame.is_noise()) widths_.protocol = std::max(widths_.protocol, info(*frame.protocol).name.size());
        if (frame.among_links) {
            const std::size_t usual = frame.link->medium == Medium::network ? usual_server : usual_link;
            widths_.link =
                std::min(std::max({widths_.link, usual, options_.link_width, display_width(link_of(message))}), widest);
        }
        if (frame.client != nullptr) {
            widths_.client = std::min(std::max({widths_.client, usual_client, frame.client->address.size()}), widest);
        }
    }

    void put_remarks(std::string& out, const Message& message) {
        const Frame& frame = message.frame;
        if (heading_widths_ != widths_) put_heading(out);
        if (const auto date = time_.new_date(frame); !date.empty()) put_remark(out, date, ansi::faint);
        const auto link = [&] { return frame.among_links ? printable(link_of(message)) + ": " : ""; };
        if (auto& line = lines_.at(*frame.link).line; frame.line && frame.line != line) {
            if (line) put_remark(out, link() + "the line settings are now " + to_string(*frame.line), ansi::faint);
            line = frame.line;
        }
        if (frame.interruption != Interruption::none)
            put_remark(out, link().append(terms_for(frame.interruption, frame.link->medium).explanation), ansi::odd);
    }

    void put_remark(std::string& out, std::string_view text, std::string_view colour) const {
        out.append(options_.colour ? colour : "").append("    ---  ").append(text);
        out.append(options_.colour ? ansi::reset : "") += '\n';
    }

    void put_heading(std::string& out) {
        heading_widths_ = widths_;
        out += options_.colour ? ansi::heading : "";
        lay_out(out, {"n", "time", "link", "client", "dir", "stn", options_.name_width > 0 ? "name" : "", "protocol",
                      "reply ms"});
        out.append("summary").append(options_.colour ? ansi::reset : "") += '\n';
    }

    void put_cells(std::string& out, const Message& message) {
        const DecimalText n(static_cast<std::int64_t>(message.n));
        const DecimalText station(message.station.value_or(0));
        const auto latency = message.latency ? std::optional{in_milliseconds(*message.latency, 1)} : std::nullopt;
        const std::string_view no_station = message.broadcast ? "all"sv : ""sv;
        lay_out(out, {.n = n.view(),
                      .time = time_.text(message.frame),
                      .link = link_of(message),
                      .client = message.frame.client != nullptr ? message.frame.client->address : std::string_view(),
                      .direction = direction_sign(message.role),
                      .station = message.station && !message.broadcast ? station.view() : no_station,
                      .name = message.station_name,
                      .protocol = message.frame.is_noise() ? "" : info(*message.frame.protocol).name,
                      .latency = latency ? latency->view() : ""sv});
    }

    void lay_out(std::string& out, const TextCells& row) const {
        AlignedCells cells;
        const auto put_name = [&](std::string_view name, std::size_t width) {
            cells.move_to(out);
            const std::size_t start = out.size();
            append_printable(out, name);
            cells.left("", width - std::min(width, display_width(std::string_view(out).substr(start))));
        };
        cells.right(row.n, 7);
        if (widths_.time > 0) cells.right(row.time, widths_.time);
        if (widths_.link > 0) put_name(row.link, widths_.link);
        if (widths_.client > 0) put_name(row.client, widths_.client);
        cells.left(row.direction, 3);
        cells.right(row.station, 3);
        if (options_.name_width > 0 || !row.name.empty()) put_name(row.name, options_.name_width);
        // A user's own protocol may have a name of any length.
        if (widths_.protocol <= AlignedCells::longest) {
            cells.left(row.protocol, widths_.protocol);
        } else {
            put_name(row.protocol, AlignedCells::longest);
        }
        if (widths_.time > 0) cells.right(row.latency, 8);
        cells.move_to(out);
    }

    struct ShownLine {
        explicit ShownLine(const Link& /*link*/) {}
        std::optional<LineSettings> line;
    };

    RowOptions options_;
    TimeColumn time_;
    TextWidths widths_;
    std::optional<TextWidths> heading_widths_;
    PerLink<ShownLine> lines_;
};

}  // namespace

std::unique_ptr<RowWriter> make_text_writer(const RowOptions& options) { return std::make_unique<TextWriter>(options); }

}  // namespace bustap::rows
