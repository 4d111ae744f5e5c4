#include "capture/files/archive/member_choice.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/spelling.hpp"
#include "capture/files/archive/member_needed.hpp"
#include "capture/files/archive/unpacking.hpp"
#include "capture/files/format_choice.hpp"
#include "capture/files/text/characters.hpp"

namespace bustap::files {
namespace {

using MemberList = std::vector<ArchiveMember>;

std::string_view last_name(std::string_view path) { return path.substr(path.find_last_of("/\\") + 1); }

/// What macOS and Windows leave in any folder.
bool is_litter(const ArchiveMember& member) {
    const std::string name = lower_case(last_name(member.name));
    return name.starts_with("._") || name == ".ds_store" || name == "thumbs.db" || name == "desktop.ini" ||
           member.name.find("__MACOSX/") != std::string::npos;
}

std::string member_names(const MemberList& members) {
    constexpr std::size_t most_shown = 50;
    std::vector<std::string> names;
    for (const ArchiveMember& member : members) names.push_back("'" + member.name + "'");
    return wording::listed(names, most_shown);
}

[[noreturn]] void ask_for_member(const std::string& message, const MemberList& choices) {
    std::vector<std::string> names(choices.size());
    std::ranges::transform(choices, names.begin(), &ArchiveMember::name);
    throw MemberNeeded(message, std::move(names));
}

/// The folder may be left out of a name that only one member has.
ArchiveMember member_named(const MemberList& members, const std::string& name) {
    if (const auto found = std::ranges::find(members, name, &ArchiveMember::name); found != members.end())
        return *found;
    MemberList alike = members;
    std::erase_if(alike, [&](const auto& member) { return lower_case(last_name(member.name)) != lower_case(name); });
    if (alike.size() == 1) return alike.front();
    if (alike.empty())
        throw InputError(fmt::format("this archive has no '{}'. It holds {}.", name, member_names(members)));
    throw InputError(fmt::format("this archive holds {}. Give --member the whole name.", member_names(alike)));
}

bool is_office_name(std::string_view name) {
    return is_keyword(name.substr(name.rfind('.') + 1), " docx xlsx xlsm pptx odt ods odp ");
}

MemberList captures_among(const ByteStream& archive, const MemberList& members, const FileOptions& options) {
    // With more than these, a choice is needed anyway.
    constexpr std::size_t most_examined = 100;
    if (members.size() > most_examined) return members;
    MemberList captures;
    ArchiveReader reader(archive.reopened(), ArchiveReader::Content::members);
    ByteBuffer head(sample_size);
    for (const ArchiveMember& member : members) {
        const Bytes sample = Bytes(head).first(reader.advance_to(member.index) ? reader.fill(head) : 0);
        const bool unknown = !reader.damage().empty() || is_packed(sample);
        const bool is_office_file = as_text(sample).starts_with("PK") && is_office_name(member.name);
        if (!is_office_file && (unknown || is_capture(sample, options))) captures.push_back(member);
    }
    return captures;
}

}  // namespace

ArchiveMember choose_member(const ByteStream& archive, std::vector<ArchiveMember> members, const FileOptions& options) {
    std::erase_if(members, is_litter);
    if (members.empty()) throw InputError("this archive holds no files. Check that the capture was put into it.");
    if (!options.member.empty()) return member_named(members, options.member);
    if (members.size() == 1) return members.front();
    const MemberList captures = captures_among(archive, members, options);
    if (captures.empty()) {
        ask_for_member(
            fmt::format("nothing in this archive looks like a capture. It holds {}. To try one, use --member NAME.",
                        member_names(members)),
            members);
    }
    if (captures.size() > 1) {
        ask_for_member(fmt::format("this archive holds {}: {}. Choose one with --member NAME.",
                                   wording::counted(captures.size(), "capture"), member_names(captures)),
                       captures);
    }
    std::erase_if(members, [&](const ArchiveMember& member) { return member.index == captures.front().index; });
    options.note(NoteLevel::info, fmt::format("left out {}, in which no traffic was found", member_names(members)));
    return captures.front();
}

}  // namespace bustap::files
