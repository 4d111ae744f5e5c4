#include "dissectors/shimaden/shimaden.hpp"

#include "base/append_integer.hpp"
#include "dissectors/shimaden/addressing.hpp"
#include "dissectors/shimaden/shimaden_framer.hpp"

namespace bustap::shimaden {
namespace {

constexpr auto commands = std::to_array<Code>({{"R", "Read"}, {"W", "Write"}, {"B", "Broadcast"}});

// From the EM70's communication interface manual.
constexpr auto response_codes = std::to_array<Code>({
    {"00", "Normal response"},
    {"01", "Hardware error in text portion", RefusalKind::garbled},
    {"07", "Format error of text portion", RefusalKind::malformed},
    {"08", "Error in data address or number of data", RefusalKind::bad_address},
    {"09", "Data error", RefusalKind::bad_value},
    {"0A", "Execution command error", RefusalKind::not_now},
    {"0B", "Write mode error", RefusalKind::not_now},
    {"0C", "Specification or option error", RefusalKind::unsupported},
});

/// A request gives the number of words less one.
std::uint32_t word_count(const ShimadenParts& request) { return parse_hex(slice(request.text, 4, 1)).value_or(0) + 1; }

bool holds_words(const ShimadenParts& parts, std::size_t comma_at, std::size_t count) {
    return parts.has_words(comma_at) && parts.text.size() == comma_at + 1 + 4 * count;
}

class ShimadenProtocol final : public Protocol {
public:
    ShimadenProtocol() : Protocol({"shimaden", "Shimaden", "BCC", "shimaden", /*is_text=*/true}) {}

    [[nodiscard]] const Addressing* addressing() const override { return &shimaden::addressing(); }
    [[nodiscard]] std::unique_ptr<Framer> make_framer() const override { return std::make_unique<ShimadenFramer>(); }

    Shape identify(Message& message) const override {
        const ShimadenParts parts(message.text);
        if (const auto address = parse_hex(slice(as_text(message.text), 1, 2)))
            message.station = static_cast<int>(*address);
        message.broadcast = message.station == 0 || parts.command == "B";
        message.function = printable_code(parts.command);
        if (parts.is_reply()) return Shape::reply;
        return message.frame.is_damaged() && !parts.is_plain_request() ? Shape::neither : Shape::request;
    }

    [[nodiscard]] Fit fit(Bytes request, Bytes reply) const override {
        const ShimadenParts asked(request);
        const ShimadenParts answer(reply);
        if (asked.command != answer.command) return Fit::no;
        const bool has_data = answer.command == "R" && answer.text.starts_with("00");
        return !has_data || holds_words(answer, 2, word_count(asked)) ? Fit::good : Fit::loose;
    }

    void interpret(Message& message, std::vector<Access>& accesses) const override {
        const bool is_request = message.role == Role::request;
        const ShimadenParts own(message.text);
        const bool reads = own.command == "R";
        message.operation = reads ? Operation::read : Operation::write;
        if (!is_request && !own.text.starts_with("00"))
            message.error = make_refusal(response_codes, own.text.substr(0, 2));
        const ShimadenParts request(is_request ? message.text : message.request_text);
        if (!request.is_plain_request()) return;

        Access access{.kind = reads ? AccessKind::read : AccessKind::write,
                      .encoding = Encoding::hex4,
                      .address = parse_hex(request.text.substr(0, 4)).value_or(0),
                      .count = word_count(request)};
        if (!reads || (!is_request && !message.error)) {
            const ShimadenParts& carrier = reads ? own : request;
            const std::size_t comma_at = reads ? 2 : 5;
            if (!holds_words(carrier, comma_at, access.count)) return;
            access.data = as_bytes(carrier.text.substr(comma_at + 1));
            access.offset = text_at + comma_at + 1;
        }
        accesses.push_back(access);
    }

    void summarize(std::string& out, const Message& message) const override {
        const std::string_view name = code_name(commands, message.function.view());
        out += name.empty() ? "Command" : name;
        if (message.frame.is_damaged() || !message.values.empty()) return;
        const ShimadenParts parts(message.text);
        if (!message.accesses.empty()) {
            (out += ' ') += ShortText::hex(message.accesses[0].address, 4).view();
            append_integer(out += " x", message.accesses[0].count);
        } else if (const auto data = slice(parts.text, parts.is_reply() ? 3 : 0); !data.empty()) {
            append_spelled(out += ", data ", as_bytes(data));
        }
    }

    void add_fields(FieldCursor& fields, const Message& message) const override {
        const ShimadenParts parts(message.text);
        fields.stop_at(text_at + parts.text.size());
        fields.characters("Start", 1);
        fields.characters("Machine address", 2);
        fields.characters("Sub-address", 1);
        fields.characters("Command", 1, commands);
        // The layout of a broadcast is not known.
        if (parts.command != "B") {
            if (message.role == Role::request) {
                fields.characters("Data address", 4);
                fields.characters("Count less one", 1);
            } else {
                fields.characters("Response code", 2, response_codes);
            }
            fields.characters("Separator", 1);
        }
        fields.characters("Data", fields.left());
        fields.stop_at(parts.checked.size());
        fields.characters("Text end", 1);
        add_checksum(fields, message);
        fields.stop_at(message.text.size());
        fields.characters("Terminator", 2);
    }

    [[nodiscard]] std::optional<Checksum> checksum(const Message& message) const override {
        const ShimadenParts parts(message.text);
        if (parts.bcc.empty()) return std::nullopt;
        const ShortText expected = parts.expected_bcc(static_cast<BccMode>(message.frame.variant));
        return Checksum{{parts.checked.size(), 2}, printable_code(parts.bcc), expected.empty() ? "none" : expected};
    }
};

}  // namespace

const Protocol& protocol() {
    static const ShimadenProtocol instance;
    return instance;
}

}  // namespace bustap::shimaden
