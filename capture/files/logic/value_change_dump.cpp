#include "capture/files/logic/value_change_dump.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "capture/files/logic/vcd_definitions.hpp"
#include "capture/files/text/characters.hpp"

namespace bustap::files {
namespace {

/// How the dump's steps of time become samples. A serial line needs none finer than a nanosecond.
struct VcdClock {
    explicit VcdClock(double steps_a_second)
        : steps_a_sample(static_cast<std::uint64_t>(std::max(1.0, std::floor(steps_a_second / 1e9)))),
          rate(steps_a_second / static_cast<double>(steps_a_sample)) {}

    std::uint64_t steps_a_sample;
    double rate;
};

class ChangeScanner final : public EdgeScanner {
public:
    ChangeScanner(const ByteStream& file, VcdClock clock, std::vector<VcdBit> bits)
        : words_(Input(file.reopened())), clock_(clock), bits_(std::move(bits)), levels_(bits_.size()) {
        for (std::size_t trace = 0; trace < bits_.size(); ++trace) traces_of_code_[bits_[trace].code].push_back(trace);
        skip_past("$enddefinitions");
    }

    bool scan(std::span<EdgeList> traces) override {
        constexpr int block_words = 8192;
        if (ended_) return false;
        for (int i = 0; i < block_words && !ended_; ++i) read_word(words_.next(), traces);
        if (!ended_) return true;
        // The levels hold after the last change, so a dump need not say when its last stop bit ends.
        constexpr double longest_character = 0.25;
        const bool open_ended = just_changed_ && damage_.empty();
        advance(now_ + (open_ended ? static_cast<SampleIndex>(clock_.rate * longest_character) : 0), traces);
        return true;
    }

    [[nodiscard]] SampleIndex position() const override { return now_; }
    [[nodiscard]] double progress() const override { return words_.progress(); }
    [[nodiscard]] std::string damage() const override { return damage_; }

private:
    /// Of several changes at one time, only the last counts.
    struct SignalLevel {
        bool latest = false;
        bool shown = false;
        bool listed = false;  ///< In `changed_`.
    };

    void read_word(std::string_view word, std::span<EdgeList> traces) {
        const char first = to_lower(char_at(word, 0));
        if (word.empty()) {
            ended_ = true;
        } else if (first == '#') {
            read_time(word, traces);
        } else if (first == '$') {
            // $dumpvars and its like only frame ordinary changes.
            if (word == "$comment") skip_past("$end");
        } else if (first == 'b') {
            value_ = word.substr(1);
            change(words_.next());
        } else if (first == 'r' || first == 's') {
            static_cast<void>(words_.next());  // Of a real number or a string.
        } else if (is_among(first, "01xzuwlh-")) {
            value_ = first;
            change(word.size() > 1 ? word.substr(1) : words_.next());
        } else {
            give_up(word, "is neither a time nor a change");
        }
    }

    void read_time(std::string_view word, std::span<EdgeList> traces) {
        // Some programs write a time as "#100.0".
        const auto steps = parse_number(word.substr(1, word.find('.') - 1), 10);
        const SampleIndex sample = steps.value_or(0) / clock_.steps_a_sample;
        if (!steps || static_cast<double>(sample) / clock_.rate > to_seconds(max_time))
            return give_up(word, "is no time");
        if (sample < now_) return give_up(word, "goes back in time");
        // The first levels count as those since the start.
        if (!timed_ && changed_.empty()) first_time_ = now_ = sample;
        if (sample > now_) advance(sample, traces);
        timed_ = true;
        just_changed_ = false;
    }

    void change(std::string_view code) {
        just_changed_ = true;
        code_ = code;
        const auto found = traces_of_code_.find(code_);
        if (found == traces_of_code_.end() || value_.empty()) return;
        for (const std::size_t trace : found->second) {
            // A short value is filled on the left: with 0 before a 1, and else with its first digit.
            const std::size_t place = bits_[trace].place;
            const char fill = value_[0] == '1' ? '0' : value_[0];
            const char digit = to_lower(place < value_.size() ? value_[value_.size() - 1 - place] : fill);
            // A line that nothing drives is pulled high. An unknown level is no edge.
            if (!is_among(digit, "01zlh")) continue;
            SignalLevel& level = levels_[trace];
            level.latest = is_among(digit, "1zh");
            if (!std::exchange(level.listed, true)) changed_.push_back(trace);
        }
    }

    void advance(SampleIndex to, std::span<EdgeList> traces) {
        for (const std::size_t trace : changed_) {
            SignalLevel& level = levels_[trace];
            if (level.latest != level.shown) traces[trace].push_back(now_ == first_time_ ? 0 : now_);
            level = {level.latest, level.latest};
        }
        changed_.clear();
        now_ = to;
    }

    void skip_past(std::string_view last) {
        for (std::string_view word = words_.next(); !word.empty() && word != last;) word = words_.next();
    }

    void give_up(std::string_view word, std::string_view problem) {
        damage_ = fmt::format("line {}: '{}' {}", words_.line(), word.substr(0, 40), problem);
        ended_ = true;
    }

    WordReader words_;
    VcdClock clock_;
    std::vector<VcdBit> bits_;
    std::unordered_map<std::string, std::vector<std::size_t>> traces_of_code_;
    std::vector<SignalLevel> levels_;
    std::vector<std::size_t> changed_;
    std::string code_;
    std::string value_;
    SampleIndex first_time_ = 0;
    SampleIndex now_ = 0;
    bool timed_ = false;
    bool just_changed_ = false;
    bool ended_ = false;
    std::string damage_;
};

class ValueChangeDump final : public LogicCapture {
public:
    explicit ValueChangeDump(const ByteStream& file)
        : file_(file), definitions_(definitions_of(file)), clock_(definitions_.steps_a_second) {}

    [[nodiscard]] std::string description() const override {
        return "a value change dump in steps of " + definitions_.timescale;
    }
    [[nodiscard]] double rate() const override { return clock_.rate; }
    [[nodiscard]] const std::vector<Probe>& probes() const override { return definitions_.probes; }

    [[nodiscard]] std::unique_ptr<EdgeScanner> scan(std::span<const Probe> probes) const override {
        std::vector<VcdBit> bits;
        for (const Probe& probe : probes) bits.push_back(definitions_.bits[probe.index]);
        return std::make_unique<ChangeScanner>(file_, clock_, std::move(bits));
    }

private:
    static VcdDefinitions definitions_of(const ByteStream& file) {
        WordReader words{Input(file.reopened())};
        return read_vcd_definitions(words);
    }

    const ByteStream& file_;
    VcdDefinitions definitions_;
    VcdClock clock_;
};

}  // namespace

bool is_value_change_dump(std::string_view text) {
    const auto has = [&](std::string_view part) { return contains(text, part); };
    return has("$enddefinitions") || (has("$var") && has("$end") && (has("$timescale") || has("$scope")));
}

std::unique_ptr<LogicCapture> open_value_change_dump(Input& input) {
    input.make_repeatable();
    return std::make_unique<ValueChangeDump>(input.stream());
}

}  // namespace bustap::files
