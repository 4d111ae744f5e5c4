#include "tests/dissectors/wire.hpp"

#include <fmt/core.h>

#include "dissectors/protocol_info.hpp"
#include "dissectors/words/field_tree.hpp"
#include "dissectors/words/summary.hpp"

namespace bustap::wire {
namespace {

constexpr Duration character = LineSettings{.parity = Parity::even}.character_time();

unsigned xor_sum(std::string_view text) {
    unsigned sum = 0;
    for (const std::uint8_t byte : as_bytes(text)) sum ^= byte;
    return sum;
}

void flatten(const std::vector<Field>& fields, ByteRange parent, Row& row) {
    for (const Field& field : fields) {
        row.fields += fmt::format("{}={}@{}+{}; ", field.name, field.value, field.range.offset, field.range.size);
        if (field.range.offset < parent.offset || field.range.end() > parent.end()) row.ranges_hold = false;
        flatten(field.children, field.range, row);
    }
}

Row to_row(const Message& message) {
    Row row{.bytes = std::string(as_text(message.frame.bytes)),
            .protocol = std::string(message.frame.is_noise() ? "" : info(*message.frame.protocol).name),
            .function = std::string(message.function.view()),
            .error = std::string(message.error ? message.error->code.view() : ""),
            .summary = summary(message),
            .check = message.frame.check,
            .role = message.role,
            .turn = message.turn,
            .quirks = message.frame.quirks,
            .station = message.station.value_or(-1),
            .request = message.request.value_or(0),
            .latency_ms = message.latency ? to_milliseconds(*message.latency) : -1,
            .accesses = message.accesses.size()};
    const std::vector<Field> fields = field_tree(message);
    flatten(fields, {0, row.bytes.size()}, row);
    std::size_t covered = 0;
    for (const Field& field : fields) covered = field.range.offset == covered ? field.range.end() : covered;
    row.ranges_hold = row.ranges_hold && covered == row.bytes.size();
    return row;
}

Duration milliseconds_of(double count) {
    return std::chrono::duration_cast<Duration>(std::chrono::duration<double, std::milli>(count));
}

}  // namespace

std::string hex(std::string_view digits) { return std::string(as_text(from_hex(digits))); }

std::string modbus(std::string_view hex_digits) {
    const std::string body = hex(hex_digits);
    unsigned crc = 0xFFFF;
    for (const std::uint8_t byte : as_bytes(body)) {
        crc ^= byte;
        for (int bit = 0; bit < 8; ++bit) crc = (crc & 1U) != 0 ? crc >> 1U ^ 0xA001U : crc >> 1U;
    }
    return body + static_cast<char>(crc & 0xFFU) + static_cast<char>(crc >> 8U);
}

std::string modbus_tcp(int transaction, std::string_view hex_digits) {
    const std::string body = hex(hex_digits);
    return hex(fmt::format("{:04X} 0000 {:04X}", transaction, body.size())) + body;
}

std::string compoway(std::string_view text) {
    return fmt::format("\x02{}\x03", text) + static_cast<char>(xor_sum(text) ^ 3U);
}

std::string sysway(std::string_view text) { return fmt::format("@{}{:02X}*\r", text, xor_sum(text) ^ '@'); }

std::string shimaden(std::string_view text, int mode, std::string_view controls) {
    const std::string body = fmt::format("{}{}{}", controls[0], text, controls[1]);
    unsigned sum = 0;
    for (const std::uint8_t byte : as_bytes(body)) sum += byte;
    const unsigned bcc = mode == 0 ? sum : mode == 1 ? 0 - sum : xor_sum(body.substr(1));
    return fmt::format("{}{}{}", body, mode == 3 ? "" : fmt::format("{:02X}", bcc & 0xFFU), controls.substr(2));
}

Bus::Bus(const DecoderOptions& options)
    : decoder_(options, [this](const Message& message) { rows_.push_back(to_row(message)); }) {}

Bus& Bus::feed(const Chunk& chunk) {
    decoder_.feed(chunk);
    return *this;
}

Bus& Bus::untimed(std::string_view bytes, Edges edges, Side side) {
    return feed({.bytes = as_bytes(bytes), .edges = edges, .side = side});
}

Bus& Bus::exact(double silence_ms, std::string_view bytes) {
    now_ += milliseconds_of(silence_ms);
    for (std::size_t i = 0; i < bytes.size(); ++i, now_ += character) {
        feed({.bytes = as_bytes(bytes.substr(i, 1)), .time = now_, .timing = Timing::byte});
    }
    return *this;
}

Bus& Bus::read(double silence_ms, std::string_view bytes) {
    now_ += milliseconds_of(silence_ms) + character * static_cast<int>(bytes.size());
    return feed({.bytes = as_bytes(bytes), .time = now_, .timing = Timing::chunk});
}

std::vector<Row> Bus::finish() {
    decoder_.finish();
    return rows_;
}

std::string joined(const std::vector<std::string>& pieces) {
    std::string all;
    for (const std::string& piece : pieces) all += piece;
    return all;
}

std::vector<Row> rows_of(const std::vector<std::string>& pieces) { return Bus().untimed(joined(pieces)).finish(); }

}  // namespace bustap::wire
