#include "capture/files/logic/sigrok_session.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>

#include "base/csv.hpp"
#include "base/error.hpp"
#include "base/spelling.hpp"
#include "base/text_encoding.hpp"
#include "capture/files/logic/sample_scanner.hpp"
#include "capture/files/text/characters.hpp"

namespace bustap::files {
namespace {

constexpr std::size_t max_probes = 256;

using SessionKeys = std::map<std::string, std::string, std::less<>>;

/// The number that makes up the rest of `text` after `prefix`.
std::optional<std::size_t> number_after(std::string_view prefix, std::string_view text) {
    return text.starts_with(prefix) ? parse_number<std::size_t>(text.substr(prefix.size())) : std::nullopt;
}

/// The description is a GLib key file, in which a leading space is written "\s".
SessionKeys keys_of_first_device(std::string_view text) {
    SessionKeys keys;
    for (bool inside = false; !text.empty();) {
        const std::string_view line = trimmed(take_until(text, '\n'));
        if (line.starts_with('[')) inside = keys.empty() && line.starts_with("[device");
        const std::size_t equals = line.find('=');
        if (!inside || equals == std::string_view::npos) continue;
        std::string_view value = trimmed(line.substr(equals + 1));
        while (value.starts_with("\\s")) value.remove_prefix(2);
        keys.emplace(trimmed(line.substr(0, equals)), value);
    }
    return keys;
}

/// "1 MHz", "12.5 kHz" or "1000000".
double parse_sample_rate(const std::string& text) {
    double rate = 0;
    const char* end = text.data() + text.size();
    const std::string unit = lower_case(trimmed({std::from_chars(text.data(), end, rate).ptr, end}));
    const double factor = unit.starts_with('k') ? 1e3 : unit.starts_with('m') ? 1e6 : unit.starts_with('g') ? 1e9 : 1;
    const std::string_view rest = std::string_view(unit).substr(factor > 1 ? 1 : 0);
    rate *= factor;
    if ((rest.empty() || rest == "hz") && rate >= 100 && rate <= 1e12) return rate;
    throw InputError(
        fmt::format("the session has no usable sample rate ('{}'), so its bits cannot be timed. Import "
                    "the samples into PulseView again with their rate.",
                    text.substr(0, 40)));
}

class SigrokSession final : public LogicCapture {
public:
    explicit SigrokSession(const ByteStream& archive);

    [[nodiscard]] std::string description() const override {
        return rate_ >= 1e6 ? fmt::format("a sigrok session sampled at {:g} MHz", rate_ / 1e6)
                            : fmt::format("a sigrok session sampled at {:g} kHz", rate_ / 1e3);
    }
    [[nodiscard]] double rate() const override { return rate_; }
    [[nodiscard]] const std::vector<Probe>& probes() const override { return probes_; }
    [[nodiscard]] std::unique_ptr<EdgeScanner> scan(std::span<const Probe> probes) const override;

private:
    [[nodiscard]] std::string text_of(std::string_view name) const;
    void read_description();
    void check_size() const;
    [[nodiscard]] SampleParts parts_of(const Probe& probe) const;

