#pragma once

#include "base/bytes.hpp"

namespace bustap::files {

// These recognize well-known files that bustap cannot read. They return a message that says what the file is and what
// to do, or an empty text for any other file.

[[nodiscard]] std::string_view foreign_file(Bytes sample);
/// For the beginning of a text, in UTF-8.
[[nodiscard]] std::string_view foreign_text(std::string_view text);
/// For an archive that has a member of this name.
[[nodiscard]] std::string_view foreign_archive(std::string_view member);

}  // namespace bustap::files
