#include "viewer/panels/registers_panel.hpp"

#include <algorithm>
#include <utility>

#include "base/escape.hpp"
#include "dissectors/maps/device_map.hpp"
#include "viewer/model/map_editing.hpp"
#include "viewer/panels/register_close_up.hpp"
#include "viewer/panels/shell/file_questions.hpp"

namespace bustap::viewer {
namespace {

struct ShownStation {
    StationKey key;
    std::string title;
};

std::vector<ShownStation> stations_with_registers(Session& session) {
    std::vector<ShownStation> stations;
    const auto table = session.registers().table();
    for (const auto& [key, station] : table->stations()) {
        const std::string title = station_title(key.station, "");
        stations.push_back({key, table->among_links() ? title + " on " + printable(station.link_name) : title});
    }
    return stations;
}

void draw_small_trend(const std::vector<double>& numbers, ImU32 colour) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size{ImGui::GetContentRegionAvail().x, ImGui::GetTextLineHeight()};
    ImGui::Dummy(size);
    if (numbers.size() < 2) return;
    const auto [least, most] = std::ranges::minmax(numbers);
    std::vector<ImVec2> points;
    points.reserve(numbers.size());
    for (const double number : numbers) {
        const float along = static_cast<float>(points.size()) / static_cast<float>(numbers.size() - 1);
        const float down = most > least ? static_cast<float>((most - number) / (most - least)) : 0.5F;
        points.push_back(corner + ImVec2{size.x * along, 1 + (size.y - 2) * down});
    }
    // The sharp corners of one long line would reach into the next row.
    for (std::size_t i = 1; i < points.size(); ++i)
        ImGui::GetWindowDrawList()->AddLine(points[i - 1], points[i], colour);
}

/// What the decoding shows for the variable, so that all that its map says is applied.
std::string mapped_reading(const Session& session, const StationKey& key, const MapLine& named) {
    const auto table = session.decoding()->table();
    const IndexedStation* station = table->find(key);
    if (station == nullptr) return "";
    const auto found =
        std::ranges::find_if(station->variables, [&](const IndexedVariable* one) { return one->is_named(named.name); });
    return found != station->variables.end() ? reading_text((*found)->latest()) : "";
}

void draw_register_line(Screen& screen, Session& session, const StationKey& key, const DraftedType& drafted,
                        RegisterPlace place, const DeviceMap* map) {
    constexpr std::uint64_t lit_readings = 4;
    const Palette& colours = screen.look.colours;
    const RegisterLine line = session.registers().line(key, place);
    const auto named = map != nullptr ? line_at(*map, place) : std::nullopt;
    const bool is_first = (named ? named->place : drafted.place) == place;
    const RegisterForm form = !is_first ? RegisterForm{} : named ? named->form : drafted.form;

    ImGui::TableNextColumn();
    const bool is_selected = screen.register_edit && screen.register_edit->line.place == place;
    if (ImGui::Selectable("##line", is_selected, ImGuiSelectableFlags_SpanAllColumns)) {
        select_register(screen, key, named && is_first ? *named : MapLine{place, form, line.is_bit});
        if (!session.is_live()) session.list.select(line.row);
    }
    ImGui::SameLine(0, 0);
    label(to_string(place));
    ImGui::TableNextColumn();
    if (const std::uint64_t age = line.since_change.value_or(lit_readings); age < lit_readings) {
        ImGui::TableSetBgColor(ImGuiTableBgTarget_CellBg, faded(colours.accent, 0.4F / static_cast<float>(age + 1)));
    }
    label(fmt::format("{:5} {:04X} {}", line.words[0], line.words[0], line.since_change == 0U ? "●" : ""), 0,
          screen.look.mono);
    ImGui::TableNextColumn();
    draw_small_trend(line.trend(form.type.words <= 2 && form.type.kind != TypeKind::text ? form : RegisterForm{}),
                     line.since_change && is_first ? colours.accent : colours.dim);
    ImGui::TableNextColumn();
    if (!is_first) {
        dim_label(fmt::format("part of {}", (named ? named->place : drafted.place).address_text().view()));
    } else if (named) {
        fitted_label(
            printable(named->label.empty() ? named->name : named->label) + " = " + mapped_reading(session, key, *named),
            0, screen.look.bold);
    } else {
        const bool has_trial = !drafted.is_plain && line.words.size() >= form.type.words;
        const std::string trial = has_trial ? text_in(std::span(line.words).first(form.type.words), form) : "";
        fitted_label(drafted.is_plain ? drafted.evidence : printable(to_string(form) + "? " + trial), colours.dim);
    }
}

void draw_register_table(Screen& screen, Session& session, const StationKey& key, std::span<const DraftedType> draft) {
    constexpr std::array<TableHeading, 4> headings{
        {{"Register", 6.8F}, {"Decimal and hex", 8}, {"Trend", -1}, {"Name, or likely type", -2.6F}}};
    if (!begin_headed_table("registers", headings, ImGuiTableFlags_ScrollY)) return;
    const std::vector<RegisterPlace>& places = session.registers().places();
    if (std::exchange(screen.reveal_register, false) && screen.register_edit) {
        const auto index =
            std::lower_bound(places.begin(), places.end(), screen.register_edit->line.place) - places.begin();
        const float height = ImGui::GetTextLineHeight() + 2 * ImGui::GetStyle().CellPadding.y;
        ImGui::SetScrollY(static_cast<float>(index - 1) * height);
    }
    const DeviceMap* map = session.map_of(key);
    clipped_lines(places.size(), [&](std::size_t i) {
        draw_register_line(screen, session, key, drafted_at(draft, places[i]), places[i], map);
    });
    ImGui::EndTable();
}

void draw_value_matches(Screen& screen, Session& session) {
    const auto matches = session.registers().matches();
    const bool among_links = session.registers().table()->among_links();
    clipped_lines(matches.size(), [&](std::size_t i) {
        const ValueMatch& match = matches[i];
        const std::string text = to_string(match, among_links);
        const bool is_cut = text_width(text) > ImGui::GetContentRegionAvail().x;
        const bool is_clicked = selectable_text(text);
        if (is_cut) hint(text);
        if (!is_clicked) return;
        session.station = match.station;
        session.list.select(static_cast<Row>(match.n - 1));
        select_register(screen, match.station, match.line);
        screen.reveal_register = true;
    });
}

void draw_value_search(Screen& screen, Session& session) {
    RegisterView& view = session.registers();
    same_line_if_room(em(18));
    ImGui::SetNextItemWidth(em(18));
    const bool entered = ImGui::InputTextWithHint("##values", "Find a value, such as 230.4", &screen.sought_values,
                                                  ImGuiInputTextFlags_EnterReturnsTrue);
    if (entered || screen.sought_values.empty()) view.find(screen.sought_values);
    if (!view.matches().empty()) return;  // The hint would cover them.
    hint(
        "Type what the display shows, and press Enter. To get fewer matches, type several values with their times: "
        "21.5@14:03:10 23.0@14:09:45");
}

void draw_map_saving(Screen& screen, const Session& session, const StationKey& key) {
    const DeviceMap* map = session.map_of(key);
    if (map == nullptr || !is_unsaved(*map)) return;
    same_line_if_room(button_width("Save the map…"));
    if (primary_button(screen.look, "Save the map…")) ask_to_save_map(screen, *map);
}

void draw_register_list(Screen& screen, Session& session, const StationKey& key, std::span<const DraftedType> draft) {
    const RegisterView& view = session.registers();
    if (view.is_searching()) dim_label("Searching…");
    if (const std::string problem = view.search_problem(); !problem.empty()) {
        wrapped_label(printable(problem), screen.look.colours.warning);
    }
    if (const auto lines = static_cast<float>(view.matches().size()); lines > 0) {
        ImGui::BeginChild("found", {0, ImMin(lines, 3.5F) * ImGui::GetTextLineHeightWithSpacing() + em(0.8F)});
        pane(screen.look, "matches", [&] { draw_value_matches(screen, session); });
        ImGui::EndChild();
    }
    pane(
        screen.look, "table", [&] { draw_register_table(screen, session, key, draft); }, false);
}

}  // namespace

