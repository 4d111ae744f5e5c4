"""DeviceNet, and the files of CAN adapters."""
import random
import struct
import subprocess

import pytest
from harness import SAMPLES, bustap, decode, faults_by_station
from tshark import PLUGIN, export, fields

E5ZE = ("--device", "5=e5ze,decimals=1")
SAMPLE = SAMPLES / "e5ze-devicenet.log"
ALLOCATE = ["42E#3F4B0301033F", "42B#3FCB00"]


def log(folder, frames, step=0.002):
    path = folder / "can.log"
    path.write_text("".join(f"({1767600000 + i * step:.6f}) can0 {frame}\n" for i, frame in enumerate(frames)))
    return path


def pieces(data, size):
    parts = [data[at:at + size] for at in range(0, len(data), size)]
    return [f"{(0 if i == 0 else 0x80 if i == len(parts) - 1 else 0x40) | i % 64:02X}{part.hex()}"
            for i, part in enumerate(parts)]


def poll(pv, alarms=(0, 0, 0, 0, 0)):
    outputs, inputs = struct.pack("<9h", *range(100, 108), 0xFF), struct.pack("<8h6H", *[pv] * 8, *alarms, 0)
    return [f"42D#{part}" for part in pieces(outputs, 7)] + [f"3C5#{part}" for part in pieces(inputs, 7)]


def explicit(sender, receiver, text):
    body = bytes.fromhex(text)
    if len(body) < 8:
        return [f"{sender}#3F{body.hex()}"]
    return [frame for i, part in enumerate(pieces(body, 6))
            for frame in (f"{sender}#BF{part}", f"{receiver}#BF{0xC0 | i % 64:02X}00")]


def ask(request, reply, path="6401"):
    return explicit("42C", "42B", f"34{path}{request}") + explicit("42B", "42C", f"B4{reply}")


def values(rows, *keys):
    return [tuple(value.get(key) for key in keys) for row in rows for value in row.get("values") or []]


def first_pvs(rows):
    return [raw for name, channel, raw in values(rows, "name", "channel", "raw") if (name, channel) == ("pv", 0)]


def meaning(rows):
    return [[row.get(key) for key in ("hex", "protocol", "role", "request", "summary", "values")] for row in rows]


def test_a_poll_names_all_its_words(tmp_path):
    rows = decode(log(tmp_path, poll(-900, (0x8008, 0, 0, 0x8001, 0))), *E5ZE)
    assert values(rows, "name", "channel", "value")[7:10] == [("sp", 7, 10.7), ("running_points", None, 255),
                                                              ("pv", 0, -90.0)]
    assert [len(row.get("values") or []) for row in rows] == [0, 0, 9, 0, 0, 0, 14]
    assert ("alarm_1_points", ["point_3", "any"]) in values(rows, "name", "flags")
    assert (rows[-1]["request"], rows[-1]["function"]) == (3, "poll")
    assert faults_by_station(tmp_path / "can.log", *E5ZE) == {("sensor-fault", 5)}


@pytest.mark.parametrize("lost", range(7))
def test_a_lost_fragment_spoils_only_its_message(tmp_path, lost):
    second = poll(222)
    del second[lost]
    path = log(tmp_path, poll(111) + second + poll(333))
    assert first_pvs(decode(path, *E5ZE)) == ([111, 222, 333] if lost < 3 else [111, 333])
    assert faults_by_station(path, *E5ZE) == {("lost-fragment", 5)}


def test_no_run_of_lost_frames_splices_two_polls(tmp_path):
    dice = random.Random(1)
    frames = []
    for pv in range(300):
        own = poll(pv)
        # Losing a whole cycle's worth of frames leaves no trace, so each command keeps one fragment.
        frames += [frame for i, frame in enumerate(own) if i == 1 or dice.random() > 0.2]
    readings = [{value["raw"] for value in row["values"][:8]} for row in decode(log(tmp_path, frames), *E5ZE)
                if row["role"] == "response" and row.get("values")]
    assert len(readings) > 80 and all(len(raws) == 1 for raws in readings)


@pytest.mark.parametrize("skipped", range(1, 7))
def test_a_capture_may_begin_amid_a_message(tmp_path, skipped):
    path = log(tmp_path, poll(111)[skipped:] + poll(222) + poll(333))
    assert first_pvs(decode(path, *E5ZE)) == ([111, 222, 333] if skipped <= 3 else [222, 333])
    assert faults_by_station(path, *E5ZE) == set()


