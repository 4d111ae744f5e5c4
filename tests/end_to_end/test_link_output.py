"""Rows, values, reports, filters and exports of a capture with two links, and frames typed as arguments."""
import csv
import json
import re

import oven
import pytest
from harness import FIXTURES, bustap, decode, with_crc
from packets import Section
from tshark import PLUGIN, export, fields

WEST_PV = with_crc("01030400000064")
# Station 1 of both links is asked at once, and the replies come in the other order.
PACKETS = [(0, oven.READ_PV), (1, oven.READ_PV), (1, WEST_PV), (0, oven.PV_REPLY)] * 3 + [
    (1, oven.WRITE_SP), (1, oven.REFUSED)]
LINKS = [("east", "west")[interface] for interface, _ in PACKETS]
DEVICES = ("--device", "1=e5cc,decimals=1,unit=C", "--device", "1@west=e5cc,decimals=0")


@pytest.fixture
def plant(save):
    section = Section().interface(name="east").interface(name="west")
    for n, (interface, frame) in enumerate(PACKETS, 1):
        section.ticks(interface, 100_000 * n, frame)
    return save(section.content, "plant.pcapng")


@pytest.fixture
def site(tmp_path):
    path = tmp_path / "site.toml"
    path.write_text('version = 2\n[links.west]\nname = "<Dryer>, 2"\n[links.west.stations.1]\nmodel = "e5cc"\n')
    return path


def table(*args):
    return list(csv.reader(bustap(*args).stdout.splitlines()))


def report(*args):
    found = json.loads(bustap("report", *args, "--format", "json").stdout)
    del found["source"]
    return found


def test_every_format_names_the_link(plant):
    assert [row["link"] for row in decode(plant)] == LINKS
    assert [row[-1] for row in table("decode", plant, "--format", "csv")] == ["link", *LINKS]
    assert [row[-1] for row in table("values", plant, *DEVICES)] == ["link", *["west", "east"] * 3]
    assert [line.split()[2] for line in bustap("decode", plant).stdout.splitlines()] == ["link", *LINKS]
    heading, first, *_ = table("values", plant, "--wide", *DEVICES)
    assert dict(zip(heading[3:], first[3:])) == {"west: 1 pv (°C)": "100", "east: 1 pv (°C)": "-12.5"}


def test_one_link_is_named_only_for_programs(tmp_path):
    log = oven.write_log(tmp_path)
    assert {row["link"] for row in decode(log)} == {"bus1"} == {link["link"] for link in report(log)["links"]}
    for command in ["decode"], ["report"], ["values", "--wide"]:
        assert "bus1" not in bustap(*command, log).stdout


def test_a_report_keeps_the_links_apart(plant, site):
    found = report(plant)
    assert [(link["link"], link["frames"]) for link in found["links"]] == [("east", 6), ("west", 8)]
    assert [(s["link"], s["station"], s["errors"]) for s in found["stations"]] == [("east", 1, 0), ("west", 1, 1)]
    assert {finding["link"] for finding in found["findings"]} == {"west"}
    assert ", station 1 on west [" in bustap("report", plant).stdout
    page = bustap("report", plant, "--site", site, "--format", "html").stdout
    assert "Station 1 on &lt;Dryer&gt;, 2" in page and "<Dryer>" not in page
    sections = re.findall(r'<section id="([^"]+)"', page)
    assert len(set(sections)) == 2 and set(re.findall(r'href="#([^"]+)"', page)) == {sections[1]}


@pytest.mark.parametrize("test", ["link == west", 'link == "<dryer>, 2"', "link != east", "link contains dry"])
def test_a_filter_takes_either_name(plant, site, test):
    assert [row["link"] for row in decode(plant, "--site", site, "--filter", test)] == ["<Dryer>, 2"] * 8


