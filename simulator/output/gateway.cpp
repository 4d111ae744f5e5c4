#include "simulator/output/gateway.hpp"

#include <algorithm>
#include <utility>

#include "simulator/devices/big_endian.hpp"

namespace bustap::simulator {
namespace {

namespace tcp_flag {
constexpr std::uint8_t syn = 0x02;
constexpr std::uint8_t push = 0x08;
constexpr std::uint8_t ack = 0x10;
}  // namespace tcp_flag

/// Shorter than the host's own patience.
constexpr std::chrono::milliseconds gateway_time_out{250};
constexpr std::chrono::microseconds network_delay{300};

/// Puts the checksum of RFC 1071 at `at`. It covers `before` too, which is of even length.
void put_internet_checksum(std::string& packet, std::size_t at, const std::string& before = "") {
    std::uint32_t sum = 0;
    bool is_high = true;
    for (const char byte : before + packet) {
        sum += static_cast<std::uint8_t>(byte) * (std::exchange(is_high, !is_high) ? 256U : 1U);
    }
    while (sum > 0xFFFF) sum = (sum & 0xFFFFU) + (sum >> 16U);
    packet.replace(at, 2, big_endian(~sum, 2));
}

}  // namespace

GatewayConnection::GatewayConnection(const Gateway& gateway, const Scenario& scenario, EthernetSink sink)
    : gateway_(gateway), character_(scenario.line.character_time()), sink_(std::move(sink)) {
    send(scenario.start - 4 * network_delay, Side::first, tcp_flag::syn);
    send(scenario.start - 3 * network_delay, Side::second, tcp_flag::syn | tcp_flag::ack);
    send(scenario.start - 2 * network_delay, Side::first, tcp_flag::ack);
}

void GatewayConnection::add_frame(const Chunk& frame) {
    if (frame.side == Side::first) {
        const Time sent = frame.time - character_ * std::ssize(frame.bytes) - network_delay;
        give_up_waiting(sent - network_delay);
        open_request_ = as_text(frame.bytes);
        asked_ = frame.time;
        send(sent, Side::first, tcp_flag::push | tcp_flag::ack, gateway_.pass_on(open_request_, ++transaction_));
    } else if (const std::string reply = gateway_.pass_on(as_text(frame.bytes), transaction_);
               !reply.empty() && !open_request_.empty()) {
        send(frame.time + network_delay, Side::second, tcp_flag::push | tcp_flag::ack, reply);
        open_request_.clear();
    }
}

void GatewayConnection::finish() { give_up_waiting(Time::max()); }

void GatewayConnection::give_up_waiting(Time at_the_latest) {
    if (open_request_.empty()) return;
    send(std::min(asked_ + gateway_time_out, at_the_latest), Side::second, tcp_flag::push | tcp_flag::ack,
         gateway_.report_silence(open_request_, transaction_));
    open_request_.clear();
}

// The addresses are those that are set aside for documentation.
void GatewayConnection::send(Time time, Side from, std::uint8_t flags, std::string_view payload) {
    constexpr std::array<std::int64_t, 2> hardware{0x0000'5E00'5301, 0x0000'5E00'530A};
    constexpr std::array<std::int64_t, 2> address{0xC000'0201, 0xC000'020A};
    const std::array<std::int64_t, 2> port{49'152, gateway_.port};
    constexpr int tcp = 6;
    const std::size_t self = from == Side::first ? 0 : 1;
    const std::size_t peer = 1 - self;

    // A header of five words, and a window of 8,192 bytes.
    std::string segment = big_endian(port[self], 2) + big_endian(port[peer], 2) + big_endian(sequence_[self], 4) +
                          big_endian((flags & tcp_flag::ack) != 0 ? sequence_[peer] : 0, 4) +
                          big_endian(0x5000 | flags, 2) + big_endian(8192, 2) + big_endian(0, 4) + std::string(payload);
    const std::string addresses = big_endian(address[self], 4) + big_endian(address[peer], 4);
    put_internet_checksum(segment, 16, addresses + big_endian(tcp, 2) + big_endian(std::ssize(segment), 2));
    // Version 4 with a header of five words, not to be split, and 64 hops.
    std::string header = big_endian(0x4500, 2) + big_endian(20 + std::ssize(segment), 2) + big_endian(++packets_, 2) +
                         big_endian(0x4000, 2) + big_endian(64, 1) + big_endian(tcp, 1) + big_endian(0, 2) + addresses;
    put_internet_checksum(header, 10);
    sink_(time, as_bytes(big_endian(hardware[peer], 6) + big_endian(hardware[self], 6) + big_endian(0x0800, 2) +
                         header + segment));
    sequence_[self] += static_cast<std::uint32_t>(payload.size()) + ((flags & tcp_flag::syn) != 0 ? 1 : 0);
}

}  // namespace bustap::simulator
