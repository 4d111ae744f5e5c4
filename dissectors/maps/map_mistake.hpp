#pragma once

#include <string>
#include <string_view>

namespace bustap {

/// What a reader of maps throws; the catalog adds the file's name.
struct MapMistake {
    std::size_t line = 0;  ///< Zero for the file as a whole.
    std::string cause;
};

/// "meter.csv, line 3: the cause", made printable. `unit` is what the file has for lines.
[[nodiscard]] std::string describe_mistake(std::string_view file, const MapMistake& mistake,
                                           std::string_view unit = "line");

}  // namespace bustap
