#include "capture/recording/format/unpacker.hpp"

#include <fmt/core.h>

#include "base/error.hpp"
#include "base/varint.hpp"
#include "capture/recording/format/layout.hpp"

namespace bustap::recording {
namespace {

void give_bytes(Chunk& chunk, Bytes bytes) {
    if (chunk.timing == Timing::byte && chunk.edges != Edges::exact && bytes.size() > 1) {
        refuse_damage("a read of several bytes has the time of a single byte");
    }
    chunk.bytes = bytes;
}

}  // namespace

[[gnu::flatten]] void Unpacker::unpack(const Packet& packet, ChunkList& chunks) {
    links_.clear();
    tapped_.clear();
    streams_.clear();
    rest_ = packet.bytes.subspan(header_size);
    for (;;) {
        sound_size_ = packet.bytes.size() - rest_.size();
        const std::uint64_t number = rest_.empty() ? 0 : take_number();
        if (const auto form = static_cast<Form>(number % forms); form != Form::other) {
            const auto delay = static_cast<std::int64_t>(number / forms / short_streams);
            const Bytes bytes = take_bytes(form == Form::bytes ? take_number() : 1);
            const Bytes marks = form == Form::marked_byte ? take_bytes(1) : Bytes{};
            Chunk& chunk = begin_chunk(number / forms % short_streams, delay, chunks);
            give_bytes(chunk, bytes);
            chunk.marks = marks;
            continue;
        }
        switch (static_cast<Entry>(std::min<std::uint64_t>(number, UINT8_MAX))) {
            case Entry::end: return;
            case Entry::link: take_link(); break;
            case Entry::stream: take_stream(packet.time); break;
            case Entry::chunk: take_long_chunk(chunks); break;
            default: refuse_damage("an entry is of no known kind");
        }
    }
}

[[gnu::noinline]] void Unpacker::take_link() {
    const Medium medium = take_code(media);
    const std::uint64_t flags = take_number(link_flag::duplex | link_flag::tapped);
    const Link& link = link_named(as_text(take_bytes(take_number())), medium, (flags & link_flag::duplex) != 0);
    if (all_links_.insert(&link).second && all_links_.size() > Link::most) {
        throw InputError(fmt::format("the recording has more than {} links", Link::most));
    }
    links_.push_back(&link);
    if ((flags & link_flag::tapped) != 0) tapped_.push_back(&link);
}

[[gnu::noinline]] void Unpacker::take_stream(Time time) {
    const std::uint64_t link = take_number();
    if (link >= links_.size()) refuse_damage("a stream is on a link that the packet does not name");
    Chunk stream{.time = time, .link = links_[static_cast<std::size_t>(link)]};
    stream.side = take_code(sides);
    stream.timing = take_code(timings);
    stream.edges = take_code(edge_kinds);
    stream.connection = static_cast<std::uint32_t>(take_number(UINT32_MAX));
    stream.client = names_.client(as_text(take_bytes(take_number(UINT8_MAX))));
    if (const auto baud = static_cast<std::uint32_t>(take_number(UINT32_MAX)); baud != 0) {
        const Bytes format = take_bytes(3);
        stream.line = LineSettings{baud, format[0], static_cast<Parity>(format[1]), format[2]};
        check_recorded_line(*stream.line);
    }
    streams_.push_back(stream);
}

Chunk& Unpacker::begin_chunk(std::uint64_t stream, std::int64_t delay, ChunkList& chunks) {
    using std::chrono::microseconds;
    if (stream >= streams_.size()) refuse_damage("a read is of a stream that the packet does not describe");
    Chunk& described = streams_[static_cast<std::size_t>(stream)];
    constexpr std::int64_t limit = max_time / microseconds{1};
    const std::int64_t before = described.time / microseconds{1};
    if (delay >= limit - before || delay <= -limit - before) refuse_damage("a read has an impossible time");
    chunks.add(described);
    Chunk& chunk = chunks[chunks.size() - 1];
    chunk.time = described.time += microseconds{delay};
    return chunk;
}

void Unpacker::take_long_chunk(ChunkList& chunks) {
    const std::uint64_t stream = take_number();
    Chunk& chunk = begin_chunk(stream, varint::unfold_sign(take_number()), chunks);
    const std::uint64_t parts = take_number(part::all);
    give_bytes(chunk, take_bytes(take_number()));
    if ((parts & part::marks) != 0) chunk.marks = take_bytes(chunk.bytes.size());
    if ((parts & part::interruption) != 0) chunk.interruption = take_code(interruptions);
    if ((parts & part::event) != 0) {
        chunk.event = take_code(events);
        chunk.event_count = static_cast<std::uint32_t>(take_number(UINT32_MAX));
    }
    if ((parts & part::identifier) != 0) chunk.identifier = static_cast<std::uint32_t>(take_number(UINT32_MAX));
    if ((parts & part::length) != 0) {
        const Duration longest = max_time - std::max(chunk.time, Time{});
        chunk.length = Duration{take_number(static_cast<std::uint64_t>(longest.count()))};
    }
    if ((parts & part::protocol) != 0) chunk.protocol = as_text(take_bytes(take_number()));
}

std::uint64_t Unpacker::take_number(std::uint64_t most) {
    std::uint64_t number = 0;
    const Bytes rest = rest_;
    for (std::size_t i = 0; i < 10; ++i) {
        if (i == rest.size()) refuse_damage("the packet ends within an entry");
        number |= std::uint64_t{rest[i] & 0x7FU} << (7 * i);
        if (rest[i] >= 0x80) continue;
        if (number > most) break;
        rest_ = rest.subspan(i + 1);
        return number;
    }
    refuse_damage("a number is out of its range");
}

Bytes Unpacker::take_bytes(std::uint64_t count) {
    if (count > rest_.size()) refuse_damage("the packet ends within an entry");
    const Bytes taken = rest_.first(static_cast<std::size_t>(count));
    rest_ = rest_.subspan(taken.size());
    return taken;
}

[[gnu::noinline]] void refuse_damage(std::string_view cause) {
    throw InputError(fmt::format("the recording is damaged: {}", cause));
}

void check_recorded_line(const LineSettings& line) {
    const bool possible = line.baud >= LineSettings::min_baud && line.baud <= LineSettings::max_baud &&
                          (line.data_bits == 7 || line.data_bits == 8) &&
                          (line.stop_bits == 1 || line.stop_bits == 2) &&
                          std::ranges::count(std::string_view("NEOMS"), static_cast<char>(line.parity)) == 1;
    if (!possible) refuse_damage("no port has these line settings");
}

}  // namespace bustap::recording
