"""The E5AF's BCD port, from a logic analyzer."""
import csv

import pytest
from harness import SAMPLES, bustap, decode, fault_messages
from logic_analyzer import inverted, save_session
from tshark import PLUGIN, export, fields

NAMES = [f"{group}{i + 1}" for group, width in (("DSL", 6), ("WD", 4), ("RD", 4)) for i in range(width)]
SCALE = ("--device", "0=e5af,decimals=0")


class Port:
    """The wires, sampled four times in a millisecond."""

    def __init__(self, selects=("VAL",)):
        self.levels = {name: bytearray() for name in [*NAMES, *selects, "BUSY"]}
        self.active = dict.fromkeys(self.levels, 0)
        self.set(50)

    def set(self, ms, **groups):
        """Changes wires, and then waits."""
        for group, bits in groups.items():
            for i, name in enumerate([group] if group in self.active else [n for n in NAMES if n[:-1] == group]):
                self.active[name] = bits >> i & 1
        for name, levels in self.levels.items():
            levels += bytes([1 - self.active[name]]) * int(4 * ms)
        return self

    def transfer(self, code, digits, rest=30):
        """`digits` as a person writes them."""
        for place, digit in enumerate(int(digit, 16) for digit in reversed(digits)):
            self.set(10, WD=digit if code < 0x20 else 0).set(10, DSL=code + place).set(20, BUSY=1)
            self.set(20, RD=digit if code >= 0x20 else 0).set(rest if place == len(digits) - 1 else 30, BUSY=0)
        return self

    def save(self, folder, rename=lambda i, name: name, change=lambda levels: levels, order=list):
        channels = {rename(i, name): change(self.levels[name]) for i, name in enumerate(order(self.levels))}
        return save_session(folder / "port.sr", 4000, channels, unit=3, part=3000)


def selected():
    return Port().set(30, VAL=1)


def usual():
    return selected().transfer(0x20, "F023").transfer(0x04, "1250").transfer(0x37, "1").set(200, VAL=0)


USUAL = [("pv", -23), ("sp", 1250), ("write_mode", 1)]


def readings(path, *args):
    return [(value["name"], value["value"]) for row in decode(path, *SCALE, *args) for value in row.get("values") or []]


@pytest.mark.parametrize("change", [bytes, inverted])
@pytest.mark.parametrize("rename, order", [(lambda i, name: f"/{name}", sorted), (lambda i, name: f"D{i}", list),
                                           (lambda i, name: f"{name.lower()}_n", reversed),
                                           (lambda i, name: f"D{15 - i}", reversed)])
def test_signals_are_found_by_name_or_order_behind_either_kind_of_probe(tmp_path, rename, order, change):
    path = usual().save(tmp_path, rename, change, lambda names: list(order(names)))
    assert readings(path) == USUAL
    assert fault_messages(path) == {}


def test_the_user_assigns_signals(tmp_path):
    order = [*NAMES[:7], "BUSY", *NAMES[8:], "VAL", "WD2"]
    path = usual().save(tmp_path, lambda i, name: f"D{i}", order=lambda _: order)
    assert readings(path, "--channel", "BUSY=D7", "--channel", "wd2=D15") == USUAL
    assert "no channel is known for WD2" in bustap("decode", path, "--channel", "BUSY=D7", status=1).stderr
    assert "no signal 'BUZY'" in bustap("decode", path, "--channel", "BUZY=D7", status=1).stderr


def test_data_wires_without_probes_give_no_value(tmp_path):
    path = usual().save(tmp_path, order=lambda names: [name for name in names if not name.startswith("WD")])
    assert readings(path) == [USUAL[0], USUAL[2]]


def test_each_val_line_is_a_station_with_its_own_scale(tmp_path):
    port = Port(("VAL1", "VAL2"))
    for select, sensor in (("VAL1", "2"), ("VAL2", "7")):
        port.set(30, **{select: 1}).transfer(0x3F, sensor).transfer(0x20, "0255").set(30, **{select: 0})
    port.transfer(0x20, "1111").set(30, VAL1=1, VAL2=1).transfer(0x20, "2222")
    rows = decode(port.save(tmp_path))
    assert [(row["station"], value["value"]) for row in rows for value in row.get("values") or []
            if value["name"] == "pv"] == [(1, 255), (2, 25.5)]
    assert "several VAL lines" in rows[-1]["summary"]


