#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string_view>

#include "base/bytes.hpp"
#include "dissectors/maps/formats/yaml_tree.hpp"

// YAML as Home Assistant and ESPHome extend it: includes, merge keys and substitutions. An include is read only when
// it is looked into. Everything here throws InputError past a limit, and for an include that is circular or no YAML.
namespace bustap {

/// The way to the files that a map includes. Both functions throw InputError.
struct IncludedFiles {
    std::function<std::string(const std::string& path)> read;
    /// The paths of the files in a folder and below it.
    std::function<std::vector<std::string>(const std::string& folder)> list;
};

[[nodiscard]] bool has_yaml_ending(std::string_view path);
[[nodiscard]] bool is_yaml_of_secrets(std::string_view path);

class YamlFiles;

/// A value in a configuration, or the lack of one. It lives no longer than its YamlFiles.
class Yaml {
public:
    using Entries = std::vector<std::pair<std::string, Yaml>>;

    Yaml() = default;

    explicit operator bool() const { return node_ && node_->kind != YamlKind::nothing; }
    [[nodiscard]] bool is_list() const { return node_ && node_->kind == YamlKind::list; }
    [[nodiscard]] bool is_table() const { return node_ && node_->kind == YamlKind::table; }
    [[nodiscard]] std::string_view tag() const { return node_ ? std::string_view(node_->tag) : std::string_view{}; }
    /// "line 7", or in an included file "line 7 of pump.yaml".
    [[nodiscard]] std::string place() const;

    [[nodiscard]] Yaml operator[](std::string_view key) const;
    /// The key's value, even if it is an include.
    [[nodiscard]] Yaml unfollowed(std::string_view key) const;
    [[nodiscard]] std::vector<std::string> keys() const;
    [[nodiscard]] Entries entries() const;
    /// The elements of a list, or else the value alone.
    [[nodiscard]] std::vector<Yaml> items() const;
    /// Whether an element of a list, or a table that it merges, is an include that gave nothing.
    [[nodiscard]] bool is_incomplete() const;
    /// One of its keys, with the substitutions made.
    [[nodiscard]] std::string key_text(const std::string& key) const;

    /// These are empty behind a tag such as !secret, and where a substitution has no value.
    [[nodiscard]] std::optional<std::string> text() const;
    [[nodiscard]] std::optional<std::int64_t> integer() const;
    [[nodiscard]] std::optional<double> number() const;
    [[nodiscard]] bool is_true() const;
    /// What is known of the text, be it behind a tag or incomplete.
    [[nodiscard]] std::string known_text() const;
    /// For a message: "!secret unit", "${unit}".
    [[nodiscard]] std::string as_written() const;

private:
    friend class YamlFiles;
    struct Scope;

    Yaml(std::shared_ptr<const YamlNode> node, std::shared_ptr<const Scope> scope);

    void gather(Entries& entries) const;
    [[nodiscard]] Yaml followed() const;
    [[nodiscard]] Yaml included(const std::string& path, const Yaml& variables) const;
    [[nodiscard]] Yaml included_folder(const std::string& folder) const;
    [[nodiscard]] Yaml variable(std::string_view name) const;
    /// False if a part is unknown.
    bool substitute(std::string& out, int depth) const;

    std::shared_ptr<const YamlNode> node_;
    std::shared_ptr<const Scope> scope_;
};

/// A configuration file and those that it includes.
class YamlFiles {
public:
    YamlFiles(const std::string& path, Bytes content, IncludedFiles files);
    YamlFiles(const YamlFiles&) = delete;
    YamlFiles& operator=(const YamlFiles&) = delete;

    Yaml root;
    std::map<std::string, Yaml, std::less<>> substitutions;
    std::map<std::string, std::string> unread;  ///< Why an include was not followed, by its text and place.

    /// Throws InputError with the name of the first file.
    [[noreturn]] void refuse(std::string_view cause) const;

private:
    friend class Yaml;

    std::shared_ptr<const YamlNode> parse(const std::string& path, Bytes content);
    /// Includes and merge keys multiply what small files hold, so all the work on them is counted.
    void spend(std::size_t steps);

    std::string path_;
    IncludedFiles files_;
    std::map<std::string, std::shared_ptr<const YamlNode>> parsed_;
    std::size_t bytes_ = 0;
    std::size_t steps_ = 0;
};

}  // namespace bustap
