#include "dissectors/maps/address_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "dissectors/addressing.hpp"

namespace bustap {
namespace {

constexpr std::size_t max_variables_at_one_address = 65;  // A 64-bit word and each of its bits.

/// The decimal places of a number as a person wrote it, or -1 for one like 1/3.
int written_places(double number) {
    for (int places = 0; places <= 9; ++places, number *= 10) {
        if (std::abs(number - std::round(number)) <= std::abs(number) * 1e-12) return places;
    }
    return -1;
}

/// The range that lies between the codes nearest to zero.
RawRange ordinary_numbers(const Variable& variable) {
    if (!variable.is_integer() || variable.type.words > 2 || variable.scale != 1 || variable.offset != 0 ||
        variable.only_texts || !variable.flags.empty() || !variable.effects.empty() || !variable.voidings.empty())
        return {};
    RawRange range{variable.least, variable.most};
    const auto leave_out = [&](std::int64_t code) {
        if (code > 0) range.most = std::min(range.most, code - 1);
        if (code <= 0) range.least = std::max(range.least, code + 1);
    };
    for (const auto& [code, text] : variable.texts) leave_out(code);
    for (const auto& [code, number] : variable.stands_for) leave_out(code);
    for (const ErrorMark& mark : variable.errors) {
        if (mark.raw) leave_out(*mark.raw);
    }
    return range;
}

std::int8_t places_of_scale(const Variable& variable) {
    const int scale = written_places(variable.scale);
    const int offset = written_places(variable.offset);
    const bool fixed = variable.type.kind != TypeKind::floating && scale >= 0 && offset >= 0;
    return static_cast<std::int8_t>(fixed ? std::max(scale, offset) : -1);
}

std::span<const Flag> flags_in_part(std::span<const Flag> flags, WordPart part) {
    const auto high = std::ranges::partition_point(flags, [](const Flag& flag) { return flag.bit < 16; });
    if (part == WordPart::whole) return flags;
    return part == WordPart::low ? std::span(flags.begin(), high) : std::span(high, flags.end());
}

Slot make_slot(const Variable& variable, const Location& location) {
    std::uint64_t voiding_bits = 0;
    for (const Voiding& voiding : variable.voidings) voiding_bits |= voiding.bits;
    return {.address = location.address,
            .size = location.element == ElementKind::word ? variable.type.words : 1U,
            .variable = &variable,
            .location = &location,
            .voiding_bits = voiding_bits,
            .sets_facts = !variable.effects.empty(),
            .places = places_of_scale(variable),
            .ordinary = ordinary_numbers(variable),
            .blank = {.name = variable.name,
                      .label = variable.label,
                      .address = location.addressing->address_text(location.area, location.address),
                      .flags = flags_in_part(variable.flags, location.part),
                      .channel = location.channel,
                      .bank = location.bank,
                      .setup_area = variable.setup_area,
                      .raw_is_unsigned = variable.type == DataType{TypeKind::unsigned_integer, 4},
                      .is_setting = variable.is_setting && variable.writable,
                      .is_command = variable.is_command,
                      .is_stored_command = variable.is_stored_command}};
}

/// Two variables may share an address as fields of a frame, as bits of a register, or as
/// what is read and what is written there.
void check_sharing(Slot& first, Slot& second) {
    const Variable& a = *first.variable;
    const Variable& b = *second.variable;
    if (first.location->element == ElementKind::fields) {
        if (first.address != second.address || first.location->position != second.location->position) return;
    } else if (first.address == second.address && first.size == second.size) {
        if (a.field || b.field) return;
        if (a.readable != b.readable && a.writable != b.writable) {
            first.one_way = second.one_way = true;
            return;
        }
    }
    const bool a_is_later = a.line > b.line;
    const Variable& later = a_is_later ? a : b;
    const Variable& earlier = a_is_later ? b : a;
    throw MapMistake{later.line, fmt::format("\"{}\" overlaps \"{}\" of line {}: check their addresses and types",
                                             later.label, earlier.label, earlier.line)};
}

void check_overlaps(std::vector<Slot>& slots) {
    for (std::size_t i = 0; i < slots.size(); ++i) {
        const std::uint64_t end = std::uint64_t{slots[i].address} + slots[i].size;
        for (std::size_t k = i + 1; k < slots.size() && slots[k].address < end; ++k) {
            check_sharing(slots[i], slots[k]);
            if (k - i >= max_variables_at_one_address) {
                throw MapMistake{slots[k].variable->line,
                                 fmt::format("more than {} variables share one address", max_variables_at_one_address)};
            }
        }
    }
}

}  // namespace

AddressTable::AddressTable(std::span<const Variable> variables) {
    for (const Variable& variable : variables) {
        for (const Location& location : variable.locations) {
            auto found = std::ranges::find_if(areas_, [&](const Area& one) {
                return one.addressing == location.addressing && one.name == location.area;
            });
            if (found == areas_.end()) found = areas_.insert(found, Area{location.addressing, location.area});
            found->slots.push_back(make_slot(variable, location));
        }
    }
    for (Area& one : areas_) {
        std::ranges::sort(one.slots, {}, [](const Slot& slot) {
            return std::tuple(slot.address, slot.location->position, slot.variable);
        });
        check_overlaps(one.slots);
        for (const Slot& slot : one.slots) one.addresses.push_back(slot.address);
    }
    spoken_ = all_addressings();
    std::erase_if(spoken_,
                  [&](const Addressing* one) { return std::ranges::count(areas_, one, &Area::addressing) == 0; });
}

bool AddressTable::speaks(const Addressing& addressing) const { return std::ranges::count(spoken_, &addressing) > 0; }

std::span<const Slot> AddressTable::from(const Addressing& addressing, const ShortText& area_name,
                                         std::uint32_t address) const {
    for (const Area& one : areas_) {
        if (one.addressing != &addressing || one.name != area_name) continue;
        return {one.slots.begin() + (std::ranges::lower_bound(one.addresses, address) - one.addresses.begin()),
                one.slots.end()};
    }
    return {};
}

std::span<const Slot> AddressTable::at(const Addressing& addressing, const ShortText& area_name,
                                       std::uint32_t address) const {
    const auto slots = from(addressing, area_name, address);
    std::size_t count = 0;
    while (count < slots.size() && slots[count].address == address) ++count;
    return slots.first(count);
}

}  // namespace bustap
