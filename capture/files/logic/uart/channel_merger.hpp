#pragma once

#include <deque>

#include "capture/files/logic/uart/channel_choice.hpp"

namespace bustap::files {

/// Puts the characters of several channels into one order. A burst stays in one piece, so a stray byte or
/// full-duplex traffic on one channel does not break a frame on another. What two channels share comes once.
class ChannelMerger {
public:
    struct Item {
        std::size_t channel = 0;
        Character character;
    };

    ChannelMerger(std::unique_ptr<EdgeScanner> scanner, const std::vector<UartChannel>& channels);

    /// The next character, or none until `read_more` has been called.
    [[nodiscard]] std::optional<Item> next();
    /// Decodes one more block of samples. False once `next` has had the chance to give the last character.
    bool read_more();

    [[nodiscard]] const EdgeScanner& scanner() const { return *scanner_; }
    [[nodiscard]] std::uint64_t glitches() const;

private:
    struct ChannelLane {
        UartReceiver receiver;
        SampleIndex character_length = 0;
        std::vector<std::size_t> twins;
        std::deque<Character> waiting;
        SampleIndex busy_until = 0;  ///< The end of the last character that left `waiting`.
    };

    [[nodiscard]] std::optional<std::size_t> lane_in_turn() const;
    [[nodiscard]] bool is_copy(const ChannelLane& lane, const Character& character) const;

    std::unique_ptr<EdgeScanner> scanner_;
    std::vector<ChannelLane> lanes_;
    std::vector<EdgeList> traces_;
    SampleIndex look_ahead_ = 0;
    std::size_t speaker_ = 0;
    std::size_t burst_ = 0;  ///< How many characters the speaker has had in a row.
    bool ended_ = false;
};

}  // namespace bustap::files
