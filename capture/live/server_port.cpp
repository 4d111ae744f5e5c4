#include "capture/live/server_port.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "base/error.hpp"
#include "base/parse_number.hpp"
#include "capture/live/ports.hpp"
#include "capture/telnet.hpp"
#include "platform/tcp_client.hpp"

namespace bustap {
namespace {

struct HostAndPort {
    std::string host;
    std::uint16_t port = 0;
};

HostAndPort parse_server_address(const std::string& address) {
    std::string_view rest = std::string_view(address).substr(server_prefix.size());
    if (rest.ends_with('/')) rest.remove_suffix(1);
    const std::size_t colon = rest.rfind(':');
    std::string_view host = rest.substr(0, colon);
    if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
    const std::string_view service = colon == std::string_view::npos ? "" : rest.substr(colon + 1);
    const std::uint16_t number = parse_number<std::uint16_t>(service).value_or(0);
    if (number == 0 || host.empty()) {
        throw UsageError(
            fmt::format("'{}' needs a host and a port from 1 to 65535, as in tcp://gateway:4001.", address));
    }
    return {std::string(host), number};
}

/// A line of words, such as "Port already in use". Empty for any other bytes.
std::string greeting_in(Bytes bytes) {
    std::string_view text = as_text(bytes);
    if (!text.ends_with('\n') || text.size() > 100) return "";
    text = text.substr(0, text.find_last_not_of("\r\n") + 1);
    const bool is_words = std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~'; });
    return std::string(is_words && text.find(' ') != std::string_view::npos ? text : "");
}

class ServerPort final : public Port {
public:
    ServerPort(const std::string& address, const std::optional<LineSettings>& line, NoteSink note)
        : address_(address), server_(parse_server_address(address)), line_(line), note_(std::move(note)) {}

    bool open() override {
        if (!client_) look_up();
        if (!client_->is_attempting() || Clock::now() - attempt_start_ >= attempt_limit) {
            if (first_attempts_++ == client_->address_count()) {
                throw InputError(
                    fmt::format("cannot connect to {}: {}. Check the address, and that the device server offers this "
                                "port as a TCP server and has a connection free.",
                                address_, client_->failure()));
            }
            begin_attempt();
        }
        return client_->attempt_succeeds_within(std::chrono::milliseconds{50});
    }

    bool reopen() override {
        const auto waited = Clock::now() - attempt_start_;
        if (!client_) {
            try {
                if (waited >= longest_pause) look_up();
            } catch (const InputError&) {
                attempt_start_ = Clock::now();
            }
            return false;
        }
        if (waited >= (client_->is_attempting() ? attempt_limit : retry_pause_)) begin_attempt();
        return client_->attempt_succeeds_within({});
    }

    [[nodiscard]] bool is_open() const override { return client_ && client_->is_connected(); }

    bool wait_for_input(std::chrono::milliseconds patience) override { return client_->wait_for_input(patience); }

    void read(PortInput& input) override {
        std::array<std::uint8_t, max_read> received;
        std::size_t count = 0;
        try {
            count = client_->read(received);
        } catch (const platform::PortLost& lost) {
            finish(input);
            lose(lost.what());
        }
        if (count > 0) {
            last_read_ = Clock::now();
            ByteBuffer data;
            telnet_.decode({received.data(), count}, data);
            pass_on(data, input);
        } else if (telnet_.is_holding() && Clock::now() - last_read_ >= longest_gap_in_negotiation) {
            finish(input);
        }
    }

    void finish(PortInput& input) override {
        ByteBuffer data;
        telnet_.settle(data);
        pass_on(data, input);
    }

    [[nodiscard]] std::optional<LineSettings> line() const override { return line_; }

private:
    using Clock = std::chrono::steady_clock;

    static constexpr std::chrono::milliseconds attempt_limit{5000};
    static constexpr std::chrono::milliseconds shortest_pause{250};
    static constexpr std::chrono::milliseconds longest_pause{4000};
    /// Long enough for a second small segment that waits for our delayed acknowledgement of the first.
    static constexpr std::chrono::milliseconds longest_gap_in_negotiation{500};

    /// The name is looked up until it is found once: a name server that does not answer holds up the port's thread.
    void look_up() { client_ = std::make_unique<platform::TcpClient>(server_.host, server_.port); }

    void begin_attempt() {
        attempt_start_ = Clock::now();
        client_->begin_attempt();
    }

    void pass_on(Bytes data, PortInput& input) {
        if (telnet_.is_telnet() && !std::exchange(told_of_telnet_, true)) {
            note_(NoteLevel::info,
                  "the server speaks Telnet or RFC 2217. Its commands are left out, and not answered.");
        }
        if (data.empty()) return;
        greeting_ = ++reads_ == 1 ? greeting_in(data) : "";
        input.chunks.emplace_back(Chunk{.bytes = data});
    }

    /// A server that turns us away is asked less and less often, since its excuse lands in the recording each time.
    [[noreturn]] void lose(const std::string& cause) {
        const bool turned_away = Clock::now() - attempt_start_ < shortest_stay;
        retry_pause_ = turned_away ? std::min(2 * retry_pause_, longest_pause) : shortest_pause;
        reads_ = 0;
        telnet_ = {};
        const std::string said = std::exchange(greeting_, "");
        throw platform::PortLost(said.empty() ? cause : fmt::format("{}, saying '{}'", cause, said));
    }

    std::string address_;
    HostAndPort server_;
    std::optional<LineSettings> line_;
    NoteSink note_;
    std::unique_ptr<platform::TcpClient> client_;
    std::size_t first_attempts_ = 0;
    Clock::time_point attempt_start_;
    Clock::time_point last_read_;
    std::chrono::milliseconds retry_pause_ = shortest_pause;
    TelnetDecoder telnet_;
    std::uint64_t reads_ = 0;  ///< On this connection.
    std::string greeting_;     ///< While it is all that has come.
    bool told_of_telnet_ = false;
};

}  // namespace

std::unique_ptr<Port> make_server_port(const std::string& address, const std::optional<LineSettings>& line,
                                       NoteSink note) {
    return std::make_unique<ServerPort>(address, line, std::move(note));
}

}  // namespace bustap
