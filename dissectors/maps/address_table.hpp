#pragma once

#include "dissectors/maps/variable.hpp"

namespace bustap {

/// A range of raw numbers, which is empty by default.
struct RawRange {
    std::int64_t least = 1;
    std::int64_t most = 0;

    [[nodiscard]] bool contains(std::int64_t raw) const { return raw >= least && raw <= most; }
};

/// A variable at one of its locations, with all that can be worked out before a frame comes.
struct Slot {
    std::uint32_t address = 0;
    std::uint32_t size = 1;  ///< In elements.
    const Variable* variable = nullptr;
    const Location* location = nullptr;
    std::uint64_t voiding_bits = 0;  ///< Those of all its variable's voidings.
    bool sets_facts = false;
    bool one_way = false;    ///< Another variable has this address in the other direction.
    std::int8_t places = 0;  ///< What the variable's scale and offset add to the decimals; -1 for no fixed number.
    RawRange ordinary;       ///< Raw numbers that need only a decimal point: valid, and no code for anything.
    Value blank;             ///< The value less its reading.
};

/// Finds a map's variables by address.
class AddressTable {
public:
    AddressTable() = default;
    /// `variables` must stay where they are. Throws MapMistake if two claim the same place.
    explicit AddressTable(std::span<const Variable> variables);

    /// The slots of an area from `address` on, in order.
    [[nodiscard]] std::span<const Slot> from(const Addressing& addressing, const ShortText& area_name,
                                             std::uint32_t address) const;
    /// The slots at exactly this address, in the order of their positions.
    [[nodiscard]] std::span<const Slot> at(const Addressing& addressing, const ShortText& area_name,
                                           std::uint32_t address) const;

    [[nodiscard]] bool speaks(const Addressing& addressing) const;
    /// All that it speaks, in the order of `all_addressings`.
    [[nodiscard]] std::span<const Addressing* const> spoken() const { return spoken_; }

private:
    struct Area {
        const Addressing* addressing = nullptr;
        ShortText name;
        std::vector<Slot> slots;
        std::vector<std::uint32_t> addresses;  ///< Those of `slots`, close together for the search.
    };

    std::vector<Area> areas_;
    std::vector<const Addressing*> spoken_;
};

}  // namespace bustap