def test_eight_whole_bytes_are_not_taken_for_fragments(tmp_path):
    dice = random.Random(2)
    firsts = [0, 0, 0x41, 0x82, 0, 0x81, 0] + [dice.choice([0, 0x41, 0x81, 0x82, 7]) for _ in range(100)]
    path = log(tmp_path, [frame for first in firsts for frame in ("44D#0100", f"3C9#{first:02X}01020304050607")])
    assert [row.get("request") for row in decode(path)[3::2]] == list(range(3, 2 * len(firsts), 2))
    assert faults_by_station(path) == set()


@pytest.mark.parametrize("form, path", enumerate(["6401", "640100", "64000100", "640001"]))
@pytest.mark.parametrize("allocated", [True, False])
def test_each_body_format_gives_the_same_reading(tmp_path, form, path, allocated):
    frames = [ALLOCATE[0], f"42B#3FCB{form:02X}"] * allocated + ask("0101 88 5301 00 0001", "0101 0000 FC7C", path)
    rows = decode(log(tmp_path, frames), *E5ZE)
    assert values(rows, "name", "channel", "bank", "value", "address") == [("alarm_1", 5, 3, -90.0, "88:5301")]


def test_the_variable_types_of_the_e5ze(tmp_path):
    frames = ALLOCATE + ask("0102 88 F003 00 0001 0001", "0102 0000") + ask("0101 88 F002 00 0001", "0101 0000 0001")
    frames += ask("0101 80 2005 00 0002", "0101 0000 044C 0003") + ask("0101 90 0007 00 0002", "0101 0000 0064 0000")
    frames += ask("0102 83 0002 00 0001 0005", "0102 0000") + ask("0102 88 A804 00 0001 003C", "0102 0000")
    frames += ask("0102 88 3F01 00 0001 0002", "0102 2203")
    rows = decode(log(tmp_path, frames), "--device", "5=e5ze")
    assert values(rows, "name", "channel", "value", "unit")[2:] == [
        ("internal_sp", 2, 110.0, "°F"), ("memory_bank", 2, 3, None), ("pv", 7, 10.0, "°F"),
        ("alarm_1_points", None, 0, None), ("auto_tuning", 0, 1, None), ("auto_tuning", 2, 1, None),
        ("integral_time", None, 60, "s"), ("alarm_1_type", 3, 2, None)]
    assert rows[-1]["error"] == {"code": "2203", "name": "Mode error"}


def test_a_reply_is_not_given_to_an_older_request_when_its_own_lost_a_fragment(tmp_path):
    unanswered = explicit("42C", "42B", "346401 0101 90 0000 00 0001")
    broken = ask("0101 90 0050 00 0001", "0101 0000 0064")
    assert values(decode(log(tmp_path, ALLOCATE + unanswered + broken[:2] + broken[3:]), *E5ZE), "name") == []


def test_a_long_message_wraps_its_count_and_may_repeat_a_fragment(tmp_path):
    reply = explicit("42B", "42C", "8E" + "AB" * 400)
    path = log(tmp_path, ALLOCATE + ["42C#3F0E040103"] + reply[:5] + reply[4:])
    assert decode(path)[-2]["request"] == 3
    assert faults_by_station(path) == set()


CONNECTIONS = ["42F#002F0078563412", "7BF#054B0230", "745#3FCB0200", "6FF#050E0100010001", "605#3F8E2F00",
               *ALLOCATE, "42C#3F0E010163", "42B#3F9414FF", "42C#7F10050209E803", "42B#7F90E803",
               "5F8#2000000000000000", "385#0102", "345#0304", "42A#", "42D#", "3C5#01", "42E#3F4C030103", "42B#3FCC"]


