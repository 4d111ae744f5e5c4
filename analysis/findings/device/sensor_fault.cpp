#include "analysis/findings/rules.hpp"

namespace bustap::analysis {
namespace {

/// A status word or an error code reports a failed input or heater, or a fault of the device itself.
class SensorFault final : public Rule {
public:
    void read(const GoodFrame& row, const Reading& reading) override {
        const Value& value = reading.value;
        if (reading.written) return;
        if (value.state == ValueState::sensor_fault) {
            sensors_[row.station].add(row, fmt::format("{} in place of {}", value.text, title_of(value)));
        }
        for (const Flag& flag : value.flags) {
            if (!value.is_set(flag)) continue;
            if (flag.kind == FlagKind::sensor_fault) sensors_[row.station].add(row, title_of(flag, value));
            if (flag.kind == FlagKind::device_fault) devices_[row.station].add(row, title_of(flag, value));
        }
    }

    void conclude(Conclusions& out) const override {
        for (const auto& [station, evidence] : sensors_) {
            out.add(station, evidence.tally,
                    {"sensor-fault",
                     "A sensor or heater has failed",
                     Severity::error,
                     evidence.text(),
                     "The fault is in the plant, not on the bus. Do not trust the readings of a failed input.",
                     {},
                     "For an input error, look for a broken, shorted or reversed sensor, and check the input type. For "
                     "a heater error, check the element, its fuse, the relay and the current transformer."});
        }
        for (const auto& [station, evidence] : devices_) {
            out.add(station, evidence.tally,
                    {"device-fault", "A device reports an internal fault", Severity::warning, evidence.text(),
                     "Switch the device off and on. If the fault comes back, the device needs repair."});
        }
    }

private:
    struct Evidence {
        Tally tally;
        Mentions faults;

        void add(const GoodFrame& row, std::string fault) {
            tally.add_row(row.place());
            faults.add(std::move(fault));
        }

        [[nodiscard]] std::string text() const {
            return fmt::format("{} reported {}.", wording::counted(tally.count, "reply"), faults.text());
        }
    };

    PerStation<Evidence> sensors_;
    PerStation<Evidence> devices_;
};

}  // namespace

std::unique_ptr<Rule> sensor_fault_rule() { return std::make_unique<SensorFault>(); }

}  // namespace bustap::analysis
