#include "platform/can_interface.hpp"

#include <linux/can/netlink.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <sys/socket.h>

#include <algorithm>
#include <cstring>

#include "base/bytes.hpp"
#include "platform/posix/descriptor.hpp"

namespace bustap::platform {
namespace {

/// The content of the first netlink attribute of this type; empty if there is none.
Bytes netlink_attribute(Bytes attributes, unsigned type) {
    constexpr unsigned type_bits = 0x3FFF;
    for (rtattr head{}; attributes.size() >= sizeof head;) {
        std::memcpy(&head, attributes.data(), sizeof head);
        const std::size_t size = head.rta_len;
        if (size < sizeof head || size > attributes.size()) break;
        if ((head.rta_type & type_bits) == type) return attributes.first(size).subspan(sizeof head);
        attributes = attributes.subspan(std::min((size + 3) / 4 * 4, attributes.size()));
    }
    return {};
}

}  // namespace

CanMode can_mode(const std::string& interface_name) {
    struct {
        nlmsghdr head;
        ifinfomsg link;
    } query{};
    query.head.nlmsg_len = sizeof query;
    query.head.nlmsg_type = RTM_GETLINK;
    query.head.nlmsg_flags = NLM_F_REQUEST;
    query.link.ifi_index = static_cast<int>(if_nametoindex(interface_name.c_str()));
    const Descriptor kernel(socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE));
    if (send(kernel, &query, sizeof query, 0) < 0) return CanMode::unknown;

    // The kernel has answered by the time that `send` returns.
    ByteBuffer answer(16'384);
    const ssize_t size = recv(kernel, answer.data(), answer.size(), MSG_DONTWAIT);
    if (size < static_cast<ssize_t>(sizeof query)) return CanMode::unknown;
    std::memcpy(&query, answer.data(), sizeof query);
    if (query.head.nlmsg_type != RTM_NEWLINK) return CanMode::unknown;
    Bytes found = Bytes(answer).first(static_cast<std::size_t>(size)).subspan(sizeof query);
    for (const unsigned type : {unsigned{IFLA_LINKINFO}, unsigned{IFLA_INFO_DATA}, unsigned{IFLA_CAN_CTRLMODE}})
        found = netlink_attribute(found, type);
    can_ctrlmode mode{};
    if (found.size() < sizeof mode) return CanMode::unknown;
    std::memcpy(&mode, found.data(), sizeof mode);
    return (mode.flags & CAN_CTRLMODE_LISTENONLY) != 0 ? CanMode::listen_only : CanMode::active;
}

}  // namespace bustap::platform
