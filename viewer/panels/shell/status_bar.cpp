#include "viewer/panels/shell/status_bar.hpp"

#include "base/escape.hpp"
#include "base/time_text.hpp"

namespace bustap::viewer {
namespace {

/// Returns whether it was dismissed.
bool draw_banner(const Screen& screen, const Note& note) {
    const bool is_good = note.severity == Severity::info;
    const ImU32 colour = is_good ? screen.look.colours.good : screen.look.colour(note.severity);
    const ImVec2 padding = ImGui::GetStyle().FramePadding;
    const ImVec2 at = ImGui::GetCursorScreenPos();
    const float width = ImGui::GetContentRegionAvail().x;
    const float wrap = ImMax(width - em(5), em(5));
    const ImVec2 size{width, ImGui::CalcTextSize(note.text.c_str(), nullptr, false, wrap).y + 2 * padding.y};
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.AddRectFilled(at, at + size, faded(colour, 0.17F), em(0.3F));
    canvas.AddText(at + padding, colour, is_good ? "✓" : symbol(note.severity));
    canvas.AddText(nullptr, 0, at + padding + ImVec2(em(1.4F), 0), screen.look.colours.text, note.text.c_str(), nullptr,
                   wrap);
    ImGui::SetCursorScreenPos({at.x + width - button_width("✕"), at.y});
    ImGui::PushID(note.text.c_str());
    ImGui::PushStyleColor(ImGuiCol_Button, 0U);
    const bool dismissed = ImGui::Button("✕");
    ImGui::PopStyleColor();
    ImGui::PopID();
    ImGui::SetCursorScreenPos(at);
    ImGui::Dummy(size);
    return dismissed;
}

void draw_progress(std::string_view doing, std::optional<double> share, const std::function<void()>& cancel) {
    label(doing);
    ImGui::SameLine();
    if (share) {
        const ImVec2 at = ImGui::GetCursorScreenPos() + ImVec2(0, ImFloor((ImGui::GetFrameHeight() - em(0.5F)) / 2));
        ImDrawList& canvas = *ImGui::GetWindowDrawList();
        canvas.AddRectFilled(at, at + ImVec2(em(10), em(0.5F)), ImGui::GetColorU32(ImGuiCol_Border), em(0.25F));
        canvas.AddRectFilled(at, at + ImVec2(em(10) * ImSaturate(static_cast<float>(*share)), em(0.5F)),
                             ImGui::GetColorU32(ImGuiCol_PlotHistogram), em(0.25F));
        ImGui::Dummy({em(10), ImGui::GetFrameHeight()});
        ImGui::SameLine();
    }
    ImGui::PushID(doing.data(), doing.data() + doing.size());
    if (cancel && ImGui::Button("Cancel")) cancel();
    ImGui::PopID();
    ImGui::SameLine(0, em());
}

void draw_work(Screen& screen, Session& session) {
    const Loader::Status& status = session.status();
    const auto share = [](Row done, Row all) { return static_cast<double>(done) / all; };
    constexpr Row worth_a_bar = 20'000;
    const Row stored = session.stored_rows();
    const Row decoded = session.rows();
    if (status.is_running() && !session.is_live()) {
        draw_progress("Loading", status.progress, [&] { session.stop(); });
    } else if (stored > decoded + worth_a_bar) {
        draw_progress("Decoding", share(decoded, stored), nullptr);
    } else if (decoded > session.list.judged() + worth_a_bar) {
        draw_progress("Filtering", share(session.list.judged(), decoded), [&] { session.set_filter(""); });
    }
    if (const BackgroundTask* job = screen.workspace.job())
        draw_progress("Writing", job->progress(), [&] { screen.workspace.cancel_job(); });
}

std::string port_counts(const PortStatus& port, bool is_named) {
    std::string text = (is_named ? printable(port.name) + ": " : "") + wording::size(port.bytes);
    if (port.marked_bytes > 0)
        text += fmt::format(", {} with parity or framing errors", wording::grouped(port.marked_bytes));
    if (port.dropped_packets > 0) text += fmt::format(", {} dropped", wording::counted(port.dropped_packets, "packet"));
    return text;
}

std::string source_text(Screen& screen, const Session& session) {
    const Loader::Status& status = session.status();
    if (!status.source) return "";
    std::string text = printable(status.source->description);
    if (const std::string& site = session.setup().site_file; !site.empty())
        text += "  ·  site file " + printable(std::filesystem::path(site).filename().string());
    if (!status.live) return text;
    for (const PortStatus& port : status.live->ports) {
        if (!port.searching || !port.line) continue;
        text +=
            ", trying " + to_string(*port.line) + (status.live->ports.size() > 1 ? " on " + printable(port.name) : "");
    }
    append_hours(text += "  ·  ", status.live->elapsed, 0);
    for (const PortStatus& port : status.live->ports)
        text += "  ·  " + port_counts(port, status.live->ports.size() > 1);
    return text + (screen.workspace.has_unsaved_recording() ? "  ·  on disk, but not saved yet"
                   : status.live->bytes > 0 ? "  ·  recorded in " + printable(session.origin().recording)
                                            : "");
}

}  // namespace

void draw_banners(Screen& screen) {
    constexpr std::size_t most_banners = 3;
    const std::vector<Note> banners = screen.workspace.notes().banners();
    for (std::size_t i = banners.size() - std::min(banners.size(), most_banners); i < banners.size(); ++i) {
        if (draw_banner(screen, banners[i])) screen.workspace.notes().dismiss(banners[i].text);
    }
}

void draw_status_bar(Screen& screen, Session& session) {
    const Palette& colours = screen.look.colours;
    const Loader::Phase phase = session.status().phase;
    const bool is_file = session.origin().kind == OriginKind::files;
    ImGui::AlignTextToFramePadding();
    draw_work(screen, session);
    const auto part = [](std::string_view text, ImU32 colour) {
        label(text, colour);
        ImGui::SameLine(0, em());
    };
    if (session.is_live()) {
        const auto& live = session.status().live;
        std::vector<std::string> lost;
        for (const PortStatus& port : live ? live->ports : std::vector<PortStatus>{}) {
            if (!port.connected) lost.push_back(printable(port.name));
        }
        if (lost.empty() || lost.size() < session.origin().names.size()) {
            part(session.origin().kind == OriginKind::port ? "● Listening" : "● Simulating", colours.good);
            if (!lost.empty()) part("✖ Disconnected: " + wording::listed(lost), colours.error);
        } else {
            part("✖ Disconnected", colours.error);
        }
    }
    if (!is_file && !session.is_live()) part("■ Stopped", colours.dim);
    if (is_file && (phase == Loader::Phase::stopped || phase == Loader::Phase::failed))
        part("⚠ Only a part was loaded", colours.warning);
    part(session.rows_text(), 0);
    if (session.among_links()) part(wording::counted(session.decoding()->table()->links().size(), "link"), 0);
    if (session.list.hides_selection()) {
        part(fmt::format("⚠ The filter hides frame {}", wording::grouped(session.list.selection().value_or(0) + 1)),
             colours.warning);
    }
    fitted_label(source_text(screen, session), colours.dim);
}

}  // namespace bustap::viewer
