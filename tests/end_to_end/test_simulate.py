"""`bustap simulate` and the samples that it makes."""
import os
import pty
import select
import subprocess

import pytest
from harness import BIN, BUSTAP, ROOT, SAMPLES, bustap, decode, faults_by_station, parse_rows, wire_bytes
from recording import reads

CAPTURES = sorted(path for path in SAMPLES.iterdir() if path.suffix in (".pcap", ".csv"))
HEALTHY = [path for path in CAPTURES if path.stem not in ("troubled", "gateway")]
KINDS = ["e5cc", "e5cc,modbus", "e5cn", "e5cn,sysway", "e5af", "e5ze", "em70"]
NOT_MODBUS = set(KINDS) - {"e5cc,modbus"}

# Each fault, and the kinds of station that cannot have it.
FAULTS = {
    "silent-station": (),
    "no-response": (),
    "late-response": (),
    "duplicate-station": (),
    "checksum-errors": (),
    "turnaround-noise": (),
    "unreadable-line": (),
    "short-silence": NOT_MODBUS,
    "gap-in-frame": NOT_MODBUS,
    "command-too-soon": ("e5af", "em70"),
    "device-error": (),
    "writing-disabled": ("e5af", "e5ze"),
    "out-of-range": ("e5af",),
    "eeprom-wear": ("e5ze",),
    "sensor-fault": ("e5af",),
}
EXACT = {"short-silence", "gap-in-frame", "command-too-soon"}
# What a fault brings with it: a bad value is refused, and Modbus's silence is the pause that is cut short.
SIDE_EFFECTS = {"out-of-range": {"device-error"}, "command-too-soon": {"short-silence"}}


def site_of(capture):
    site = capture.with_suffix(".toml")
    return ["--site", site] if site.exists() else []


def warnings(capture):
    return faults_by_station(capture, *site_of(capture))


def simulate(capture, *args):
    bustap("simulate", "-o", capture, "--write-site", capture.with_suffix(".toml"), "--overwrite", *args)
    return capture


def test_the_script_makes_exactly_the_samples(tmp_path):
    folder = tmp_path / "samples"
    folder.mkdir()
    subprocess.run([ROOT / "scripts/samples", folder], env={**os.environ, "BUSTAP_BIN": str(BIN)}, check=True)
    assert sorted(os.listdir(folder)) == sorted(os.listdir(SAMPLES))
    assert [path.name for path in folder.iterdir() if path.read_bytes() != (SAMPLES / path.name).read_bytes()] == []


@pytest.mark.parametrize("capture", HEALTHY, ids=lambda path: path.name)
def test_a_healthy_sample_decodes_wholly_and_raises_no_warning(capture):
    rows = decode(capture, *site_of(capture))
    assert [(row["check"], row["role"]) for row in rows] == [("ok", "request"), ("ok", "response")] * (len(rows) // 2)
    assert [row["request"] for row in rows[1::2]] == [row["n"] for row in rows[::2]]
    assert rows[-1]["device"] and not any(row.get("error") for row in rows)
    values = [value for row in rows for value in row.get("values") or []]
    assert values and all(value["name"] for value in values)
    assert all(20 < value["value"] < 300 and value["unit"] == "°C" for value in values if value["name"] == "pv")
    assert warnings(capture) == set()


def test_each_station_1_of_the_links_sample_has_its_own_model():
    rows = decode(SAMPLES / "links.pcapng", *site_of(SAMPLES / "links.pcapng"))
    assert {(row["link"], row["device"].lower(), row["check"]) for row in rows} == {
        ("oven", "e5cc", "ok"), ("dryer", "e5af", "ok")}
    assert warnings(SAMPLES / "links.pcapng") == set()


def test_the_gateway_sample_has_one_silent_unit():
    assert warnings(SAMPLES / "gateway.pcap") == {("silent-station", 3)}


def test_the_troubled_sample_has_four_faults():
    expected = {("checksum-errors", 2), ("writing-disabled", 3), ("sensor-fault", 4), ("silent-station", 5)}
    assert warnings(SAMPLES / "troubled.pcap") == expected


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_raises_its_finding_on_every_kind_of_station_and_no_other(tmp_path, fault):
    """All kinds share one bus, where each that can have the fault has it."""
    numbers = [number for number, kind in enumerate(KINDS, 1) if kind not in FAULTS[fault]]
    faults = [fault] if fault == "unreadable-line" else [f"{fault}={number}" for number in numbers]
    capture = tmp_path / ("bus.csv" if fault in EXACT else "bus.pcap")
    found = warnings(simulate(capture, "--period", 3, "--duration", 45, *(f"--fault={one}" for one in faults)))
    stations = [None] if fault in ("unreadable-line", "turnaround-noise") else numbers
    assert {one for one in found if one[0] not in SIDE_EFFECTS.get(fault, ())} == {(fault, n) for n in stations}


def test_every_format_holds_the_same_frames(tmp_path):
    wire = raw("--frames", 200)
    for ending in ("pcap", "csv", "log", "bin"):
        rows = decode(simulate(tmp_path / f"bus.{ending}", "--frames", 200))
        assert wire_bytes(rows) == wire and [row["check"] for row in rows] == ["ok"] * 200, ending


def test_it_can_be_piped_and_ends_quietly_when_the_pipe_closes():
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", '"$0" simulate --duration 30d | "$0" decode - | head -n 30', BUSTAP],
        capture_output=True, text=True, timeout=60, check=True)
    assert "E5CC" in done.stdout and "error" not in done.stderr


