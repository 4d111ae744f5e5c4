// Findings about the line and the conversation, in every protocol and through every kind of tap.
#include <bit>
#include <random>

#include "analysis/findings/rule.hpp"
#include "tests/analysis/script.hpp"
#include "tests/support/catch.hpp"

namespace bustap::script {
namespace {

void on_every_bus(const std::function<void(Script&, const Dialect&)>& check) {
    for (const Dialect& dialect : dialects()) {
        for (const Timing timing : {Timing::none, Timing::line, Timing::chunk, Timing::byte}) {
            for (const std::uint32_t baud : {1200U, 9600U, 115200U}) {
                CAPTURE(dialect.name, timing, baud);
                Script bus({timing, baud});
                check(bus, dialect);
            }
        }
    }
}

/// Long enough for Modbus at any speed.
double turn(const Script& bus) { return 4 * bus.character_ms() + 2; }

void poll(Script& bus, const Dialect& dialect, int station, int value = 100) {
    bus.send(turn(bus), dialect.request(station)).send(turn(bus), dialect.reply(station, value));
}

std::string random_bytes(std::size_t size, unsigned seed) {
    std::mt19937 random(seed);
    std::string bytes(size, '\0');
    for (char& byte : bytes) byte = static_cast<char>(random());
    return bytes;
}

TEST_CASE("A healthy bus raises nothing, wherever the capture starts and ends") {
    on_every_bus([](Script& bus, const Dialect& dialect) {
        const std::string request = dialect.request(1);
        const std::string reply = dialect.reply(1, 100);
        for (std::size_t cut = 0; cut <= reply.size(); cut += 2) {
            CAPTURE(cut);
            Script part = bus;
            part.send(0, reply.substr(std::min(cut, reply.size())));
            for (int i = 0; i < 4; ++i) poll(part, dialect, 1 + i % 2, 100 + i);
            part.send(turn(bus), request).send(turn(bus), reply.substr(0, cut));
            CHECK(part.faults().empty());
        }
    });
}

TEST_CASE("The start of a frame that passes for a whole damaged one is no fault at the end") {
    const auto timing = GENERATE(Timing::none, Timing::chunk, Timing::byte);
    std::vector<Dialect> all = dialects();
    all.push_back({"a Modbus reply that is longer than its request", [](int) { return wire::modbus("010300000004"); },
                   [](int, int) { return wire::modbus("0103080000039602000000"); }});
    for (const Dialect& dialect : all) {
        const std::string exchange = dialect.request(1) + dialect.reply(1, 100);
        for (std::size_t cut = 1; cut < exchange.size(); ++cut) {
            CAPTURE(dialect.name, timing, cut);
            const std::size_t asked = std::min(cut, dialect.request(1).size());
            Script bus({timing});
            bus.repeat(3, dialect.request(1), dialect.reply(1, 100));
            CHECK(bus.exchange(exchange.substr(0, asked), exchange.substr(asked, cut - asked)).faults().empty());
        }
    }
}

TEST_CASE("A reply that opens the capture and looks like its request is no time-out") {
    const Dialect& modbus = dialects().front();
    const std::string write = wire::modbus("010600100001");
    Script bus({GENERATE(Timing::none, Timing::chunk, Timing::byte)});
    bus.send(0, write).repeat(3, modbus.request(1), modbus.reply(1, 100));
    CHECK(bus.faults().empty());
    CHECK(bus.send(60, write).exchange(modbus.request(1), modbus.reply(1, 100)).faults() == "no-response@1");
}

TEST_CASE("A station that never answers is told from one that misses requests") {
    on_every_bus([](Script& bus, const Dialect& dialect) {
        for (int i = 0; i < 10; ++i) {
            bus.send(turn(bus), dialect.request(7)).send(500, "");
            if (i % 5 == 2) bus.send(0, dialect.request(1)).send(500, "");
            poll(bus, dialect, 1);
        }
        CHECK(bus.faults() == "silent-station@7 no-response@1");
        CHECK(bus.finding("silent-station").count == 10);
        CHECK(bus.finding("no-response").frames == std::vector<std::uint64_t>{8, 24});
    });
}

TEST_CASE("A late reply is no time-out") {
    on_every_bus([](Script& bus, const Dialect& dialect) {
        for (int i = 0; i < 5; ++i) {
            bus.send(200, dialect.request(1)).send(100, dialect.request(2));
            bus.send(turn(bus), dialect.reply(1, 100)).send(turn(bus), dialect.reply(2, 200));
        }
        CHECK(bus.faults() == "late-response@1");
        CHECK(bus.report().stations.at(0).unanswered == 0);
    });
}

TEST_CASE("Two replies to one request show a twin") {
    on_every_bus([](Script& bus, const Dialect& dialect) {
        for (int i = 0; i < 5; ++i) {
            poll(bus, dialect, 3);
            bus.send(turn(bus), dialect.reply(3, 207));
            poll(bus, dialect, 4);
        }
        CHECK(bus.faults() == "duplicate-station@3");
    });
}

TEST_CASE("On the wire, two second replies show a twin that seldom answers") {
    const Dialect& dialect = dialects()[1];
    Script bus;
    bus.repeat(30, dialect.request(3), dialect.reply(3, 1)).send(20, dialect.reply(3, 2));
    CHECK(bus.faults().empty());
    bus.exchange(dialect.request(3), dialect.reply(3, 1)).send(20, dialect.reply(3, 2));
    CHECK(bus.faults() == "duplicate-station@3");
}

TEST_CASE("A twin's reply is known where it looks like a request, until the twin is gone") {
    const Dialect& modbus = dialects().front();
    const std::string write = wire::modbus("030600100001");
    Script bus({GENERATE(Timing::none, Timing::chunk, Timing::byte)});
    for (int i = 0; i < 3; ++i) bus.exchange(modbus.request(3), modbus.reply(3, 1)).send(20, modbus.reply(3, 2));
    bus.exchange(write, write).send(20, write).exchange(modbus.request(3), modbus.reply(3, 1));
    bus.repeat(9, write, write);
    CHECK(bus.faults() == "duplicate-station@3");
    CHECK(bus.finding("duplicate-station").count == 4);
}

TEST_CASE("A second reply is no late one to a request of another kind") {
    const Dialect& modbus = dialects().front();
    Script bus;
    bus.send(0, wire::modbus("030100000008")).exchange(modbus.request(3), modbus.reply(3, 1));
    CHECK(bus.send(20, modbus.reply(3, 2)).faults() == "duplicate-station@3 no-response@3");
}

TEST_CASE("A flipped bit anywhere in a reply is damage of that station, and no time-out") {
    on_every_bus([](Script& bus, const Dialect& dialect) {
        for (int i = 0; i < 3; ++i) poll(bus, dialect, 1 + i % 2);
        const std::string reply = dialect.reply(2, 100);
        for (std::size_t i = 0; i < reply.size(); ++i) {
            std::string hit = reply;
            hit[i] = static_cast<char>(hit[i] ^ 1 << i % 7);
            bus.send(turn(bus), dialect.request(2)).send(turn(bus), hit);
            poll(bus, dialect, 1);
            poll(bus, dialect, 2);
        }
        CHECK(bus.faults() == "checksum-errors@2");
        CHECK(bus.finding("checksum-errors").count == reply.size());
    });
}

TEST_CASE("Stray bytes after frames are neither damage nor a short silence") {
    on_every_bus([](Script& bus, const Dialect& dialect) {
        for (int i = 0; i < 9; ++i) {
            const std::string stray(1, "\x00\xFE\xFF"[i % 3]);
            bus.send(turn(bus), dialect.request(1) + stray).send(turn(bus), dialect.reply(1, 100 + i) + stray);
        }
        CHECK(bus.faults() == "turnaround-noise");
    });
}

TEST_CASE("Bytes that the tap lost are no fault of the bus") {
    on_every_bus([](Script& bus, const Dialect& dialect) {
        for (int i = 0; i < 4; ++i) {
            poll(bus, dialect, 1);
            bus.send(turn(bus), dialect.request(1))
                .send(turn(bus), dialect.reply(1, 100).substr(0, 2 * static_cast<std::size_t>(i)));
            bus.overrun().send(100, dialect.reply(1, 100).substr(3));
        }
        CHECK(bus.faults().empty());
    });
}

TEST_CASE("Timing faults need exact times") {
    const Dialect& modbus = dialects().front();
    const auto timing = GENERATE(Timing::none, Timing::line, Timing::chunk, Timing::byte);
    const auto baud = GENERATE(2400U, 19200U, 115200U);
    CAPTURE(timing, baud);
    const auto faults = [&](double silence, double pause) {
        Script bus({timing, baud});
        // Above 19200 baud the limits are fixed, as if a character took half a millisecond.
        const double character = std::max(bus.character_ms(), 0.5);
        const std::string reply = modbus.reply(4, 100);
        for (int i = 0; i < 5; ++i) {
            bus.send(50, modbus.request(4)).send(silence * character, reply.substr(0, 4));
            bus.send(pause * character, reply.substr(4));
        }
        return bus.faults();
    };
    CHECK(faults(3.5, 1.5).empty());
    CHECK(faults(0, 0) == (timing == Timing::byte ? "short-silence@4" : ""));
    CHECK(faults(3, 0) == (timing == Timing::byte ? "short-silence@4" : ""));
    CHECK(faults(5, 2) == (timing == Timing::byte ? "gap-in-frame@4" : ""));
    CHECK(faults(5, 6) == (timing == Timing::byte ? "gap-in-frame@4" : ""));
}

TEST_CASE("Text protocols have no rule of silence") {
    for (const Dialect& dialect : std::span{dialects()}.subspan(1)) {
        Script bus({Timing::byte});
        const std::string reply = dialect.reply(1, 100);
        for (int i = 0; i < 5; ++i)
            bus.send(50, dialect.request(1)).send(0.1, reply.substr(0, 6)).send(3, reply.substr(6));
        CHECK(bus.faults().empty());
    }
}

TEST_CASE("Noise is an unreadable line, and holds no stations") {
    const auto timing = GENERATE(Timing::none, Timing::chunk, Timing::byte);
    const auto size = GENERATE(40U, 700U, 20'000U);
    Script bus({timing});
    for (unsigned sent = 0; sent < size; sent += 10) bus.send(40, random_bytes(10, sent));
    CAPTURE(timing, size);
    CHECK(bus.faults() == "unreadable-line");
    CHECK(bus.report().stations.empty());
}

TEST_CASE("A long frame that holds by chance does not make noise readable") {
    const std::string lucky = wire::modbus("1F27" + std::string(300, '6'));
    Script bus({GENERATE(Timing::chunk, Timing::byte)});
    const auto send_noise = [&] { bus.send(60, std::string(60, '\xE2')); };
    SECTION("alone") {
        send_noise();
        bus.send(60, lucky);
        send_noise();
        CHECK(bus.faults() == "unreadable-line");
        CHECK(bus.report().stations.empty());
    }
    SECTION("nor if it recurs among damaged frames like it") {
        std::string unlucky = lucky;
        unlucky[9] = '\x67';
        for (int i = 0; i < 4; ++i) {
            send_noise();
            bus.send(60, lucky).repeat(2, unlucky, unlucky);
        }
        CHECK(bus.faults() == "unreadable-line");
    }
    SECTION("but a vendor's exchanges are traffic") {
        send_noise();
        bus.repeat(2, wire::modbus("1F270001"), lucky);
        CHECK(bus.faults().empty());
        CHECK(bus.report().stations.size() == 1);
    }
}

TEST_CASE("Eight-bit traffic heard as seven bits is an unreadable line") {
    const auto stripped = [](std::string bytes) {
        for (char& byte : bytes) byte &= 0x7F;
        return bytes;
    };
    Script bus({GENERATE(Timing::chunk, Timing::byte)});
    for (int i = 0; i < 30; ++i)
        bus.exchange(stripped(dialects()[0].request(1)), stripped(dialects()[0].reply(1, 200 + i)));
    CHECK_THAT(bus.faults(), Catch::StartsWith("unreadable-line"));
}

TEST_CASE("A long stretch of noise in a good capture is reported with its size") {
    Script bus;
    const Dialect& dialect = dialects()[1];
    bus.repeat(40, dialect.request(1), dialect.reply(1, 100)).send(50, std::string(2000, '\xF8'));
    bus.repeat(5, dialect.request(1), dialect.reply(1, 100));
    CHECK(bus.faults() == "unreadable-line");
    CHECK(bus.finding("unreadable-line").count == 2000);
}

TEST_CASE("What is normal on a bus is at most information") {
    const Dialect& modbus = dialects().front();
    Script bus;
    bus.repeat(3, modbus.request(1), modbus.reply(1, 100));
    SECTION("broadcasts") {
        for (int i = 0; i < 5; ++i) bus.send(500, wire::modbus("000600100001"));
        CHECK(bus.report().broadcasts == 5);
    }
    SECTION("a scan") {
        for (int station = 2; station < 30; ++station) bus.send(200, modbus.request(station));
        CHECK(bus.finding("station-scan").count == 27);
    }
    SECTION("one glitch") {
        bus.send(50, "\xFF").repeat(3, modbus.request(1), modbus.reply(1, 100));
        CHECK(bus.finding("turnaround-noise").count == 1);
    }
    SECTION("swapped CRC bytes") {
        std::string reply = modbus.reply(1, 100);
        std::swap(reply[5], reply[6]);
        CHECK(bus.repeat(5, modbus.request(1), reply).finding("swapped-crc").station == 1);
    }
    SECTION("the host's echo") {
        bus = Script({Timing::line});
        for (int i = 0; i < 5; ++i)
            bus.send(100, modbus.request(1)).send(0, modbus.request(1)).send(9, modbus.reply(1, i));
        CHECK(bus.finding("host-echo").count == 5);
        CHECK(bus.report().stations.at(0).requests == 5);
    }
    SECTION("seven bits heard as eight") {
        const auto with_parity = [](std::string bytes) {
            for (char& byte : bytes) byte = static_cast<char>(byte | std::popcount(static_cast<unsigned>(byte)) << 7);
            return bytes;
        };
        bus.repeat(4, with_parity(e5::read_status()), with_parity(e5::status(e5::writing_on)));
        CHECK(bus.finding("seven-bit-traffic").count == 8);
    }
    SECTION("a log of requests alone") {
        bus = Script({Timing::line});
        for (int i = 0; i < 9; ++i) bus.send(500, modbus.request(1));
        CHECK(bus.finding("one-sided").count == 8);
    }
    CHECK(bus.faults().empty());
}

TEST_CASE("A rule that has counted nothing raises no finding") {
    const analysis::Bus bus{.link = &lone_link};
    const analysis::Disturbance open;
    analysis::Conclusions out(bus, open);
    out.add(nullptr, {}, {"line-noise"});
    CHECK(out.findings.empty());
    out.add(nullptr, {.count = 1}, {"line-noise"});
    CHECK(out.findings.size() == 1);
}

TEST_CASE("A station that falls silent is announced once, with the place") {
    const Dialect& dialect = dialects()[1];
    Script bus;
    bus.repeat(3, dialect.request(1), dialect.reply(1, 100));
    for (int i = 0; i < 40; ++i) bus.send(500, dialect.request(1));
    std::vector<Finding> announced;
    const BusReport report = bus.report([&](const Finding& finding) { announced.push_back(finding); });
    REQUIRE(announced.size() == 1);
    CHECK(announced[0].count == 1);
    CHECK(report.findings.at(0).count == 39);
    CHECK(report.findings.at(0).frames.size() == Finding::max_frames);
    CHECK_THAT(report.findings.at(0).message, Catch::Contains("not answered since row 7"));
}

}  // namespace
}  // namespace bustap::script
