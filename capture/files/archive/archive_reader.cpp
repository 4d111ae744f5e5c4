#include "capture/files/archive/archive_reader.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/core.h>

#include <algorithm>
#include <clocale>
#include <cstdio>
#include <utility>

#include "base/csv.hpp"
#include "base/error.hpp"
#include "base/text_encoding.hpp"
#include "base/wording.hpp"

namespace bustap::files {
namespace {

/// What the library unpacks from a damaged piece is lost with it, so the pieces are small.
constexpr std::size_t packed_piece_size = 4096;

std::string name_of(archive_entry* entry, std::size_t index) {
    constexpr std::size_t longest_name = 512;
    const char* stored = archive_entry_pathname(entry);
    // On Windows, a name that is stored as Unicode may be had only as UTF-16.
    const wchar_t* wide = stored == nullptr && sizeof(wchar_t) == 2 ? archive_entry_pathname_w(entry) : nullptr;
    if (stored == nullptr && wide == nullptr) return fmt::format("file {}", index + 1);
    std::string name;
    if (wide != nullptr) {
        const std::size_t size = std::min(std::wstring_view(wide).size(), longest_name) * sizeof(wchar_t);
        Utf8Converter({.name = "UTF-16LE", .unit_size = 2})
            .append(name, {reinterpret_cast<const std::uint8_t*>(wide), size});
    } else {
        // Windows names its members in its own code page.
        name = to_utf8(as_bytes(std::string_view(stored).substr(0, longest_name)));
    }
    return name.starts_with("./") ? name.substr(2) : name;
}

}  // namespace

ArchiveReader::ArchiveReader(std::unique_ptr<ByteStream> stream, Content content)
    : stream_(std::move(stream)), packed_(packed_piece_size), archive_(archive_read_new(), archive_read_free) {
    if (!archive_) throw std::bad_alloc();
    open(content);
}

void ArchiveReader::open(Content content) {
    archive* const handle = archive_.get();
    if (content == Content::compressed) {
        archive_read_support_filter_bzip2(handle);
        archive_read_support_filter_zstd(handle);
        archive_read_support_format_raw(handle);
        archive_read_support_format_empty(handle);
    } else {
        // The library gives names in the locale's encoding, and none at all for those that it cannot spell there.
        [[maybe_unused]] static const char* const locale = std::setlocale(LC_CTYPE, "C.UTF-8");
        archive_read_support_format_zip(handle);
        archive_read_support_format_7zip(handle);
        archive_read_support_format_tar(handle);
    }
    archive_read_set_callback_data(handle, this);
    archive_read_set_read_callback(handle, [](archive*, void* data, const void** piece) -> la_ssize_t {
        auto& self = *static_cast<ArchiveReader*>(data);
        try {
            *piece = self.packed_.data();
            const std::size_t count = self.stream_->read(self.packed_);
            self.position_ += count;
            return static_cast<la_ssize_t>(count);
        } catch (...) {
            self.stream_failure_ = std::current_exception();
            return ARCHIVE_FATAL;
        }
    });
    const auto seek = [](archive*, void* data, la_int64_t offset, int whence) -> la_int64_t {
        auto& self = *static_cast<ArchiveReader*>(data);
        const std::uint64_t size = self.stream_->size().value_or(0);
        const std::uint64_t from = whence == SEEK_SET ? 0 : (whence == SEEK_CUR ? self.position_ : size);
        const std::uint64_t to = from + static_cast<std::uint64_t>(offset);
        if (to > size) return ARCHIVE_FATAL;
        self.stream_->seek(self.position_ = to);
        return static_cast<la_int64_t>(to);
    };
    if (stream_->size()) archive_read_set_seek_callback(handle, seek);
    const int status = archive_read_open1(handle);
    ended_ = status < ARCHIVE_WARN;
    if (ended_) check(status);
}

std::optional<ArchiveMember> ArchiveReader::next() {
    block_ = {};
    in_member_ = false;
    while (!ended_) {
        archive_entry* entry = nullptr;
        const int status = archive_read_next_header(archive_.get(), &entry);
        ended_ = status != ARCHIVE_OK && status != ARCHIVE_WARN;
        if (ended_) {
            check(status);
        } else if (archive_entry_filetype(entry) == AE_IFREG && archive_entry_hardlink(entry) == nullptr) {
            in_member_ = archive_entry_sparse_count(entry) == 0;
            damage_ = in_member_ ? "" : "a file in it is stored with holes";
            const std::size_t index = next_index_++;
            return ArchiveMember{name_of(entry, index), index,
                                 static_cast<std::uint64_t>(std::max<la_int64_t>(archive_entry_size(entry), 0)),
                                 archive_entry_is_encrypted(entry) != 0};
        }
    }
    return std::nullopt;
}

bool ArchiveReader::advance_to(std::size_t index) {
    if (index < next_index_) return false;
    while (next_index_ <= index) {
        if (!next()) return false;
    }
    return true;
}

std::size_t ArchiveReader::read(std::span<std::uint8_t> into) {
    while (block_.empty() && in_member_) {
        const void* data = nullptr;
        std::size_t size = 0;
        la_int64_t offset = 0;
        const int status = archive_read_data_block(archive_.get(), &data, &size, &offset);
        // A wrong checksum is reported along with the last block.
        if (data != nullptr && status != ARCHIVE_FATAL) block_ = {static_cast<const std::uint8_t*>(data), size};
        in_member_ = status == ARCHIVE_OK;
        ended_ = status == ARCHIVE_FATAL;
        check(status);
    }
    const std::size_t count = std::min(into.size(), block_.size());
    std::copy_n(block_.data(), count, into.data());
    block_ = block_.subspan(count);
    return count;
}

std::size_t ArchiveReader::fill(std::span<std::uint8_t> into) {
    std::size_t filled = 0;
    for (std::size_t count = 1; count > 0 && filled < into.size(); filled += count) count = read(into.subspan(filled));
    return filled;
}

std::uint64_t ArchiveReader::packed_position() const {
    return static_cast<std::uint64_t>(std::max<la_int64_t>(archive_filter_bytes(archive_.get(), -1), 0));
}

void ArchiveReader::check(int status) {
    if (stream_failure_) std::rethrow_exception(std::exchange(stream_failure_, nullptr));
    if (status >= ARCHIVE_OK) return;
    const char* cause = archive_error_string(archive_.get());
    const std::string_view text = cause != nullptr ? cause : "no cause given";
    damage_ = trimmed(text.substr(0, text.find('\n')));
}

std::vector<ArchiveMember> list_members(ArchiveReader& reader) {
    constexpr std::size_t most_members = 100'000;
    std::vector<ArchiveMember> members;
    while (auto member = reader.next()) {
        if (members.size() == most_members) {
            throw InputError(
                fmt::format("this archive holds more than {} files. Unpack it, and open the capture inside.",
                            wording::grouped(most_members)));
        }
        members.push_back(std::move(*member));
    }
    return members;
}

}  // namespace bustap::files
