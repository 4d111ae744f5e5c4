#include "capture/link_names.hpp"

#include "base/error.hpp"
#include "base/wording.hpp"

namespace bustap {

const Link& LinkNames::link(const Link& described) {
    const auto key = std::tie(described.name, described.medium, described.duplex);
    if (const auto known = links_.find(key); known != links_.end()) return *known->second;
    if (links_.size() == Link::most) {
        throw InputError("the file has more than " + wording::counted(Link::most, "link"));
    }
    return *links_.emplace(key, &link_named(described.name, described.medium, described.duplex)).first->second;
}

const Client* LinkNames::client(std::string_view address) {
    if (const auto known = clients_.find(address); known != clients_.end()) return known->second;
    if (address.empty() || clients_.size() == Client::most) return nullptr;
    return clients_.emplace(address, &client_at(address)).first->second;
}

}  // namespace bustap
