#pragma once

#include "capture/recording/format/packer.hpp"
#include "capture/recording/recorded_links.hpp"
#include "platform/file.hpp"

namespace bustap {

/// What each file begins with, so that it stands alone.
struct RecordingStart {
    Time time{};
    std::vector<const Link*> tapped;
    std::vector<RecordedLink> sides;
};

/// One pcap file being written. Its last packet is laid down as zeros up to the end of a page, and filled in place.
/// So each chunk takes one write, and between any two writes the file is a whole pcap file.
class RecordingFile {
public:
    /// The file stays within `most_size`, unless a chunk is forced on it. Throws InputError, and then has made no file.
    RecordingFile(std::string path, bool overwrite, std::uint64_t most_size, const RecordingStart& start);

    /// Hands the chunk to the system, where it outlives the program. After an InputError, write no more.
    void write(const Chunk& chunk);
    /// The same, unless less than `margin` would be left of the file's most size.
    [[nodiscard]] bool try_write(const Chunk& chunk, std::uint64_t margin);
    /// Gives up the room that is left in the last packet.
    void trim();

    [[nodiscard]] const std::string& path() const { return path_; }

    enum class Fate : std::uint8_t {
        intact,
        deleted,    ///< No name leads to the file, so what is written to it goes when it is closed.
        shortened,  ///< It no longer ends where we left it, so what is written to it cannot be read.
    };
    [[nodiscard]] Fate fate() const;
    /// Keeps the whole chunks that are left of a shortened file, and starts anew behind them.
    void begin_again(const RecordingStart& start);
    /// The same file, to sync it by.
    [[nodiscard]] platform::File share() const;

private:
    void begin(const RecordingStart& start);
    bool write_within(const Chunk& chunk, std::uint64_t limit);
    void append_packet();
    [[noreturn]] void fail(std::error_code error);

    std::string path_;
    bool created_ = false;
    platform::File file_;
    std::uint64_t most_size_;
    recording::Packer packer_;
    std::uint64_t size_ = 0;
    std::uint64_t packet_at_ = 0;  ///< Where the last packet begins, after its pcap header.
    ByteBuffer buffer_;
    // Not every file system does these.
    bool counts_names_ = false;
    bool tells_size_ = false;
};

/// Whether a capture is writing to the regular file at `path`.
[[nodiscard]] bool is_being_recorded(const std::string& path);

}  // namespace bustap
