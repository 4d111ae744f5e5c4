#include "capture/files/text/table/table_channels.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace bustap::files {
namespace {

struct TableChannel {
    std::string name;
    ByteBuffer bytes;
    std::vector<Time> times;
    std::size_t good = 0;
};

std::vector<TableChannel> channels_in(std::span<const std::string> lines, TableLayout& layout) {
    std::vector<TableChannel> channels;
    for (const std::string& line : lines) {
        const TableRow row = layout.read_row(line);
        if (row.kind != TableRowKind::byte) continue;
        auto channel = std::ranges::find(channels, row.channel, &TableChannel::name);
        if (channel == channels.end() && channels.size() == TableChannels::most) {
            layout.channel = TableLayout::none;  // A column with so many values does not name channels.
            return channels_in(lines, layout);
        }
        if (channel == channels.end()) channel = channels.insert(channel, {std::string(row.channel)});
        channel->bytes.push_back(row.cell.byte);
        channel->times.push_back(row.stamp.time);
    }
    return channels;
}

/// Whether most bytes of `copy` are on `original` too, sooner or later by less than any byte takes.
bool is_second_probe(const TableChannel& copy, const TableChannel& original, Duration character_time) {
    std::size_t twins = 0;
    std::size_t at = 0;
    for (std::size_t i = 0; i < copy.bytes.size(); ++i) {
        while (at < original.times.size() && original.times[at] < copy.times[i] - character_time / 2) ++at;
        if (at == original.times.size()) break;
        twins += original.times[at] <= copy.times[i] + character_time / 2 && original.bytes[at] == copy.bytes[i];
    }
    return twins * 5 >= copy.bytes.size() * 4;
}

/// Returns the usual step from one byte to the next.
Duration judge_times(std::span<const TableChannel> channels, TableChannels& choice) {
    using namespace std::chrono_literals;
    std::vector<Duration> steps;
    for (const TableChannel& channel : channels) {
        for (std::size_t i = 1; i < channel.times.size(); ++i) steps.push_back(channel.times[i] - channel.times[i - 1]);
    }
    if (steps.size() < 4) return {};
    std::ranges::sort(steps);
    const bool whole_milliseconds = std::ranges::all_of(steps, [](Duration step) { return step % 1ms == 0ms; });
    constexpr Duration fastest = LineSettings{.baud = LineSettings::max_baud, .data_bits = 7}.character_time();
    choice.coarse_times = whole_milliseconds || steps[steps.size() / 4] < fastest * 9 / 10;
    // Even at 150 baud a byte follows another within 80 ms.
    choice.unusable_times = steps[steps.size() / 4] > 100ms;
    return steps[steps.size() / 4];
}

}  // namespace

TableChannels choose_table_channels(std::span<const std::string> lines, TableLayout& layout,
                                    const FileOptions& options) {
    std::vector<TableChannel> channels = channels_in(lines, layout);
    TableChannels choice;
    const Duration step = layout.time == TableLayout::none ? Duration{} : judge_times(channels, choice);
    if (!options.channels.empty() && channels.front().name.empty()) {
        options.note(NoteLevel::warning, "this table has no channels, so --channel does nothing");
    } else if (!options.channels.empty()) {
        choice.used = options.channels;
        return choice;
    }
    for (TableChannel& channel : channels) channel.good = channels.size() > 1 ? options.score(channel.bytes) : 0;
    std::ranges::stable_sort(channels, std::greater{}, &TableChannel::good);
    for (auto channel = channels.begin(); channel != channels.end(); ++channel) {
        const auto original = std::find_if(channels.begin(), channel, [&](const TableChannel& other) {
            return step > Duration{} && !choice.coarse_times && is_second_probe(*channel, other, step);
        });
        // One direction of a bus may have only damaged frames, but it does not send while the other does.
        std::size_t crossings = 0;
        const std::vector<Time>& best = channels.front().times;
        for (const Time time : channel->times) {
            const auto after = std::ranges::partition_point(best, [&](Time other) { return other < time - step / 2; });
            crossings += after != best.end() && *after < time + step / 2 ? 1 : 0;
        }
        const bool foreign = channel->good == 0 && channels.front().good > 0 && crossings * 16 > channel->times.size();
        const bool wanted = original == channel && !foreign;
        (wanted ? choice.used : choice.left_out).push_back(channel->name);
        if (wanted) continue;
        const std::string reason = original != channel ? "repeats '" + original->name + "'" : "carries other traffic";
        options.note(NoteLevel::warning, fmt::format("left out the channel '{}', which {}. --channel chooses others.",
                                                     channel->name, reason));
    }
    return choice;
}

}  // namespace bustap::files
