"""Logs and raw files of Modbus TCP, which has no checksum, and of Modbus ASCII, which looks like a log itself."""
import socket
import subprocess
import threading

import pytest
from harness import PYMODBUS, bustap, frames_of, with_crc
from test_logs import FRAMES, log_of

BODIES = [frame[:-2] for frame in FRAMES]
ASCII = [f":{(body + bytes([-sum(body) % 256])).hex().upper()}\r\n".encode() for body in BODIES]


def tcp_frames(first):
    return [(first + n // 2).to_bytes(2, "big") + len(body).to_bytes(4, "big") + body for n, body in enumerate(BODIES)]


def check(rows, frames, protocol):
    assert frames_of(rows) == frames and {row["protocol"] for row in rows} == {protocol}
    assert [row["request"] for row in rows[1::2]] == list(range(1, len(frames), 2))


@pytest.mark.parametrize("first", [0, 0x1210])
@pytest.mark.parametrize("template", [
    "{hex}", "{packed}", "{brackets}", "{tx}:{n:06}-{hex}", "{n:06}-{tx}:{hex}", "{tx} ({size} bytes): {brackets}",
    "10:54:16.{ms} {send}: {short}\nProcessing: {short}", "{label}: {low}", "[TCP]>{tx} > 10:54:16:{ms} - {wide}  ",
    "{tx} {python}", "{arrows} {colons}", "{tx}: {wrapped}", "192.168.1.20:502 {tx} {dashes}", "{tx} {size} {hex}",
    "<Buffer {low}>", "{tx} [{decimal}]", "{tx} {unpadded}",
    "{tx} {words}", "{send}: {short} old_data:  addr=None", "{tx}: b'{packed}'",
])
def test_logs_of_modbus_tcp(read, template, first):
    rows, notes = read(log_of(template, tcp_frames(first)))
    check(rows, tcp_frames(first), "modbus-tcp")
    assert "warning" not in notes


@pytest.fixture
def server():
    """The port of a server on loopback, which answers reads with zeros and writes with a copy."""
    def serve():
        with listener.accept()[0] as peer:
            while request := peer.recv(260):
                size = 2 * request[11]
                body = request[6:] if request[7] == 6 else request[6:8] + bytes([size]) + bytes(size)
                peer.sendall(request[:4] + len(body).to_bytes(2, "big") + body)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield str(listener.getsockname()[1])


@pytest.mark.parametrize("command, functions", [
    ([*PYMODBUS, "host"], ["03", "03", "06", "06"]),
    ("mbpoll -v -1 -o 10 -c 20 127.0.0.1 -p".split(), ["03", "03"]),
], ids=["pymodbus", "mbpoll"])
def test_real_clients(read, server, command, functions):
    rows, _ = read(subprocess.run([*command, server], capture_output=True, check=True).stdout)
    assert [(row["protocol"], row["function"]) for row in rows] == [("modbus-tcp", each) for each in functions]
    assert rows[1]["request"] == 1


@pytest.mark.parametrize("count", [2, 8])
def test_a_raw_file_of_modbus_ascii(read, count):
    rows, notes = read(b"".join(ASCII[:count]))
    check(rows, ASCII[:count], "modbus-ascii")
    assert "raw bytes" in notes
    noisy = b"\0" + ASCII[0][5:] + b"".join(ASCII[:count]) + ASCII[1].replace(b"27", b"28") + ASCII[0][:9]
    assert b"".join(frames_of(read(noisy)[0])) == noisy


@pytest.mark.parametrize("template", [
    "{0}", "{0}  ", "{tx}: {0}", "{tx}{0}", "{tx}:{n:06}-{0}", "10:54:16.1{n} {tx} {0}<CR><LF>", "[10:54:16] {0}",
    '{tx} "{0}\\r\\n"', "{tx} b'{0}\\r\\n'", "poll {0} took 12 ms", "{tx} {0}[CR][LF]", "{tx} {1}",
])
def test_logs_of_modbus_ascii(read, template):
    frames = ASCII + [ASCII[0], ASCII[1].replace(b"27", b"28")]
    rows, _ = read("".join(template.format(frame.decode().strip(), frame.hex(" "), n=n, tx="TR"[n % 2] + "x") + "\n"
                           for n, frame in enumerate(frames)))
    assert frames_of(rows) == frames
    check(rows[:8], ASCII, "modbus-ascii")


def test_hex_after_a_colon_is_not_modbus_ascii_by_chance(read):
    polls = (with_crc(f"0103{address:04x}0001") for address in range(65536))
    lucky = next(frame for frame in polls if sum(frame) % 256 == 0)
    for frames in ([lucky] * 4, [lucky, with_crc("010302002a")] * 4):
        assert frames_of(read(log_of("{tx}:{packed}", frames).upper())[0]) == frames


def test_a_log_stays_a_log_when_a_crc_holds_by_chance_in_its_text(tmp_path):
    lines = ["02 30 33 34 38 45 44 39 44 39 46 30 38 03 34 34", "02 30 32 41 45 32 38 31 43 45 39 30 38 30 34 03 46 30"]
    lines += ["02 30 31 41 42 03 30 30"] * 100
    (tmp_path / "bus.log").write_text("\n".join(lines) + "\n")
    assert "read as a text log" in bustap("decode", tmp_path / "bus.log").stderr
