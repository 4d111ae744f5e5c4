#include "dissectors/bcd/bcd.hpp"

#include <fmt/core.h>

#include "dissectors/bcd/addressing.hpp"
#include "dissectors/bcd/port.hpp"
#include "dissectors/bcd/transfer.hpp"

namespace bustap::bcd {
namespace {

/// The port's cutter has made the rows.
class TransferFramer final : public Framer {
public:
    [[nodiscard]] std::optional<Match> judge_whole(const Window& /*window*/) override {
        return Match{.check = Check::none};
    }
};

std::uint16_t wire_findings(const Frame& frame) {
    return static_cast<std::uint16_t>(frame.identifier >> identifier_shift);
}

char digit_text(std::optional<std::uint8_t> digit) { return !digit ? '_' : *digit > 0xF ? '?' : hex_digits[*digit]; }

class OmronBcd final : public Protocol {
public:
    OmronBcd() : Protocol({.name = "omron-bcd", .title = "Omron BCD", .wireshark_name = "omron_bcd"}) {}

    [[nodiscard]] bool occurs_on(Medium medium) const override { return medium == Medium::parallel; }
    [[nodiscard]] const ParallelPort* parallel_port() const override { return &port(); }
    [[nodiscard]] std::unique_ptr<Framer> make_framer() const override { return std::make_unique<TransferFramer>(); }
    [[nodiscard]] const Addressing* addressing() const override { return &bcd::addressing(); }
    [[nodiscard]] std::span<const Breach> breaches() const override { return breach_table; }
    [[nodiscard]] bool stands_alone(const Message& /*message*/) const override { return true; }

    Shape identify(Message& message) const override {
        const DigitTransfer transfer = DigitTransfer::read(message.body);
        const std::uint16_t found = wire_findings(message.frame);
        message.station = static_cast<int>(message.frame.identifier & 0xFFU);
        message.function = ShortText::hex(transfer.select.first(), 2);
        message.breaches = found & timing_breaches;
        if (!transfer.is_whole && (found & at_capture_edge) == 0) message.breaches |= short_transfer;
        if (transfer.select.kind() == SelectKind::undefined) message.breaches |= undefined_code;
        if (transfer.has_bad_digit) message.breaches |= bad_digit;
        return transfer.select.writes() ? Shape::one_way : Shape::unasked;
    }

    [[nodiscard]] Fit fit(Bytes /*request*/, Bytes /*reply*/) const override { return Fit::no; }

    void interpret(Message& message, std::vector<Access>& accesses) const override {
        const DigitTransfer transfer = DigitTransfer::read(message.body);
        const bool writes = transfer.select.writes();
        message.operation = writes ? Operation::write : Operation::read;
        // Several controllers would put their digits on the same wires.
        if (!transfer.number || (message.breaches & several_selected) != 0) return;
        accesses.push_back({.kind = writes ? AccessKind::write : AccessKind::read,
                            .encoding = Encoding::text,
                            .address = transfer.select.first(),
                            .count = 1,
                            .data = message.body});
    }

    void summarize(std::string& out, const Message& message) const override {
        const DigitTransfer transfer = DigitTransfer::read(message.body);
        const bool has_four = transfer.select.kind() == SelectKind::digit;
        const unsigned first = transfer.select.first();
        out += fmt::format("{} {:02X}", transfer.select.writes() ? "Write" : "Read", first);
        if (has_four) out += fmt::format("-{:02X}", first + digits_in_number - 1);
        if (!message.values.empty()) return;
        out += has_four ? ", digits " : ", digit ";
        for (std::size_t place = has_four ? digits_in_number : 1; place-- > 0;)
            out += digit_text(transfer.digits[place]);
        if (!transfer.is_whole && (message.breaches & short_transfer) == 0) out += " (cut by the edge of the capture)";
    }

    void add_fields(FieldCursor& fields, const Message& message) const override {
        constexpr std::array<std::string_view, digits_in_number> places{"Ones", "Tens", "Hundreds", "Thousands"};
        while (fields.left() >= 2) {
            const std::size_t at = fields.position();
            const SelectCode select{static_cast<std::uint8_t>(fields.hex("Select code", 1))};
            fields.add(select.writes() ? "Write data" : "Read data", 1,
                       std::string(1, digit_text(message.text[at + 1])));
            if (select.kind() == SelectKind::digit) fields.group(places[select.place()], at);
        }
    }
};

}  // namespace

const Protocol& protocol() {
    static const OmronBcd instance;
    return instance;
}

}  // namespace bustap::bcd
