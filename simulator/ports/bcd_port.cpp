#include "simulator/ports/bcd_port.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "simulator/ports/port_station.hpp"

namespace bustap::simulator {
namespace {

using namespace std::chrono_literals;

class BcdHost {
public:
    BcdHost(const Scenario& scenario, std::FILE* file)
        : scenario_(scenario), file_(file), dice_(scenario.seed), stations_(port_stations(scenario, dice_)) {}

    void run() {
        declare_wires();
        for (std::uint64_t round = 0;; ++round) {
            const Duration next_round = now_ + scenario_.poll_period;
            for (std::size_t place = 0; place < stations_.size(); ++place) {
                if (std::ferror(file_) != 0 || !goes_on(scenario_, now_, transfers_)) return stamp();
                visit(place, round);
            }
            now_ = std::max(now_, next_round);
        }
    }

private:
    /// Adjacent wires of the dump.
    struct WireRun {
        std::size_t first = 0;
        std::size_t width = 1;
    };
    static constexpr WireRun dsl{0, 6};
    static constexpr WireRun wd{6, 4};
    static constexpr WireRun rd{10, 4};
    static constexpr WireRun busy{14, 1};
    static constexpr std::size_t first_val = 15;

    static char code_of(std::size_t wire) { return static_cast<char>('A' + wire); }

    void put(const std::string& text) { static_cast<void>(std::fputs(text.c_str(), file_)); }

    void declare_wires() {
        std::vector<std::string> names;
        for (const auto& [name, run] : {std::pair{"DSL", dsl}, std::pair{"WD", wd}, std::pair{"RD", rd}}) {
            for (std::size_t i = 1; i <= run.width; ++i) names.push_back(fmt::format("{}{}", name, i));
        }
        names.emplace_back("BUSY");
        for (const PortStation& station : stations_) names.push_back(fmt::format("VAL{}", station.number()));
        put("$timescale 1 us $end\n$scope module port $end\n");
        for (std::size_t i = 0; i < names.size(); ++i)
            put(fmt::format("$var wire 1 {} {} $end\n", code_of(i), names[i]));
        put("$upscope $end\n$enddefinitions $end\n#0\n");
        for (std::size_t i = 0; i < names.size(); ++i) put(fmt::format("1{}\n", code_of(i)));
        is_active_.resize(names.size());
    }

    void stamp() { put(fmt::format("#{}\n", now_ / 1us)); }

    /// The wires are active low.
    void set(Duration after, WireRun run, unsigned bits) {
        now_ += after;
        std::string changes;
        for (std::size_t wire = run.first; wire < run.first + run.width; ++wire, bits >>= 1U) {
            const bool is_active = (bits & 1U) != 0;
            if (is_active_[wire] != is_active) changes += fmt::format("{}{}\n", is_active ? 0 : 1, code_of(wire));
            is_active_[wire] = is_active;
        }
        if (changes.empty()) return;
        stamp();
        put(changes);
    }

    /// A digit to each hexadecimal place of `digits`, the lowest first.
    void transfer(unsigned code, unsigned digits, unsigned count = 4) {
        const bool writes = code < 0x20;
        for (unsigned place = 0; place < count; ++place, digits >>= 4U) {
            set(20ms, wd, writes ? digits : 0);
            set(10ms, dsl, code + place);
            set(5ms + dice_.up_to(20ms), busy, 1);
            set(20ms, rd, writes ? 0 : digits);
            set(20ms + dice_.up_to(10ms), busy, 0);
        }
        ++transfers_;
    }

    static unsigned as_bcd(int number) { return parse_hex(std::to_string(number)).value_or(0); }

    void visit(std::size_t place, std::uint64_t round) {
        PortStation& station = stations_[place];
        const WireRun val{first_val + place};
        station.controller.advance_to(now_, dice_);
        const unsigned set_point = as_bcd(station.controller.set_point);
        set(30ms, val, 1);
        if (round == 0) {
            constexpr unsigned thermocouple_k = 2;
            transfer(0x3F, thermocouple_k, 1);
            transfer(0x17, 1, 1);
            transfer(0x04, set_point);
        }
        if (station.suffers(Fault::short_transfer, round)) transfer(0x04, set_point, 3);
        if (station.suffers(Fault::undefined_select_code, round)) transfer(0x14, 0, 1);
        if (station.suffers(Fault::bad_digit, round)) transfer(0x04, 0x00B4);
        transfer(0x20, as_bcd(counts(station.controller.zones.front().temperature(), 0)));
        if (round % 10 == 0) transfer(0x24, set_point);
        set(station.suffers(Fault::port_timing, round) ? 5ms : 30ms, val, 0);
    }

    const Scenario& scenario_;
    std::FILE* file_;
    Dice dice_;
    std::vector<PortStation> stations_;
    std::vector<bool> is_active_;
    Duration now_{};
    std::uint64_t transfers_ = 0;
};

}  // namespace

void write_bcd_port(const Plant& plant, std::FILE* file) { BcdHost(plant.buses.front(), file).run(); }

}  // namespace bustap::simulator
