#include "analysis/framing/layouts.hpp"

#include <algorithm>
#include <cstdlib>

#include "analysis/framing/counting.hpp"

namespace bustap::framing {
namespace {

using declared::Framing;
using declared::LengthRule;
using declared::Notation;
using declared::NumberField;

constexpr std::size_t most_frames_compared = 400;
constexpr std::size_t longest_learned_mark = 4;
constexpr std::size_t last_length_place = 12;
constexpr std::size_t most_fixed_sizes = 4;

/// A few pieces pass for frames by chance.
bool is_nearly_all(std::size_t count, const Pieces& frames) { return 100 * count >= 97 * frames.size(); }

bool is_most(std::size_t count, const Pieces& frames) { return 10 * count >= 7 * frames.size(); }

/// The `size` bytes at the start of the frames, or those that lie `behind` bytes before their end.
std::vector<Counted<ByteBuffer>> common_bytes(const Pieces& frames, std::size_t size,
                                              std::optional<std::size_t> behind = std::nullopt) {
    std::vector<ByteBuffer> parts;
    for (const Bytes frame : frames) {
        if (frame.size() < size + behind.value_or(0)) continue;
        const Bytes part = behind ? frame.first(frame.size() - *behind).last(size) : frame.first(size);
        parts.emplace_back(part.begin(), part.end());
    }
    auto counts = by_frequency(std::move(parts));
    counts.resize(std::max<std::size_t>(counts.size(), 1));
    return counts;
}

std::vector<NumberField> length_fields_at(std::size_t at, bool is_text) {
    if (!is_text) return {{at, 2}, {at, 2, Notation::binary, true}, {at, 1}};
    return {
        {at, 4, Notation::hex},     {at, 4, Notation::hex, true}, {at, 2, Notation::hex},     {at, 3, Notation::hex},
        {at, 4, Notation::decimal}, {at, 3, Notation::decimal},   {at, 2, Notation::decimal}, {at, 1}};
}

/// The field that gives the size of most frames, which must come in `least_sizes` sizes or more.
std::optional<LengthRule> find_length(const Pieces& frames, bool is_text, std::size_t least_sizes) {
    constexpr std::int64_t largest_adjustment = 200;
    std::optional<LengthRule> best;
    std::pair<std::size_t, int> best_merit;
    for (std::size_t at = 0; at <= last_length_place; ++at) {
        for (const NumberField& field : length_fields_at(at, is_text)) {
            for (const int times : {1, 2, 4}) {
                LengthRule rule{field, times};
                std::vector<std::int64_t> adjustments;
                for (const Bytes frame : frames) {
                    const auto size = rule.frame_size(frame);
                    if (size) adjustments.push_back(std::ssize(frame) - *size);
                }
                const auto [add, count] = most_frequent(std::move(adjustments));
                // A byte that is always zero beside a length is not proven to be a part of it.
                const std::pair merit{count, -static_cast<int>(is_text && field.size == 1 ? 5 : field.size)};
                if (!is_most(count, frames) || merit <= best_merit || std::abs(add) > largest_adjustment) continue;
                rule.add = static_cast<int>(add);
                std::vector<std::size_t> sizes;
                for (const Bytes frame : frames) {
                    if (rule.frame_size(frame) == std::ssize(frame)) sizes.push_back(frame.size());
                }
                if (by_frequency(std::move(sizes)).size() < least_sizes) continue;
                best = rule;
                best_merit = merit;
            }
        }
    }
    return best;
}

/// Station numbers, lengths and functions are mostly small, or in text they are letters and digits.
bool looks_like_a_mark(std::uint8_t byte, bool is_text) { return is_text ? !is_letter_or_digit(byte) : byte > 0x20; }

/// A station or a function that never changes in one capture looks like more of the start mark, and would shut out
/// the frames of others. So a mark is kept as short as it may be.
std::vector<ByteBuffer> find_starts(const Pieces& frames, const Framing& framing) {
    const std::size_t room = framing.length ? framing.length->field.at : longest_learned_mark;
    if (room == 0) return {};
    const auto firsts = common_bytes(frames, 1);
    if (!is_nearly_all(firsts[0].count, frames)) {
        std::vector<ByteBuffer> marks;
        std::size_t count = 0;
        for (std::size_t i = 0; i < std::min<std::size_t>(firsts.size(), 4); ++i) {
            if (firsts[i].count < 2 || !looks_like_a_mark(firsts[i].item[0], framing.is_text)) break;
            marks.push_back(firsts[i].item);
            count += firsts[i].count;
        }
        return is_nearly_all(count, frames) ? marks : std::vector<ByteBuffer>{};
    }
    ByteBuffer mark = firsts[0].item;
    if (framing.is_text && hex_digit(mark[0]) >= 0) return {};
    const std::size_t unchecked = framing.checksum ? framing.checksum->skip_first : 0;
    for (std::size_t size = 2; size <= std::min(room, longest_learned_mark); ++size) {
        const auto [longer, count] = common_bytes(frames, size)[0];
        const bool belongs = unchecked > 0 ? size <= unchecked : looks_like_a_mark(longer.back(), framing.is_text);
        if (!is_nearly_all(count, frames) || !belongs || longer.back() == 0) break;
        mark = longer;
    }
    return {mark};
}

std::vector<std::size_t> find_sizes(const Pieces& frames) {
    std::vector<std::size_t> all;
    for (const Bytes frame : frames) all.push_back(frame.size());
    std::vector<std::size_t> sizes;
    std::size_t covered = 0;
    for (const auto& [size, count] : by_frequency(std::move(all))) {
        if (count < 2 || sizes.size() == most_fixed_sizes) break;
        sizes.push_back(size);
        covered += count;
    }
    std::ranges::sort(sizes);
    return is_nearly_all(covered, frames) ? sizes : std::vector<std::size_t>{};
}

/// `base` has the end mark and the checksum.
std::vector<Framing> layouts_of(const Pieces& frames, Framing base, std::size_t least_sizes) {
    std::vector<Framing> layouts;
    const auto add = [&](Framing framing) {
        framing.starts = find_starts(frames, framing);
        if (framing.sizes.empty() || framing.sizes[0] >= framing.least_size()) layouts.push_back(std::move(framing));
    };
    Framing counted = base;
    counted.length = find_length(frames, base.is_text, least_sizes);
    if (counted.length) add(counted);

    Framing fixed = base;
    fixed.sizes = find_sizes(frames);
    if (fixed.sizes.size() == 1 && (!base.is_text || base.end.empty())) add(fixed);
    if (base.end.empty() && base.checksum) {
        const auto [mark, count] = common_bytes(frames, 1, base.checksum->size())[0];
        // Data often ends in zeros.
        if (is_nearly_all(count, frames) && mark[0] != 0) {
            Framing marked = base;
            marked.end = mark;
            marked.checksum->after_end = true;
            add(marked);
        }
    }
    if (!base.end.empty()) add(base);
    if (!fixed.sizes.empty()) add(fixed);
    if (base.end.empty() && base.checksum) add(std::move(base));
    return layouts;
}

}  // namespace

std::vector<Framing> checked_layouts(const Pieces& pieces, const FoundChecksum& checksum) {
    const declared::Calculator calculator(checksum.rule.algorithm);
    Pieces frames;
    for (const Bytes piece : pieces) {
        const Bytes checked = piece.first(piece.size() - std::min(checksum.behind, piece.size()));
        if (checksum.rule.holds(calculator, checked)) frames.push_back(piece);
    }
    // Rare kinds of frame must not drown among the repeats of a poll.
    const Pieces different = spread_of(distinct(frames), most_frames_compared / 2);
    frames = spread_of(frames, most_frames_compared / 2);
    frames.insert(frames.end(), different.begin(), different.end());
    return layouts_of(frames,
                      {.end = common_bytes(frames, checksum.behind, 0)[0].item,
                       .is_text = checksum.rule.notation == Notation::hex || are_text(frames),
                       .checksum = checksum.rule},
                      2);
}

std::vector<Framing> unchecked_layouts(const Pieces& pieces, const Split& split) {
    constexpr std::size_t least_different = 8;
    Pieces frames = spread_of(pieces, most_frames_compared);
    Framing base{.is_text = are_text(frames)};
    for (std::size_t size = 1; size <= 2; ++size) {
        const auto [mark, count] = common_bytes(frames, size, 0)[0];
        if (!is_most(count, frames) || mark.empty() || mark[0] == 0 || (size == 2 && mark[0] != '\r')) break;
        if (!base.is_text || !is_letter_or_digit(mark[0])) base.end = mark;
    }
    if (distinct(frames).size() < least_different) return {};

    // Damaged frames have no checksum here to give them away.
    const auto [first, count] = common_bytes(frames, 1)[0];
    if (is_most(count, frames)) std::erase_if(frames, [&, byte = first[0]](Bytes frame) { return frame[0] != byte; });
    std::vector<Framing> layouts = layouts_of(frames, base, 3);
    std::erase_if(layouts, [&](const Framing& framing) {
        const bool is_line = framing.is_text && !framing.end.empty() && framing.end.back() < ' ';
        const bool is_proven = framing.length || is_line || (split.marks.empty() && framing.sizes.size() <= 1);
        const auto ends_line = [](std::uint8_t byte) { return byte == '\r' || byte == '\n'; };
        return framing.starts.empty() || (framing.is_text && std::ranges::any_of(framing.starts[0], ends_line)) ||
               !is_proven;
    });
    return layouts;
}

}  // namespace bustap::framing