    const ByteStream& archive_;
    std::vector<ArchiveMember> members_;
    bool cut_off_ = false;
    std::string logic_name_ = "logic-1";
    std::size_t unit_size_ = 0;
    double rate_ = 0;
    std::vector<Probe> probes_;
};

SigrokSession::SigrokSession(const ByteStream& archive) : archive_(archive) {
    ArchiveReader reader(archive.reopened(), ArchiveReader::Content::members);
    members_ = list_members(reader);
    cut_off_ = !reader.damage().empty();
    if (cut_off_ && !is_sigrok_session(members_)) {
        throw InputError(
            fmt::format("this is not a whole sigrok session ({}). Check that it was copied whole.", reader.damage()));
    }
    const auto version = parse_number<std::size_t>(trimmed(text_of("version")));
    if (version > 2U) {
        throw InputError(
            fmt::format("this sigrok session is of format version {}, and bustap reads 1 and 2. Export "
                        "its UART decoder's bytes as CSV, and open that.",
                        *version));
    }
    read_description();
    check_size();
    std::erase_if(probes_, [&](const Probe& probe) {
        return parts_of(probe).size() < (probe.is_analog() ? sizeof(float) : unit_size_);
    });
    if (probes_.empty()) throw InputError("this sigrok session holds no samples. Capture again, and save it then.");
}

/// The beginning of a small member; empty if there is none of that name.
std::string SigrokSession::text_of(std::string_view name) const {
    const auto member = std::ranges::find(members_, name, &ArchiveMember::name);
    if (member == members_.end()) return {};
    MemberSeries series(archive_, {{*member}});
    ByteBuffer text(series.block_size(1));
    text.resize(series.read(text));
    if (!series.damage().empty()) throw InputError(series.damage());
    return to_utf8(text);
}

void SigrokSession::read_description() {
    SessionKeys keys = keys_of_first_device(text_of("metadata"));
    if (keys.empty())
        throw InputError("this zip archive is not a sigrok session. Unpack it, and open the capture inside.");
    rate_ = parse_sample_rate(keys["samplerate"]);
    if (keys.contains("capturefile")) logic_name_ = keys["capturefile"];
    const std::size_t total = std::min(parse_number<std::size_t>(keys["total probes"]).value_or(8), max_probes);
    unit_size_ = parse_number<std::size_t>(keys["unitsize"]).value_or((total + 7) / 8);
    if (unit_size_ > max_probes / 8) {
        throw InputError(fmt::format("its samples have {} bytes each; the limit is {}", unit_size_, max_probes / 8));
    }
    std::size_t last = 0;
    for (const auto& [key, name] : keys) {
        last = std::max({last, number_after("probe", key).value_or(0), number_after("analog", key).value_or(0)});
    }
    // Channels that were switched off have no name, and their bits may hold anything.
    for (std::size_t index = 0; index < std::min(last, max_probes); ++index) {
        const auto logic = keys.find(fmt::format("probe{}", index + 1));
        if (logic != keys.end() && index < unit_size_ * 8) probes_.push_back({logic->second, index});
        const auto analog = keys.find(fmt::format("analog{}", index + 1));
        if (analog != keys.end()) probes_.push_back({analog->second, index, ProbeKind::analog});
    }
    if (!probes_.empty()) return;
    for (std::size_t bit = 0; bit < std::min(total, unit_size_ * 8); ++bit)
        probes_.push_back({std::to_string(bit), bit});
}

void SigrokSession::check_size() const {
    constexpr std::uint64_t max_gibibytes = 64;
    std::uint64_t room = max_gibibytes << 30U;
    for (const ArchiveMember& member : members_) {
        if (member.size > room) {
            throw InputError(fmt::format("its samples unpack to more than {} GiB. Save a part of them in PulseView.",
                                         max_gibibytes));
        }
        room -= member.size;
    }
}

SampleParts SigrokSession::parts_of(const Probe& probe) const {
    const std::string name = probe.is_analog() ? fmt::format("analog-1-{}", probe.index + 1) : logic_name_;
    const std::string prefix = name + '-';
    std::map<std::size_t, const ArchiveMember*> numbered;
    for (const ArchiveMember& member : members_) {
        if (member.name == name) return {{member}};
        if (const auto number = number_after(prefix, member.name)) numbered.emplace(*number, &member);
    }
    SampleParts parts;
    while (numbered.contains(parts.members.size() + 1)) parts.members.push_back(*numbered[parts.members.size() + 1]);
    parts.has_gap = cut_off_ || parts.members.size() < numbered.size();
    return parts;
}

std::unique_ptr<EdgeScanner> SigrokSession::scan(std::span<const Probe> probes) const {
    if (probes.front().is_analog()) {
        std::vector<SampleParts> channels;
        for (const Probe& probe : probes) channels.push_back(parts_of(probe));
        return scan_analog(archive_, channels);
    }
    std::vector<std::size_t> bits;
    for (const Probe& probe : probes) bits.push_back(probe.index);
    return scan_logic(MemberSeries(archive_, parts_of(probes.front())), unit_size_, bits);
}

}  // namespace

bool is_sigrok_session(std::span<const ArchiveMember> members) {
    const auto has = [&](std::string_view name) { return std::ranges::count(members, name, &ArchiveMember::name) > 0; };
    return has("metadata") && (has("version") || has("logic-1") || has("logic-1-1"));
}

std::unique_ptr<LogicCapture> open_sigrok_session(Input& input) {
    input.make_seekable();
    return std::make_unique<SigrokSession>(input.stream());
}

}  // namespace bustap::files
