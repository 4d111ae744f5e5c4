#pragma once

#include <map>
#include <string>
#include <tuple>

#include "capture/link.hpp"

namespace bustap {

/// The links and clients that one source names. Interned names are never freed, so their number is bounded.
class LinkNames {
public:
    /// Throws InputError for more than Link::most.
    [[nodiscard]] const Link& link(const Link& described);
    /// Null for no address, and for those after the first Client::most.
    [[nodiscard]] const Client* client(std::string_view address);

    [[nodiscard]] std::size_t link_count() const { return links_.size(); }

private:
    std::map<std::tuple<std::string, Medium, bool>, const Link*, std::less<>> links_;
    std::map<std::string, const Client*, std::less<>> clients_;
};

}  // namespace bustap