def test_every_kind_of_connection(tmp_path):
    rows = decode(log(tmp_path, CONNECTIONS))
    assert [(row["function"], row["station"], row.get("request")) for row in rows] == [
        ("check", 5, None), ("4B", 5, None), ("4B", 5, 2), ("0E", 5, None), ("0E", 5, 4), ("4B", 5, None),
        ("4B", 5, 6), ("0E", 5, None), ("0E", 5, 8), ("10", 5, None), ("10", 5, 10), ("strobe", None, None),
        ("strobe", 5, None), ("cos", 5, None), ("cos", 5, None), ("poll", 5, None), ("poll", 5, 16), ("4C", 5, None),
        ("4C", 5, 18)]
    assert rows[4]["summary"] == "Get attribute single, class 01, instance 1, attribute 1: 2F 00"
    assert rows[8]["error"] == {"code": "14FF", "name": "Attribute not supported"}


def socketcan(frames, link_type=227):
    data = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, link_type)
    for i, frame in enumerate(frames):
        identifier, payload = int(frame[:3], 16), bytes.fromhex(frame[4:])
        head = struct.pack(">I", identifier)
        if link_type == 113:
            head = struct.pack(">HHH8sH", 1, 280, 0, b"", 12) + head[::-1]
        packet = head + struct.pack("B3x8s", len(payload), payload)
        data += struct.pack("<IIII", 1767600000, 2000 * i, len(packet), len(packet)) + packet
    return data


def test_identifiers_and_services_agree_with_wireshark(tmp_path):
    path = tmp_path / "can.pcap"
    path.write_bytes(socketcan(CONNECTIONS))
    names = ["devicenet.src_mac_id", "devicenet.service", *(f"devicenet.grp_msg{group}.id" for group in (1, 2, 3))]
    theirs = fields(path, names, "-d", "can.subdissector,devicenet")
    own = [f"bustap_devicenet.{name}" for name in ("mac_id", "service", "group", "message_id")]
    services = 0
    for peer, packet in zip(theirs, fields(export(tmp_path / "out.pcapng", path), own, *PLUGIN), strict=True):
        node, service, group, message = packet.values()
        assert int(peer["devicenet.src_mac_id"].split("\x1f")[0], 0) == int(node)
        assert int(peer[f"devicenet.grp_msg{group}.id"], 0) == int(message)
        if peer["devicenet.service"]:
            services += 1
            assert int(peer["devicenet.service"], 0) == int(service, 16) & 0x7F
    assert services >= 4


def lines_of(form, heading=""):
    def write(frames):
        return (heading + "".join(form.format(
            n=i + 1, s=i * 0.002, ms=i * 2.0, id=int(frame[:3], 16), size=len(frame[4:]) // 2,
            data=bytes.fromhex(frame[4:]).hex(" ").upper(), decimal=" ".join(map(str, bytes.fromhex(frame[4:]))))
            + "\r\n" for i, frame in enumerate(frames))).encode()
    return write


FORMATS = {
    "screen": lines_of("  can0  {id:03X}   [{size}]  {data}"),
    "screen with dates": lines_of(" (2026-01-05 08:00:0{s:.6f})  can0  RX - -  {id:03X}   [{size}]  {data}   '..'"),
    "asc": lines_of("   {s:.6f} 1  {id:X}  Rx   d {size} {data}  Length = 0 BitCount = 0",
                    "date Mon Jan 5 08:00:00 2026\nbase hex  timestamps absolute\n   0.000000 Start of measurement\n"),
    "decimal asc": lines_of("   0.002000 1  {id}  Rx   d {size} {decimal}", "base dec  timestamps relative\n"),
    "trc 1.0": lines_of("{n:6}) {ms:8.0f}  {id:04X}  {size}  {data}", ";#########\n"),
    "trc 1.1": lines_of("{n:6}) {ms:9.1f}  Rx  {id:04X}  {size}  {data}", ";$FILEVERSION=1.1\n"),
    "trc 1.3": lines_of("{n:6}) {ms:9.3f} 1  Rx  {id:04X} -  {size}  {data}", ";$FILEVERSION=1.3\n"),
    "trc 2.0": lines_of("{n:6} {ms:9.3f} DT  {id:04X} Rx {size}  {data}", ";$FILEVERSION=2.0\n"),
    "trc 2.1": lines_of("{n:6} {ms:9.3f} DT 1 {id:04X} Rx - {size}  {data}",
                        ";$FILEVERSION=2.1\n;$COLUMNS=N,O,T,B,I,d,R,L,D\n"),
    "socketcan": socketcan,
    "cooked": lambda frames: socketcan(frames, 113),
}


