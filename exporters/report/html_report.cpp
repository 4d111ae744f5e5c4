#include "exporters/report/html_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "base/bytes.hpp"
#include "base/escape.hpp"
#include "exporters/report/page_style.hpp"
#include "exporters/report/report_terms.hpp"
#include "exporters/report/station_charts.hpp"
#include "platform/time_zone.hpp"

namespace bustap {
namespace report::html {
namespace {

std::string badge(std::string_view tone, std::string_view text) {
    return fmt::format(R"(<span class="badge {}">{}</span>)", tone, text);
}

std::string health_badge(Severity health) {
    return health == Severity::info ? badge("ok", "healthy") : badge(to_string(health), to_string(health));
}

/// A link's name may hold any character, so it goes in as hexadecimal.
std::string anchor(int station, std::string_view protocol, std::string_view link) {
    std::string id = fmt::format("{}-{}{}", html_escaped(protocol), station, link.empty() ? "" : "-");
    append_hex(id, as_bytes(link));
    return id;
}

std::string_view page_title(const BusReport& report) { return is_network(report) ? "Bus report" : "Serial bus report"; }

/// `last_cell` gives the markup of a further column for each row.
std::string table(const ReportTable& table, std::string_view last_title = "",
                  const std::function<std::string(std::size_t)>& last_cell = {}) {
    const auto alignment = [&](std::size_t column) { return table.columns[column].is_numeric ? R"( class="n")" : ""; };
    std::string out = R"(<div class="scroll"><table><thead><tr>)";
    for (std::size_t i = 0; i < table.columns.size(); ++i)
        out += fmt::format("<th{}>{}</th>", alignment(i), table.columns[i].title);
    if (last_cell) out += fmt::format("<th>{}</th>", last_title);
    out += "</tr></thead><tbody>\n";
    for (std::size_t r = 0; r < table.rows.size(); ++r) {
        out += "<tr>";
        const std::vector<std::string>& cells = table.rows[r];
        // Long words in a column of numbers take the room of the empty cells after them.
        constexpr std::size_t longest_number = 16;
        std::size_t used = cells.size();
        while (used > 1 && cells[used - 1].empty()) --used;
        if (cells[used - 1].size() <= longest_number) used = cells.size();
        for (std::size_t i = 0; i < used; ++i) {
            const std::size_t span = i + 1 == used ? cells.size() - i : 1;
            out += fmt::format("<td{}{}>{}</td>", alignment(i), span > 1 ? fmt::format(R"( colspan="{}")", span) : "",
                               html_escaped(cells[i]));
        }
        if (last_cell) out += fmt::format("<td>{}</td>", last_cell(r));
        out += "</tr>\n";
    }
    return out + "</tbody></table></div>\n";
}

std::string header(const BusReport& report) {
    const Severity gravest = report.findings.empty() ? Severity::info : report.findings.front().severity;
    const bool is_well = gravest == Severity::info && report.frames > 0;
    std::string lines;
    for (const OverviewLine& line : overview(report))
        lines += fmt::format("<dt>{}</dt><dd>{}</dd>\n", line.name, html_escaped(line.value));
    return fmt::format("<header><div class=\"head\"><h1>{}</h1>{}</div>\n<dl class=\"card\">\n{}</dl></header>\n",
                       page_title(report), badge(is_well ? "ok" : to_string(gravest), verdict(report)), lines);
}

std::string finding_card(std::span<const Finding> group) {
    const Finding& finding = group.front();
    const std::string_view severity = to_string(finding.severity);
    const bool is_alone = group.size() == 1;
    std::string station;
    if (finding.station && is_alone) {
        station = fmt::format(R"(<small><a href="#{}">{}</a></small>)",
                              anchor(*finding.station, finding.protocol, finding.among_links ? finding.link : ""),
                              html_escaped(concerned(finding)));
    } else if (finding.among_links && is_alone) {
        station = fmt::format("<small>{}</small>", html_escaped(concerned(finding)));
    }
    std::string seen;
    for (const Finding& one : group) {
        seen += (seen.empty() ? "" : "<br/>\n") + html_escaped(is_alone ? one.message : brief_account(one));
    }
    return fmt::format(
        "<article class=\"card finding {}\"><div class=\"head\">{}<h3>{}</h3>{}<code>{}</code></div>\n"
        "<p>{}</p>\n<p><b>Advice:</b> {}</p>\n<p class=\"where\">{}</p></article>\n",
        severity, badge(severity, severity), html_escaped(finding.title), station, finding.id, seen,
        html_escaped(joint_advice(group)), is_alone ? whereabouts(finding) : "");
}

std::string findings(const BusReport& report) {
    std::string out = report.findings.empty() ? "" : "<h2>Findings</h2>\n";
    for (const auto group : grouped_findings(report)) out += finding_card(group);
    return out;
}

std::string links(const BusReport& report) {
    const ReportTable all = link_table(report);
    return all.rows.empty() ? "" : fmt::format("<h2>Links</h2>\n<div class=\"card\">{}</div>\n", table(all));
}

std::string stations(const BusReport& report) {
    if (report.stations.empty()) return "";
    const auto health = [&](std::size_t row) { return health_badge(report.stations[row].health); };
    std::string out = fmt::format("<h2>Stations</h2>\n<div class=\"card\">{}</div>\n",
                                  table(traffic_table(report), "Health", health));
    if (const ReportTable timing = timing_table(report); !timing.rows.empty())
        out += fmt::format("<div class=\"card\">{}</div>\n", table(timing));
    return out;
}

std::string station_section(const BusReport& report, const StationReport& station, const Axis& time) {
    std::string body;
    for (const PageChart& chart : station_charts(station)) body += chart_html(chart, time);
    if (!body.empty()) body = fmt::format("<div class=\"charts\">\n{}</div>\n", body);
    if (!station.variables.empty()) {
        body += table(variable_table(station), "Trend", [&](std::size_t row) {
            const std::vector<TrendPoint>& trend = station.variables[row].trend;
            return trend.size() > 1 ? sparkline_html(trend, time) : "";
        });
    }
    if (body.empty()) body = "<small>The capture has no values from this station.</small>";
    return fmt::format(
        "<section id=\"{}\"><h2 class=\"head\">{} <small>{}{}{}</small> {}</h2>\n<div "
        "class=\"card\">{}</div></section>\n",
        anchor(station.station, station.protocol, report.among_links ? station.link : ""),
        html_escaped(station_heading(report, station)), html_escaped(station.device_title),
        station.device_title.empty() ? "" : ", ", html_escaped(station.protocol_title), health_badge(station.health),
        body);
}

/// All charts share it, so that they can be read against each other.
Axis common_axis(const BusReport& report) {
    if (report.start && report.end) return time_axis(to_seconds(*report.start), to_seconds(*report.end));
    std::uint64_t last = 1;
    for (const StationReport& station : report.stations) last = std::max(last, station.last_frame);
    return row_axis(1, static_cast<double>(last));
}

std::string notes(const BusReport& report) {
    std::string items;
    for (const std::string& note : report.notes) items += fmt::format("<li>{}</li>\n", html_escaped(note));
    return items.empty() ? "" : fmt::format("<h2>Notes</h2>\n<ul class=\"card\">\n{}</ul>\n", items);
}

/// The page may be read in another time zone.
std::string time_zone_remark(const BusReport& report) {
    if (!report.start || !is_date(*report.start)) return "";
    const auto offset = std::chrono::duration_cast<std::chrono::minutes>(platform::utc_offset(*report.start));
    const auto minutes = std::chrono::abs(offset).count();
    return fmt::format(" Times are local (UTC{}{:02}{:02}).", offset.count() < 0 ? '-' : '+', minutes / 60,
                       minutes % 60);
}

std::string page(const BusReport& report) {
    std::string body = header(report) + findings(report) + links(report) + stations(report);
    const Axis time = common_axis(report);
    for (const StationReport& station : report.stations) body += station_section(report, station, time);
    return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{}: {}</title>
<style>{}</style>
</head>
<body><main>
{}{}<footer>Made by bustap, which only listens to the line. Row numbers are those of 'bustap decode'.{}</footer>
</main></body>
</html>
)",
                       page_title(report), html_escaped(report.source), page_style, body, notes(report),
                       time_zone_remark(report));
}

}  // namespace
}  // namespace report::html

std::string html_report(const BusReport& report) { return report::html::page(report); }

}  // namespace bustap
