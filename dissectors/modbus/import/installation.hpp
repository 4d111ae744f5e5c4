#pragma once

#include "dissectors/modbus/import/entity.hpp"
#include "dissectors/modbus/import/map_import.hpp"

namespace bustap::map_import {

/// Where a configuration puts an entity.
struct BusAddress {
    std::string bus;
    std::optional<int> station;
    std::string stand_in;  ///< Tells the device from others if its number is a secret or is not given.

    /// `number` is the value of the key that gives the station; both programs take 1 without it.
    [[nodiscard]] static BusAddress of(std::string bus, const Yaml& number);
    bool operator==(const BusAddress&) const = default;
};

/// Gathers the devices that a configuration describes, and all that has to be told about it.
class Installation {
public:
    explicit Installation(const YamlFiles& files) : files_(files) {}

    /// `read` may throw LeftOut.
    void add(const BusAddress& where, const Entity& entity, const std::function<std::vector<ImportedValue>()>& read);
    void leave_out(const Entity& entity, const std::string& cause);
    void leave_out(const std::string& subject, const std::string& cause);

    /// Throws InputError if nothing is left.
    [[nodiscard]] MapImport finish(const std::string& path);

private:
    struct PlacedReading {
        ImportedValue reading;
        std::string subject;
    };
    struct Device {
        BusAddress where;
        std::vector<PlacedReading> readings;
        std::vector<std::string> comments;  ///< All that was not taken of its entities.
    };
    struct Remark {
        std::string outcome;
        std::string cause;
        std::vector<std::string> subjects;
    };

    void count(std::size_t entities);
    Device& device_at(const BusAddress& where);
    /// Returns the remark as a sentence of its own.
    std::string remark(const std::string& outcome, const std::string& subject, const std::string& cause);
    [[nodiscard]] std::vector<Variable> settle(Device& device);
    [[nodiscard]] std::vector<std::string> warnings() const;
    [[nodiscard]] bool is_alone(const Device& device) const;
    [[nodiscard]] std::string id_suffix(const Device& device) const;

    const YamlFiles& files_;
    std::vector<Device> devices_;
    std::vector<std::string> comments_;  ///< Those that belong to no device.
    std::vector<Remark> remarks_;
    std::map<std::string, std::size_t> remark_places_;
    std::size_t entities_ = 0;
};

}  // namespace bustap::map_import
