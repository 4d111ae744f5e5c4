#include <fmt/core.h>

#include "analysis/bus_analysis.hpp"
#include "capture/source.hpp"
#include "tests/analysis/script.hpp"
#include "tests/support/catch.hpp"

namespace bustap {
namespace {

using Catch::Contains;
using wire::modbus_tcp;

/// One server, and what passes between it and a client.
class Server {
public:
    Server& ask(int after_ms, const std::string& bytes) {
        return feed(after_ms, {.bytes = as_bytes(bytes), .side = Side::first});
    }
    Server& answer(int after_ms, const std::string& bytes) {
        return feed(after_ms, {.bytes = as_bytes(bytes), .side = Side::second});
    }
    Server& poll(int number, int unit = 1) {
        return ask(100, modbus_tcp(number, fmt::format("{:02X} 03 0010 0001", unit)))
            .answer(10, modbus_tcp(number, fmt::format("{:02X} 03 02 0005", unit)));
    }
    Server& end_connection(Event event) {
        feed(1, {.event = event});
        ++connection_;
        return *this;
    }

    Server& feed(int after_ms, Chunk chunk) {
        chunk.time = now_ += std::chrono::milliseconds{after_ms};
        chunk.timing = Timing::chunk;
        chunk.edges = Edges::likely;
        chunk.connection = connection_;
        chunk.link = &link_named("192.0.2.1:502", Medium::network, true);
        chunk.client = &client_at("192.0.2.9");
        decoder_.feed(chunk);
        return *this;
    }

    std::string faults() {
        decoder_.finish();
        analysis_.finish();
        return script::faults_in(analysis_.findings());
    }

    [[nodiscard]] BusReport report() const { return analysis_.report(); }

private:
    BusAnalysis analysis_{{}};
    Decoder decoder_{{}, [this](const Message& message) { analysis_.add(message); }};
    Time now_{};
    std::uint32_t connection_ = 1;
};

TEST_CASE_METHOD(Server, "A gateway's exception is the silence of the unit behind it") {
    for (int i = 0; i < 10; ++i) {
        poll(3 * i).ask(10, modbus_tcp(3 * i + 1, "07 03 0010 0001")).answer(500, modbus_tcp(3 * i + 1, "07 83 0B"));
        if (i == 5) ask(10, modbus_tcp(3 * i + 2, "01 03 0010 0001")).answer(500, modbus_tcp(3 * i + 2, "01 83 0A"));
    }
    CHECK(faults() == "silent-station@7 no-response@1");
    CHECK_THAT(report().findings.at(0).message, Contains("code 0B"));
    CHECK(report().stations.at(1).unanswered == 10);
}

TEST_CASE_METHOD(Server, "A unit that never answers is silent, whether or not the client numbers its requests") {
    const int step = GENERATE(0, 1);
    for (int i = 0; i < 10; ++i) ask(100, modbus_tcp(2 * i * step, "07 03 0010 0001")).poll((2 * i + 1) * step);
    CHECK(faults() == "silent-station@7");
}

TEST_CASE_METHOD(Server, "Requests that overlap are no fault, however slow their replies") {
    for (int i = 0; i < 30; i += 3) {
        for (int n : {0, 1, 2}) ask(1, modbus_tcp(i + n, fmt::format("01 03 00{}0 0001", n)));
        for (int n : {2, 0, 1}) answer(300, modbus_tcp(i + n, "01 03 02 0005"));
    }
    CHECK(faults().empty());
}

TEST_CASE_METHOD(Server, "A reply after the client's time-out is late") {
    poll(1).ask(100, modbus_tcp(2, "01 03 0010 0001")).ask(1000, modbus_tcp(3, "01 03 0020 0001"));
    answer(50, modbus_tcp(2, "01 03 02 0005")).answer(10, modbus_tcp(3, "01 03 02 0005")).poll(4);
    CHECK(faults() == "late-response@1");
}

TEST_CASE_METHOD(Server, "A reply with another transaction number is named, and is no time-out") {
    for (int i = 1; i < 10; ++i) ask(20, modbus_tcp(i, "01 03 0010 0001")).answer(5, modbus_tcp(0, "01 03 02 0005"));
    CHECK(faults() == "wrong-transaction@1");
}

TEST_CASE_METHOD(Server, "Replies that are always one number behind are misnumbered") {
    for (int i = 1; i < 10; ++i)
        ask(50, modbus_tcp(i, "01 03 0010 0001")).answer(5, modbus_tcp(i - 1, "01 03 02 0005"));
    CHECK(faults() == "wrong-transaction@1");
}

TEST_CASE_METHOD(Server, "A reply of another function does not fit") {
    poll(1).ask(20, modbus_tcp(2, "01 03 0010 0001")).answer(5, modbus_tcp(2, "01 06 0010 0001")).poll(3);
    CHECK(faults() == "malformed-reply@1");
}

TEST_CASE_METHOD(Server, "A reply that the capture lost is no time-out") {
    poll(1).ask(100, modbus_tcp(2, "01 03 0010 0001")).ask(1000, modbus_tcp(3, "01 03 0010 0001"));
    feed(0, {.side = Side::second, .interruption = Interruption::skipped})
        .answer(10, modbus_tcp(3, "01 03 02 0005"))
        .poll(4);
    CHECK(faults().empty());
    CHECK(report().stations.at(0).responses == 3);
}

TEST_CASE_METHOD(Server, "Connections that are refused, reset or opened for each poll are named") {
    SECTION("refused") {
        CHECK(poll(1).end_connection(Event::closed).end_connection(Event::refused).faults() == "connection-refused");
    }
    SECTION("reset") { CHECK(poll(1).end_connection(Event::reset_by_server).poll(2).faults() == "connection-reset"); }
    SECTION("each poll") {
        for (int i = 0; i < 10; ++i) poll(0).poll(1, 2).end_connection(Event::closed);
        CHECK(faults() == "connection-per-poll");
    }
    SECTION("now and then") {
        for (int i = 0; i < 10; ++i) poll(0).poll(1).poll(2).end_connection(Event::reset_by_client);
        CHECK(faults().empty());
    }
}

TEST_CASE_METHOD(Server, "The report says which client asked, and which wrote") {
    poll(1).ask(10, modbus_tcp(2, "01 06 0020 0007")).answer(10, modbus_tcp(2, "01 06 0020 0007"));
    CHECK(faults().empty());
    CHECK(report().stations.at(0).clients == std::vector<std::string>{"192.0.2.9"});
    CHECK_THAT(report().findings.at(0).message, Contains("Sent by 192.0.2.9"));
}

}  // namespace
}  // namespace bustap
