#include "capture/files/logic/uart/channel_choice.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "capture/files/logic/uart/bit_length.hpp"
#include "capture/files/logic/uart/channel_survey.hpp"

namespace bustap::files {
namespace {

using Survey = std::vector<SurveyedChannel>;

std::string names_in(const Survey& channels) {
    std::vector<Probe> probes;
    for (const SurveyedChannel& channel : channels) probes.push_back(channel.probe);
    std::ranges::sort(probes, {}, &Probe::index);
    return channel_list(probes);
}

/// Excerpts differ in length, so channels are compared by good bytes for each sample. One with both directions then
/// wins.
void sort_by_fit(Survey& channels) {
    const auto pace = [](const SurveyedChannel& channel) {
        return static_cast<double>(channel.fit.good) / static_cast<double>(channel.excerpt.end);
    };
    std::ranges::stable_sort(channels, [&](const auto& one, const auto& other) {
        return pace(one) != pace(other) ? pace(one) > pace(other) : one.fit.beats(other.fit);
    });
}

class ChannelChooser {
public:
    ChannelChooser(const LogicCapture& capture, const FileOptions& options)
        : capture_(capture), options_(options), given_line_(options.line_of(lone_link.name)) {}

    ChannelChoice choose() {
        Survey found = survey();
        if (found.empty() || !is_usable(found.front().fit)) refuse(found);
        used_.push_back(std::move(found.front()));
        found.erase(found.begin());
        for (SurveyedChannel& channel : found) consider(std::move(channel));
        sort_by_fit(used_);
        if (!unused_.empty()) tell(fmt::format("left out {}: no serial traffic at these settings", names_in(unused_)));
        if (used_.front().fit.good == 0) voice_doubt();
        if (const double bit = used_.front().fit.settings.bit; bit < 3) {
            warn(fmt::format("a bit has only {:.1f} samples, so errors may be the analyzer's; four are safe", bit));
        }
        return describe();
    }

private:
    /// The channels that change, the best first. Vector bits and analog channels are tried only if no logic channel has
    /// traffic.
    [[nodiscard]] Survey survey() const {
        if (!options_.channels.empty()) return fitted(probes_named(capture_, options_.channels));
        Survey found;
        for (const auto kind : {ProbeKind::logic, ProbeKind::vector_bit, ProbeKind::analog}) {
            std::vector<Probe> probes = capture_.probes();
            std::erase_if(probes, [&](const Probe& probe) { return probe.kind != kind; });
            constexpr std::size_t most_searched = 256;
            if (probes.size() > most_searched) {
                warn(fmt::format("only the first {} channels are searched; --channel chooses others", most_searched));
                probes.resize(most_searched);
            }
            Survey more = probes.empty() ? Survey{} : fitted(probes);
            if (!more.empty() && more.front().fit.convincing()) return more;
            if (found.empty()) found = std::move(more);
        }
        return found;
    }

    [[nodiscard]] Survey fitted(const std::vector<Probe>& probes) const {
        const std::optional<LineSettings>& line = given_line_;
        if (line && capture_.rate() / line->baud < shortest_bit) {
            throw InputError(
                fmt::format("{:.0f} samples a second are too few for {} baud. Capture again with {} or more.",
                            capture_.rate(), line->baud, 4 * line->baud));
        }
        Survey channels = survey_channels(capture_, probes);
        for (SurveyedChannel& channel : channels) {
            channel.fit =
                line ? fit_polarity(channel.excerpt, {capture_.rate() / line->baud, line->data_bits, line->parity},
                                    options_.score)
                     : free_fit(channel.excerpt);
        }
        sort_by_fit(channels);
        // Without checksums, a clock may well explain more edges than the traffic beside it.
        std::stable_partition(channels.begin(), channels.end(),
                              [](const auto& channel) { return channel.fit.convincing(); });
        return channels;
    }

    [[nodiscard]] UartFit free_fit(const Excerpt& excerpt) const {
        constexpr double lowest_baud = 50;
        return fit_uart(excerpt, capture_.rate() / lowest_baud, options_.score);
    }

    [[nodiscard]] bool is_usable(const UartFit& fit) const {
        return fit.convincing() || (given_line_ && !fit.characters.empty());
    }

    [[noreturn]] void refuse(const Survey& found) const {
        if (found.empty()) {
            throw InputError(options_.channels.empty()
                                 ? "no channel ever changes its level. Check the probes and their ground."
                                 : "the level never changes there. Leave out --channel to try all channels.");
        }
        throw InputError(
            fmt::format("found no serial traffic on {}. If there is some, give --channel and --line; a bit needs at "
                        "least two samples, and better four.",
                        names_in(found)));
    }

