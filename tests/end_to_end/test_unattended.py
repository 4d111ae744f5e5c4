"""What a capture meets in a month in a cabinet."""
import gzip
import os
import resource
import signal
import socket
import subprocess

import pytest
from harness import BUSTAP, SAMPLES, bustap, decode, parse_rows, wire_bytes
from live_rig import LINE, exchange, exchanges, wait_for
from recording import gaps, recorded

LINK_LOST = 2


def full_pipe():
    reader, writer = os.pipe2(os.O_NONBLOCK)
    with pytest.raises(BlockingIOError):
        while True:
            os.write(writer, bytes(4096))
    os.set_blocking(writer, True)
    return open(reader, "rb"), open(writer, "wb")


def send_until(rig, wire, enough):
    """Sends exchanges, each once the one before is on disk, and returns them."""
    sent = b""
    while not enough():
        sent += exchange(len(sent))
        wire.send(sent[-17:])
        wait_for(lambda: recorded(*rig.series()).endswith(sent[-17:]))
    return sent


@pytest.mark.parametrize("rotation", [("--rotate-size", "1k"), ("--rotate-time", "0.1")])
def test_rotated_files_decode_alone_and_together(rig, rotation):
    wire = rig.wire()
    capture = rig.capture(wire.port, *LINE, "-w", rig.recording, *rotation)
    sent = send_until(rig, wire, lambda: len(rig.series()) >= 3)
    capture.stop()
    alone = [row for path in rig.series() for row in decode(path)]
    assert wire_bytes(alone) == sent and {row["check"] for row in alone} == {"ok"}
    assert decode(*rig.series()) == capture.rows()


def test_a_restarted_service_continues_its_files_under_the_same_limit(rig):
    wire = rig.wire()
    for last in ("bus-000003.pcap", "bus-000006.pcap"):
        capture = rig.capture(wire.port, *LINE, "-w", rig.recording, "--rotate-time", "0.05", "--keep", 2)
        sent = send_until(rig, wire, (rig.folder / last).exists)
        capture.stop(signal.SIGTERM)
        assert len(rig.series()) == 2 and sent.endswith(recorded(*rig.series()))
    assert "continuing" in capture.notes()


def test_an_unplugged_adapter_is_marked_and_taken_up_again(rig):
    first, second, name = rig.wire(), rig.wire(), rig.folder / "adapter"
    name.symlink_to(first.port)
    capture = rig.capture(name, *LINE, "-w", rig.recording)
    first.send(exchange(0))
    rig.wait_until_recorded(exchange(0))
    name.unlink()
    first.close()
    capture.wait_for_note("lost")
    name.symlink_to(second.port)
    capture.wait_for_note("is back")
    second.send(exchange(1))
    rig.wait_until_recorded(exchanges(2))
    capture.stop()
    assert gaps(rig.recording) == [LINK_LOST] and "1 outage" in capture.notes()
    assert decode(rig.recording) == capture.rows() and len(capture.rows()) == 4


def test_a_dropped_connection_is_marked_once_and_made_again(rig):
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = server.getsockname()
        capture = rig.capture(f"tcp://127.0.0.1:{address[1]}", "-w", rig.recording)
        with server.accept()[0] as connection:
            connection.sendall(exchange(0))
    capture.wait_for_note("lost")
    with socket.create_server(address) as server:
        server.settimeout(60)
        server.accept()[0].close()
        with server.accept()[0] as connection:
            connection.sendall(exchange(1))
            rig.wait_until_recorded(exchanges(2))
            capture.stop()
            assert connection.recv(1) == b""
    assert gaps(rig.recording) == [LINK_LOST]


def test_a_server_that_turns_us_away_is_quoted_once(rig):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(60)
        capture = rig.capture(f"tcp://127.0.0.1:{server.getsockname()[1]}")
        for _ in range(2):
            with server.accept()[0] as connection:
                connection.sendall(b"Port already in use\r\n")
        with server.accept()[0] as connection:
            connection.sendall(exchange(0))
            wait_for(lambda: wire_bytes(capture.rows()).endswith(exchange(0)))
            capture.wait_for_note("is back")
            capture.stop()
    # Only a machine that held this test up for half a second makes two losses of it.
    assert capture.notes().count("saying 'Port already in use'") == capture.notes().count("is back") > 0


