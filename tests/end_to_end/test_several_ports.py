"""`bustap capture PORT PORT...`"""
import select
import socket
import subprocess
import sys

import pytest
from harness import bustap, decode, wire_bytes, with_crc
from live_rig import LINE, exchange, exchanges, free_tcp_port, wait_for
from test_capture import LIBMODBUS_SERVER


def bytes_on(link, rows):
    return wire_bytes(row for row in rows if row["link"] == link)


def test_four_buses_with_real_masters_lose_no_byte(rig):
    hosts, stations, taps = ([rig.wire() for _ in range(4)] for _ in range(3))
    for station in stations:
        server = rig.start(sys.executable, "-c", LIBMODBUS_SERVER, station.port, stdout=subprocess.PIPE)
        assert server.stdout.readline() == b"ready\n"
    capture = rig.capture(*(tap.port for tap in taps), *LINE, "-w", rig.recording)
    for number, host in enumerate(hosts):
        rig.start("mbpoll", "-m", "rtu", "-a", 7, "-b", 9600, "-P", "none", "-o", 10, "-l", 11, "-c", 20 * number + 1,
                  host.port, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    routes = {}
    for host, station, tap in zip(hosts, stations, taps):
        routes |= {host.master: (host, station, tap), station.master: (station, host, tap)}
    passed = {tap.port: [] for tap in taps}
    while min(map(len, passed.values())) < 60:
        ready = select.select(list(routes), [], [], 60)[0]
        assert ready
        for source, target, tap in map(routes.get, ready):
            passed[tap.port].append(source.sent_back())
            tap.send(passed[tap.port][-1])
            target.send(passed[tap.port][-1])

    sent = {port: b"".join(frames) for port, frames in passed.items()}
    wait_for(lambda: len(wire_bytes(capture.rows())) >= sum(map(len, sent.values())))
    capture.stop()
    rows = capture.rows()
    assert {port: bytes_on(port, rows) for port in sent} == sent
    assert {row["check"] for row in rows} == {"ok"}
    by_number = {row["n"]: row for row in rows}
    assert all(by_number[row["request"]]["link"] == row["link"] for row in rows if row["role"] == "response")
    assert decode(rig.recording) == rows
    assert [tap.sent_back() for tap in taps] == [b""] * 4


def test_serial_and_tcp_mix_and_each_has_its_own_settings(rig):
    given, sought = rig.wire(), rig.wire()
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"tcp://127.0.0.1:{server.getsockname()[1]}"
        capture = rig.capture(given.port, address, sought.port, "--line", f"19200,8E1@{given.port}")
        with server.accept()[0] as connection:
            sent = {given.port: exchanges(3), address: exchanges(4), sought.port: exchanges(5)}
            given.send(sent[given.port])
            connection.sendall(sent[address])
            count = 0
            while f"{sought.port}: Found the line settings" not in capture.notes():
                sought.send(sent[sought.port])
                count += 1
                wait_for(lambda: bytes_on(sought.port, capture.rows()) == count * sent[sought.port])
            wait_for(lambda: all(bytes_on(port, capture.rows()) == sent[port] for port in (given.port, address)))
            capture.stop()
    assert f"{given.port}: 51 bytes at --line 19200,8E1." in capture.notes()
    assert f"{address}: 68 bytes." in capture.notes()


def test_a_port_that_fails_does_not_stop_the_others_and_joins_when_it_can(rig):
    steady, leaving, late, name = rig.wire(), rig.wire(), rig.wire(), rig.folder / "late"
    refusing = f"tcp://127.0.0.1:{free_tcp_port()}"
    capture = rig.capture(name, refusing, leaving.port, steady.port, *LINE)
    capture.wait_for_note(f"there is no port {name}")
    capture.wait_for_note(f"cannot connect to {refusing}")
    leaving.close()
    capture.wait_for_note(f"lost {leaving.port}")
    name.symlink_to(late.port)
    capture.wait_for_note(f"{name} has opened")
    late.send(exchange(1))
    steady.send(exchange(2))
    wait_for(lambda: len(capture.rows()) == 4)
    capture.stop()
    assert (bytes_on(str(name), capture.rows()), bytes_on(steady.port, capture.rows())) == (exchange(1), exchange(2))
    assert f"{refusing}: it never opened" in capture.notes() and f"{leaving.port}: 1 outage" in capture.notes()


def test_when_no_port_opens_each_cause_is_told_and_no_file_made(rig):
    refusing = f"tcp://127.0.0.1:{free_tcp_port()}"
    said = bustap("capture", rig.folder / "absent", refusing, "-w", rig.recording, status=1).stderr
    assert "there is no port" in said and "Connection refused" in said and "Trying again" not in said
    assert not rig.recording.exists()


def test_a_finding_is_told_for_each_link_while_another_is_still_searched(rig):
    wires = [rig.wire() for _ in range(3)]
    capture = rig.capture(*(wire.port for wire in wires), *LINE, "--line", f"auto@{wires[2].port}")
    for count, wire in enumerate(wires[:2], 1):
        wire.send(with_crc("010300000002") + with_crc("018302"))
        wait_for(lambda: capture.notes().count("device-error") == count)


@pytest.mark.parametrize("order", [1, -1])
def test_duplex_pairs_the_requests_of_one_port_with_the_replies_of_the_other(rig, order):
    asking, answering = rig.wire(), rig.wire()
    capture = rig.capture(*[asking.port, answering.port][::order], "--duplex", *LINE, "-w", rig.recording)
    for number in range(3):
        for side, (wire, frame) in enumerate([(asking, exchange(number)[:8]), (answering, exchange(number)[8:])], 1):
            wire.send(frame)
            wait_for(lambda: len(capture.rows()) == 2 * number + side)
    capture.stop()
    rows = capture.rows()
    assert wire_bytes(rows) == exchanges(3)
    assert [row.get("request") for row in rows] == [None, 1, None, 3, None, 5]
    assert {row["link"] for row in rows} == {"+".join(sorted([asking.port, answering.port]))}
    assert decode(rig.recording) == rows
