#include "analysis/findings/rules.hpp"

namespace bustap::analysis {
namespace {

/// Control starts or stops, or an alarm is on.
class FlagChanges final : public Rule {
public:
    void read(const GoodFrame& row, const Reading& reading) override {
        if (reading.history == nullptr) return;
        for (const Flag& flag : reading.value.flags) {
            if (flag.kind != FlagKind::alarm && flag.kind != FlagKind::run_state) continue;
            const bool is_alarm = flag.kind == FlagKind::alarm;
            const bool is_set = reading.value.is_set(flag);
            const std::optional<bool> before = reading.history->state_of(flag);
            // An alarm that is on from the start is reported too.
            if (before.value_or(!is_alarm && is_set) == is_set) continue;
            Evidence& evidence = (is_alarm ? alarms_ : runs_)[row.station];
            evidence.tally.add(row.place());
            evidence.note(title_of(flag, reading.value), is_alarm ? "" : flag.name, is_set, before.has_value());
        }
    }

    void conclude(Conclusions& out) const override {
        for (const auto& [station, evidence] : runs_) {
            out.add(station, evidence.tally,
                    {"run-stop", "Control was started or stopped", Severity::info, evidence.text(),
                     "To see whether the host did this, use the filter \"command or write\". If the host did not, "
                     "the change came from the front panel or from an event input."});
        }
        for (const auto& [station, evidence] : alarms_) {
            out.add(station, evidence.tally,
                    {"alarm", "An alarm was on", Severity::info, evidence.text(),
                     "Compare the process value at that time with the alarm's settings. 'bustap values' lists both."});
        }
    }

private:
    struct FlagHistory {
        std::string title;
        std::string name;  ///< Where the title does not say what "on" means, as with RUN/STOP.
        std::uint64_t changes = 0;
        bool is_set = false;
    };

    struct Evidence {
        Tally tally;
        std::vector<FlagHistory> flags;

        void note(std::string title, std::string_view name, bool is_set, bool is_change) {
            auto history = std::ranges::find(flags, title, &FlagHistory::title);
            if (history == flags.end()) {
                if (flags.size() == 2 * Mentions::most) return;
                history = flags.insert(history, {std::move(title), std::string{name}});
            }
            history->changes += is_change ? 1 : 0;
            history->is_set = is_set;
        }

        [[nodiscard]] std::string text() const {
            // The points of a multipoint controller often change in the same way, and then share a sentence.
            std::map<std::string, Mentions> titles_by_course;
            for (const FlagHistory& history : flags) {
                const std::string flag = history.name.empty() ? "" : fmt::format("'{}' ", history.name);
                const std::string course = history.changes == 0 ? "stayed on"
                                                                : fmt::format("changed {}, and {}was {} at the end",
                                                                              wording::times(history.changes), flag,
                                                                              history.is_set ? "on" : "off");
                titles_by_course[course].add(history.title);
            }
            std::string text;
            for (const auto& [course, titles] : titles_by_course) {
                text += fmt::format("{}{} {}.", text.empty() ? "" : " ", titles.text(), course);
            }
            return text;
        }
    };

    PerStation<Evidence> runs_;
    PerStation<Evidence> alarms_;
};

}  // namespace

std::unique_ptr<Rule> flag_changes_rule() { return std::make_unique<FlagChanges>(); }

}  // namespace bustap::analysis
