#include "exporters/report/report_terms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "base/time_text.hpp"
#include "base/wording.hpp"
#include "platform/local_clock.hpp"

namespace bustap::report {
namespace {

using wording::counted;
using wording::grouped;

/// The second time leaves out a date that the first has given.
std::string time_span(Time first, Time last) {
    const std::string from = time_text(first);
    const std::string to = time_text(last);
    constexpr std::size_t date_length = std::string_view{"2024-05-17 "}.size();
    const bool same_day = is_date(first) && to.starts_with(from.substr(0, date_length));
    return fmt::format("{} to {}", from, same_day ? to.substr(date_length) : to);
}

std::string example_rows(const Finding& finding) {
    if (finding.frames.empty()) return "";
    const bool has_more = finding.frames.size() == Finding::max_frames && finding.count > Finding::max_frames;
    return fmt::format("{} {}{}", finding.frames.size() == 1 ? "Row" : "Rows", fmt::join(finding.frames, ", "),
                       has_more ? " and more" : "");
}

std::string station_cell(const StationReport& station) {
    return station.name.empty() ? std::to_string(station.station) : fmt::format("{} {}", station.station, station.name);
}

std::string extreme_cell(const VariableReport& variable, std::optional<double> number) {
    if (!number) return "";
    const bool says_raw = variable.is_raw && !variable.name.empty();
    return fmt::format("{}{}{}{}", says_raw ? "raw " : "", number_text(variable, *number),
                       variable.unit.empty() ? "" : " ", variable.unit);
}

std::string capitalised(std::string text) {
    if (!text.empty()) text.front() = static_cast<char>(std::toupper(static_cast<unsigned char>(text.front())));
    return text;
}

void drop_column(ReportTable& table, std::string_view title) {
    const auto place = std::ranges::find(table.columns, title, &ReportColumn::title) - table.columns.begin();
    table.columns.erase(table.columns.begin() + place);
    for (auto& row : table.rows) row.erase(row.begin() + place);
}

}  // namespace

bool is_network(const BusReport& report) {
    return !report.links.empty() &&
           std::ranges::all_of(report.links, [](const LinkReport& link) { return link.medium == Medium::network; });
}

std::vector<OverviewLine> overview(const BusReport& report) {
    std::vector<OverviewLine> lines;
    if (!report.source.empty()) lines.push_back({"Source", report.source});
    if (is_network(report) && !report.among_links) lines.push_back({"Server", report.links.front().name});
    if (report.line && !is_network(report)) lines.push_back({"Line", to_string(*report.line)});
    if (report.start && report.end) {
        lines.push_back({"Time", fmt::format("{} ({})", time_span(*report.start, *report.end),
                                             wording::duration(*report.end - *report.start))});
    }
    std::string traffic = fmt::format("{} in {}", counted(report.frames, "frame"), counted(report.bytes, "byte"));
    if (report.damaged_frames > 0) traffic += ", " + counted(report.damaged_frames, "damaged frame");
    if (report.noise_bytes > 0) traffic += fmt::format(", {} of noise", counted(report.noise_bytes, "byte"));
    if (report.broadcasts > 0) traffic += ", " + counted(report.broadcasts, "broadcast");
    lines.push_back({"Traffic", std::move(traffic)});
    if (report.load && !is_network(report)) lines.push_back({"Bus load", wording::percent(*report.load)});
    return lines;
}

std::string verdict(const BusReport& report) {
    std::vector<std::string> parts;
    for (const Severity severity : {Severity::error, Severity::warning}) {
        const auto count =
            static_cast<std::uint64_t>(std::ranges::count(report.findings, severity, &Finding::severity));
        if (count > 0) parts.push_back(counted(count, to_string(severity)));
    }
    if (!parts.empty()) return wording::listed(parts);
    return report.frames == 0 ? "No frames were received" : "No faults found";
}

std::vector<std::span<const Finding>> grouped_findings(const BusReport& report) {
    std::vector<std::span<const Finding>> groups;
    for (const Finding& finding : report.findings) {
        const Finding* head = groups.empty() ? nullptr : groups.back().data();
        if (head != nullptr && head->severity == Severity::info && head->id == finding.id && head->station &&
            finding.station) {
            groups.back() = {head, groups.back().size() + 1};
        } else {
            groups.emplace_back(&finding, 1);
        }
    }
    return groups;
}

std::string concerned(const Finding& finding) {
    if (!finding.station) return finding.among_links && !finding.link.empty() ? "link " + finding.link : "";
    return wording::station(*finding.station, finding.station_name) +
           (finding.among_links ? " on " + finding.link : "");
}

std::string brief_account(const Finding& finding) {
    return fmt::format("{}: {} {}.", capitalised(concerned(finding)), finding.message, example_rows(finding));
}

std::string joint_advice(std::span<const Finding> group) {
    std::string text;
    for (const Finding& finding : group) {
        if (text.find(finding.advice) == std::string::npos) text += (text.empty() ? "" : " ") + finding.advice;
    }
    return text;
}

std::string whereabouts(const Finding& finding) {
    std::string text = example_rows(finding);
    if (text.empty() || !finding.first_time || !finding.last_time) return text;
    if (finding.first_time == finding.last_time) return fmt::format("{}, at {}", text, time_text(*finding.first_time));
    return fmt::format("{}, from {}", text, time_span(*finding.first_time, *finding.last_time));
}

ReportTable link_table(const BusReport& report) {
    if (!report.among_links) return {};
    ReportTable table{{{"Link"},
                       {"Line"},
                       {"Frames", true},
                       {"Bytes", true},
                       {"Damaged", true},
                       {"Noise bytes", true},
                       {"Bus load", true}}};
    for (const LinkReport& link : report.links) {
        table.rows.push_back({link.name, link.line ? to_string(*link.line) : "-", grouped(link.frames),
                              grouped(link.bytes), grouped(link.damaged_frames), grouped(link.noise_bytes),
                              link.load ? wording::percent(*link.load) : "-"});
    }
    if (std::ranges::none_of(report.links, [](const LinkReport& link) { return link.line.has_value(); }))
        drop_column(table, "Line");
    if (std::ranges::none_of(report.links, [](const LinkReport& link) { return link.load.has_value(); }))
        drop_column(table, "Bus load");
    return table;
}

ReportTable traffic_table(const BusReport& report) {
    ReportTable table{{{"Link"},
                       {"Station"},
                       {"Protocol"},
                       {"Model"},
                       {"Requests", true},
                       {"Replies", true},
                       {"Time-outs", true},
                       {"Retries", true},
                       {"Refusals", true},
                       {"Damaged", true},
                       {"Clients"}}};
    for (const StationReport& s : report.stations) {
        table.rows.push_back({s.link, station_cell(s), std::string{s.protocol_title}, s.device.empty() ? "-" : s.device,
                              grouped(s.requests), grouped(s.responses), grouped(s.unanswered), grouped(s.retries),
                              grouped(s.errors), grouped(s.damaged), fmt::format("{}", fmt::join(s.clients, ", "))});
    }
    if (!report.among_links) drop_column(table, "Link");
    if (is_network(report) && report.damaged_frames == 0) drop_column(table, "Damaged");
    if (std::ranges::all_of(report.stations, [](const StationReport& s) { return s.clients.empty(); }))
        drop_column(table, "Clients");
    return table;
}

ReportTable timing_table(const BusReport& report) {
    ReportTable table{{{"Link"},
                       {"Station"},
                       {"Poll period", true},
                       {"Latency min", true},
                       {"median", true},
                       {"95 %", true},
                       {"99 %", true},
                       {"max", true}}};
    for (const StationReport& s : report.stations) {
        if (!s.latency && !s.poll_period) continue;
        auto& row = table.rows.emplace_back(
            std::vector<std::string>{s.link, station_cell(s), s.poll_period ? wording::duration(*s.poll_period) : "-"});
        if (const auto& l = s.latency) {
            for (const Duration latency : {l->min, l->p50, l->p95, l->p99, l->max}) {
                row.push_back(fmt::format("{} ms", in_milliseconds(latency, 1).view()));
            }
        }
        row.resize(table.columns.size(), "-");
    }
    if (!report.among_links) drop_column(table, "Link");
    return table;
}

ReportTable variable_table(const StationReport& station) {
    ReportTable table{{{"Variable"}, {"Seen", true}, {"Last", true}, {"Min", true}, {"Max", true}}};
    for (const VariableReport& v : station.variables) {
        table.rows.push_back({v.title, grouped(v.count), v.reading, extreme_cell(v, v.min), extreme_cell(v, v.max)});
    }
    return table;
}

std::string station_heading(const BusReport& report, const StationReport& station) {
    return capitalised(wording::station(station.station, station.name)) +
           (report.among_links ? " on " + station.link : "");
}

std::string number_text(const VariableReport& variable, double number) {
    if (variable.decimals < 0 || std::abs(number) >= 1e15) return fmt::format("{}", number);
    return fmt::format("{:.{}f}", number, variable.decimals);
}

}  // namespace bustap::report
