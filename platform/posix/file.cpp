#include "platform/file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <filesystem>

#include "platform/posix/descriptor.hpp"

namespace bustap::platform {
namespace {

FileKind kind_of_file(const struct stat& file) {
    if (S_ISREG(file.st_mode)) return FileKind::regular;
    if (S_ISDIR(file.st_mode)) return FileKind::folder;
    if (S_ISFIFO(file.st_mode) || S_ISSOCK(file.st_mode)) return FileKind::pipe;
    const bool is_sink = S_ISCHR(file.st_mode) && (file.st_rdev == makedev(1, 3) || file.st_rdev == makedev(1, 7));
    return is_sink ? FileKind::sink : FileKind::device;
}

FileStatus portable_status(const struct stat& file) {
    const std::chrono::seconds modified{std::clamp<std::int64_t>(file.st_mtime, 0, max_time / std::chrono::seconds{1})};
    return {.kind = kind_of_file(file),
            .size = static_cast<std::uint64_t>(file.st_size),
            .modified = modified,
            .names = file.st_nlink,
            .identity = {file.st_dev, file.st_ino}};
}

int open_flags(File::Access access) {
    if (access == File::Access::read) return O_RDONLY;
    if (access == File::Access::write) return O_WRONLY;
    return access == File::Access::update ? O_RDWR : O_RDWR | O_CREAT | O_EXCL;
}

int copy_of_descriptor(int descriptor) { return ::fcntl(descriptor, F_DUPFD_CLOEXEC, 0); }

}  // namespace

std::optional<FileStatus> status_of(const std::string& path) {
    struct stat file {};
    return ::stat(path.c_str(), &file) == 0 ? std::optional{portable_status(file)} : std::nullopt;
}

std::optional<FileStatus> status_of(StandardStream stream) {
    struct stat file {};
    return ::fstat(static_cast<int>(stream), &file) == 0 ? std::optional{portable_status(file)} : std::nullopt;
}

std::string absolute_path(const std::string& path) {
    std::error_code unknown;
    const std::filesystem::path whole = std::filesystem::absolute(path, unknown);
    return unknown ? path : whole.lexically_normal().string();
}

File::File(std::intptr_t handle) : handle_(handle) { throw_unless(handle >= 0); }

File::File(const std::string& path, Access access)
    : File(::open(path.c_str(), open_flags(access) | O_NOCTTY | O_CLOEXEC, DEFFILEMODE)) {}

File::File(StandardStream stream) : File(copy_of_descriptor(static_cast<int>(stream))) {}

File File::temporary(const std::string& folder) {
    std::string path = folder + "/bustap-XXXXXX";
    File file(::mkostemp(path.data(), O_CLOEXEC));
    ::unlink(path.c_str());
    return file;
}

File::~File() {
    if (handle_ != no_handle) ::close(descriptor());
}

std::size_t File::read(std::span<std::uint8_t> into) {
    for (;;) {
        const ssize_t count = ::read(descriptor(), into.data(), into.size());
        if (count >= 0) return static_cast<std::size_t>(count);
        throw_unless(errno == EINTR || errno == EAGAIN);
        static_cast<void>(ready(std::chrono::seconds{1}));
    }
}

bool File::ready(std::chrono::milliseconds patience) const { return has_input_within(descriptor(), patience); }

std::optional<std::uint64_t> File::position() const {
    const off_t position = ::lseek(descriptor(), 0, SEEK_CUR);
    return position < 0 ? std::nullopt : std::optional{static_cast<std::uint64_t>(position)};
}

void File::seek(std::uint64_t position) {
    throw_unless(::lseek(descriptor(), static_cast<off_t>(position), SEEK_SET) >= 0);
}

void File::write_at(std::uint64_t position, Bytes bytes) {
    for (std::size_t done = 0; done < bytes.size();) {
        const ssize_t count =
            ::pwrite(descriptor(), bytes.data() + done, bytes.size() - done, static_cast<off_t>(position + done));
        throw_unless(count >= 0 || errno == EINTR);
        if (count > 0) done += static_cast<std::size_t>(count);
    }
}

void File::append(Bytes bytes) {
    // Left on, the flag would make write_at append too.
    throw_unless(::fcntl(descriptor(), F_SETFL, O_APPEND) == 0);
    int error = 0;
    while (!bytes.empty() && error == 0) {
        const ssize_t count = ::write(descriptor(), bytes.data(), bytes.size());
        if (count >= 0) bytes = bytes.subspan(static_cast<std::size_t>(count));
        if (count < 0 && errno != EINTR) error = errno;
    }
    throw_unless(::fcntl(descriptor(), F_SETFL, 0) == 0);
    if (error != 0) throw std::system_error(error, std::generic_category());
}

void File::resize(std::uint64_t size) { throw_unless(::ftruncate(descriptor(), static_cast<off_t>(size)) == 0); }

// EINVAL: there is nothing to sync on /dev/null, or on the folders of some file systems.
void File::sync() { throw_unless(::fsync(descriptor()) == 0 || errno == EINVAL); }

bool File::try_lock() { return ::flock(descriptor(), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK; }

FileStatus File::status() const {
    struct stat file {};
    throw_unless(::fstat(descriptor(), &file) == 0);
    return portable_status(file);
}

File File::share() const { return File(copy_of_descriptor(descriptor())); }

StdioFile File::stream(const char* mode) const {
    File copy = share();
    StdioFile stream(::fdopen(copy.descriptor(), mode), std::fclose);
    throw_unless(stream != nullptr);
    copy.handle_ = no_handle;
    return stream;
}

bool is_locked(const std::string& path) {
    const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    return file >= 0 && ::flock(file, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

// A folder may be writable and yet not readable.
void sync_folder(const std::string& folder) {
    const Descriptor file(::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    throw_unless(file < 0 || ::fsync(file) == 0 || errno == EINVAL);
}

bool reader_has_gone(std::FILE* stream) {
    pollfd pipe{.fd = ::fileno(stream)};
    return ::poll(&pipe, 1, 0) > 0 && (pipe.revents & (POLLERR | POLLHUP)) != 0;
}

bool is_disk_full(std::error_code error) { return error.value() == ENOSPC || error.value() == EDQUOT; }

std::error_code last_error() { return {errno, std::generic_category()}; }

}  // namespace bustap::platform
