#include "dissectors/registry.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "dissectors/bcd/bcd.hpp"
#include "dissectors/compoway/compoway.hpp"
#include "dissectors/devicenet/devicenet.hpp"
#include "dissectors/maps/spellings.hpp"
#include "dissectors/modbus/ascii.hpp"
#include "dissectors/modbus/rtu.hpp"
#include "dissectors/modbus/tcp.hpp"
#include "dissectors/shimaden/shimaden.hpp"
#include "dissectors/sysway/sysway.hpp"

namespace bustap {

// The strictest syntax comes first.
Registry::Registry()
    : lists_{{
          &bcd::protocol(),
          &devicenet::protocol(),
          &shimaden::protocol(),
          &sysway::protocol(),
          &compoway::protocol(),
          &modbus::rtu(),
          &modbus::ascii(),
          &modbus::tcp(),
      }} {}

bool Registry::is_taken(std::string_view name) const {
    return std::ranges::any_of(all(),
                               [&](const Protocol* known) { return bare_word(known->info().name) == bare_word(name); });
}

const Protocol& Registry::add(std::shared_ptr<const Protocol> protocol) {
    const std::string_view name = protocol->info().name;
    if (is_taken(name)) throw UsageError(fmt::format("there is a protocol named '{}' already", name));
    std::vector<const Protocol*>& list = lists_.emplace_back(lists_.back());
    list.insert(list.begin(), protocol.get());
    protocols_ = &list;
    return *added_.emplace_back(std::move(protocol));
}

const Protocol& Registry::find(std::string_view name) const {
    std::vector<std::string_view> names;
    const std::string wanted = bare_word(name);
    for (const Protocol* protocol : all()) {
        const std::string_view full = protocol->info().name;
        if (wanted == bare_word(full)) return *protocol;
        names.push_back(full);
    }
    for (const Protocol* built_in : lists_.front()) {
        const std::string_view full = built_in->info().name;
        if (wanted == full.substr(0, full.find('-'))) return *built_in;
    }
    throw UsageError(fmt::format("unknown protocol '{}'. The protocols are {}.", name, fmt::join(names, ", ")));
}

Registry& registry() {
    static Registry instance;
    return instance;
}

}  // namespace bustap
