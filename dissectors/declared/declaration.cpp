#include "dissectors/declared/declaration.hpp"

#include <algorithm>

namespace bustap::declared {

std::optional<std::int64_t> LengthRule::frame_size(Bytes frame) const {
    const auto count = field.read(frame);
    if (!count) return std::nullopt;
    return std::int64_t{*count} * times + add;
}

std::optional<std::uint32_t> ChecksumRule::stored(Bytes frame) const {
    if (frame.size() < size()) return std::nullopt;
    return NumberField{frame.size() - size(), size(), notation, low_byte_first}.read(frame);
}

std::optional<Bytes> ChecksumRule::covered(Bytes frame, Scratch& scratch) const {
    const std::size_t left_out = skip_first + skip_last + size();
    if (frame.size() <= left_out) return std::nullopt;
    const Bytes span = frame.subspan(skip_first, frame.size() - left_out);
    if (!over_hex_pairs) return span;
    const std::size_t pairs = span.size() / 2;
    if (span.size() % 2 != 0 || pairs > scratch.size()) return std::nullopt;
    for (std::size_t i = 0; i < pairs; ++i) {
        const int high = hex_digit(span[2 * i]);
        const int low = hex_digit(span[2 * i + 1]);
        if (high < 0 || low < 0) return std::nullopt;
        scratch[i] = static_cast<std::uint8_t>(high * 16 + low);
    }
    return Bytes(scratch).first(pairs);
}

std::optional<std::uint32_t> ChecksumRule::expected(const Calculator& calculator, Bytes frame) const {
    Scratch scratch;
    const auto bytes = covered(frame, scratch);
    return bytes ? std::optional(calculator.of(*bytes)) : std::nullopt;
}

bool ChecksumRule::holds(const Calculator& calculator, Bytes frame) const {
    const auto found = stored(frame);
    return found && found == expected(calculator, frame);
}

std::size_t Framing::least_size() const {
    const std::size_t head = std::max({start_size(), length ? length->field.end() : 0, std::size_t{1}});
    return head + tail_size();
}

bool Framing::has_end(Bytes frame) const {
    const std::size_t behind = checksum && checksum->after_end ? checksum->size() : 0;
    return std::ranges::equal(frame.subspan(frame.size() - behind - end.size(), end.size()), end);
}

Bytes Framing::through_checksum(Bytes frame) const {
    return checksum && checksum->after_end ? frame : frame.first(frame.size() - end.size());
}

bool RoleRule::holds_for(Bytes frame) const {
    const auto value = field ? field->read(frame) : static_cast<std::uint32_t>(frame.size());
    return value && std::ranges::find(values, *value) != values.end();
}

}  // namespace bustap::declared
