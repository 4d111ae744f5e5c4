#pragma once

#include <algorithm>
#include <cstring>

#include "dissectors/frame.hpp"

namespace bustap {

/// The evidence that a frame may begin at a byte, apart from the bytes themselves.
enum class Edge : std::uint8_t {
    none,
    possible,  ///< The times suggest a silence, but an adapter's delay would look the same.
    certain,   ///< A proven silence, a change of direction, or a new line of a log.
};

/// The bytes from one position on, as far as a framer may look.
struct Window {
    Bytes bytes;
    std::span<const Edge> edges;  ///< Before each byte, and one more for the end.
    /// Nothing that starts here can continue past `bytes`.
    bool closed = false;
    /// The capture itself stops there, so a frame that is cut short says nothing about the bus.
    bool capture_ends = false;
    /// Bytes of noise since the last frame, or since the capture began.
    std::size_t noise_before = 0;
    /// Lone bytes have been following frames on this line.
    bool stray_bytes_seen = false;
    /// The stream holds one direction only, so a request is not followed by its reply.
    bool one_way = false;
    /// What the medium sent beside a frame that the source has cut.
    std::uint32_t identifier = 0;

    /// A driver that switches off leaves one or two bytes behind.
    static constexpr std::size_t max_stray = 2;

    [[nodiscard]] bool starts_at_edge() const { return noise_before <= max_stray || edges[0] != Edge::none; }
    [[nodiscard]] bool ends_at_edge(std::size_t size) const {
        return edges[size] != Edge::none || (closed && size == bytes.size());
    }
    /// So much noise has passed that chance alone will make some of it look like a frame.
    [[nodiscard]] bool in_long_noise() const { return noise_before > 256; }
    /// The number of bytes before the next certain edge, up to `limit`.
    [[nodiscard]] std::size_t unbroken(std::size_t limit) const {
        const std::size_t size = std::min(limit, bytes.size());
        if (size <= 1) return 1;
        const void* edge = std::memchr(&edges[1], static_cast<int>(Edge::certain), size - 1);
        return edge != nullptr ? static_cast<std::size_t>(static_cast<const Edge*>(edge) - edges.data()) : size;
    }
};

struct Match {
    std::size_t size = 0;             ///< Zero for no match.
    bool undecided = false;           ///< Ask again when there are `size` bytes.
    bool last_byte_optional = false;  ///< Unless a frame starts with it.
    Check check = Check::ok;
    Quirks quirks;
    std::uint8_t variant = 0;
    std::uint8_t doubt = 0;  ///< Of two doubtful matches the one with less wins.

    explicit operator bool() const { return size != 0; }

    /// Waits for `size` bytes, unless no more can come.
    [[nodiscard]] static Match needs(std::size_t size, const Window& window) {
        return window.closed ? Match{} : Match{.size = size, .undecided = true};
    }
};

/// Finds one protocol's frames in one stream. An answer that is not `undecided` must stay the same
/// however many bytes follow, or the rows would depend on how the bytes were delivered.
/// A protocol whose frames the source always cuts, as on CAN, needs only `judge_whole`.
class Framer {
public:
    virtual ~Framer() = default;

    /// Whether a sure frame can start with this byte.
    [[nodiscard]] virtual bool can_start(std::uint8_t /*byte*/) const { return false; }

    /// A frame that its structure and checksum prove.
    [[nodiscard]] virtual Match find_sure(const Window& /*window*/) const { return {}; }

    /// A frame that needs its surroundings as evidence: damaged, cut short, or of unknown layout.
    /// The window ends where the next sure frame starts, so a mistake here costs no neighbour.
    [[nodiscard]] virtual Match find_doubtful(const Window& /*window*/) const { return {}; }

    /// A frame that the source has cut: all of the window, which on CAN may be empty. The size is not used.
    [[nodiscard]] virtual std::optional<Match> judge_whole(const Window& window) {
        Match match = find_sure(window);
        if (match.size != window.bytes.size()) match = find_doubtful(window);
        return match.size == window.bytes.size() ? std::optional{match} : std::nullopt;
    }
    /// The longest pause that the protocol allows inside a frame, if that is longer than any delay of an adapter.
    [[nodiscard]] virtual Duration allowed_pause() const { return {}; }
    /// Learns from a match that became a row.
    virtual void accept(Bytes /*frame*/, const Match& /*match*/) {}
};

}  // namespace bustap