def test_a_link_that_never_appears_is_reported(plant, site):
    assert "warning" not in bustap("decode", plant, "--site", site, "--line", "9600@east").stderr
    warning = bustap("decode", plant, "--device", "1@wets=e5cc").stderr
    assert "'wets'" in warning and "'east' and 'west'" in warning


@pytest.mark.parametrize("ending", ["pcap", "pcapng"])
def test_an_export_reads_back_with_the_same_links(plant, site, tmp_path, ending):
    options = ("--site", site, *DEVICES)
    path = export(tmp_path / f"out.{ending}", plant, *options)
    assert decode(path) == decode(plant, *options)
    assert bustap("decode", path).stdout == bustap("decode", plant, *options).stdout
    assert report(path) == report(plant, *options)
    assert decode(path, "--device", "1@<Dryer>, 2=e5cc,decimals=2,unit=C")[2]["values"][0]["value"] == 1


def test_rows_left_out_of_one_link_are_no_gap_in_another(plant, tmp_path):
    rows = decode(export(tmp_path / "out.pcap", plant, "--filter", "link == east || n > 12"))
    assert [(row["request"], row.get("interruption")) for row in rows] == [
        (None, None), (1, None), (None, None), (3, None), (None, None), (5, None), (None, "skipped"), (7, None)]


def test_version_2_is_still_read():
    rows = decode(FIXTURES / "export/version-2.pcapng")
    assert [(row["link"], row["hex"]) for row in rows] == [(link, f.hex()) for link, (_, f) in zip(LINKS, PACKETS)]
    assert [(row["request"], row["values"][0]["value"]) for row in rows[2:4]] == [(2, 100), (1, -12.5)]


def test_wireshark_names_the_links_and_never_pairs_across_them(plant, tmp_path):
    path = export(tmp_path / "out.pcapng", plant)
    for plugin in (), PLUGIN:
        packets = fields(path, ["frame.interface_name", "modbus.request_frame"], *plugin)
        assert [packet["frame.interface_name"] for packet in packets] == LINKS
        assert [packet["modbus.request_frame"] for packet in packets[:4]] == ["", "", "2", "1"]
    assert [packet["bustap.link"] for packet in fields(path, ["bustap.link"], *PLUGIN)] == LINKS


def test_auto_for_one_link_overrides_the_line_settings_for_all(plant):
    links = report(plant, "--line", "9600", "--line", "auto@west")["links"]
    assert {link["link"]: link["line"] for link in links} == {"east": "9600,8N1", "west": None}


def typed(*frames, options=()):
    words = [word for frame in frames for word in ("--hex", frame)]
    return decode(*words, *options)


def test_typed_frames_are_decoded_as_a_conversation():
    rows = typed(oven.READ_PV.hex(" "), oven.PV_REPLY.hex(), options=oven.DEVICE)
    assert (rows[1]["request"], rows[1]["values"][0]["value"]) == (1, -12.5)
    assert typed((oven.READ_PV + oven.PV_REPLY).hex(), options=oven.DEVICE) == rows


def test_a_typed_frame_may_be_damaged_or_of_any_protocol():
    rows = typed(oven.DAMAGED.hex(), b"@00RX014B*\r".hex(), b"@00RX014C*\r".hex(), "ff")
    assert [(row["protocol"], row["check"]) for row in rows] == [
        ("modbus-rtu", "bad"), ("sysway", "ok"), ("sysway", "bad"), (None, None)]


def test_a_typed_frame_of_an_ascii_protocol_may_be_its_characters():
    rows = typed(":010300000002FA", ":01030400010002F6", "@00RX014B*")
    assert [(row["protocol"], row["check"]) for row in rows] == [
        ("modbus-ascii", "ok"), ("modbus-ascii", "bad"), ("sysway", "ok")]


@pytest.mark.parametrize("args, cause", [(("--hex", "01", "03"), "quotes"), (("--hex", "0l"), "not hexadecimal")])
def test_bad_hex_is_wrong_usage(args, cause):
    assert cause in bustap("decode", *args, status=2).stderr
