#include "exporters/packets/pcap_writer.hpp"

#include "capture/exports/pdu_tags.hpp"
#include "capture/recording/format/pcap_headers.hpp"

namespace bustap {
namespace {

/// The stream keeps its errors for the caller to see.
class PcapExportWriter final : public PacketWriter {
public:
    explicit PcapExportWriter(std::FILE* stream) : stream_(stream) {
        constexpr std::uint32_t nanosecond_magic = 0xA1B23C4D;
        constexpr std::uint32_t version_2_4 = 0x0004'0002;
        put_words({nanosecond_magic, version_2_4, 0, 0, ExportPacket::max_size, exported_pdu_link_type});
    }

    void write(const ExportPacket& packet) override {
        const auto seconds = std::chrono::floor<std::chrono::seconds>(packet.time);
        put_words({static_cast<std::uint64_t>(seconds.count()),
                   static_cast<std::uint64_t>((packet.time - seconds).count()), packet.data.size(),
                   packet.data.size()});
        std::fwrite(packet.data.data(), 1, packet.data.size(), stream_);
    }

private:
    void put_words(std::initializer_list<std::uint64_t> words) {
        header_.clear();
        recording::append_pcap_words(header_, words);
        std::fwrite(header_.data(), 1, header_.size(), stream_);
    }

    std::FILE* stream_;
    ByteBuffer header_;
};

}  // namespace

std::unique_ptr<PacketWriter> make_pcap_writer(std::FILE* stream) { return std::make_unique<PcapExportWriter>(stream); }

}  // namespace bustap
