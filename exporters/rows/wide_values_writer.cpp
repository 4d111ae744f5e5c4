#include "exporters/rows/wide_values_writer.hpp"

#include <fmt/core.h>

#include <map>

#include "base/error.hpp"
#include "dissectors/protocol_info.hpp"
#include "dissectors/words/readings.hpp"
#include "exporters/rows/csv_fields.hpp"
#include "exporters/rows/spool.hpp"
#include "platform/local_clock.hpp"

namespace bustap::rows {
namespace {

/// What a spreadsheet can open, less the columns of the moment.
constexpr std::size_t max_wide_columns = 16'381;
/// No reading is later than its row's time by more than this.
constexpr Duration longest_round = std::chrono::seconds{2};

/// Appends the reading, and returns what must be said of it in the heading. Readings that differ in
/// that get a column each, so that no raw number or error code stands among temperatures.
std::string_view append_cell(std::string& out, const Value& value) {
    if (value.state != ValueState::good && value.state != ValueState::scale_unknown) {
        append_csv_field(out, value.text.empty() ? "error" : value.text);
        return "error";
    }
    if (!value.flags.empty() || !value.text.empty()) {
        std::string words;
        append_reading(words, value);
        append_csv_field(out, words);
        return {};
    }
    if (value.value) {
        append_number(out, value);
        return value.unit;
    }
    if (value.raw) append_raw(out, value);
    return "raw";
}

/// "Zone 3 pv (°C)", "4 sp bank 2 point 3 (raw)", "1 holding 0106 (raw)"
void append_column_title(std::string& out, const Message& message, const Value& value, bool written,
                         std::string_view remark) {
    const auto put = [&](std::string_view before, std::string_view text) {
        if (!text.empty()) (out += before) += text;
    };
    out += !message.station_name.empty() ? message.station_name : DecimalText(message.station.value_or(0)).view();
    put(" ", value.name);
    if (value.name.empty()) put(" ", area_of(message, written).view());
    if (value.name.empty()) put(" ", value.address.view());
    if (value.bank) put(" bank ", DecimalText(*value.bank).view());
    if (value.channel) put(" point ", DecimalText(*value.channel).view());
    put(" (", remark);
    if (!remark.empty()) out += ')';
}

/// The heading must name every variable, and the last may appear at the very end. So rows wait in a
/// spool, unless they are live.
class WideValuesWriter final : public RowWriter {
public:
    explicit WideValuesWriter(bool live) : live_(live) {}

    void write(std::string& out, const Message& message) override {
        skip(out, message);
        among_links_ = among_links_ || message.frame.among_links;
        for_each_reading(message, [&](const Value& value, bool written) { take(out, message, value, written); });
    }

    void skip(std::string& out, const Message& message) override {
        if (message.frame.is_timed() && std::chrono::abs(message.frame.start - row_time_) > longest_round) end_row(out);
    }

    void finish(std::string& out, const std::function<void()>& drain) override {
        end_row(out);
        if (live_ && !titles_.empty()) return;
        put_heading(out);
        std::uint64_t row = 0;
        auto stage = stages_.begin();
        spool_.replay([&](std::string_view piece) {
            for (std::size_t end = 0; (end = piece.find('\n')) != piece.npos; piece.remove_prefix(end + 1), ++row) {
                if (stage + 1 != stages_.end() && stage[1].first_row == row) ++stage;
                out.append(piece.substr(0, end)).append(titles_.size() - stage->columns, ',') += '\n';
                drain();
            }
            out += piece;
        });
    }

private:
    /// A run of rows that were written with the same number of columns.
    struct Stage {
        std::uint64_t first_row;
        std::size_t columns;
    };
    struct VariableHeading {
        std::string link;
        std::string title;
    };
    struct VariableColumn {
        const Protocol* protocol;
        std::optional<int> station;
        std::size_t index;
    };

    void take(std::string& out, const Message& message, const Value& value, bool written) {
        cell_.clear();
        const std::string_view remark = append_cell(cell_, value);
        if (cell_.empty()) return;
        title_.clear();
        append_column_title(title_, message, value, written, remark);
        const std::size_t column = column_for(message);
        if (column < cells_.size() && !cells_[column].empty()) end_row(out);
        if (row_.empty()) {
            csv_moment(row_, message, clock_);
            row_time_ = message.frame.start;
        }
        cells_.resize(titles_.size());
        cells_[column] = cell_;
    }

    /// Two stations may share a name, or on different protocols a number.
    std::size_t column_for(const Message& message) {
        std::vector<VariableColumn>& namesakes = columns_[message.frame.link][title_];
        for (const VariableColumn& column : namesakes) {
            if (column.protocol == message.frame.protocol && column.station == message.station) return column.index;
        }
        if (titles_.size() == max_wide_columns) {
            throw InputError(
                fmt::format("there are more than {} variables, which is too many for --wide. Leave it "
                            "out, or choose some with --filter.",
                            max_wide_columns));
        }
        if (!namesakes.empty()) {
            title_ += fmt::format(" [{} {}]", info(*message.frame.protocol).name, message.station.value_or(0));
        }
        namesakes.push_back({message.frame.protocol, message.station, titles_.size()});
        titles_.push_back({std::string(link_of(message)), title_});
        return titles_.size() - 1;
    }

    void end_row(std::string& out) {
        if (row_.empty()) return;
        for (std::string& cell : cells_) {
            (row_ += cell) += ',';
            cell.clear();
        }
        end_csv_row(row_);
        const bool wider = stages_.empty() || stages_.back().columns != cells_.size();
        if (wider) stages_.push_back({rows_, cells_.size()});
        if (live_) {
            if (wider) put_heading(out);
            out += row_;
        } else {
            spool_.append(row_);
        }
        ++rows_;
        row_.clear();
    }

    void put_heading(std::string& out) const {
        out += csv_moment_heading;
        for (const auto& [link, title] : titles_)
            csv_text(out, among_links_ ? fmt::format("{}: {}", link, title) : title);
        end_csv_row(out);
    }

    bool live_;
    bool among_links_ = false;
    std::map<const Link*, std::map<std::string, std::vector<VariableColumn>>> columns_;
    std::vector<VariableHeading> titles_;
    std::vector<Stage> stages_;
    Spool spool_;
    std::uint64_t rows_ = 0;

    std::string row_;  ///< The moment of the row that is being filled; empty if there is none.
    Time row_time_{};
    std::vector<std::string> cells_;

    LocalClock clock_;
    std::string cell_;
    std::string title_;
};

}  // namespace

std::unique_ptr<RowWriter> make_wide_values_writer(bool live) { return std::make_unique<WideValuesWriter>(live); }

}  // namespace bustap::rows
