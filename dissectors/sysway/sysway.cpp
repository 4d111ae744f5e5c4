#include "dissectors/sysway/sysway.hpp"

#include "dissectors/sysway/addressing.hpp"
#include "dissectors/sysway/codes.hpp"
#include "dissectors/text_framer.hpp"

//     request       @ unit(2) header(2) data-code(2) [value(4)] FCS(2) * CR
//     E5ZE request  @ unit(2) header(2) bank(1) point(1) data-code(2) [data] FCS(2) * CR
//     reply         @ unit(2) header(2) end-code(2) [data] FCS(2) * CR     or     @ unit(2) IC FCS(2) * CR
namespace bustap::sysway {
namespace {

constexpr std::size_t text_at = 5;
constexpr std::size_t tail_size = 4;
constexpr std::string_view undefined_header = "IC";
constexpr std::string_view test_header = "TS";

bool has_tail(std::string_view frame) {
    return frame.size() >= text_at + tail_size && (frame[frame.size() - 2] == '*' || frame.back() == '\r');
}

ShortText expected_fcs(std::string_view frame) {
    return ShortText::hex(xor_of(frame.substr(0, frame.size() - tail_size)), 2);
}

struct SyswayParts {
    explicit SyswayParts(Bytes bytes) {
        const std::string_view frame = as_text(bytes);
        header = slice(frame, 3, 2);
        text = slice(has_tail(frame) ? frame.substr(0, frame.size() - tail_size) : frame, text_at);
    }

    /// For a request: whether it is the E5ZE's, which has a bank and a point before the data code.
    [[nodiscard]] bool is_multipoint() const {
        return text.size() == 4 || text.size() >= 8 || header == "MC" || header == test_header;
    }
    [[nodiscard]] std::size_t selector_size() const { return header == test_header ? 0 : is_multipoint() ? 4 : 2; }

    /// For a reply.
    [[nodiscard]] std::string_view end_code() const {
        return header == undefined_header ? header : header == test_header ? "00" : text.substr(0, 2);
    }

    std::string_view header;
    std::string_view text;
};

class SyswayFramer final : public TextFramer {
public:
    SyswayFramer()
        : TextFramer({.head = {"@", hex_digits, hex_digits, "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
                               "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz#%"},
                      .free_text_header = test_header}) {}

private:
    void verify(std::string_view text, Match& match) const override {
        const bool good = has_tail(text) && text[0] == '@' && text.ends_with("*\r") &&
                          text.substr(text.size() - tail_size, 2) == expected_fcs(text).view();
        match.check = good ? Check::ok : Check::bad;
    }
};

Shape shape_of(const SyswayParts& parts) {
    if (parts.header == undefined_header) return Shape::reply;
    if (parts.header == test_header) return Shape::either;
    if (parts.text.size() == 2) {
        // 01 is the usual data code, and the E5ZE's end code for a prohibited command.
        if (parts.text == "01") return Shape::either;
        return find_code(end_codes, parts.text) != nullptr ? Shape::reply : Shape::request;
    }
    const bool has_data = parts.text.size() > 4 && parts.text.starts_with("00");
    if (!has_data || parts.header.starts_with('W')) return Shape::request;
    return parts.header.starts_with('R') ? Shape::reply : Shape::either;
}

std::string_view header_name(std::string_view header, bool multipoint) {
    const std::string_view own = code_name(multipoint_headers, header);
    const std::string_view shared = code_name(headers, header);
    return shared.empty() || (multipoint && !own.empty()) ? own : shared;
}

std::string_view header_name(const Message& message) {
    const Bytes request = message.role == Role::request ? message.text : message.request_text;
    return header_name(message.function.view(), !request.empty() && SyswayParts(request).is_multipoint());
}

class SyswayProtocol final : public Protocol {
public:
    SyswayProtocol() : Protocol({"sysway", "Sysway", "FCS", "sysway", /*is_text=*/true}) {}

    [[nodiscard]] const Addressing* addressing() const override { return &sysway::addressing(); }
    [[nodiscard]] std::unique_ptr<Framer> make_framer() const override { return std::make_unique<SyswayFramer>(); }

    Shape identify(Message& message) const override {
        // The E5ZE's units are hexadecimal, but end at 0F, so no number has two readings.
        message.station = unit_number(slice(as_text(message.text), 1, 2));
        const SyswayParts parts(message.text);
        message.function = printable_code(parts.header);
        return shape_of(parts);
    }

