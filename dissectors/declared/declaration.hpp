#pragma once

#include <map>

#include "dissectors/declared/algorithm.hpp"
#include "dissectors/declared/number_field.hpp"
#include "dissectors/frame.hpp"

// What a protocol file says. docs/protocol-files.md explains each part.
namespace bustap::declared {

/// A whole frame has `times` bytes for each that the field counts, and `add` more.
struct LengthRule {
    NumberField field;
    int times = 1;
    int add = 0;

    [[nodiscard]] std::optional<std::int64_t> frame_size(Bytes frame) const;
    bool operator==(const LengthRule&) const = default;
};

struct ChecksumRule {
    /// Room for the bytes that a frame of hex text spells.
    using Scratch = std::array<std::uint8_t, Frame::max_size / 2>;

    Algorithm algorithm;
    Notation notation = Notation::binary;
    bool low_byte_first = false;
    std::size_t skip_first = 0;  ///< The bytes at the frame's start that it does not cover.
    std::size_t skip_last = 0;   ///< Those just before the checksum.
    bool over_hex_pairs = false;
    bool after_end = false;  ///< It follows the end mark.

    [[nodiscard]] std::size_t size() const { return algorithm.bits / (notation == Notation::hex ? 4 : 8); }
    // These take a frame up to the end of its checksum, and give nothing if it is too short or lacks its digits.
    [[nodiscard]] std::optional<std::uint32_t> stored(Bytes frame) const;
    [[nodiscard]] std::optional<Bytes> covered(Bytes frame, Scratch& scratch) const;
    [[nodiscard]] std::optional<std::uint32_t> expected(const Calculator& calculator, Bytes frame) const;
    [[nodiscard]] bool holds(const Calculator& calculator, Bytes frame) const;

    bool operator==(const ChecksumRule&) const = default;
};

/// All that is needed to cut frames.
struct Framing {
    std::vector<ByteBuffer> starts;  ///< A frame begins with one of these, if there are any. All have one size.
    ByteBuffer end;
    bool is_text = false;
    std::optional<LengthRule> length;
    std::vector<std::size_t> sizes;  ///< In rising order.
    std::optional<ChecksumRule> checksum;

    [[nodiscard]] std::size_t start_size() const { return starts.empty() ? 0 : starts[0].size(); }
    /// The checksum and the end mark.
    [[nodiscard]] std::size_t tail_size() const { return end.size() + (checksum ? checksum->size() : 0); }
    [[nodiscard]] std::size_t least_size() const;
    // These take a frame of least_size() or more.
    [[nodiscard]] bool has_end(Bytes frame) const;
    [[nodiscard]] Bytes through_checksum(Bytes frame) const;

    bool operator==(const Framing&) const = default;
};

/// A function or an error, and what the manual calls each of its values.
struct CodeField {
    NumberField field;
    std::map<std::uint32_t, std::string> names;

    bool operator==(const CodeField&) const = default;
};

/// Picks out the requests, or the replies: by the values of a field, or else by the sizes of their frames.
struct RoleRule {
    std::optional<NumberField> field;
    std::vector<std::uint32_t> values;

    [[nodiscard]] bool holds_for(Bytes frame) const;
    bool operator==(const RoleRule&) const = default;
};

struct Declaration {
    static constexpr int version = 1;

    std::string name;
    std::string title;
    Framing framing;
    std::optional<NumberField> station;
    std::optional<std::uint32_t> broadcast;
    std::optional<CodeField> function;
    std::optional<CodeField> error;  ///< In a reply; zero for none.
    std::optional<RoleRule> request;
    std::optional<RoleRule> reply;
    bool replies_by_turn = false;

    bool operator==(const Declaration&) const = default;
};

}  // namespace bustap::declared
