#include "capture/files/logic/uart/channel_merger.hpp"

#include <algorithm>

namespace bustap::files {

ChannelMerger::ChannelMerger(std::unique_ptr<EdgeScanner> scanner, const std::vector<UartChannel>& channels)
    : scanner_(std::move(scanner)), traces_(channels.size()) {
    for (const UartChannel& channel : channels) {
        const auto length = static_cast<SampleIndex>(channel.settings.character());
        lanes_.push_back({UartReceiver(channel.settings), length, channel.twins});
        look_ahead_ = std::max(look_ahead_, 5 * length);
    }
}

bool ChannelMerger::read_more() {
    if (ended_) return false;
    ended_ = !scanner_->scan(traces_);
    for (std::size_t i = 0; i < lanes_.size(); ++i) {
        ChannelLane& lane = lanes_[i];
        Characters received;
        lane.receiver.receive(traces_[i], scanner_->position(), received);
        if (ended_) lane.receiver.finish(scanner_->position(), received);
        lane.waiting.insert(lane.waiting.end(), received.begin(), received.end());
        traces_[i].clear();
    }
    return true;
}

std::optional<ChannelMerger::Item> ChannelMerger::next() {
    while (const auto index = lane_in_turn()) {
        ChannelLane& lane = lanes_[*index];
        const Character character = lane.waiting.front();
        if (!ended_ && character.start + look_ahead_ > scanner_->position()) break;
        lane.waiting.pop_front();
        const bool continues = *index == speaker_ && character.start <= lane.busy_until + 2 * lane.character_length;
        lane.busy_until = character.start + lane.character_length;
        if (is_copy(lane, character)) {
            if (*index == speaker_) burst_ = 0;
            continue;
        }
        burst_ = continues ? burst_ + 1 : 1;
        speaker_ = *index;
        return Item{*index, character};
    }
    return std::nullopt;
}

std::optional<std::size_t> ChannelMerger::lane_in_turn() const {
    // Longer than any frame. A channel that never pauses must not make the others wait, and fill memory, for ever.
    constexpr std::size_t longest_burst = 2048;
    const ChannelLane& speaker = lanes_[speaker_];
    if (burst_ > 0 && burst_ < longest_burst && !speaker.waiting.empty() &&
        speaker.waiting.front().start <= speaker.busy_until + 2 * speaker.character_length) {
        return speaker_;
    }
    std::optional<std::size_t> earliest;
    for (std::size_t i = 0; i < lanes_.size(); ++i) {
        if (lanes_[i].waiting.empty()) continue;
        if (!earliest || lanes_[i].waiting.front().start < lanes_[*earliest].waiting.front().start) earliest = i;
    }
    return earliest;
}

/// A second probe on a signal adds only characters without errors, and only where the first probe has none.
bool ChannelMerger::is_copy(const ChannelLane& lane, const Character& character) const {
    const SampleIndex margin = lane.character_length / 10;
    return std::ranges::any_of(lane.twins, [&](std::size_t index) {
        const ChannelLane& twin = lanes_[index];
        if (!character.clean() || twin.busy_until > character.start + margin) return true;
        const auto other = std::ranges::partition_point(twin.waiting, [&](const Character& each) {
            return each.start + twin.character_length <= character.start + margin;
        });
        return other != twin.waiting.end() && other->start + margin < character.start + lane.character_length;
    });
}

std::uint64_t ChannelMerger::glitches() const {
    std::uint64_t count = 0;
    for (const ChannelLane& lane : lanes_) count += lane.twins.empty() ? lane.receiver.glitches() : 0;
    return count;
}

}  // namespace bustap::files
