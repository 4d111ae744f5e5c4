#pragma once

#include <bitset>

#include "dissectors/framer.hpp"

namespace bustap::modbus {

/// An RTU frame has no delimiters, and its CRC cannot say where it ends: it also passes with a 00
/// added, or with a final 00 taken away. So lengths come from the function's layout, the request
/// before, and the edges.
class RtuFramer final : public Framer {
public:
    [[nodiscard]] bool can_start(std::uint8_t /*byte*/) const override { return true; }
    [[nodiscard]] Match find_sure(const Window& window) const override;
    [[nodiscard]] Match find_doubtful(const Window& window) const override;
    void accept(Bytes frame, const Match& match) override;

private:
    /// Whether an earlier good frame had this station and function.
    [[nodiscard]] bool is_familiar(Bytes head) const;
    /// Whether the unanswered request has this station and function.
    [[nodiscard]] bool is_awaited(Bytes head) const;
    [[nodiscard]] bool prefers_reply(const Window& window, Bytes head) const;
    [[nodiscard]] std::size_t awaited_size() const;
    [[nodiscard]] bool lacks_final_zero(const Window& window) const;
    [[nodiscard]] Match find_standard(const Window& window, bool may_be_swapped) const;
    [[nodiscard]] Match find_by_crc(const Window& window) const;
    [[nodiscard]] int end_evidence(const Window& window, std::size_t size) const;
    [[nodiscard]] Match find_damaged(const Window& window) const;
    [[nodiscard]] Match find_damaged_head(const Window& window) const;

    ByteBuffer request_;                 ///< The body of the latest request, until its reply comes.
    std::optional<bool> holds_replies_;  ///< Set if a stream of one direction has shown its role.
    std::uint64_t good_frames_ = 0;
    std::bitset<256> stations_;  ///< Those that have been seen in a good frame.
    std::bitset<256> swappers_;  ///< Those that send the high byte of the CRC first.
    std::bitset<256 * 128> station_functions_;
};

}  // namespace bustap::modbus
