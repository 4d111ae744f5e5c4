#include "cli/reading/station_choice.hpp"

#include <fmt/core.h>

#include "base/error.hpp"
#include "base/wording.hpp"
#include "dissectors/addressing.hpp"

#include "base/parse_number.hpp"

namespace bustap::cli {

Option station_option(std::string_view help) { return {.name = "station", .value = "STATION", .help = help}; }

std::string shortly_listed(std::vector<std::string> items) { return wording::listed(std::move(items), 12); }

StationChoice::StationChoice(const Arguments& arguments, const Setup& setup)
    : devices_(setup.devices), given_(arguments.value("station").value_or("")) {
    if (!arguments.has("station")) return;
    const std::size_t at = std::min(given_.find('@'), given_.size());
    station_ = parse_number<int>(std::string_view(given_).substr(0, at));
    if (!station_ || at + 1 == given_.size() || !all_station_numbers().contains(*station_)) {
        throw UsageError(fmt::format("--station takes a station's number, such as 3 or 3@LINK, not '{}'", given_));
    }
    if (at < given_.size()) link_ = given_.substr(at + 1);
}

bool StationChoice::admits(const Message& message) {
    if (message.role != Role::response || !message.station || message.frame.is_damaged()) return true;
    const Link* link = message.frame.link;
    const auto [entry, is_new] = links_.try_emplace(link);
    if (is_new) entry->second = link_.empty() || devices_.is_name_of(link_, *link);
    if (!entry->second || station_.value_or(*message.station) != *message.station) {
        others_.insert({*message.station, link});
        return false;
    }
    has_answered_ = true;
    return true;
}

std::exception_ptr StationChoice::run(FileDecoding& decoding, const Decoder::Sink& sink) {
    const auto take = [&](const Message& message) {
        if (admits(message)) sink(message);
    };
    return decoding.run_until_error({.shown = take});
}

std::string StationChoice::why_no_registers() const {
    const std::string who = station_ ? "station " + given_ : "any station";
    if (has_answered_) {
        return fmt::format(
            "no reply from {} holds 16-bit registers at a known address. The protocol must have such registers, and "
            "the capture must include the requests.",
            who);
    }
    if (others_.empty()) {
        return fmt::format(
            "there is no reply from {}. Use 'bustap report' to find the faults on the bus, or 'bustap learn --framing' "
            "if its protocol is unknown.",
            who);
    }
    std::vector<std::string> names;
    for (const auto& [number, link] : others_) {
        const bool names_link = links_.size() > 1 || !link_.empty();
        names.push_back(names_link ? fmt::format("{}@{}", number, devices_.name_of(*link)) : std::to_string(number));
    }
    return fmt::format("there is no reply from {}, only from {}", who, shortly_listed(names));
}

}  // namespace bustap::cli
