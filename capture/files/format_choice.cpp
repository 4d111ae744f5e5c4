#include "capture/files/format_choice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "base/error.hpp"
#include "base/escape.hpp"
#include "base/spelling.hpp"
#include "base/text_encoding.hpp"
#include "capture/files/can/can_log_reader.hpp"
#include "capture/files/foreign_files.hpp"
#include "capture/files/logic/parallel/parallel_reader.hpp"
#include "capture/files/logic/sigrok_session.hpp"
#include "capture/files/logic/uart/uart_reader.hpp"
#include "capture/files/logic/value_change_dump.hpp"
#include "capture/files/raw_reader.hpp"
#include "capture/files/text/dump/dump_reader.hpp"
#include "capture/files/text/line_reader.hpp"
#include "capture/files/text/log/log_reader.hpp"
#include "capture/files/text/table/table_reader.hpp"
#include "capture/packets/pcap_reader.hpp"

namespace bustap::files {

namespace {

template <auto open_capture>
std::unique_ptr<Reader> open_logic(Input& input, const FileOptions& options) {
    auto capture = open_capture(input);
    if (auto reader = open_parallel(input, options, capture)) return reader;
    return open_uart(input, options, std::move(capture));
}

constexpr auto file_formats = std::to_array<FileFormat>({
    {"pcap", open_pcap},
    {"raw", open_raw},
    {"log", open_log},
    {"dump", open_dump},
    {"csv", open_table, true},
    {"sigrok", open_logic<open_sigrok_session>, true},
    {"vcd", open_logic<open_value_change_dump>, true},
    {"can", open_can_log},
});

bool is_pcap(std::string_view sample) {
    constexpr std::array magic_numbers{"\xD4\xC3\xB2\xA1", "\xA1\xB2\xC3\xD4", "\x4D\x3C\xB2\xA1",
                                       "\xA1\xB2\x3C\x4D", "\x34\xCD\xB2\xA1", "\xA1\xB2\xCD\x34"};
    // pcapng's first four bytes could as well be empty lines, so its byte-order magic must follow.
    if (sample.starts_with("\n\r\r\n") && sample.size() >= 12) {
        return sample.substr(8, 4) == "\x4D\x3C\x2B\x1A" || sample.substr(8, 4) == "\x1A\x2B\x3C\x4D";
    }
    return std::ranges::any_of(magic_numbers, [&](const char* magic) { return sample.starts_with(magic); });
}

enum class SampleLook : std::uint8_t { binary, mostly_text, text };

SampleLook look_of(Bytes sample, const std::string& text) {
    // A power cut leaves a run of zeros in a log.
    const std::string_view written(text.data(), text.find_last_not_of('\0') + 1);
    std::size_t ascii = 0;
    std::size_t controls = 0;
    for (const char c : written) {
        const auto byte = static_cast<std::uint8_t>(c);
        const bool control = byte == 0x7F || (byte < ' ' && c != '\n' && c != '\t' && c != '\033' && c != '\f');
        controls += control ? 1 : 0;
        ascii += !control && byte < 0x80 ? 1 : 0;
    }
    if (controls * 4 >= ascii || ascii * 4 < written.size()) return SampleLook::binary;
    const bool odd_code_page = detect_encoding(sample).guessed && ascii * 3 < written.size() * 2;
    return controls * 100 > ascii || odd_code_page ? SampleLook::mostly_text : SampleLook::text;
}

/// The result of reading a sample in one format.
struct FormatTrial {
    std::size_t size = 0;
    std::size_t good = 0;
    bool annotated = false;  ///< Some bytes have a time or a direction.
    bool regular = false;    ///< Most have. Noise in raw bytes can look like a direction mark now and then.
    bool refused = false;
};

FormatTrial try_format(OpenReader* open, Bytes sample, FileOptions options) {
    options.note = [](NoteLevel, const std::string&) {};
    options.channels.clear();
    FormatTrial trial;
    ByteBuffer bytes;
    std::size_t chunks = 0;
    std::size_t stamped = 0;
    Side side = Side::unknown;
    try {
        Input input(sample);
        const auto reader = open(input, options);
        for (const Chunk* chunk = nullptr; bytes.size() < sample_size && (chunk = reader->next()) != nullptr;) {
            bytes.insert(bytes.end(), chunk->bytes.begin(), chunk->bytes.end());
            trial.annotated |= chunk->timing != Timing::none || chunk->side != Side::unknown;
            ++chunks;
            const bool turns = chunk->side != Side::unknown && std::exchange(side, chunk->side) != chunk->side;
            stamped += turns || chunk->timing != Timing::none ? 1 : 0;
        }
    } catch (const UnusableFile&) {
        trial.refused = true;
    } catch (const InputError&) {
        // Not this format, or only as far as `bytes` goes.
    }
    trial.size = bytes.size();
    trial.regular = stamped * 2 > chunks;
    trial.good = options.score(bytes);
    return trial;
}

/// Whether nearly all lines look like the frames of an ASCII protocol, such as "~20024642E002" or "$01M".
/// These begin with a start character and have no blanks.
bool has_lines_of_frames(Bytes sample) {
    if (detect_encoding(sample).unit_size > 1) return false;  // UTF-16 comes from a program, not from the bus.
    Input input(sample);
    std::size_t frames = 0;
    std::size_t arrows = 0;
    std::size_t others = 0;
    for (const std::string& line : sample_lines(input)) {
        if (line.empty()) continue;
        // In "$01$03", the character is a prefix of each byte.
        const bool starts = is_among(line[0], "\1\2\5\6\25!#$%&(*:;=>?@~") && char_at(line, 3) != line[0];
        ++(starts && std::ranges::none_of(line, is_blank) ? frames : others);
        arrows += line[0] == '>' ? 1 : 0;
    }
    // A '>' on every line is a direction mark. A capture may begin within a frame, so one other line is allowed.
    return arrows < frames && others < frames && others <= 1 + frames / 10;
}

/// Dumps and tables are recognized by their structure, unless far more checksums hold when the text is read as a log.
std::string_view text_format_of(Bytes sample, SampleLook look, const FileOptions& options) {
    const FormatTrial table = try_format(open_table, sample, options);
    if (table.good * 2 > table.size) return "csv";
    const FormatTrial log = try_format(open_log, sample, options);
    const FormatTrial dump = try_format(open_dump, sample, options);
    // A terminal's raw log of an ASCII protocol is printable, yet it is the bytes themselves.
    const std::size_t raw_good = options.score(sample);
    // A log may hold a dump of each frame under a line with its time.
    const bool log_says_more = log.annotated && log.good >= dump.good && log.size >= dump.size;
    if (dump.size > 0 && dump.good * 3 >= std::max(log.good, raw_good) * 2 && !log_says_more) return "dump";
    if ((table.size > 0 || table.refused) && table.good * 2 >= std::max(log.good, raw_good)) return "csv";
    // A byte-order mark comes from an editor, not from the bus.
    if (detect_encoding(sample).mark_size > 0 && log.good > 0 && log.good >= raw_good) return "log";
    if (log.regular && log.good * 2 > raw_good) return "log";
    // The frames of an unknown ASCII protocol hold hex digits too. Read as a log, they would lose their other
    // characters.
    if (!log.annotated && log.good * 10 <= log.size && has_lines_of_frames(sample)) return "raw";
    // In the text of a log of an unknown protocol, a checksum holds now and then by chance.
    if (look == SampleLook::text && log.size * 4 > sample.size() && raw_good * 10 < sample.size()) return "log";
    // Hex takes two characters for a byte. If the log reader finds more bytes than that, it has copied parts of a raw
    // file.
    const bool copied = look != SampleLook::text && log.size * 2 > sample.size();
    if (raw_good > 0 && (copied || log.good * 3 <= raw_good * 4)) return "raw";
    return look == SampleLook::text || log.good > 0 ? "log" : "raw";
}

}  // namespace

const FileFormat& format_named(std::string_view name) {
    const auto* found = std::ranges::find(file_formats, name, &FileFormat::name);
    if (found != file_formats.end()) return *found;
    throw UsageError(
        fmt::format("there is no input format '{}'. Use {}.", printable(name), alternatives(input_formats())));
}

const FileFormat& format_of(Bytes sample, const FileOptions& options) {
    if (is_pcap(as_text(sample))) return format_named("pcap");
    // Any other zip archive has been unpacked.
    if (as_text(sample).starts_with("PK\3\4")) return format_named("sigrok");
    if (const auto kind = foreign_file(sample); !kind.empty()) throw InputError(std::string(kind));
    const std::string text = to_utf8(sample);
    const SampleLook look = look_of(sample, text);
    if (look == SampleLook::binary) return format_named("raw");
    if (is_value_change_dump(text)) return format_named("vcd");
    if (is_can_log(sample)) return format_named("can");
    if (const auto kind = foreign_text(text); !kind.empty()) throw InputError(std::string(kind));
    return format_named(text_format_of(sample, look, options));
}

bool is_capture(Bytes sample, const FileOptions& options) {
    try {
        const FileFormat& format = format_of(sample, options);
        // These have a signature, and a sample may end before their first bytes.
        if (format.name == "pcap" || format.name == "sigrok" || format.name == "vcd") return true;
        const FormatTrial trial = try_format(format.open, sample, options);
        if (format.name != "raw") return trial.size > 0;
        return trial.good * 16 > trial.size;  // In any long file, a checksum holds somewhere by chance.
    } catch (const InputError&) {
        return false;
    }
}

std::span<const std::string_view> input_formats() {
    static constexpr auto names = [] {
        std::array<std::string_view, file_formats.size()> all;
        std::ranges::transform(file_formats, all.begin(), &FileFormat::name);
        return all;
    }();
    return names;
}

}  // namespace bustap::files
