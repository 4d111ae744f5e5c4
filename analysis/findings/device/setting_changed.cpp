#include "analysis/findings/rules.hpp"

namespace bustap::analysis {
namespace {

/// A setting takes a new value, or the station carries out an operation command.
class SettingChanged final : public Rule {
public:
    void read(const GoodFrame& row, const Reading& reading) override {
        const VariableHistory* history = reading.history;
        const Value& value = reading.value;
        const bool is_named_write = reading.written && (!value.name.empty() || row.message.frame.client != nullptr);
        if (history == nullptr || !(value.is_setting || value.is_command || is_named_write)) return;
        const bool is_first = history->count() == 0;
        if (!value.is_command && (is_first ? !reading.written : !history->differs(value))) return;

        Evidence& evidence = (value.is_command ? commands_ : settings_)[row.station];
        evidence.tally.add(row.place());
        evidence.unwritten |= !reading.written;
        if (reading.written && row.message.frame.client != nullptr)
            evidence.writers.add(row.message.frame.client->address);
        auto changed = std::ranges::find(evidence.variables, history, &ChangedVariable::variable);
        if (changed == evidence.variables.end()) {
            if (evidence.variables.size() > Mentions::most) return;
            changed =
                evidence.variables.insert(changed, {history, is_first || value.is_command ? "" : history->reading()});
        }
        ++changed->changes;
    }

    void conclude(Conclusions& out) const override {
        for (const auto& [station, evidence] : settings_) {
            out.add(
                station, evidence.tally,
                {"setting-changed", "Settings were changed", Severity::info, evidence.text(),
                 evidence.unwritten ? "Some changes do not follow a write that the station accepted. They came from "
                                      "the front panel, an event input, a broadcast or auto-tuning."
                                    : "The host wrote these settings. To see each write, use the filter \"write\"."});
        }
        for (const auto& [station, evidence] : commands_) {
            out.add(station, evidence.tally,
                    {"operation-command", "Operation commands were carried out", Severity::info, evidence.text(),
                     "To see each command, use the filter \"command\"."});
        }
    }

private:
    struct ChangedVariable {
        const VariableHistory* variable = nullptr;
        std::string before;
        std::uint64_t changes = 0;
    };

    struct Evidence {
        Tally tally;
        std::vector<ChangedVariable> variables;
        Mentions writers;
        bool unwritten = false;

        [[nodiscard]] std::string text() const {
            Mentions mentions;
            for (const ChangedVariable& changed : variables) {
                std::string text = changed.variable->title();
                const std::string now = changed.variable->reading();
                if (!changed.before.empty()) text += " from " + changed.before;
                if (!now.empty()) text += " to " + now;
                mentions.add(changed.changes > 1
                                 ? fmt::format("{} (the last of {})", text, wording::grouped(changed.changes))
                                 : text);
            }
            const std::string clients = writers.text();
            return mentions.text() + (clients.empty() ? "." : fmt::format(". Sent by {}.", clients));
        }
    };

    PerStation<Evidence> settings_;
    PerStation<Evidence> commands_;
};

}  // namespace

std::unique_ptr<Rule> setting_changed_rule() { return std::make_unique<SettingChanged>(); }

}  // namespace bustap::analysis
