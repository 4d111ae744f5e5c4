#include "analysis/registers/register_table.hpp"

#include <fmt/core.h>

#include "dissectors/addressing.hpp"
#include "dissectors/maps/spellings.hpp"
#include "dissectors/protocol.hpp"
#include "dissectors/stations/elements.hpp"

namespace bustap {
namespace {

bool holds_registers(const Message& message, const Access& access) {
    const Addressing* addressing = message.frame.protocol->addressing();
    return (access.kind == AccessKind::read || access.kind == AccessKind::write) && !access.data.empty() &&
           (access.encoding == Encoding::words || access.encoding == Encoding::bits) && addressing != nullptr &&
           is_one_of(access.area.view(), addressing->info().address_keys);
}

}  // namespace

std::string to_string(const RegisterPlace& place) {
    return fmt::format("{} {}", place.area.view(), place.address_text().view());
}

std::vector<std::uint16_t> StationRegisters::latest_from(RegisterPlace place, std::size_t most) const {
    std::vector<std::uint16_t> words;
    const auto first = registers.find(place);
    for (auto next = first; next != registers.end() && words.size() < most; ++next, place = place.plus(1)) {
        if (next->first != place || next->second.n != first->second.n) break;
        words.push_back(next->second.latest().words[0]);
    }
    return words;
}

void RegisterTable::add(const Message& message, const Observer& observer) {
    if (message.role != Role::response || message.error || message.accesses.empty()) return;
    const auto key = StationTable::station_of(message);
    if (!key) return;
    for (const Access& access : message.accesses) {
        if (!holds_registers(message, access)) continue;
        auto station = stations_.find(*key);
        if (station == stations_.end()) {
            if (is_full()) return;
            among_links_ = among_links_ || message.frame.among_links ||
                           (!stations_.empty() && stations_.begin()->first.link != key->link);
            station = stations_.emplace(*key, StationRegisters{std::string(message.link_name)}).first;
        }
        add_access(message, access, station->second, observer);
    }
}

void RegisterTable::add_access(const Message& message, const Access& access, StationRegisters& station,
                               const Observer& observer) {
    constexpr std::uint32_t addresses = 0x10000;
    const bool is_bit = access.encoding == Encoding::bits;
    const std::uint32_t count = std::min(elements_held(access), addresses - std::min(access.address, addresses));
    const auto time = message.frame.is_timed() ? std::optional(message.frame.start) : std::nullopt;
    RegisterPlace place{access.area, access.address};
    auto entry = station.registers.lower_bound(place);
    for (std::uint32_t i = 0; i < count; ++i, ++place.address) {
        if (entry == station.registers.end() || entry->first != place) {
            if (is_full()) continue;
            entry = station.registers.emplace_hint(entry, place, is_bit);
            ++size_;
        }
        RegisterRecord& record = (entry++)->second;
        RegisterReading reading{{static_cast<std::uint16_t>(element_at(access, i)), 0}, !is_bit && i + 1 < count};
        if (reading.has_next) reading.words[1] = static_cast<std::uint16_t>(element_at(access, i + 1));
        if (observer) observer(record, reading);
        record.take(reading, message.n, time, most_pairs_);
        if (access.kind == AccessKind::write) record.was_written = true;
    }
}

const StationRegisters* RegisterTable::find(const StationKey& key) const {
    const auto found = stations_.find(key);
    return found != stations_.end() ? &found->second : nullptr;
}

std::vector<std::uint16_t> registers_from(const Message& message, ShortText address) {
    const auto is_in_words = [](const Access& access) { return access.encoding == Encoding::words; };
    std::vector<std::uint16_t> registers;
    if (std::ranges::none_of(message.accesses, is_in_words)) return registers;
    for (const auto values : {message.values, message.written}) {
        auto value = std::ranges::find(values, address, &Value::address);
        for (; value != values.end() && value->name.empty() && value->raw && registers.size() < 4; ++value) {
            registers.push_back(static_cast<std::uint16_t>(*value->raw));
        }
        if (!registers.empty()) break;
    }
    return registers;
}

}  // namespace bustap
