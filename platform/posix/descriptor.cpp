#include "platform/posix/descriptor.hpp"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

namespace bustap {

Descriptor::~Descriptor() {
    if (number_ >= 0) ::close(number_);
}

bool has_input_within(int descriptor, std::chrono::milliseconds patience) {
    pollfd waiting{.fd = descriptor, .events = POLLIN};
    return ::poll(&waiting, 1, static_cast<int>(patience.count())) > 0;
}

std::string errno_text(int error) { return std::generic_category().message(error); }

void throw_unless(bool succeeded) {
    if (!succeeded) throw std::system_error(errno, std::generic_category());
}

}  // namespace bustap
