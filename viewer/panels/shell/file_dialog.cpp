#include "viewer/panels/shell/file_dialog.hpp"

#include <algorithm>
#include <utility>

#include "base/escape.hpp"
#include "base/spelling.hpp"
#include "base/wording.hpp"
#include "viewer/panels/parts/keys.hpp"
#include "viewer/panels/parts/widgets.hpp"

namespace bustap::viewer {
namespace {

/// `chosen`, unless the name has the ending of another type.
std::size_t type_for(std::string_view name, const std::vector<platform::FileType>& types, std::size_t chosen) {
    const auto fits = [lower = lower_case(name)](const platform::FileType& type) {
        return lower.ends_with(type.ending);
    };
    const auto named = std::ranges::find_if(types, fits);
    return named == types.end() || fits(types.at(chosen)) ? chosen : static_cast<std::size_t>(named - types.begin());
}

}  // namespace

void FileDialog::show(platform::FileQuestion question, Accept accept) {
    question_ = std::move(question);
    accept_ = std::move(accept);
    is_new_ = true;
}

void FileDialog::finish(platform::FileAnswer answer) {
    const Accept accept = std::exchange(accept_, nullptr);
    if (answer.paths.empty()) return;
    answer.type = type_for(answer.paths[0], question_.types, answer.type);
    accept(answer);
}

void FileDialog::enter(const std::filesystem::path& folder) {
    browser_.enter(folder);
    problem_.clear();
    to_replace_.clear();
    wants_focus_ = true;
    if (!saves()) name_.clear();
}

void FileDialog::draw_location() {
    if (ImGui::Button("↑ Up")) enter(browser_.folder().parent_path());
    ImGui::SameLine();
    if (ImGui::Button("Home")) enter(browser_.resolve("~"));
    ImGui::SameLine();
    ImGui::AlignTextToFramePadding();
    fitted_label(printable(browser_.folder().string()));
}

bool FileDialog::draw_entries(const ScreenLook& look) {
    const auto& entries = browser_.entries();
    if (entries.empty()) {
        placeholder(browser_.problem().empty() ? "This folder is empty." : browser_.problem());
        return false;
    }
    ImGui::PushID(browser_.folder().string().c_str());
    const bool shown = ImGui::BeginTable("files", 3, ImGuiTableFlags_ScrollY | ImGuiTableFlags_PadOuterX);
    std::optional<std::size_t> opened;
    if (shown) {
        ImGui::TableSetupColumn("Name");
        ImGui::TableSetupColumn("Size", ImGuiTableColumnFlags_WidthFixed, em(5));
        ImGui::TableSetupColumn("Modified", ImGuiTableColumnFlags_WidthFixed, em(9.5F));
        clipped_lines(entries.size(), [&](std::size_t i) {
            const FileBrowser::FileEntry& entry = entries[i];
            ImGui::TableNextColumn();
            if (ImGui::Selectable("##entry", entry.selected,
                                  ImGuiSelectableFlags_SpanAllColumns | ImGuiSelectableFlags_AllowDoubleClick |
                                      ImGuiSelectableFlags_DontClosePopups)) {
                const ImGuiIO& io = ImGui::GetIO();
                using Pick = FileBrowser::Pick;
                browser_.pick(i, !question_.several || io.KeyMods == 0 ? Pick::only
                                 : io.KeyShift                         ? Pick::range
                                                                       : Pick::toggle);
                if (!entry.is_folder || !saves()) name_ = entry.name;
                if (ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left)) opened = i;
            }
            ImGui::SameLine(0, 0);
            fitted_label(printable(entry.name) + (entry.is_folder ? "/" : ""),
                         entry.is_folder ? look.colours.accent : 0);
            ImGui::TableNextColumn();
            right_label(entry.is_folder ? "" : wording::size(entry.size), look.colours.dim);
            ImGui::TableNextColumn();
            right_label(entry.modified, look.colours.dim);
        });
        ImGui::EndTable();
    }
    ImGui::PopID();
    if (!opened || !entries[*opened].is_folder) return opened.has_value();
    enter(browser_.folder() / entries[*opened].name);
    return false;
}

