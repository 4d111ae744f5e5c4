#pragma once

#include <array>

#include "dissectors/message.hpp"

// The lengths of the standard functions, from the Modbus application protocol V1.1b3. They are those of a body: the
// station, the function and the data, as every framing has them.
namespace bustap::modbus {

inline constexpr std::size_t min_body = 2;
/// The specification allows 254, but some stations fill a byte count of 255.
inline constexpr std::size_t max_body = 262;
inline constexpr std::size_t exception_size = 3;
inline constexpr std::uint8_t exception_bit = 0x80;

enum Function : std::uint8_t {
    read_coils = 0x01,
    read_discrete_inputs = 0x02,
    read_holding_registers = 0x03,
    read_input_registers = 0x04,
    write_coil = 0x05,
    write_register = 0x06,
    read_exception_status = 0x07,
    diagnostics = 0x08,
    get_event_counter = 0x0B,
    get_event_log = 0x0C,
    write_coils = 0x0F,
    write_registers = 0x10,
    report_server_id = 0x11,
    read_file_record = 0x14,
    write_file_record = 0x15,
    mask_write_register = 0x16,
    read_write_registers = 0x17,
    read_fifo_queue = 0x18,
    encapsulated_interface = 0x2B,
};

/// Those sub-functions of `diagnostics` whose replies are special.
enum Diagnostic : std::uint16_t {
    return_query_data = 0x00,
    restart = 0x01,
    change_delimiter = 0x03,
    listen_only = 0x04,
    clear_counters = 0x0A,
    clear_overrun = 0x14,  ///< The last that is not reserved.
};

inline constexpr std::uint8_t read_device_identification = 0x0E;
/// Where the objects of a device identification begin. The byte before them counts those of all its replies.
inline constexpr std::size_t objects_at = 8;

struct Length {
    std::uint8_t fixed = 0;
    std::uint8_t count_at = 0;  ///< The offset of a byte count to add; zero for none.

    /// Zero if it is too long.
    [[nodiscard]] std::size_t of(Bytes head) const {
        if (count_at == 0 || count_at >= head.size()) return fixed;
        const std::size_t size = std::size_t{fixed} + head[count_at];
        return size <= max_body ? size : 0;
    }
};

struct Layout {
    std::string_view name;
    Length request;
    Length reply;
};

/// By function code, exceptions included.
extern const std::array<Layout, 256> layouts;

/// Empty for a vendor's function.
[[nodiscard]] inline std::string_view function_name(std::uint8_t function) { return layouts[function].name; }
[[nodiscard]] inline bool is_standard(std::uint8_t function) { return !function_name(function).empty(); }

/// Past the end of a body, bytes read as zero.
[[nodiscard]] inline std::uint8_t byte_at(Bytes body, std::size_t offset) {
    return offset < body.size() ? body[offset] : 0;
}
[[nodiscard]] inline std::uint16_t word_at(Bytes body, std::size_t offset) {
    return static_cast<std::uint16_t>(byte_at(body, offset) << 8U | byte_at(body, offset + 1));
}
[[nodiscard]] inline bool is_exception(Bytes body) {
    return body.size() == exception_size && (body[1] & exception_bit) != 0;
}

/// The sizes of the request and of the reply that begin with some bytes, or zero if no standard layout applies. A size
/// that exceeds the number of those bytes is a lower limit, which may grow when more bytes are known.
struct Sizes {
    std::size_t request = 0;
    std::size_t reply = 0;
};

[[nodiscard]] Sizes interface_sizes(Bytes head);

[[nodiscard]] inline Sizes sizes_of(Bytes head) {
    if (head.size() < 2) return {};
    if (head[1] == encapsulated_interface) return interface_sizes(head);
    return {layouts[head[1]].request.of(head), layouts[head[1]].reply.of(head)};
}
[[nodiscard]] inline std::size_t request_size(Bytes head) { return sizes_of(head).request; }
[[nodiscard]] inline std::size_t reply_size(Bytes head) { return sizes_of(head).reply; }

/// Whether the body has the length that its function's layout gives for this role.
[[nodiscard]] bool has_standard_layout(Bytes body, Role role);
/// Some drives give the byte count of a read in two bytes.
[[nodiscard]] inline bool has_wide_count(Bytes body) {
    return body.size() >= 6 && (body[1] == read_holding_registers || body[1] == read_input_registers) &&
           word_at(body, 2) == body.size() - 4 && body.size() % 2 == 0;
}

/// Whether the function only writes, and so may be sent to all stations at once.
[[nodiscard]] constexpr bool may_be_broadcast(std::uint8_t function) {
    return function == write_coil || function == write_register || function == write_coils ||
           function == write_registers || function == write_file_record || function == mask_write_register;
}

/// The size of a good reply to `request`, or zero if the request does not fix it.
[[nodiscard]] std::size_t expected_reply_size(Bytes request);

/// Whether a request's counts and values are within the specification. A write may be as long as its byte count can
/// say, which is up to 6 registers or 72 coils too long, because some stations accept that.
[[nodiscard]] bool is_legal_request(Bytes head);

}  // namespace bustap::modbus
