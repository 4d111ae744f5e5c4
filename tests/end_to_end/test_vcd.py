"""Value change dumps, as logic analyzers and simulators write them."""
import gzip

import pytest
from harness import decode, wire_bytes
from logic_analyzer import Wire, talk
from test_sigrok import COMPOWAY, MODBUS, good

HEAD = '$timescale 1 us $end\n$var wire 1 ! RX $end\n$enddefinitions $end\n'


def edges(wire, step):
    """(time, level) for each change, after the idle level at the start."""
    changes = {0: 1}
    for start, end in wire.lows:
        changes |= {round(start / step): 0, round(end / step): 1}
    return sorted(changes.items())


def changes(signals, step, joint="\n"):
    """`signals` maps a template such as '{}!' to its wire."""
    times = {}
    for template, wire in signals.items():
        for time, level in edges(wire, step):
            times.setdefault(time, []).append(template.format(level))
    return "".join(joint.join([f"#{time}", *times[time]]) + "\n" for time in sorted(times))


def wires(count=1, frames=MODBUS, **line):
    made = [Wire(**line) for _ in range(count)]
    talk(frames, *made)
    return made


@pytest.mark.parametrize("timescale, step", [("10us", 1e-5), ("100 ns", 1e-7), ("\n\t1ps\n", 1e-12), ("1 fs", 1e-15)])
def test_timescales(read, timescale, step):
    wire = Wire(form="7E2")
    starts, _ = talk(COMPOWAY, wire, time=2.0)
    rows, notes = read(HEAD.replace("1 us", timescale) + changes({"{}!": wire}, step))
    assert good(rows) == COMPOWAY and "channel RX at 9600,7E2" in notes and "warning" not in notes
    assert [row["time"] for row in rows] == pytest.approx(starts, abs=1e-5)


def test_as_sigrok_writes_it(read):
    tx, rx = wires(2)
    text = ('META samplerate: 1000000\n$date Wed Mar  4 10:54:16 2026 $end\n$comment\n  Acquisition of $var at 1 MHz\n'
            '$end\n$timescale 1 us $end\n$scope module libsigrok $end\n$var wire 1 ! Host TX $end\n'
            '$var wire 1 " D1 $end\n$var wire 1 # D2 $end\n$upscope $end\n$enddefinitions $end\n'
            + changes({"{}!": tx, "{}#": rx}, 1e-6, " ") + "#900000\n")
    for saved in (text, text.replace("\n", "\r\n").encode("utf-16"), text.replace("\n", " "),
                  gzip.compress(text.encode())):
        rows, notes = read(saved)
        assert good(rows) == MODBUS and "channels Host TX and D2 at" in notes and "warning" not in notes
    assert good(read(text, "--channel", "host tx")[0]) == MODBUS[::2]
    assert good(decode("-", input=text)) == MODBUS


def test_as_a_simulator_writes_it(read):
    tx, rx = wires(2)
    text = ('$timescale 1ns $end $scope module bench $end $var wire 1 $ line $end $var real 64 r volts $end\n'
            '$var reg 64 w wide [63:0] $end $var integer 32 i n $end\n'
            '$scope module host $end $var wire 1 $ tx $end $upscope $end\n'
            '$scope module drive $end $var reg 1 b1 tx $end $upscope $end $upscope $end $enddefinitions $end\n'
            '$comment 0$ $end $dumpvars x$ zb1 r0.5 r bx w b101 i $end\n'
            + changes({"0$ 1$ {}$ b1010 w": tx, "{}b1": rx}, 1e-9).replace("\n1b1", "\nzb1")
            + "#900000000 $dumpoff x$ xb1 $end\n")
    rows, notes = read(text)
    assert wire_bytes(rows) == b"".join(MODBUS)
    assert "channels line and bench.drive.tx" in notes and "warning" not in notes
    assert good(read(text, "--channel", "bench.host.tx")[0]) == MODBUS[::2]
    assert "no channel 'tx'" in read(text, "--channel", "tx", status=1)[1]


@pytest.mark.parametrize("bits, name", [("[3:0]", "port[1]"), ("[4:7]", "port[6]"), ("", "port[1]")])
def test_a_line_within_a_vector(read, bits, name):
    text = HEAD.replace("1 ! RX", f"4 ! port {bits}") + changes({"b{}1 !": wires()[0]}, 1e-6).replace("b01", "b1")
    rows, notes = read(text)
    assert good(rows) == MODBUS and f"channel {name} at" in notes


def test_a_signal_that_only_keeps_pace_with_the_line_is_left_out(read):
    (line,), (inner,) = wires(), wires(frames=[bytes(byte ^ 0x5A for byte in frame) for frame in MODBUS])
    head = HEAD.replace("$enddef", "$var wire 1 % parity $end $enddef")
    rows, notes = read(head + changes({"{}!": line, "{}%": inner}, 1e-6))
    assert wire_bytes(rows) == b"".join(MODBUS) and "left out channel parity" in notes


def test_a_long_dump(read):
    assert good(read(HEAD + changes({"{}!": wires(frames=MODBUS * 50)[0]}, 1e-6))[0]) == MODBUS * 50


@pytest.mark.parametrize("ending, cause", [("#12", "goes back in time"), ("#x", "is no time"), ("?", "is neither")])
def test_damage_loses_nothing_before_it(read, ending, cause):
    text = HEAD + changes({"{}!": wires()[0]}, 1e-6) + "#900000\n"
    rows, notes = read(text + ending)
    assert good(rows) == MODBUS and f"line {text.count(chr(10)) + 1}: '{ending}' {cause}" in notes


@pytest.mark.parametrize("text, cause", [
    (HEAD.replace("$timescale 1 us $end", ""), "no '$timescale'"),
    (HEAD.replace("1 us", "fast"), "line 1: the timescale"),
    (HEAD[:45], "ends before"), (HEAD.replace("wire", "real"), "no digital signal"),
    (HEAD + "#0 1! #99", "no channel ever changes"),
], ids=lambda value: "" if "\n" in value else value)
def test_refusals(read, text, cause):
    assert cause in read(text, status=1)[1]
