#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "base/time.hpp"

namespace bustap::files {

/// A place in a logic analyzer's capture, counted in samples.
using SampleIndex = std::uint64_t;

/// The samples at which a channel changes level. Before the capture it counts as low, so one that
/// begins high has an edge at zero.
using EdgeList = std::vector<SampleIndex>;

/// In the order in which they are searched for traffic.
enum class ProbeKind : std::uint8_t { logic, vector_bit, analog };

/// One signal of a capture.
struct Probe {
    std::string name;
    std::size_t index = 0;  ///< From 0, and unique within the capture's logic or analog channels.
    ProbeKind kind = ProbeKind::logic;
    std::vector<std::string> aliases;

    [[nodiscard]] bool is_analog() const { return kind == ProbeKind::analog; }
    bool operator==(const Probe&) const = default;
};

/// Gives the edges of some channels, a block at a time.
class EdgeScanner {
public:
    virtual ~EdgeScanner() = default;

    /// Appends the next block's edges to the traces, one for each channel. False at the end.
    virtual bool scan(std::span<EdgeList> traces) = 0;
    /// How many samples have been scanned.
    [[nodiscard]] virtual SampleIndex position() const = 0;
    /// From 0 to 1.
    [[nodiscard]] virtual double progress() const = 0;
    /// Why the samples ended early, if they did.
    [[nodiscard]] virtual std::string damage() const = 0;
};

/// Named signals and their edges, whatever file holds them.
class LogicCapture {
public:
    virtual ~LogicCapture() = default;

    /// "a sigrok session sampled at 1 MHz"
    [[nodiscard]] virtual std::string description() const = 0;
    /// In samples a second.
    [[nodiscard]] virtual double rate() const = 0;
    /// At least one.
    [[nodiscard]] virtual const std::vector<Probe>& probes() const = 0;
    /// Starts from the first sample, and may be called again. The channels must differ, and be all analog or none.
    /// The capture must outlive the scanner.
    [[nodiscard]] virtual std::unique_ptr<EdgeScanner> scan(std::span<const Probe> probes) const = 0;

    [[nodiscard]] Time time_of(SampleIndex sample) const;
    /// By its name, an alias, or its position as in "D3". Throws InputError.
    [[nodiscard]] const Probe& probe_named(const std::string& name) const;
};

/// "channel RX", "channels RX, TX and A"
[[nodiscard]] std::string channel_list(std::span<const Probe> probes);

}  // namespace bustap::files
