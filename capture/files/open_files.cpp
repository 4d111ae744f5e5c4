#include "capture/files/open_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <set>
#include <tuple>
#include <utility>

#include "base/error.hpp"
#include "base/escape.hpp"
#include "capture/duplex.hpp"
#include "capture/files/open_file.hpp"
#include "capture/files/text/characters.hpp"
#include "capture/packets/packet_series.hpp"
#include "capture/per_link.hpp"
#include "capture/recording/format/pcap_headers.hpp"

namespace bustap {
namespace files {
namespace {

struct CapturePart {
    std::string path;
    std::optional<Time> start;
    /// Of our own rotated recordings: "oven-000012.pcap.gz" is number 12 of the series "oven-.pcap".
    std::string series;
    std::optional<std::uint64_t> number;
    bool is_carried = false;  ///< From a network or USB.
    bool has_both_directions = false;

    [[nodiscard]] bool shares_series(const CapturePart& other) const {
        return number && other.number && series == other.series;
    }
};

void read_part_number(CapturePart& part) {
    constexpr std::size_t least_digits = 6;
    std::string name = std::filesystem::absolute(part.path).lexically_normal().generic_string();
    for (const std::string_view packed : {".gz", ".xz", ".bz2", ".zst", ".zip"}) {
        if (name.ends_with(packed)) name.resize(name.size() - packed.size());
    }
    const std::size_t begin = name.rfind('-') + 1;
    const std::size_t end = run_end(name, begin, is_digit);
    if (end < begin + least_digits || name.find('/', end) != std::string::npos) return;
    part.number = parse_number(std::string_view(name).substr(begin, end - begin), 10);
    part.series = name.erase(begin, end - begin);
}

/// Reads the start of a file, so that a bad file is refused at once and not after hours of others. A pipe is left
/// unread. Returns nothing for an empty file.
std::optional<CapturePart> survey_part(const std::string& path, FileOptions options) {
    CapturePart part{.path = path};
    std::error_code problem;
    const std::filesystem::file_status status = std::filesystem::status(path, problem);
    if (path == "-" || (exists(status) && !is_regular_file(status))) return part;
    PacketSeries survey{.more_files = true, .survey = true};
    options.note = nullptr;
    options.series = &survey;
    try {
        OpenFile file(path, options);
        if (file.empty() && !survey.met_carrier) return std::nullopt;
        part.start = file.start();
        const Chunk* first = file.next();
        part.is_carried = survey.met_carrier;
        part.has_both_directions = part.is_carried || (first != nullptr && first->link->duplex);
        if (contains(file.info().description, ", bustap recording")) read_part_number(part);
        return part;
    } catch (const InputError&) {
        // A recording that is killed as it rotates leaves less than a file header.
        if (std::filesystem::file_size(path, problem) >= recording::pcap_file_header_size || problem) throw;
        return std::nullopt;
    }
}

std::vector<CapturePart> survey_parts(const std::vector<std::string>& paths, const FileOptions& options) {
    std::vector<CapturePart> parts;
    std::set<std::tuple<std::string, std::uint64_t, std::optional<Time>>> seen;
    for (const std::string& path : paths) {
        const auto part = survey_part(path, options);
        std::error_code unnamed;  // A pipe.
        const std::string real_path = std::filesystem::canonical(path, unnamed).string();
        const bool is_new = part && (part->number ? seen.emplace(part->series, *part->number, part->start)
                                                  : seen.emplace(unnamed ? path : real_path, 0, std::nullopt))
                                        .second;
        if (is_new) {
            parts.push_back(*part);
        } else {
            options.note(NoteLevel::warning,
                         printable(path) + (part ? ": given twice, and read once" : ": empty, and left out"));
        }
    }
    if (parts.empty()) throw InputError("all of the files are empty");
    return parts;
}

/// A recording that restarts beside its compressed files uses their numbers again. The numbers then give no order.
void forget_reused_numbers(std::vector<CapturePart>& parts) {
    std::set<std::pair<std::string, std::uint64_t>> taken;
    const auto is_reused = [&](const CapturePart& part) {
        return part.number && !taken.emplace(part.series, *part.number).second;
    };
    if (std::ranges::none_of(parts, is_reused)) return;
    for (CapturePart& part : parts) part.number.reset();
}

/// Our own recordings are sorted by number, which is right even if the clock was wrong. Other files are sorted by date.
/// Times without a date may count from the start of each file, so such files keep the order in which they were given.
void order_parts(std::vector<CapturePart>& parts) {
    if (std::ranges::all_of(parts, [&](const auto& part) { return part.shares_series(parts.front()); })) {
        std::ranges::stable_sort(parts, {}, &CapturePart::number);
    } else if (std::ranges::all_of(parts, [](const auto& part) { return part.start && is_date(*part.start); })) {
        std::ranges::stable_sort(parts, {}, &CapturePart::start);
    }
}

class FileSequence final : public Source {
public:
    FileSequence(std::vector<CapturePart> parts, const FileOptions& options)
        : options_(options), parts_(std::move(parts)) {
        options_.series = &series_;
        forget_reused_numbers(parts_);
        order_parts(parts_);
        info_ = open_part().info();

        if (parts_.size() == 1) return;
        options.note(NoteLevel::info, printable(fmt::format("{} are read as one capture, from {} to {}",
                                                            wording::counted(parts_.size(), "file"),
                                                            parts_.front().path, parts_.back().path)));
        // A later file gets a "read as" note only if its format differs.
        options_.note = [note = options.note, same = ": read as " + printable(info_.description)](
                            NoteLevel level, const std::string& text) {
            if (!text.ends_with(same)) note(level, text);
        };
    }

