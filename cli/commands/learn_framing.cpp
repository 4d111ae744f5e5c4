#include "cli/commands/learn_framing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "analysis/framing/draft_text.hpp"
#include "analysis/registers/map_text.hpp"
#include "base/error.hpp"
#include "base/spelling.hpp"
#include "base/wording.hpp"
#include "cli/reading/file_decoding.hpp"
#include "cli/terminal/console.hpp"
#include "dissectors/declared/declared_protocol.hpp"
#include "dissectors/declared/protocol_file.hpp"
#include "dissectors/registry.hpp"
#include "setup/small_file.hpp"

namespace bustap::cli {
namespace {

/// The file's name, if it can be that of a protocol.
std::string drafted_protocol_name(const std::string& path) {
    std::string name = lower_case(std::filesystem::path(path).stem().string());
    std::ranges::replace_if(
        name, [](char c) { return c == '_' || c == ' ' || c == '.'; }, '-');
    if (!declared::is_protocol_name(name)) name = "learned";
    while (registry().is_taken(name)) name.insert(0, "my-");
    return name;
}

std::string why_no_framing(std::uint64_t unclaimed) {
    if (unclaimed == 0) return "there is nothing to learn, because every byte belongs to a frame of a known protocol.";
    return fmt::format(
        "found no start mark, end mark, length field or checksum in the {} that bustap cannot decode. Check the line "
        "settings and give them with --line, or capture more frames that differ from each other.",
        wording::counted(unclaimed, "byte"));
}

}  // namespace

void learn_framing(const Arguments& arguments, const std::string& path) {
    FileDecoding decoding(arguments);
    framing::FramingLearner learner;
    decoding.run({.shown = [&](const Message& message) { learner.add(message); }});
    const auto draft = learner.draft();
    const std::string source = name_of_capture(arguments.operands);
    if (!draft) throw InputError(fmt::format("{}: {}", source, why_no_framing(learner.unclaimed_bytes())));

    const std::string text = sealed_draft(framing::draft_text(*draft, drafted_protocol_name(path), source));
    path == "-" ? print(text) : replace_file(path, text);
    print_note(NoteLevel::info, framing::draft_verdict(*draft));
    if (path != "-") print_note(NoteLevel::info, fmt::format("wrote {0}. Use it with --protocol-file {0}", path));
}

}  // namespace bustap::cli
