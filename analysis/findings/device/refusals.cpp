#include "analysis/findings/device/refusals.hpp"

namespace bustap::analysis {

RefusalCause cause_of(const GoodFrame& row) {
    const Message& refusal = row.message;
    const bool changes_something = refusal.operation == Operation::write || refusal.operation == Operation::command;
    if (!refusal.error || refusal.error->kind != RefusalKind::not_now || !changes_something)
        return RefusalCause::unknown;
    const StationFacts& facts = refusal.facts;
    if (facts.writing_enabled == false) return RefusalCause::writing_off;
    const auto is_elsewhere = [&](const Value& v) {
        return v.setup_area && facts.setup_area && v.setup_area != facts.setup_area;
    };
    if (std::ranges::any_of(refusal.written, is_elsewhere)) return RefusalCause::wrong_setup_area;
    if (facts.auto_tuning == true) return RefusalCause::auto_tuning;
    return row.station->first_writing_enabled || row.station->accepted_writes > 0 ? RefusalCause::unknown
                                                                                  : RefusalCause::writing_unknown;
}

void Refusals::add(const GoodFrame& row) {
    // Building the text is slow, so only the first refusals are described. The rest are counted.
    constexpr std::uint64_t most_worded = 200;
    const Message& message = row.message;
    tally.add(row.place());
    if (tally.count > most_worded || !message.error) return;
    codes.add(fmt::format("{} ({})", message.error->code.view(), message.error->name));
    for (const Value& value : message.written) subjects.add(title_of(value));
    if (message.written.empty() && !message.function.empty())
        subjects.add(fmt::format("function {}", message.function.view()));
}

std::string Refusals::text() const {
    const std::string about = subjects.text();
    return fmt::format("The station refused {}{} with code {}.", wording::counted(tally.count, "request"),
                       about.empty() ? "" : " for " + about, codes.text());
}

}  // namespace bustap::analysis
