#include "capture/recording/recording_format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/wording.hpp"
#include "capture/packets/number_at.hpp"
#include "capture/recording/format/layout.hpp"
#include "capture/recording/format/unpacker.hpp"
#include "capture/recording/format/version_1.hpp"
#include "capture/recording/recorded_links.hpp"

namespace bustap {
namespace recording {
namespace {

std::uint64_t chunks_before(Bytes packet) { return number_at<std::uint64_t>(packet, count_at); }

class RecordingPackets final : public PacketFormat {
public:
    explicit RecordingPackets(NoteSink note) : note_(std::move(note)) {}

    void unpack(const Packet& packet, ChunkList& chunks) override {
        if (!has_header(packet.bytes)) refuse_damage("this packet is not one of its own");
        if (packet.bytes[version_at] > version) {
            throw InputError(
                fmt::format("the recording is in format version {}, and this bustap reads up to {}. Use a newer one.",
                            packet.bytes[version_at], version));
        }
        if (packet.bytes[version_at] < version) return unpack_version_1(packet, chunks);

        const std::uint64_t before = chunks_before(packet.bytes);
        if (before != expected_ && before != 0) mark_missing_reads(packet.time, chunks);
        const std::size_t first = chunks.size();
        unpacker_.unpack(packet, chunks);
        expected_ = before + (chunks.size() - first);
        announce_new_links(packet.time, first, chunks);
    }

    [[nodiscard]] SourceInfo info() const override {
        constexpr std::size_t most_named = 4;
        std::vector<std::string> names;
        for (const Link* link : recorded_.links()) names.push_back(link->name);
        if (names.size() > most_named) names = {wording::counted(names.size(), "link")};
        return {.description = names.empty() ? "bustap recording" : "bustap recording of " + wording::listed(names)};
    }

private:
    void unpack_version_1(const Packet& packet, ChunkList& chunks) {
        // Files that were joined with mergecap have several starts.
        if (const Link* port =
                recorded_.links().size() < Link::most ? version_1::port_named_in(packet.bytes) : nullptr) {
            version_1_port_ = port;
            recorded_.note({.link = port});
        }
        Chunk& chunk = chunks.add(packet);
        if (version_1_port_ != nullptr) chunk.link = version_1_port_;
        version_1::unpack(packet.bytes, chunk);
    }

    /// A packet was taken out, or was copied before it was full.
    void mark_missing_reads(Time time, ChunkList& chunks) {
        if (note_ && !recorded_.sides().empty()) {
            std::exchange(note_, nullptr)(
                NoteLevel::warning,
                "reads are missing between its packets. Either packets were taken out, or it was copied piece by piece "
                "while it was being recorded, as by 'tail -f'. Each gap is marked");
        }
        for (const RecordedLink& side : recorded_.sides()) chunks.add(side.notice(time, Interruption::skipped));
    }

    /// A new link that comes with bytes, or after some, gets an empty chunk in front of the packet's own.
    void announce_new_links(Time time, std::size_t first, ChunkList& chunks) {
        const std::size_t end = chunks.size();
        bool has_bytes = false;
        for (std::size_t i = first; i < end; ++i) {
            const Chunk& chunk = chunks[i];
            has_bytes = has_bytes || !chunk.bytes.empty();
            if (!recorded_.note(chunk) || !has_bytes) continue;
            chunks.add(RecordedLink{chunk.link, chunk.side, chunk.line}.notice(std::min(time, chunk.time)));
        }
        std::rotate(chunks.begin() + static_cast<std::ptrdiff_t>(first),
                    chunks.begin() + static_cast<std::ptrdiff_t>(end), chunks.end());
    }

    NoteSink note_;  ///< Null once it has been used.
    Unpacker unpacker_;
    std::uint64_t expected_ = 0;
    RecordedLinks recorded_;
    const Link* version_1_port_ = nullptr;
};

}  // namespace
}  // namespace recording

std::unique_ptr<PacketFormat> recording_format(int link_type, Bytes first_packet, NoteSink note) {
    if (link_type != recording_link_type || !recording::has_header(first_packet)) return nullptr;
    return std::make_unique<recording::RecordingPackets>(std::move(note));
}

std::optional<std::vector<std::string>> links_tapped_in(Bytes packet) {
    if (!recording::has_header(packet) || packet[recording::version_at] > recording::version) return std::nullopt;
    if (packet[recording::version_at] < recording::version) {
        const Link* port = recording::version_1::port_named_in(packet);
        return port != nullptr ? std::optional{std::vector{port->name}} : std::nullopt;
    }
    if (recording::chunks_before(packet) != 0) return std::nullopt;
    recording::Unpacker unpacker;
    try {
        ChunkList chunks;
        unpacker.unpack({.bytes = packet}, chunks);
    } catch (const InputError&) {
        return std::nullopt;
    }
    std::vector<std::string> names;
    for (const Link* link : unpacker.tapped()) names.push_back(link->name);
    return names;
}

}  // namespace bustap
