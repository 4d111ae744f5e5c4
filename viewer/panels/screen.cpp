#include "viewer/panels/screen.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "viewer/panels/detail_panel.hpp"
#include "viewer/panels/faceplates_panel.hpp"
#include "viewer/panels/findings_panel.hpp"
#include "viewer/panels/frame_list_panel.hpp"
#include "viewer/panels/registers_panel.hpp"
#include "viewer/panels/shell/banners.hpp"
#include "viewer/panels/shell/commands.hpp"
#include "viewer/panels/shell/dialogs.hpp"
#include "viewer/panels/shell/start_screen.hpp"
#include "viewer/panels/shell/status_bar.hpp"
#include "viewer/panels/shell/toolbar.hpp"
#include "viewer/panels/station_panel.hpp"
#include "viewer/panels/timeline_panel.hpp"
#include "viewer/panels/trends_panel.hpp"

namespace bustap::viewer {
namespace {

void draw_tabs(Screen& screen, const Session& session) {
    const Palette& colours = screen.look.colours;
    const auto report = session.decoding()->report();
    const auto faults =
        std::ranges::count_if(report->findings, [](const Finding& f) { return f.severity != Severity::info; });
    for (std::size_t i = 0; i < panel_titles.size(); ++i) {
        const auto panel = static_cast<Panel>(i);
        const bool is_shown = screen.settings.panel == panel;
        std::string badge;
        if (panel == Panel::findings && faults > 0)
            badge = fmt::format("{} {}", symbol(report->findings[0].severity), faults);
        const float title_width = text_width(panel_titles.at(i), screen.look.bold) + em(1.6F);
        if (i > 0) ImGui::SameLine(0, 0);
        if (ImGui::InvisibleButton(panel_titles.at(i),
                                   {title_width + (badge.empty() ? 0 : text_width(badge) + em(0.5F)), em(1.75F)})) {
            screen.settings.panel = panel;
        }
        const ImRect box{ImGui::GetItemRectMin(), ImGui::GetItemRectMax()};
        draw_text({box.Min, {box.Min.x + title_width, box.Max.y}}, panel_titles.at(i),
                  is_shown || ImGui::IsItemHovered() ? colours.text : colours.dim, Align::centre,
                  is_shown ? screen.look.bold : nullptr);
        if (!badge.empty()) {
            draw_text({{box.Min.x + title_width - em(0.3F), box.Min.y}, box.Max}, badge,
                      screen.look.colour(report->findings[0].severity));
        }
        if (!is_shown) continue;
        ImGui::GetWindowDrawList()->AddRectFilled({box.Min.x + em(0.4F), box.Max.y - em(0.2F)},
                                                  {box.Max.x - em(0.4F), box.Max.y}, colours.accent);
    }
    ImGui::SetCursorPosY(ImGui::GetCursorPosY() - ImGui::GetStyle().ItemSpacing.y);
}

void draw_panels(Screen& screen, Session& session) {
    const auto list_and_tabs = [&] {
        split(
            "list", ImGuiAxis_Y, screen.settings.list_share, em(6), [&] { draw_frame_list(screen, session); },
            [&] {
                draw_tabs(screen, session);
                screen.budget.begin_panel();
                const std::array panels{draw_detail,   draw_station,  draw_trends,
                                        draw_timeline, draw_findings, draw_registers};
                panels.at(static_cast<std::size_t>(screen.settings.panel))(screen, session);
            });
    };
    if (!screen.settings.sidebar) return list_and_tabs();
    split("main", ImGuiAxis_X, screen.settings.main_share, em(15), list_and_tabs,
          [&] { draw_faceplates(screen, session); });
}

void draw_capture(Screen& screen, Session& session) {
    draw_toolbar(screen, session);
    draw_banners(screen);
    if (ImGui::BeginChild("capture", {0, -ImGui::GetFrameHeightWithSpacing()}, false, ImGuiWindowFlags_NoScrollbar)) {
        session.decoding() != nullptr ? draw_panels(screen, session)
                                      : placeholder("Opening " + session.origin().title() + "…");
    }
    ImGui::EndChild();
    draw_status_bar(screen, session);
}

}  // namespace

std::string id_of(const StationKey& key) {
    return fmt::format("{} {} {}", key.station, key.protocol, fmt::ptr(key.link));
}

void Screen::draw() {
    budget = Budget{};
    const ImGuiIO& io = ImGui::GetIO();
    // The whole frame list is one item, so mouse_rests() needs this timer to start again with each movement.
    if (ImLengthSqr(io.MouseDelta) > 0 || io.MouseWheel != 0 || ImGui::IsAnyMouseDown())
        ImGui::GetCurrentContext()->HoveredIdTimer = 0;
    ImGui::SetNextWindowPos({0, 0});
    ImGui::SetNextWindowSize(io.DisplaySize);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, 0);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowBorderSize, 0);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {em(0.5F), em(0.3F)});
    ImGui::Begin("bustap", nullptr,
                 ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_MenuBar |
                     ImGuiWindowFlags_NoScrollWithMouse | ImGuiWindowFlags_NoBringToFrontOnFocus);
    ImGui::PopStyleVar(3);
    run_shortcuts(*this);
    draw_menu_bar(*this);
    if (Session* session = workspace.session()) {
        draw_capture(*this, *session);
    } else {
        draw_banners(*this);
        draw_start_screen(*this);
    }
    draw_dialogs(*this);
    close_menu_on_escape();
    ImGui::End();
}

}  // namespace bustap::viewer
