#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "base/error.hpp"
#include "capture/files/archive/unpacking.hpp"
#include "capture/files/open_files.hpp"
#include "dissectors/bcd/port.hpp"
#include "tests/fuzz/checked_decoder.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/fuzz/zip.hpp"

namespace bustap::fuzz {
namespace {

/// Stands in for the costly count of bytes in sound frames, which a reader asks for many times. Text has none.
std::size_t score_by_first_byte(Bytes sample) {
    if (sample.empty() || sample[0] == '\n' || (sample[0] >= ' ' && sample[0] <= '~' && sample[0] != '@')) return 0;
    return sample[0] % 4 == 3 ? sample.size() / 2 : sample.size();
}

/// A reader may refuse a file at any point, but only with an InputError, and what it gave until then must decode.
void read_with(FileOptions options, Bytes content, Choice choice) {
    // A small compressed file can hold more than a fuzzer has time for.
    constexpr std::size_t most_bytes = 4096;
    options.score = choice.one_time_in(16) ? good_frame_bytes : score_by_first_byte;
    options.note = [](NoteLevel, const std::string&) {};
    options.parallel_ports = {&bcd::port()};
    CheckedDecoder decoder(simulated_stations(), choice);
    try {
        const auto source = open_buffer(content, options);
        for (std::size_t bytes = 0; bytes < most_bytes;) {
            const Chunk* chunk = source->next();
            if (chunk == nullptr) break;
            require(chunk->timing != Timing::byte || chunk->bytes.size() <= 1 || chunk->edges == Edges::exact,
                    "an exact time is that of one byte");
            const double progress = source->progress().value_or(0);
            require(progress >= 0 && progress <= 1, "progress is from 0 to 1");
            bytes += chunk->bytes.size() + 1;
            decoder.feed(*chunk);
        }
    } catch (const InputError& error) {
        require(*error.what() != '\0', "a refusal gives its cause");
    }
    decoder.finish();
}

void read_as(const std::string& format, Bytes content, Choice choice) {
    read_with({.format = format}, content, choice);
}

/// To search for a line's settings takes far longer than to read it at known ones.
void read_logic(const std::string& format, Bytes content, Choice choice) {
    read_with({.format = format, .line = LineSettings{}}, content, choice);
    if (choice.one_time_in(64)) read_as(format, content, choice);
}

}  // namespace

void any_file(Bytes input, Choice choice) { read_as("", input, choice); }

void pcap_file(Bytes input, Choice choice) { read_as("pcap", input, choice); }

void text_file(Bytes input, Choice choice) {
    static constexpr std::array formats{"log", "dump", "csv"};
    for (const char* format : choice.among(formats)) read_as(format, input, choice);
}

// An archive, or else the metadata, a 00 and the samples.
void sigrok_file(Bytes input, Choice choice) {
    const std::string_view text = as_text(input);
    const std::size_t end = text.find('\0');
    if (text.starts_with("PK") || end == std::string_view::npos) return read_logic("sigrok", input, choice);
    const std::pair metadata{std::string_view("metadata"), text.substr(0, end)};
    // Every channel is tried at many settings, and a few characters reach most of that code.
    const std::size_t most_samples = choice.one_time_in(8) ? text.size() : 64;
    const std::pair samples{std::string_view("logic-1-1"), text.substr(end + 1, most_samples)};
    // Each member costs a reading of the archive, and this one never changes.
    const bool has_version = choice.one_time_in(8);
    const std::string zip = has_version ? zip_of({{"version", "2"}, metadata, samples}) : zip_of({metadata, samples});
    read_logic("sigrok", as_bytes(zip), choice);
}

void vcd_file(Bytes input, Choice choice) { read_logic("vcd", input, choice); }

void can_log(Bytes input, Choice choice) { read_as("can", input, choice); }

// Each three bytes are the milliseconds that pass, and then the levels of the 16 wires in their default order.
void bcd_port(Bytes input, Choice choice) {
    std::string dump =
        "$timescale 1 ms $end $var wire 6 a DSL $end $var wire 4 b WD $end $var wire 4 c RD $end "
        "$var wire 1 d VAL $end $var wire 1 e BUSY $end $enddefinitions $end\n";
    for (std::size_t time = 0; input.size() >= 3; input = input.subspan(3)) {
        const unsigned levels = unsigned{input[1]} | unsigned{input[2]} << 8U;
        dump += fmt::format("#{} b{:b} a b{:b} b b{:b} c {}d {}e\n", time += input[0], levels & 63U, levels >> 6U & 15U,
                            levels >> 10U & 15U, levels >> 14U & 1U, levels >> 15U);
    }
    read_as("vcd", as_bytes(dump), choice);
}

// An archive, or else a >, a name, a 00 and a content, which are packed, now and then beside a note.
void archive_file(Bytes input, Choice choice) {
    // Inputs are long for the sake of tar's header. The readers of a long content have targets of their own.
    if (!files::is_packed(input) && !choice.one_time_in(16))
        input = input.first(std::min<std::size_t>(input.size(), 96));
    const std::string_view text = as_text(input);
    const std::size_t end = text.substr(0, 256).find('\0');
    if (!text.starts_with('>') || end == std::string_view::npos) return read_as("", input, choice);
    const std::pair member{text.substr(1, end - 1), text.substr(end + 1)};
    const std::string zip = choice.one_time_in(4) ? zip_of({member, {"README", "A note."}}) : zip_of({member});
    read_as("", as_bytes(zip), choice);
}

}  // namespace bustap::fuzz
