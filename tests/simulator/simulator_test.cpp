#include "simulator/simulator.hpp"

#include "base/error.hpp"
#include "dissectors/decoder.hpp"
#include "simulator/real_time.hpp"
#include "simulator/scenario.hpp"
#include "tests/support/catch.hpp"

namespace bustap::simulator {
namespace {

using namespace std::chrono_literals;

struct Received {
    std::string bytes;
    std::vector<Time> times;
    std::size_t longest_chunk = 0;

    bool operator==(const Received&) const = default;
};

Received read_all(const std::unique_ptr<Source>& source) {
    Received received;
    while (const Chunk* chunk = source->next()) {
        received.bytes += as_text(chunk->bytes);
        received.times.push_back(chunk->time);
        received.longest_chunk = std::max(received.longest_chunk, chunk->bytes.size());
    }
    return received;
}

Received listen_to(const Scenario& scenario) { return read_all(simulate(scenario)); }

void decode_all(const Scenario& scenario, const Decoder::Sink& sink) {
    Decoder decoder({.devices = std::make_shared<DeviceSetup>(device_setup(scenario))}, sink);
    const auto source = simulate(scenario);
    while (const Chunk* chunk = source->next()) decoder.feed(*chunk);
    decoder.finish();
}

TEST_CASE("The seed decides the traffic") {
    CHECK((listen_to({.seed = 7}) == listen_to({.seed = 7})));
    CHECK((listen_to({.seed = 7}).bytes != listen_to({.seed = 8}).bytes));
}

TEST_CASE("Every timing gives the same bytes, and time runs forward, whatever the fault") {
    const auto baud = GENERATE(1200U, 921'600U);
    for (const std::string_view id : all_fault_ids().first(static_cast<std::size_t>(Fault::lost_fragment))) {
        CAPTURE(id, baud);
        Scenario scenario{.faults = {parse_injection(id)}, .line = {.baud = baud}, .duration = {}, .frames = 300};
        const std::string bytes = listen_to(scenario).bytes;
        for (const Timing timing : {Timing::chunk, Timing::byte, Timing::line}) {
            scenario.timing = timing;
            const Received received = listen_to(scenario);
            CHECK((received.bytes == bytes));
            CHECK(std::ranges::is_sorted(received.times));
            CHECK(received.longest_chunk <= (timing == Timing::byte ? 1 : 62));
        }
    }
}

TEST_CASE("A healthy bus decodes wholly at any speed and timing") {
    const Scenario scenario{.line = {.baud = GENERATE(300U, 9600U, 921'600U)},
                            .timing = GENERATE(Timing::none, Timing::line, Timing::chunk, Timing::byte),
                            .duration = {},
                            .frames = 600};
    CAPTURE(scenario.line.baud, scenario.timing);
    std::uint64_t good = 0;
    decode_all(scenario, [&](const Message& message) {
        const Turn expected = message.n % 2 == 1 ? Turn::first_try : Turn::answer;
        good += message.frame.check == Check::ok && message.turn == expected && !message.error ? 1 : 0;
    });
    CHECK(good == 600);
}

TEST_CASE("Every controller heats from room temperature and settles at each set point") {
    const DeviceKind kind = GENERATE(DeviceKind::e5cc_compoway, DeviceKind::e5cc_modbus, DeviceKind::e5cn_compoway,
                                     DeviceKind::e5cn_sysway, DeviceKind::e5af, DeviceKind::e5ze);
    std::vector<double> curve;
    decode_all({.stations = {{1, kind}}, .duration = 650s, .poll_period = 10s}, [&](const Message& message) {
        if (!message.values.empty() && message.values[0].name == "pv")
            curve.push_back(message.values[0].value.value_or(0));
    });
    CAPTURE(kind, curve);
    REQUIRE(curve.size() == 65);
    CHECK(curve[0] == Approx(22).margin(3));
    CHECK(std::is_sorted(curve.begin() + 1, curve.begin() + 8));
    CHECK(curve[32] == Approx(180).margin(3));
    CHECK(curve[64] == Approx(220).margin(3));
}

TEST_CASE("In real time the history comes at once, and nothing comes early") {
    Scenario scenario{.stations = {{1, DeviceKind::e5cc_modbus}}, .duration = 100'500ms, .poll_period = 10s};
    const std::string expected = listen_to(scenario).bytes;
    scenario.start = wall_clock() - 99'700ms;
    const Received received = read_all(in_real_time(simulate(scenario)));
    CHECK((received.bytes == expected));
    CHECK(std::ranges::is_sorted(received.times));
    CHECK(wall_clock() >= scenario.start + 100s);
}

TEST_CASE("Faults go to stations that can show them") {
    const std::vector<Injection> placed =
        placed_faults({.faults = {{Fault::no_response}, {Fault::short_silence}, {Fault::silent_station}}});
    REQUIRE(placed.size() == 3);
    for (const Injection& injection : placed) {
        CHECK(injection.station == (injection.fault == Fault::silent_station  ? 7
                                    : injection.fault == Fault::short_silence ? 2
                                                                              : 1));
    }
    CHECK_THROWS_AS(placed_faults({.faults = {{Fault::silent_station, 2}, {Fault::gap_in_frame}}}), UsageError);
}

}  // namespace
}  // namespace bustap::simulator
