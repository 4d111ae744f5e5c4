#include "viewer/panels/findings_panel.hpp"

#include "base/escape.hpp"
#include "exporters/report/report_terms.hpp"
#include "viewer/model/views/report_lookup.hpp"

namespace bustap::viewer {
namespace {

void draw_finding_frames(Session& session, const Finding& finding) {
    if (finding.frames.empty()) return;
    ImGui::AlignTextToFramePadding();
    dim_label(finding.count > finding.frames.size() ? "First frames" : finding.frames.size() > 1 ? "Frames" : "Frame");
    for (const std::uint64_t n : finding.frames) {
        const std::string title = std::to_string(n);
        same_line_if_room(button_width(title.c_str()));
        const bool is_selected = session.list.selection() == n - 1;
        ImGui::PushStyleColor(ImGuiCol_Button,
                              ImGui::GetColorU32(is_selected ? ImGuiCol_TextSelectedBg : ImGuiCol_Button));
        if (ImGui::Button(title.c_str())) session.list.select(static_cast<Row>(n - 1));
        ImGui::PopStyleColor();
    }
    if (!finding.station && (!finding.among_links || finding.link.empty())) return;
    const char* const only = finding.station ? "Show only this station" : "Show only this link";
    same_line_if_room(button_width(only));
    if (ImGui::Button(only)) {
        const std::string filter = finding_filter(finding, *session.decoding()->table());
        session.set_filter(filter);
        session.list.select(static_cast<Row>(finding.frames[0] - 1));
    }
}

void draw_finding(const Screen& screen, Session& session, const Finding& finding) {
    const ScreenLook& look = screen.look;
    const float indent = em(1.5F);
    label(symbol(finding.severity), look.colour(finding.severity));
    ImGui::SameLine(ImGui::GetStyle().WindowPadding.x + indent);
    label(finding.title, look.colour(finding.severity), look.bold);
    ImGui::SameLine();
    std::string where =
        finding.station ? "station " + station_label(*finding.station, finding.station_name) : "the line";
    if (finding.among_links) {
        const std::string link = finding.link.empty() ? "all links" : printable(finding.link);
        where = finding.station ? where + " on " + link : link;
    }
    fitted_label(fmt::format("{}  ·  {}", to_string(finding.severity), where), look.colours.dim);
    ImGui::Indent(indent);
    ImGui::PushTextWrapPos(ImMin(ImGui::GetContentRegionMax().x, em(75)));
    label(printable(finding.message));
    if (!finding.advice.empty()) dim_label(printable(finding.advice));
    ImGui::PopTextWrapPos();
    draw_finding_frames(session, finding);
    ImGui::Unindent(indent);
    ImGui::Spacing();
    ImGui::Separator();
    ImGui::Spacing();
}

void draw_capture_overview(Screen& screen, const Session& session, const BusReport& report) {
    label("This capture", 0, screen.look.bold);
    for (const auto& entry : report::overview(report)) {
        dim_label(entry.name);
        ImGui::SameLine(em(6));
        std::string text = printable(entry.value);
        // ImGui would break the line at the point of a time.
        if (const auto to = text.find(" to "); entry.name == "Time" && to != std::string::npos) text[to] = '\n';
        wrapped_label(text);
    }
    std::vector<Note> notes = screen.workspace.notes().all();
    for (Note& note : session.decoding()->hints().all()) notes.push_back(std::move(note));
    for (const std::string& text : report.notes) notes.push_back({Severity::info, printable(text)});
    if (notes.empty()) return;
    ImGui::Spacing();
    label("Notes", 0, screen.look.bold);
    for (const Note& note : notes) {
        label(note.severity == Severity::info ? "•" : symbol(note.severity), screen.look.colour(note.severity));
        ImGui::SameLine();
        wrapped_label(note.text, screen.look.colours.dim);
    }
}

void draw_finding_list(Screen& screen, Session& session, const BusReport& report) {
    if (report.findings.empty()) {
        return placeholder(report.bytes == 0               ? "No traffic has been seen."
                           : session.status().is_running() ? "✓ No fault has been found so far."
                                                           : "✓ No fault was found.");
    }
    // A finding out of view only keeps the room that it took when it was last drawn.
    for (const Finding& finding : report.findings) {
        ImGui::PushID(fmt::format("{} {} {} {} {}", finding.id, finding.title, finding.link,
                                  finding.station.value_or(-1), finding.protocol)
                          .c_str());
        const ImGuiID height = ImGui::GetID("height");
        const float top = ImGui::GetCursorPosY();
        if (screen.reveal_finding && finding_station(finding, *session.decoding()->table()) == session.station) {
            ImGui::SetScrollY(top - ImGui::GetStyle().WindowPadding.y);
            screen.reveal_finding = false;
        }
        const float known = ImGui::GetStateStorage()->GetFloat(height, 0);
        if (known == 0 || ImGui::IsRectVisible({1, known})) {
            draw_finding(screen, session, finding);
            ImGui::GetStateStorage()->SetFloat(height, ImGui::GetCursorPosY() - top - ImGui::GetStyle().ItemSpacing.y);
        } else {
            ImGui::Dummy({1, known});
        }
        ImGui::PopID();
    }
    screen.reveal_finding = false;
}

}  // namespace

void draw_findings(Screen& screen, Session& session) {
    const auto report = session.decoding()->report();
    split(
        "findings", ImGuiAxis_X, screen.settings.findings_share, em(16),
        [&] { pane(screen.look, "findings", [&] { draw_finding_list(screen, session, *report); }); },
        [&] { pane(screen.look, "overview", [&] { draw_capture_overview(screen, session, *report); }); });
}

}  // namespace bustap::viewer
