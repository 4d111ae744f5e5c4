"""Logic analyzer sessions: finding the UART in the samples, and reading it."""
import gzip
import random
import struct

import pytest
from harness import FIXTURES, bustap, decode, decode_with_notes, parse_rows, wire_bytes, with_crc
from logic_analyzer import Wire, inverted, save_analog_session, save_members, save_session, session_members, talk

RATE = 200_000
MODBUS = [with_crc(text) for n in range(4) for text in (f"01 03 01{n:02x} 0002", f"01 03 04 00f{n} 9c4{n}")]
COMPOWAY = [b"\x02010000101C00000000001\x03\x40", b"\x02010000010100000000003A\x03\x70"] * 3


def good(rows):
    return [bytes.fromhex(row["hex"]) for row in rows if row.get("check") == "ok"]


def draw(frames=MODBUS, wires=1, rate=RATE, **line):
    """The levels of each wire."""
    lines = [Wire(**line) for _ in range(wires)]
    _, end = talk(frames, *lines)
    return [wire.samples(rate, int(end * rate)) for wire in lines]


@pytest.fixture
def session(tmp_path):
    return lambda channels, rate=RATE, **layout: save_session(tmp_path / "bus.sr", rate, channels, **layout)


@pytest.mark.parametrize("baud, form, rate", [
    (9600, "8N1", 1_000_000), (19200, "8E1", RATE), (1200, "8O1", 20_000), (38400, "8N2", 500_000),
    (10700, "8E2", RATE), (250_000, "8N1", 1_000_000), (115_200, "8E1", 400_000), (9600, "8N1", 25_000),
    (9600, "7E2", RATE), (4800, "7O1", RATE), (57600, "7N2", 1_000_000), (2_000_000, "8N1", 24_000_000),
])
def test_rate_and_format_are_found(session, baud, form, rate):
    frames = COMPOWAY if form[0] == "7" else MODBUS
    rows, notes = decode_with_notes(session({"bus": draw(frames, rate=rate, baud=baud, form=form)[0]}, rate))
    assert good(rows) == frames and len(rows) == len(frames)
    assert f"channel bus at {baud},{form}\n" in notes
    assert ("warning" in notes) == (rate < 3 * baud)


@pytest.mark.parametrize("baud, form, rate", [(9600, "8N1", RATE), (250_000, "8O1", 1_100_000), (9600, "7E1", RATE)])
def test_an_unknown_protocol_is_read_by_its_shape_and_flagged(session, baud, form, rate):
    text = [b"fine, thanks %d\r\n" % n for n in range(10)]
    rows, notes = decode_with_notes(session({"bus": draw(text, rate=rate, baud=baud, form=form)[0]}, rate))
    assert wire_bytes(rows) == b"".join(text)
    assert f"{baud},{form}" in notes and "no checksum confirms" in notes


@pytest.mark.parametrize("layout", [{"version": 1}, {"unit": 2, "first_bit": 11, "part": 777}, {"unit": 3},
                                    {"unit": 12, "first_bit": 90}])
def test_layouts(session, layout):
    assert good(decode(session({"bus": draw()[0]}, **layout))) == MODBUS


def test_a_session_that_sigrok_wrote():
    assert good(decode(FIXTURES / "files/version-2.sr")) == MODBUS


def test_pipe_and_gzip(session):
    content = session({"bus": draw()[0]}).read_bytes()
    for piped in (content, gzip.compress(content)):
        done = bustap("decode", "-", "--format", "jsonl", input=piped, encoding=None)
        assert good(parse_rows(done.stdout.decode())) == MODBUS


def test_times_are_those_of_the_start_bits(session):
    wire = Wire()
    starts, end = talk(MODBUS, wire, time=3.0)
    rows = decode(session({"bus": wire.samples(RATE, int(end * RATE))}))
    assert [row["time"] for row in rows] == pytest.approx(starts, abs=1.1 / RATE)
    assert rows[1]["latency_ms"] == pytest.approx(57.3 / 9.6, abs=0.06)


def test_directions_are_merged_and_other_signals_left_out(session):
    tx, rx = draw(wires=2)
    enable = bytearray(0 in tx[max(0, at - 250):at + 40] for at in range(len(tx)))
    clock = (bytes(21) + b"\1" * 21) * len(tx)
    path = session({"DE": enable, "RX": rx, "idle": b"\1" * len(tx), "TX": tx, "CLK": clock[:len(tx)]})
    rows, notes = decode_with_notes(path)
    assert wire_bytes(rows) == b"".join(MODBUS)
    assert [row["request"] for row in rows[1::2]] == [1, 3, 5, 7]
    assert "channels RX and TX at" in notes and "left out channels DE and CLK" in notes and "warning" not in notes


