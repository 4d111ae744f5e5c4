#include "analysis/bus_analysis.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "analysis/link_analysis.hpp"
#include "capture/per_link.hpp"
#include "capture/source.hpp"

namespace bustap {
namespace analysis {

/// Passes each of a link's findings on once. Concluding costs far more than a row does, so it is rationed: ten
/// times a second of the capture, or once in a thousand rows, and what is not used is saved up.
class Announcer {
public:
    explicit Announcer(const Link& /*link*/) {}

    [[nodiscard]] bool is_due(Duration capture_length) {
        credit_ = std::min(credit_ + 0.001 + 10 * to_seconds(capture_length - length_), most_credit);
        length_ = capture_length;
        if (credit_ < 1) return false;
        --credit_;
        return true;
    }

    void announce(const std::vector<Finding>& findings, const BusAnalysis::FindingSink& sink) {
        for (const Finding& f : findings) {
            if (announced_.emplace(f.id, f.title, f.severity, f.station, f.protocol).second) sink(f);
        }
    }

private:
    static constexpr double most_credit = 200;

    std::set<std::tuple<std::string_view, std::string_view, Severity, std::optional<int>, std::string_view>> announced_;
    double credit_ = most_credit;
    Duration length_{};
};

void add_traffic(Traffic& all, const Traffic& link) {
    all.timing = std::max(all.timing, link.timing);
    if (link.start) all.start = std::min(all.start.value_or(*link.start), *link.start);
    if (link.end) all.end = std::max(all.end.value_or(*link.end), *link.end);
    all.frames += link.frames;
    all.damaged_frames += link.damaged_frames;
    all.broadcasts += link.broadcasts;
    all.bytes += link.bytes;
    all.noise_bytes += link.noise_bytes;
}

/// The gravest first. Within a severity the rules keep their order, each with the findings of all links together.
void sort_findings(std::vector<Finding>& findings) {
    std::map<std::string_view, std::size_t> ranks;
    for (const Finding& finding : findings) ranks.try_emplace(finding.id, ranks.size());
    std::ranges::stable_sort(findings, {}, [&](const Finding& finding) { return ranks[finding.id]; });
    std::ranges::stable_sort(findings, std::greater{}, &Finding::severity);
}

}  // namespace analysis

class BusAnalysis::State {
public:
    State(const SourceInfo& source, FindingSink sink)
        : source_(source.description), inverted_(source.inverted), sink_(std::move(sink)) {}

    void add(const Message& message) {
        analysis::LinkAnalysis& link = analysis_of(*message.frame.link);
        link.add(message);
        if (message.frame.among_links) [[unlikely]]
            relate_links(message);
        if (sink_) announce(link, message);
    }

    [[gnu::noinline]] void announce(analysis::LinkAnalysis& link, const Message& message) {
        analysis::Announcer& announcer = announcers_.at(*message.frame.link);
        if (announcer.is_due(link.bus().length())) announcer.announce(link.findings(), sink_);
    }

    void finish() {
        for (analysis::LinkAnalysis& link : links_) {
            link.finish();
            if (sink_) announcers_.at(*link.bus().link).announce(link.findings(), sink_);
        }
    }

    [[nodiscard]] std::vector<Finding> findings() const {
        std::vector<Finding> all;
        for (const analysis::LinkAnalysis& link : links_) std::ranges::move(link.findings(), std::back_inserter(all));
        if (among_links_) analysis::sort_findings(all);
        return all;
    }

    [[nodiscard]] BusReport report() const {
        BusReport report;
        report.source = source_;
        report.among_links = among_links_;
        for (const analysis::LinkAnalysis& link : links_) {
            link.add_to(report);
            analysis::add_traffic(report, report.links.back());
        }
        if (report.links.size() == 1) static_cast<Traffic&>(report) = report.links.front();
        if (among_links_) analysis::sort_findings(report.findings);
        variables_.add_notes(report.notes);
        return report;
    }

private:
    analysis::LinkAnalysis& analysis_of(const Link& link) { return links_.at(link, variables_, inverted_); }

    [[gnu::noinline]] void relate_links(const Message& message) {
        if (!std::exchange(among_links_, true)) {
            for (analysis::LinkAnalysis& link : links_) link.bus().among_links = true;
        }
        if (message.outcome == nullptr || !message.outcome->halves) return;
        analysis::Bus& requests = analysis_of(*message.outcome->halves->first).bus();
        analysis::Bus& replies = analysis_of(*message.outcome->halves->second).bus();
        requests.is_hosts_half = true;
        requests.other_half = replies.link_name;
        replies.other_half = requests.link_name;
    }

    std::string source_;
    bool inverted_;
    FindingSink sink_;
    bool among_links_ = false;
    analysis::VariableTable variables_;
    PerLink<analysis::LinkAnalysis> links_;
    PerLink<analysis::Announcer> announcers_;
};

BusAnalysis::BusAnalysis(const SourceInfo& source, FindingSink on_finding)
    : state_(std::make_unique<State>(source, std::move(on_finding))) {}
BusAnalysis::~BusAnalysis() = default;

void BusAnalysis::add(const Message& message) { state_->add(message); }
void BusAnalysis::finish() { state_->finish(); }
BusReport BusAnalysis::report() const { return state_->report(); }
std::vector<Finding> BusAnalysis::findings() const { return state_->findings(); }

}  // namespace bustap
