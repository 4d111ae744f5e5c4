"""The Lua plugin in the real tshark, against bustap's own JSON."""
import shutil

import oven
import pytest
from harness import FIXTURES, ROOT, SAMPLES, decode, with_crc
from packets import USER0, pcap
from tshark import AWKWARD, AWKWARD_SITE, PLUGIN, captures, export, fields, read_captures, shown, trees

CAPTURES = captures()
LAYERS = {"compoway-f": "compowayf", "modbus-ascii": "mbascii", "sysway": "sysway", "shimaden": "shimaden"}
VERSION_1 = FIXTURES / "export/version-1.pcap"


def listed(*items):
    return [str(item) for item in items if item is not None]


def check_facts(row, tree, before, replies):
    error = row["error"] or {}
    expected = {key: row.get(key) for key in ("link", "client", "transaction", "protocol", "role",
                                              "station", "station_name", "function", "check", "device")}
    expected |= {"row": row["n"], "request_in": row["request"] and before + row["request"],
                 "error.code": error.get("code"), "error.name": error.get("name"),
                 "bytes": bytes.fromhex(row["hex"]).hex(":")}
    assert {key: shown(tree, f"bustap.{key}") for key in expected} == {k: listed(v) for k, v in expected.items()}
    assert shown(tree, "bustap.response_in") == replies
    latency = [float(text) for text in shown(tree, "bustap.latency_ms")]
    assert latency == ([] if row["latency_ms"] is None else [pytest.approx(row["latency_ms"], abs=0.001)])
    assert bool(shown(tree, "bustap.refusal")) == bool(error)
    assert bool(shown(tree, "bustap.bad_checksum") + shown(tree, "bustap.cut_short")) == (row["check"] == "bad")


def check_values(row, tree):
    items = [field for field in tree.iter("field") if field.get("name") == "bustap.value"]
    assert len(items) == len(row["values"] or [])
    for value, item in zip(row["values"] or [], items):
        for key in ("name", "address", "raw", "unit", "text", "channel", "bank"):
            assert shown(item, f"bustap.value.{key}") == listed(value.get(key)), row
        assert bool(shown(item, "bustap.value.voided")) == value.get("voided", False)
        assert shown(item, "bustap.value.flag") == value.get("flags", [])
        assert [float(text) for text in shown(item, "bustap.value.value")] == [*map(float, listed(value["value"]))]


def check_layer(row, tree):
    """The frame's parts lie side by side, cover all its bytes, and each has a field of its own to filter on."""
    (layer,) = [proto for proto in tree if proto.get("name") == LAYERS[row["protocol"]]]
    parts = [part for part in layer if part.get("size") != "0"]
    assert "".join(part.get("value") for part in parts) == row["hex"], row
    for part in parts:
        assert part.get("name").startswith(layer.get("name") + "."), part.get("showname")


@pytest.mark.parametrize("name", CAPTURES)
def test_fields_and_values_equal_the_json(name):
    rows, packets, before = read_captures("pcap", trees, *PLUGIN)[name]
    assert len(packets) == len(rows) > 0
    replies = {}
    for row in rows:
        replies.setdefault(row["request"], []).append(str(before + row["n"]))
    for row, tree in zip(rows, packets):
        assert not {"_ws.malformed", "_ws.lua.error"} & {part.get("name") for part in tree.iter()}, row
        check_facts(row, tree, before, replies.get(row["n"], []))
        check_values(row, tree)
        if row["protocol"] in LAYERS:
            check_layer(row, tree)


def test_a_value_lies_over_its_own_bytes():
    packets = trees(VERSION_1, *PLUGIN)
    first_values = [packets[n - 1].find(".//field[@name='bustap.value']").get("value") for n in (2, 20, 29, 37)]
    assert [*map(bytes.fromhex, first_values)] == [b"\xff\xff\xff\x83", b"00000E32", b"0085", b"01F4"]


def test_columns_classify_every_frame_even_06_and_08(tmp_path):
    names = ["_ws.col.Source", "_ws.col.Destination", "_ws.col.Protocol", "_ws.col.Info"]
    packets = [[*p.values()] for p in fields(export(tmp_path / "out.pcapng", AWKWARD, *AWKWARD_SITE), names, *PLUGIN)]
    rows = decode(AWKWARD, *AWKWARD_SITE)
    for request in (2, 4):
        assert packets[request] == ["Host", "Süd, 1 (1)", "Modbus RTU", "Request: " + rows[request]["summary"]]
        assert packets[request + 1] == ["Süd, 1 (1)", "Host", "Modbus RTU", "Response: " + rows[request + 1]["summary"]]
    assert packets[8][:2] == ["Host", "Broadcast"]
    assert packets[13] == ["", "", "Noise", rows[13]["summary"]]
    assert packets[19][:3] == ["Station 2", "Host", "CompoWay/F"]


