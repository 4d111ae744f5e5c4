#include "setup/options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <span>

#include "base/error.hpp"
#include "base/spelling.hpp"
#include "base/wrap.hpp"

#include "base/parse_number.hpp"

#include "platform/system_words.hpp"

namespace bustap {
namespace {

namespace po = boost::program_options;

po::options_description boost_description(const std::vector<Option>& options) {
    po::options_description description;
    for (const Option& option : options) {
        std::string names(option.name);
        if (option.letter != 0) (names += ',') += option.letter;
        description.add_options()(names.c_str(), new po::untyped_value(option.value.empty()));
    }
    return description;
}

/// No option begins with a digit, so a word such as -1.5 is an operand.
std::vector<po::option> take_negative_number(std::vector<std::string>& words) {
    const std::string word = words.front();
    const std::size_t digit = word.find_first_of("0123456789");
    if (!word.starts_with('-') || (digit != 1 && !(digit == 2 && (word[1] == '.' || word[1] == ',')))) return {};
    words.erase(words.begin());
    po::option operand;
    operand.value = operand.original_tokens = {word};
    return {operand};
}

std::vector<po::option> split_into_options(const std::vector<Option>& options, const std::vector<std::string>& words) {
    // An abbreviation that works today would break when an option is added.
    constexpr int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
    const po::options_description description = boost_description(options);
    try {
        po::command_line_parser parser(words);
        parser.options(description).style(style).allow_unregistered().extra_style_parser(take_negative_number);
        return parser.run().options;
    } catch (const po::invalid_syntax& error) {
        const bool surplus = error.kind() == po::invalid_syntax::extra_parameter;
        throw UsageError(fmt::format("{} {}", error.get_option_name(), surplus ? "takes no value" : "needs a value"));
    } catch (const po::error& error) {
        throw UsageError(error.what());
    }
}

/// An option that the user may know from another program or command.
struct OptionHabit {
    std::array<std::string_view, 5> spellings;
    std::string_view needed;  ///< The advice holds for a command that has this option.
    std::string_view advice;
};

constexpr std::array<OptionHabit, 7> option_habits{{
    {{"-o", "--output"}, "write", "To record, use -w FILE."},
    {{"-o", "--output"}, "help", "To save the output, add > FILE."},
    {{"-w", "--write"}, "output", "To write a file, use -o FILE."},
    {{"-b", "--baud", "--baudrate", "--speed", "--parity"},
     "line",
     "Give the baud rate and the format as in --line 9600,7E2."},
    {{"--station", "--slave", "--node"}, "filter", "To see one station, use --filter \"station == 3\"."},
    {{"--force"}, "overwrite", "Did you mean --overwrite?"},
    {{"--overwrite"}, "force", "Did you mean --force?"},
}};

UsageError unknown_option(std::string_view word, const std::vector<Option>& options) {
    word = word.substr(0, word.find('='));
    std::vector<std::string_view> names(options.size());
    std::ranges::transform(options, names.begin(), &Option::name);
    for (const OptionHabit& habit : option_habits) {
        if (std::ranges::count(habit.spellings, word) > 0 && std::ranges::count(names, habit.needed) > 0)
            return UsageError(fmt::format("there is no option {}. {}", word, habit.advice));
    }
    const auto meant = closest_word(word.substr(std::min(word.find_first_not_of('-'), word.size())), names);
    const std::string advice = meant.empty() ? "" : fmt::format(". Did you mean --{}?", meant);
    return UsageError(fmt::format("there is no option {}{}", word, advice));
}

std::string checked_choice(std::string_view what, const std::string& value, std::span<const std::string_view> choices) {
    if (choices.empty()) return value;
    std::string choice = lower_case(value);
    if (std::ranges::find(choices, choice) != choices.end()) return choice;
    throw UsageError(fmt::format("{} takes {}, not '{}'", what, alternatives(choices), value));
}

void add_given_option(Arguments& arguments, const Option& option, const std::string& typed) {
    std::string value = checked_choice(fmt::format("--{}", option.name), typed, option.choices);
    if (!option.repeatable && arguments.value(option.name).value_or(value) != value) {
        throw UsageError(fmt::format("--{} is given twice, with different values", option.name));
    }
    arguments.options.push_back({std::string(option.name), std::move(value)});
}

void check_operands(const Usage& usage, Arguments& arguments) {
    const Operands& rule = usage.operands;
    std::vector<std::string>& operands = arguments.operands;
    if (arguments.has(rule.replaced_by)) {
        if (operands.empty()) return;
        throw UsageError(
            fmt::format("unexpected argument '{}'. --{} is used in place of {}. Put its whole value in double quotes.",
                        operands.front(), rule.replaced_by, rule.synopsis.substr(0, rule.synopsis.find("..."))));
    }
    if (operands.size() < rule.least) {
        const auto missing = rule.choices.empty() ? std::string(rule.synopsis.substr(0, rule.synopsis.find("...")))
                                                  : alternatives(rule.choices);
        const std::string example =
            usage.examples.empty()
                ? ""
                : fmt::format(". For example: {}", platform::in_system_shell(usage.examples[0].command));
        throw UsageError(fmt::format("{} needs {}{}", usage.name, missing, example));
    }
    if (operands.size() > rule.most) throw UsageError(fmt::format("unexpected argument '{}'", operands[rule.most]));
    for (std::string& operand : operands) operand = checked_choice(usage.name, operand, rule.choices);
}

template <typename Number>
std::optional<Number> number_within(const Arguments& arguments, std::string_view name, Number least, Number most) {
    const auto text = arguments.value(name);
    if (!text) return std::nullopt;
    const auto number = parse_number<Number>(*text);
    if (number && *number >= least && *number <= most) return number;
    throw UsageError(fmt::format("--{} takes a {}number from {} to {}, not '{}'", name,
                                 std::is_integral_v<Number> ? "whole " : "", least, most, *text));
}

bool needs_linux(const Example& example) {
    return example.command.starts_with("ssh ") || example.command.ends_with("--pty");
}

constexpr std::size_t help_width = 79;
constexpr std::size_t help_column = 26;

void append_option_help(std::string& out, const Option& option) {
    const std::string left = std::string(option.letter != 0 ? 2 : 6, ' ') + option.synopsis();
    out += left;
    const bool fits = left.size() + 2 <= help_column;
    if (!fits) out += '\n';
    out.append(help_column - (fits ? left.size() : 0), ' ');
    append_wrapped(out, option.explanation(), help_column, help_width);
}

}  // namespace

std::vector<Option> Usage::all_options() const {
    std::vector<Option> options;
    for (const OptionGroup& group : groups) options.insert(options.end(), group.options.begin(), group.options.end());
    options.push_back({.name = "help", .letter = 'h', .help = "Show this help."});
    return options;
}

bool Arguments::has(std::string_view name) const { return value(name).has_value(); }

std::optional<std::string> Arguments::value(std::string_view name) const {
    const auto given = std::ranges::find(options, name, &Given::name);
    return given == options.end() ? std::nullopt : std::optional(given->value);
}

std::vector<std::string> Arguments::values(std::string_view name) const {
    std::vector<std::string> found;
    for (const Given& given : options) {
        if (given.name == name) found.push_back(given.value);
    }
    return found;
}

std::optional<double> Arguments::number(std::string_view name, double least, double most) const {
    return number_within(*this, name, least, most);
}

std::optional<std::int64_t> Arguments::integer(std::string_view name, std::int64_t least, std::int64_t most) const {
    return number_within(*this, name, least, most);
}

Arguments parse_arguments(const Usage& usage, const std::vector<std::string>& words) {
    const auto asks_for_help = [](const std::string& word) { return word == "-h" || word == "--help" || word == "/?"; };
    if (std::any_of(words.begin(), std::ranges::find(words, "--"), asks_for_help)) return {.options = {{"help", ""}}};

    const std::vector<Option> options = usage.all_options();
    Arguments arguments;
    for (const po::option& word : split_into_options(options, words)) {
        const auto option = std::ranges::find(options, word.string_key, &Option::name);
        const std::string value = word.value.empty() ? "" : word.value.front();
        if (word.string_key.empty()) {
            arguments.operands.push_back(value);
        } else if (option != options.end()) {
            // Boost takes a long option for the value that was left out before it.
            if (word.original_tokens.size() > 1 && value.starts_with("--")) {
                throw UsageError(fmt::format("--{} needs a value", option->name));
            }
            add_given_option(arguments, *option, value);
        } else if (!usage.ignores_unknown_options) {
            throw unknown_option(word.original_tokens.empty() ? word.string_key : word.original_tokens[0], options);
        }
    }
    check_operands(usage, arguments);
    return arguments;
}

std::string Option::synopsis() const {
    const std::string short_form = letter != 0 ? fmt::format("-{}, ", letter) : "";
    return fmt::format("{}--{}{}{}", short_form, name, value.empty() ? "" : " ", value);
}

std::string Option::explanation() const {
    std::string text(help);
    const auto is_named = [&](std::string_view choice) { return help.find(choice) != help.npos; };
    if (!std::ranges::all_of(choices, is_named)) text += fmt::format(" Choose {}.", alternatives(choices));
    if (repeatable) text += " You can repeat this option.";
    return platform::in_system_words(text);
}

std::vector<std::string_view> Usage::paragraphs() const {
    std::vector<std::string_view> found;
    for (std::string_view rest = description; !rest.empty();) {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        if (!line.empty()) found.push_back(line);
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    }
    return found;
}

std::string Usage::synopsis() const {
    return fmt::format("{}{}{}", operands.synopsis, operands.synopsis.empty() || groups.empty() ? "" : " ",
                       groups.empty() ? "" : "[OPTIONS]");
}

std::string help_text(const Usage& usage, std::string_view invocation) {
    std::string out = fmt::format("Usage: {} {}", invocation, usage.synopsis());
    if (out.back() == ' ') out.pop_back();
    out += fmt::format("\n\n{}.\n", usage.summary);
    for (const std::string_view paragraph : usage.paragraphs()) {
        append_wrapped(out += '\n', platform::in_system_words(paragraph), 0, help_width);
    }
    for (const OptionGroup& group : usage.groups) {
        out += fmt::format("\n{}:\n", group.title);
        for (const Option& option : group.options) append_option_help(out, option);
    }
    if (!usage.examples.empty()) out += "\nExamples:\n";
    for (const Example& example : usage.examples) {
        if (platform::on_windows && needs_linux(example)) continue;
        out += fmt::format("  {}\n      ", platform::in_system_shell(example.command));
        append_wrapped(out, example.purpose, 6, help_width);
    }
    return out;
}

std::string_view version() { return BUSTAP_VERSION; }

}  // namespace bustap
