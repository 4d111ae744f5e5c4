#include "dissectors/modbus/pdu.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/append_integer.hpp"
#include "base/wording.hpp"
#include "dissectors/modbus/addressing.hpp"
#include "dissectors/modbus/fields.hpp"
#include "dissectors/modbus/layout.hpp"

namespace bustap::modbus {
namespace {

Operation operation_of(std::uint8_t function) {
    if (may_be_broadcast(function) || function == read_write_registers) return Operation::write;
    return is_standard(function) && function != diagnostics ? Operation::read : Operation::other;
}

/// Nothing lies past address FFFF, so data for such an access has no known meaning.
bool passes_last_address(const Access& access) { return access.address + access.count > 0x10000; }

/// `reply` is empty unless it is a good one, of the size that was asked for.
void add_read(std::vector<Access>& accesses, Bytes request, Bytes reply) {
    const std::uint8_t function = request[1];
    Access& access = accesses.emplace_back();
    access.encoding = function <= read_discrete_inputs ? Encoding::bits : Encoding::words;
    access.area = function == read_coils             ? table::coil
                  : function == read_discrete_inputs ? table::discrete
                  : function == read_input_registers ? table::input
                                                     : table::holding;
    access.address = word_at(request, 2);
    access.count = word_at(request, 4);
    if (reply.empty() || passes_last_address(access)) return;
    access.offset = 3;
    access.data = reply.subspan(access.offset);
}

void add_write(std::vector<Access>& accesses, Bytes request) {
    const std::uint8_t function = request[1];
    const bool single = function == write_coil || function == write_register;
    const bool bits = function == write_coil || function == write_coils;
    const std::size_t at = function == read_write_registers ? 6 : 2;
    const std::size_t offset = single ? 4 : at + 5;
    accesses.push_back({.kind = AccessKind::write,
                        .encoding = bits ? Encoding::bits : Encoding::words,
                        .area = bits ? table::coil : table::holding,
                        .address = word_at(request, at),
                        .count = single ? 1U : word_at(request, at + 2),
                        .data = function == write_coil ? request.subspan(offset, 1) : request.subspan(offset),
                        .offset = offset});
    if (passes_last_address(accesses.back())) accesses.pop_back();
}

void append_span(std::string& out, Bytes body, std::size_t at, bool with_count) {
    (out += ' ') += ShortText::hex(word_at(body, at), 4).view();
    if (with_count) append_integer(out += " x", word_at(body, at + 2));
}

void append_data(std::string& out, Bytes data) {
    constexpr std::size_t most = 16;
    if (data.empty()) return;
    append_spaced_hex(out += ", data ", data.first(std::min(data.size(), most)));
    if (data.size() > most) out += " ...";
}

/// The texts of a device identification, without their ids and lengths.
void append_objects(std::string& out, Bytes body) {
    for (std::size_t at = objects_at; at < body.size(); at += 2U + body[at + 1]) {
        append_spelled(out += at == objects_at ? ": " : ", ", body.subspan(at + 2, body[at + 1]));
    }
}

void append_details(std::string& out, const Message& message) {
    const Bytes body = message.body;
    const bool request = message.role == Role::request;
    switch (body[1]) {
        case read_coils:
        case read_discrete_inputs:
        case read_holding_registers:
        case read_input_registers:
        case read_write_registers:
            if (request) append_span(out, body, 2, true);
            if (!request && message.values.empty()) append_data(out, body.subspan(3));
            break;
        case write_coil:
        case write_register:
        case write_coils:
        case write_registers:
            if (!message.values.empty()) break;
            append_span(out, body, 2, body[1] >= write_coils);
            if (request) append_data(out, body.subspan(body[1] >= write_coils ? 7 : 4));
            break;
        case diagnostics: {
            const ShortText code = ShortText::hex(word_at(body, 2), 4);
            const std::string_view name = code_name(diagnostic_codes(), code.view());
            (out += ", ") += name.empty() ? code.view() : name;
            append_data(out, body.subspan(4));
            break;
        }
        case mask_write_register:
            append_span(out, body, 2, false);
            append_span(out += ", AND", body, 4, false);
            append_span(out += ", OR", body, 6, false);
            break;
        case encapsulated_interface:
            if (!request) append_objects(out, body);
            break;
        default: append_data(out, body.subspan(2)); break;
    }
}

/// The other sub-functions return a count or a register in place of the request's data.
bool repeats_data(std::uint16_t code) {
    return code == return_query_data || code == restart || code == change_delimiter || code == clear_counters ||
           code == clear_overrun;
}

/// How much of a request its reply repeats.
std::size_t echoed_size(Bytes request) {
    switch (byte_at(request, 1)) {
        case write_coil:
        case write_register:
        case write_file_record:
        case mask_write_register: return request.size();
        case diagnostics:
            return repeats_data(word_at(request, 2)) ? request.size() : std::min<std::size_t>(4, request.size());
        case write_coils:
        case write_registers: return 6;
        case encapsulated_interface: return std::min<std::size_t>(3, request.size());
        default: return 0;
    }
}

/// A read of registers, or the reply that it asks for. Nearly all frames are one of these.
bool is_sound_poll(Bytes request, Bytes body, bool is_request) {
    if (request.size() != 6 || (request[1] != read_holding_registers && request[1] != read_input_registers))
        return false;
    const std::size_t count = std::size_t{2} * word_at(request, 4);
    return is_request || (body.size() == 3 + count && body[1] == request[1] && body[2] == count);
}

Shape shape_of(Bytes body, bool is_damaged) {
    if (is_exception(body)) return Shape::reply;
    const Sizes sizes = sizes_of(body);
    const bool as_request = sizes.request == body.size();
    const bool as_reply = sizes.reply == body.size();
    if (!as_request && !as_reply) {
        if (is_damaged) return Shape::neither;
        if (has_wide_count(body)) return Shape::reply;
        if (body[1] == diagnostics) return Shape::either;
        // Most vendors' replies count their bytes.
        return body.size() > 6 && body[2] == body.size() - 3 ? Shape::likely_reply : Shape::opaque;
    }
    if (!as_request) return Shape::reply;
    if (body[1] == read_holding_registers || body[1] == read_input_registers) {
        // As a reply it would hold three bytes, and registers come in pairs of bytes. So it is a request.
        if (!has_wide_count(body)) return as_reply && !is_legal_request(body) ? Shape::likely_request : Shape::request;
        return is_legal_request(body) || is_damaged ? Shape::likely_request : Shape::reply;
    }
    // The reply about a queue is never as short as the request, because it always holds the count.
    if (!as_reply || body[1] == read_fifo_queue) return Shape::request;
    if (body[1] == read_file_record) return is_legal_request(body) ? Shape::request : Shape::reply;
    const bool is_read = body[1] <= read_discrete_inputs || body[1] == read_write_registers;
    return is_read && !is_legal_request(body) ? Shape::reply : Shape::either;
}

}  // namespace

Shape PduProtocol::identify(Message& message) const {
    const Bytes body = message.body;
    if (body.empty()) return Shape::neither;
    message.station = body[0];
    // On a network, unit 0 is the server itself, and answers.
    message.broadcast = body[0] == 0 && !message.transaction;
    if (body.size() < min_body) return Shape::neither;
    message.function = ShortText::hex(is_exception(body) ? body[1] & 0x7FU : body[1], 2);
    return shape_of(body, message.frame.is_damaged());
}

Fit PduProtocol::fit(Bytes request, Bytes reply) const {
    const std::uint8_t function = byte_at(request, 1);
    if (is_exception(reply)) return (reply[1] & 0x7FU) == function ? Fit::good : Fit::no;
    if (function != byte_at(reply, 1)) return Fit::no;
    const std::size_t expected = expected_reply_size(request);
    if (expected == 0 && function != diagnostics && function != encapsulated_interface) return Fit::possible;
    if (expected != 0 && (expected != reply.size() || !has_standard_layout(reply, Role::response))) return Fit::loose;
    // The caller compares the stations, so the first byte is skipped.
    const Bytes echoed = request.first(echoed_size(request));
    if (echoed.size() > reply.size()) return Fit::loose;
    if (!echoed.empty() && !std::equal(echoed.begin() + 1, echoed.end(), reply.begin() + 1)) return Fit::loose;
    if (expected == 0) return Fit::possible;
    if (reply.size() != request.size()) return Fit::good;
    // A read of 17 to 24 bits is answered in as many bytes as a retry has.
    return function <= read_discrete_inputs && std::ranges::equal(request, reply) ? Fit::loose : Fit::possible;
}

std::string PduProtocol::explain_misfit(Bytes request, Bytes reply) const {
    const std::uint8_t function = byte_at(request, 1);
    if (function != byte_at(reply, 1) || reply.size() < 3) {
        return fmt::format("It was sent function {:02X}, and answered with {:02X}", function, byte_at(reply, 1));
    }
    if (const std::size_t echoed = echoed_size(request); echoed > 2) {
        return fmt::format("It should have repeated {} from the request, and sent {}",
                           spaced_hex(request.subspan(2, std::min<std::size_t>(echoed - 2, 16))),
                           spaced_hex(reply.subspan(2, std::min<std::size_t>(reply.size() - 2, 16))));
    }
    const std::size_t expected = expected_reply_size(request);
    if (operation_of(function) == Operation::other || layouts[function].reply.count_at == 0 || expected < 3) return {};
    if (function == read_file_record) {
        return fmt::format("It was asked for records that make {}, and sent {}", wording::counted(expected - 3, "byte"),
                           reply.size() - 3);
    }
    const std::string asked =
        fmt::format("It was asked for {} from address {:04X}, which makes {}",
                    wording::counted(word_at(request, 4), function <= read_discrete_inputs ? "bit" : "register"),
                    word_at(request, 2), wording::counted(expected - 3, "byte"));
    if (has_wide_count(reply)) return asked + ", and sent its byte count in two bytes in place of one";
    if (reply[2] == reply.size() - 3) return fmt::format("{}, and sent {}", asked, reply[2]);
    return fmt::format("{}, and sent {} under a byte count of {}", asked, reply.size() - 3, reply[2]);
}

[[gnu::flatten]] void PduProtocol::interpret(Message& message, std::vector<Access>& accesses) const {
    const Bytes body = message.body;
    const bool is_request = message.role == Role::request;
    const Bytes request = is_request ? body : message.request_text;
    if (is_sound_poll(request, body, is_request) && body.data() == message.text.data()) {
        message.operation = Operation::read;
        return add_read(accesses, request, is_request ? Bytes{} : body);
    }
    const bool refused = is_exception(body);
    if (refused) message.error = make_refusal(exception_codes(), ShortText::hex(body[2], 2).view());
    if (!refused && (body.size() < min_body || !has_standard_layout(body, message.role))) {
        if (!is_request && has_wide_count(body)) message.operation = Operation::read;
        return;
    }
    const std::uint8_t function = body[1] & 0x7FU;
    message.operation = operation_of(function);

    // A reply may have no request, and a malformed one may be paired with a request of another function.
    if (request.empty() || byte_at(request, 1) != function || request_size(request) != request.size()) return;
    const bool answered = !is_request && !refused && body.size() == expected_reply_size(request);
    const bool writes = function == write_coil || function == write_register || function == write_coils ||
                        function == write_registers || function == read_write_registers;
    if (writes && is_legal_request(request)) add_write(accesses, request);
    if (function <= read_input_registers || function == read_write_registers) {
        add_read(accesses, request, answered ? body : Bytes{});
    }
    if (body.data() == message.text.data()) return;
    for (Access& access : accesses) access.offset += offset_in_text(message).value_or(0);
}

void PduProtocol::summarize(std::string& out, const Message& message) const {
    const Bytes body = message.body;
    const bool damaged = message.frame.is_damaged();
    const std::uint8_t function = is_exception(body) ? body[1] & 0x7FU : byte_at(body, 1);
    if (!damaged && message.role == Role::response && has_wide_count(body) &&
        !has_standard_layout(body, Role::response)) {
        return append_data((out += function_name(function)) += ", byte count in two bytes", body.subspan(4));
    }
    const bool standard =
        is_standard(function) && (damaged || message.error || has_standard_layout(body, message.role));
    if (!standard) {
        const bool is_misfit = is_standard(function) && message.outcome != nullptr && message.outcome->misfit;
        const bool is_vendors = !damaged && !is_misfit && function != encapsulated_interface;
        (out += is_vendors ? "Vendor function " : "Function ") += message.function.view();
        if (!damaged && !message.error && body.size() > min_body) append_data(out, body.subspan(min_body));
        return;
    }
    // A refusal does not say which interface was asked for.
    const std::uint8_t kind = byte_at(message.error ? message.request_text : body, 2);
    const bool identifies = function == encapsulated_interface && kind == read_device_identification;
    out += identifies ? "Read device identification" : function_name(function);
    if (!damaged && !message.error) append_details(out, message);
}

const Addressing* PduProtocol::addressing() const { return &modbus::addressing(); }

void Listeners::follow_diagnostics(Message& message) {
    const Bytes body = message.body;
    const std::uint16_t code = word_at(body, 2);
    if (message.frame.is_damaged() || (code != listen_only && code != restart)) return;
    if (code == listen_only || listening_[body[0]]) message.expects_reply = false;
    if (body[0] == 0) code == listen_only ? listening_.set() : listening_.reset();
    listening_[body[0]] = code == listen_only;
}

}  // namespace bustap::modbus
