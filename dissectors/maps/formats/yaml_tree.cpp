#include "dissectors/maps/formats/yaml_tree.hpp"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <optional>
#include <sstream>

#include "base/wording.hpp"
#include "dissectors/maps/map_key.hpp"
#include "dissectors/maps/spellings.hpp"

namespace bustap {
namespace {

constexpr std::size_t max_yaml_levels = 64;
constexpr std::size_t max_yaml_nodes = 500'000;

std::size_t line_at(const YAML::Mark& mark) { return static_cast<std::size_t>(std::max(mark.line + 1, 0)); }

[[noreturn]] void refuse_nesting(std::size_t line) {
    throw MapMistake{line, fmt::format("YAML may be nested at most {} levels deep", max_yaml_levels)};
}

/// The parser reads to the end of a bracket before it reports the first event in it.
void refuse_open_brackets(std::string_view text) {
    constexpr std::size_t most_open = 2'000;  // Those in comments and strings count too.
    std::size_t line = 1;
    std::size_t open = 0;
    for (const char c : text) {
        if (c == '\n') ++line;
        if ((c == ']' || c == '}') && open > 0) --open;
        if ((c == '[' || c == '{') && ++open > most_open) refuse_nesting(line);
    }
}

class YamlTreeBuilder final : public YAML::EventHandler {
public:
    std::shared_ptr<const YamlNode> root = std::make_shared<YamlNode>();

    void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
    void OnDocumentEnd() override {}

    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        finish(make(YamlKind::nothing, mark, ""), anchor);
    }

    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        const auto found = anchors_.find(anchor);
        if (found == anchors_.end()) throw MapMistake{line_at(mark), "an alias stands inside its own anchor"};
        attach(found->second, line_at(mark));
    }

    void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  const std::string& value) override {
        YamlNode node = make(YamlKind::scalar, mark, tag);
        node.text = value;
        node.weight += value.size() / 64;
        finish(std::move(node), anchor);
    }

    void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value /*style*/) override {
        begin(make(YamlKind::list, mark, tag), anchor);
    }

    void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value /*style*/) override {
        begin(make(YamlKind::table, mark, tag), anchor);
    }

    void OnSequenceEnd() override { end(); }
    void OnMapEnd() override { end(); }

private:
    struct OpenNode {
        YamlNode node;
        YAML::anchor_t anchor = 0;
        std::optional<std::string> key;  ///< That waits for its value.
    };

    static YamlNode make(YamlKind kind, const YAML::Mark& mark, const std::string& tag) {
        const bool is_own = tag.size() > 1 && tag.front() == '!';
        return {.kind = kind, .is_plain = tag == "?", .line = line_at(mark), .tag = is_own ? tag : ""};
    }

    void begin(YamlNode node, YAML::anchor_t anchor) {
        if (open_.size() == max_yaml_levels) refuse_nesting(node.line);
        open_.push_back({std::move(node), anchor});
    }

    void end() {
        OpenNode last = std::move(open_.back());
        open_.pop_back();
        finish(std::move(last.node), last.anchor);
    }

    void finish(YamlNode node, YAML::anchor_t anchor) {
        const auto shared = std::make_shared<const YamlNode>(std::move(node));
        if (anchor != YAML::NullAnchor) anchors_[anchor] = shared;
        attach(shared, shared->line);
    }

    void attach(const std::shared_ptr<const YamlNode>& node, std::size_t line) {
        if (open_.empty()) {
            root = node;
            return;
        }
        OpenNode& parent = open_.back();
        parent.node.weight += node->weight;
        parent.node.height = std::max(parent.node.height, node->height + 1);
        if (parent.node.height > max_yaml_levels) refuse_nesting(line);
        if (parent.node.weight > max_yaml_nodes) {
            throw MapMistake{line, fmt::format("YAML may hold at most {} values, with its aliases written out",
                                               wording::grouped(max_yaml_nodes))};
        }
        if (parent.node.kind == YamlKind::table && !parent.key) {
            parent.key = node->text;
        } else {
            parent.node.children.push_back({parent.key.value_or(""), node});
            parent.key.reset();
        }
    }

    std::vector<OpenNode> open_;
    std::map<YAML::anchor_t, std::shared_ptr<const YamlNode>> anchors_;
};

}  // namespace

std::shared_ptr<const YamlNode> parse_yaml(const std::string& text) {
    refuse_open_brackets(text);
    // Text that was copied from a web page has no-break spaces.
    std::istringstream stream(replaced(text, "\u00A0", " "));
    try {
        YAML::Parser parser(stream);
        YamlTreeBuilder first;
        YamlTreeBuilder second;
        if (parser.HandleNextDocument(first) && parser.HandleNextDocument(second) &&
            second.root->kind != YamlKind::nothing) {
            throw MapMistake{second.root->line, "a second YAML document begins here; check the indentation"};
        }
        return first.root;
    } catch (const YAML::Exception& error) {
        const char* const hint = text.find("\n\t") == std::string::npos ? "" : "; indent with spaces, not with tabs";
        throw MapMistake{line_at(error.mark), fmt::format("not valid YAML: {}{}", error.msg, hint)};
    }
}

}  // namespace bustap
