#include "capture/files/logic/vcd_definitions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>

#include "base/error.hpp"
#include "base/spelling.hpp"
#include "base/wording.hpp"
#include "capture/files/text/characters.hpp"

namespace bustap::files {
namespace {

class DefinitionReader {
public:
    explicit DefinitionReader(WordReader& words) : words_(words) {}

    VcdDefinitions read() {
        for (std::string command; (command = words_.next()) != "$enddefinitions";) {
            if (command.empty()) fail("the file ends before '$enddefinitions'. Check that it is a whole VCD file.");
            // sigrok-cli may print a remark of its own first.
            if (!command.starts_with('$') || command == "$end") continue;
            const std::vector<std::string> arguments = read_arguments();
            if (command == "$timescale") read_timescale(arguments);
            if (command == "$var") read_variable(arguments);
            if (command == "$scope") enter_scope(arguments.size() > 1 ? arguments[1] : "");
            if (command == "$upscope" && !scopes_.empty()) scopes_.pop_back();
        }
        if (found_.steps_a_second == 0) {
            fail(
                "there is no '$timescale', so the bits cannot be timed. Add a first line such as '$timescale 1 us "
                "$end'.");
        }
        if (found_.probes.empty())
            fail("this value change dump defines no digital signal. Export the digital channels.");
        shorten_names();
        return std::move(found_);
    }

private:
    static constexpr std::size_t longest_name = 512;

    [[noreturn]] void fail(std::string_view problem) const {
        throw InputError(fmt::format("line {}: {}", words_.line(), problem));
    }

    std::vector<std::string> read_arguments() {
        constexpr std::size_t most_kept = 16;
        std::vector<std::string> arguments;
        for (std::string_view word; !(word = words_.next()).empty() && word != "$end";) {
            if (arguments.size() < most_kept) arguments.emplace_back(word.substr(0, longest_name));
        }
        return arguments;
    }

    void enter_scope(const std::string& name) {
        constexpr std::size_t deepest = 256;
        if (scopes_.size() == deepest) fail(fmt::format("the scopes are more than {} deep", deepest));
        scopes_.push_back((scope() + name).substr(0, longest_name) + '.');
    }

    [[nodiscard]] std::string scope() const { return scopes_.empty() ? "" : scopes_.back(); }

    void read_timescale(const std::vector<std::string>& arguments) {
        std::string text;
        for (const std::string& argument : arguments) text += lower_case(argument);
        double count = 0;
        const std::string_view unit = std::from_chars(text.data(), text.data() + text.size(), count).ptr;
        constexpr std::array<std::string_view, 6> units{"s", "ms", "us", "ns", "ps", "fs"};
        const auto* found = std::ranges::find(units, unit);
        if (found == units.end() || !(count >= 1e-3 && count <= 1e9)) {
            fail(fmt::format("the timescale '{}' is not a number with a unit, such as '1 us'", text.substr(0, 40)));
        }
        found_.steps_a_second = std::pow(1000.0, static_cast<double>(found - units.begin())) / count;
        found_.timescale = fmt::format("{:g} {}", count, unit);
    }

    /// Its type, width, code and name, which may have blanks, and then perhaps a range such as "[7:0]".
    void read_variable(const std::vector<std::string>& arguments) {
        constexpr std::uint64_t widest_vector = 32;
        const std::uint64_t width = arguments.size() < 4 ? 0 : parse_number(arguments[1], 10).value_or(0);
        if (arguments.size() < 4) fail("a '$var' needs a type, a width, a code and a name");
        if (width > widest_vector || is_keyword(arguments[0], " real realtime string event parameter integer time "))
            return;
        std::string name = arguments[3];
        for (const std::string& word : std::span(arguments).subspan(4)) name += (word[0] == '[' ? "" : " ") + word;
        name.resize(std::min(name.size(), longest_name));
        if (width == 1) return add_bit(name, {arguments[2], 0}, ProbeKind::logic);
        std::uint64_t left = width - 1;
        std::uint64_t right = 0;
        const std::size_t open = name.rfind('[');
        if (const std::size_t colon = name.find(':', open); colon != std::string::npos && name.ends_with(']')) {
            left = parse_number(name.substr(open + 1, colon - open - 1), 10).value_or(left);
            right = parse_number(name.substr(colon + 1, name.size() - colon - 2), 10).value_or(right);
            name.resize(open);
        }
        for (std::size_t place = 0; place < width; ++place) {
            add_bit(fmt::format("{}[{}]", name, left >= right ? right + place : right - place), {arguments[2], place},
                    ProbeKind::vector_bit);
        }
    }

    /// A simulator names one wire in each module that it passes through.
    void add_bit(const std::string& name, VcdBit bit, ProbeKind kind) {
        constexpr std::size_t most_names = 100'000;
        if (++names_ > most_names) {
            fail(fmt::format("there are more than {} signals. Dump only those of the bus.",
                             wording::grouped(most_names)));
        }
        const auto [entry, is_new] = probe_of_bit_.emplace(std::pair(bit.code, bit.place), found_.probes.size());
        if (is_new) {
            found_.probes.push_back({scope() + name, entry->second, kind});
            found_.bits.push_back(std::move(bit));
        }
        std::vector<std::string>& aliases = found_.probes[entry->second].aliases;
        aliases.push_back(name);
        aliases.push_back(scope() + name);
        const auto [owner, is_first] = owner_of_name_.emplace(name, entry->second);
        if (!is_first && owner->second != entry->second) owner->second.reset();
    }

    /// A name keeps its scopes only if another signal has the same name. The bare name then selects neither of them.
    void shorten_names() {
        const auto is_shared = [&](const std::string& name) {
            const auto owner = owner_of_name_.find(name);
            return owner != owner_of_name_.end() && !owner->second;
        };
        for (Probe& probe : found_.probes) {
            if (!is_shared(probe.aliases.front())) probe.name = probe.aliases.front();
            std::erase_if(probe.aliases, is_shared);
        }
    }

    WordReader& words_;
    VcdDefinitions found_;
    std::vector<std::string> scopes_;  ///< The whole path to each.
    std::map<std::pair<std::string, std::size_t>, std::size_t> probe_of_bit_;
    std::map<std::string, std::optional<std::size_t>> owner_of_name_;
    std::size_t names_ = 0;
};

}  // namespace

VcdDefinitions read_vcd_definitions(WordReader& words) { return DefinitionReader(words).read(); }

}  // namespace bustap::files
