"""`bustap capture net:lo`, always with a capture filter for a port of the test's own."""
import os
import signal
import socket
import subprocess

import pytest
from harness import BUSTAP, PYMODBUS, bustap, decode, wire_bytes
from live_rig import exchanges, free_tcp_port, wait_for


def may_capture():
    try:
        socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0).close()
    except PermissionError:
        return False
    return True


needs_rights = pytest.mark.skipif(not may_capture(), reason="capturing on loopback takes CAP_NET_RAW")


@needs_rights
def test_mbpoll_and_pymodbus_are_decoded_once_and_recorded(rig):
    port = free_tcp_port()
    assert rig.start(*PYMODBUS, "station", port, stdout=subprocess.PIPE).stdout.readline()
    capture = rig.capture("net:lo", "--capture-filter", f"tcp port {port}", "-w", rig.recording)
    for arguments in (["-r", 3, "127.0.0.1", 1234], ["-r", 2, "-c", 3, "127.0.0.1"], ["-r", 5000, "127.0.0.1"]):
        rig.start("mbpoll", "-1", "-a", 7, "-o", 10, "-p", port, *arguments, stdout=subprocess.DEVNULL).wait(60)
    wait_for(lambda: len(capture.rows()) >= 6)
    capture.stop()
    rows = capture.rows()
    assert [(row["function"], row["role"], row["station"]) for row in rows] == [
        (function, role, 7) for function in ("06", "03", "03") for role in ("request", "response")
    ]
    assert {(row["protocol"], row["link"]) for row in rows} == {("modbus-tcp", f"127.0.0.1:{port}")}
    assert [value["raw"] for value in rows[3]["values"]] == [1, 1234, 3]
    assert rows[5]["error"]["code"] == "02"
    assert decode(rig.recording) == rows


@needs_rights
def test_a_network_and_a_serial_port_are_tapped_together(rig):
    wire = rig.wire()
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
        capture = rig.capture("net:lo", wire.port, "--line", "9600", "--capture-filter", f"tcp port {port}")
        with socket.create_connection(("127.0.0.1", port)) as client, server.accept()[0] as accepted:
            client.sendall(exchanges(1)[:8])
            accepted.sendall(exchanges(1)[8:])
            wire.send(exchanges(2))
            wait_for(lambda: len(capture.rows()) == 6)
            capture.stop()
    for link, sent in ((f"127.0.0.1:{port}", exchanges(1)), (wire.port, exchanges(2))):
        assert wire_bytes(row for row in capture.rows() if row["link"] == link) == sent


@needs_rights
def test_dropped_packets_are_counted(rig):
    with socket.socket(type=socket.SOCK_DGRAM) as own:
        own.bind(("127.0.0.1", 0))
        capture = rig.capture("net:lo", "--capture-filter", f"udp port {own.getsockname()[1]}")
        capture.process.send_signal(signal.SIGSTOP)
        os.waitpid(capture.process.pid, os.WUNTRACED)
        for _ in range(5000):
            own.sendto(b"x", own.getsockname())
        capture.process.send_signal(signal.SIGCONT)
    capture.wait_for_note("dropped some")
    capture.stop()
    assert "packets went unread" in capture.notes() and "No bus traffic came" in capture.notes()


@needs_rights
def test_a_wrong_filter_or_interface_is_told(rig):
    said = bustap("capture", "net:lo", "--capture-filter", "prot 502", "-w", rig.recording, status=2).stderr
    assert "tcpdump" in said and not rig.recording.exists()
    assert "bustap ports" in bustap("capture", "net:absent7", status=1).stderr
    assert "mean net:lo" in bustap("capture", "lo", status=1).stderr


def test_without_rights_the_cure_is_named():
    as_user = ["setpriv", "--bounding-set=-net_raw"] if may_capture() else []
    command = [*as_user, BUSTAP, "capture", "net:lo", "--capture-filter", f"tcp port {free_tcp_port()}"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 1 and "setcap cap_net_raw" in done.stderr
