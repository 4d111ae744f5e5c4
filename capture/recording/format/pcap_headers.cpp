#include "capture/recording/format/pcap_headers.hpp"

#include <bit>

#include "capture/packets/number_at.hpp"

namespace bustap::recording {

void append_pcap_words(ByteBuffer& out, std::initializer_list<std::uint64_t> words) {
    for (const std::uint64_t word : words) {
        for (unsigned shift = 0; shift < 32; shift += 8) out.push_back(static_cast<std::uint8_t>(word >> shift));
    }
}

void append_pcap_file_header(ByteBuffer& out, int link_type) {
    constexpr std::uint32_t microsecond_magic = 0xA1B2C3D4;
    constexpr std::uint32_t version_2_4 = 0x0004'0002;
    append_pcap_words(out,
                      {microsecond_magic, version_2_4, 0, 0, longest_pcap_packet, static_cast<unsigned>(link_type)});
}

void append_pcap_packet_header(ByteBuffer& out, Time time, std::size_t size) {
    const auto microseconds = static_cast<std::uint64_t>(time / std::chrono::microseconds{1});
    append_pcap_words(out, {microseconds / 1'000'000, microseconds % 1'000'000, size, size});
}

std::size_t pcap_packet_size(Bytes header) {
    constexpr std::size_t size_at = 8;
    return number_at<std::uint32_t>(header, size_at, std::endian::little);
}

}  // namespace bustap::recording
