#include "dissectors/compoway/compoway.hpp"

#include "base/append_integer.hpp"
#include "dissectors/compoway/accesses.hpp"
#include "dissectors/compoway/addressing.hpp"
#include "dissectors/compoway/codes.hpp"
#include "dissectors/compoway/parts.hpp"

namespace bustap::compoway {
namespace {

/// The BCC is one raw byte: the XOR from the node number to ETX.
std::uint8_t expected_bcc(std::string_view frame) { return xor_of(frame.substr(1, frame.size() - 2)); }

class CompowayFramer final : public TextFramer {
public:
    CompowayFramer()
        : TextFramer({.head = {"\x02", "0123456789ABCDEFX", "0123456789ABCDEFX", hex_digits, hex_digits},
                      .terminator = etx,
                      .trailer = 1}) {}

private:
    void verify(std::string_view text, Match& match) const override {
        const bool good = text[0] == stx && text[text.size() - 2] == etx &&
                          static_cast<std::uint8_t>(text.back()) == expected_bcc(text);
        match.check = good ? Check::ok : Check::bad;
    }
};

/// A reply's end code has two characters where a request's SID has one, which shifts the service code.
Shape shape_of(Bytes frame) {
    const RequestParts request(frame);
    const ReplyParts reply(frame);
    if (reply.end_code.size() < 2) return Shape::request;
    if (reply.service.empty()) return reply.end_code == "00" ? Shape::either : Shape::reply;
    if (find_code(end_codes, reply.end_code) == nullptr || reply.service.size() < 4) return Shape::request;
    if (find_code(services, reply.service) != nullptr) return Shape::reply;
    if (find_code(services, request.service) != nullptr) return Shape::request;
    // No service begins with 00 or F, and outside an echo all data comes in pairs of characters.
    if (request.service.starts_with("00") || request.service[0] == 'F') return Shape::reply;
    return body_of(as_text(frame)).size() % 2 == 0 || reply.response_code.size() < 4 ? Shape::request : Shape::either;
}

Operation operation_of(std::string_view service) {
    if (service == write_variables || service == composite_write) return Operation::write;
    if (service == operation_command) return Operation::command;
    return service != echoback && find_code(services, service) != nullptr ? Operation::read : Operation::other;
}

void append_places(std::string& out, std::span<const Access> accesses) {
    for (const Access& access : accesses) {
        if (access.area.view().size() != 2) continue;
        out.append(" ").append(access.area.view()).append(":").append(ShortText::hex(access.address, 4).view());
        if (accesses.size() == 1) append_integer(out += " x", access.count);
    }
}

std::size_t add_place(FieldCursor& fields) {
    const std::string_view type = fields.characters("Variable type", 2);
    fields.characters("Address", 4);
    fields.characters("Bit position", 2);
    return value_width(type);
}

void add_items(FieldCursor& fields, bool with_place, bool with_value) {
    while (fields.left() > 0) {
        const std::size_t start = fields.position();
        const std::size_t width = with_place ? add_place(fields) : value_width(fields.characters("Variable type", 2));
        if (with_value) fields.characters("Value", width != 0 ? width : fields.left());
        fields.group("Item", start);
    }
}

void add_request_fields(FieldCursor& fields) {
    fields.characters("Service ID", 1);
    const std::string_view service = fields.characters("Service", 4, services);
    if (service == read_variables || service == write_variables) {
        add_place(fields);
        fields.characters("Count", 4);
    } else if (service == composite_read || service == composite_write) {
        add_items(fields, true, service == composite_write);
    } else if (service == operation_command) {
        fields.characters("Command code", 2);
        fields.characters("Related information", 2);
    }
}

void add_reply_fields(FieldCursor& fields) {
    fields.characters("End code", 2, end_codes);
    const std::string_view service = fields.characters("Service", 4, services);
    fields.characters("Response code", 4, response_codes);
    if (service == composite_read) {
        add_items(fields, false, true);
    } else if (service == read_attributes) {
        fields.characters("Model", 10);
        fields.characters("Buffer size", 4);
    } else if (service == read_status) {
        fields.characters("Operating status", 2, operating_states);
        fields.characters("Related information", 2);
    }
}

class CompowayProtocol final : public Protocol {
public:
    CompowayProtocol() : Protocol({"compoway-f", "CompoWay/F", "BCC", "compowayf", /*is_text=*/true}) {}

