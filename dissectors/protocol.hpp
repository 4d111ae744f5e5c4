#pragma once

#include <memory>

#include "dissectors/breach.hpp"
#include "dissectors/framer.hpp"
#include "dissectors/protocol_info.hpp"
#include "dissectors/words/field_cursor.hpp"

namespace bustap {

/// What a frame's own bytes say about its role.
enum class Shape : std::uint8_t {
    request,
    reply,
    either,          ///< Its function's requests and replies look alike.
    likely_request,  ///< A sound request, which some stations would send as a reply.
    opaque,          ///< Of unknown layout.
    likely_reply,    ///< Of unknown layout, but built as replies usually are.
    unasked,         ///< A station sends it of its own accord.
    one_way,         ///< The host sends it, and no reply belongs to it.
    neither,
};

/// How well a frame suits as the reply to a request, leaving the station aside.
enum class Fit : std::uint8_t {
    no,
    loose,     ///< The function is right, but not the content: it yields no values.
    possible,  ///< It would suit as a new request just as well.
    good,
};

/// A frame's checksum, as people should read it.
struct Checksum {
    ByteRange range;
    ShortText found;
    ShortText expected;
};

/// What a protocol keeps of one link's traffic, to get at the bodies of its messages: the parts of a message that
/// takes several frames, or the bytes that a frame spells as text.
class Assembler {
public:
    virtual ~Assembler() = default;
    [[nodiscard]] virtual std::unique_ptr<Assembler> clone() const = 0;

    /// Sets `body`, which may point into this object. It may set `is_part`, `transaction` and `breaches`, and
    /// clear `expects_reply`.
    virtual void assemble(Message& message) = 0;
    /// Where in the latest frame some bytes of its body stand. Asked only if the body is no part of the frame.
    [[nodiscard]] virtual ByteRange locate(ByteRange /*in_body*/) const { return {}; }
    /// Frames are missing from the capture before the next.
    virtual void lose_track() {}
};

class Addressing;
struct ParallelPort;

/// One protocol: stateless, and listed once in registry.cpp. Every function must cope with a
/// damaged frame, whose text may be of any length and hold any bytes.
class Protocol {
public:
    explicit Protocol(const ProtocolInfo& info) : info_(info) {}
    virtual ~Protocol() = default;

    [[nodiscard]] const ProtocolInfo& info() const { return info_; }

    [[nodiscard]] virtual std::unique_ptr<Framer> make_framer() const = 0;

    [[nodiscard]] virtual bool occurs_on(Medium medium) const { return is_a_line(medium) || medium == Medium::network; }
    /// The wires of a protocol that occurs on Medium::parallel.
    [[nodiscard]] virtual const ParallelPort* parallel_port() const { return nullptr; }
    /// Null if each frame's text is a whole body.
    [[nodiscard]] virtual std::unique_ptr<Assembler> make_assembler() const { return nullptr; }

    /// Sets `station`, `broadcast` and `function`, and may set `breaches`.
    virtual Shape identify(Message& message) const = 0;
    /// What the bits of Message::breaches stand for.
    [[nodiscard]] virtual std::span<const Breach> breaches() const { return {}; }
    /// Whether a frame from a station says what its data is, and so needs no request.
    [[nodiscard]] virtual bool stands_alone(const Message& /*message*/) const { return false; }

    /// Both are bodies.
    [[nodiscard]] virtual Fit fit(Bytes request, Bytes reply) const = 0;
    /// For a reply whose fit is loose: "It was asked for 2 registers, and sent 12 bytes of data". May be empty.
    [[nodiscard]] virtual std::string explain_misfit(Bytes /*request*/, Bytes /*reply*/) const { return {}; }

    /// With the role and the request known, sets `operation` and `error` and lists the accesses.
    /// Not called for a damaged frame.
    virtual void interpret(Message& message, std::vector<Access>& accesses) const = 0;

    /// What the frame does, leaving out its values, its refusal and its damage.
    virtual void summarize(std::string& out, const Message& message) const = 0;

    /// All fields, in wire order.
    virtual void add_fields(FieldCursor& fields, const Message& message) const = 0;

    /// Empty if the frame has none, or lost it.
    [[nodiscard]] virtual std::optional<Checksum> checksum(const Message& /*message*/) const { return std::nullopt; }
    /// Whether a Wireshark without our plugin can take the frame, under `wireshark_name`.
    [[nodiscard]] virtual bool suits_stock_wireshark(const Message& /*message*/) const { return false; }
    /// How device maps place their variables in this protocol; null if they cannot.
    [[nodiscard]] virtual const Addressing* addressing() const { return nullptr; }

private:
    ProtocolInfo info_;
};

}  // namespace bustap
