#include "capture/files/text/table/table_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "capture/files/text/line_reader.hpp"
#include "capture/files/text/stamp_scale.hpp"
#include "capture/files/text/table/table_channels.hpp"

namespace bustap::files {
namespace {

class TableReader final : public Reader {
public:
    TableReader(Input& input, const FileOptions& options, std::span<const std::string> sample)
        : Reader(input, options),
          layout_(find_table_layout(sample, options.score)),
          channels_(choose_table_channels(sample, layout_, options)),
          chosen_(!options.channels.empty() && channels_.used == options.channels),
          lines_(input) {
        if (layout_.time == TableLayout::none) return;
        if (channels_.unusable_times) {
            warn(
                "the times are too far apart to be seconds, and are not used. Put their unit in the heading, as in "
                "'Time [us]'.");
        } else {
            timing_ = channels_.coarse_times ? Timing::chunk : Timing::byte;
        }
    }

    const Chunk* next() override {
        while (const auto line = lines_.next()) {
            const TableRow row = layout_.read_row(*line);
            if (row.kind == TableRowKind::byte && is_wanted(row.channel)) return chunk_of(row);
            const bool in_table = found_ || lines_.number() > layout_.heading_line;
            if (row.kind == TableRowKind::unreadable && in_table && is_wanted(row.channel)) skip_row();
        }
        if (!lines_.ended()) return idle_chunk();
        if (!found_) {
            throw InputError(fmt::format("no row is on the channel '{}'. The table has {}.", channels_.used.front(),
                                         wording::listed({seen_names_.begin(), seen_names_.end()})));
        }
        if (unreadable_ > most_warnings) warn(wording::counted(unreadable_, "row") + " in all could not be read");
        return nullptr;
    }

    [[nodiscard]] SourceInfo info() const override {
        constexpr std::array notations{"", " in decimal", " as characters"};
        constexpr std::array timings{"without times", "", "with coarse times", "with a time for each"};
        std::string text =
            fmt::format("a table of bytes{}{}, {}", notations[static_cast<std::size_t>(layout_.notation)],
                        lines_.encoding_remark(), timings[static_cast<std::size_t>(timing_)]);
        for (const std::string& name : channels_.used) {
            if (!name.empty()) text += fmt::format("{} '{}'", &name == channels_.used.data() ? ", from" : " and", name);
        }
        return {.description = text};
    }

private:
    static constexpr std::uint64_t most_warnings = 5;

    bool is_wanted(std::string_view channel) {
        const auto found = std::ranges::find(channels_.used, channel);
        const auto index = static_cast<std::size_t>(found - channels_.used.begin());
        if (found == channels_.used.end()) {
            if (chosen_ && !found_ && seen_names_.size() < TableChannels::most)
                seen_names_.insert(fmt::format("'{}'", channel));
            if (chosen_ || std::ranges::find(channels_.left_out, channel) != channels_.left_out.end()) return false;
            if (index < TableChannels::most) channels_.used.emplace_back(channel);
        }
        chunk_.side = channels_.used.size() != 2 ? Side::unknown : (index == 0 ? Side::first : Side::second);
        return true;
    }

    void skip_row() {
        missing_ = true;
        if (++unreadable_ > most_warnings) return;
        warn(fmt::format("line {}: skipped a row whose time or byte cannot be read", lines_.number()));
    }

    const Chunk* chunk_of(const TableRow& row) {
        cell_ = row.cell;
        chunk_.bytes = {&cell_.byte, 1};
        chunk_.marks = {&cell_.marks, cell_.marks != 0 ? 1U : 0U};
        chunk_.timing = timing_;
        chunk_.interruption = std::exchange(missing_, false) ? Interruption::skipped : Interruption::none;
        if (timing_ != Timing::none) {
            const Time time = scale_.place(row.stamp);
            if (found_ && time < chunk_.time - std::chrono::milliseconds{10} && !std::exchange(unsorted_, true)) {
                warn(fmt::format("line {}: the time goes back. If this is one capture, sort its rows by time.",
                                 lines_.number()));
            }
            chunk_.time = time;
        }
        found_ = true;
        return &chunk_;
    }

    TableLayout layout_;
    TableChannels channels_;
    bool chosen_;  ///< The user named the channels.
    LineReader lines_;
    Timing timing_ = Timing::none;
    StampScale scale_;
    ByteCell cell_;
    std::set<std::string> seen_names_;  ///< For the error, in case no row is on a channel that the user named.
    std::uint64_t unreadable_ = 0;
    bool found_ = false;
    bool missing_ = false;
    bool unsorted_ = false;
};

}  // namespace

std::unique_ptr<Reader> open_table(Input& input, const FileOptions& options) {
    return std::make_unique<TableReader>(input, options, sample_lines(input));
}

}  // namespace bustap::files