    /// The other direction of a bus has the settings of the first, even if it says too little to show them.
    void consider(SurveyedChannel channel) {
        const bool named = !options_.channels.empty();
        const UartSettings lead = used_.front().fit.settings;
        UartFit alike =
            channel.fit.settings.matches(lead) ? channel.fit : fit_polarity(channel.excerpt, lead, options_.score);
        const bool differs =
            !given_line_ && channel.fit.convincing() && (!alike.convincing() || alike.good * 2 < channel.fit.good);
        if (differs && !named) {
            return tell(fmt::format("left out channel {}, which carries other traffic at {}; --channel chooses it",
                                    channel.probe.name, to_string(line_of(channel.fit))));
        }
        if (!differs) channel.fit = std::move(alike);
        // Within a simulated transmitter, other signals change at the same pace as its output.
        const auto drives = [&](const SurveyedChannel& other) {
            return other.fit.good > 0 && talks_across(channel, other);
        };
        const bool by_product = channel.fit.good == 0 && std::ranges::any_of(used_, drives);
        (named || (channel.fit.convincing() && !by_product) ? used_ : unused_).push_back(std::move(channel));
    }

    void voice_doubt() {
        if (!given_line_) return warn("no checksum confirms these settings; if they are wrong, give --line");
        const UartFit fit = free_fit(used_.front().excerpt);
        if (fit.convincing() && (fit.good > 0 || !used_.front().fit.convincing())) {
            wrong_line_ = true;
            warn(fmt::format("the samples look like {}, not {}; leave out --line to read them so",
                             to_string(line_of(fit)), to_string(*given_line_)));
        }
    }

    [[nodiscard]] LineSettings line_of(const UartFit& fit) const {
        const UartSettings& settings = fit.settings;
        return {nominal_baud(capture_.rate() / settings.bit), settings.data_bits, settings.parity, fit.stop_bits()};
    }

    /// Channels of one bus share one line, with the fewest stop bits that any of them sends.
    [[nodiscard]] LineSettings shared_line(const UartFit& fit) const {
        if (given_line_) return *given_line_;
        std::optional<LineSettings> line;
        for (const SurveyedChannel& channel : used_) {
            if (!channel.fit.settings.matches(fit.settings)) continue;
            if (!line) line = line_of(channel.fit);
            if (channel.fit.convincing()) line->stop_bits = std::min(line->stop_bits, channel.fit.stop_bits());
        }
        return line.value_or(line_of(fit));
    }

    /// A console beside a one-wire bus, or a second bus, is no other direction.
    [[nodiscard]] bool are_two_directions() const {
        if (used_.size() < 2) return false;
        const bool two = used_.size() == 2 && take_turns(used_[0], used_[1]);
        if (!two && options_.channels.empty()) {
            warn(fmt::format("{} are merged, but do not take turns. If they are not one bus, choose with --channel.",
                             names_in(used_)));
        }
        return two && used_[1].fit.good > 0;
    }

    [[nodiscard]] ChannelChoice describe() const {
        ChannelChoice choice;
        Survey shown;
        Survey upside_down;
        for (std::size_t i = 0; i < used_.size(); ++i) {
            const SurveyedChannel& each = used_[i];
            UartChannel channel{each.probe, each.fit.settings, shared_line(each.fit)};
            bool seen_upright = !each.fit.settings.inverted;
            for (std::size_t j = 0; j < used_.size(); ++j) {
                if (j == i || !are_twins(each, used_[j])) continue;
                seen_upright |= !used_[j].fit.settings.inverted;
                if (j < i) channel.twins.push_back(j);
            }
            if (!seen_upright && !wrong_line_ && each.fit.convincing()) upside_down.push_back({each.probe});
            if (channel.twins.empty()) {
                shown.push_back({each.probe});
            } else {
                tell(fmt::format("channel {} carries the same bytes as {}; they are shown once", each.probe.name,
                                 used_[channel.twins.front()].probe.name));
            }
            if (i > 0 && channel.line != choice.channels.front().line) {
                tell(fmt::format("channel {} is read at {}", each.probe.name, to_string(channel.line)));
            }
            choice.channels.push_back(std::move(channel));
        }
        choice.has_sides = shown.size() == used_.size() && are_two_directions();
        choice.inverted = !upside_down.empty();
        choice.description = fmt::format("{} at {}{}", names_in(shown), to_string(choice.channels.front().line),
                                         choice.inverted ? ", inverted" : "");
        if (choice.inverted) {
            warn(
                fmt::format("the polarity is inverted on {}: the line idles low. A and B may be swapped, or the "
                            "probe is on the pair's other wire or on RS-232.",
                            names_in(upside_down)));
        }
        return choice;
    }

    void tell(const std::string& text) const { options_.note(NoteLevel::info, text); }
    void warn(const std::string& text) const { options_.note(NoteLevel::warning, text); }

    const LogicCapture& capture_;
    const FileOptions& options_;
    std::optional<LineSettings> given_line_;
    Survey used_;
    Survey unused_;
    bool wrong_line_ = false;  ///< Then what seems to be the polarity means nothing.
};

}  // namespace

ChannelChoice choose_channels(const LogicCapture& capture, const FileOptions& options) {
    return ChannelChooser(capture, options).choose();
}

}  // namespace bustap::files