    const Chunk* next() override {
        while (file_) {
            if (const Chunk* chunk = file_->next()) {
                if (chunk->timing != Timing::none) latest_ = chunk->time;
                return gaps_ > 0 ? after_gaps(chunk) : chunk;
            }
            if (index_ + 1 == parts_.size()) break;
            ++index_;
            gaps_ += check_border(parts_[index_ - 1], parts_[index_]) ? 1 : 0;
            open_part();
        }
        return nullptr;
    }

    [[nodiscard]] SourceInfo info() const override { return info_; }

    [[nodiscard]] std::optional<double> progress() const override {
        const auto within = file_ ? file_->progress() : std::nullopt;
        if (!within) return std::nullopt;
        return (static_cast<double>(index_) + *within) / static_cast<double>(parts_.size());
    }

private:
    /// How many gaps have been marked in each direction of a link.
    struct ToldGaps {
        explicit ToldGaps(const Link& /*link*/) {}

        std::array<int, 3> sides{};
    };

    OpenFile& open_part() {
        series_.more_files = index_ + 1 < parts_.size();
        return file_.emplace(parts_[index_].path, options_);
    }

    /// Warns and returns true if there is a gap or an overlap between two files. Otherwise a frame may span them.
    [[nodiscard]] bool check_border(const CapturePart& before, const CapturePart& after) const {
        std::string problem;
        if (after.shares_series(before)) {
            if (*after.number <= *before.number + 1) return false;
            problem =
                fmt::format("the numbering skips {} between {} and {}",
                            wording::counted(*after.number - *before.number - 1, "file"), before.path, after.path);
        } else {
            // A request to a USB adapter ends after its packet's time.
            const std::chrono::seconds slack{after.is_carried ? 2 : 0};
            if (!after.start || !latest_ || *after.start + slack >= *latest_) return false;
            problem =
                fmt::format("{} begins before {} ends; they are read one after the other", after.path, before.path);
            if (!options_.duplex && !after.has_both_directions)
                problem += ". If they are the two directions of one line, add --duplex.";
        }
        options_.note(NoteLevel::warning, printable(problem));
        return true;
    }

    const Chunk* after_gaps(const Chunk* chunk) {
        // A connection has sequence numbers, which show its own gaps.
        if (chunk->connection != 0) return chunk;
        const Side side = chunk->link->duplex ? chunk->side : Side::unknown;
        if (std::exchange(told_.at(*chunk->link).sides.at(static_cast<std::size_t>(side)), gaps_) == gaps_)
            return chunk;
        chunk_ = *chunk;
        chunk_.interruption = Interruption::skipped;
        return &chunk_;
    }

    PacketSeries series_;
    FileOptions options_;
    std::vector<CapturePart> parts_;
    std::size_t index_ = 0;
    std::optional<OpenFile> file_;
    SourceInfo info_;
    std::optional<Time> latest_;
    int gaps_ = 0;
    PerLink<ToldGaps> told_;
    Chunk chunk_;
};

NamedSource named_sequence(std::vector<CapturePart> parts, const FileOptions& options) {
    std::string name = name_in_errors(std::ranges::min(parts, {}, &CapturePart::path).path);
    if (parts.size() > 1) name += " with the other files";
    return {std::move(name), std::make_unique<FileSequence>(std::move(parts), options)};
}

/// Each direction is one file, or the files of one rotated recording. Otherwise the files hold both.
std::unique_ptr<Source> open_as_duplex(const std::vector<CapturePart>& parts, const FileOptions& options) {
    std::vector<std::vector<CapturePart>> groups;
    for (const CapturePart& part : parts) {
        const auto group = std::ranges::find_if(groups, [&](const auto& some) { return part.shares_series(some[0]); });
        (group == groups.end() ? groups.emplace_back() : *group).push_back(part);
    }
    if (groups.size() != 2 || std::ranges::all_of(parts, &CapturePart::has_both_directions)) {
        return join_as_duplex(named_sequence(parts, options));
    }
    for (const CapturePart& part : parts) {
        if (!part.has_both_directions) continue;
        throw InputError(
            printable(part.path + ": it holds both directions already, so --duplex cannot join it to another file."));
    }
    NamedSource one = named_sequence(std::move(groups[0]), options);
    return join_as_duplex(std::move(one), named_sequence(std::move(groups[1]), options), options.note);
}

}  // namespace
}  // namespace files

std::unique_ptr<Source> open_files(const std::vector<std::string>& paths, const FileOptions& options) {
    if (paths.empty()) throw UsageError("name a file, or - for standard input");
    if (paths.size() == 1) {
        std::unique_ptr<Source> file = std::make_unique<files::OpenFile>(paths.front(), options);
        return options.duplex ? join_as_duplex({files::name_in_errors(paths.front()), std::move(file)})
                              : std::move(file);
    }
    FileOptions with_notes = options;
    if (!with_notes.note) with_notes.note = [](NoteLevel, const std::string&) {};
    std::vector<files::CapturePart> parts = files::survey_parts(paths, with_notes);
    if (options.duplex) return files::open_as_duplex(parts, with_notes);
    return std::make_unique<files::FileSequence>(std::move(parts), with_notes);
}

std::unique_ptr<Source> open_buffer(Bytes content, const FileOptions& options) {
    std::unique_ptr<Source> file = std::make_unique<files::OpenFile>(content, options);
    return options.duplex ? join_as_duplex({"buffer", std::move(file)}) : std::move(file);
}

}  // namespace bustap