    [[nodiscard]] Fit fit(Bytes request, Bytes reply) const override {
        const SyswayParts asked(request);
        const SyswayParts answer(reply);
        if (answer.header == undefined_header) return Fit::good;
        if (answer.header != asked.header) return Fit::no;
        if (answer.header == test_header) return answer.text == asked.text ? Fit::possible : Fit::loose;
        return answer.text == "01" && !asked.is_multipoint() ? Fit::loose : Fit::good;
    }

    void interpret(Message& message, std::vector<Access>& accesses) const override {
        const bool is_request = message.role == Role::request;
        const SyswayParts own(message.text);
        if (!is_request && own.end_code() != "00") message.error = make_refusal(end_codes, own.end_code());
        const SyswayParts request(is_request ? message.text : message.request_text);
        const std::string_view header = request.header.empty() ? own.header : request.header;
        if (header == undefined_header) return;
        const bool reads = header[0] == 'R';
        const bool writes = header[0] == 'W';
        const bool commands = header != test_header && !reads && !writes && !header_name(header, false).empty();
        message.operation = reads      ? Operation::read
                            : writes   ? Operation::write
                            : commands ? Operation::command
                                       : Operation::other;
        if (request.header.empty()) return;

        const std::string_view selector = request.text.substr(0, request.selector_size());
        Access access{.kind = reads    ? AccessKind::read
                              : writes ? AccessKind::write
                                       : AccessKind::command,
                      .encoding = Encoding::text,
                      .area = header,
                      .selector = selector,
                      .count = 1};
        if (!reads) {
            access.offset = text_at + selector.size();
            access.data = as_bytes(request.text.substr(selector.size()));
        } else if (!is_request && !message.error) {
            access.offset = text_at + 2;
            access.data = as_bytes(slice(own.text, 2));
        }
        accesses.push_back(access);
    }

    void summarize(std::string& out, const Message& message) const override {
        const std::string_view name = header_name(message);
        if (name.empty()) out += "Header ";
        out += name.empty() ? message.function.view() : name;
        if (message.frame.is_damaged()) return;
        const SyswayParts parts(message.text);
        if (!message.values.empty()) {
            // A value names its bank and point, unless it goes to all of them.
            if (message.role != Role::request || !parts.is_multipoint() || parts.text.size() < 2) return;
            if (parts.text[0] == 'A') out += ", all banks";
            if (parts.text[1] == 'A') out += ", all points";
            return;
        }
        std::string_view data = slice(parts.text, parts.header == test_header ? 0 : 2);
        if (message.role == Role::request) {
            const std::string_view selector = parts.text.substr(0, parts.selector_size());
            data = parts.text.substr(selector.size());
            if (selector.size() == 4) {
                append_spelled(out += ", bank ", as_bytes(selector.substr(0, 1)));
                append_spelled(out += ", point ", as_bytes(selector.substr(1, 1)));
            }
            const std::string_view code = slice(selector, selector.size() == 4 ? 2 : 0);
            if (!code.empty() && code != (selector.size() == 4 ? "00" : "01"))
                append_spelled(out += ", code ", as_bytes(code));
        }
        if (!data.empty()) append_spelled(out += ", data ", as_bytes(data));
    }

    void add_fields(FieldCursor& fields, const Message& message) const override {
        const SyswayParts parts(message.text);
        fields.stop_at(text_at + parts.text.size());
        fields.characters("Start", 1);
        fields.characters("Unit", 2);
        const std::array header{Code{parts.header, header_name(message)}};
        fields.characters("Header", 2, header);
        if (parts.header != test_header && message.role == Role::request) {
            if (parts.is_multipoint()) {
                fields.characters("Memory bank", 1, std::array{Code{"A", "all"}});
                fields.characters("Control point", 1, std::array{Code{"A", "all"}});
            }
            fields.characters("Data code", 2);
        } else if (parts.header != test_header) {
            fields.characters("End code", 2, end_codes);
        }
        fields.characters("Data", fields.left());
        add_checksum(fields, message);
        fields.characters("Terminator", 2);
    }

    [[nodiscard]] std::optional<Checksum> checksum(const Message& message) const override {
        const std::string_view frame = as_text(message.text);
        if (!has_tail(frame)) return std::nullopt;
        const std::size_t at = frame.size() - tail_size;
        return Checksum{{at, 2}, printable_code(frame.substr(at, 2)), expected_fcs(frame)};
    }
};

}  // namespace

const Protocol& protocol() {
    static const SyswayProtocol instance;
    return instance;
}

}  // namespace bustap::sysway
