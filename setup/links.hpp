#pragma once

#include <algorithm>

#include "capture/live/live_capture.hpp"
#include "setup/setup.hpp"

// What the user says about single links. A link may be given by the source's name for it, or by the site file's.
namespace bustap {

/// The source's name for the link that the user calls `name`.
[[nodiscard]] std::string source_name(const Setup& setup, std::string_view name);

/// Adds the link if nothing was said of it yet. Valid until the next call.
LinkSetup& link_setup(Setup& setup, std::string_view name);

/// An empty `line` is auto. An empty `link` stands for every link that has no settings of its own.
void set_line(Setup& setup, std::string_view link, const std::optional<LineSettings>& line);

/// The settings for one port or link; empty for auto.
[[nodiscard]] std::optional<LineSettings> line_for(const Setup& setup, std::string_view link);

/// The ports with their line settings. The ports of a duplex pair also take those that are given for the pair.
[[nodiscard]] LiveOptions live_options(const std::vector<std::string>& ports, const Setup& setup);

/// Finds the links that the options or the site file name, and that a capture does not have.
class MissingLinks {
public:
    explicit MissingLinks(const Setup& setup) : setup_(setup) {}

    void see(const Link* link) {
        if (!setup_.named_links.empty() && std::ranges::find(seen_, link) == seen_.end()) seen_.push_back(link);
    }
    void warn(const NoteSink& note) const;

private:
    const Setup& setup_;
    std::vector<const Link*> seen_;
};

}  // namespace bustap
