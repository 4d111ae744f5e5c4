#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// A command line described as data. The parser, the help, the manual page and the shell completion all read it.
namespace bustap {

struct Option {
    std::string_view name;  ///< "line", for --line.
    char letter = 0;        ///< 'w', for -w.
    /// What the help calls its value; empty for a switch. The shell completes FILE, OUT, DIR and PORT as paths.
    std::string_view value;
    std::string_view help;                  ///< One or two sentences; the help wraps them.
    std::vector<std::string_view> choices;  ///< If any, the only values allowed, in any case.
    bool repeatable = false;

    /// "-w, --write FILE"
    [[nodiscard]] std::string synopsis() const;
    /// The help, and what the other members add to it.
    [[nodiscard]] std::string explanation() const;
};

struct OptionGroup {
    std::string_view title;  ///< "Output"
    std::vector<Option> options;
};

struct Example {
    std::string_view command;  ///< "bustap decode oven.pcap -v"
    std::string_view purpose;  ///< "Show every field of every frame."
};

/// The arguments that are not options.
struct Operands {
    static constexpr std::size_t any_number = std::numeric_limits<std::size_t>::max();

    std::string_view synopsis;  ///< "FILE...", "[MODEL]"
    std::size_t least = 0;
    std::size_t most = 0;
    std::vector<std::string_view> choices;  ///< If any, the only words allowed.
    std::string_view replaced_by;           ///< An option that stands in their place, if there is one.
};

struct Usage {
    std::string_view name;         ///< "decode"
    std::string_view summary;      ///< "Show the frames of a capture file", for the list of commands.
    std::string_view description;  ///< Paragraphs, each on one line; the help wraps them.
    Operands operands;
    std::vector<OptionGroup> groups;  ///< Without --help, which every command has.
    std::vector<Example> examples;
    bool ignores_unknown_options = false;  ///< For a command that another program calls.

    /// Those of every group, and --help.
    [[nodiscard]] std::vector<Option> all_options() const;
    /// "FILE... [OPTIONS]"
    [[nodiscard]] std::string synopsis() const;
    [[nodiscard]] std::vector<std::string_view> paragraphs() const;
};

/// What the user gave. An option that the command does not have reads as not given.
struct Arguments {
    struct Given {
        std::string name;
        std::string value;
    };

    std::vector<Given> options;  ///< In the order given.
    std::vector<std::string> operands;

    [[nodiscard]] bool has(std::string_view name) const;
    [[nodiscard]] std::optional<std::string> value(std::string_view name) const;
    [[nodiscard]] std::vector<std::string> values(std::string_view name) const;
    /// The option's choices are `names`, which are in the order of the enumeration.
    template <typename Enumeration>
    [[nodiscard]] Enumeration choice(std::string_view name, std::span<const std::string_view> names,
                                     Enumeration otherwise) const {
        const auto given = value(name);
        return given ? static_cast<Enumeration>(std::ranges::find(names, *given) - names.begin()) : otherwise;
    }
    /// These throw UsageError for a value that is not a number, or is outside the range.
    [[nodiscard]] std::optional<double> number(std::string_view name, double least, double most) const;
    [[nodiscard]] std::optional<std::int64_t> integer(std::string_view name, std::int64_t least,
                                                      std::int64_t most) const;
};

/// `words` excludes the names of the program and the command. With -h or --help among them the
/// result has("help"), and nothing else is checked. Throws UsageError.
[[nodiscard]] Arguments parse_arguments(const Usage& usage, const std::vector<std::string>& words);

/// `invocation` is what the user types before the arguments: "bustap decode".
[[nodiscard]] std::string help_text(const Usage& usage, std::string_view invocation);

/// "0.1.0"
[[nodiscard]] std::string_view version();

}  // namespace bustap
