#include "analysis/findings/device/refusals.hpp"
#include "analysis/findings/rules.hpp"

namespace bustap::analysis {
namespace {

/// A station refuses writes while it says that writing over the bus is off.
class WritingDisabled final : public Rule {
public:
    void refused(const GoodFrame& row) override {
        const RefusalCause cause = cause_of(row);
        if (cause == RefusalCause::writing_off) evidence_[row.station].while_off.add(row);
        if (cause == RefusalCause::writing_off || cause == RefusalCause::writing_unknown)
            evidence_[row.station].from_start.add(row);
    }

    void conclude(Conclusions& out) const override {
        for (const auto& [station, evidence] : evidence_) {
            const Refusals& refusals = station->was_found_locked ? evidence.from_start : evidence.while_off;
            out.add(station, refusals.tally,
                    {"writing-disabled", "Writing over the bus is switched off", Severity::error,
                     refusals.text() + " The traffic shows that writing is switched off.",
                     "Switch writing on at the device, or change the host so that it switches writing on first."});
        }
    }

private:
    struct Evidence {
        Refusals while_off;
        Refusals from_start;  ///< With those that came before the station said so.
    };

    PerStation<Evidence> evidence_;
};

}  // namespace

std::unique_ptr<Rule> writing_disabled_rule() { return std::make_unique<WritingDisabled>(); }

}  // namespace bustap::analysis
