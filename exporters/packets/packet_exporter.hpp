#pragma once

#include <memory>
#include <string>
#include <vector>

#include "dissectors/message.hpp"
#include "exporters/packets/export_file.hpp"
#include "exporters/packets/packet_builder.hpp"

namespace bustap {

enum class PacketContainer : std::uint8_t {
    pcap,
    pcapng,  ///< Adds a comment and a direction to each packet, and the line settings to the interface.
};

/// By the name's ending, in any case; empty if it is neither .pcap nor .pcapng.
[[nodiscard]] std::optional<PacketContainer> container_for(std::string_view path);

struct PacketExportOptions {
    std::string path;  ///< "-" is standard output, which must be no terminal. A pipe is written as it is.
    PacketContainer container = PacketContainer::pcapng;
    std::vector<std::string> inputs;   ///< Files that `path` must not turn out to be.
    std::vector<std::string> devices;  ///< From exported_stations(); reading the export applies them again.
    std::string source;                ///< Where the capture came from, for Wireshark's file properties.
    bool force = false;                ///< Replace even a capture that is no export, such as a recording.
};

/// Writes a packet to a row, for Wireshark. A file appears under its name, replacing any that was
/// there, only when finish() succeeds. Every member throws ExportError if the output fails.
class PacketExporter {
public:
    explicit PacketExporter(const PacketExportOptions& options);

    /// Rows come in order. To filter, leave some out: the gap in `n` is marked in the export.
    void write(const Message& message);
    /// Takes a row that is left out. The gap is then marked on its link alone, and not on all.
    void skip(const Message& message) { builder_.skip(message); }
    /// Hands what was written so far to the reader of a pipe.
    void flush() { file_.flush(); }
    void finish();

    [[nodiscard]] std::uint64_t packets() const { return packets_; }
    /// Whether finish() will replace a file.
    [[nodiscard]] bool replaces() const { return file_.replaces(); }

private:
    ExportFile file_;
    PacketBuilder builder_;
    std::unique_ptr<PacketWriter> writer_;
    std::uint64_t packets_ = 0;
};

}  // namespace bustap
