#include "capture/packets/packet_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/error.hpp"
#include "capture/packets/number_at.hpp"

namespace bustap::files {
namespace {

namespace pcapng {
constexpr std::uint32_t section = 0x0A0D0D0A;
constexpr std::uint32_t interface = 1;
constexpr std::uint32_t obsolete_packet = 2;
constexpr std::uint32_t simple_packet = 3;
constexpr std::uint32_t enhanced_packet = 6;
constexpr std::size_t longest_block = 16U << 20U;

enum class InterfaceOption : std::uint16_t { end = 0, name = 2, description = 3, resolution = 9, offset = 14 };

void check_length(std::uint32_t length, std::size_t least) {
    if (length >= least && length <= longest_block && length % 4 == 0) return;
    throw InputError(fmt::format("no block can have the length {}", length));
}

void require_size(Bytes body, std::size_t size) {
    if (body.size() < size) throw InputError("its block is too short for what it should hold");
}
}  // namespace pcapng

constexpr std::uint64_t nanoseconds_in_second = 1'000'000'000;

Time packet_time(std::int64_t seconds, std::uint64_t nanoseconds) {
    constexpr std::int64_t latest = std::chrono::duration_cast<std::chrono::seconds>(max_time).count() - 1;
    return std::chrono::seconds{std::clamp(seconds, -latest, latest)} +
           Duration{static_cast<std::int64_t>(std::min(nanoseconds, nanoseconds_in_second - 1))};
}

/// Zero for a resolution so fine that no second fits the stamp.
std::uint64_t ticks_in_second(std::uint8_t resolution) {
    const unsigned exponent = resolution & 0x7FU;
    if (resolution != exponent) return exponent < 64 ? std::uint64_t{1} << exponent : 0;
    std::uint64_t ticks = exponent < 20 ? 1 : 0;
    for (unsigned i = 0; i < exponent; ++i) ticks *= 10;
    return ticks;
}

Time time_of_ticks(std::uint64_t ticks, const PacketFile::Interface& interface) {
    const std::uint64_t per_second = ticks_in_second(interface.resolution);
    const std::uint64_t rest = ticks % per_second;
    const std::uint64_t nanoseconds = per_second <= nanoseconds_in_second
                                          ? rest * nanoseconds_in_second / per_second
                                          : static_cast<std::uint64_t>(std::llround(
                                                static_cast<double>(rest) / static_cast<double>(per_second) * 1e9));
    constexpr std::int64_t far = std::numeric_limits<std::int64_t>::max() / 2;
    const auto seconds = static_cast<std::int64_t>(std::min<std::uint64_t>(ticks / per_second, far));
    return packet_time(seconds + std::clamp(interface.offset_seconds, -far, far), nanoseconds);
}

}  // namespace

PacketFile::PacketFile(Input& input) : input_(input), may_stall_(!input.stream().progress()) {
    try {
        const Bytes magic = input_.take(4);
        is_pcapng_ = magic.size() == 4 && word(magic, 0) == pcapng::section;
        if (!is_pcapng_) {
            read_pcap_header(magic);
        } else if (read_section() == Record::cut_off) {
            throw InputError("it ends within its header");
        }
    } catch (const InputError& problem) {
        throw InputError(fmt::format("this is not a readable {} file: {}", container(), problem.what()));
    }
}

inline std::uint32_t PacketFile::word(Bytes bytes, std::size_t offset) const {
    return number_at<std::uint32_t>(bytes, offset, order_);
}

void PacketFile::read_pcap_header(Bytes magic) {
    constexpr std::uint32_t microseconds = 0xA1B2C3D4;
    constexpr std::uint32_t nanoseconds = 0xA1B23C4D;
    constexpr std::uint32_t modified = 0xA1B2CD34;
    if (!magic.empty() && magic[0] == 0xA1) order_ = std::endian::big;
    const std::uint32_t dialect = magic.size() == 4 ? word(magic, 0) : 0;
    if (dialect != microseconds && dialect != nanoseconds && dialect != modified) {
        throw InputError("it does not begin as one");
    }
    const Bytes header = input_.take(20);
    if (header.size() < 20) throw InputError("it ends within its header");
    const auto major = number_at<std::uint16_t>(header, 0, order_);
    const auto minor = number_at<std::uint16_t>(header, 2, order_);
    if (major != 2) throw InputError(fmt::format("its version, {}.{}, is unknown", major, minor));
    lengths_may_be_swapped_ = minor < 4;
    if (dialect == modified) record_header_size_ = 24;
    // The snapshot length is no limit here, since a careless writer stores longer packets whole.
    Interface& only = interfaces_.emplace_back();
    only.link_type = static_cast<int>(word(header, 16) & 0xFFFFU);
    only.resolution = dialect == nanoseconds ? 9 : 6;
    if (kind_of_link_type(only.link_type) == PacketKind::usb) longest_packet_ = pcapng::longest_block;
}

PacketFile::Record PacketFile::next_pcap_record(Packet& packet) {
    const Bytes header = input_.take(record_header_size_);
    if (header.size() < record_header_size_) return header.empty() ? Record::end : Record::cut_off;
    const std::uint32_t seconds = word(header, 0);
    const std::uint64_t fraction = word(header, 4);
    std::uint32_t stored = word(header, 8);
    std::uint32_t length = word(header, 12);
    if ((seconds | fraction | stored | length) == 0) return Record::zeros;
    if (lengths_may_be_swapped_ && stored > length) std::swap(stored, length);
    if (stored > longest_packet_) {
        throw InputError(fmt::format("it claims to have {} bytes, and the limit is {}", stored, longest_packet_));
    }
    packet.time = packet_time(seconds, interfaces_.front().resolution == 9 ? fraction : fraction * 1000);
    packet.bytes = input_.take(stored);
    packet.missing = length - std::min(length, stored);
    return packet.bytes.size() == stored ? Record::packet : Record::cut_off;
}

PacketFile::Record PacketFile::next_block(Packet& packet) {
    Bytes field = input_.take(4);
    if (field.size() < 4) return field.empty() ? Record::end : Record::cut_off;
    const std::uint32_t type = word(field, 0);
    if (type == 0) return Record::zeros;
    if (type == pcapng::section) return read_section();
    field = input_.take(4);
    if (field.size() < 4) return Record::cut_off;
    const std::uint32_t length = word(field, 0);
    pcapng::check_length(length, 12);
    const Bytes rest = input_.take(length - 8);
    if (rest.size() < length - 8) return Record::cut_off;
    const Bytes body = rest.first(length - 12);
    if (const std::uint32_t again = word(rest, body.size()); again != length) {
        if (again == 0) return Record::zeros;
        throw InputError("the lengths at the two ends of its block differ");
    }
    switch (type) {
        case pcapng::interface: read_interface(body); return Record::interface;
        case pcapng::obsolete_packet:
        case pcapng::simple_packet:
        case pcapng::enhanced_packet: read_packet_block(type, body, packet); return Record::packet;
        default: return Record::other;
    }
}

PacketFile::Record PacketFile::read_section() {
    const Bytes header = input_.take(12);
    if (header.size() < 12) return Record::cut_off;
    order_ = header[4] == 0x1A ? std::endian::big : std::endian::little;
    if (word(header, 4) != 0x1A2B3C4D) throw InputError("a section does not give its byte order");
    if (const auto major = number_at<std::uint16_t>(header, 8, order_); major != 1) {
        throw InputError(fmt::format("a section is of version {}, which is unknown", major));
    }
    const std::uint32_t length = word(header, 0);
    pcapng::check_length(length, 28);
    interfaces_.clear();
    return input_.take(length - 16).size() == length - 16 ? Record::section : Record::cut_off;
}

void PacketFile::read_interface(Bytes body) {
    pcapng::require_size(body, 8);
    if (interfaces_.size() == Link::most) throw InputError(fmt::format("there are over {} interfaces", Link::most));
    Interface added{.link_type = number_at<std::uint16_t>(body, 0, order_), .snapshot_length = word(body, 4)};
    std::string_view description;
    for (std::size_t at = 8; at + 4 <= body.size();) {
        const auto option = static_cast<pcapng::InterfaceOption>(number_at<std::uint16_t>(body, at, order_));
        const std::size_t size = number_at<std::uint16_t>(body, at + 2, order_);
        if (option == pcapng::InterfaceOption::end) break;
        pcapng::require_size(body, at + 4 + size);
        const Bytes value = body.subspan(at + 4, size);
        const std::string_view text = as_text(value).substr(0, as_text(value).find('\0'));
        if (option == pcapng::InterfaceOption::name) added.name = text;
        if (option == pcapng::InterfaceOption::description) description = text;
        if (option == pcapng::InterfaceOption::resolution && size == 1) added.resolution = value[0];
        if (option == pcapng::InterfaceOption::offset && size == 8) {
            added.offset_seconds = static_cast<std::int64_t>(number_at<std::uint64_t>(value, 0, order_));
        }
        at += 4 + (size + 3) / 4 * 4;
    }
    if (ticks_in_second(added.resolution) == 0) throw InputError("an interface has an impossible unit of time");
    if (added.name.empty()) added.name = description;
    interfaces_.push_back(std::move(added));
}

/// From the options that follow the packet's bytes.
std::uint64_t PacketFile::drop_count(Bytes body, std::size_t packet_end) const {
    constexpr std::uint16_t epb_dropcount = 4;
    for (std::size_t at = (packet_end + 3) / 4 * 4; at + 12 <= body.size();) {
        const std::size_t size = number_at<std::uint16_t>(body, at + 2, order_);
        if (number_at<std::uint16_t>(body, at, order_) == epb_dropcount && size == 8)
            return number_at<std::uint64_t>(body, at + 4, order_);
        at += 4 + (size + 3) / 4 * 4;
    }
    return 0;
}

void PacketFile::read_packet_block(std::uint32_t type, Bytes body, Packet& packet) {
    const bool simple = type == pcapng::simple_packet;
    const std::size_t header_size = simple ? 4 : 20;
    pcapng::require_size(body, header_size);
    interface_index_ = type == pcapng::obsolete_packet ? number_at<std::uint16_t>(body, 0, order_) : word(body, 0);
    if (simple) interface_index_ = 0;
    if (interface_index_ >= interfaces_.size()) {
        throw InputError(fmt::format("it comes from interface {}, which the file does not describe", interface_index_));
    }
    const Interface& from = interfaces_[interface_index_];
    const std::size_t length = word(body, header_size - 4);
    std::size_t stored = simple ? std::min(length, body.size() - header_size) : word(body, 12);
    if (simple && from.snapshot_length != 0) stored = std::min<std::size_t>(stored, from.snapshot_length);
    pcapng::require_size(body.subspan(header_size), stored);
    packet.bytes = body.subspan(header_size, stored);
    packet.missing = length - std::min(length, stored);
    packet.dropped = type == pcapng::enhanced_packet ? drop_count(body, header_size + stored) : 0;
    packet.timing = simple ? Timing::none : Timing::chunk;
    packet.time = simple ? Time{} : time_of_ticks(std::uint64_t{word(body, 4)} << 32U | word(body, 8), from);
}

}  // namespace bustap::files
