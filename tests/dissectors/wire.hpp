#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "dissectors/decoder.hpp"

// Builds frames with checksums of its own, and decodes them into rows that outlive the decoder.
namespace bustap::wire {

[[nodiscard]] std::string hex(std::string_view digits);
/// Each takes a frame without its checksum and delimiters.
[[nodiscard]] std::string modbus(std::string_view hex_digits);
[[nodiscard]] std::string modbus_tcp(int transaction, std::string_view hex_digits);
[[nodiscard]] std::string compoway(std::string_view text);
[[nodiscard]] std::string sysway(std::string_view text);
/// `mode` is 0 for ADD, 1 for its complement, 2 for XOR and 3 for none.
[[nodiscard]] std::string shimaden(std::string_view text, int mode = 0, std::string_view controls = "\x02\x03\r");

struct Row {
    std::string bytes;
    std::string protocol;  ///< Empty for noise.
    std::string function;
    std::string error;
    std::string summary;
    std::string fields;  ///< "Name=value@offset+size; " for each field, depth first.
    Check check = Check::none;
    Role role = Role::noise;
    Turn turn = Turn::none;
    Quirks quirks;
    int station = -1;
    std::uint64_t request = 0;
    double latency_ms = -1;
    std::size_t accesses = 0;
    bool ranges_hold = true;  ///< The fields cover the frame in order, and children lie within their parents.

    bool operator==(const Row&) const = default;
};

/// A decoder that is fed step by step.
class Bus {
public:
    explicit Bus(const DecoderOptions& options = {.line = LineSettings{.parity = Parity::even}});

    Bus& untimed(std::string_view bytes, Edges edges = Edges::arbitrary, Side side = Side::unknown);
    /// Byte by byte with exact times, after a silence.
    Bus& exact(double silence_ms, std::string_view bytes);
    /// As one read that returns with the last byte, after a silence.
    Bus& read(double silence_ms, std::string_view bytes);
    Bus& feed(const Chunk& chunk);

    [[nodiscard]] const std::vector<Row>& so_far() const { return rows_; }
    std::vector<Row> finish();

private:
    std::vector<Row> rows_;
    Decoder decoder_;
    Time now_ = std::chrono::seconds{1};
};

[[nodiscard]] std::string joined(const std::vector<std::string>& pieces);
template <typename Member>
[[nodiscard]] std::vector<Member> column(const std::vector<Row>& rows, Member Row::*member) {
    std::vector<Member> cells(rows.size());
    std::ranges::transform(rows, cells.begin(), member);
    return cells;
}
[[nodiscard]] inline std::vector<std::string> cuts(const std::vector<Row>& rows) { return column(rows, &Row::bytes); }
/// The rows of the pieces run together, untimed.
[[nodiscard]] std::vector<Row> rows_of(const std::vector<std::string>& pieces);

}  // namespace bustap::wire
