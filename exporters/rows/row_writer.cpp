#include "exporters/rows/row_writer.hpp"

#include <algorithm>

#include "base/escape.hpp"
#include "exporters/rows/csv_writers.hpp"
#include "exporters/rows/jsonl_writer.hpp"
#include "exporters/rows/text_writer.hpp"
#include "exporters/rows/wide_values_writer.hpp"

namespace bustap {

void RowOptions::make_room_for_names(const DeviceSetup& devices) {
    const auto widen = [](std::size_t& width, std::string_view name) {
        width = std::max(width, display_width(printable(name)));
    };
    for (const StationSetup& station : devices.stations) widen(name_width, station.name);
    for (const LinkSetup& link : devices.links) widen(link_width, link.name.empty() ? link.link : link.name);
}

std::unique_ptr<RowWriter> make_row_writer(const RowOptions& options) {
    switch (options.format) {
        case RowFormat::jsonl: return rows::make_jsonl_writer();
        case RowFormat::csv: return rows::make_csv_writer();
        case RowFormat::values: return rows::make_values_writer();
        case RowFormat::wide_values: return rows::make_wide_values_writer(options.live);
        case RowFormat::text: break;
    }
    return rows::make_text_writer(options);
}

}  // namespace bustap