def test_a_bus_probed_several_times_is_shown_once(session):
    (bus,), (tx, rx) = draw(), draw(wires=2)
    late = b"\1\1\1" + bus[:-3]
    for channels in ({"B": inverted(bus), "A": late}, {"TX": tx, "echo": late}, {"TX": tx, "RX": rx, "B": inverted(bus)}):
        rows, notes = decode_with_notes(session(channels))
        assert wire_bytes(rows) == b"".join(MODBUS)
        assert "shown once" in notes and "warning" not in notes


def test_a_copy_supplies_what_the_best_channel_lacks(session):
    (one,), (other,) = draw(), draw()
    wire = Wire()
    starts, _ = talk(MODBUS, wire)
    for levels, frame in ((one, 2), (other, 5)):
        begin, end = (int(time * RATE) for time in starts[frame:frame + 2])
        levels[begin:end] = b"\1" * (end - begin)
    assert wire_bytes(decode(session({"near": one, "far": other}))) == b"".join(MODBUS)


def test_inverted_polarity_is_reported(session):
    rows, notes = decode_with_notes(session({"bus": inverted(draw()[0])}))
    assert good(rows) == MODBUS
    assert "inverted" in notes and "A and B may be swapped" in notes


def test_frames_that_overlap_in_time_stay_whole(session):
    tx, rx = Wire(), Wire()
    end = max(talk(MODBUS[::2], tx)[1], talk(MODBUS[1::2], rx, time=0.006)[1])
    rows = decode(session({name: wire.samples(RATE, int(end * RATE)) for name, wire in (("TX", tx), ("RX", rx))}))
    assert sorted(good(rows)) == sorted(MODBUS) and len(rows) == len(MODBUS)


def test_a_console_beside_the_bus(session):
    (bus,) = draw()
    consoles = {baud: Wire(baud) for baud in (9600, 38400)}
    for wire in consoles.values():
        talk([b"starting the pump\r\n", b"pump is running\r\n"], wire, time=0.055)
    rows, notes = decode_with_notes(session({"bus": bus, "log": consoles[38400].samples(RATE, len(bus))}))
    assert wire_bytes(rows) == b"".join(MODBUS)
    assert "left out channel log, which carries other traffic at 38400,8N1" in notes
    rows = decode(session({"bus": bus, "log": consoles[9600].samples(RATE, len(bus))}))
    assert good(rows) == MODBUS and rows[1]["request"] == 1


def test_glitches_and_stretched_levels(session):
    (levels,) = draw(rate=1_000_000, stretch=0.2)
    for at in random.Random(7).sample(range(100, len(levels), 150), 200):
        levels[at:at + 4] = inverted(levels[at:at + 4])
    rows, notes = decode_with_notes(session({"bus": levels}, 1_000_000))
    assert wire_bytes(rows) == b"".join(MODBUS)
    assert "at 9600,8N1" in notes and "shorter than a quarter of a bit" in notes


def test_parity_framing_and_break_marks(session):
    wire = Wire(form="8E1")
    _, time = talk(MODBUS, wire)
    time = wire.send(time, MODBUS[0], flip=(2, 9)) + 0.01
    time = wire.send(time, MODBUS[1], flip=(8, 10)) + 0.01
    wire.lows.append((time, time + 0.005))
    path = session({"bus": wire.samples(RATE, int((time + 0.01) * RATE))})
    assert wire_bytes(decode(path)) == b"".join(MODBUS + MODBUS[:2]) + b"\0"
    parity, framing, line_break = bustap("decode", path).stdout.splitlines()[-3:]
    assert "parity" in parity and "byte 2" in parity
    assert "framing" in framing and "byte 8" in framing
    assert "break" in line_break


def test_a_capture_from_the_first_start_bit_to_the_last_data_bit(session):
    wire = Wire()
    _, end = talk(MODBUS, wire, time=0)
    rows = decode(session({"bus": wire.samples(RATE, int((end - 58.3 * wire.bit) * RATE))}))
    assert good(rows) == MODBUS


def test_traffic_longer_than_the_part_that_is_surveyed(session):
    frames = MODBUS * 40
    tx, rx = draw(frames, wires=2, rate=50_000)
    assert wire_bytes(decode(session({"TX": tx, "RX": rx}, 50_000))) == b"".join(frames)


