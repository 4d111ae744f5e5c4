#include "platform/tcp_client.hpp"

#include <fmt/core.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/error.hpp"
#include "platform/posix/descriptor.hpp"

namespace bustap::platform {
namespace {

/// A listener sends nothing, so only probes without data can notice a pulled cable. They do within 20 seconds.
void enable_keepalive(int socket) {
    const auto set = [&](int level, int option, int value) {
        ::setsockopt(socket, level, option, &value, sizeof value);
    };
    set(SOL_SOCKET, SO_KEEPALIVE, 1);
    set(IPPROTO_TCP, TCP_KEEPIDLE, 5);
    set(IPPROTO_TCP, TCP_KEEPINTVL, 5);
    set(IPPROTO_TCP, TCP_KEEPCNT, 3);
}

}  // namespace

struct TcpClient::Sockets {
    std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> addresses{nullptr, freeaddrinfo};
    const addrinfo* next_address = nullptr;
    Descriptor attempt;
    Descriptor connection;
    int error = 0;
};

TcpClient::TcpClient(const std::string& host, std::uint16_t port) : sockets_(std::make_unique<Sockets>()) {
    const addrinfo wanted{.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    addrinfo* found = nullptr;
    if (const int error = ::getaddrinfo(host.c_str(), std::to_string(port).c_str(), &wanted, &found); error != 0) {
        throw InputError(fmt::format("cannot find the host {}: {}. Check the name, or give its IP address.", host,
                                     ::gai_strerror(error)));
    }
    sockets_->addresses.reset(found);
}

TcpClient::~TcpClient() = default;

std::size_t TcpClient::address_count() const {
    std::size_t count = 0;
    for (const addrinfo* address = sockets_->addresses.get(); address != nullptr; address = address->ai_next) ++count;
    return count;
}

void TcpClient::begin_attempt() {
    const addrinfo& address = sockets_->next_address != nullptr ? *sockets_->next_address : *sockets_->addresses;
    sockets_->next_address = address.ai_next;
    Descriptor socket(::socket(address.ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    // Otherwise the system takes a byte that is marked as urgent, as in Telnet's Synch, out of the stream.
    const int on = 1;
    if (socket >= 0) ::setsockopt(socket, SOL_SOCKET, SO_OOBINLINE, &on, sizeof on);
    const bool begun =
        socket >= 0 && (::connect(socket, address.ai_addr, address.ai_addrlen) == 0 || errno == EINPROGRESS);
    sockets_->error = begun ? ETIMEDOUT : errno;
    sockets_->attempt = begun ? std::move(socket) : Descriptor();
}

bool TcpClient::attempt_succeeds_within(std::chrono::milliseconds patience) {
    pollfd waiting{.fd = sockets_->attempt, .events = POLLOUT};
    if (!is_attempting() || ::poll(&waiting, 1, static_cast<int>(patience.count())) <= 0) return false;
    Descriptor socket = std::move(sockets_->attempt);
    socklen_t size = sizeof sockets_->error;
    ::getsockopt(socket, SOL_SOCKET, SO_ERROR, &sockets_->error, &size);
    if (sockets_->error != 0) return false;
    enable_keepalive(socket);
    sockets_->connection = std::move(socket);
    return true;
}

bool TcpClient::is_attempting() const { return sockets_->attempt >= 0; }

std::string TcpClient::failure() const { return errno_text(sockets_->error); }

bool TcpClient::is_connected() const { return sockets_->connection >= 0; }

bool TcpClient::wait_for_input(std::chrono::milliseconds patience) const {
    return has_input_within(sockets_->connection, patience);
}

std::size_t TcpClient::read(std::span<std::uint8_t> into) {
    const ssize_t count = ::read(sockets_->connection, into.data(), into.size());
    if (count > 0) return static_cast<std::size_t>(count);
    if (count < 0 && (errno == EAGAIN || errno == EINTR)) return 0;
    const std::string cause = count == 0 ? "the server closed the connection" : errno_text(errno);
    sockets_->connection = {};
    throw PortLost(cause);
}

}  // namespace bustap::platform
