#pragma once

#include <functional>
#include <map>

#include "analysis/index/station_table.hpp"
#include "analysis/registers/register_record.hpp"

namespace bustap {

struct RegisterPlace {
    ShortText area;  ///< Also the key that gives the address in a map.
    std::uint32_t address = 0;

    bool operator==(const RegisterPlace&) const = default;
    [[nodiscard]] bool operator<(const RegisterPlace& other) const {
        return area == other.area ? address < other.address : area.view() < other.area.view();
    }
    [[nodiscard]] RegisterPlace plus(std::uint32_t count) const { return {area, address + count}; }
    /// "0106"
    [[nodiscard]] ShortText address_text() const { return ShortText::hex(address, 4); }
};

/// "holding 0106"
[[nodiscard]] std::string to_string(const RegisterPlace& place);

struct StationRegisters {
    std::string link_name;  ///< As the site file renames it.
    std::map<RegisterPlace, RegisterRecord> registers;

    /// The register and up to `most` - 1 after it, as far as one frame carried them, so that all are of one moment.
    [[nodiscard]] std::vector<std::uint16_t> latest_from(RegisterPlace place, std::size_t most) const;
};

/// Every 16-bit register and every bit that a station has reported or accepted, whether a map names it or not.
class RegisterTable {
public:
    static constexpr std::size_t max_registers = 50'000;

    /// Is shown each reading before the record takes it.
    using Observer = std::function<void(const RegisterRecord&, RegisterReading)>;

    RegisterTable() = default;
    /// Weighing a register with the next costs most of the time, and a search needs only a sample of that.
    explicit RegisterTable(std::uint64_t most_pairs) : most_pairs_(most_pairs) {}

    void add(const Message& message, const Observer& observer = {});

    [[nodiscard]] const std::map<StationKey, StationRegisters>& stations() const { return stations_; }
    [[nodiscard]] const StationRegisters* find(const StationKey& key) const;
    [[nodiscard]] bool among_links() const { return among_links_; }
    [[nodiscard]] bool is_full() const { return size_ == max_registers; }

private:
    void add_access(const Message& message, const Access& access, StationRegisters& station, const Observer& observer);

    std::map<StationKey, StationRegisters> stations_;
    std::uint64_t most_pairs_ = UINT64_MAX;
    std::size_t size_ = 0;
    bool among_links_ = false;
};

/// The plain register at `address` and up to three that follow it in the same message, so that all are of
/// one moment. Empty if it is not a 16-bit register.
[[nodiscard]] std::vector<std::uint16_t> registers_from(const Message& message, ShortText address);

}  // namespace bustap
