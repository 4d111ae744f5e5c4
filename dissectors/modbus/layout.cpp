#include "dissectors/modbus/layout.hpp"

namespace bustap::modbus {
namespace {

std::size_t bytes_for_bits(std::size_t count) { return (count + 7) / 8; }

/// Each record is asked for in 7 bytes, the last two of which count its registers. It comes with a length and a type.
std::size_t file_reply_size(Bytes request) {
    std::size_t size = 3;
    for (std::size_t at = 3; at < request.size(); at += 7) size += 2 + std::size_t{2} * word_at(request, at + 5);
    return is_legal_request(request) && size <= max_body ? size : 0;
}

}  // namespace

constexpr std::array<Layout, 256> layouts = [] {
    constexpr Length counted{3, 2};
    std::array<Layout, 256> table{};
    table[read_coils] = {"Read coils", {6}, counted};
    table[read_discrete_inputs] = {"Read discrete inputs", {6}, counted};
    table[read_holding_registers] = {"Read holding registers", {6}, counted};
    table[read_input_registers] = {"Read input registers", {6}, counted};
    table[write_coil] = {"Write coil", {6}, {6}};
    table[write_register] = {"Write register", {6}, {6}};
    table[read_exception_status] = {"Read exception status", {2}, {3}};
    table[diagnostics] = {"Diagnostics", {6}, {6}};
    table[get_event_counter] = {"Get event counter", {2}, {6}};
    table[get_event_log] = {"Get event log", {2}, counted};
    table[write_coils] = {"Write coils", {7, 6}, {6}};
    table[write_registers] = {"Write registers", {7, 6}, {6}};
    table[report_server_id] = {"Report server ID", {2}, counted};
    table[read_file_record] = {"Read file record", counted, counted};
    table[write_file_record] = {"Write file record", counted, counted};
    table[mask_write_register] = {"Mask write register", {8}, {8}};
    table[read_write_registers] = {"Read and write registers", {11, 10}, counted};
    table[read_fifo_queue] = {"Read FIFO queue", {4}, {4, 3}};
    table[encapsulated_interface] = {"Encapsulated interface", {5}, {}};
    for (std::size_t code = exception_bit; code < table.size(); ++code) table[code].reply = {exception_size};
    return table;
}();

/// Of the encapsulated interfaces, only device identification has a published layout. Its reply lists
/// objects, each an id, a length and a text. It may hold fewer than it counts, so `head` may end after any.
[[gnu::noinline]] Sizes interface_sizes(Bytes head) {
    if (head.size() > 2 && head[2] != read_device_identification) return {};
    std::size_t size = objects_at;
    for (int objects = byte_at(head, 7); objects > 0 && size <= max_body && size != head.size(); --objects) {
        size += 2 + std::size_t{byte_at(head, size + 1)};
    }
    return {layouts[encapsulated_interface].request.fixed, size <= max_body ? size : 0};
}

bool has_standard_layout(Bytes body, Role role) {
    if (byte_at(body, 1) == diagnostics) return body.size() >= 4;
    return body.size() == (role == Role::request ? request_size(body) : reply_size(body));
}

std::size_t expected_reply_size(Bytes request) {
    const std::uint8_t function = byte_at(request, 1);
    if (function == diagnostics) return word_at(request, 2) <= clear_overrun ? request.size() : 0;
    if (function == write_file_record) return request.size();
    if (request_size(request) != request.size()) return 0;
    switch (function) {
        case read_coils:
        case read_discrete_inputs: return 3 + bytes_for_bits(word_at(request, 4));
        case read_holding_registers:
        case read_input_registers:
        case read_write_registers: return 3 + std::size_t{2} * word_at(request, 4);
        case read_file_record: return file_reply_size(request);
        default: return layouts[function].reply.count_at == 0 ? layouts[function].reply.fixed : 0;
    }
}

bool is_legal_request(Bytes head) {
    const std::size_t count = word_at(head, 4);
    switch (byte_at(head, 1)) {
        case read_coils:
        case read_discrete_inputs: return count >= 1 && count <= 2000;
        case read_holding_registers:
        case read_input_registers: return count >= 1 && count <= 125;
        case write_coil: return count == 0 || count == 0xFF00;
        case write_coils: return count >= 1 && byte_at(head, 6) == bytes_for_bits(count);
        case write_registers: return count >= 1 && byte_at(head, 6) == 2 * count;
        case read_write_registers:
            return count >= 1 && count <= 125 && word_at(head, 8) >= 1 && byte_at(head, 10) == 2 * word_at(head, 8);
        // Each record begins with reference type 6. In the reply to a read, a length comes first.
        case read_file_record: return byte_at(head, 3) == 6 && byte_at(head, 2) % 7 == 0;
        case write_file_record: return byte_at(head, 3) == 6;
        default: return true;
    }
}

}  // namespace bustap::modbus
