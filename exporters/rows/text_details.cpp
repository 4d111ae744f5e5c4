#include "exporters/rows/text_details.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/escape.hpp"
#include "dissectors/protocol_info.hpp"
#include "dissectors/words/field_tree.hpp"
#include "exporters/rows/row_terms.hpp"

namespace bustap::rows {
namespace {

std::string range_text(ByteRange range) {
    if (range.size == 0) return {};
    return range.size == 1 ? fmt::format("[{}]", range.offset) : fmt::format("[{}-{}]", range.offset, range.end() - 1);
}

void begin_detail_line(std::string& out, ByteRange range, std::size_t depth) {
    out += fmt::format("{:>16}  ", range_text(range));
    out.append(2 * depth, ' ');
}

void append_dump_lines(std::string& out, Bytes bytes, Bytes text) {
    constexpr std::size_t per_line = 16;
    for (std::size_t offset = 0; offset < bytes.size(); offset += per_line) {
        const std::size_t size = std::min(per_line, bytes.size() - offset);
        begin_detail_line(out, {offset, size}, 0);
        append_spaced_hex(out, bytes.subspan(offset, size));
        if (text.size() == bytes.size()) {
            append_spelled(out.append(3 * (per_line - size) + 2, ' '), text.subspan(offset, size));
        }
        out += '\n';
    }
}

void append_field_lines(std::string& out, const std::vector<Field>& fields, std::size_t depth) {
    for (const Field& field : fields) {
        begin_detail_line(out, field.range, depth);
        append_printable(out, field.name);
        if (!field.value.empty()) append_printable(out += ": ", field.value);
        out += '\n';
        append_field_lines(out, field.children, depth + 1);
    }
}

bool is_text_frame(const Frame& frame) { return !frame.is_noise() && info(*frame.protocol).is_text; }

}  // namespace

void append_frame_bytes(std::string& out, const Message& message) {
    if (is_text_frame(message.frame)) return append_spelled(out, message.text);
    append_spaced_hex(out, message.frame.bytes);
}

void append_marks_remark(std::string& out, std::span<const Marks> marks) {
    const auto is_marked = [](Marks byte) { return byte != 0; };
    const auto first = std::ranges::find_if(marks, is_marked);
    if (first == marks.end()) return;
    out.append("  [")
        .append(marks_phrase(*first))
        .append(" at byte ")
        .append(DecimalText(first - marks.begin()).view());
    if (const auto more = std::count_if(first + 1, marks.end(), is_marked); more > 0) {
        out.append(", and ").append(DecimalText(more).view()).append(" more marked");
    }
    out += ']';
}

void append_field_tree(std::string& out, const Message& message) {
    append_dump_lines(out, message.frame.bytes, is_text_frame(message.frame) ? message.text : Bytes{});
    if (!message.frame.is_noise()) append_field_lines(out, field_tree(message), 0);
    out += '\n';
}

}  // namespace bustap::rows
