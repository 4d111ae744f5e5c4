#include "viewer/panels/variables_panel.hpp"

#include "base/escape.hpp"
#include "viewer/panels/register_close_up.hpp"

namespace bustap::viewer {
namespace {

std::string age_text(const Session& session, const IndexedVariable& variable) {
    if (const auto time = variable.time()) return wording::duration(std::max(session.now() - *time, Duration::zero()));
    return wording::counted(session.rows() - std::min(session.rows(), variable.row() + 1), "row");
}

void draw_variable_line(Screen& screen, Session& session, const StationKey& key, const IndexedVariable& variable,
                        std::size_t columns) {
    const Palette& colours = screen.look.colours;
    const Value value = variable.latest();
    ImGui::TableNextColumn();
    if (ImGui::Selectable("##line", screen.variable == variable.id(),
                          ImGuiSelectableFlags_SpanAllColumns | allow_overlap())) {
        screen.variable = variable.id();
        session.list.select(variable.row());
    }
    ImGui::SameLine(0, 0);
    const TrendKey trend{key, variable.id()};
    if (bool shown = session.trends.shows(trend); small_checkbox("##trend", shown)) session.trends.show(trend, shown);
    hint("Show this variable in Trends.");
    ImGui::SameLine();
    fitted_label(variable_title(variable));
    ImGui::TableNextColumn();
    const bool is_faulty = !is_reading(value) || value.out_of_range;
    fitted_label(reading_text(value), is_faulty ? colours.error : 0);
    if (value.state == ValueState::scale_unknown)
        hint("The decimal point is not known. Set Decimals to see the reading.");
    if (columns == 2) return;
    ImGui::TableNextColumn();
    right_label(age_text(session, variable), colours.dim);
    if (columns == 3) return;
    const Envelope& whole = variable.track().series.whole();
    const bool has_range = whole.has_numbers() && value.flags.empty() && (value.text.empty() || is_faulty);
    for (const double extreme : {whole.min, whole.max}) {
        ImGui::TableNextColumn();
        right_label(has_range ? number_text(extreme, variable.track().decimals) : "", colours.dim);
    }
    ImGui::TableNextColumn();
    dim_label(printable(value.address.view()));
}

void draw_variable_table(Screen& screen, Session& session, const StationKey& key) {
    const auto table = session.decoding()->table();
    const IndexedStation* station = table->find(key);
    if (station == nullptr || station->variables.empty()) return placeholder("No value of this station has been seen.");
    constexpr std::array<TableHeading, 6> headings{{{"Variable", -1.1F},
                                                    {"Latest value", -1},
                                                    {"Age", 5.6F, true},
                                                    {"Min", 4.2F, true},
                                                    {"Max", 4.2F, true},
                                                    {"Address", 4.2F}}};
    const float room = ImGui::GetContentRegionAvail().x;
    const std::size_t columns = room > em(42) ? headings.size() : room > em(27) ? 3 : 2;
    // ImGui remembers a table's columns by its name.
    const std::string name = fmt::format("{} columns", columns);
    if (!begin_headed_table(name.c_str(), std::span(headings).first(columns), ImGuiTableFlags_ScrollY)) return;
    clipped_lines(station->variables.size(),
                  [&](std::size_t i) { draw_variable_line(screen, session, key, *station->variables[i], columns); });
    ImGui::EndTable();
}

void draw_named_bits(const Screen& screen, const Value& value) {
    for (const Flag& flag : value.flags) {
        const bool is_set = value.is_set(flag);
        const ImU32 colour = !is_set          ? screen.look.colours.dim
                             : is_alarm(flag) ? screen.look.colours.error
                                              : screen.look.colours.accent;
        label(fmt::format("{:2} {}", flag.bit, is_set ? "●" : "○"), colour, screen.look.mono);
        ImGui::SameLine();
        fitted_label(flag_title(flag), colour, is_set ? screen.look.bold : nullptr);
    }
}

/// Draws the bits of the selected status word, or a plain register as other types. It is empty for other variables.
std::function<void()> variable_close_up(Screen& screen, const Session& session, const StationKey& key) {
    const auto table = session.decoding()->table();
    const IndexedStation* station = table->find(key);
    const IndexedVariable* variable = screen.variable ? table->variable(*screen.variable) : nullptr;
    if (station == nullptr ||
        std::find(station->variables.begin(), station->variables.end(), variable) == station->variables.end())
        return {};
    const Value value = variable->latest();
    if (!value.flags.empty()) {
        return [&screen, value, flags = std::vector(value.flags.begin(), value.flags.end()),
                title = variable_title(*variable)]() mutable {
            Value word = value;
            word.flags = flags;
            fitted_label(title, 0, screen.look.bold);
            draw_named_bits(screen, word);
        };
    }
    if (!value.name.empty() || variable->row() >= session.rows()) return {};
    auto registers = registers_from(Replay(session.decoding()->index()).at(variable->row()), value.address);
    if (registers.empty()) return {};
    return [&screen, registers = std::move(registers), title = variable_title(*variable)] {
        fitted_label(title + " as other types", 0, screen.look.bold);
        draw_trials(registers);
    };
}

}  // namespace

void draw_variables(Screen& screen, Session& session, const StationKey& key) {
    const auto list = [&] {
        pane(
            screen.look, "variables", [&] { draw_variable_table(screen, session, key); }, false);
    };
    list_with_close_up(screen.look, 0.42F, em(36), list, variable_close_up(screen, session, key));
}

}  // namespace bustap::viewer
