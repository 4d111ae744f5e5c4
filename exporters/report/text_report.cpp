#include "exporters/report/text_report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/escape.hpp"
#include "base/wrap.hpp"
#include "exporters/report/report_terms.hpp"

namespace bustap {
namespace {

/// Sentences wrap here.
constexpr std::size_t report_width = 100;

class ReportText {
public:
    explicit ReportText(const TextReportStyle& style) : style_(style) {}

    void add_overview(const BusReport& report) {
        for (const report::OverviewLine& line : report::overview(report)) {
            out_ += fmt::format("{:<10}", line.name);
            append_wrapped(out_, printable(line.value), 10, report_width);
        }
    }

    void add_heading(std::string_view title) { out_ += fmt::format("\n{}\n", styled("1", printable(title))); }

    void add_findings(std::span<const Finding> group) {
        const Finding& finding = group.front();
        const char* colour = finding.severity == Severity::error     ? "1;31"
                             : finding.severity == Severity::warning ? "1;33"
                                                                     : "36";
        const std::string whom = group.size() == 1 ? report::concerned(finding) : "";
        out_ +=
            fmt::format("{} {} {}\n", styled(colour, fmt::format("{}:", to_string(finding.severity))),
                        styled("1", printable(fmt::format("{}{}{}", finding.title, whom.empty() ? "" : ", ", whom))),
                        styled("2", fmt::format("[{}]", finding.id)));
        if (group.size() == 1) {
            add_part("Seen", finding.message);
            add_part("Where", report::whereabouts(finding));
        } else {
            for (const Finding& one : group) add_part(&one == &finding ? "Seen" : "", report::brief_account(one));
        }
        add_part("Advice", report::joint_advice(group));
    }

    /// A table without rows is left out, and so is its heading.
    void add_table(std::string_view heading, report::ReportTable table) {
        if (table.rows.empty()) return;
        add_heading(heading);
        // A longer cell, such as a status word with many flags, only pushes its own row aside.
        constexpr std::size_t widest_number = 15;
        std::vector<std::size_t> widths;
        auto& titles = *table.rows.emplace(table.rows.begin());
        for (const report::ReportColumn& column : table.columns) titles.emplace_back(column.title);
        widths.resize(titles.size());
        for (auto& row : table.rows) {
            for (std::size_t i = 0; i < row.size(); ++i) {
                row[i] = printable(row[i]);
                const std::size_t width = display_width(row[i]);
                if (!table.columns[i].is_numeric || width <= widest_number) widths[i] = std::max(widths[i], width);
            }
        }
        for (const auto& row : table.rows) {
            std::string line;
            for (std::size_t i = 0; i < row.size(); ++i) {
                const std::string padding(widths[i] - std::min(widths[i], display_width(row[i])), ' ');
                line += "  " + (table.columns[i].is_numeric ? padding + row[i] : row[i] + padding);
            }
            line.erase(line.find_last_not_of(' ') + 1);
            out_ += (&row == &titles ? styled("2", line) : line) + '\n';
        }
    }

    void add_note(std::string_view note) { append_wrapped(out_ += "  - ", printable(note), 4, report_width); }
    void add_blank_line() { out_ += '\n'; }

    [[nodiscard]] std::string take() { return std::move(out_); }

private:
    [[nodiscard]] std::string styled(std::string_view code, const std::string& text) const {
        return style_.colour ? fmt::format("\x1b[{}m{}\x1b[0m", code, text) : text;
    }

    void add_part(std::string_view label, std::string_view text) {
        if (text.empty()) return;
        out_ += styled("2", fmt::format("  {:<8}", label));
        append_wrapped(out_, printable(text), 10, report_width);
    }

    const TextReportStyle& style_;
    std::string out_;
};

}  // namespace

std::string text_report(const BusReport& report, const TextReportStyle& style) {
    ReportText text(style);
    text.add_overview(report);
    text.add_heading(report::verdict(report));
    for (const auto group : report::grouped_findings(report)) {
        text.add_blank_line();
        text.add_findings(group);
    }
    text.add_table("Links", report::link_table(report));
    text.add_table("Stations", report::traffic_table(report));
    text.add_table("Timing", report::timing_table(report));
    for (const StationReport& station : report.stations) {
        if (!style.variables) break;
        const std::string_view model = station.device_title.empty() ? station.protocol_title : station.device_title;
        text.add_table(fmt::format("{}, {}", report::station_heading(report, station), model),
                       report::variable_table(station));
    }
    if (!report.notes.empty()) text.add_heading("Notes");
    for (const std::string& note : report.notes) text.add_note(note);
    return text.take();
}

std::string finding_text(const Finding& finding, const TextReportStyle& style) {
    ReportText text(style);
    text.add_findings({&finding, 1});
    return text.take();
}

}  // namespace bustap
