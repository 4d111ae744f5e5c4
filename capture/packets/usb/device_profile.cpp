#include "capture/packets/usb/device_profile.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "capture/packets/number_at.hpp"

namespace bustap::usb {
namespace {

namespace usb_class {
constexpr std::uint8_t communications = 0x02;
constexpr std::uint8_t input = 0x03;
constexpr std::uint8_t storage = 0x08;
constexpr std::uint8_t hub = 0x09;
constexpr std::uint8_t cdc_data = 0x0A;
constexpr std::uint8_t vendor = 0xFF;
}  // namespace usb_class

enum class DescriptorType : std::uint8_t { device = 1, configuration = 2, interface = 4, endpoint = 5 };

bool asks_for(const ControlRequest& request, DescriptorType descriptor) {
    return request.type == 0x80 && request.code == 6 && request.value >> 8U == static_cast<unsigned>(descriptor);
}

std::optional<std::uint32_t> product_in(const ControlRequest& request) {
    if (!asks_for(request, DescriptorType::device) || request.data.size() < 12) return std::nullopt;
    return std::uint32_t{number_at<std::uint16_t>(request.data, 8, std::endian::little)} << 16U |
           number_at<std::uint16_t>(request.data, 10, std::endian::little);
}

/// Adapters that are sold under other numbers are known by their requests or their bytes.
Chip chip_of_product(std::uint32_t product) {
    struct Products {
        std::uint32_t first;
        std::uint32_t last;
        Chip chip;
    };
    constexpr std::array<Products, 6> known{{
        {0x0403'6001, 0x0403'6015, Chip::ftdi},
        {0x067B'2303, 0x067B'2304, Chip::pl2303},
        {0x067B'23A3, 0x067B'23F3, Chip::pl2303},
        {0x10C4'EA60, 0x10C4'EA71, Chip::cp210x},
        {0x1A86'5523, 0x1A86'5523, Chip::ch340},
        {0x1A86'7522, 0x1A86'7523, Chip::ch340},
    }};
    for (const Products& range : known) {
        if (product >= range.first && product <= range.last) return range.chip;
    }
    return Chip::unknown;
}

}  // namespace

bool DeviceProfile::is_replaced(const ControlRequest& request) const {
    const auto product = product_in(request);
    return product && product_ && product != product_;
}

void DeviceProfile::learn(const ControlRequest& request) {
    if (const auto product = product_in(request)) {
        product_ = product;
        if (chip_ == Chip::unknown) chip_ = chip_of_product(*product);
    } else if (asks_for(request, DescriptorType::configuration)) {
        read_configuration(request.data);
    } else if (const auto set = read_line_request(request)) {
        // The requests without data have numbers that any vendor might choose.
        const bool telling = !request.data.empty() || set->chip == Chip::ch340;
        if (chip_ == Chip::unknown && telling) chip_ = set->chip;
        const Chip speaks = chip_ == Chip::pl2303 ? Chip::cdc : chip_;
        constexpr int most_interfaces = 32;
        if ((speaks != Chip::unknown && speaks != set->chip) || set->interface >= most_interfaces) return;
        LineRequest& line = lines_[set->interface];
        if (line.chip != set->chip) line = *set;
        if (set->baud) line.baud = set->baud;
        if (set->format) line.format = set->format;
    }
}

void DeviceProfile::learn_from_data(const Transfer& transfer) {
    constexpr std::size_t command_size = 31;
    if (chip_ != Chip::unknown || transfer.inward || transfer.data.size() != command_size) return;
    if (as_text(transfer.data).starts_with("USBC")) kind_ = usb_class::storage;
}

void DeviceProfile::read_configuration(Bytes descriptors) {
    UsbInterface present;
    bool in_network = false;
    while (descriptors.size() >= 2 && descriptors[0] >= 2 && descriptors[0] <= descriptors.size()) {
        const Bytes one = descriptors.first(descriptors[0]);
        descriptors = descriptors.subspan(one.size());
        const auto type = static_cast<DescriptorType>(one[1]);
        if (type == DescriptorType::interface && one.size() >= 8) {
            present = {one[2], one[5]};
            if (present.number == 0) kind_ = present.kind;
            if (present.kind == usb_class::communications) {
                // Network adapters are of this class too, and RNDIS even poses as a modem with a protocol of its own.
                in_network = one[6] != 2 || one[7] == usb_class::vendor;
                if (!in_network && chip_ == Chip::unknown) chip_ = Chip::cdc;
            }
            if (present.kind == usb_class::cdc_data && in_network) present.kind = usb_class::communications;
        } else if (type == DescriptorType::endpoint && one.size() >= 4 && (one[3] & 3U) == 2) {
            endpoints_[{static_cast<std::uint8_t>(one[2] & 0x0FU), (one[2] & 0x80U) != 0}] = present;
        }
    }
}

std::optional<DeviceProfile::UsbInterface> DeviceProfile::interface_of(std::uint8_t endpoint, bool inward) const {
    const auto found = endpoints_.find({endpoint, inward});
    return found == endpoints_.end() ? std::nullopt : std::optional(found->second);
}

bool DeviceProfile::may_be_serial(const Transfer& transfer) const {
    if (transfer.type != TransferType::bulk) return false;
    const auto owner = interface_of(transfer.endpoint, transfer.inward);
    if (!owner) return kind_ != usb_class::storage;
    // Beside a CDC port, a vendor's interface does other work, such as a debug probe's.
    const auto is_cdc = [](const auto& endpoint) { return endpoint.second.kind == usb_class::cdc_data; };
    return owner->kind == usb_class::cdc_data ||
           (owner->kind == usb_class::vendor && std::ranges::none_of(endpoints_, is_cdc));
}

std::optional<LineSettings> DeviceProfile::line(std::optional<int> interface, bool is_ftdi) const {
    auto found = lines_.size() == 1 ? lines_.begin() : lines_.end();
    if (interface) found = lines_.find(*interface);
    // CDC sets the line through the interface before the one that has the data.
    if (interface && found == lines_.end() && chip_ == Chip::cdc) found = lines_.find(*interface - 1);
    if (found == lines_.end() || (found->second.chip == Chip::ftdi) != is_ftdi) return std::nullopt;
    return found->second.line();
}

std::string_view DeviceProfile::kind() const {
    switch (kind_) {
        case usb_class::input: return "keyboards and mice";
        case usb_class::storage: return "USB storage";
        case usb_class::hub: return "USB hubs";
        default: return {};
    }
}

}  // namespace bustap::usb
