#include "capture/files/can/can_log_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "capture/files/can/candump.hpp"
#include "capture/files/can/pcan_trace.hpp"
#include "capture/files/can/vector_asc.hpp"
#include "capture/files/text/line_reader.hpp"

namespace bustap::files {
namespace {

/// What one syntax makes of the beginning of a file.
struct CanSurvey {
    std::unique_ptr<CanSyntax> (*make_syntax)() = nullptr;
    std::size_t frames = 0;
    std::size_t damaged = 0;
    std::size_t steps_back = 0;  ///< Of the time, from one frame to the next.
    Time latest{};
    std::vector<std::string> buses;

    /// candump -td prints the time since the frame before, and nothing in the file says so.
    [[nodiscard]] bool has_intervals() const {
        return make_syntax == candump_syntax && !is_date(latest) && 8 * steps_back > frames;
    }
};

std::optional<CanSurvey> survey_can_log(const std::vector<std::string>& lines) {
    std::optional<CanSurvey> best;
    for (const auto make_syntax : {candump_syntax, vector_asc_syntax, pcan_trace_syntax}) {
        CanSurvey survey{make_syntax};
        const auto syntax = make_syntax();
        for (const std::string& text : lines) {
            const CanLine line = syntax->read(text);
            if (line.kind == CanLineKind::damaged) ++survey.damaged;
            if (line.kind != CanLineKind::frame && line.kind != CanLineKind::error_frame) continue;
            ++survey.frames;
            const Time time = line.time.value_or(survey.latest);
            if (time < std::exchange(survey.latest, time)) ++survey.steps_back;
            if (std::ranges::count(survey.buses, line.bus) == 0) survey.buses.emplace_back(line.bus);
        }
        if (survey.frames > 0 && (!best || survey.frames > best->frames)) best = std::move(survey);
    }
    return best;
}

class CanLogReader final : public Reader {
public:
    CanLogReader(Input& input, const FileOptions& options, CanSurvey survey)
        : Reader(input, options), survey_(std::move(survey)), syntax_(survey_.make_syntax()), lines_(input) {}

    const Chunk* next() override {
        if (announced_ < survey_.buses.size()) return &(chunk_ = {.link = bus_named(survey_.buses[announced_++]).link});
        while (const auto text = lines_.next()) {
            line_ = syntax_->read(*text);
            if (line_.kind == CanLineKind::frame || line_.kind == CanLineKind::error_frame) return chunk_of_line();
            if (line_.kind == CanLineKind::overrun) bus_named(line_.bus).interruption = Interruption::overrun;
            if (line_.kind != CanLineKind::damaged) continue;
            if (damaged_++ == 0) first_damaged_ = lines_.number();
            for (auto& [name, bus] : buses_) bus.interruption = Interruption::skipped;
        }
        if (!lines_.ended()) return idle_chunk();
        if (damaged_ > 0) {
            warn(fmt::format("left out {} with no whole frame, first line {}", wording::counted(damaged_, "line"),
                             first_damaged_));
        }
        return nullptr;
    }

    [[nodiscard]] SourceInfo info() const override {
        return {.description = fmt::format("{}{}{}", syntax_->title(),
                                           survey_.has_intervals() ? ", with times since the frame before" : "",
                                           lines_.encoding_remark())};
    }

private:
    struct LoggedBus {
        const Link* link = nullptr;
        Interruption interruption = Interruption::none;  ///< Before its next frame.
    };

    LoggedBus& bus_named(std::string_view name) {
        constexpr std::size_t longest_name = 64;
        name = name.substr(0, longest_name);
        if (const auto known = buses_.find(name); known != buses_.end()) return known->second;
        if (buses_.size() == Link::most)
            throw InputError(fmt::format("line {}: there are over {} interfaces", lines_.number(), Link::most));
        const std::string link = fmt::format("{}{}", parse_number(name, 10) ? "can" : "", name);
        return buses_.emplace(name, LoggedBus{&link_named(link, Medium::can)}).first->second;
    }

    const Chunk* chunk_of_line() {
        LoggedBus& bus = bus_named(line_.bus);
        if (line_.time) now_ = survey_.has_intervals() ? std::min(now_ + *line_.time, max_time) : *line_.time;
        chunk_ = {.time = now_,
                  .timing = line_.time ? Timing::chunk : Timing::none,
                  .edges = Edges::exact,
                  .interruption = std::exchange(bus.interruption, Interruption::none),
                  .link = bus.link};
        if (line_.kind == CanLineKind::error_frame) {
            chunk_.event = Event::error_frame;
        } else {
            chunk_.bytes = Bytes(line_.data).first(line_.size);
            chunk_.identifier = line_.identifier;
        }
        return &chunk_;
    }

    CanSurvey survey_;
    std::unique_ptr<CanSyntax> syntax_;
    LineReader lines_;
    CanLine line_;
    std::map<std::string, LoggedBus, std::less<>> buses_;
    Time now_{};
    std::size_t announced_ = 0;
    std::uint64_t damaged_ = 0;
    std::uint64_t first_damaged_ = 0;
};

}  // namespace

bool is_can_log(Bytes sample) {
    Input input(sample);
    const std::vector<std::string> lines = sample_lines(input);
    const auto survey = survey_can_log(lines);
    // A heading may be long, but a line or two in a long log of something else are chance.
    constexpr std::size_t longest_heading = 64;
    return survey && survey->frames >= survey->damaged && 16 * survey->frames + longest_heading >= lines.size();
}

std::unique_ptr<Reader> open_can_log(Input& input, const FileOptions& options) {
    auto survey = survey_can_log(sample_lines(input));
    if (!survey) throw InputError("it has no CAN frame as candump, Vector ASC or PCAN TRC writes one.");
    return std::make_unique<CanLogReader>(input, options, std::move(*survey));
}

}  // namespace bustap::files
