#include "viewer/panels/frame_list_panel.hpp"

#include <algorithm>
#include <utility>

#include "viewer/panels/shell/commands.hpp"

namespace bustap::viewer {
namespace {

/// The columns fit what they hold, and the summary takes the rest.
struct ListColumns {
    enum Name : std::uint8_t { number, time, link, client, direction, station, protocol, summary, latency, count };

    std::array<float, count + 1> edges{};

    [[nodiscard]] ImRect cell(const ImRect& line, Name name) const {
        return {edges.at(name) + em(0.5F), line.Min.y, edges.at(name + 1U) - em(0.5F), line.Max.y};
    }
    [[nodiscard]] bool shows(Name name) const { return edges.at(name + 1U) > edges.at(name); }
};

const char* time_heading(TimeStyle style) {
    return std::array{"Time", "Time", "Since start", "Since previous"}.at(static_cast<std::size_t>(style));
}

ListColumns fit_columns(Screen& screen, const Session& session, const std::vector<const ListLine*>& lines,
                        const ImRect& box) {
    ImFont* const mono = screen.look.mono;
    float time = text_width(time_heading(screen.settings.time));
    if (session.list.size() == 0) screen.station_column = screen.link_column = screen.client_column = 0;
    for (const ListLine* line : lines) {
        if (line == nullptr) continue;
        time = ImMax(time, text_width(line->time, mono));
        screen.station_column = ImMax(screen.station_column, text_width(line->station) / em());
        screen.link_column = ImMax(screen.link_column, text_width(line->link) / em());
        screen.client_column = ImMax(screen.client_column, text_width(line->client) / em());
        screen.protocol_column = ImMax(screen.protocol_column, text_width(line->protocol) / em());
    }
    const bool among_links = session.among_links();
    const bool has_clients = session.decoding()->table()->has_clients();
    const float link = among_links ? em(ImClamp(screen.link_column, 2.2F, 14.F) + 1.1F) : 0;
    const float client = has_clients ? em(ImClamp(screen.client_column, 2.8F, 12.F) + 1.1F) : 0;
    const bool is_timed = session.decoding()->axis().scale().timing != Timing::none;
    std::array<float, ListColumns::count> widths{
        text_width(std::to_string(ImMax(session.rows(), 100U)), mono) + em(1.6F),
        is_timed ? ImMax(time, em(4.5F)) + em() : 0,
        link,
        client,
        em(6.6F),
        em(ImClamp(screen.station_column, 3.2F, 10.F) + 1.1F),
        box.GetWidth() - link - client > em(50) ? em(ImClamp(screen.protocol_column + 1.05F, 6.8F, 12.F)) : 0,
        0,
        is_timed ? text_width("1000.0 ms", mono) + em() : 0};
    float used = 0;
    for (const float width : widths) used += width;
    // In a narrow window the summary matters more than the latency.
    if (box.GetWidth() - used < em(12)) used -= std::exchange(widths[ListColumns::latency], 0);
    widths[ListColumns::summary] = ImMax(box.GetWidth() - used, em(8));
    ListColumns columns{{box.Min.x}};
    for (std::size_t i = 0; i < widths.size(); ++i) columns.edges.at(i + 1) = columns.edges.at(i) + widths.at(i);
    return columns;
}

void draw_list_heading(Screen& screen, const ListColumns& columns, const ImRect& box) {
    const Palette& colours = screen.look.colours;
    ImGui::GetWindowDrawList()->AddLine(box.GetBL() - ImVec2(0, 1), box.GetBR() - ImVec2(0, 1), colours.border);
    const std::array titles{
        "No.",    time_heading(screen.settings.time), "Link", "Client", "Direction", "Station", "Protocol", "Summary",
        "Latency"};
    for (std::uint8_t i = 0; i < ListColumns::count; ++i) {
        const auto name = static_cast<ListColumns::Name>(i);
        const bool is_numeric = name <= ListColumns::time || name == ListColumns::latency;
        if (columns.shows(name))
            draw_text(columns.cell(box, name), titles.at(i), colours.dim, is_numeric ? Align::right : Align::left);
    }
    if (!columns.shows(ListColumns::time)) return;
    const ImRect time = columns.cell(box, ListColumns::time);
    ImGui::SetCursorScreenPos(time.Min);
    if (ImGui::InvisibleButton("time", time.GetSize())) {
        screen.settings.time =
            static_cast<TimeStyle>((static_cast<std::size_t>(screen.settings.time) + 1) % time_style_names.size());
    }
    hint("Click to show the time in another way.");
}

/// Returns whether the summary was cut short.
bool draw_list_line(const Screen& screen, Session& session, const ListColumns& columns, const ListLine& line,
                    const ImRect& box, bool hovered) {
    const ScreenLook& look = screen.look;
    const Palette& colours = look.colours;
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const ImU32 colour = look.colour(line.kind);
    const bool is_fault = line.kind >= RowKind::noise;
    const bool is_selected = session.list.selection() == line.row;
    if (is_fault && !is_selected) canvas.AddRectFilled(box.Min, box.Max, faded(colour, 0.13F));
    if (is_selected || hovered)
        canvas.AddRectFilled(box.Min, box.Max, faded(colours.accent, is_selected ? 0.28F : 0.09F));
    if (is_selected) canvas.AddRectFilled(box.Min, {box.Min.x + em(0.2F), box.Max.y}, colours.accent);
    if (session.detail() != nullptr && session.detail()->partner() == line.row) {
        canvas.AddCircleFilled({box.Min.x + em(0.55F), box.GetCenter().y}, em(0.22F), colours.accent);
    }
    const auto put = [&](ListColumns::Name name, std::string_view text, ImU32 tint, Align align = Align::left) {
        return !columns.shows(name) ||
               draw_text(columns.cell(box, name), text, tint, align, align == Align::right ? look.mono : nullptr);
    };
    put(ListColumns::number, std::to_string(line.row + 1), colours.dim, Align::right);
    put(ListColumns::time, line.time, colours.dim, Align::right);
    ImRect direction = columns.cell(box, ListColumns::direction);
    draw_text({direction.Min, {direction.Min.x + em(), box.Max.y}}, symbol(line.kind), colour, Align::centre);
    direction.Min.x += em(1.3F);
    draw_text(direction, kind_name(line.kind), colour);
    put(ListColumns::link, line.link, 0);
    put(ListColumns::client, line.client, colours.dim);
    put(ListColumns::station, line.station, 0);
    put(ListColumns::protocol, line.protocol, colours.dim);
    put(ListColumns::latency, line.latency, colours.dim, Align::right);
    if (line.interruption.empty()) return !put(ListColumns::summary, line.summary, is_fault ? colour : 0);
    canvas.AddLine(box.Min, box.GetTR(), faded(colours.warning, 0.6F));
    put(ListColumns::summary, "[after a gap] " + line.summary, is_fault ? colour : 0);
    return true;
}

void handle_list_keys(Session& session) {
    if (!keys_are_free()) return;
    const std::int64_t page = session.list.page();
    const std::int64_t all = session.list.size();
    for (const auto& [code, step] : {std::pair<int, std::int64_t>{key::up, -1},
                                     {key::down, 1},
                                     {key::page_up, -page},
                                     {key::page_down, page},
                                     {key::home, -all},
                                     {key::end, all}}) {
        if (!is_key_pressed(code, true)) continue;
        session.list.move_selection(step);
        if (code == key::end && session.is_live()) session.list.follow(true);
    }
}

/// ImGui scrolls by float pixels, which cannot tell ten million rows apart, so the list scrolls by rows.
void handle_list_scrolling(Screen& screen, Session& session, const ImRect& bar) {
    FrameList& list = session.list;
    if (ImGui::IsWindowHovered()) screen.wheel_rest -= ImGui::GetIO().MouseWheel * 3;
    const auto lines = static_cast<std::int64_t>(screen.wheel_rest);
    screen.wheel_rest -= static_cast<float>(lines);
    if (lines != 0) list.scroll_to(list.top() + lines, session.is_live());
    if (list.size() <= list.page()) return;
    ImS64 top = list.top();
    if (ImGui::ScrollbarEx(bar, ImGui::GetID("scroll"), ImGuiAxis_Y, &top, list.page(), list.size(), 0)) {
        list.scroll_to(top, session.is_live());
    }
}

void draw_list_menu(Screen& screen, Session& session) {
    if (!ImGui::BeginPopup("frame")) return;
    draw_menu_items(screen, "Frame");
    if (const FrameDetail* detail = session.detail()) {
        const auto offer = [&](const char* what, const std::string& filter) {
            ImGui::Separator();
            if (ImGui::MenuItem(fmt::format("Show only this {}", what).c_str())) session.set_filter(filter);
            if (ImGui::MenuItem(fmt::format("Hide this {}", what).c_str())) session.narrow_filter("!(" + filter + ")");
        };
        if (const auto station = detail->station()) offer("station", session.station_filter(*station));
        if (session.among_links()) offer("link", link_filter(detail->line().link));
        if (!detail->line().client.empty()) offer("client", client_filter(detail->line().client));
    }
    ImGui::EndPopup();
}

std::string why_empty(const Session& session) {
    if (session.rows() > 0) return session.is_busy() ? "Filtering…" : "No row matches the filter.";
    const auto& live = session.status().live;
    if (!session.is_live() || !live) return session.is_busy() ? "Loading…" : "The capture holds no bytes.";
    return waiting_text(live->ports);
}

void draw_list(Screen& screen, Session& session) {
    FrameList& list = session.list;
    const ImVec2 at = ImGui::GetCursorScreenPos();
    const ImVec2 room = ImGui::GetContentRegionAvail();
    const float height = em(1.35F);
    const ImRect heading{at, at + ImVec2(room.x, em(1.6F))};
    const ImRect body{heading.GetBL(), at + ImMax(room - ImVec2(ImGui::GetStyle().ScrollbarSize, 0), {em(), em(2)})};
    list.set_page(static_cast<Row>(body.GetHeight() / height));
    handle_list_keys(session);
    handle_list_scrolling(screen, session, {body.GetTR(), at + room});

    const std::vector<const ListLine*> lines = list.lines(screen.settings.time, screen.budget);
    const ListColumns columns = fit_columns(screen, session, lines, body);
    draw_list_heading(screen, columns, heading);
    ImGui::SetCursorScreenPos(body.Min);
    if (lines.empty()) return placeholder(why_empty(session));
    ImGui::InvisibleButton("rows", body.GetSize());
    ImRect box{body.Min, {body.Max.x, body.Min.y + height}};
    for (const ListLine* line : lines) {
        const bool hovered = ImGui::IsItemHovered() && box.Contains(ImGui::GetMousePos());
        const bool is_cut = line != nullptr && draw_list_line(screen, session, columns, *line, box, hovered);
        if (line != nullptr && hovered) {
            if (is_cut && mouse_rests() && columns.cell(box, ListColumns::summary).Contains(ImGui::GetMousePos())) {
                tooltip(line->interruption.empty()
                            ? line->summary
                            : fmt::format("Before this row: {}\n{}", line->interruption, line->summary));
            }
            if (ImGui::IsMouseClicked(ImGuiMouseButton_Left) || ImGui::IsMouseClicked(ImGuiMouseButton_Right))
                list.select(line->row);
            if (ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left)) session.go_to_partner();
            if (ImGui::IsMouseReleased(ImGuiMouseButton_Right)) ImGui::OpenPopup("frame");
        }
        box.TranslateY(height);
    }
    draw_list_menu(screen, session);
}

}  // namespace

void draw_frame_list(Screen& screen, Session& session) {
    pane(
        screen.look, "frames", [&] { draw_list(screen, session); }, false,
        ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
}

}  // namespace bustap::viewer
