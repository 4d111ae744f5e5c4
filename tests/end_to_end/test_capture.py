"""`bustap capture` on pseudo-terminals and loopback, beside real masters and servers."""
import fcntl
import os
import re
import select
import signal
import socket
import struct
import subprocess
import sys
import termios
import time
from pathlib import Path

import pytest
from harness import BUSTAP, bustap, decode, wire_bytes, with_crc
from live_rig import LINE, exchange, exchanges, free_tcp_port, wait_for
from recording import recorded

LIBMODBUS_SERVER = """
import sys
from ctypes import CDLL, c_void_p, create_string_buffer
modbus = CDLL("libmodbus.so.5")
modbus.modbus_new_rtu.restype = modbus.modbus_mapping_new.restype = c_void_p
server = c_void_p(modbus.modbus_new_rtu(sys.argv[1].encode(), 9600, ord("N"), 8, 1))
memory, request = c_void_p(modbus.modbus_mapping_new(100, 100, 100, 100)), create_string_buffer(260)
modbus.modbus_set_slave(server, 7)
print("ready" if modbus.modbus_connect(server) == 0 else "failed", flush=True)
while (size := modbus.modbus_receive(server, request)) > 0:
    modbus.modbus_reply(server, request, size, memory)
"""


def open_files_of(process):
    return [os.path.realpath(link) for link in Path(f"/proc/{process.pid}/fd").iterdir()]


