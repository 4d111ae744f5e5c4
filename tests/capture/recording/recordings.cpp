#include "tests/capture/recording/recordings.hpp"

#include <fmt/core.h>

#include <fstream>
#include <set>

#include "capture/files/open_files.hpp"
#include "tests/support/catch.hpp"

namespace bustap::recording_test {

const Link& port_link(const std::string& name) { return link_named(name, Medium::serial); }

std::string describe(const Chunk& c) {
    return fmt::format(
        "{} {} {} side {} at {} {}: [{}] marks [{}] gap {} event {}x{} on {} of {} id {} kind {}{} {} {}", c.link->name,
        to_string(c.link->medium), c.link->duplex, int(c.side), c.time.count(), c.line ? to_string(*c.line) : "-",
        spaced_hex(c.bytes), spaced_hex(c.marks), int(c.interruption), int(c.event), c.event_count, c.connection,
        c.client != nullptr ? c.client->address : "-", c.identifier, int(c.timing), int(c.edges), c.length.count(),
        c.protocol.value_or("-"));
}

std::vector<Heard> heard_in(const Names& paths, Names* warnings) {
    const auto source = open_files(paths, {.note = [&](NoteLevel level, const std::string& text) {
                                       if (level != NoteLevel::warning) return;
                                       if (warnings == nullptr) FAIL(text);
                                       warnings->push_back(text);
                                   }});
    std::vector<Heard> all;
    while (const Chunk* chunk = source->next())
        all.push_back({*chunk, std::string(as_text(chunk->bytes)), describe(*chunk)});
    return all;
}

std::string text_in(const std::string& path) {
    std::string text;
    for (const Heard& heard : heard_in({path}))
        text += (heard.chunk.interruption == Interruption::none ? "" : "|") + heard.text;
    return text;
}

Chunk read_of(std::string_view text, Time time, const Link& link) {
    return {.bytes = as_bytes(text), .time = time, .line = line_7e2, .timing = Timing::chunk, .link = &link};
}

Recorder recorder_of(const RecordingOptions& options, const Names& ports) {
    std::vector<RecordedLink> links;
    for (const std::string& port : ports) links.push_back({.link = &port_link(port), .line = line_7e2});
    return {options, links, start};
}

std::string content_of(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
}

Names names_in(const ScratchFolder& folder) {
    std::set<std::string> names;
    for (const auto& entry : fs::directory_iterator(folder / "")) names.insert(entry.path().filename().string());
    return {names.begin(), names.end()};
}

}  // namespace bustap::recording_test
