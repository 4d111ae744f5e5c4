#include "dissectors/modbus/tcp.hpp"

#include "dissectors/modbus/crc.hpp"
#include "dissectors/modbus/fields.hpp"
#include "dissectors/modbus/layout.hpp"
#include "dissectors/modbus/pdu.hpp"

//     transaction(2) 0000 length(2) unit function data
namespace bustap::modbus {
namespace {

constexpr std::size_t mbap_size = 6;

/// Whether the bytes, however few, agree with a header.
bool may_be_header(Bytes bytes) {
    if (word_at(bytes, 2) != 0 || word_at(bytes, 4) > max_body) return false;
    if (bytes.size() >= mbap_size && word_at(bytes, 4) < min_body) return false;
    return bytes.size() < mbap_size + min_body || (bytes[mbap_size + 1] & 0x7FU) != 0;
}

bool is_standard_body(Bytes body) {
    if (is_exception(body)) return body[2] >= 1 && body[2] <= 0x0B;
    const Sizes sizes = sizes_of(body);
    return (sizes.request == body.size() && is_legal_request(body)) || sizes.reply == body.size();
}

/// There is no checksum, so the first frame must prove itself by its layout and by what follows it. From there on,
/// each length leads to the next frame.
class TcpFramer final : public Framer {
public:
    [[nodiscard]] bool can_start(std::uint8_t /*byte*/) const override { return true; }

    [[nodiscard]] Match find_sure(const Window& window) const override {
        const Match match = find_by_length(window);
        if (!match || match.undecided) return match;
        if (has_frame_ && window.noise_before == 0) return match;
        if (!is_standard_body(window.bytes.subspan(mbap_size, match.size - mbap_size))) return {};
        // Amid binary data, zeros and a small number are common.
        // The shortest frame is also what an RTU request for two registers looks like when its CRC is wrong.
        const bool is_telling = match.size > mbap_size + min_body || window.one_way;
        const bool starts_well = is_telling && (window.noise_before == 0 || window.edges[0] == Edge::certain);
        if (starts_well && (window.one_way || window.edges[0] == Edge::certain)) return match;
        const Bytes next = window.bytes.subspan(match.size);
        if (!may_be_header(next)) return {};
        if (next.size() >= mbap_size + min_body) return match;
        if (!window.closed) return Match::needs(match.size + mbap_size + min_body, window);
        return starts_well ? match : Match{};
    }

    /// A vendor's function, before any other frame has shown the protocol.
    [[nodiscard]] Match find_doubtful(const Window& window) const override {
        if (!window.starts_at_edge() || window.in_long_noise()) return {};
        Match match = find_by_length(window);
        if (!match || match.undecided) return {};
        if (has_frame_ && window.noise_before == 0) return match;
        if (match.size == mbap_size + min_body) return {};
        const Bytes next = window.bytes.subspan(match.size);
        const bool is_followed = next.size() >= mbap_size + min_body && may_be_header(next);
        match.doubt = 6;
        return is_followed || (window.ends_at_edge(match.size) && window.edges[0] == Edge::certain) ? match : Match{};
    }

    void accept(Bytes frame, const Match& /*match*/) override {
        has_frame_ = true;
        is_proven_ = frame.size() > mbap_size + min_body;
    }

private:
    [[nodiscard]] Match find_by_length(const Window& window) const {
        const Bytes bytes = window.bytes;
        if (!may_be_header(bytes)) return {};
        if (bytes.size() < mbap_size + min_body)
            return Match::needs(std::max(bytes.size() + 1, std::size_t{4}), window);
        if (is_rtu_request(window)) return {};
        const std::size_t size = mbap_size + word_at(bytes, 4);
        return size <= bytes.size() ? Match{.size = size, .check = Check::none} : Match::needs(size, window);
    }

    /// An RTU request for a few registers from address 0 begins like a header, and only its CRC tells it apart. But
    /// one transaction number in 65,536 gives a real header that CRC too.
    [[nodiscard]] bool is_rtu_request(const Window& window) const {
        const Bytes bytes = window.bytes;
        if (is_proven_ && window.noise_before == 0 && word_at(bytes, 4) > min_body &&
            is_standard(bytes[mbap_size + 1] & 0x7FU))
            return false;
        const bool may_be_rtu =
            word_at(bytes, 4) == min_body || (bytes[1] >= read_coils && bytes[1] <= write_register &&
                                              request_size(bytes.subspan(mbap_size)) != word_at(bytes, 4));
        return may_be_rtu && crc(bytes.first(mbap_size + crc_size)) == 0;
    }

    bool has_frame_ = false;
    bool is_proven_ = false;  ///< The latest frame was too long to be a damaged RTU request.
};

class TcpAssembler final : public Assembler {
public:
    [[nodiscard]] std::unique_ptr<Assembler> clone() const override { return std::make_unique<TcpAssembler>(*this); }

    void assemble(Message& message) override {
        message.body = message.text.subspan(std::min(mbap_size, message.text.size()));
        if (message.frame.is_damaged() || message.body.size() < min_body) return;
        message.transaction = word_at(message.text, 0);
        listeners_.follow(message);
        // Units 0 and 255 mean the server itself. But a gateway may pass a write for unit 0 on as a broadcast.
        const std::uint8_t unit = message.body[0];
        if (unit != 0 && unit != 0xFF) may_be_gateway_ = true;
        if (unit == 0 && may_be_gateway_ && may_be_broadcast(message.body[1])) message.expects_reply = false;
    }

private:
    bool may_be_gateway_ = false;
    Listeners listeners_;
};

class Tcp final : public PduProtocol {
public:
    Tcp()
        : PduProtocol({.name = "modbus-tcp", .title = "Modbus TCP", .wireshark_name = "mbtcp", .wireshark_port = 502}) {
    }

    [[nodiscard]] bool occurs_on(Medium medium) const override {
        return medium == Medium::network || medium == Medium::unknown;
    }
    [[nodiscard]] std::unique_ptr<Framer> make_framer() const override { return std::make_unique<TcpFramer>(); }
    [[nodiscard]] std::unique_ptr<Assembler> make_assembler() const override {
        return std::make_unique<TcpAssembler>();
    }

    [[nodiscard]] bool suits_stock_wireshark(const Message& message) const override {
        const Bytes body = message.body;
        if (!message.transaction) return false;
        return is_exception(body) || !is_standard(body[1]) || has_standard_layout(body, message.role);
    }

    void add_fields(FieldCursor& fields, const Message& message) const override {
        fields.decimal("Transaction", 2);
        fields.decimal("Protocol", 2);
        fields.decimal("Length", 2);
        add_body_fields(fields, message);
    }
};

}  // namespace

const Protocol& tcp() {
    static const Tcp instance;
    return instance;
}

}  // namespace bustap::modbus
