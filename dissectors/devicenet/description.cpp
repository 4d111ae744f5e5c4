#include "dissectors/devicenet/description.hpp"

#include <fmt/core.h>

#include "base/wording.hpp"
#include "capture/can_frame.hpp"
#include "dissectors/devicenet/body.hpp"
#include "dissectors/words/summary.hpp"

namespace bustap::devicenet {
namespace {

std::string_view name_of(Purpose purpose) {
    constexpr auto names = std::to_array<std::string_view>(
        {"Unknown message", "Poll command", "Poll response", "Bit-strobe command", "Bit-strobe response",
         "Multicast poll command", "Multicast poll response", "Change of state or cyclic", "Change of state or cyclic",
         "Duplicate MAC ID check", "Explicit request", "Explicit response", "Unconnected request", "Explicit message",
         "Unconnected message"});
    static_assert(names.size() == static_cast<std::size_t>(Purpose::peer_unconnected) + 1);
    return names[static_cast<std::size_t>(purpose)];
}

/// Services from 4B on mean something else in each class.
bool is_for_connections(const CanBody& request) {
    const auto path = path_of(request);
    return path && path->class_id == devicenet_class &&
           (request.service() == service::allocate || request.service() == service::release);
}

/// Empty if it has none.
std::string_view service_name(const CanBody& body, const CanBody& request) {
    const std::uint8_t code = body.service();
    const bool opens = code == service::allocate;
    if (body.purpose == Purpose::peer_unconnected && (opens || code == service::release))
        return opens ? "Open explicit connection" : "Close connection";
    if (code != service::error && is_for_connections(request)) return opens ? "Allocate" : "Release";
    if (body.is_reply && request.service() == 0 && (code == service::heartbeat || code == service::shutdown))
        return code == service::heartbeat ? "Heartbeat" : "Shutdown";
    return code_name(common_services, ShortText::hex(code, 2).view());
}

bool names_attribute(const CanBody& request, const ObjectPath& path) {
    return (request.service() == service::get_attribute || request.service() == service::set_attribute) &&
           !path.data.empty();
}

std::string choice_text(unsigned choice) {
    std::vector<std::string> names;
    for (const std::string_view name : connection_choices) {
        if ((choice & 1U) != 0) names.emplace_back(name);
        choice >>= 1U;
    }
    return names.empty() ? "nothing" : wording::listed(names);
}

std::string format_text(unsigned byte) {
    const unsigned format = byte & 0x0FU;
    return format < body_formats.size() ? std::string(body_formats[format]) : std::to_string(format);
}

bool tells_format(const CanBody& body, const CanBody& request) {
    return body.is_reply && body.service() == service::allocate && body.content.size() > 1 &&
           (body.purpose == Purpose::peer_unconnected || is_for_connections(request));
}

std::string fragment_text(std::uint8_t byte) {
    constexpr std::array<std::string_view, 4> types{"first", "middle", "last", "acknowledge"};
    const FragmentByte fragment(byte);
    return fmt::format("{}, count {}", types[static_cast<std::size_t>(fragment.type)], fragment.count);
}

void append_data(std::string& out, Bytes data) {
    constexpr std::size_t most_shown = 32;
    if (!data.empty()) append_excerpt(out += ": ", data, most_shown, false);
}

void append_part(std::string& out, const CanBody& body, Bytes text) {
    const Bytes rest = text.subspan(std::min<std::size_t>(body.is_explicit() ? 1 : 0, text.size()));
    if (body.purpose == Purpose::change_acknowledge || rest.empty()) {
        out.append(name_of(body.purpose)).append(", acknowledged");
        return append_data(out, rest);
    }
    const unsigned number = FragmentByte(rest[0]).count + 1U;
    if (body.portion == Portion::acknowledge) {
        out += fmt::format("Fragment {} {}", number, rest.size() > 1 && rest[1] != 0 ? "turned down" : "acknowledged");
        return;
    }
    out += fmt::format("{}, {}fragment {}{}", name_of(body.purpose),
                       body.portion == Portion::likely_fragment ? "probably " : "", number,
                       body.portion == Portion::repeat ? " again" : "");
    if (body.portion == Portion::likely_fragment) append_data(out, text);
}

void append_explicit(std::string& out, const Message& message, const CanBody& body) {
    const CanBody request = body.is_reply ? CanBody::read(message.request_text) : body;
    if (const auto command = memory_command_of(request)) {
        out += fmt::format("{} {:02X}:{:04X} x{}", code_name(memory_commands, command->code()), command->type,
                           command->address, command->count);
        if (!message.values.empty() || message.error) return;
        return append_data(
            out, body.is_reply ? body.content.subspan(std::min(MemoryCommand::reply_head_size, body.content.size()))
                               : command->data);
    }
    const CanBody& named = body.service() == service::error && request.service() != 0 ? request : body;
    const std::string_view name = service_name(named, request);
    out += name.empty() ? fmt::format("Service {:02X}", named.service()) : std::string(name);
    Bytes data = body.content.subspan(1);
    if (const auto path = path_of(request)) {
        Bytes given = path->data;
        if (is_for_connections(request) && !given.empty()) {
            out.append(" ").append(choice_text(given[0]));
            if (given.size() > 1) out += fmt::format(" for master {}", given[1]);
            given = {};
        } else {
            out += fmt::format(", class {:02X}, instance {}", path->class_id, path->instance);
        }
        if (names_attribute(request, *path)) {
            out += fmt::format(", attribute {}", given[0]);
            given = given.subspan(1);
        }
        if (!body.is_reply) data = given;
    }
    if (tells_format(body, request)) {
        out.append(": body format ").append(format_text(data[0]));
    } else if (!message.error) {
        append_data(out, data);
    }
}

void add_low_byte_first(FieldCursor& fields, std::string_view name, Bytes bytes, bool in_hex) {
    const std::uint32_t number = low_byte_first(bytes);
    fields.add(name, bytes.size(), in_hex ? fmt::format("{:0{}X}", number, 2 * bytes.size()) : std::to_string(number));
}

void add_request_fields(FieldCursor& fields, const CanBody& body) {
    const auto command = memory_command_of(body);
    if (const auto path = path_of(body)) {
        add_low_byte_first(fields, "Class", body.content.subspan(1, path->class_size), true);
        add_low_byte_first(fields, "Instance", body.content.subspan(1 + path->class_size, path->instance_size), false);
        if (names_attribute(body, *path)) fields.decimal("Attribute", 1);
        if (is_for_connections(body) && !path->data.empty()) {
            fields.add("Connections", 1, fmt::format("{:02X} ({})", path->data[0], choice_text(path->data[0])));
            fields.decimal("Master", 1);
        }
    } else if (command) {
        fields.bytes("Class and instance", fields.left() - MemoryCommand::head_size - command->data.size());
    }
    if (!command) return;
    fields.hex("Command", 2, memory_commands);
    fields.hex("Variable type", 1);
    fields.hex("Address", 2);
    fields.hex("Bit position", 1);
    fields.decimal("Count", 2);
}

/// The cursor stands at the content.
void add_content_fields(FieldCursor& fields, const Message& message, const CanBody& body) {
    if (body.purpose == Purpose::address_check && body.content.size() == 7) {
        fields.add("Check", 1,
                   fmt::format("{}, port {}", body.is_reply ? "response" : "request", body.content[0] & 0x7F));
        add_low_byte_first(fields, "Vendor", body.content.subspan(1, 2), false);
        add_low_byte_first(fields, "Serial number", body.content.subspan(3), true);
    } else if (body.is_explicit() && !body.content.empty()) {
        const CanBody request = body.is_reply ? CanBody::read(message.request_text) : body;
        const std::string_view name = service_name(body, request);
        fields.add("Service", 1,
                   fmt::format("{:02X}", body.content[0]) + (name.empty() ? "" : fmt::format(" ({})", name)));
        if (!body.is_reply) {
            add_request_fields(fields, body);
        } else if (body.service() == service::error) {
            fields.hex("General error", 1, general_errors);
            fields.hex("Additional code", 1);
        } else if (memory_end_code_of(body)) {
            fields.hex("Command", 2, memory_commands);
            fields.hex("End code", 2, memory_end_codes);
        } else if (tells_format(body, request)) {
            fields.add("Body format", 1, format_text(body.content[1]));
        }
    }
    fields.bytes("Data", fields.left());
}

}  // namespace

void append_can_summary(std::string& out, const Message& message) {
    const CanBody body = CanBody::read(message.body);
    if (message.is_part) return append_part(out, body, message.text);
    if (body.is_explicit() && !body.content.empty()) return append_explicit(out, message, body);
    out += name_of(body.purpose);
    if (body.purpose == Purpose::address_check && body.content.size() == 7) {
        out += fmt::format("{} vendor {}, serial number {:08X}", body.is_reply ? ": taken by" : " by",
                           low_byte_first(body.content.subspan(1, 2)), low_byte_first(body.content.subspan(3)));
        return;
    }
    if (body.purpose == Purpose::strobe_command) out += fmt::format(" of master {}", body.node);
    if (body.content.empty()) out += " without data";
    if (message.values.empty()) append_data(out, body.content);
}

void add_can_fields(FieldCursor& fields, const Message& message) {
    const CanBody body = CanBody::read(message.body);
    const Identifier id = split_identifier(message.frame.identifier);
    fields.add(
        {.name = "Identifier",
         .value = fmt::format("{} ({})", can::identifier_text(message.frame.identifier).view(), name_of(id.purpose))});
    fields.add({.name = "Group", .value = std::to_string(id.group)});
    fields.add({.name = "Message ID", .value = std::to_string(id.message)});
    fields.add({.name = "MAC ID", .value = std::to_string(id.node)});
    if (id.is_explicit() && fields.left() > 0) {
        const unsigned first = message.text[0];
        fields.add("Header", 1,
                   fmt::format("{:02X} (node {}, transaction bit {}{})", first, first & header::node,
                               (first & header::toggle) != 0 ? 1 : 0,
                               (first & header::fragmented) != 0 ? ", fragmented" : ""));
    }
    if (body.portion == Portion::whole) return add_content_fields(fields, message, body);
    if (body.purpose != Purpose::change_acknowledge && fields.left() > 0) {
        const std::uint8_t byte = message.text[fields.position()];
        fields.add("Fragment", 1, fmt::format("{:02X} ({})", byte, fragment_text(byte)));
    }
    fields.bytes(body.is_explicit() && body.portion == Portion::acknowledge ? "Status" : "Data", fields.left());
    if (body.portion != Portion::completion) return;

    // Most of these bytes came in earlier frames, so the fields have no place in this one.
    Field joined{.name = "Whole message", .range = {fields.position(), 0}};
    FieldCursor cursor(body.content, joined.children);
    add_content_fields(cursor, message, body);
    for (Field& field : joined.children) field.range = joined.range;
    fields.add(std::move(joined));
}

}  // namespace bustap::devicenet