@pytest.mark.parametrize("name", FORMATS)
def test_each_file_format_gives_the_same_rows(tmp_path, name):
    frames = CONNECTIONS + ALLOCATE + poll(250)
    path = tmp_path / "capture"
    path.write_bytes(FORMATS[name](frames))
    rows = decode(path, *E5ZE)
    assert meaning(rows) == meaning(decode(log(tmp_path, frames), *E5ZE))
    assert rows[-1].get("latency_ms") == (None if name == "screen" else 8.0)


ODD_FRAMES = ["18FEF100#0102030405060708", "123#R", "3C5##1AABB", "20000088#0000040000000000", "000#"]


@pytest.mark.parametrize("options", [[], ["-f"]])
def test_the_asc_files_of_can_utils(tmp_path, options):
    # With -f, log2asc writes an error frame as an ordinary one.
    path = log(tmp_path, poll(1) + ODD_FRAMES[:3 if options else None] + poll(2))
    subprocess.run(["log2asc", *options, "-I", path, "-O", tmp_path / "can.asc", "can0"], check=True)
    assert meaning(decode(tmp_path / "can.asc", *E5ZE)) == meaning(decode(path, *E5ZE))


def test_other_frames_and_error_frames_leave_the_readings_alone_and_survive_an_export(tmp_path):
    frames = CONNECTIONS + ALLOCATE + poll(1)[:5] + ODD_FRAMES + poll(1)[5:]
    path = log(tmp_path, frames)
    rows = decode(path, *E5ZE)
    assert [row["summary"] for row in rows if not row["protocol"]] == [
        "Other CAN frame 18FEF100, 8 bytes", "Other CAN frame 123, remote request", "Other CAN FD frame 3C5, 2 bytes",
        "The controller reported 1 error frame", "Other CAN frame 000, 0 bytes"]
    assert first_pvs(rows) == [1]
    assert faults_by_station(path, *E5ZE) == {("error-frames", None), ("device-error", 5)}
    assert decode(export(tmp_path / "out.pcapng", path, *E5ZE)) == rows


def test_other_protocols_are_not_taken_for_devicenet(tmp_path):
    dice = random.Random(3)
    canopen = ["605#4018100100000000", "585#4318100178563412", "705#05", "080#", "185#0102", "385#0102", "405#0102"]
    vehicle = [f"{identifier:03X}#{dice.randbytes(8).hex()}" for _ in range(20)
               for identifier in (0x0C9, 0x3C5, 0x1F5, 0x42D, 0x3E9, 0x500, 0x4C1)]
    for frames in (canopen * 20, vehicle):
        path = log(tmp_path, frames)
        assert {row["protocol"] for row in decode(path)} == {None}
        assert [station for _, station in faults_by_station(path)] == [None]


def test_a_damaged_line_is_named_and_is_no_fault_of_the_bus(tmp_path):
    frames = poll(1) + poll(2) + poll(3)
    frames[11] = frames[11][:-1]
    path = log(tmp_path, frames)
    assert "line 12" in bustap("decode", path).stderr
    assert first_pvs(decode(path, *E5ZE)) == [1, 3]
    assert faults_by_station(path, *E5ZE) == set()


def test_the_sample_needs_only_its_model():
    readings = values(decode(SAMPLE, "--device", "5=e5ze"), "name", "value", "unit")
    assert {unit for name, value, unit in readings if name == "pv" and 20 < value < 300} == {"°C"}
    assert faults_by_station(SAMPLE, "--device", "5=e5ze") == set()


@pytest.mark.parametrize("fault", ["silent-station", "no-response", "duplicate-station", "device-error", "sensor-fault",
                                   "lost-fragment", "error-frames"])
def test_each_simulated_fault_raises_its_finding(tmp_path, fault):
    path = tmp_path / "can.pcap"
    bustap("simulate", "--station", "4-5=e5ze,devicenet", "--fault", f"{fault}=5", "--duration", 12, "-o", path)
    assert faults_by_station(path, *E5ZE) == {(fault, None if fault == "error-frames" else 5)}


def test_a_row_has_its_identifier_only_on_can(tmp_path):
    rows = decode(log(tmp_path, [*ALLOCATE, "18FEF100#0102"]))
    assert [row["identifier"] for row in rows] == ["42E", "42B", "18FEF100"]
    assert not any("identifier" in row for row in decode(SAMPLES / "e5af-bcd.vcd"))
