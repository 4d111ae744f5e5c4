#include "dissectors/sysway/addressing.hpp"

#include "dissectors/maps/map_catalog.hpp"
#include "dissectors/message.hpp"
#include "dissectors/sysway/values.hpp"

namespace bustap::sysway {
namespace {

/// "RS:01"; "RX:01#2" for a frame's second field; "MA:01=1" for a frame without data; "MC=0" without a data code.
Location sysway_location(const MapKey& entry) {
    const std::string whole = entry.text();
    const std::string_view text = whole;
    const bool has_code = text.size() >= 5 && text[2] == ':';
    const std::string_view suffix = text.substr(std::min<std::size_t>(has_code ? 5 : 2, text.size()));
    const int digit = suffix.size() == 2 ? hex_digit(suffix[1]) : -1;
    Location location{
        &addressing(), {}, sysway_address(text.substr(0, 2), has_code ? text.substr(3, 2) : ""), ElementKind::fields};
    if (suffix.starts_with('#') && digit >= 1) {
        location.position = static_cast<std::uint8_t>(digit - 1);
    } else if (suffix.starts_with('=') && digit >= 0) {
        location.implied = static_cast<std::uint8_t>(digit);
    } else if (!suffix.empty() || text.size() < 2) {
        entry.expected(R"(a header and a data code, such as "RS:01", "RX:01#2" or "MA:01=1")");
    }
    return location;
}

/// The built-in one, unless the user's maps replace it.
const DeviceMap* multipoint_map(const MapCatalog& maps) {
    const DeviceMap* found = nullptr;
    for (const DeviceMap* map : maps.all()) {
        if (is_multipoint(*map) && (found == nullptr || map->file.empty())) found = map;
    }
    return found;
}

class SyswayAddressing final : public Addressing {
public:
    SyswayAddressing()
        : Addressing({.title = "Sysway",
                      .stations = {0, 255},
                      .address_keys = "sysway",
                      .property_keys = "digits",
                      .head_keys = "multipoint",
                      .presumes_model = true}) {}

    void read_address(const MapKey& key, WordPart /*half*/, std::vector<Location>& locations) const override {
        locations.push_back(sysway_location(key));
    }

    void read_property(const MapKey& key, Variable& variable) const override {
        const auto digits = static_cast<Digits>(
            key.choice({"decimal", "hex1", "hex2", "hex4", "four_or_five", "rate", "text", "ignored"}));
        for (Location& location : variable.locations) {
            if (location.addressing != this) continue;
            location.format = static_cast<std::uint8_t>(digits);
            location.shows_decimals = digits == Digits::four_or_five;
        }
    }

    void read_head(const MapKey& key, DeviceMap& map) const override {
        if (key.boolean()) map.protocol_options.emplace_back(Multipoint{});
    }

    /// "RS:01", "MC"
    [[nodiscard]] ShortText address_text(const ShortText& /*area*/, std::uint32_t address) const override {
        const std::array<char, 5> text{static_cast<char>(address >> 24U), static_cast<char>(address >> 16U), ':',
                                       static_cast<char>(address >> 8U), static_cast<char>(address)};
        return std::string_view(text.data(), (address & 0xFFFFU) == 0 ? 2 : text.size());
    }

    void gather(const Message& /*message*/, const Access& access, const DeviceMap* map,
                ValueList& list) const override {
        if (map != nullptr) gather_fields(access, *map, list);
    }

    [[nodiscard]] bool may_presume(const DeviceMap& map) const override { return !is_multipoint(map); }

    /// The shape of a request tells a multipoint controller from the others. Against a model that
    /// is known it counts only once the station has accepted it.
    [[nodiscard]] const DeviceMap* map_shown_by(const Message& message, const DeviceMap* current,
                                                const MapCatalog& maps) const override {
        const Access& access = message.accesses.front();
        if (current != nullptr && is_multipoint(*current) == suits_multipoint(access)) return nullptr;
        const bool has_model = current != nullptr && !current->info.id.empty();
        if (message.role == Role::request ? has_model : message.error.has_value()) return nullptr;
        const DeviceMap* map = suits_multipoint(access) ? multipoint_map(maps) : presumed_map(*this);
        return map != nullptr && !fields_of(access, *map).empty() ? map : nullptr;
    }
};

}  // namespace

const Addressing& addressing() {
    static const SyswayAddressing instance;
    return instance;
}

}  // namespace bustap::sysway
