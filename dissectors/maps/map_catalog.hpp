#pragma once

#include <memory>
#include <vector>

#include "base/bytes.hpp"
#include "dissectors/device_info.hpp"

namespace bustap {

class Addressing;
struct DeviceMap;

/// The device maps in use: the built-in ones and the user's. Copies share the maps.
class MapCatalog {
public:
    /// Adds a user's map, TOML or a CSV register list in any encoding; it replaces a map of the same id.
    /// Throws InputError with the file, the line and the cause.
    const DeviceInfo& add(std::string_view file_name, Bytes content);

    [[nodiscard]] std::vector<const DeviceInfo*> models() const;
    [[nodiscard]] std::vector<const DeviceMap*> all() const;

    /// By id or a sibling's name, in any case. Throws UsageError, which lists the models.
    [[nodiscard]] const DeviceMap& find(std::string_view model) const;

private:
    std::vector<std::shared_ptr<const DeviceMap>> maps_;  ///< The user's. The built-in ones are read on first use.
};

/// What the built-in maps agree on, for a station whose model is unknown. Null where none can be presumed.
[[nodiscard]] const DeviceMap* presumed_map(const Addressing& addressing);

}  // namespace bustap
