
#include "analysis/findings/rules.hpp"
#include "dissectors/protocol.hpp"

namespace bustap::analysis {
namespace {

/// A protocol reports that one of its own rules is broken.
class Breaches final : public Rule {
public:
    void irregular(const GoodFrame& row) override {
        const Message& message = row.message;
        for_each_breach(message.frame.protocol->breaches(), message.breaches, [&](const Breach& breach) {
            Evidence& evidence = evidence_[row.station][breach.id];
            evidence.tally.add_row(row.place());
            ++evidence.counts[&breach];
        });
    }

    void conclude(Conclusions& out) const override {
        for (const auto& [station, by_id] : evidence_) {
            for (const auto& [id, evidence] : by_id) {
                const Breach& first = *evidence.counts.begin()->first;
                Diagnosis diagnosis{id, first.title, first.is_grave ? Severity::error : Severity::warning};
                for (const auto& [breach, count] : evidence.counts) {
                    const char* space = breach == &first ? "" : " ";
                    diagnosis.message +=
                        fmt::format("{}In {}, {}.", space, wording::counted(count, "case"), breach->remark);
                    diagnosis.advice.append(space).append(breach->advice);
                }
                out.add(station, evidence.tally, std::move(diagnosis));
            }
        }
    }

private:
    struct Evidence {
        Tally tally;
        std::map<const Breach*, std::uint64_t> counts;
    };

    PerStation<std::map<std::string_view, Evidence>> evidence_;
};

}  // namespace

std::unique_ptr<Rule> breaches_rule() { return std::make_unique<Breaches>(); }

}  // namespace bustap::analysis
