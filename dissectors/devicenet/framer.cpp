#include "dissectors/devicenet/framer.hpp"

#include <array>
#include <bitset>

#include "capture/can_frame.hpp"
#include "dissectors/devicenet/codes.hpp"
#include "dissectors/devicenet/identifier.hpp"

namespace bustap::devicenet {
namespace {

bool is_well_formed_explicit(Purpose purpose, Bytes bytes) {
    if (bytes.size() < 2) return false;
    const bool is_fragment = (bytes[0] & header::fragmented) != 0;
    const bool is_reply = (bytes[1] & service::reply) != 0;
    const unsigned code = bytes[1] & service::code_bits;
    if (purpose == Purpose::unconnected_request) {
        return !is_fragment && !is_reply && (code == service::allocate || code == service::release) && bytes.size() > 4;
    }
    if (purpose == Purpose::peer_unconnected) {
        return !is_fragment && (code == service::error || (code >= service::allocate && code <= service::shutdown));
    }
    if (is_fragment) {
        const FragmentByte fragment(bytes[1]);
        if (fragment.type == FragmentType::acknowledge) return bytes.size() == 3;
        return bytes.size() > 2 && (fragment.continues() || fragment.begins() || fragment.count == FragmentByte::only);
    }
    if (code == 0 || (!is_reply && bytes.size() < 4)) return false;
    return purpose == Purpose::peer_message || is_reply == (purpose == Purpose::explicit_response);
}

bool is_well_formed(const Identifier& id, Bytes bytes) {
    if (id.is_explicit()) return is_well_formed_explicit(id.purpose, bytes);
    if (id.purpose == Purpose::address_check) return bytes.size() == 7 && (bytes[0] & 0x7FU) < 4;
    if (id.purpose == Purpose::strobe_command) return bytes.empty() || bytes.size() == can::classic_size;
    return id.purpose != Purpose::none;
}

bool is_first_fragment(const Identifier& id, Bytes bytes) {
    if (bytes.size() != can::classic_size) return false;
    return id.is_explicit() ? (bytes[0] & header::fragmented) != 0 && bytes[1] == 0 : bytes[0] == 0;
}

bool is_second_fragment(const Identifier& id, Bytes bytes) {
    const std::size_t at = id.is_explicit() ? 1 : 0;
    if (bytes.size() < at + 2 || (id.is_explicit() && (bytes[0] & header::fragmented) == 0)) return false;
    // A last fragment that fills the frame could as well be the next of a run of whole messages.
    return bytes[at] == (bytes.size() == can::classic_size ? 0x41 : 0x81);
}

/// What a frame of this purpose answers.
Purpose prompt_of(Purpose purpose) {
    switch (purpose) {
        case Purpose::poll_response: return Purpose::poll_command;
        case Purpose::strobe_response: return Purpose::strobe_command;
        case Purpose::multicast_response: return Purpose::multicast_command;
        case Purpose::change_acknowledge: return Purpose::change_of_state;
        case Purpose::explicit_response: return Purpose::explicit_request;
        default: return Purpose::none;
    }
}

/// One frame proves little, so a node is accepted once it has done something that only DeviceNet does. Less evidence is
/// needed on a bus that has had no frame of another protocol.
class CanFramer final : public Framer {
public:
    [[nodiscard]] std::optional<Match> judge_whole(const Window& window) override {
        if (window.identifier > can::standard_bits || window.bytes.size() > can::classic_size) return std::nullopt;
        return admits(window) ? std::optional{Match{.check = Check::none}} : std::nullopt;
    }

private:
    bool admits(const Window& window) {
        constexpr int weight_of_foreign_frame = 8;
        constexpr int most_doubt = 64;
        const Identifier id = split_identifier(window.identifier);
        const Bytes bytes = window.bytes;
        const bool answers = has_prompt(id, bytes);
        const bool is_to_all = id.purpose == Purpose::strobe_response || id.purpose == Purpose::multicast_response;
        if (!is_well_formed(id, bytes)) {
            doubt_ = std::min(doubt_ + weight_of_foreign_frame, most_doubt);
            return false;
        }
        const bool is_unopposed = doubt_ == 0;
        doubt_ = std::max(doubt_ - 1, 0);
        const bool follows_first = begun_[window.identifier] && is_second_fragment(id, bytes);
        begun_[window.identifier] = is_first_fragment(id, bytes);
        remember(id, bytes);

        const bool is_telling =
            answers || id.purpose == Purpose::address_check || id.purpose == Purpose::peer_unconnected;
        if (follows_first || allocates(id, bytes) || (is_unopposed && is_telling)) believed_[id.node] = true;
        if (is_to_all && !answers) return is_unopposed && believed_.any();
        if (believed_[id.node]) return true;
        if (is_unopposed && (believed_.any() || may_come_first(id, bytes))) return true;
        // CANopen's requests lie in group 3, and their replies look like poll commands.
        if (id.purpose == Purpose::peer_message) doubt_ = std::max(doubt_, weight_of_foreign_frame);
        return false;
    }

    static bool allocates(const Identifier& id, Bytes bytes) {
        return id.purpose == Purpose::unconnected_request && bytes.size() == 6 && bytes[1] == service::allocate &&
               bytes[2] == devicenet_class && bytes[3] == 1;
    }

    /// What begins an exchange cannot wait for the answer that would prove it.
    static bool may_come_first(const Identifier& id, Bytes bytes) {
        if (id.purpose == Purpose::poll_command || id.purpose == Purpose::unconnected_request) return true;
        if (!id.is_explicit()) return id.purpose == Purpose::poll_response && is_first_fragment(id, bytes);
        if (id.purpose == Purpose::explicit_response) return false;
        if ((bytes[0] & header::fragmented) != 0) return is_first_fragment(id, bytes);
        return bytes[1] == service::get_attribute || bytes[1] == service::set_attribute;
    }

    static std::size_t place_of(Purpose purpose, std::size_t node) {
        const bool is_to_all = purpose == Purpose::strobe_command || purpose == Purpose::multicast_command;
        return static_cast<std::size_t>(purpose) * node_count + (is_to_all ? 0 : node);
    }

    [[nodiscard]] bool has_prompt(const Identifier& id, Bytes bytes) const {
        if (id.purpose != Purpose::peer_message) return seen_[place_of(prompt_of(id.purpose), id.node)];
        return bytes.size() > 1 && (bytes[1] & service::reply) != 0 && peer_of_[bytes[0] & header::node] == id.node;
    }

    void remember(const Identifier& id, Bytes bytes) {
        seen_[place_of(id.purpose, id.node)] = true;
        if (id.purpose == Purpose::peer_message) peer_of_[id.node] = bytes[0] & header::node;
    }

    std::bitset<node_count> believed_;
    std::bitset<16 * node_count> seen_;
    std::bitset<can::standard_bits + 1> begun_;                    ///< Its latest frame may be a first fragment.
    std::array<std::optional<std::uint8_t>, node_count> peer_of_;  ///< Whom each last addressed in group 3.
    int doubt_ = 0;
};

}  // namespace

std::unique_ptr<Framer> make_can_framer() { return std::make_unique<CanFramer>(); }

}  // namespace bustap::devicenet