def test_a_real_master_and_server_are_decoded_recorded_and_left_alone(rig):
    host, station, tapped = rig.wire(), rig.wire(), rig.wire(raw=False)
    server = rig.start(sys.executable, "-c", LIBMODBUS_SERVER, station.port, stdout=subprocess.PIPE)
    assert server.stdout.readline() == b"ready\n"
    capture = rig.capture(tapped.port, *LINE, "-w", rig.recording)

    polls = [
        ("06", ["-r", 3, host.port, 1234]),
        ("10", ["-r", 5, host.port, 0xFF00, 0x1113, 0x0D0A, 0x0304]),  # Bytes that a terminal would act on.
        ("03", ["-r", 1, "-c", 100, host.port]),
        ("01", ["-t", 0, "-r", 1, "-c", 12, host.port]),
        ("05", ["-t", 0, "-r", 2, host.port, 1]),
        ("03", ["-r", 5000, host.port]),
    ]
    frames = []
    for _, arguments in polls:  # Without "-m rtu", mbpoll takes the name of a pseudo-terminal for a host.
        master = rig.start("mbpoll", "-m", "rtu", "-1", "-a", 7, "-b", 9600, "-P", "none", "-o", 10, *arguments,
                           stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        frames += [b"", b""]
        while master.poll() is None:
            for side, (source, target) in enumerate([(host, station), (station, host)]):
                if select.select([source.master], [], [], 0.005)[0]:
                    data = source.sent_back()
                    tapped.send(data)
                    target.send(data)
                    frames[side - 2] += data

    wait_for(lambda: len(capture.rows()) >= len(frames))
    assert tapped.sent_back() == b""
    capture.stop()
    rows = capture.rows()
    assert [bytes.fromhex(row["hex"]) for row in rows] == frames
    assert [(row["function"], row["role"], row["station"], row["check"]) for row in rows] == [
        (function, role, 7, "ok") for function, _ in polls for role in ("request", "response")
    ]
    assert rows[-1]["error"]["code"] == "02"
    assert recorded(rig.recording) == b"".join(frames)
    assert decode(rig.recording) == rows
    assert tapped.sent_back() == b""


def test_live_rows_equal_the_recordings_across_pauses_and_damage(rig):
    wire = rig.wire()
    capture = rig.capture(wire.port, *LINE, "-w", rig.recording)
    sent = b""
    for piece in [exchange(1)[:5], exchange(1)[5:] + b"\0", exchange(2)[:-1], exchange(3)]:
        wire.send(piece)
        sent += piece
        wait_for(lambda: wire_bytes(capture.rows()) == sent)
    capture.stop()
    assert decode(rig.recording) == capture.rows()


def test_the_port_is_opened_read_only_and_released_and_the_recording_synced(rig, monkeypatch):
    monkeypatch.setenv("ASAN_OPTIONS", "detect_leaks=0")  # The leak check cannot run under a tracer.
    wire, trace = rig.wire(), rig.folder / "trace"
    strace = ("strace", "-D", "-f", "-y", "-e", "openat,ioctl,write,fsync", "-o", trace)
    capture = rig.capture(wire.port, *LINE, "-w", rig.recording, "--sync", "50ms", under=strace)
    for count in (1, 2):
        wire.send(exchange(count))
        wait_for(lambda: len(re.findall(r"fsync\(\d+<.*bus.pcap", trace.read_text())) >= count)
    capture.stop()

    calls = "\n".join(line for line in trace.read_text().splitlines() if wire.port in line)
    assert f'"{wire.port}", O_RDONLY|O_NOCTTY' in calls
    assert not re.search(rf"write\(\d+<{wire.port}", calls)
    assert re.search(r"TIOCMBIC, \[TIOCM_DTR\|TIOCM_RTS\]", calls)
    assert "TIOCGSERIAL" in calls and "TIOCGICOUNT" in calls


@pytest.mark.parametrize("line", ["150,7O2", "10400,8E1", "921600,8N1"])
def test_any_rate_is_set_and_the_settings_come_back(rig, line):
    wire = rig.wire(raw=False)
    tcgets2 = 0x802C542A
    before = fcntl.ioctl(wire.slave, tcgets2, bytes(44))
    capture = rig.capture(wire.port, "--line", line)
    input_flags, _, _, local_flags, *speeds = struct.unpack("4I20x2I", fcntl.ioctl(wire.slave, tcgets2, bytes(44)))
    assert (input_flags, local_flags) == (termios.INPCK | termios.PARMRK, 0)
    assert speeds == [int(line.split(",")[0])] * 2
    capture.stop()
    assert fcntl.ioctl(wire.slave, tcgets2, bytes(44)) == before


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_ends_with_every_row_and_a_summary(rig, how):
    wire = rig.wire()
    capture = rig.capture(wire.port, *LINE, "-w", rig.recording)
    wire.send(exchanges(3))
    rig.wait_until_recorded(exchanges(3))
    capture.stop(how)
    assert wire_bytes(capture.rows()) == exchanges(3)
    assert "Received 51 bytes" in capture.notes() and "Modbus" in capture.notes()


def test_under_nohup_a_hangup_is_ignored(rig):
    wire = rig.wire()
    capture = rig.capture(wire.port, *LINE, under=["nohup"])
    capture.process.send_signal(signal.SIGHUP)
    wire.send(exchange(1))
    wait_for(lambda: len(capture.rows()) == 2)
    assert capture.process.poll() is None


def test_kill_9_loses_nothing_that_was_shown_and_leaves_the_port_free(rig):
    wire = rig.wire()
    capture = rig.capture(wire.port, *LINE, "-w", rig.recording)
    wire.send(exchanges(20))
    wait_for(lambda: len(capture.rows()) == 40)
    rig.wait_until_recorded(exchanges(20))
    capture.process.kill()
    capture.wait(-signal.SIGKILL)
    assert decode(rig.recording) == capture.rows()
    assert "silent" in bustap("capture", wire.port, "--duration", "0.01").stderr


def test_a_filter_changes_only_what_is_shown_and_findings_come_at_once(rig):
    wire = rig.wire()
    capture = rig.capture(wire.port, *LINE, "-w", rig.recording, "--filter", "error")
    traffic = exchange(1) + with_crc("010300500001") + with_crc("018302") + exchange(2)
    wire.send(traffic)
    capture.wait_for_note("device-error")
    rig.wait_until_recorded(traffic)
    capture.stop()
    assert [row["n"] for row in capture.rows()] == [4]


def test_values_can_be_logged_live(rig):
    wire = rig.wire()
    capture = rig.capture(wire.port, *LINE, "--device", "1=e5cc,decimals=1,unit=C", rows=["--values"])
    wire.send(with_crc("010300000002") + with_crc("010304000003e8"))
    wait_for(lambda: re.search(r"pv.*100\.0", capture.output()))


def test_a_device_server_is_tapped(rig):
    wire, port = rig.wire(), free_tcp_port()
    log = rig.folder / "socat.log"
    log.touch()
    rig.start("socat", "-d", "-d", "-lf", log, f"TCP-LISTEN:{port},bind=127.0.0.1", f"OPEN:{wire.port},noctty")
    wait_for(lambda: "listening" in log.read_text())
    capture = rig.capture(f"tcp://127.0.0.1:{port}", "-w", rig.recording)
    wire.send(exchanges(10))
    wait_for(lambda: len(capture.rows()) == 20)
    capture.stop()
    assert wire_bytes(capture.rows()) == recorded(rig.recording) == exchanges(10)
    assert wire.sent_back() == b""


@pytest.mark.parametrize("mode", ["tcp", "telnet,tcp", "telnet(rfc2217),tcp"])
def test_ser2net_is_heard_unchanged_in_each_mode(rig, mode):
    wire, port = rig.wire(), free_tcp_port()
    settings = rig.folder / "ser2net.yaml"
    settings.write_text(
        f"connection: &bus\n  accepter: {mode},127.0.0.1,{port}\n  connector: serialdev,{wire.port},9600n81,local\n"
    )
    server = rig.start("ser2net", "-n", "-u", "-c", settings, "-P", rig.folder / "pid")
    wait_for(lambda: f"0100007F:{port:04X} 00000000:0000 0A" in Path("/proc/net/tcp").read_text())
    capture = rig.capture(f"tcp://127.0.0.1:{port}", "-w", rig.recording)
    wait_for(lambda: wire.port in open_files_of(server))

    def hears_a_poll():  # The server empties its port when it has opened it.
        wire.send(with_crc("020300000001"))
        time.sleep(0.1)
        return capture.rows()

    wait_for(hears_a_poll)
    sent = with_crc("010300000004") + with_crc("010308fffb01fffffa0d00") + exchanges(5)
    wire.send(sent)
    wait_for(lambda: wire_bytes(capture.rows()).endswith(sent))
    capture.stop()
    assert {row["check"] for row in capture.rows()} == {"ok"}
    assert decode(rig.recording) == capture.rows()
    assert ("Telnet" in capture.notes()) == ("telnet" in mode)
    assert wire.sent_back() == b""


def test_a_telnet_server_gets_no_answer_and_each_connection_is_judged_anew(rig):
    reply = with_crc("010304fffffffb")
    with socket.create_server(("127.0.0.1", 0)) as server:
        capture = rig.capture(f"tcp://127.0.0.1:{server.getsockname()[1]}")
        streams = [bytes.fromhex("fffb03fffd2c") + reply.replace(b"\xff", b"\xff\xff"), b"\xff\xfb\x01", reply]
        for stream in streams:
            with server.accept()[0] as connection:
                connection.sendall(stream)
                connection.shutdown(socket.SHUT_WR)
                assert connection.recv(1) == b""
        wait_for(lambda: wire_bytes(capture.rows()) == reply + streams[1] + reply)


def test_an_urgent_byte_stays_in_the_stream(rig):
    with socket.create_server(("127.0.0.1", 0)) as server:
        capture = rig.capture(f"tcp://127.0.0.1:{server.getsockname()[1]}")
        with server.accept()[0] as connection:
            connection.sendall(bytes.fromhex("fffb03fffd2c"))
            connection.send(b"\xff\xf2", socket.MSG_OOB)
            connection.sendall(with_crc("010300000002"))
            wait_for(lambda: wire_bytes(capture.rows()) == with_crc("010300000002"))


def test_on_hardware_no_call_comes_before_the_one_that_stops_echo(rig, monkeypatch):
    monkeypatch.setenv("ASAN_OPTIONS", "detect_leaks=0")
    trace = rig.folder / "trace"
    # /dev/null is opened as an adapter is, and shows to be none only by refusing that call.
    rig.start("strace", "-ff", "-v", "-o", trace, BUSTAP, "capture", "/dev/null", stderr=subprocess.PIPE).wait(60)
    calls = "".join(path.read_text() for path in rig.folder.glob("trace.*"))
    next_call = re.search(r'"/dev/null", O_RDONLY\|O_NOCTTY.*\n(.*)', calls)[1]
    assert "TCSETS2" in next_call and "ECHO" not in next_call


def test_a_port_that_cannot_be_opened_gets_advice_and_costs_no_file(rig):
    tapped, exclusive = rig.wire(), rig.wire()
    rig.capture(tapped.port, *LINE)
    fcntl.ioctl(exclusive.slave, termios.TIOCEXCL)
    rig.recording.write_text("precious")
    for port, advice in [
        (rig.folder / "ttyUSB7", "bustap ports"),
        ("ttyUSB7", "mean /dev/ttyUSB7"),
        ("127.0.0.1:4001", "mean tcp://127.0.0.1:4001"),
        (tapped.port, "busy"),
        (exclusive.port, "busy"),
        (rig.recording, "bustap decode"),
        ("/dev/null", "not a serial port"),
        (f"tcp://127.0.0.1:{free_tcp_port()}", "Connection refused"),
    ]:
        assert advice in bustap("capture", port, "-w", rig.recording, "--overwrite", status=1).stderr
        bustap("capture", port, "-w", rig.folder / "new.pcap", status=1)
    assert rig.recording.read_text() == "precious"
    assert not (rig.folder / "new.pcap").exists()


def test_a_forbidden_port_names_the_group(rig):
    wire = rig.wire()
    os.chmod(wire.port, 0)
    as_user = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] if os.getuid() == 0 else []
    done = subprocess.run([*as_user, BUSTAP, "capture", wire.port], capture_output=True, text=True, timeout=60)
    assert done.returncode == 1 and "usermod -aG" in done.stderr


