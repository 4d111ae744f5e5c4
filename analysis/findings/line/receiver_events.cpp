#include <fmt/core.h>

#include <algorithm>

#include "analysis/findings/rules.hpp"

namespace bustap::analysis {
namespace {

/// The port counts errors without saying in which bytes, or counts bytes that it sent.
class ReceiverEvents final : public Rule {
public:
    void happened(const Message& message) override {
        const Event event = message.frame.event;
        if (event == Event::transmitted) sent_.add(Place::of(message), message.frame.event_count);
        if (event != Event::parity_error && event != Event::framing_error && event != Event::line_break) return;
        errors_.add(Place::of(message), message.frame.event_count);
        kinds_.add(event == Event::parity_error    ? "parity errors"
                   : event == Event::framing_error ? "framing errors"
                                                   : "breaks");
    }

    void settings_abandoned() override {
        errors_ = {};
        kinds_ = {};
    }

    void conclude(Conclusions& out) const override {
        out.add(nullptr, sent_,
                {"tap-transmitted", "The listening adapter has sent bytes", Severity::warning,
                 fmt::format("The port that bustap listens on reports that it sent {}.",
                             wording::counted(sent_.count, "byte")),
                 "These bytes may have damaged frames on the line. Close any other program that has the port open, "
                 "and use an adapter whose transmitter is disconnected."});
        out.add(
            nullptr, errors_,
            {"receiver-errors", "The receiver reports errors", errors_.count >= 3 ? Severity::warning : Severity::info,
             fmt::format("The adapter counted {} ({}), but it does not report which bytes were affected.",
                         wording::counted(errors_.count, "error"), kinds_.text()),
             "If the errors come all the time, check that the adapter has the same baud rate, data bits, parity and "
             "stop bits as the host. If they come only sometimes, check the wiring, the terminating resistors and the "
             "bias resistors."});
    }

private:
    Tally sent_;
    Tally errors_;
    Mentions kinds_;
};

}  // namespace

std::unique_ptr<Rule> receiver_events_rule() { return std::make_unique<ReceiverEvents>(); }

}  // namespace bustap::analysis