@pytest.mark.parametrize("code, digits, finding", [(0x04, "123", "short-transfer"), (0x25, "123", "short-transfer"),
                                                   (0x14, "0", "undefined-select-code"), (0x04, "0F12", "bad-digit"),
                                                   (0x20, "A012", "bad-digit")])
def test_a_faulty_transfer_gives_no_value(tmp_path, code, digits, finding):
    path = selected().transfer(0x20, "0001").transfer(code, digits).transfer(0x20, "0002").save(tmp_path)
    assert readings(path) == [("pv", 1), ("pv", 2)]
    assert list(fault_messages(path)) == [finding]


def test_the_edges_of_a_capture_and_glitches_are_no_faults(tmp_path):
    port = selected().transfer(0x22, "01").set(0.25, BUSY=1).set(9, BUSY=0).transfer(0x20, "0002").transfer(0x20, "03")
    path = port.save(tmp_path, change=lambda levels: levels[4 * 60:])
    assert readings(path) == [("pv", 2)]
    assert fault_messages(path) == {}


def pulse(port):
    return port.set(40, BUSY=1).set(30, BUSY=0)


BREACHES = {
    "write data changed after": lambda port: pulse(port.set(10, DSL=0x17).set(10, WD=1)),
    "select code changed again": lambda port: pulse(port.set(10, DSL=0x36).set(10, DSL=0x37)),
    "while BUSY was low": lambda port: port.set(10, DSL=0x37).set(20, BUSY=1).set(20, VAL=0).set(30, BUSY=0),
    "within 20 ms after BUSY": lambda port: port.transfer(0x37, "0", rest=15).set(30, VAL=0),
    "high for less than 20 ms": lambda port: port.set(15, VAL=0).set(30, VAL=1).transfer(0x37, "0"),
}


@pytest.mark.parametrize("words", BREACHES)
def test_each_timing_rule_is_reported_and_survives_an_export(tmp_path, words):
    path = BREACHES[words](selected().transfer(0x20, "0001")).save(tmp_path)
    found = fault_messages(path)
    assert list(found) == ["port-timing"] and words in found["port-timing"] and found["port-timing"].count(".") == 1
    assert decode(export(tmp_path / "out.pcap", path)) == decode(path)


def test_wireshark_shows_codes_and_values(tmp_path):
    names = ["omron_bcd.select_code", "bustap.plot.pv"]
    packets = fields(export(tmp_path / "out.pcapng", usual().save(tmp_path), *SCALE), names, *PLUGIN)
    assert list(packets[0].values()) == ["20\x1f21\x1f22\x1f23", "-23"]


def test_the_sample_needs_no_option():
    path = SAMPLES / "e5af-bcd.vcd"
    curve = [value["value"] for row in decode(path) for value in row["values"] if value["name"] == "pv"]
    assert curve[0] < 30 and 170 < curve[-1] < 210
    assert fault_messages(path) == {}


@pytest.mark.parametrize("fault", ["short-transfer", "undefined-select-code", "bad-digit", "port-timing"])
def test_each_simulated_fault_raises_its_finding(tmp_path, fault):
    bustap("simulate", "--station", "0-1=e5af,omron-bcd", "--fault", fault, "--duration", 6, "-o", tmp_path / "p.vcd")
    assert list(fault_messages(tmp_path / "p.vcd")) == [fault]


def test_values_lists_a_write_as_sent_and_not_as_accepted(tmp_path):
    path = selected().transfer(0x04, "0517").transfer(0x0C, "123").transfer(0x24, "0500").save(tmp_path)
    rows = csv.DictReader(bustap("values", path, *SCALE).stdout.splitlines())
    assert [(row["access"], row["name"], row["value"]) for row in rows] == [("sent", "sp", "517"),
                                                                            ("read", "sp", "500")]
