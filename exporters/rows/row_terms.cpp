#include "exporters/rows/row_terms.hpp"

namespace bustap::rows {

InterruptionTerms terms_for(Interruption interruption, Medium medium) {
    const bool is_network = medium == Medium::network;
    switch (interruption) {
        case Interruption::overrun:
            return {"overrun", is_network ? "packets were lost here" : "bytes were lost here: the port was overrun"};
        case Interruption::dropped: return {"dropped", "bytes are not shown here: the output fell behind the line"};
        case Interruption::link_lost: return {"link-lost", "bytes may be missing here: the link was lost"};
        case Interruption::skipped:
            return {"skipped",
                    is_network ? "packets are missing from the capture here" : "the file leaves rows out here"};
        case Interruption::none: break;
    }
    return {};
}

std::string_view turn_name(Turn turn) {
    switch (turn) {
        case Turn::first_try: return "first-try";
        case Turn::retry: return "retry";
        case Turn::echo: return "echo";
        case Turn::answer: return "answer";
        case Turn::late: return "late";
        case Turn::duplicate: return "duplicate";
        case Turn::unasked: return "unasked";
        case Turn::part: return "part";
        case Turn::none: break;
    }
    return {};
}

std::string_view marks_name(Marks marks) {
    if ((marks & mark::line_break) != 0) return "break";
    if ((marks & mark::framing) == 0) return "parity";
    return (marks & mark::parity) == 0 ? "framing" : "parity or framing";
}

std::string marks_phrase(Marks marks) {
    return std::string(marks_name(marks)) + ((marks & mark::line_break) != 0 ? "" : " error");
}

DecimalText start_seconds(const Frame& frame) { return in_seconds(frame.start, frame.timing == Timing::byte ? 9 : 6); }

void append_flag_names(std::string& out, const Value& value) {
    std::string_view separator;
    for (const Flag& flag : value.flags) {
        if (!value.is_set(flag)) continue;
        (out += separator) += flag.name;
        separator = " ";
    }
}

ShortText area_of(const Message& message, bool written) {
    for (const Access& access : message.accesses) {
        if (access.kind == (written ? AccessKind::write : AccessKind::read)) return access.area;
    }
    return {};
}

}  // namespace bustap::rows
