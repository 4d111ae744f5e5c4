#include "analysis/findings/device/refusals.hpp"
#include "analysis/findings/rules.hpp"

namespace bustap::analysis {
namespace {

struct Explanation {
    std::string_view title;
    const char* advice;
    std::string_view topic;
};

Explanation explain(RefusalKind kind) {
    switch (kind) {
        case RefusalKind::garbled:
            return {"A station receives damaged requests",
                    "Check that the station has the same data bits, parity and stop bits as the host. Then check the "
                    "wiring and the terminating resistor near it."};
        case RefusalKind::malformed:
            return {"A station refuses malformed requests",
                    "Compare the length and the fields of the request with the device's manual. 'bustap decode -v' "
                    "shows them."};
        case RefusalKind::unsupported:
            return {"A station does not know a function",
                    "Check that the host uses the correct driver for this model."};
        case RefusalKind::bad_address:
            return {"A station refuses an address",
                    "Compare the address and the count with the device's register list. If the list counts from 1 or "
                    "from 40001, its first register has the address 0 on the line."};
        case RefusalKind::bad_value:
            return {"A station refuses a value",
                    "Compare the count and the value with the device's limits. Some limits depend on other settings. "
                    "Check also that the host uses the same decimal point as the device."};
        case RefusalKind::read_only:
            return {"A write goes to a read-only variable",
                    "This variable can only be read. Look in the device's manual for the address of the setting, and "
                    "write to that address."};
        case RefusalKind::not_now:
            return {"A station cannot carry out a request",
                    "The station cannot do this in its present state. Writing over the bus may be switched off, or the "
                    "station may be busy, in the wrong mode or faulty. To find the cause, capture again while the host "
                    "reads the station's status."};
        case RefusalKind::unreachable:
        case RefusalKind::other: break;
    }
    return {"A station refuses requests",
            "Look up the code in the device's manual. 'bustap decode -v' shows the request."};
}

Explanation explain(RefusalCause cause, RefusalKind kind) {
    if (cause == RefusalCause::wrong_setup_area) {
        return {"A setting is written in the wrong setup area",
                "The station was not in the setup area that this setting needs. The host must change the setup area "
                "first. Note that this may stop control.",
                "wrong-setup-area"};
    }
    if (cause == RefusalCause::auto_tuning) {
        return {"Writes are refused during auto-tuning",
                "The station was auto-tuning. Wait until the tuning ends, or cancel it first.", "auto-tuning"};
    }
    return explain(kind);
}

/// A station refuses requests, for any reason but that writing is known to be off.
class DeviceError final : public Rule {
public:
    void refused(const GoodFrame& row) override {
        const RefusalCause cause = cause_of(row);
        if (cause == RefusalCause::writing_off || !row.message.error) return;
        refusals_[row.station][{cause, row.message.error->kind}].add(row);
    }

    void conclude(Conclusions& out) const override {
        for (const auto& [station, groups] : refusals_) {
            for (const auto& [reason, refusals] : groups) {
                const bool came_before_status = reason.first == RefusalCause::writing_unknown;
                if (came_before_status && station->was_found_locked) continue;
                Explanation explanation = explain(reason.first, reason.second);
                std::string message = refusals.text();
                if (came_before_status && !station->first_writing_enabled && station->accepted_writes == 0) {
                    message +=
                        " It did not accept any write. This usually means that writing over the bus is switched off.";
                    explanation.topic = "writing-disabled";
                }
                out.add(station, refusals.tally,
                        {"device-error", explanation.title, Severity::warning, std::move(message), explanation.advice,
                         explanation.topic});
            }
        }
    }

private:
    PerStation<std::map<std::pair<RefusalCause, RefusalKind>, Refusals>> refusals_;
};

}  // namespace

std::unique_ptr<Rule> device_error_rule() { return std::make_unique<DeviceError>(); }

}  // namespace bustap::analysis
