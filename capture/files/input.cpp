#include "capture/files/input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <system_error>
#include <utility>

#include "base/error.hpp"
#include "platform/file.hpp"

namespace bustap::files {
namespace {

using namespace std::chrono_literals;

/// Opening a serial port raises RTS and DTR, which makes many adapters transmit: look before opening.
void refuse_non_files(const std::string& path) {
    if (path.starts_with("tcp://")) {
        throw InputError("this is a device server, not a file. To listen to it, use 'bustap capture'.");
    }
    const platform::FileKind kind = platform::status_of(path).value_or(platform::FileStatus{}).kind;
    if (kind == platform::FileKind::folder) throw InputError("this is a folder. Name the files in it.");
    if (kind == platform::FileKind::device) {
        throw InputError("this is a device, not a file. To listen to a serial port, use 'bustap capture'.");
    }
}

class FileStream final : public ByteStream {
public:
    FileStream(std::shared_ptr<platform::File> file, std::optional<std::uint64_t> size)
        : file_(std::move(file)), size_(size) {}

    std::size_t read(std::span<std::uint8_t> into) override {
        try {
            if (size_) file_->seek(position_);  // Other readings share the file.
            const std::size_t count = file_->read(into);
            position_ += count;
            return count;
        } catch (const std::system_error& problem) {
            throw InputError("cannot read it: " + problem.code().message());
        }
    }

    bool ready(std::chrono::milliseconds patience) override { return size_ || file_->ready(patience); }

    [[nodiscard]] std::optional<double> progress() const override {
        if (!size_) return std::nullopt;
        return position_ >= *size_ ? 1.0 : static_cast<double>(position_) / static_cast<double>(*size_);
    }

    [[nodiscard]] std::unique_ptr<ByteStream> reopened() const override {
        return size_ ? std::make_unique<FileStream>(file_, size_) : nullptr;
    }
    [[nodiscard]] std::optional<std::uint64_t> size() const override { return size_; }
    void seek(std::uint64_t position) override { position_ = position; }

private:
    std::shared_ptr<platform::File> file_;
    std::optional<std::uint64_t> size_;
    std::uint64_t position_ = 0;
};

std::unique_ptr<ByteStream> stream_of_file(const std::string& path) {
    using platform::File;
    if (path != "-") refuse_non_files(path);
    try {
        auto file = std::make_shared<File>(path == "-" ? File(platform::StandardStream::input)
                                                       : File(path, File::Access::read));
        const platform::FileStatus status = file->status();
        const bool whole = status.kind == platform::FileKind::regular && file->position() == 0U;
        return std::make_unique<FileStream>(std::move(file), whole ? std::optional(status.size) : std::nullopt);
    } catch (const std::system_error& problem) {
        throw InputError("cannot open it: " + problem.code().message());
    }
}

class MemoryStream final : public ByteStream {
public:
    explicit MemoryStream(Bytes content, std::shared_ptr<const ByteBuffer> owner = nullptr)
        : content_(content), rest_(content), owner_(std::move(owner)) {}

    std::size_t read(std::span<std::uint8_t> into) override {
        const std::size_t count = std::min(into.size(), rest_.size());
        std::copy_n(rest_.data(), count, into.data());
        rest_ = rest_.subspan(count);
        return count;
    }

    bool ready(std::chrono::milliseconds /*patience*/) override { return true; }

    [[nodiscard]] std::optional<double> progress() const override {
        return rest_.empty() ? 1.0 : 1 - static_cast<double>(rest_.size()) / static_cast<double>(content_.size());
    }

    [[nodiscard]] std::unique_ptr<ByteStream> reopened() const override {
        return std::make_unique<MemoryStream>(content_, owner_);
    }
    [[nodiscard]] std::optional<std::uint64_t> size() const override { return content_.size(); }
    void seek(std::uint64_t position) override {
        rest_ = content_.subspan(static_cast<std::size_t>(std::min<std::uint64_t>(position, content_.size())));
    }

private:
    Bytes content_;
    Bytes rest_;
    std::shared_ptr<const ByteBuffer> owner_;
};

}  // namespace

Input::Input(const std::string& path) : Input(stream_of_file(path)) {}

Input::Input(Bytes content) : Input(std::make_unique<MemoryStream>(content)) {}

Bytes Input::peek(std::size_t size) {
    if (held() == 0 && !ended_) fill();
    if (held() >= size) return Bytes(buffer_).subspan(begin_, size);
    if (!peek_deadline_) peek_deadline_ = std::chrono::steady_clock::now() + 500ms;
    const auto deadline = *peek_deadline_;
    while (held() < size && !ended_) {
        const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - std::chrono::steady_clock::now());
        if (!stream_->ready(std::max(left, 0ms))) break;
        fill();
    }
    return Bytes(buffer_).subspan(begin_, std::min(size, held()));
}

Bytes Input::read(std::size_t most) {
    if (held() == 0 && !ended_) fill();
    peek_deadline_.reset();
    return take(std::min(most, held()));
}

bool Input::idle(std::chrono::milliseconds patience) { return held() == 0 && !ended_ && !stream_->ready(patience); }

void Input::make_repeatable() {
    if (!stream_->reopened()) hold_in_memory();
}

void Input::make_seekable() {
    if (!stream_->size()) hold_in_memory();
}

void Input::hold_in_memory() {
    constexpr std::size_t max_mebibytes = 256;
    const auto content = std::make_shared<ByteBuffer>();
    for (Bytes piece; !(piece = read(65'536)).empty();) {
        if (content->size() + piece.size() > max_mebibytes << 20U) {
            throw InputError(
                fmt::format("from a pipe or an archive, a file of this kind may have {} MiB. Open it as a plain file.",
                            max_mebibytes));
        }
        content->insert(content->end(), piece.begin(), piece.end());
    }
    *this = Input(std::make_unique<MemoryStream>(*content, content));
}

void Input::fill() {
    // A small file is opened once for each format that is tried, and each time its buffer is cleared. Where the size
    // is not known, the blocks start small and grow.
    const std::uint64_t wanted = stream_->size().value_or(2 * buffer_.size());
    const auto block = static_cast<std::size_t>(std::clamp<std::uint64_t>(wanted, 1024, 65'536));
    if (begin_ > 0) std::ranges::copy(std::span(buffer_).subspan(begin_, held()), buffer_.begin());
    end_ -= std::exchange(begin_, 0);
    buffer_.resize(std::max(buffer_.size(), end_ + block));
    const std::size_t count = stream_->read(std::span(buffer_).subspan(end_, block));
    end_ += count;
    ended_ = count == 0;
}

}  // namespace bustap::files
