#include "platform/pcap_library.hpp"

#include "platform/posix/descriptor.hpp"

namespace bustap::platform {

const PcapLibrary* pcap_library() {
    static const PcapLibrary linked{
        pcap_create,  pcap_set_promisc, pcap_set_immediate_mode, pcap_set_buffer_size, pcap_activate, pcap_setnonblock,
        pcap_compile, pcap_setfilter,   pcap_freecode,           pcap_datalink,        pcap_next_ex,  pcap_stats,
        pcap_geterr,  pcap_close};
    return &linked;
}

std::string pcap_device(const std::string& interface_name) { return interface_name; }

bool has_packet_within(pcap_t* handle, std::chrono::milliseconds patience) {
    return has_input_within(pcap_get_selectable_fd(handle), patience);
}

}  // namespace bustap::platform
