"""`bustap wireshark install`, and live capture through the extcap with the real tshark."""
import functools
import os
import re
import signal
import subprocess
import tempfile
from pathlib import Path

import oven
import pytest
from harness import BUSTAP, ROOT, bustap, decode
from live_rig import exchange, wait_for
from tshark import AWKWARD, as_user, complaints, export, field_options, fields, first_that_works, parse_fields

PORT_OPTIONS = ("--extcap-interface", "bustap", "--line", "9600,8N1", "--port")


@pytest.fixture(autouse=True)
def no_other_extcaps(tmp_path, monkeypatch):
    # If this folder is missing, tshark 4.0 leaves out the personal one too.
    (tmp_path / "none").mkdir()
    monkeypatch.setenv("WIRESHARK_EXTCAP_DIR", str(tmp_path / "none"))


@functools.cache
def offline():
    """Under root, tshark ignores that variable and runs its own extcaps, one of which looks for a local server."""
    return first_that_works(("unshare", "--net", *as_user()), ("unshare", "--net", "--map-current-user")) or as_user()


def install():
    return subprocess.run([*offline(), BUSTAP, "wireshark", "install"], stdout=subprocess.PIPE, text=True,
                          check=True).stdout


def start_tshark(rig, port, *args):
    return rig.start(*offline(), "tshark", "-n", "-l", "-i", "bustap", "-o", f"extcap.bustap.port:{port}", *args,
                     stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8")


def listeners(port):
    """The processes that were given this port."""
    found = []
    for arguments in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            if f"--port\0{port}\0".encode() in arguments.read_bytes():
                found.append(arguments.parent.name)
        except OSError:
            continue
    return found


def files_in(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())


def test_install_says_what_it_did_and_tshark_then_has_both(private_home, tmp_path):
    said = install()
    installed = files_in(private_home)
    assert sorted(path.name for path in installed) == ["bustap-extcap", "bustap.lua"]
    assert all(f": {path}\n" in said for path in installed) and said.count("Installed") == 2
    assert fields(export(tmp_path / "out.pcap", AWKWARD), ["sysway.header"])[27] == {"sysway.header": "RX"}
    listing = subprocess.run([*offline(), "tshark", "-D"], capture_output=True, text=True).stdout
    assert "bustap (RS-485 tap on any port" in listing

    assert install().count("Updated") == 2
    assert bustap("wireshark", "uninstall").stdout.count("Removed") == 2
    assert files_in(private_home) == []
    assert bustap("wireshark", "uninstall").stdout.count("There was no") == 2


def test_install_succeeds_only_if_this_users_tshark_loads_the_plugin():
    """Root's does in version 4.0, but not in 4.4."""
    done = subprocess.run([BUSTAP, "wireshark", "install"], capture_output=True, text=True)
    loaded = "\tbustap" in subprocess.run(["tshark", "-G", "protocols"], capture_output=True, text=True).stdout
    assert (done.returncode == 0) == ("Restart Wireshark" in done.stdout) == loaded


def test_install_names_the_global_folder_if_the_personal_one_is_ignored(tmp_path):
    (tmp_path / "tshark").write_text(f"""#!/bin/sh
[ "$2" = protocols ] && printf 'Modbus\\tModbus\\tmodbus\\n' && exit
printf '%s:\\t{tmp_path}/%s\\n' 'Personal configuration' own 'Personal Lua Plugins' own 'Global Lua Plugins' all
""")
    (tmp_path / "tshark").chmod(0o755)
    deaf_tshark = {"env": {**os.environ, "PATH": str(tmp_path)}}
    advice = bustap("wireshark", "install", status=1, **deaf_tshark).stderr
    assert "root" in advice and f"--plugin-folder {tmp_path}/all" in advice
    bustap("wireshark", "install", "--plugin-folder", tmp_path / "all", **deaf_tshark)
    assert (tmp_path / "all/bustap.lua").exists()


def test_install_needs_no_tshark_if_told_the_folders_and_keeps_a_strangers_file(tmp_path):
    no_tshark = {"env": {**os.environ, "PATH": str(tmp_path)}}
    assert "--plugin-folder" in bustap("wireshark", "install", status=1, **no_tshark).stderr
    folders = ("--plugin-folder", tmp_path / "lua", "--extcap-folder", tmp_path / "extcap")
    bustap("wireshark", "install", *folders, **no_tshark)
    plugin = tmp_path / "lua/bustap.lua"
    assert plugin.read_bytes() == (ROOT / "plugins/wireshark/bustap.lua").read_bytes()
    plugin.write_text("-- My own.\n")
    for action in ("install", "uninstall"):
        assert "not bustap's" in bustap("wireshark", action, *folders, status=1).stderr
    assert plugin.read_text() == "-- My own.\n" and (tmp_path / "extcap/bustap-extcap").exists()


def test_the_answers_follow_the_extcap_grammar():
    def sentences(*args):
        lines = bustap("extcap", *args).stdout.splitlines()
        assert all(re.fullmatch(r"[a-z]+ (\{[a-z]+=[^{}]*\})+", line) for line in lines)
        return [(line.split()[0], dict(re.findall(r"\{([a-z]+)=([^}]*)\}", line))) for line in lines]

    listed = sentences("--extcap-interfaces", "--extcap-version=4.0")
    assert listed[0][0] == "extcap" and listed[-1][1]["value"] == "bustap"
    assert sentences("--extcap-interface", "bustap-ttyUSB0", "--extcap-dlts")[0][1]["number"] == "252"
    dialog = sentences("--extcap-interface", "bustap-ttyUSB0", "--extcap-config")
    calls = {said["number"]: said["call"] for kind, said in dialog if kind == "arg"}
    assert [*calls.values()] == ["--line", "--site", "--device", "--map", "--protocol"]
    assert {calls[said["arg"]] for kind, said in dialog if kind == "value"} == {"--protocol"}


def test_a_capture_filter_is_checked_in_one_line():
    check = ("extcap", "--extcap-interface", "bustap", "--extcap-capture-filter")
    assert bustap(*check, "station == 3").stdout == ""
    (problem,) = bustap(*check, "staton == 3").stdout.splitlines()
    assert "station" in problem


@pytest.fixture
def open_folder():
    """One that dumpcap can write to after it has given up its rights, whichever user it runs as."""
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o1733)
        yield Path(folder)