def test_a_file_that_can_grow_no_more_is_an_error_and_stays_readable(rig):
    wire = rig.wire()
    capture = rig.capture(wire.port, *LINE, "-w", rig.recording, "-q")
    wire.send(exchanges(500))
    rig.wait_until_recorded(exchanges(500))
    resource.prlimit(capture.process.pid, resource.RLIMIT_FSIZE, [rig.recording.stat().st_size + 40] * 2)
    # The last packet may still have room.
    sent = exchanges(500)
    while recorded(rig.recording) == sent:
        sent += exchange(0)
        wire.send(exchange(0))
        wait_for(lambda: recorded(rig.recording) == sent or capture.process.poll() is not None)
    capture.wait(1)
    assert "cannot record" in capture.notes() and "17 bytes could not be recorded" in capture.notes()
    done = bustap("decode", rig.recording, "--format", "jsonl")
    assert wire_bytes(parse_rows(done.stdout)) == sent[:-17] and "warning" not in done.stderr


def test_a_full_disk_is_named(rig):
    assert "disk is full" in bustap("capture", rig.wire().port, "-w", "/dev/full", status=1).stderr


def test_stalled_output_stalls_neither_the_recording_nor_the_end(rig):
    """The ways to end run side by side, since each waits for the reader first."""
    reader, writer = full_pipe()
    runs = []
    with reader, writer:
        for name, how, streams in [
            ("int", signal.SIGINT, {"stdout": writer}),
            ("term", signal.SIGTERM, {"stdout": writer, "stderr": writer}),
            ("hup", signal.SIGHUP, {"stderr": writer}),
        ]:
            wire, rig.recording = rig.wire(), rig.folder / f"{name}.pcap"
            runs.append(rig.capture(wire.port, *LINE, "-w", rig.recording, **streams))
            wait_for(rig.recording.exists)
            wire.send(exchanges(1000))
            rig.wait_until_recorded(exchanges(1000))
            runs[-1].process.send_signal(how)
        runs.append(rig.capture(rig.wire().port, *LINE, "--duration", "0.1", stderr=writer))
        for run in runs:
            run.wait()
    assert "2,000 rows could not be printed" in runs[0].notes()
    assert len(runs[2].rows()) == 2000


def test_closed_output_ends_a_capture_only_if_it_is_not_recording(rig):
    for recording in ([], ["-w", rig.recording]):
        wire = rig.wire()
        capture = rig.capture(wire.port, *LINE, *recording, stdout=subprocess.PIPE)
        capture.process.stdout.close()
        wire.send(exchange(0))
        if not recording:
            capture.wait()
    capture.wait_for_note("The recording goes on")
    wire.send(exchange(1))
    rig.wait_until_recorded(exchanges(2))
    capture.stop()
    assert "4 rows could not be printed" in capture.notes()


def test_output_that_cannot_be_written_is_an_error_after_the_recording_is_done(rig):
    wire = rig.wire()
    with open("/dev/full", "wb") as full:
        capture = rig.capture(wire.port, *LINE, "-w", rig.recording, stdout=full)
    wire.send(exchange(0))
    capture.wait_for_note("The recording goes on")
    wire.send(exchange(1))
    rig.wait_until_recorded(exchanges(2))
    capture.process.terminate()
    capture.wait(1)


@pytest.mark.parametrize("rotation, first, second", [((), "bus.pcap", "bus.pcap"),
                                                     (("--rotate-time", "1d"), "bus-000001.pcap", "bus-000002.pcap")])
def test_the_recording_goes_on_when_gzip_takes_its_file_away(rig, rotation, first, second):
    wire = rig.wire()
    capture = rig.capture(wire.port, *LINE, "-w", rig.recording, *rotation)
    wire.send(exchange(0))
    wait_for(lambda: recorded(rig.folder / first) == exchange(0))
    packed = rig.folder / f"{first}.gz"
    packed.write_bytes(gzip.compress((rig.folder / first).read_bytes()))
    (rig.folder / first).unlink()
    wire.send(exchange(1))
    capture.wait_for_note("deleted or shortened the file")
    capture.stop()
    assert gaps(rig.folder / second) == [LINK_LOST]
    assert wire_bytes(decode(packed, rig.folder / second)) == exchanges(2)


