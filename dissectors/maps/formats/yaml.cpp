#include "dissectors/maps/formats/yaml.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "base/csv.hpp"
#include "base/error.hpp"
#include "base/escape.hpp"
#include "base/parse_number.hpp"
#include "base/spelling.hpp"
#include "base/text_encoding.hpp"
#include "dissectors/maps/map_mistake.hpp"
#include "dissectors/maps/model_id.hpp"
#include "dissectors/maps/spellings.hpp"

namespace bustap {
namespace {

constexpr std::size_t max_yaml_megabytes = 2;
constexpr std::size_t max_yaml_steps = 10'000'000;
constexpr std::size_t steps_of_a_value = 10;
constexpr std::size_t steps_of_an_include = 500;
constexpr int max_include_depth = 16;
constexpr std::size_t longest_yaml_text = 1'000;

std::string plain_path(const std::filesystem::path& path) { return path.lexically_normal().generic_string(); }

}  // namespace

/// One inclusion of a file.
struct Yaml::Scope {
    YamlFiles* files = nullptr;
    std::string path;
    std::shared_ptr<const Scope> outer;
    Yaml variables;                        ///< Those that the include gives it.
    std::shared_ptr<const YamlNode> root;  ///< Whose `defaults` stand behind them.
    int depth = 0;
};

bool has_yaml_ending(std::string_view path) {
    const std::string name = lower_case(path);
    return name.ends_with(".yaml") || name.ends_with(".yml");
}

bool is_yaml_of_secrets(std::string_view path) { return has_yaml_ending(path) && model_id_of_file(path) == "secrets"; }

Yaml::Yaml(std::shared_ptr<const YamlNode> node, std::shared_ptr<const Scope> scope)
    : node_(std::move(node)), scope_(std::move(scope)) {
    scope_->files->spend(steps_of_a_value);
}

std::string Yaml::place() const {
    if (!node_) return {};
    if (!scope_->outer) return fmt::format("line {}", node_->line);
    return fmt::format("line {} of {}", node_->line, base_name_of(scope_->path));
}

Yaml Yaml::unfollowed(std::string_view key) const {
    if (!is_table()) return {};
    const auto& children = node_->children;
    scope_->files->spend(children.size());
    // Of two equal keys the later holds, and of two merged tables the earlier.
    for (auto child = children.rbegin(); child != children.rend(); ++child) {
        if (child->key == key) return {child->node, scope_};
    }
    for (const auto& [name, node] : children) {
        if (name != "<<") continue;
        for (const Yaml& merged : Yaml(node, scope_).followed().items()) {
            if (Yaml found = merged.unfollowed(key); found.node_) return found;
        }
    }
    return {};
}

Yaml Yaml::operator[](std::string_view key) const { return unfollowed(key).followed(); }

void Yaml::gather(Entries& entries) const {
    if (!is_table()) return;
    for (const auto& [name, node] : node_->children) {
        if (name == "<<") continue;
        scope_->files->spend(name.size());
        entries.emplace_back(name, Yaml(node, scope_));
    }
    for (const auto& [name, node] : node_->children) {
        if (name != "<<") continue;
        for (const Yaml& merged : Yaml(node, scope_).followed().items()) merged.gather(entries);
    }
}

std::vector<std::string> Yaml::keys() const {
    Entries all;
    gather(all);
    std::set<std::string_view> seen;
    std::vector<std::string> names;
    for (const auto& entry : all) {
        if (seen.insert(entry.first).second) names.push_back(entry.first);
    }
    return names;
}

Yaml::Entries Yaml::entries() const {
    Entries all;
    for (const std::string& key : keys()) all.emplace_back(key, (*this)[key]);
    return all;
}

std::vector<Yaml> Yaml::items() const {
    std::vector<Yaml> all;
    if (!is_list()) return *this ? std::vector{*this} : all;
    for (const YamlNode::Child& child : node_->children) {
        // A list within a list is what an included list makes.
        for (Yaml& item : Yaml(child.node, scope_).followed().items()) all.push_back(std::move(item));
    }
    return all;
}

bool Yaml::is_incomplete() const {
    return node_ && std::ranges::any_of(node_->children, [&](const YamlNode::Child& child) {
               if (!is_list() && child.key != "<<") return false;
               const Yaml part = Yaml(child.node, scope_).followed();
               return part ? part.is_incomplete() : !child.node->tag.empty();
           });
}

std::string Yaml::key_text(const std::string& key) const {
    return Yaml(std::make_shared<YamlNode>(YamlNode{.kind = YamlKind::scalar, .text = key}), scope_).known_text();
}

Yaml Yaml::followed() const {
    if (!tag().starts_with("!include")) return *this;
    scope_->files->spend(steps_of_an_include);
    const Yaml file = is_table() ? unfollowed("file") : *this;
    std::string name;
    std::string cause;
    if (!file.substitute(name, 0) || (is_table() && !file.tag().empty())) {
        cause = "the name of its file is not known";
    } else if (name.find("://") != std::string::npos || name.starts_with("//") || name.starts_with("\\\\")) {
        cause = "only local files are read";
    } else {
        const std::string path = plain_path(std::filesystem::path(scope_->path).parent_path() / name);
        if (tag() != "!include") return included_folder(path);
        if (has_yaml_ending(path) && !is_yaml_of_secrets(path)) return included(path, unfollowed("vars"));
        cause = is_yaml_of_secrets(path) ? "secrets are never read" : "only .yaml and .yml files are included";
    }
    scope_->files->unread.emplace(fmt::format("{} ({})", file.as_written(), place()), cause);
    return {};
}

Yaml Yaml::included(const std::string& path, const Yaml& variables) const {
    YamlFiles& files = *scope_->files;
    for (const Scope* scope = scope_.get(); scope != nullptr; scope = scope->outer.get()) {
        if (scope->path == path) files.refuse(fmt::format("{} includes itself, by {}", base_name_of(path), place()));
    }
    if (scope_->depth == max_include_depth) {
        files.refuse(fmt::format("includes may be nested at most {} deep ({})", max_include_depth, place()));
    }
    auto& root = files.parsed_[path];
    if (!root) {
        std::string content;
        try {
            content = files.files_.read(path);
        } catch (const InputError& error) {
            files.unread.emplace(fmt::format("{} ({})", tag(), place()), error.what());
            return {};
        }
        root = files.parse(path, as_bytes(content));
    }
    const Scope scope{&files, path, scope_, variables, root, scope_->depth + 1};
    return Yaml(root, std::make_shared<const Scope>(scope)).followed();
}

/// Makes the list or table that the tag asks for, with an include for each file.
Yaml Yaml::included_folder(const std::string& folder) const {
    YamlFiles& files = *scope_->files;
    std::vector<std::string> paths;
    try {
        paths = files.files_.list(folder.empty() ? "." : folder);
    } catch (const InputError& error) {
        files.unread.emplace(fmt::format("{} ({})", tag(), place()), error.what());
    }
    files.spend(paths.size() * steps_of_a_value);
    std::ranges::sort(paths);
    YamlNode all{.kind = tag().ends_with("_list") ? YamlKind::list : YamlKind::table, .line = node_->line};
    const auto here = std::filesystem::path(scope_->path).parent_path();
    for (const std::string& path : paths) {
        if (!has_yaml_ending(path) || is_yaml_of_secrets(path) || base_name_of(path).starts_with('.')) continue;
        const std::string name = std::filesystem::path(path).lexically_proximate(here).generic_string();
        const YamlNode include{.kind = YamlKind::scalar, .line = all.line, .tag = "!include", .text = name};
        all.children.push_back({tag().ends_with("merge_named") ? "<<" : name, std::make_shared<YamlNode>(include)});
    }
    return {std::make_shared<YamlNode>(std::move(all)), scope_};
}

Yaml Yaml::variable(std::string_view name) const {
    for (auto scope = scope_; scope->outer; scope = scope->outer) {
        if (Yaml given = scope->variables.unfollowed(name)) return given;
        // Not through an include, whose own name might ask for this variable.
        for (const auto& [key, defaults] : scope->root->children) {
            scope_->files->spend(1 + (key == "defaults" ? defaults->children.size() : 0));
            const auto found = key == "defaults" ? std::ranges::find(defaults->children, name, &YamlNode::Child::key)
                                                 : defaults->children.end();
            if (found != defaults->children.end()) return {found->node, scope};
        }
    }
    const auto found = scope_->files->substitutions.find(name);
    return found == scope_->files->substitutions.end() ? Yaml{} : found->second;
}

bool Yaml::substitute(std::string& out, int depth) const {
    constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    constexpr int deepest = 10;
    if (!node_ || node_->kind != YamlKind::scalar || depth > deepest) return false;
    bool is_whole = node_->text.size() <= longest_yaml_text;
    std::string_view rest = std::string_view(node_->text).substr(0, longest_yaml_text);
    scope_->files->spend(rest.size());
    for (std::size_t at = rest.find('$'); at != std::string_view::npos; at = rest.find('$')) {
        out += rest.substr(0, at);
        rest.remove_prefix(at + 1);
        const bool has_braces = rest.starts_with('{');
        const std::size_t end = std::min(has_braces ? rest.find('}') : rest.find_first_not_of(letters), rest.size());
        const std::string_view name = has_braces ? trimmed(rest.substr(1, end - 1)) : rest.substr(0, end);
        rest.remove_prefix(std::min(end + (has_braces ? 1 : 0), rest.size()));
        if (name.empty()) {
            out += '$';
            continue;
        }
        const Yaml value = variable(name);
        if (out.size() > longest_yaml_text || !value.tag().empty() || !value.substitute(out, depth + 1)) {
            is_whole = false;
        }
    }
    out += rest;
    return is_whole;
}

std::optional<std::string> Yaml::text() const {
    std::string out;
    if (!tag().empty() || !substitute(out, 0)) return std::nullopt;
    return out;
}

std::string Yaml::known_text() const {
    std::string out;
    substitute(out, 0);
    return std::string(trimmed(out));
}

std::string Yaml::as_written() const {
    constexpr std::size_t longest = 60;
    if (is_list() || is_table()) return is_list() ? "a list" : "a table";
    if (!node_) return {};
    return std::string(trimmed(node_->tag.substr(0, longest) + ' ' + node_->text.substr(0, longest)));
}

std::optional<std::int64_t> Yaml::integer() const {
    std::string digits = lower_case(trimmed(text().value_or("")));
    std::erase(digits, '_');
    // Both programs read YAML 1.1, in which 010 is eight.
    const bool is_octal = digits.size() > 1 && digits[0] == '0' && node_->is_plain && node_->text[0] == '0' &&
                          digits.find_first_not_of("01234567") == std::string::npos;
    if (!is_octal && !digits.starts_with("0b")) return parse_map_integer(digits);
    return parse_number<std::int64_t>(std::string_view(digits).substr(is_octal ? 1 : 2), is_octal ? 8 : 2);
}

std::optional<double> Yaml::number() const {
    if (const auto whole = integer()) return static_cast<double>(*whole);
    const std::string digits = text().value_or("");
    if (digits.find(',') != std::string::npos) return std::nullopt;
    return parse_decimal(std::string_view(digits).substr(digits.starts_with('+') ? 1 : 0));
}

bool Yaml::is_true() const { return is_one_of(lower_case(text().value_or("")), "true yes on enable 1"); }

YamlFiles::YamlFiles(const std::string& path, Bytes content, IncludedFiles files)
    : path_(path), files_(std::move(files)) {
    const Yaml::Scope scope{.files = this, .path = plain_path(path)};
    root = Yaml(parse(path, content), std::make_shared<const Yaml::Scope>(scope)).followed();
}

void YamlFiles::refuse(std::string_view cause) const {
    throw InputError(printable(fmt::format("{}: {}", path_, cause)));
}

std::shared_ptr<const YamlNode> YamlFiles::parse(const std::string& path, Bytes content) {
    bytes_ += content.size();
    if (bytes_ > max_yaml_megabytes << 20U) {
        refuse(fmt::format("YAML may be at most {} MB, with the files that it includes", max_yaml_megabytes));
    }
    try {
        return parse_yaml(to_utf8(content));
    } catch (const MapMistake& mistake) {
        throw InputError(describe_mistake(path, mistake));
    }
}

void YamlFiles::spend(std::size_t steps) {
    steps_ += steps;
    if (steps_ > max_yaml_steps) refuse("its includes, aliases and substitutions make it too large for a map");
}

}  // namespace bustap
