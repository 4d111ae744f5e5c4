#include "viewer/panels/detail_panel.hpp"

#include "exporters/rows/row_terms.hpp"

namespace bustap::viewer {
namespace {

/// Down to the values; what a value opens into, such as its bits, is left to a click.
bool opens_by_default(const Field& field) {
    const auto shares_bytes = [&](const Field& child) { return child.range == field.range && child.children.empty(); };
    return field.children.size() == 1 || !std::all_of(field.children.begin(), field.children.end(), shares_bytes);
}

void draw_fields(Screen& screen, FrameDetail& detail, const std::vector<Field>& fields, const Field* parent) {
    for (const Field& field : fields) {
        const bool is_selected = detail.selected() == &field;
        ImGuiTreeNodeFlags flags =
            ImGuiTreeNodeFlags_SpanFullWidth | ImGuiTreeNodeFlags_OpenOnArrow | ImGuiTreeNodeFlags_OpenOnDoubleClick;
        if (field.children.empty()) flags |= ImGuiTreeNodeFlags_Leaf;
        if (is_selected) flags |= ImGuiTreeNodeFlags_Selected;
        if (opens_by_default(field)) flags |= ImGuiTreeNodeFlags_DefaultOpen;
        if (screen.reveal_field && is_below(field, detail.selected())) ImGui::SetNextItemOpen(true);
        // Named by what it is, so that it stays open from frame to frame.
        const bool is_first = parent == nullptr && &field == fields.data();
        const std::string id = is_first ? "frame" : fmt::format("{} {}", field.name, &field - fields.data());
        const bool open = ImGui::TreeNodeEx(id.c_str(), flags, "%s", "");
        if (ImGui::IsItemClicked()) detail.select(&field);
        if (is_selected && screen.reveal_field && !ImGui::IsItemVisible()) ImGui::SetScrollHereY();
        if (ImGui::IsItemVisible()) {
            const bool is_set_bit = field.name.starts_with("Bit ") && field.value == "1";
            ImGui::SameLine(0, em(0.25F));
            label(field.name, is_set_bit ? screen.look.colours.accent : screen.look.colours.dim,
                  is_set_bit ? screen.look.bold : nullptr);
            ImGui::SameLine();
            ImGui::SetCursorPosX(
                ImMax(ImGui::GetCursorPosX(), ImMin(em(21), ImFloor(ImGui::GetWindowWidth() * 0.47F))));
            fitted_label(field.value);
        }
        if (!open) continue;
        draw_fields(screen, detail, field.children, &field);
        ImGui::TreePop();
    }
}

/// One byte in both of its forms.
void draw_byte(Screen& screen, FrameDetail& detail, std::size_t offset, const ImRect& hex, const ImRect& character) {
    const Palette& colours = screen.look.colours;
    const ByteRange lit = detail.selected() != nullptr ? detail.selected()->range : ByteRange{};
    const bool is_lit = offset >= lit.offset && offset < lit.end();
    const bool hovered =
        ImGui::IsWindowHovered() && (hex.Contains(ImGui::GetMousePos()) || character.Contains(ImGui::GetMousePos()));
    const Marks marks = detail.marks(offset);
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    for (const ImRect& box : {hex, character}) {
        if (is_lit || hovered)
            canvas.AddRectFilled(box.Min, box.Max, is_lit ? colours.accent : faded(colours.accent, 0.25F));
        if (marks != 0)
            canvas.AddRectFilled({box.Min.x + 1, box.Max.y - em(0.15F)}, box.Max - ImVec2(1, 0), colours.error);
    }
    const auto code = static_cast<char>(detail.characters()[offset]);
    const bool is_printable = code >= ' ' && code <= '~';
    const ImU32 ink = is_lit ? colours.on_accent : marks != 0 ? colours.error : colours.text;
    draw_text(hex, ShortText::hex(detail.bytes()[offset], 2).view(), ink, Align::centre, screen.look.mono);
    draw_text(character, is_printable ? std::string_view(&code, 1) : "·", is_printable || is_lit ? ink : colours.dim,
              Align::centre, screen.look.mono);
    if (!hovered) return;
    const Field* field = detail.field_at(offset);
    std::string text = fmt::format("Byte {}: {}", offset, detail.bytes()[offset]);
    if (const auto name = control_name(detail.characters()[offset]); !name.empty()) text += fmt::format(" ({})", name);
    if (marks != 0) text += ", with a " + rows::marks_phrase(marks);
    tooltip(field != nullptr ? fmt::format("{}\n{}: {}", text, field->name, field->value) : text);
    if (!ImGui::IsMouseClicked(ImGuiMouseButton_Left)) return;
    detail.select(field);
    screen.reveal_field = true;
}

void draw_bytes(Screen& screen, FrameDetail& detail) {
    const float glyph = text_width("0", screen.look.mono);
    float cell = ImFloor(glyph * 2.6F);
    const auto width_of = [&](std::size_t count) { return static_cast<float>(count) * (cell + glyph) + glyph * 7; };
    std::size_t per_line = 32;
    while (per_line > 4 && width_of(per_line) > ImGui::GetContentRegionAvail().x) per_line /= 2;
    const float spare = (ImGui::GetContentRegionAvail().x - width_of(per_line)) / static_cast<float>(per_line);
    cell = ImFloor(ImClamp(cell + spare, cell, glyph * 3));
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {0, 0});
    clipped_lines((detail.bytes().size() + per_line - 1) / per_line, [&](std::size_t line) {
        const ImVec2 at = ImGui::GetCursorScreenPos();
        const float height = em(1.35F);
        const auto box = [&](float from, float width) {
            return ImRect{at.x + from, at.y, at.x + from + width, at.y + height};
        };
        const std::size_t first = line * per_line;
        draw_text(box(0, glyph * 5), fmt::format("{:04X}", first), screen.look.colours.dim, Align::left,
                  screen.look.mono);
        for (std::size_t i = 0; i < per_line && first + i < detail.bytes().size(); ++i) {
            const auto column = static_cast<float>(i);
            draw_byte(screen, detail, first + i, box(glyph * 5 + cell * column, cell),
                      box(glyph * (7 + column) + cell * static_cast<float>(per_line), glyph));
        }
        ImGui::Dummy({width_of(per_line), height});
    });
    ImGui::PopStyleVar();
}

void draw_beside_bytes(Screen& screen, Session& session, FrameDetail& detail) {
    ImGui::Dummy({0, em(0.4F)});
    wrapped_label(detail.line().summary,
                  detail.line().kind >= RowKind::noise ? screen.look.colour(detail.line().kind) : 0);
    ImGui::Spacing();
    for (const auto& [title, style] :
         {std::pair{"Copy as hex", CopyStyle::hex}, {"Copy as text", CopyStyle::summary}}) {
        if (style == CopyStyle::hex && detail.bytes().empty()) continue;
        if (ImGui::Button(title)) ImGui::SetClipboardText(detail.copy(style).c_str());
        same_line_if_room(em(9));
    }
    if (const auto partner = detail.partner()) {
        const std::string title =
            fmt::format("{}: frame {}", *partner < detail.line().row ? "↑ Request" : "↓ Reply", *partner + 1);
        if (ImGui::Button(title.c_str())) session.list.select(*partner);
    }
}

}  // namespace

void draw_detail(Screen& screen, Session& session) {
    FrameDetail* detail = session.detail();
    if (detail == nullptr)
        return pane(screen.look, "none", [] { placeholder("Select a frame to see its fields and bytes."); });
    const auto tree = [&] {
        ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {em(0.6F), em(0.3F)});
        ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {em(0.25F), 0});
        draw_fields(screen, *detail, detail->fields(), nullptr);
        ImGui::PopStyleVar(2);
        screen.reveal_field = false;
    };
    const auto bytes = [&] {
        draw_bytes(screen, *detail);
        draw_beside_bytes(screen, session, *detail);
    };
    split(
        "detail", ImGuiAxis_X, screen.settings.tree_share, em(12), [&] { pane(screen.look, "fields", tree); },
        [&] { pane(screen.look, "bytes", bytes); });
}

}  // namespace bustap::viewer
