#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace bustap {

enum class YamlKind : std::uint8_t { nothing, scalar, list, table };

/// A YAML document as it is written. An alias shares the node of its anchor.
struct YamlNode {
    struct Child {
        std::string key;  ///< Empty in a list.
        std::shared_ptr<const YamlNode> node;
    };

    YamlKind kind = YamlKind::nothing;
    bool is_plain = false;  ///< A scalar without quotes.
    std::size_t line = 0;
    std::string tag;  ///< One of the application's own, such as "!secret"; or empty.
    std::string text;
    std::vector<Child> children;
    std::size_t weight = 1;  ///< Its nodes, with every alias written out.
    std::size_t height = 1;  ///< Likewise its levels.
};

/// Never null. Throws MapMistake, also past the limits on nesting and aliases.
[[nodiscard]] std::shared_ptr<const YamlNode> parse_yaml(const std::string& text);

}  // namespace bustap