void draw_registers(Screen& screen, Session& session) {
    const std::vector<ShownStation> stations = stations_with_registers(session);
    if (stations.empty()) {
        const char* why = session.is_busy() ? "Loading…" : "No station has answered with 16-bit registers.";
        return pane(screen.look, "registers", [&] { placeholder(why); });
    }
    std::vector<std::string> titles;
    std::size_t chosen = 0;
    for (const ShownStation& station : stations) {
        if (session.station == station.key) chosen = titles.size();
        titles.push_back(station.title);
    }
    ImGui::Dummy({0, em(0.2F)});
    ImGui::SetNextItemWidth(ImMax(em(8), text_width(titles[chosen]) + em(3)));
    if (choice_box("##station", titles, chosen)) session.station = stations[chosen].key;
    const StationKey& key = stations[chosen].key;
    draw_value_search(screen, session);
    draw_map_saving(screen, session, key);

    const std::vector<DraftedType>& draft = session.registers().draft(key);
    const std::vector<RegisterPlace>& places = session.registers().places();
    auto& edit = screen.register_edit;
    const auto is_listed = [&] {
        return edit && edit->station == key && std::binary_search(places.begin(), places.end(), edit->line.place);
    };
    if (!is_listed()) edit.reset();
    const auto close_up = [&] {
        // A click on a match may just have selected a register of another station.
        if (is_listed()) draw_register_close_up(screen, session, drafted_at(draft, edit->line.place));
    };
    list_with_close_up(
        screen.look, 0.56F, em(32), [&] { draw_register_list(screen, session, key, draft); },
        edit ? close_up : std::function<void()>{});
}

}  // namespace bustap::viewer
