#include "analysis/framing/draft_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "analysis/framing/counting.hpp"
#include "analysis/framing/pieces.hpp"
#include "base/escape.hpp"
#include "base/wording.hpp"
#include "dissectors/words/summary.hpp"

namespace bustap::framing {
namespace {

using declared::Notation;

/// One item stands without brackets.
std::string toml_items(const std::vector<std::string>& items) {
    return items.size() == 1 ? items[0] : fmt::format("[{}]", fmt::join(items, ", "));
}

void append_form(std::string& out, Notation notation, bool low_byte_first, bool has_order, bool is_text) {
    constexpr std::array names{"binary", "hex", "decimal"};
    if (notation != (is_text ? Notation::hex : Notation::binary)) {
        out += fmt::format("encoding = \"{}\"\n", names.at(static_cast<std::size_t>(notation)));
    }
    if (has_order) out += fmt::format("order = \"{}-first\"\n", low_byte_first ? "low" : "high");
}

void append_frame_table(std::string& out, const declared::Framing& framing) {
    out += fmt::format("\n[frame]\nencoding = \"{}\"\n", framing.is_text ? "hex" : "binary");
    std::vector<std::string> starts;
    for (const ByteBuffer& start : framing.starts) starts.push_back('"' + spaced_hex(start) + '"');
    if (!starts.empty()) out += fmt::format("start = {}\n", toml_items(starts));
    if (!framing.end.empty()) out += fmt::format("end = \"{}\"\n", spaced_hex(framing.end));
    std::vector<std::string> sizes;
    for (const std::size_t size : framing.sizes) sizes.push_back(std::to_string(size));
    if (!sizes.empty()) out += fmt::format("size = {}\n", toml_items(sizes));
    if (sizes.empty() && framing.end.empty() && !framing.length) {
        out += "# No length field was found. A frame ends at a pause, or before the next start mark.\n";
    }
}

void append_length_table(std::string& out, const declared::LengthRule& length, bool is_text) {
    const declared::NumberField& field = length.field;
    out += fmt::format("\n[length]\nat = {}\nsize = {}\n", field.at, field.size);
    const bool has_order = field.low_byte_first || (field.notation == Notation::binary && field.size > 1);
    append_form(out, field.notation, field.low_byte_first, has_order, is_text);
    if (length.times != 1) out += fmt::format("times = {}\n", length.times);
    out += fmt::format("add = {}\n", length.add);
}

void append_checksum_table(std::string& out, const declared::ChecksumRule& rule, bool is_text) {
    constexpr std::array kinds{"sum", "lrc", "xor", "crc"};
    const declared::Algorithm& algorithm = rule.algorithm;
    const bool is_crc = algorithm.kind == declared::ChecksumKind::crc;
    const auto append_number = [&](std::string_view key, std::uint32_t number) {
        if (is_crc || number != 0) out += fmt::format("{} = 0x{:0{}X}\n", key, number, algorithm.bits / 4);
    };
    out += fmt::format("\n[checksum]\ntype = \"{}\"\nbits = {}\n", kinds.at(static_cast<std::size_t>(algorithm.kind)),
                       algorithm.bits);
    append_number("polynomial", algorithm.polynomial);
    if (is_crc) out += fmt::format("reflected = {}\n", algorithm.reflected);
    append_number("initial", algorithm.initial);
    append_number("final_xor", algorithm.final_xor);
    append_form(out, rule.notation, rule.low_byte_first, algorithm.bits > 8, is_text);
    out += fmt::format("skip_first = {}\n", rule.skip_first);
    if (rule.skip_last > 0) out += fmt::format("skip_last = {}\n", rule.skip_last);
    if (rule.over_hex_pairs) out += "over = \"hex-pairs\"\n";
    if (rule.after_end) out += "after_end = true\n";
}

/// The places near the start that hold few values, among which the user will find the station and the function.
void append_hints(std::string& out, const FramingDraft& draft) {
    constexpr std::size_t most_values = 12;
    constexpr std::size_t most_places = 6;
    const declared::Framing& framing = draft.framing;
    const std::size_t step = framing.is_text ? 2 : 1;
    out += "\n# The bytes alone do not prove where the station and the function are, or which frames are replies.\n";
    for (std::size_t place = 0, at = framing.start_size(); place < most_places; ++place, at += step) {
        if (framing.length && at + step > framing.length->field.at && at < framing.length->field.end()) continue;
        std::vector<std::string> values;
        for (const Bytes frame : draft.frames) {
            if (at + step + framing.tail_size() > frame.size()) continue;
            values.push_back((framing.is_text ? spelled : spaced_hex)(frame.subspan(at, step)));
        }
        if (values.size() < draft.frames.size()) break;
        std::ranges::sort(values);
        values.erase(std::unique(values.begin(), values.end()), values.end());
        if (values.size() <= most_values)
            out += fmt::format("# At {} the frames have {}.\n", at, wording::listed(values));
    }
    out +=
        "# To have the frames paired, fill in the places and remove the # from these lines.\n"
        "# [station]\n# at =\n# [function]\n# at =\n# [reply]\n# by_turn = true\n";
}

}  // namespace

std::string draft_verdict(const FramingDraft& draft) {
    const std::size_t count = draft.frames.size();
    return fmt::format("{} {} the draft{}. They hold {} of {} {} that no known protocol decodes.",
                       wording::counted(count, "frame"), count == 1 ? "confirms" : "confirm",
                       draft.framing.checksum ? "" : ", but no checksum was found in them",
                       wording::percent(static_cast<double>(draft.explained), static_cast<double>(draft.examined)),
                       draft.is_of_sample ? "a sample of" : "the", wording::counted(draft.examined, "byte"));
}

std::string draft_text(const FramingDraft& draft, std::string_view name, std::string_view source) {
    constexpr std::size_t most_bytes_shown = 32;
    const declared::Framing& framing = draft.framing;
    std::string out =
        fmt::format("# A protocol file for bustap --protocol-file, drafted from {}.\n# {}\n# Some frames:\n",
                    printable(source), draft_verdict(draft));
    for (const Bytes frame : spread_of(distinct({draft.frames.begin(), draft.frames.end()}), 4)) {
        append_excerpt(out += "#   ", frame, most_bytes_shown, framing.is_text);
        out += '\n';
    }
    out += fmt::format("version = {}\nname = \"{}\"\n", declared::Declaration::version, name);
    append_frame_table(out, framing);
    if (framing.length) append_length_table(out, *framing.length, framing.is_text);
    if (framing.checksum) append_checksum_table(out, *framing.checksum, framing.is_text);
    append_hints(out, draft);
    return out;
}

}  // namespace bustap::framing
