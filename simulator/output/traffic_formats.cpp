#include "simulator/output/traffic_formats.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/spelling.hpp"
#include "base/time_text.hpp"
#include "platform/local_clock.hpp"
#include "simulator/output/packet_files.hpp"
#include "simulator/ports/bcd_port.hpp"
#include "simulator/ports/can_files.hpp"

namespace bustap::simulator {
namespace {

/// `show` appends a chunk's part of the file.
template <typename Show>
void write_each(const Plant& plant, std::FILE* file, std::string text, Show show) {
    const auto traffic = simulate_plant(plant);
    while (const Chunk* chunk = traffic->next()) {
        if (!chunk->bytes.empty()) show(text, *chunk);
        if (std::fwrite(text.data(), 1, text.size(), file) != text.size()) return;
        text.clear();
    }
}

void write_byte_table(const Plant& plant, std::FILE* file) {
    write_each(plant, file, "Time [s],Value,Parity Error,Framing Error\n", [&](std::string& out, const Chunk& chunk) {
        const auto error = [&](Marks kind) {
            return !chunk.marks.empty() && (chunk.marks[0] & kind) != 0 ? "Error" : "";
        };
        append_seconds(out, chunk.time - plant.buses.front().start, 7);
        out += fmt::format(",0x{:02X},{},{}\n", chunk.bytes[0], error(mark::parity), error(mark::framing));
    });
}

void write_log(const Plant& plant, std::FILE* file) {
    LocalClock clock;
    write_each(plant, file, "", [&](std::string& out, const Chunk& chunk) {
        clock.append_date_and_time(out, chunk.time, 3);
        append_spaced_hex(out += chunk.side == Side::first ? " TX: " : " RX: ", chunk.bytes);
        out += '\n';
    });
}

void write_raw(const Plant& plant, std::FILE* file) {
    write_each(plant, file, "", [](std::string& out, const Chunk& chunk) { out += as_text(chunk.bytes); });
}

}  // namespace

std::span<const TrafficFormat> traffic_formats() {
    static const std::vector<TrafficFormat> formats{
        {.name = "pcap", .endings = {".pcap"}, .timing = Timing::chunk, .write = write_recording, .holds_links = true},
        {.name = "pcapng",
         .endings = {".pcapng"},
         .timing = Timing::chunk,
         .write = write_interfaces,
         .holds_links = true},
        {.name = "csv", .endings = {".csv"}, .timing = Timing::byte, .write = write_byte_table, .is_text = true},
        {.name = "log", .endings = {".log", ".txt"}, .timing = Timing::line, .write = write_log, .is_text = true},
        {.name = "raw", .endings = {".bin", ".raw"}, .timing = Timing::none, .write = write_raw},
        {.name = "network", .timing = Timing::line, .write = write_network, .through_gateway = true},
        {.name = "candump",
         .endings = {".log", ".txt"},
         .timing = Timing::chunk,
         .write = write_candump,
         .is_text = true,
         .medium = Medium::can},
        {.name = "socketcan",
         .endings = {".pcap"},
         .timing = Timing::chunk,
         .write = write_socketcan,
         .medium = Medium::can},
        {.name = "vcd",
         .endings = {".vcd"},
         .timing = Timing::byte,
         .write = write_bcd_port,
         .is_text = true,
         .medium = Medium::parallel},
    };
    return formats;
}

Medium medium_of(const Plant& plant) {
    for (const Scenario& bus : plant.buses) {
        if (medium_of(bus) == Medium::serial) continue;
        if (plant.buses.size() == 1 && !plant.duplex) return medium_of(bus);
        throw UsageError(fmt::format("{} is simulated as one bus alone: leave out other links and --duplex.",
                                     family(bus.stations.front().kind).protocol));
    }
    return Medium::serial;
}

std::vector<std::string_view> format_names(Medium medium) {
    std::vector<std::string_view> names;
    for (const TrafficFormat& format : traffic_formats()) {
        if (format.medium == medium) names.push_back(format.name);
    }
    return names;
}

void check_format(const Plant& plant, const TrafficFormat& format) {
    if (format.medium != medium_of(plant)) {
        throw UsageError(fmt::format("the format {} cannot hold {}. Choose {}.", format.name,
                                     family(plant.buses.front().stations.front().kind).protocol,
                                     alternatives(format_names(medium_of(plant)))));
    }
    if (!format.holds_links && plant.tap_points().size() > 1) {
        throw UsageError(
            fmt::format("the format {} holds one two-wire bus. For several links or --duplex, write a .pcap or .pcapng "
                        "file, or use --pty.",
                        format.name));
    }
    if (!format.through_gateway) return;
    const Scenario& bus = plant.buses.front();
    const Family& fitting =
        *std::ranges::find_if(families(), [](const Family& each) { return each.gateway != nullptr; });
    for (const SimulatedStation& station : bus.stations) {
        if (family(station.kind).gateway != nullptr) continue;
        throw UsageError(
            fmt::format("station {0} speaks {1}, which the simulated gateway does not. Give --station {0}={2},{3}.",
                        station.number, family(station.kind).protocol, fitting.model, fitting.protocol));
    }
    if (std::ranges::count(bus.faults, Fault::unreadable_line, &Injection::fault) > 0) {
        throw UsageError("unreadable-line is a fault of the tap's wiring, and a network capture has no tap.");
    }
}

}  // namespace bustap::simulator
