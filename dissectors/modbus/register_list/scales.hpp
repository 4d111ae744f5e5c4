#pragma once

#include "dissectors/modbus/register_list/header.hpp"

namespace bustap::register_list {

/// "1,000" or "40.001"
[[nodiscard]] bool looks_grouped(std::string_view text);

/// Sets the scale, the offset, the decimals and the unit. `lines` show which sign is the decimal one.
class ScaleReader {
public:
    ScaleReader(const ListHeader& header, std::span<const ListedRow> lines);
    void read(const CsvRow& row, Variable& variable) const;

private:
    void check_direction(std::span<const ListedRow> lines) const;
    [[nodiscard]] bool read_end_points(const CsvRow& row, Variable& variable) const;
    void read_unit(const CsvRow& row, Variable& variable) const;
    void read_decimals(const CsvRow& row, Variable& variable) const;
    [[nodiscard]] double number(const CsvRow& row, std::string_view text) const;
    [[nodiscard]] double factor(const CsvRow& row, std::string_view text) const;

    const ListHeader& header_;
    std::string decimal_signs_;
};

}  // namespace bustap::register_list
