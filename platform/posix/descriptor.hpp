#pragma once

#include <chrono>
#include <string>
#include <utility>

namespace bustap {

/// Owns a file descriptor. It converts to the number, which is negative while there is none.
class Descriptor {
public:
    Descriptor() = default;
    explicit Descriptor(int number) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(other.release()) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor();

    operator int() const { return number_; }
    int release() { return std::exchange(number_, -1); }

private:
    int number_ = -1;
};

/// Whether a read would return at once, after waiting for at most `patience`.
[[nodiscard]] bool has_input_within(int descriptor, std::chrono::milliseconds patience);

/// As strerror, but safe on any thread.
[[nodiscard]] std::string errno_text(int error);

/// Throws std::system_error with errno if a call has failed.
void throw_unless(bool succeeded);

}  // namespace bustap