@pytest.mark.parametrize("rotation, name", [((), "bus.pcap"), (("--rotate-time", "1d"), "bus-000001.pcap")])
def test_the_recording_goes_on_when_its_file_is_copied_and_emptied(rig, rotation, name):
    wire, path, copy = rig.wire(), rig.folder / name, rig.folder / "copy"
    capture = rig.capture(wire.port, *LINE, "-w", rig.recording, *rotation)
    wire.send(exchange(0))
    wait_for(lambda: recorded(path) == exchange(0))
    copy.write_bytes(path.read_bytes())
    path.write_bytes(b"")
    wire.send(exchange(1))
    capture.wait_for_note("deleted or shortened the file")
    wait_for(lambda: recorded(path) == exchange(1))
    capture.stop()
    assert gaps(path) == [LINK_LOST] and "1 file had to be started again" in capture.notes()
    assert wire_bytes(decode(copy, path)) == exchanges(2)


def test_a_file_put_in_the_recording_s_place_ends_the_capture_and_stays(rig):
    wire, other = rig.wire(), rig.folder / "other"
    capture = rig.capture(wire.port, *LINE, "-w", rig.recording, "--overwrite")
    other.write_text("not ours")
    other.replace(rig.recording)
    wire.send(exchange(0))
    capture.wait(status=1)
    assert "in its place" in capture.notes() and rig.recording.read_text() == "not ours"


def test_a_restart_takes_no_number_of_a_packed_file(rig):
    (rig.folder / "bus-000007.pcap.gz").touch()
    rig.capture(rig.wire().port, *LINE, "-w", rig.recording, "--rotate-time", "1d").stop()
    assert [path.name for path in rig.series()] == ["bus-000008.pcap"] and gaps(*rig.series()) == [LINK_LOST]


def test_no_command_writes_over_a_running_recording(rig):
    wire = rig.wire()
    capture = rig.capture(wire.port, *LINE, "-w", rig.recording)
    for command in (("export", SAMPLES / "oven.pcap", "--force"), ("simulate", "--overwrite")):
        assert "is recording to it" in bustap(*command, "-o", rig.recording, status=1).stderr
    wire.send(exchange(0))
    rig.wait_until_recorded(exchange(0))
    capture.stop()


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_rows_and_notes_are_not_written_into_the_recording(rig, stream):
    with rig.recording.open("wb") as file:
        process = rig.start(BUSTAP, "capture", rig.wire().port, *LINE, "-w", rig.recording, "--overwrite",
                            "--duration", 0.1, **{stream: file})
    assert process.wait(60) == 1


def test_the_recording_goes_on_when_its_file_is_shortened(rig):
    wire = rig.wire()
    capture = rig.capture(wire.port, *LINE, "-w", rig.recording)
    for number in range(3):
        wire.send(exchange(number))
        wait_for(lambda: recorded(rig.recording) == exchanges(number + 1))
    os.truncate(rig.recording, rig.recording.read_bytes().rindex(exchange(2)) + 5)
    wire.send(exchange(3))
    # While bustap mends the file, a reader can catch it half written.
    wait_for(lambda: exchange(3)[-4:] in rig.recording.read_bytes())
    capture.stop()
    assert gaps(rig.recording) == [LINK_LOST] and "1 file had to be started again" in capture.notes()
    assert wire_bytes(decode(rig.recording)) == exchanges(2) + exchange(3)


def test_a_killed_recording_opens_in_wireshark_and_any_run_of_its_packets_decodes(rig):
    wire, piece = rig.wire(), rig.folder / "piece.pcapng"
    capture = rig.capture(wire.port, *LINE, "-w", rig.recording, "-q")
    for block in range(20):
        wire.send(exchanges(30))
        wait_for(lambda: recorded(rig.recording) == exchanges(30) * (block + 1))
    capture.process.kill()
    capture.process.wait()
    done = bustap("decode", rig.recording, "--format", "jsonl")
    assert wire_bytes(parse_rows(done.stdout)) == exchanges(30) * 20 and "warning" not in done.stderr
    for command in (["tshark", "-r", rig.recording], ["capinfos", rig.recording],
                    ["editcap", "-r", rig.recording, piece, "2-3"]):
        subprocess.run(command, check=True, capture_output=True)
    rest = wire_bytes(decode(piece))
    assert 0 < len(rest) < len(exchanges(30)) * 20 and (exchanges(30) * 20).endswith(rest)
