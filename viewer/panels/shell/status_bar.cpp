#include "viewer/panels/shell/status_bar.hpp"

#include "base/escape.hpp"
#include "base/time_text.hpp"

namespace bustap::viewer {
namespace {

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
