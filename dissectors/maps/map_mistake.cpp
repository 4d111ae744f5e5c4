#include "dissectors/maps/map_mistake.hpp"

#include <fmt/core.h>

#include "base/escape.hpp"

namespace bustap {

std::string describe_mistake(std::string_view file, const MapMistake& mistake, std::string_view unit) {
    const std::string place = mistake.line == 0 ? "" : fmt::format(", {} {}", unit, mistake.line);
    return printable(fmt::format("{}{}: {}", file, place, mistake.cause));
}

}  // namespace bustap
