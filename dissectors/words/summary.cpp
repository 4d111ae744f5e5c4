#include "dissectors/words/summary.hpp"

#include "base/append_integer.hpp"
#include "base/wording.hpp"
#include "capture/can_frame.hpp"
#include "dissectors/protocol.hpp"
#include "dissectors/words/readings.hpp"

namespace bustap {
namespace {

constexpr std::size_t max_plain_values = 32;

/// "PV = 100.0 °C, 0010 = 3634 65534": a run of plain registers shows its first address only.
void append_values(std::string& out, std::span<const Value> values) {
    std::size_t run = 0;
    for (const Value& value : values) {
        // The elements of a composite read have addresses of their own, and type codes between them.
        const bool adjoins = run > 0 && value.range.offset <= (&value - 1)->range.end();
        run = !value.name.empty() || !value.raw ? 0 : adjoins ? run + 1 : 1;
        if (run > max_plain_values) {
            if (run == max_plain_values + 1) out += " ...";
        } else if (run > 1) {
            append_raw(out += ' ', value);
        } else {
            (out += &value == values.data() ? ':' : ',') += ' ';
            append_title(out, value);
            append_reading(out += " = ", value);
        }
    }
}

void append_damage(std::string& out, const Message& message) {
    const Protocol& protocol = *message.frame.protocol;
    const auto checksum = protocol.checksum(message);
    if (message.frame.quirks.cut_short) {
        out += "Damaged, cut short: ";
    } else if (!checksum || checksum->found == checksum->expected) {
        out += "Damaged: ";
    } else {
        out.append("Damaged, ").append(protocol.info().checksum_name).append(" ").append(checksum->found.view());
        out.append(", expected ").append(checksum->expected.view()).append(": ");
    }
}

/// Another device's text protocol is best read as text.
void append_noise(std::string& out, Bytes bytes) {
    constexpr std::size_t most_shown = 80;
    append_integer(out += "Noise, ", bytes.size());
    out += bytes.size() == 1 ? " byte" : " bytes";
    if (reads_as_text(bytes)) append_excerpt(out += ": ", bytes, most_shown, true);
}

/// On CAN, what no protocol takes is a sound frame all the same.
void append_other_frame(std::string& out, const Frame& frame) {
    out += (frame.identifier & can::flexible) != 0 ? "Other CAN FD frame " : "Other CAN frame ";
    out.append(can::identifier_text(frame.identifier).view()).append(", ");
    out += (frame.identifier & can::remote) != 0 ? "remote request" : wording::counted(frame.bytes.size(), "byte");
}

void append_event(std::string& out, const Frame& frame) {
    const auto append_count = [&](std::string_view before, std::string_view noun) {
        out.append(before).append(wording::counted(frame.event_count, noun));
    };
    switch (frame.event) {
        case Event::parity_error: return append_count("The receiver counted ", "parity error");
        case Event::framing_error: return append_count("The receiver counted ", "framing error");
        case Event::line_break: return append_count("The receiver counted ", "break");
        case Event::transmitted: return append_count("The tap's own port sent ", "byte");
        case Event::error_frame: return append_count("The controller reported ", "error frame");
        case Event::refused: out += "The server refused the connection"; break;
        case Event::reset_by_server: out += "The server reset the connection"; break;
        case Event::reset_by_client: out += "The client reset the connection"; break;
        case Event::closed:
        case Event::none: break;
    }
}

std::string_view remark(const Message& message) {
    switch (message.turn) {
        case Turn::retry: return " (retry)";
        case Turn::echo: return " (echo)";
        case Turn::late: return " (late)";
        case Turn::duplicate: return " (second reply)";
        case Turn::none: return message.role == Role::response ? " (request not seen)" : "";
        case Turn::unasked: return message.frame.protocol->stands_alone(message) ? "" : " (unasked)";
        case Turn::part:
        case Turn::first_try: break;
        case Turn::answer:
            return message.outcome != nullptr && message.outcome->misfit ? " (does not fit its request)" : "";
    }
    return "";
}

}  // namespace

void append_summary(std::string& out, const Message& message) {
    if (message.frame.is_noise()) {
        if (message.frame.event != Event::none) return append_event(out, message.frame);
        const bool is_on_can = message.frame.link->medium == Medium::can;
        return is_on_can ? append_other_frame(out, message.frame) : append_noise(out, message.text);
    }
    if (message.frame.is_damaged()) append_damage(out, message);
    message.frame.protocol->summarize(out, message);
    append_values(out, message.values);
    if (message.error) {
        out.append(": refused, ").append(message.error->code.view()).append(" ").append(message.error->name);
    } else if (message.role == Role::response && message.values.empty() && !message.frame.is_damaged() &&
               (message.outcome == nullptr || !message.outcome->misfit) &&
               (message.operation == Operation::write || message.operation == Operation::command)) {
        out += ": OK";
    }
    if (const std::string_view turn = remark(message); !turn.empty()) out += turn;
    if (message.breaches != 0) {
        for_each_breach(message.frame.protocol->breaches(), message.breaches,
                        [&](const Breach& breach) { out.append(" (").append(breach.remark) += ')'; });
    }
    if (message.frame.quirks.swapped_checksum) out += " (checksum bytes swapped)";
}

void append_excerpt(std::string& out, Bytes bytes, std::size_t most, bool is_text) {
    (is_text ? append_spelled : append_spaced_hex)(out, bytes.first(std::min(bytes.size(), most)));
    if (bytes.size() > most) out += " ...";
}

std::string summary(const Message& message) {
    std::string out;
    append_summary(out, message);
    return out;
}

}  // namespace bustap