def test_capture_hears_the_pseudo_terminal():
    bus = ["--station", "1=e5cc", "--frames", "20", "--period", "0.1"]
    with subprocess.Popen([BUSTAP, "simulate", "--pty", *bus], stdout=subprocess.PIPE, text=True) as simulator:
        try:
            port = simulator.stdout.readline().strip()
            rows = parse_rows(bustap("capture", port, "--line", "9600,8E1", "--format", "jsonl").stdout)
            assert simulator.wait(60) == 0
        finally:
            simulator.kill()
    # A loaded machine may miss either end, but never the middle.
    assert rows and wire_bytes(rows) in raw(*bus)


def fields(capture, *names, options=()):
    command = ["tshark", "-r", capture, *options, "-T", "fields", *(f"-e{name}" for name in names)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    return [line.split("\t") for line in lines]


def raw(*args):
    return bustap("simulate", *args, "--format", "raw", encoding=None).stdout


PLANT = ("--station", "1@oven=e5cc", "--station", "1@dryer=e5cn,sysway", "--line", "19200,7E2@dryer", "--frames", 60)
BUSES = {"oven": ("--station", "1=e5cc", "--frames", 60),
         "dryer": ("--station", "1=e5cn,sysway", "--line", "19200,7E2", "--frames", 60, "--seed", 2)}


def test_each_link_holds_the_traffic_of_its_own_bus(tmp_path):
    packets = fields(simulate(tmp_path / "plant.pcapng", *PLANT), "frame.interface_name", "data")
    recording = list(reads(simulate(tmp_path / "plant.pcap", *PLANT)))
    for link, bus in BUSES.items():
        assert bytes.fromhex("".join(data for name, data in packets if name == link)) == raw(*bus)
        assert b"".join(read.data for read in recording if read.link == link) == raw(*bus)
    assert {(read.link, read.baud) for read in recording} == {("oven", 9600), ("dryer", 19200)}


def test_a_duplex_line_stamps_some_replies_before_their_requests(tmp_path):
    bus = ("--station", "1=em70", "--line", "19200,7E1", "--frames", 100)
    recording = list(reads(simulate(tmp_path / "pair.pcap", "--duplex", *bus)))
    frames = raw(*bus).splitlines(keepends=True)
    sides = [b"".join(read.data for read in recording if read.side == side) for side in (1, 2)]
    assert sides == [b"".join(frames[::2]), b"".join(frames[1::2])]
    assert b"".join(read.data for read in recording) != b"".join(frames)
    packets = fields(simulate(tmp_path / "pair.pcapng", "--duplex", *bus), "frame.interface_name", "data")
    assert [bytes.fromhex("".join(data for name, data in packets if name == half))
            for half in ("host", "stations")] == sides


def test_each_adapter_has_a_pseudo_terminal():
    bus = ["--station", "1=em70", "--frames", "10", "--period", "0.05"]
    with subprocess.Popen([BUSTAP, "simulate", "--pty", "--duplex", *bus], stdout=subprocess.PIPE) as simulator:
        try:
            ports = [simulator.stdout.readline().strip() for _ in range(2)]
            readers = [subprocess.Popen(["cat", port], stdout=subprocess.PIPE) for port in ports]
            heard = [reader.communicate(timeout=60)[0] for reader in readers]
        finally:
            simulator.kill()
    frames = raw(*bus).splitlines(keepends=True)
    for side, data in enumerate(heard):
        assert data and data in b"".join(frames[side::2])


def test_tshark_reads_the_network_and_finds_only_the_silent_unit_refused(tmp_path):
    capture = simulate(tmp_path / "gateway.pcap", "--format", "network", "--station", "1-3=e5cc,modbus",
                       "--fault", "silent-station=3", "--duration", 10)
    checks = ("-otcp.check_checksum:TRUE", "-oip.check_checksum:TRUE")
    rows = fields(capture, "mbtcp.unit_id", "mbtcp.trans_id", "modbus.exception_code",
                  "tcp.checksum.status", "ip.checksum.status", "tcp.analysis.flags", options=checks)
    assert {tuple(row[3:]) for row in rows} == {("1", "1", "")}
    requests, replies = rows[3::2], rows[4::2]
    assert [row[:2] for row in requests] == [row[:2] for row in replies]
    assert {(row[0], row[2]) for row in replies} == {("1", ""), ("2", ""), ("3", "11")}


def test_it_writes_to_no_existing_device(tmp_path):
    master, slave = pty.openpty()
    link = tmp_path / "port.pcap"
    link.symlink_to(os.ttyname(slave))
    for path in (os.ttyname(slave), link):
        assert "it is a device" in bustap("simulate", "-o", path, "--overwrite", status=1).stderr
    bustap("simulate", "-o", tmp_path / "bus.pcap", "--write-site", link, "--overwrite", status=1)
    redirected = subprocess.run([BUSTAP, "simulate"], stdout=slave, stderr=subprocess.PIPE, text=True, timeout=60)
    assert redirected.returncode == 1 and "it is a device" in redirected.stderr
    assert select.select([master], [], [], 0)[0] == []
    os.close(master)
    os.close(slave)


def test_it_keeps_an_existing_file(tmp_path):
    old, site = tmp_path / "plant.pcap", tmp_path / "plant.toml"
    old.write_text("a month of traffic")
    assert "--overwrite" in bustap("simulate", "-o", old, "--write-site", site, status=1).stderr
    assert "--overwrite" in bustap("simulate", "--write-site", old, status=1).stderr
    assert old.read_text() == "a month of traffic" and not site.exists()


@pytest.mark.parametrize(
    "args, advice",
    [
        ("--fault no-responce", "Did you mean 'no-response'?"),
        ("--fault no-response=9", "has no station 9"),
        ("--fault gap-in-frame=1", "e5cc on modbus-rtu"),
        ("--station 1", "3=e5cc"),
        ("--station x=e5cc", "not a station number"),
        ("--station 1=e5zz", "e5cc, e5cn, e5af, e5ze or em70"),
        ("--station 1=e5cn,modbus", "compoway-f or sysway"),
        ("--station 16=e5ze", "from 0 to 15"),
        ("--station 1-3=e5cc --station 3=e5cn", "given twice"),
        ("--station 1=e5cc,modbus --line 9600,7E1", "8 data bits"),
        ("--station 1@=e5cc", "name the link"),
        ("--fault no-response@oven", "names the link oven"),
        ("--duplex -o bus.csv", ".pcapng"),
        ("--format network --station 1=em70", "1=e5cc,modbus-rtu"),
        ("-o bus.xyz", "--format"),
        ("--pty -o bus.pcap", "capture PORT -w"),
    ],
)
def test_a_mistake_gets_advice(tmp_path, args, advice):
    assert advice in bustap("simulate", *args.split(), status=2, cwd=tmp_path).stderr
    assert os.listdir(tmp_path) == ["home"]
