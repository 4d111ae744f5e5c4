#include "viewer/panels/station_panel.hpp"

#include <algorithm>

#include "base/escape.hpp"
#include "viewer/model/views/report_lookup.hpp"
#include "viewer/panels/shell/file_questions.hpp"
#include "viewer/panels/variables_panel.hpp"

namespace bustap::viewer {
namespace {

constexpr const char* automatic_hint =
    "Automatic means that this setting is learned from the traffic, if the traffic shows it.";

void begin_form_line(const char* name, const char* explanation = nullptr) {
    ImGui::AlignTextToFramePadding();
    dim_label(name);
    if (explanation != nullptr) hint(explanation);
    ImGui::SameLine(em(5.6F));
    ImGui::SetNextItemWidth(-1);
}

/// Returns false if there is no station to show.
bool choose_station(Session& session) {
    std::vector<StationKey> keys;
    std::vector<std::string> titles;
    const auto table = session.decoding()->table();
    for (const auto& [key, station] : table->stations()) {
        keys.push_back(key);
        titles.push_back(fmt::format("{}, {}", with_link(station_label(key.station, station.name), station),
                                     station.protocol_title));
    }
    if (!session.station && !keys.empty()) session.station = keys[0];
    auto chosen = static_cast<std::size_t>(std::find(keys.begin(), keys.end(), session.station) - keys.begin());
    begin_form_line("Station");
    if (choice_box("##station", titles, chosen)) session.station = keys[chosen];
    return session.station.has_value();
}

bool edit_model(const Session& session, const StationKey& key, StationSetup& setup) {
    const MapCatalog& maps = session.setup().devices.maps;
    const std::vector<const DeviceInfo*> models = maps.models();
    std::vector<std::string> titles{"Automatic"};
    std::size_t chosen = 0;
    for (const DeviceInfo* model : models) {
        if (!setup.model.empty() && &maps.find(setup.model) == &maps.find(model->id)) chosen = titles.size();
        titles.push_back(printable(model->title));
    }
    const auto table = session.decoding()->table();
    const IndexedStation* station = table->find(key);
    if (chosen == 0 && station != nullptr && station->device != nullptr)
        titles[0] = "Auto: " + printable(station->device->title);
    begin_form_line("Model", automatic_hint);
    if (!choice_box("##model", titles, chosen)) return false;
    setup.model = chosen == 0 ? "" : models[chosen - 1]->id;
    return true;
}

/// The first title stands for no value.
template <typename T>
bool edit_optional(const char* name, std::span<const std::string> titles, std::optional<T>& value) {
    std::size_t chosen = value ? static_cast<std::size_t>(*value) + 1 : 0;
    begin_form_line(name, automatic_hint);
    if (!choice_box(fmt::format("##{}", name).c_str(), titles, chosen)) return false;
    value = chosen == 0 ? std::nullopt : std::optional(static_cast<T>(chosen - 1));
    return true;
}

bool edit_name(Screen& screen, StationSetup& setup) {
    begin_form_line("Name");
    if (!screen.station_name) screen.station_name = setup.name;
    ImGui::InputTextWithHint("##name", "such as Zone 3", &*screen.station_name);
    if (ImGui::IsItemActive()) return false;
    const bool edited = ImGui::IsItemDeactivatedAfterEdit();
    if (edited) setup.name = *screen.station_name;
    screen.station_name.reset();
    return edited;
}

void draw_scale_advice(const Screen& screen, const Session& session, const StationKey& key) {
    const bool has_decimals = session.station_setup(key).decimals.has_value();
    const auto table = session.decoding()->table();
    const IndexedStation* station = table->find(key);
    if (station == nullptr || station->variables.empty()) return;
    const Value first = station->variables[0]->latest();
    if (station->device == nullptr && (first.name.empty() || first.state == ValueState::scale_unknown)) {
        wrapped_label("⚠ The numbers are raw register values. Choose the model to see readings.",
                      screen.look.colours.warning);
    } else if (first.state == ValueState::scale_unknown && !has_decimals) {
        wrapped_label("⚠ The decimal point is not known, so some numbers are raw. Choose the decimals.",
                      screen.look.colours.warning);
    }
}

void draw_station_setup(Screen& screen, Session& session, const StationKey& key) {
    const std::array<std::string, 5> decimals{"Automatic", "0, as in 1234", "1, as in 123.4", "2, as in 12.34",
                                              "3, as in 1.234"};
    const std::array<std::string, 3> units{"Automatic", "°C", "°F"};
    StationSetup setup = session.station_setup(key);
    bool changed = edit_model(session, key, setup);
    changed |= edit_optional("Decimals", decimals, setup.decimals);
    changed |= edit_optional("Unit", units, setup.unit);
    changed |= edit_name(screen, setup);
    if (changed) session.set_station(setup);
    draw_scale_advice(screen, session, key);
    if (ImGui::Button("Save a site file…")) ask_to_save_site(screen);
    hint("A site file keeps these settings for the next time. The command line reads it with --site.");
    same_line_if_room(button_width("Show its frames"));
    if (ImGui::Button("Show its frames")) session.set_filter(session.station_filter(key));
}

void draw_station_traffic(const Screen& screen, const StationReport& station) {
    const auto line = [&](const char* name, const std::string& value, ImU32 colour = 0) {
        dim_label(name);
        ImGui::SameLine(em(7.5F));
        wrapped_label(value, colour);
    };
    ImGui::Spacing();
    line("Requests",
         fmt::format("{}, with {}", wording::grouped(station.requests), wording::counted(station.responses, "reply")));
    if (!station.clients.empty()) line("Clients", printable(wording::listed(station.clients)));
    for (const auto& [name, count] : {std::pair{"Unanswered", station.unanswered},
                                      {"Retries", station.retries},
                                      {"Refusals", station.errors},
                                      {"Damaged", station.damaged}}) {
        if (count > 0) line(name, "⚠ " + wording::grouped(count), screen.look.colours.warning);
    }
    if (station.latency) {
        line("Usual latency", wording::duration(station.latency->p50));
        line("Max latency", wording::duration(station.latency->max));
    }
    if (station.poll_period) line("Polled every", wording::duration(*station.poll_period));
}

}  // namespace

void draw_station(Screen& screen, Session& session) {
    if (!session.station && session.decoding()->table()->stations().empty()) {
        return pane(screen.look, "none", [] { placeholder("No station has been seen."); });
    }
    const auto settings = [&] {
        if (!choose_station(session)) return;
        draw_station_setup(screen, session, *session.station);
        const auto report = session.decoding()->report();
        const auto table = session.decoding()->table();
        const IndexedStation* station = table->find(*session.station);
        const StationReport* traffic = station != nullptr ? report_for(*session.station, *station, *report) : nullptr;
        if (traffic != nullptr) draw_station_traffic(screen, *traffic);
    };
    split(
        "station", ImGuiAxis_X, screen.settings.station_share, em(18), [&] { pane(screen.look, "settings", settings); },
        [&] {
            if (session.station) draw_variables(screen, session, *session.station);
        });
}

}  // namespace bustap::viewer
