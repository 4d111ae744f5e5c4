#include "analysis/registers/map_text.hpp"

#include <fmt/core.h>

#include "base/csv.hpp"
#include "base/error.hpp"
#include "base/escape.hpp"
#include "dissectors/maps/device_map.hpp"
#include "dissectors/maps/spellings.hpp"

namespace bustap {
namespace {

constexpr std::string_view new_map_head = "format = 1\n\n[variables]\n";
constexpr std::string_view draft_seal = "\n# bustap learn replaces this file only while it is unchanged. Checksum: ";

std::string name_of_place(RegisterPlace place) { return snake_case(to_string(place)); }

std::string name_of_line(const MapLine& line) {
    constexpr std::size_t longest = 80;
    if (!line.name.empty()) return line.name;
    const std::string name = snake_case(snake_case(line.label).substr(0, longest));
    return name.empty() ? name_of_place(line.place) : name[0] <= '9' ? "value_" + name : name;
}

/// A JSON string is a TOML string too.
void append_text_key(std::string& out, std::string_view key, std::string_view text) {
    if (!text.empty()) append_json_string(out.append(", ").append(key).append(" = "), printable(text));
}

const Location* location_within(const Variable& variable, RegisterPlace place, std::uint32_t words) {
    const auto found = std::ranges::find_if(variable.locations, [&](const Location& location) {
        const std::uint32_t size = location.element == ElementKind::word ? variable.type.words : 1;
        return location.area == place.area && location.address < place.address + words &&
               place.address < location.address + size;
    });
    return found != variable.locations.end() ? &*found : nullptr;
}

/// Whether the text is one whole variable, with no other keys than those of a MapLine.
bool is_simple_line(std::string_view text, std::string_view area) {
    std::string bare;
    char quote = 0;
    for (std::size_t i = 0; i < text.size() && (quote != 0 || text[i] != '#'); ++i) {
        const char c = text[i];
        if (quote == '"' && c == '\\') {
            ++i;
        } else if (c == quote || (quote == 0 && (c == '"' || c == '\''))) {
            quote = quote == 0 ? c : '\0';
        } else if (quote == 0 && c > ' ') {
            bare += c;
        }
    }
    if (std::ranges::count(bare, '{') != 1 || !bare.ends_with('}') || std::ranges::count(bare, '[') > 0) return false;
    for (std::size_t at = bare.find('{'); at != std::string::npos; at = bare.find(',', at + 1)) {
        const std::string key = bare.substr(at + 1, bare.find('=', at) - at - 1);
        if (key != area && !is_one_of(key, "label type order length scale unit")) return false;
    }
    return true;
}

std::vector<std::string> lines_of_map(std::string_view text) {
    std::vector<std::string> lines;
    while (!text.empty()) {
        const std::size_t size = std::min(text.find('\n'), text.size() - 1) + 1;
        lines.emplace_back(text.substr(0, size));
        text.remove_prefix(size);
    }
    if (!lines.back().ends_with('\n')) lines.back() += '\n';
    return lines;
}

/// The last line of the table [variables] that is not empty. The table is added if there is none.
std::string& end_of_variables(std::vector<std::string>& lines) {
    const auto begins = [](const std::string& line, std::string_view start) {
        return trimmed(line).starts_with(start);
    };
    auto last = std::ranges::find_if(lines, [&](const std::string& line) { return begins(line, "[variables]"); });
    if (last == lines.end()) return lines.emplace_back("\n[variables]\n");
    for (auto line = last + 1; line != lines.end() && !begins(*line, "["); ++line) {
        if (line->find_first_not_of(" \t\r\n") != std::string::npos && !begins(*line, "#")) last = line;
    }
    return *last;
}

}  // namespace

std::string to_string(const MapLine& line) {
    const DataType type = line.form.type;
    std::string text =
        fmt::format("{} = {{ {} = 0x{:04X}", name_of_line(line), line.place.area.view(), line.place.address);
    append_text_key(text, "label", line.label);
    append_text_key(text, "type", line.is_bit ? "bool" : to_string(type));
    if (type.kind == TypeKind::text) text += fmt::format(", length = {}", type.words);
    if (line.form.has_order()) append_text_key(text, "order", to_string(line.form.order));
    if (line.scale != 1) text += fmt::format(", scale = {}", line.scale);
    append_text_key(text, "unit", line.unit);
    return text + " }";
}

std::string drafted_map(const StationRegisters& station, std::span<const DraftedType> draft, std::string_view origin) {
    // A line of a map may hold only so many dots.
    constexpr std::size_t longest_origin = 60;
    constexpr std::ptrdiff_t most_dots = 50;
    std::string text = fmt::format(
        "# A draft by bustap learn, for {}.\n"
        "# The types are inferred from how the numbers behave. Compare them with the device's display.\n"
        "# The traffic shows no names, scales or units, so add those yourself:\n"
        "#   change the name before the first =, and add keys such as  scale = 0.1, unit = \"V\"\n"
        "# A line that begins with # is left as a plain register. Remove the # to name it.\n{}",
        printable(std::ranges::count(origin, '.') > most_dots ? origin.substr(0, longest_origin) : origin),
        new_map_head);
    // A map without a variable would not load.
    bool needs_variable = std::ranges::all_of(draft, &DraftedType::is_plain);
    for (const DraftedType& drafted : draft.first(std::min(draft.size(), DeviceMap::max_variables))) {
        const MapLine line{drafted.place, drafted.form, station.registers.at(drafted.place).is_bit};
        std::string seen = range_seen(station, drafted);
        if (std::ranges::count(seen, '.') > most_dots) std::ranges::replace(seen, '.', '_');
        text += fmt::format("\n# {}: {}\n{}{}\n", seen, drafted.evidence,
                            drafted.is_plain && !needs_variable ? "# " : "", to_string(line));
        needs_variable = false;
        if (text.size() > DeviceMap::max_file_size - 4096) break;
    }
    return sealed_draft(text);
}

std::string sealed_draft(std::string_view text) {
    std::uint32_t hash = 0x811C'9DC5U;  // FNV-1a
    for (const char c : text) hash = (hash ^ static_cast<std::uint8_t>(c)) * 0x0100'0193U;
    return fmt::format("{}{}{:08X}\n", text, draft_seal, hash);
}

bool is_untouched_draft(std::string_view text) { return sealed_draft(text.substr(0, text.rfind(draft_seal))) == text; }

std::optional<MapLine> line_at(const DeviceMap& map, RegisterPlace place) {
    for (const Variable& variable : map.variables) {
        const Location* location = location_within(variable, place, 1);
        if (location == nullptr) continue;
        MapLine line{{location->area, location->address}, {variable.type, variable.order}, location->is_bit()};
        if (variable.label != name_of_place(line.place)) line.label = variable.label;
        line.name = variable.name;
        line.scale = variable.scale;
        if (variable.unit.size() == 1) line.unit = variable.unit.front().result;
        return line;
    }
    return std::nullopt;
}

std::string map_with(const DeviceMap* map, const MapLine& line) {
    std::string fresh = to_string(line) + '\n';
    if (map == nullptr) return std::string(new_map_head) + fresh;
    std::vector<std::string> lines = lines_of_map(map->source);
    for (const Variable& variable : map->variables) {
        if (location_within(variable, line.place, line.form.type.words) == nullptr) {
            if (variable.name != name_of_line(line)) continue;
            throw UsageError(fmt::format("another register is already called {}", variable.name));
        }
        if (variable.line == 0 || variable.line > lines.size() ||
            !is_simple_line(lines[variable.line - 1], line.place.area.view())) {
            throw UsageError(
                fmt::format("{} has more keys than can be set here; change it in the map's file", variable.name));
        }
        lines[variable.line - 1] = fresh;
        fresh.clear();
    }
    if (!fresh.empty()) end_of_variables(lines) += fresh;
    std::string text;
    for (const std::string& one : lines) text += one;
    return text;
}

}  // namespace bustap
