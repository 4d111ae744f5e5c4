#include "dissectors/devicenet/devicenet.hpp"

#include <fmt/core.h>

#include "base/wording.hpp"
#include "dissectors/devicenet/addressing.hpp"
#include "dissectors/devicenet/assembler.hpp"
#include "dissectors/devicenet/body.hpp"
#include "dissectors/devicenet/description.hpp"
#include "dissectors/devicenet/framer.hpp"

namespace bustap::devicenet {
namespace {

ShortText function_of(const CanBody& body) {
    switch (body.purpose) {
        case Purpose::poll_command:
        case Purpose::poll_response: return "poll";
        case Purpose::strobe_command:
        case Purpose::strobe_response: return "strobe";
        case Purpose::multicast_command:
        case Purpose::multicast_response: return "multicast";
        case Purpose::change_of_state:
        case Purpose::change_acknowledge: return "cos";
        case Purpose::address_check: return "check";
        default: break;
    }
    if (const auto command = memory_command_of(body)) return command->code();
    if (memory_end_code_of(body)) return ShortText::hex(memory_word_at(body.content, 1), 4);
    return body.content.empty() ? ShortText{} : ShortText::hex(body.service(), 2);
}

/// `data` lies in `body`.
Access access_to(AccessKind kind, const ShortText& area, Bytes body, Bytes data) {
    return {.kind = kind,
            .encoding = Encoding::text,
            .area = area,
            .count = static_cast<std::uint32_t>(data.size() / 2),
            .data = data,
            .offset = body.size() - data.size()};
}

void interpret_io(Message& message, const CanBody& body, std::vector<Access>& accesses) {
    if (body.purpose == Purpose::address_check || body.purpose == Purpose::none) return;
    message.operation = body.is_reply ? Operation::read : Operation::write;
    const Bytes command = body.is_reply ? message.request_text : message.body;
    if (const CanBody output = CanBody::read(command); output.purpose == Purpose::poll_command)
        accesses.push_back(access_to(AccessKind::write, output_area, command, output.content));
    if (body.is_reply) accesses.push_back(access_to(AccessKind::read, input_area, message.body, body.content));
}

std::optional<Refusal> refusal_in(const CanBody& reply) {
    if (const auto code = memory_end_code_of(reply); code && *code != ShortText("0000"))
        return make_refusal(memory_end_codes, code->view());
    if (!reply.is_reply || reply.service() != service::error || reply.content.size() < 2) return std::nullopt;
    Refusal refusal = make_refusal(general_errors, ShortText::hex(reply.content[1], 2).view());
    if (reply.content.size() > 2) refusal.code.append_hex(reply.content[2], 2);
    return refusal;
}

void interpret_explicit(Message& message, const CanBody& body, std::vector<Access>& accesses) {
    const Bytes asked = body.is_reply ? message.request_text : message.body;
    const CanBody request = CanBody::read(asked);
    message.error = refusal_in(body);
    if (body.service() == service::error && request.service() != 0) message.function = function_of(request);
    if (request.service() == service::get_attribute) message.operation = Operation::read;
    if (request.service() == service::set_attribute) message.operation = Operation::write;
    const auto command = memory_command_of(request);
    if (!command) return;
    message.operation = command->writes ? Operation::write : Operation::read;
    const ShortText type = ShortText::hex(command->type, 2);
    const bool has_reading = body.is_reply && !message.error && body.content.size() > MemoryCommand::reply_head_size;
    Access& access = accesses.emplace_back(
        command->writes ? access_to(AccessKind::write, type, asked, command->data)
                        : access_to(AccessKind::read, type, message.body,
                                    has_reading ? body.content.subspan(MemoryCommand::reply_head_size) : Bytes{}));
    access.address = command->address;
    access.count = command->count;
}

class DeviceNet final : public Protocol {
public:
    DeviceNet() : Protocol({.name = "devicenet", .title = "DeviceNet", .wireshark_name = "bustap_devicenet"}) {}

    [[nodiscard]] bool occurs_on(Medium medium) const override { return medium == Medium::can; }
    [[nodiscard]] std::unique_ptr<Framer> make_framer() const override { return make_can_framer(); }
    [[nodiscard]] std::unique_ptr<Assembler> make_assembler() const override { return make_can_assembler(); }
    [[nodiscard]] const Addressing* addressing() const override { return &devicenet::addressing(); }
    [[nodiscard]] std::span<const Breach> breaches() const override { return breach_table; }

    Shape identify(Message& message) const override {
        const CanBody body = CanBody::read(message.body);
        message.broadcast = body.purpose == Purpose::strobe_command || body.purpose == Purpose::multicast_command;
        if (!message.broadcast) message.station = body.node;
        message.function = function_of(body);
        if (message.is_part) return body.is_reply ? Shape::reply : Shape::request;
        if (!message.transaction) return body.is_reply ? Shape::unasked : Shape::one_way;
        if (!body.is_reply) return Shape::request;
        // An object's own service of these numbers is answered in another length.
        const bool is_notice = (body.service() == service::heartbeat || body.service() == service::shutdown) &&
                               body.portion == Portion::whole && body.content.size() == 7;
        return is_notice ? Shape::unasked : Shape::reply;
    }

    [[nodiscard]] bool stands_alone(const Message& message) const override {
        return !CanBody::read(message.body).is_explicit();
    }

    [[nodiscard]] Fit fit(Bytes request_body, Bytes reply_body) const override {
        const CanBody request = CanBody::read(request_body);
        const CanBody reply = CanBody::read(reply_body);
        if (request.is_explicit() != reply.is_explicit()) return Fit::no;
        if (!reply.is_explicit() || reply.service() == service::error) return Fit::good;
        if (reply.service() != request.service()) return Fit::no;
        const auto command = memory_command_of(request);
        if (!command) return Fit::good;
        if (!memory_end_code_of(reply) || function_of(reply) != function_of(request)) return Fit::loose;
        const std::size_t size =
            MemoryCommand::reply_head_size + (command->writes ? 0 : std::size_t{2} * command->count);
        return refusal_in(reply) || reply.content.size() == size ? Fit::good : Fit::loose;
    }

    [[nodiscard]] std::string explain_misfit(Bytes request, Bytes reply) const override {
        const auto command = memory_command_of(CanBody::read(request));
        const CanBody answer = CanBody::read(reply);
        if (!command || command->writes || !memory_end_code_of(answer)) return {};
        return fmt::format("It was asked for {}, and sent {} of data", wording::counted(command->count, "word"),
                           wording::counted(answer.content.size() - MemoryCommand::reply_head_size, "byte"));
    }

    void interpret(Message& message, std::vector<Access>& accesses) const override {
        const CanBody body = CanBody::read(message.body);
        body.is_explicit() ? interpret_explicit(message, body, accesses) : interpret_io(message, body, accesses);
    }

    void summarize(std::string& out, const Message& message) const override { append_can_summary(out, message); }
    void add_fields(FieldCursor& fields, const Message& message) const override { add_can_fields(fields, message); }
};

}  // namespace

const Protocol& protocol() {
    static const DeviceNet instance;
    return instance;
}

}  // namespace bustap::devicenet
