"""`--line auto` on a line that is sampled at whatever speed the pseudo-terminal has been set to."""
import fcntl
import re
import struct
import time

import pytest
from harness import bustap, decode, wire_bytes
from live_rig import exchange, wait_for
from recording import reads, recorded

TCGETS2 = 0x802C542A
SYSWAY = b"@01RX03024A*\r@01RX00100349*\r"


def bits_of(data, parity):
    """The line's level in each bit time, at 8N1, 7E2 or 7O2."""
    bits = [1]
    for byte in data:
        eighth = {"N": byte >> 7, "E": byte.bit_count() % 2, "O": 1 - byte.bit_count() % 2}[parity]
        bits += [0, *(byte >> i & 1 for i in range(7)), eighth, 1, *[1] * (parity != "N")]
    return bits


def received(bits, speed):
    """What a receiver of eight data bits makes of them, at `speed` times the line's baud rate."""
    heard, ready = bytearray(), 0
    for edge in range(1, len(bits)):
        if edge < ready or (bits[edge - 1], bits[edge]) != (1, 0):
            continue
        start, *data = (bits[min(int(edge + (i + 0.5) / speed), len(bits) - 1)] for i in range(9))
        ready = edge + (0.5 if start else 9.5) / speed
        if not start:
            heard.append(sum(bit << i for i, bit in enumerate(data)))
    return bytes(heard)


def poll_until(wire, bits, baud, enough):
    """Sends the bits ten times a second."""

    def poll():
        port_baud = struct.unpack("40xI", fcntl.ioctl(wire.slave, TCGETS2, bytes(44)))[0]
        wire.send(received(bits, port_baud / baud))
        time.sleep(0.09)
        return enough()

    wait_for(poll)


@pytest.mark.parametrize(
    "baud, parity, data, told",
    [(9600, "E", SYSWAY, "9600,7E2"), (38400, "O", SYSWAY, "38400,7O2"), (115200, "N", exchange(1), "115200,8N1")],
    ids=["7E2", "7O2", "8N1"],
)
def test_the_settings_are_found_told_and_recorded_and_the_search_raises_no_alarm(rig, baud, parity, data, told):
    wire = rig.wire()
    capture = rig.capture(wire.port, "-w", rig.recording)
    bits = bits_of(data, parity)
    poll_until(wire, bits, baud, lambda: "Found" in capture.notes())
    poll_until(wire, bits, baud, lambda: sum(row.get("check") == "ok" for row in capture.rows()) >= 10)
    capture.stop()

    assert re.search(f"Found the line settings: --line .*{told}", capture.notes())
    rates = [read.baud for read in reads(rig.recording)]
    assert (rates[0], rates[-1]) == (9600, baud)
    assert wire_bytes(capture.rows()) == recorded(rig.recording) and decode(rig.recording) == capture.rows()
    assert "warning" not in (capture.notes() + bustap("report", rig.recording).stdout).lower().replace("no warning", "")
    assert wire.sent_back() == b""


def test_swapped_wires_are_told_from_a_silent_line(rig):
    silent, swapped = rig.wire(), rig.wire()
    captures = [rig.capture(wire.port, "--line", "auto") for wire in (silent, swapped)]
    bits = [1 - bit for bit in bits_of(exchange(1), "N")]
    poll_until(swapped, bits, 9600, lambda: len(captures[1].rows()) >= 3)
    for capture in captures:
        capture.stop()
    quiet, garbled = (capture.notes() for capture in captures)
    assert "silent" in quiet and "unreadable" not in quiet
    assert "unreadable" in garbled and "Swap A and B" in garbled and "Found" not in garbled