def test_the_channel_with_both_directions_leads_however_long_the_capture(session):
    (bus,), (tx, rx) = draw(MODBUS * 80, rate=50_000), draw(MODBUS * 80, wires=2, rate=50_000)
    rows, notes = decode_with_notes(session({"RX": rx, "TX": tx, "A": bus}, 50_000))
    assert good(rows) == MODBUS * 80 and "channel A at 9600" in notes


def test_analog_samples(tmp_path):
    noise = random.Random(3)
    volts = [level * 4 - 2 + noise.uniform(-0.5, 0.5) for level in draw()[0]]
    rows, notes = decode_with_notes(save_analog_session(tmp_path / "scope.sr", RATE, volts))
    assert good(rows) == MODBUS and "channel CH1 at 9600,8N1" in notes


def test_options_choose_channel_and_line(session):
    tx, rx = draw(wires=2)
    path = session({"TX": tx, "RX": rx})
    assert good(decode(path, "--channel", "rx")) == MODBUS[1::2]
    assert good(decode(path, "--channel", "D0", "--line", "9600,8N1")) == MODBUS[::2]
    assert good(decode(path, "--channel", "TX", "--channel", "RX")) == MODBUS
    rows, notes = decode_with_notes(path, "--line", "19200,8E1")
    assert not good(rows) and "the samples look like 9600,8N1" in notes and "inverted" not in notes
    assert "look like 9600,8N1, not 19200,8E1" in decode_with_notes(path, "--line", "19200,8E1@bus1")[1]
    assert good(decode(path, "--line", "19200,8E1", "--line", "auto@bus1")) == MODBUS
    assert "channels TX and RX" in bustap("decode", path, "--channel", "A", status=1).stderr
    assert "too few for 115200 baud" in bustap("decode", path, "--line", "115200", status=1).stderr


def test_damage_loses_nothing_before_it(tmp_path):
    members = session_members(RATE, {"bus": draw()[0]}, part=8000)
    path = save_members(tmp_path / "bus.sr", members)
    content = bytearray(path.read_bytes())
    at = content.index(b"logic-1-3") + 9
    content[at:at + 4] = b"\xff" * 4
    path.write_bytes(content)
    rows, notes = decode_with_notes(path)
    assert good(rows) == MODBUS[:5] and "'logic-1-3' is damaged" in notes
    del members["logic-1-3"]
    rows, notes = decode_with_notes(save_members(path, members))
    assert good(rows) == MODBUS[:5] and "missing from the session" in notes
    path.write_bytes(content[:at - 20])
    rows, notes = decode_with_notes(path)
    assert good(rows) == MODBUS[:5] and "missing from the session" in notes
    path.write_bytes(content[:20])
    assert "copied whole" in bustap("decode", path, status=1).stderr


@pytest.mark.parametrize("change, message", [
    ({"version": "3"}, "format version 3"),
    ({"metadata": "[device 1]\nunitsize=1\nprobe1=bus\n"}, "no usable sample rate"),
    ({"metadata": "[device 1]\nsamplerate=1 MHz\nunitsize=99999999999\n"}, "the limit is 32"),
    ({"metadata": "notes"}, "not a sigrok session"),
    ({"logic-1-1": b""}, "no samples"),
    ({"logic-1-1": b"\1" * 999}, "no channel ever changes"),
    ({"logic-1-1": (bytes(20) + b"\1" * 20) * 999}, "no serial traffic on channel bus"),
    ({"logic-1-1": random.Random(1).randbytes(20_000)}, "no serial traffic on channel bus"),
])
def test_refusals(tmp_path, change, message):
    path = save_members(tmp_path / "bus.sr", session_members(RATE, {"bus": b"\1"}) | change)
    assert message in bustap("decode", path, status=1).stderr


def test_samples_past_the_limit_are_refused_unread(tmp_path):
    path = save_members(tmp_path / "bus.sr", session_members(RATE, {"bus": b"\1" * 20}, part=1))
    content = path.read_bytes()
    for signature, size_at in ((b"PK\3\4", 18), (b"PK\1\2", 20)):
        head, *entries = content.split(signature)
        entries[2:] = [entry[:size_at] + struct.pack("<I", 4_000_000_000) + entry[size_at + 4:] for entry in entries[2:]]
        content = signature.join([head, *entries])
    path.write_bytes(content)
    assert "more than 64 GiB" in bustap("decode", path, status=1).stderr
