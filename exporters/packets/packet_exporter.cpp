#include "exporters/packets/packet_exporter.hpp"

#include "base/escape.hpp"
#include "base/spelling.hpp"
#include "capture/exports/pdu_tags.hpp"
#include "capture/packets/packet_file.hpp"
#include "exporters/packets/pcap_writer.hpp"
#include "exporters/packets/pcapng_writer.hpp"

namespace bustap {

namespace {

/// Whether `path` is a pcap or pcapng file of another kind than an export: a recording, most likely.
bool is_other_capture(const std::string& path) try {
    using files::PacketFile;
    files::Input input(path);
    PacketFile file(input);
    for (Packet unused; file.interfaces().empty();) {
        const PacketFile::Record record = file.next(unused);
        if (record == PacketFile::Record::end || record == PacketFile::Record::cut_off) return false;
    }
    return file.interfaces().front().link_type != exported_pdu_link_type;
} catch (const InputError&) {
    return false;
}

}  // namespace

std::optional<PacketContainer> container_for(std::string_view path) {
    const std::string name = lower_case(path);
    if (name.ends_with(".pcap")) return PacketContainer::pcap;
    if (name.ends_with(".pcapng")) return PacketContainer::pcapng;
    return std::nullopt;
}

PacketExporter::PacketExporter(const PacketExportOptions& options)
    : file_(options.path, options.inputs), builder_(options.devices) {
    // An export can be made again. A recording cannot, and its name has the same ending.
    if (file_.replaces() && !options.force && is_other_capture(options.path)) {
        throw InputError(options.path +
                         ": this is a capture, not an earlier export, so it is kept. Choose another name, or "
                         "give 'bustap export' --force.");
    }
    writer_ = options.container == PacketContainer::pcap
                  ? make_pcap_writer(file_.stream())
                  : make_pcapng_writer(file_.stream(), printable(options.source));
}

void PacketExporter::write(const Message& message) {
    writer_->write(builder_.build(message));
    file_.check();
    ++packets_;
}

void PacketExporter::finish() {
    writer_->complete();
    file_.commit();
}

}  // namespace bustap