void FileDialog::draw_options() {
    if (question_.types.size() > 1) {
        std::vector<std::string> titles(question_.types.size());
        std::ranges::transform(question_.types, titles.begin(), &platform::FileType::title);
        question_.type = type_for(name_, question_.types, question_.type);
        ImGui::SetNextItemWidth(em(23));
        if (choice_box("##type", titles, question_.type))
            name_ = std::filesystem::path(name_).replace_extension(question_.types[question_.type].ending).string();
        if (!question_.option.empty()) ImGui::SameLine();
    }
    if (!question_.option.empty()) checkbox(question_.option.c_str(), question_.is_ticked);
}

std::filesystem::path FileDialog::typed_path() const {
    std::filesystem::path path = browser_.resolve(name_);
    std::error_code unknown;
    if (!question_.types.empty() && path.has_filename() && !path.has_extension() &&
        !std::filesystem::exists(path, unknown))
        path += question_.types[question_.type].ending;
    return path;
}

std::vector<std::string> FileDialog::confirm() {
    if (auto picked = browser_.picked(); picked.size() > 1) return picked;
    wants_focus_ = true;
    if (name_.empty()) return {};
    const std::filesystem::path path = typed_path();
    std::error_code unknown;
    if (std::filesystem::is_directory(path, unknown)) {
        name_ = std::filesystem::path(question_.saved_name).filename().string();
        enter(path);
    } else if (const bool exists = std::filesystem::exists(path, unknown); !exists && !saves()) {
        problem_ = "There is no such file.";
    } else if (!std::filesystem::is_directory(path.parent_path(), unknown)) {
        problem_ = "There is no such folder.";
    } else if (exists && saves() && std::exchange(to_replace_, path) != path) {
        problem_ = "This file exists already. Do you want to replace it?";
    } else {
        return {path.string()};
    }
    return {};
}

void FileDialog::draw(const ScreenLook& look) {
    if (std::exchange(is_new_, false)) {
        if (const auto answer = system_dialog ? system_dialog(question_) : std::nullopt) return finish(*answer);
        name_ = question_.saved_name;
        enter(browser_.folder().empty() ? "." : browser_.folder());
    }
    if (!begin_dialog(look, question_.title.c_str(), {em(48), em(34)})) return;
    const bool has_options = question_.types.size() > 1 || !question_.option.empty();
    draw_location();
    bool confirmed = false;
    ImGui::BeginChild("entries", {0, -ImGui::GetFrameHeightWithSpacing() * (has_options ? 3.F : 2.F)});
    pane(
        look, "list", [&] { confirmed = draw_entries(look); }, false);
    ImGui::EndChild();

    if (std::exchange(wants_focus_, false)) ImGui::SetKeyboardFocusHere();
    ImGui::SetNextItemWidth(-1);
    confirmed |= ImGui::InputTextWithHint(
        "##name",
        question_.several ? "Type a name, or click a file. Hold Ctrl or Shift to select several files." : "File name",
        &name_, ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
    if (ImGui::IsItemEdited()) {
        browser_.pick_none();
        problem_.clear();
    }
    confirmed |= Shortcut{key::enter}.is_pressed();
    draw_options();
    const bool replaces = !to_replace_.empty() && to_replace_ == typed_path();
    if (!replaces) to_replace_.clear();
    confirmed |= primary_button(look, replaces ? "Replace" : saves() ? "Save" : "Open");
    ImGui::SameLine();
    const bool cancelled = cancel_button();
    ImGui::SameLine();
    label(problem_.empty() ? "" : "⚠ " + problem_, look.colours.warning);

    const std::vector<std::string> paths = confirmed ? confirm() : std::vector<std::string>{};
    if (!paths.empty()) browser_.enter(std::filesystem::path(paths[0]).parent_path());
    if (!paths.empty() || cancelled) {
        finish({paths, question_.type, question_.is_ticked});
        ImGui::CloseCurrentPopup();
    }
    ImGui::EndPopup();
}

}  // namespace bustap::viewer