def test_a_file_is_overwritten_only_when_asked_and_a_port_never(rig):
    wire, other = rig.wire(), rig.wire()
    briefly = ("capture", wire.port, "--duration", "0.01")
    rig.recording.write_text("precious" * 100)
    assert "--overwrite" in bustap(*briefly, "-w", rig.recording, status=1).stderr
    assert rig.recording.read_text() == "precious" * 100
    bustap(*briefly, "-w", rig.recording, "--overwrite")
    assert b"precious" not in rig.recording.read_bytes() and decode(rig.recording) == []

    for target in (wire, other):
        assert "not a file" in bustap(*briefly, "-w", target.port, "--overwrite", status=1).stderr
    assert rig.start(BUSTAP, *briefly, stdout=wire.slave, stderr=subprocess.DEVNULL).wait(60) == 1
    assert wire.sent_back() == other.sent_back() == b""


@pytest.mark.parametrize(
    "arguments, advice",
    [
        ("tcp://127.0.0.1", "a host and a port"),
        ("tcp://127.0.0.1:70000", "a host and a port"),
        ("absent --duration 0", "above zero"),
        ("absent --duration nan", "above zero"),
        ("absent --keep 3", "-w FILE"),
        ("absent -w a.pcap --keep 3", "--rotate-size"),
        ("absent -w a.pcap --rotate-size 50", "50M"),
        ("absent absent", "given twice"),
        ("/dev/null /dev/../dev/null", "the same port"),
        ("absent --duplex", "exactly two"),
        ("absent other --line 9600@third", "none of the ports"),
        ("absent --capture-filter tcp", "net:eth0"),
        ("net:", "needs an interface"),
        ("absent -w -", "name of a file"),
        ("absent --filter staton==1", "station"),
    ],
)
def test_wrong_usage_is_told_before_the_port_is_touched(tmp_path, arguments, advice):
    assert advice in bustap("capture", *arguments.split(), status=2, cwd=tmp_path).stderr


def test_ports_lists_devices_or_says_that_there_are_none():
    done = bustap("ports")
    assert done.stdout.startswith("/dev/") or "no serial port" in done.stderr
    assert re.search(r"^net:lo +Loopback, 127.0.0.1", done.stdout, re.M)
