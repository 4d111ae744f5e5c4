#include "tests/analysis/script.hpp"

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

#include "capture/source.hpp"
#include "dissectors/stations/device_setup.hpp"

namespace bustap::script {

Script::Script(const Tap& tap, const std::vector<std::string>& devices)
    : timing_(tap.timing), line_{.baud = tap.baud, .parity = Parity::even}, devices_(std::make_shared<DeviceSetup>()) {
    for (const std::string& device : devices) devices_->stations.push_back(parse_station_setup(device));
}

Script& Script::send(double silence_ms, std::string_view bytes) {
    now_ += std::chrono::duration_cast<Duration>(std::chrono::duration<double, std::milli>(silence_ms));
    for (std::size_t i = 0; i < bytes.size(); ++i) add_byte(bytes[i], i == 0);
    return *this;
}

void Script::add_byte(char byte, bool opens_frame) {
    constexpr Duration adapter_timer = std::chrono::milliseconds{16};
    Time time = now_;
    now_ += line_.character_time();
    if (timing_ == Timing::chunk) time = now_ - now_ % adapter_timer + adapter_timer;
    if (timing_ == Timing::line) time = std::chrono::floor<std::chrono::milliseconds>(now_);

    const bool is_new = timing_ == Timing::line
                            ? opens_frame
                            : timing_ != Timing::none && !pieces_.empty() && pieces_.back().time != time;
    if (pieces_.empty() || is_new || interruption_ != Interruption::none) {
        pieces_.push_back({.interruption = std::exchange(interruption_, Interruption::none)});
    }
    pieces_.back().time = time;
    pieces_.back().bytes += byte;
}

Script& Script::repeat(int times, std::string_view request, std::string_view reply) {
    for (int i = 0; i < times; ++i) exchange(request, reply);
    return *this;
}

Script& Script::overrun() {
    interruption_ = Interruption::overrun;
    return *this;
}

void Script::decode(const Decoder::Sink& sink) const {
    Decoder decoder({.line = line_, .devices = devices_}, sink);
    for (const Piece& piece : pieces_) {
        decoder.feed({.bytes = as_bytes(piece.bytes),
                      .time = piece.time,
                      .timing = timing_,
                      .edges = timing_ == Timing::line ? Edges::likely : Edges::arbitrary,
                      .interruption = piece.interruption});
    }
    decoder.finish();
}

BusReport Script::report(const BusAnalysis::FindingSink& on_finding) const {
    BusAnalysis analysis({}, on_finding);
    decode([&](const Message& message) { analysis.add(message); });
    analysis.finish();
    return analysis.report();
}

std::string faults_in(const std::vector<Finding>& findings) {
    std::string text;
    for (const Finding& finding : findings) {
        if (finding.severity == Severity::info) continue;
        text += fmt::format("{}{}", text.empty() ? "" : " ", finding.id);
        if (finding.station) text += fmt::format("@{}", *finding.station);
    }
    return text;
}

Finding Script::finding(std::string_view id) const {
    for (const Finding& finding : report().findings) {
        if (finding.id == id) return finding;
    }
    throw std::runtime_error(fmt::format("no finding {}; the faults are '{}'", id, faults()));
}

const std::vector<Dialect>& dialects() {
    using fmt::format;
    static const std::vector<Dialect> all{
        {"modbus-rtu", [](int s) { return wire::modbus(format("{:02X}0320000001", s)); },
         [](int s, int value) { return wire::modbus(format("{:02X}0302{:04X}", s, value)); }},
        {"compoway-f", [](int s) { return wire::compoway(format("{:02}0000101C00000000001", s)); },
         [](int s, int value) { return wire::compoway(format("{:02}000001010000{:08X}", s, value)); }},
        {"sysway", [](int s) { return wire::sysway(format("{:02}RX01", s)); },
         [](int s, int value) { return wire::sysway(format("{:02}RX00{:04}0000", s, value)); }},
        {"shimaden", [](int s) { return wire::shimaden(format("{:02X}1R01400", s)); },
         [](int s, int value) { return wire::shimaden(format("{:02X}1R00,{:04X}", s, value)); }},
    };
    return all;
}

std::string e5::read_status() { return wire::compoway("010000101C00000000002"); }

std::string e5::status(std::uint32_t bits, int pv) {
    return wire::compoway(fmt::format("01000001010000{:08X}{:08X}", pv, bits));
}

std::string e5::write(std::string_view address, int value) {
    return wire::compoway(fmt::format("010000102{}000001{:08X}", address, value));
}

std::string e5::written(std::string_view code) { return wire::compoway(fmt::format("0100000102{}", code)); }

}  // namespace bustap::script