    [[nodiscard]] const Addressing* addressing() const override { return &compoway::addressing(); }
    [[nodiscard]] std::unique_ptr<Framer> make_framer() const override { return std::make_unique<CompowayFramer>(); }

    Shape identify(Message& message) const override {
        const std::string_view node = slice(as_text(message.text), 1, 2);
        message.station = unit_number(node);
        message.broadcast = node == "XX";
        const Shape shape = shape_of(message.text);
        message.function = printable_code(shape == Shape::reply ? ReplyParts(message.text).service
                                                                : RequestParts(message.text).service);
        return shape;
    }

    [[nodiscard]] Fit fit(Bytes request, Bytes reply) const override {
        const ReplyParts parts(reply);
        if (parts.service.empty()) return Fit::good;
        if (parts.service != RequestParts(request).service) return Fit::no;
        return !parts.is_good() || list_accesses(request, reply, nullptr) ? Fit::good : Fit::loose;
    }

    void interpret(Message& message, std::vector<Access>& accesses) const override {
        if (message.role == Role::request) {
            list_accesses(message.text, {}, &accesses);
        } else {
            const ReplyParts reply(message.text);
            // A frame that the station could not read is refused without naming the service.
            message.function =
                printable_code(reply.service.empty() ? RequestParts(message.request_text).service : reply.service);
            if (!reply.response_code.empty() && reply.response_code != "0000") {
                message.error = make_refusal(response_codes, reply.response_code);
            } else if (!reply.is_good()) {
                message.error = make_refusal(end_codes, reply.end_code);
            }
            list_accesses(message.request_text, message.error ? Bytes{} : message.text, &accesses);
        }
        message.operation = operation_of(message.function.view());
    }

    void summarize(std::string& out, const Message& message) const override {
        const std::string_view service = message.function.view();
        const std::string_view name = code_name(services, service);
        if (name.empty()) out += service.empty() ? "No service" : "Service ";
        out += name.empty() ? service : name;
        if (message.frame.is_damaged()) return;
        const bool request = message.role == Role::request;
        const std::string_view data = request ? RequestParts(message.text).data : ReplyParts(message.text).data;
        if (service == read_attributes && !data.empty()) {
            if (message.values.empty()) append_spelled(out += ": ", as_bytes(data.substr(0, 10)));
        } else if (!message.values.empty()) {
            return;
        } else if (!message.accesses.empty() && service.starts_with("01") && (request || data.empty())) {
            append_places(out, message.accesses);
        } else if (!data.empty()) {
            append_spelled(out += ", data ", as_bytes(data));
        }
    }

    void add_fields(FieldCursor& fields, const Message& message) const override {
        const std::size_t body = body_of(as_text(message.text)).size();
        fields.stop_at(body);
        fields.characters("Start", 1);
        fields.characters("Node", 2, std::array{Code{"XX", "broadcast"}});
        fields.characters("Sub-address", 2);
        const bool request =
            message.role == Role::unknown ? shape_of(message.text) == Shape::request : message.role == Role::request;
        (request ? add_request_fields : add_reply_fields)(fields);
        fields.characters("Data", fields.left());
        fields.stop_at(body + 1);
        fields.characters("End", 1);
        add_checksum(fields, message);
    }

    [[nodiscard]] std::optional<Checksum> checksum(const Message& message) const override {
        const std::string_view frame = as_text(message.text);
        if (body_of(frame).size() == frame.size()) return std::nullopt;
        return Checksum{
            {frame.size() - 1, 1}, ShortText::hex(message.text.back(), 2), ShortText::hex(expected_bcc(frame), 2)};
    }
};

}  // namespace

const Protocol& protocol() {
    static const CompowayProtocol instance;
    return instance;
}

}  // namespace bustap::compoway
