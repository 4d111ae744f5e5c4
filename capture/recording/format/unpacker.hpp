#pragma once

#include <array>
#include <set>

#include "capture/link_names.hpp"
#include "capture/packets/packet_format.hpp"

namespace bustap::recording {

/// Takes the packets of version 2 apart. Its members throw InputError.
class Unpacker {
public:
    /// Adds the packet's chunks, whose bytes point into it.
    void unpack(const Packet& packet, ChunkList& chunks);

    /// How many bytes of the last packet were in order, even if unpack has thrown.
    [[nodiscard]] std::size_t sound_size() const { return sound_size_; }
    /// The links of the last packet that the capture was told to listen to.
    [[nodiscard]] const std::vector<const Link*>& tapped() const { return tapped_; }

private:
    void take_link();
    void take_stream(Time time);
    Chunk& begin_chunk(std::uint64_t stream, std::int64_t delay, ChunkList& chunks);
    void take_long_chunk(ChunkList& chunks);

    std::uint64_t take_number(std::uint64_t most = UINT64_MAX);
    Bytes take_bytes(std::uint64_t count);
    template <typename Value, std::size_t Size>
    Value take_code(const std::array<Value, Size>& table) {
        return table[static_cast<std::size_t>(take_number(Size - 1))];
    }

    Bytes rest_;
    std::size_t sound_size_ = 0;
    std::vector<const Link*> links_;
    std::vector<const Link*> tapped_;
    std::vector<Chunk> streams_;  ///< Each as its last chunk, without bytes.
    // These are counted over the whole file, because links and clients are never freed.
    std::set<const Link*> all_links_;
    LinkNames names_;
};

/// Throws InputError: "the recording is damaged: `cause`".
[[noreturn]] void refuse_damage(std::string_view cause);
/// Refuses settings that no port has.
void check_recorded_line(const LineSettings& line);

}  // namespace bustap::recording
