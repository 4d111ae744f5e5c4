#include "analysis/findings/rules.hpp"

namespace bustap::analysis {
namespace {

/// The capture holds each request twice.
class HostEcho final : public Rule {
public:
    void irregular(const GoodFrame& row) override {
        if (row.turn() == Turn::echo) echoes_.add(row.place());
    }

    void conclude(Conclusions& out) const override {
        out.add(nullptr, echoes_,
                {"host-echo", "The host receives an echo of its requests", Severity::info,
                 fmt::format("{} came a second time, as an echo. Echoes are not counted as requests.",
                             wording::counted(echoes_.count, "request")),
                 "This is normal in a log that was made at the host of a two-wire line. If the host mistakes the echo "
                 "for a reply, switch on echo suppression in its driver or adapter."});
    }

private:
    Tally echoes_;
};

}  // namespace

std::unique_ptr<Rule> host_echo_rule() { return std::make_unique<HostEcho>(); }

}  // namespace bustap::analysis
