#include "analysis/findings/rules.hpp"

namespace bustap::analysis {
namespace {

/// Frames pass their checksum although the tap's format is not that of the bus.
class FormatMismatch final : public Rule {
public:
    void irregular(const GoodFrame& row) override {
        const Frame& frame = row.message.frame;
        if (frame.quirks.parity_in_bit_7) seven_bit_.add(row.place());
        if (std::ranges::any_of(frame.marks, [](Marks marks) { return marks != 0; })) marked_.add(row.place());
    }

    void settings_abandoned() override { *this = {}; }

    void conclude(Conclusions& out) const override {
        if (out.bus.whole.is_poor()) return;
        out.add(nullptr, seven_bit_,
                {"seven-bit-traffic", "Seven-bit traffic was captured with eight data bits", Severity::info,
                 fmt::format("{} had a parity bit in bit 7, which bustap removed before decoding.",
                             wording::counted(seven_bit_.count, "frame")),
                 "The bus uses 7 data bits with parity. bustap can decode this capture, but a host must be set to "
                 "the correct format, such as 7E2."});
        out.add(nullptr, marked_,
                {"format-mismatch", "Parity or framing errors in good frames", Severity::info,
                 fmt::format("The adapter reported errors in {}, but the checksums are correct.",
                             share_of(marked_.count, out.bus.frames, "frame")),
                 "The sender and the adapter differ in parity or stop bits. If only some devices are affected, set "
                 "them like the others. If all are affected, correct the settings in --line."});
    }

private:
    Tally seven_bit_;
    Tally marked_;
};

}  // namespace

std::unique_ptr<Rule> format_mismatch_rule() { return std::make_unique<FormatMismatch>(); }

}  // namespace bustap::analysis
