#include "viewer/model/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "base/csv.hpp"
#include "base/error.hpp"
#include "base/parse_number.hpp"
#include "platform/environment.hpp"
#include "setup/small_file.hpp"

namespace bustap::viewer {
namespace {

using SettingNames = std::span<const std::string_view>;
constexpr std::array<std::string_view, 2> switch_names{"off", "on"};

/// The one list of settings, for both reading and writing.
template <typename AnySettings, typename Visitor>
void visit_settings(AnySettings& settings, Visitor visit) {
    visit("theme", settings.theme, theme_names);
    visit("panel", settings.panel, panel_names);
    visit("time", settings.time, time_style_names);
    visit("sidebar", settings.sidebar, switch_names);
    visit("zoom", settings.zoom, Settings::min_zoom, Settings::max_zoom);
    visit("width", settings.width, 0, 16'384);
    visit("height", settings.height, 0, 16'384);
    visit("main_share", settings.main_share, 0.F, 1.F);
    visit("list_share", settings.list_share, 0.F, 1.F);
    visit("tree_share", settings.tree_share, 0.F, 1.F);
    visit("station_share", settings.station_share, 0.F, 1.F);
    visit("trend_share", settings.trend_share, 0.F, 1.F);
    visit("findings_share", settings.findings_share, 0.F, 1.F);
    visit("port", settings.listening.ports);
    visit("duplex", settings.listening.duplex, switch_names);
    visit("capture_filter", settings.listening.capture_filter);
    visit("recent_file", settings.recent_files);
    visit("recent_filter", settings.recent_filters);
}

struct SettingReader {
    std::string_view key;
    std::string_view text;

    template <typename Choice>
    void operator()(std::string_view name, Choice& value, SettingNames names) const {
        const auto found = std::ranges::find(names, text);
        if (name == key && found != names.end()) value = static_cast<Choice>(found - names.begin());
    }
    template <typename Number>
    void operator()(std::string_view name, Number& value, Number least, Number most) const {
        const auto number = parse_number<Number>(text);
        if (name == key && number && *number >= least && *number <= most) value = *number;
    }
    void operator()(std::string_view name, std::string& value) const {
        if (name == key) value = text;
    }
    void operator()(std::string_view name, std::vector<std::string>& list) const {
        if (name == key && !text.empty() && list.size() < Settings::max_recent) list.emplace_back(text);
    }
    /// A `line` belongs to the port before it.
    void operator()(std::string_view name, std::vector<PortChoice>& ports) const {
        if (name == key && !text.empty() && ports.size() < Listening::max_ports) {
            (ports.back().name.empty() ? ports.back() : ports.emplace_back()).name = text;
        }
        (*this)("line", ports.back().line);
    }
};

struct SettingWriter {
    std::string& out;

    template <typename Choice>
    void operator()(std::string_view name, Choice value, SettingNames names) const {
        (*this)(name, std::string(names[static_cast<std::size_t>(value)]));
    }
    template <typename Number>
    void operator()(std::string_view name, Number value, Number /*least*/, Number /*most*/) const {
        (*this)(name, fmt::format("{}", value));
    }
    void operator()(std::string_view name, const std::string& value) const {
        if (value.find('\n') == std::string::npos) out += fmt::format("{} = {}\n", name, value);
    }
    void operator()(std::string_view name, const std::vector<std::string>& list) const {
        for (const std::string& value : list) (*this)(name, value);
    }
    void operator()(std::string_view name, const std::vector<PortChoice>& ports) const {
        for (const PortChoice& port : ports) {
            if (port.name.empty() && &port != ports.data()) continue;
            (*this)(name, port.name);
            (*this)("line", port.line);
        }
    }
};

}  // namespace

void remember(std::vector<std::string>& recent, const std::string& entry) {
    std::vector<std::string> latest{entry};
    for (const std::string& old : recent) {
        if (old != entry && latest.size() < Settings::max_recent) latest.push_back(old);
    }
    recent = std::move(latest);
}

Settings parse_settings(std::string_view text) {
    Settings settings;
    if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
    while (!text.empty()) {
        const std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(line.size() + 1, text.size()));
        const std::size_t equals = line.find('=');
        if (equals == std::string_view::npos) continue;
        visit_settings(settings, SettingReader{trimmed(line.substr(0, equals)), trimmed(line.substr(equals + 1))});
    }
    return settings;
}

std::string to_string(const Settings& settings) {
    std::string text;
    visit_settings(settings, SettingWriter{text});
    return text;
}

Settings load_settings() {
    try {
        return parse_settings(read_small_file(platform::config_folder() + "/viewer.conf", "settings", 1));
    } catch (const InputError&) {
        return {};
    }
}

void save_settings(const Settings& settings) {
    const std::string folder = platform::config_folder();
    if (folder.empty()) return;
    std::error_code reported_below;
    std::filesystem::create_directories(folder, reported_below);
    replace_file(folder + "/viewer.conf", to_string(settings));
}

}  // namespace bustap::viewer