def test_a_live_capture_of_the_simulator(rig, tmp_path, open_folder):
    install()
    site, saved = tmp_path / "site.toml", open_folder / "live.pcapng"
    simulator = rig.start(BUSTAP, "simulate", "--pty", "--line", "115200,8N1", "--period", "100ms", "--write-site",
                          site, stdout=subprocess.PIPE, text=True)
    port = simulator.stdout.readline().strip()
    names = ["bustap.bytes", "bustap.protocol", "bustap.check", "bustap.value.value", "_ws.malformed"]
    tshark = start_tshark(rig, port, "-o", f"extcap.bustap.site:{site}", "-c", 120, "-w", saved, "-P",
                          *field_options(names))
    out, errors = tshark.communicate(timeout=120)
    assert tshark.returncode == 0 and "Error" not in errors, errors
    packets, rows = parse_fields(out, names), decode(saved)
    assert [packet["bustap.bytes"] for packet in packets] == [row["hex"] for row in rows] and len(rows) == 120
    assert {packet["bustap.protocol"] for packet in packets} >= {"modbus-rtu", "compoway-f", "sysway", "shimaden"}
    assert not any(packet["_ws.malformed"] for packet in packets)
    scaled = [value["value"] for row in rows for value in row["values"] or [] if value["value"] is not None]
    assert [float(text) for packet in packets for text in packet["bustap.value.value"].split()] == scaled != []
    wait_for(lambda: not listeners(port))


def test_two_ports_reach_wireshark_as_the_directions_of_one_link(rig):
    asking, answering, saved = rig.wire(), rig.wire(), rig.folder / "live.pcapng"
    ports = f"{asking.port} {answering.port}"
    extcap = rig.start(BUSTAP, "extcap", *PORT_OPTIONS, ports, "--duplex", "--capture", "--fifo", saved)
    size = wait_for(lambda: saved.exists() and saved.stat().st_size)
    asking.send(exchange(1)[:8])
    answering.send(exchange(1)[8:])
    wait_for(lambda: saved.stat().st_size > size and exchange(1)[8:] in saved.read_bytes())
    extcap.terminate()
    assert extcap.wait(60) == 0
    rows = decode(saved)
    assert [(row["role"], row["link"]) for row in rows] == [
        (role, "+".join(sorted(ports.split()))) for role in ("request", "response")
    ]


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_the_options_apply_nothing_is_sent_and_it_stops_with_tshark(rig, how):
    install()
    wire = rig.wire()
    tshark = start_tshark(rig, wire.port, "-o", "extcap.bustap.line:9600,8N1", "-f", "pv", "-T", "fields",
                          "-o", "extcap.bustap.device:2=em70 1=e5cc,decimals=1", "-e", "bustap.plot.pv")
    os.set_blocking(tshark.stdout.fileno(), False)

    def first_output():
        wire.send(oven.READ_PV + oven.PV_REPLY)
        return tshark.poll() is not None or tshark.stdout.buffer.readline()

    assert wait_for(first_output) == b"-12.5\n"
    tshark.send_signal(how)
    errors = tshark.communicate(timeout=60)[1]
    assert tshark.returncode == 0 and "Error" not in errors, errors
    wait_for(lambda: not listeners(wire.port))
    assert wire.sent_back() == b""


def test_a_missing_port_is_an_error_in_wireshark(rig):
    install()
    errors = start_tshark(rig, "/dev/ttyUSB99").communicate(timeout=60)[1]
    assert any("/dev/ttyUSB99" in line for line in complaints(errors))


def test_it_ends_quietly_when_the_pipe_closes_on_a_silent_line(rig, tmp_path):
    fifo = tmp_path / "fifo"
    os.mkfifo(fifo)
    extcap = rig.start(BUSTAP, "extcap", "--capture", "--fifo", fifo, *PORT_OPTIONS, rig.wire().port,
                       stderr=subprocess.PIPE)
    with fifo.open("rb") as pipe:
        assert pipe.read(4) == b"\n\r\r\n"
    assert (extcap.communicate(timeout=60)[1], extcap.returncode) == (b"", 0)


def test_the_fifo_may_not_be_a_port(rig):
    wire = rig.wire()
    done = bustap("extcap", "--capture", "--fifo", wire.port, *PORT_OPTIONS, wire.port, status=1)
    assert "takes a pipe" in done.stderr and wire.sent_back() == b""


def test_export_streams_a_port(rig):
    wire = rig.wire()
    exporter = rig.start(BUSTAP, "export", wire.port, "--line", "9600,8N1", stdout=subprocess.PIPE)
    header = exporter.stdout.read(4)
    wire.send(b"".join(oven.FRAMES[:2]))
    stream = header
    while oven.PV_REPLY not in stream:
        stream += exporter.stdout.read1()
    exporter.send_signal(signal.SIGINT)
    rig.recording.write_bytes(stream + exporter.stdout.read())
    assert exporter.wait(60) == 0
    assert [row["hex"] for row in decode(rig.recording)] == [frame.hex() for frame in oven.FRAMES[:2]]
