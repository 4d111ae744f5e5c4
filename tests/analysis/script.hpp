#pragma once

#include <functional>

#include "analysis/bus_analysis.hpp"
#include "tests/dissectors/wire.hpp"

// Traffic that is written down once, and then captured by any kind of tap.
namespace bustap::script {

struct Tap {
    Timing timing = Timing::chunk;  ///< `chunk` reads every 16 ms, `line` stamps whole frames to the millisecond.
    std::uint32_t baud = 9600;
};

/// The warnings and errors, as "no-response@1 turnaround-noise".
[[nodiscard]] std::string faults_in(const std::vector<Finding>& findings);

class Script {
public:
    explicit Script(const Tap& tap = {}, const std::vector<std::string>& devices = {});

    Script& send(double silence_ms, std::string_view bytes);
    Script& exchange(std::string_view request, std::string_view reply) { return send(60, request).send(25, reply); }
    Script& repeat(int times, std::string_view request, std::string_view reply);
    /// The tap loses bytes before the next ones.
    Script& overrun();

    [[nodiscard]] double character_ms() const { return to_milliseconds(line_.character_time()); }

    void decode(const Decoder::Sink& sink) const;
    [[nodiscard]] BusReport report(const BusAnalysis::FindingSink& on_finding = {}) const;
    [[nodiscard]] std::string faults() const { return faults_in(report().findings); }
    /// The first finding with this id. Throws if there is none.
    [[nodiscard]] Finding finding(std::string_view id) const;

private:
    struct Piece {
        Time time{};
        std::string bytes;
        Interruption interruption = Interruption::none;
    };

    void add_byte(char byte, bool opens_frame);

    Timing timing_;
    LineSettings line_;
    std::shared_ptr<DeviceSetup> devices_;
    std::vector<Piece> pieces_;
    Time now_ = std::chrono::seconds{1};
    Interruption interruption_ = Interruption::none;
};

/// One protocol's way to read a process value.
struct Dialect {
    std::string_view name;
    std::function<std::string(int station)> request;
    std::function<std::string(int station, int value)> reply;
};

[[nodiscard]] const std::vector<Dialect>& dialects();

/// CompoWay/F for station 1 of Omron's E5 series.
namespace e5 {
inline constexpr std::uint32_t writing_on = 1U << 25U;
[[nodiscard]] std::string read_status();
[[nodiscard]] std::string status(std::uint32_t bits, int pv = 1000);
/// `address` as "C10003".
[[nodiscard]] std::string write(std::string_view address, int value);
[[nodiscard]] std::string written(std::string_view code = "0000");
}  // namespace e5

}  // namespace bustap::script
