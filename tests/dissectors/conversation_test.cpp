#include "dissectors/words/summary.hpp"
#include "tests/dissectors/wire.hpp"
#include "tests/support/catch.hpp"

namespace bustap::wire {
namespace {

std::vector<Turn> turns(const std::vector<Row>& rows) { return column(rows, &Row::turn); }

struct Talk {
    std::string write = modbus("01 06 0010 0001");
    std::string read_a = modbus("01 03 0010 0001");
    std::string read_b = modbus("01 03 0020 0001");
    std::string read_other = modbus("02 03 0010 0001");
    std::string data = modbus("01 03 02 0005");
    std::string other_data = modbus("02 03 02 0005");
};

using enum Turn;

TEST_CASE_METHOD(Talk, "latency runs from the request's end to the reply's start") {
    CHECK(Bus().exact(0, read_a).exact(12.5, data).finish().at(1).latency_ms == Approx(12.5));
    CHECK(Bus().read(0, read_a).read(30, data).finish().at(1).latency_ms == Approx(30));
    CHECK(rows_of({read_a, data}).at(1).latency_ms == -1);
}

TEST_CASE_METHOD(Talk, "a log in whole seconds gives no latency") {
    Bus bus;
    for (const std::string& frame : {read_a, data}) {
        bus.feed({.bytes = as_bytes(frame),
                  .time = std::chrono::seconds{5},
                  .timing = Timing::line,
                  .edges = Edges::likely});
    }
    const Row reply = bus.finish().at(1);
    CHECK(reply.request == 1);
    CHECK(reply.latency_ms == -1);
}

TEST_CASE_METHOD(Talk, "a copy of a write is its reply, unless the host has timed out") {
    CHECK(turns(Bus().read(0, write).read(500, write).read(10, write).finish()) ==
          std::vector{first_try, retry, answer});
    CHECK(turns(rows_of({write, write, write, write})) == std::vector{first_try, answer, first_try, answer});
}

TEST_CASE("a request is no refusal of a damaged reply that looked like a request") {
    std::string damaged = sysway("01RX0002500000");
    damaged[5] = '1';
    const auto rows = rows_of({sysway("01RX01"), damaged, sysway("01RX01"), sysway("01RX0002500000")});
    CHECK(rows.at(2).role == Role::request);
    CHECK(rows.at(2).error.empty());
    CHECK(rows.at(3).request == 3);
}

TEST_CASE_METHOD(Talk, "a short time-out is learned from other retries") {
    const auto rows =
        Bus().exact(0, read_a).exact(100, read_a).exact(10, data).exact(10, write).exact(100, write).finish();
    CHECK(rows.at(4).turn == retry);
}

TEST_CASE_METHOD(Talk, "a slow station is learned from the host not waiting") {
    const auto rows = Bus()
                          .read(0, write)
                          .read(400, write)
                          .read(30, read_other)
                          .read(10, other_data)
                          .read(30, write)
                          .read(400, write)
                          .finish();
    CHECK(rows.at(5).turn == answer);
}

TEST_CASE_METHOD(Talk, "a broadcast is never answered by its copy") {
    const std::string all = modbus("00 06 0010 0001");
    CHECK(turns(rows_of({all, all})) == std::vector{first_try, first_try});
}

TEST_CASE_METHOD(Talk, "late and second replies are paired with their own requests") {
    const auto lagging = rows_of({read_a, read_other, data, other_data});
    CHECK(turns(lagging) == std::vector{first_try, first_try, late, answer});
    CHECK(lagging[2].request == 1);
    CHECK(turns(rows_of({read_a, data, data})) == std::vector{first_try, answer, duplicate});
    // A twin's reply to a write looks like a new request, but only a station that has just answered twice has a twin.
    CHECK(turns(rows_of({read_a, data, data, write, write, write})) ==
          std::vector{first_try, answer, duplicate, first_try, answer, duplicate});
    CHECK(turns(rows_of({read_a, data, data, read_a, data, write, write, write, write})).at(7) == first_try);
}

TEST_CASE_METHOD(Talk, "a host's own echo is no new request") {
    CHECK(turns(rows_of({read_a, read_a, data, write, write, write})) ==
          std::vector{first_try, echo, answer, first_try, echo, answer});
    Bus log;
    log.untimed(write, Edges::likely, Side::first)
        .untimed(write, Edges::likely, Side::second)
        .untimed(write, Edges::likely, Side::second);
    CHECK(log.finish().at(2).turn == answer);
}

TEST_CASE_METHOD(Talk, "a reply gets no meaning from a request that may not be its own") {
    std::string damaged = read_b;
    damaged[5] ^= 2;
    CHECK(rows_of({read_a, data}).back().accesses == 1);
    CHECK(rows_of({read_a, damaged, data}).back().accesses == 0);
    CHECK(rows_of({read_a, std::string(8, '\xEE'), data}).back().accesses == 0);
    CHECK(rows_of({read_a, modbus("01 03 04 00050006")}).back().accesses == 0);
    CHECK(rows_of({read_a, read_b, data, data, read_a, read_b, data}).back().accesses == 0);
    const auto rows = Bus().untimed(read_a).feed({.interruption = Interruption::overrun}).untimed(data).finish();
    CHECK(rows.back().request == 0);
}

TEST_CASE_METHOD(Talk, "stations that answer a broadcast, or from another address, are paired") {
    CHECK(rows_of({modbus("00 03 0010 0001"), data}).at(1).request == 1);
    CHECK(rows_of({modbus("FE 03 0010 0001"), data}).at(1).request == 1);
}

TEST_CASE_METHOD(Talk, "a snapshot of the dissector carries on alike") {
    std::vector<ByteBuffer> store;
    std::vector<Frame> frames;
    Segmenter segmenter({}, [&](const Frame& frame) {
        frames.push_back(frame);
        frames.back().bytes = store.emplace_back(frame.bytes.begin(), frame.bytes.end());
    });
    const std::string bytes = read_a + data;
    segmenter.feed({.bytes = as_bytes(bytes)});
    segmenter.finish();

    Dissector original({});
    original.dissect(frames.at(0));
    Dissector snapshot = original;
    const std::string expected = summary(original.dissect(frames.at(1)));
    const Message& again = snapshot.dissect(frames.at(1));
    CHECK(again.request == 1U);
    CHECK(summary(again) == expected);
}

}  // namespace
}  // namespace bustap::wire