def test_display_filters_on_a_version_1_export():
    frames = {
        'compowayf.response_code == "2203"': [22],
        'sysway.end_code == "0D" || shimaden.response_code == "09"': [31, 39],
        "bustap.plot.pv == -12.5 && mbrtu": [2],
        'bustap.value.name == "pv" && bustap.value.raw == 3634 && bustap.value.value == 363.4': [20, 25],
        "bustap.bad_checksum": [13, 27, 33, 42],
        "bustap.plot.chosen == 100": [7],
    }
    # Each filter is tied to its own frames, so one run lists those where any of them errs.
    errs = [f"(({test}) && !({where})) || (!({test}) && {where})"
            for test, numbers in frames.items() for where in [f"frame.number in {set(numbers)}"]]
    assert fields(VERSION_1, ["frame.number"], *PLUGIN, "-o", "bustap.variable:sp",
                  "-Y", " || ".join(errs)) == []


def test_links_use_wiresharks_numbers_in_a_filtered_export(tmp_path):
    path = export(tmp_path / "out.pcapng", AWKWARD, "--filter", "station == 5")
    assert fields(path, ["bustap.row", "bustap.request_in"], *PLUGIN)[1] == {"bustap.row": "37", "bustap.request_in": "1"}


def test_a_later_version_asks_for_a_newer_plugin_and_keeps_stock_modbus(tmp_path):
    path = export(tmp_path / "out.pcap", oven.write_log(tmp_path))
    path.write_bytes(path.read_bytes().replace(b"bustap\t1\n", b"bustap\t3\n"))
    packet = fields(path, ["_ws.expert.message", "mbrtu.unit_id"], *PLUGIN)[0]
    assert "newer plugin" in packet["_ws.expert.message"] and packet["mbrtu.unit_id"] == "1"


def test_other_programs_pdus_are_left_to_wireshark(tmp_path):
    path = export(tmp_path / "out.pcap", oven.write_log(tmp_path))
    path.write_bytes(path.read_bytes().replace(b"BT\0", b"XT\0"))
    names = ["_ws.col.Info", "mbrtu.unit_id", "_ws.expert.message"]
    assert fields(path, names, *PLUGIN) == fields(path, names)


def test_a_recording_says_how_to_see_its_frames_and_other_serial_files_are_left_to_wireshark(tmp_path):
    assert "bustap export" in fields(SAMPLES / "oven.pcap", ["_ws.col.Info"], *PLUGIN)[0]["_ws.col.Info"]
    path = tmp_path / "other.pcap"
    path.write_bytes(pcap([(0, with_crc("07 03 0000 0002"))], USER0))
    as_modbus = ("-o", 'uat:user_dlts:"User 0 (DLT=147)","mbrtu","0","","0",""')
    assert fields(path, ["mbrtu.unit_id"], *PLUGIN, *as_modbus) == [{"mbrtu.unit_id": "7"}]


def test_modbus_ascii_has_a_tree_and_a_protocol_without_one_keeps_its_fields(tmp_path):
    frames = [word for text in (b":010300000002FA\r\n", b":0183027A\r\n") for word in ("--hex", text.hex())]
    path = export(tmp_path / "out.pcap", *frames)
    for row, tree in zip(decode(path), trees(path, *PLUGIN), strict=True):
        check_layer(row, tree)
    assert fields(path, ["mbascii.lrc"], *PLUGIN, "-Y", 'mbascii.exception == "02"') == [{"mbascii.lrc": "7A"}]
    path.write_bytes(path.read_bytes().replace(b"mbascii", b"unheard"))
    assert "Address: 0000" in shown(trees(path, *PLUGIN)[0], "bustap.field")


def test_two_copies_of_the_plugin_act_as_one(tmp_path):
    copy = shutil.copy(ROOT / "plugins/wireshark/bustap.lua", tmp_path / "copy.lua")
    assert fields(VERSION_1, ["bustap.row"], *PLUGIN, "-X", f"lua_script:{copy}")[0] == {"bustap.row": "1"}
