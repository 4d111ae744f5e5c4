#include <algorithm>
#include <random>

#include "tests/dissectors/wire.hpp"
#include "tests/support/catch.hpp"

namespace bustap::wire {
namespace {

/// Seeded traffic of all four protocols, and ways to spoil it.
class Traffic {
public:
    explicit Traffic(unsigned seed) : random_(seed) {}

    std::size_t below(std::size_t limit) { return random_() % limit; }

    std::string noise(std::size_t size) {
        std::string bytes(size, 0);
        for (char& byte : bytes) byte = static_cast<char>(random_());
        return bytes;
    }

    std::vector<std::string> exchanges(int count) {
        std::vector<std::string> frames;
        while (count-- > 0) {
            const auto [request, reply] = exchange();
            frames.insert(frames.end(), {request, reply});
        }
        return frames;
    }

    std::string spoiled(int count) {
        std::string bytes;
        for (std::string& frame : exchanges(count)) {
            const std::size_t at = below(frame.size());
            switch (below(8)) {
                case 0: frame[at] = noise(1)[0]; break;
                case 1: frame.resize(at); break;
                case 2: frame.erase(0, at); break;
                case 3: frame.insert(at, noise(below(4))); break;
                case 4: frame += below(8) == 0 ? noise(below(900)) : std::string(below(3), 0); break;
                default: break;
            }
            bytes += frame;
        }
        return bytes;
    }

private:
    std::string digits(std::size_t count) {
        std::string text;
        while (count-- > 0) text += "0123456789ABCDEF"[below(16)];
        return text;
    }

    static std::string number(std::size_t value, unsigned width) {
        return std::string(ShortText::hex(static_cast<std::uint32_t>(value), width).view());
    }

    std::pair<std::string, std::string> exchange() {
        const std::string station = std::array{"01", "02", "0A", "40"}[below(4)];
        const std::size_t count = 1 + below(9);
        const std::string place = number(below(0x600), 4) + number(count, 4);
        const std::string data = number(2 * count, 2) + digits(4 * count);
        switch (below(7)) {
            case 0: return {modbus(station + "03" + place), modbus(station + "03" + data)};
            case 1: return {modbus(station + "10" + place + data), modbus(station + "10" + place)};
            case 2: return {modbus(station + "06" + place), modbus(station + "06" + place)};
            case 3: {
                // After a Shimaden frame, only a known layout tells station 0A from the optional line feed.
                const std::string head = (station == "0A" ? "0B" : station) + "64";
                return {modbus(head + digits(2 * count)), modbus(head + data)};
            }
            case 4:
                return {compoway("010000101C0000000" + number(count, 4)),
                        compoway("01000001010000" + digits(8 * count))};
            case 5: return {sysway("02RS01"), sysway("02RS00" + number(below(10), 4))};
            default: {
                const auto mode = static_cast<int>(below(4));
                const std::string head = "0" + std::to_string(mode + 1) + "1R";
                const std::string_view controls = mode == 1 ? "\x02\x03\r\n" : mode == 2 ? "@:\r" : "\x02\x03\r";
                return {shimaden(head + "01400", mode, controls), shimaden(head + "00," + digits(4), mode, controls)};
            }
        }
    }

    std::mt19937 random_;
};

TEST_CASE("clean traffic is cut and paired exactly, with no times at all") {
    const auto seed = GENERATE(range(0U, 20U));
    CAPTURE(seed);
    const auto frames = Traffic(seed).exchanges(50);
    const auto rows = rows_of(frames);
    REQUIRE(cuts(rows) == frames);
    for (std::size_t i = 1; i < rows.size(); i += 2) REQUIRE(rows[i].request == i);
}

TEST_CASE("the rows joined equal the input, for any input and any times") {
    const auto seed = GENERATE(range(0U, 30U));
    CAPTURE(seed);
    Traffic traffic(seed);
    const std::string bytes = traffic.spoiled(30);
    Bus bus;
    for (std::size_t at = 0; at < bytes.size();) {
        const std::string piece = bytes.substr(at, traffic.below(40));
        const double silence = std::array{0.0, 2.0, 30.0, 400.0, 2000.0, -50.0}[traffic.below(6)];
        switch (traffic.below(4)) {
            case 0: bus.exact(silence, piece); break;
            case 1:
                bus.untimed(piece, static_cast<Edges>(traffic.below(3)), static_cast<Side>(traffic.below(3)));
                break;
            default: bus.read(silence, piece); break;
        }
        at += piece.size();
    }
    const auto rows = bus.finish();
    REQUIRE(joined(cuts(rows)) == bytes);
    for (const Row& row : rows) {
        CAPTURE(row.fields, spelled(as_bytes(row.bytes)));
        const auto is_control = [](unsigned char c) { return c < ' ' || c == 0x7F; };
        REQUIRE((row.ranges_hold && std::ranges::none_of(row.summary + row.fields, is_control)));
    }
}

TEST_CASE("cutting the same bytes into other untimed chunks changes no row") {
    const auto seed = GENERATE(range(100U, 130U));
    CAPTURE(seed);
    Traffic traffic(seed);
    const std::string bytes = traffic.spoiled(30);
    Bus bus;
    for (std::size_t at = 0, size = 0; at < bytes.size(); at += size) {
        size = seed % 2 == 0 ? 1 : 1 + traffic.below(64);
        bus.untimed(bytes.substr(at, size));
    }
    const auto rows = bus.finish();
    const auto whole = rows_of({bytes});
    REQUIRE(cuts(rows) == cuts(whole));
    CHECK(rows == whole);
}

TEST_CASE("random bytes hold no good frame") {
    const std::string bytes = Traffic(7).noise(200'000);
    CHECK(good_frame_bytes(as_bytes(bytes)) == 0);
}

}  // namespace
}  // namespace bustap::wire
