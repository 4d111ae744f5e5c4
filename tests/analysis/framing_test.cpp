#include <cstdlib>
#include <numeric>

#include "analysis/framing/draft_text.hpp"
#include "dissectors/declared/declared_protocol.hpp"
#include "dissectors/declared/protocol_file.hpp"
#include "dissectors/decoder.hpp"
#include "dissectors/protocol.hpp"
#include "tests/analysis/made_up_protocol.hpp"
#include "tests/dissectors/wire.hpp"
#include "tests/support/catch.hpp"

namespace bustap {
namespace {

using namespace std::chrono_literals;
using Frames = std::vector<std::string>;

enum class Delivery : std::uint8_t { with_pauses, quick_replies, untimed };

/// Timed bytes come as a USB adapter hands them over, every 16 ms.
std::optional<framing::FramingDraft> draft_from(const Frames& frames, Delivery delivery) {
    framing::FramingLearner learner;
    Decoder decoder({.line = LineSettings{}}, [&](const Message& row) { learner.add(row); });
    Time now = 1s;
    std::string burst;
    for (std::size_t i = 0; i < frames.size(); ++i) {
        burst += frames[i];
        if (delivery == Delivery::quick_replies && i % 2 == 0 && i + 1 < frames.size()) continue;
        now += 60ms;
        for (std::size_t at = 0; at < burst.size(); at += 15, now += 16ms) {
            decoder.feed({.bytes = as_bytes(std::string_view(burst).substr(at, 15)),
                          .time = now,
                          .timing = delivery == Delivery::untimed ? Timing::none : Timing::chunk});
        }
        burst.clear();
    }
    decoder.finish();
    return learner.draft();
}

/// The sound frames that the draft finds in untimed bytes, once it has been written and read again.
Frames cut_by_draft(const framing::FramingDraft& draft, const std::string& bytes) {
    const std::string text = framing::draft_text(draft, "draft", "test");
    const auto protocol = declared::make_protocol(declared::read_protocol_file("draft.toml", as_bytes(text)));
    const auto framer = protocol->make_framer();
    const std::vector<Edge> edges(bytes.size() + 1);
    Frames found;
    for (std::size_t at = 0; at < bytes.size();) {
        const Match match = framer->find_sure({as_bytes(bytes).subspan(at), std::span(edges).subspan(at), true});
        if (match) found.push_back(bytes.substr(at, match.size));
        at += std::max<std::size_t>(match.size, 1);
    }
    return found;
}

Frames frames_of(made_up::Speaker& speaker, std::size_t count) {
    Frames frames(count);
    for (std::string& frame : frames) frame = speaker.next_frame();
    return frames;
}

/// BUSTAP_FRAMING_SEEDS asks for a longer run.
unsigned framing_seeds() {
    const char* given = std::getenv("BUSTAP_FRAMING_SEEDS");
    return given != nullptr ? static_cast<unsigned>(std::stoul(given)) : 24;
}

void check_draft_of(made_up::Speaker& speaker, const Frames& captured, Delivery delivery) {
    const auto draft = draft_from(captured, delivery);
    INFO(speaker.description() << ", delivery " << static_cast<int>(delivery));
    CHECK(draft.has_value());
    if (!draft) return;
    INFO(framing::draft_text(*draft, "draft", "test"));
    const Frames others = frames_of(speaker, 120);
    const Frames found = cut_by_draft(*draft, wire::joined(others));
    INFO(found.size() << " frames are found");
    CHECK((found == others));
}

TEST_CASE("framing: a draft of a random protocol cuts other frames of it") {
    for (unsigned seed = 0; seed < framing_seeds(); ++seed) {
        INFO("seed " << seed);
        made_up::Speaker speaker(seed);
        check_draft_of(speaker, frames_of(speaker, 120), static_cast<Delivery>(seed % 3));
    }
}

TEST_CASE("framing: damage, noise and a known protocol on the same line do not spoil the draft") {
    for (unsigned seed = 0; seed < framing_seeds() / 4; ++seed) {
        INFO("seed " << 10'000 + seed);
        made_up::Speaker speaker(10'000 + seed);
        Frames captured;
        for (std::string frame : frames_of(speaker, 150)) {
            const std::size_t fate = speaker.pick(20);
            if (fate == 0) frame[speaker.pick(frame.size())] ^= 0x04;
            if (fate == 1) frame.resize(frame.size() / 2);
            if (fate == 2) frame += '\0';
            if (fate > 15) captured.push_back(wire::modbus("010300000002"));
            captured.push_back(frame);
        }
        check_draft_of(speaker, captured, Delivery::with_pauses);
    }
}

TEST_CASE("framing: random bytes give no draft") {
    for (unsigned seed = 0; seed < framing_seeds() / 6; ++seed) {
        made_up::Speaker dice(seed);
        Frames bursts(20 + dice.pick(200));
        const std::size_t spread = seed % 4 == 0 ? 1 : 30;
        for (std::string& burst : bursts) {
            burst.resize(8 + dice.pick(spread));
            for (char& byte : burst) byte = static_cast<char>(dice.pick(256));
        }
        INFO("seed " << seed);
        CHECK(!draft_from(bursts, static_cast<Delivery>(seed % 3)));
    }
}

TEST_CASE("framing: frames with no checksum are drafted by their marks and their length") {
    made_up::Speaker dice(1);
    Frames frames(60);
    for (std::string& frame : frames) {
        const std::size_t size = 2 + dice.pick(9);
        frame = wire::hex("A5 01") + static_cast<char>(size);
        for (std::size_t i = 0; i < size; ++i) frame += static_cast<char>(dice.pick(256));
    }
    const auto draft = draft_from(frames, Delivery::with_pauses).value_or(framing::FramingDraft{});
    CHECK_THAT(framing::draft_verdict(draft), Catch::StartsWith("60 frames confirm the draft, but no checksum"));
    CHECK(cut_by_draft(draft, wire::joined(frames)) == frames);
}

TEST_CASE("framing: a known protocol that claims all but the start mark does not hide the frames") {
    made_up::Speaker dice(2);
    Frames frames(60);
    for (std::string& frame : frames) {
        std::string digits = "0106";
        for (int i = 0; i < 8; ++i) digits += hex_digits[dice.pick(16)];
        frame = '\x7E' + wire::modbus(digits);
    }
    const auto draft = draft_from(frames, Delivery::with_pauses).value_or(framing::FramingDraft{});
    CHECK(cut_by_draft(draft, wire::joined(frames)) == frames);

    for (std::string& frame : frames) frame[0] = '\0';
    CHECK(!draft_from(frames, Delivery::with_pauses));
}

TEST_CASE("framing: frames that begin in several ways are all found, also without pauses") {
    const std::string firsts = wire::hex(GENERATE("A0 B1", "01 02 03"));
    const bool has_crc = GENERATE(false, true);
    made_up::Speaker dice(3);
    Frames frames(120);
    for (std::string& frame : frames) {
        frame = {firsts[dice.pick(firsts.size())], '\x41', static_cast<char>(dice.pick(12))};
        for (int i = 0; i < frame[2]; ++i) frame += static_cast<char>(dice.pick(256));
        const Bytes bytes = as_bytes(frame);
        frame += has_crc ? wire::modbus(spaced_hex(bytes.subspan(1))).substr(frame.size() - 1)
                         : std::string(1, static_cast<char>(std::accumulate(bytes.begin(), bytes.end(), 0)));
    }
    const auto draft = draft_from(frames, Delivery::untimed).value_or(framing::FramingDraft{});
    CHECK((cut_by_draft(draft, wire::joined(frames)) == frames));
}

TEST_CASE("framing: a start mark and a length before the CRC of a known protocol are drafted") {
    made_up::Speaker dice(4);
    Frames frames(60);
    for (std::string& frame : frames) {
        frame = {'\x7E', static_cast<char>(0x30 + dice.pick(12))};
        for (int i = 0; i < frame[1]; ++i) frame += static_cast<char>(dice.pick(256));
        frame = wire::modbus(spaced_hex(as_bytes(frame)));
    }
    const auto draft = draft_from(frames, Delivery::with_pauses).value_or(framing::FramingDraft{});
    CHECK((cut_by_draft(draft, wire::joined(frames)) == frames));
}

TEST_CASE("framing: an end mark is not taken for the high byte of a sum") {
    Frames frames;
    for (char reading = 0; reading < 20; ++reading) {
        frames.push_back({'\x68', '\x01', reading, static_cast<char>(1 + reading), '\x16'});
    }
    const auto draft = draft_from(frames, Delivery::with_pauses).value_or(framing::FramingDraft{});
    CHECK(cut_by_draft(draft, wire::hex("68 F0 F1 E1 16")).size() == 1);
}

TEST_CASE("framing: a long capture is sampled from all over, in bounded memory") {
    framing::TrafficSampler sampler;
    for (int part = 0; part < 100; ++part) {
        const ByteBuffer row(1000, static_cast<std::uint8_t>(part));
        for (int i = 0; i < 50; ++i) sampler.add(row, true, false);
    }
    const framing::TrafficSample sample = sampler.sample();
    CHECK(sample.total_bytes == 5'000'000);
    CHECK(sample.bytes.size() <= 131'072);
    CHECK(sample.bytes.front() == 0);
    CHECK(sample.bytes.back() > 85);
    CHECK(sample.edges.size() == sample.bytes.size() + 1);
}

}  // namespace
}  // namespace bustap
