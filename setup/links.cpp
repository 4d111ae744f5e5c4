#include "setup/links.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/escape.hpp"
#include "base/wording.hpp"

namespace bustap {

std::string source_name(const Setup& setup, std::string_view name) {
    const auto& links = setup.devices.links;
    if (name.empty() || std::ranges::find(links, name, &LinkSetup::link) != links.end()) return std::string(name);
    const auto renamed = std::ranges::find(links, name, &LinkSetup::name);
    return renamed != links.end() ? renamed->link : std::string(name);
}

LinkSetup& link_setup(Setup& setup, std::string_view name) {
    auto& links = setup.devices.links;
    const std::string link = source_name(setup, name);
    const auto known = std::ranges::find(links, link, &LinkSetup::link);
    return known != links.end() ? *known : links.emplace_back(LinkSetup{.link = link});
}

void set_line(Setup& setup, std::string_view link, const std::optional<LineSettings>& line) {
    if (link.empty()) {
        setup.line = line;
        return;
    }
    LinkSetup& own = link_setup(setup, link);
    own.line = line;
    own.is_auto = !line;
}

std::optional<LineSettings> line_for(const Setup& setup, std::string_view link) {
    const std::string name = source_name(setup, link);
    const auto own = std::ranges::find(setup.devices.links, name, &LinkSetup::link);
    return own != setup.devices.links.end() && (own->line || own->is_auto) ? own->line : setup.line;
}

LiveOptions live_options(const std::vector<std::string>& ports, const Setup& setup) {
    LiveOptions options{.duplex = setup.duplex};
    for (const std::string& port : ports) {
        std::optional<LineSettings> line = line_for(setup, port);
        if (setup.duplex && ports.size() == 2 && line == setup.line) {
            line = line_for(setup, duplex_link(link_named(ports[0]), link_named(ports[1])).name);
        }
        options.ports.push_back({port, line});
    }
    return options;
}

void MissingLinks::warn(const NoteSink& note) const {
    std::vector<std::string> missing;
    for (const std::string& name : setup_.named_links) {
        const auto is_it = [&](const Link* link) {
            return link->name == name || setup_.devices.name_of(*link) == name;
        };
        if (std::ranges::none_of(seen_, is_it)) missing.push_back(fmt::format("'{}'", name));
    }
    if (missing.empty() || seen_.empty() || !note) return;

    constexpr std::size_t most_listed = 12;
    std::vector<std::string> present;
    for (const Link* link : seen_) {
        const std::string_view shown = setup_.devices.name_of(*link);
        present.push_back(fmt::format("'{}'", link->name) + (shown == link->name ? "" : fmt::format(" ({})", shown)));
    }
    const bool one = missing.size() == 1;
    note(NoteLevel::warning,
         printable(
             fmt::format("no traffic came from the {} {}, so your options for {} had no effect. The capture has {}.",
                         one ? "link" : "links", wording::listed(missing), one ? "it" : "them",
                         wording::listed(present, most_listed))));
}

}  // namespace bustap
