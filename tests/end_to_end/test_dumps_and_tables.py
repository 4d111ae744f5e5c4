"""Dumps and debug output made by the real tools, and the byte tables of logic analyzers."""
import subprocess
import time
from contextlib import contextmanager

import pytest
from harness import PYMODBUS, bustap, frames_of, with_crc

FRAMES = [with_crc(body) for body in (
    "110300000028", "110350" + "00" * 80, "010600050102", "010600050102",
    "0a040000000c", "0a0418" + b"12 34 ab cd \"5\", 0x1 \\ |".hex(), "010300100001", "018302", "010100100009", "01010200ff", "0107", "010755")]
WIRE = b"".join(FRAMES)


def dump(command, data=WIRE):
    return subprocess.run(command.split(), input=data, capture_output=True, check=True).stdout.decode()


@pytest.mark.parametrize("command", [
    "xxd", "xxd -a", "xxd -u -g1", "xxd -g4 -c32", "xxd -c5", "xxd -p", "xxd -i", "xxd -b", "xxd -e", "xxd -d", "xxd -o 4096",
    "hexdump -C", "hexdump -Cv", "hexdump", "hexdump -x", "hexdump -b", "hexdump -c", "hexdump -d", "hexdump -o",
    "od", "od -x", "od -b", "od -c", "od -d", "od -tx1", "od -Ax -tx1z", "od -Ad -tu1", "od -tx4", "od -An -v -tx1"])
def test_dumps(read, command):
    assert len(WIRE) % 2 == 1, "an odd length makes the tools pad their last word"
    rows, notes = read(dump(command))
    assert frames_of(rows) == FRAMES
    assert "warning" not in notes


@pytest.mark.parametrize("command", ["xxd", "hexdump -C", "od", "od -x", "hexdump"])
def test_a_dump_of_one_row_and_a_dump_of_each_frame(read, command):
    assert frames_of(read(dump(command, FRAMES[0]))[0]) == FRAMES[:1]
    assert frames_of(read("".join(f"$ {command} frame\n" + dump(command, frame) for frame in FRAMES))[0]) == FRAMES


def test_a_padded_cell_is_no_column_of_characters(read):
    frames = [with_crc("010310" + "00" * 11 + "3000010203")] * 2  # The first row ends in 48 0, and 48 is "0".
    assert frames_of(read(dump("od -Ad -tu1", b"".join(frames)))[0]) == frames


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_a_cell_may_hold_a_line_break_or_a_tab(read, ending):
    frames = [with_crc("0a0306" + b'\r\n\t ,"'.hex())] * 3
    cells = [chr(byte).replace('"', '""') if 32 <= byte < 127 or byte in b"\r\n\t" else f"\\x{byte:02X}" for byte in b"".join(frames)]
    rows = "".join(f'"Serial","data",{n / 960:.6f},0.001,"{cell}"\n' for n, cell in enumerate(cells))
    assert frames_of(read(("name,type,start_time,duration,data\n" + rows).replace("\n", ending))[0]) == frames


def test_a_dump_in_colour_or_from_a_web_page(read):
    for text in (dump("hexdump -C").replace(" 00", " \033[2m00\033[0m"), dump("xxd").replace(" ", "\u00a0")):
        assert frames_of(read(text)[0]) == FRAMES


def test_what_a_dump_leaves_in_doubt_is_said(read):
    lines = dump("xxd").splitlines(keepends=True)
    assert "line 4: bytes are missing" in read("".join(lines[:3] + lines[4:]))[1]
    assert "byte order" in read(dump("od -x", bytes(range(100, 160))))[1]
    assert "bytes are missing" in read(dump("od -An -tx1"))[1]
    assert "16 MiB" in read(lines[0] + lines[1] + "*\nf0000000: 0102\n", status=1)[1]


@contextmanager
def station(folder, *socat_options):
    """Gives the host's end of a line with a Modbus station. socat logs to socat.txt."""
    host, device = folder / "host", folder / "device"
    with open(folder / "socat.txt", "w") as log:
        peers = [subprocess.Popen(["socat", *socat_options, f"pty,rawer,link={host}", f"pty,rawer,link={device}"], stderr=log)]
    try:
        while not device.exists() and peers[0].poll() is None:
            time.sleep(0.01)
        peers.append(subprocess.Popen([*PYMODBUS, "station", device], stdout=subprocess.PIPE))
        assert peers[1].stdout.readline()
        yield host
    finally:
        for peer in reversed(peers):
            peer.terminate()
            peer.communicate()


def conversation(rows):
    return [(row["function"], row["role"], row["check"]) for row in rows]


READ_AND_WRITE = [(function, role, "ok") for function in ("03", "06") for role in ("request", "response")]


@pytest.mark.parametrize("options", [["-x"], ["-x", "-v"]])
def test_socat_and_mbpoll(read, tmp_path, options):
    poll = ["mbpoll", "-v", "-m", "rtu", "-P", "none", "-1", "-o", "10", "-r", "1"]
    began = time.time()
    with station(tmp_path, *options) as host:
        output = dump(" ".join(poll + ["-c", "20", str(host)]), b"") + dump(" ".join(poll + [str(host), "258"]), b"")
    polled, _ = read(output)
    relayed, _ = read((tmp_path / "socat.txt").read_text())
    assert conversation(polled) == conversation(relayed) == READ_AND_WRITE
    assert frames_of(polled) == frames_of(relayed)
    assert all(began <= row["time"] <= time.time() for row in relayed)


def test_pymodbus(read, tmp_path):
    with station(tmp_path) as host:
        output = subprocess.run([*PYMODBUS, "host", host], capture_output=True, text=True, check=True).stdout
    rows, notes = read(output)
    assert conversation(rows) == READ_AND_WRITE
    assert "with times and directions" in notes


def timed_bytes():
    """Seconds, side and value of each byte at 9600 baud."""
    now = 0.0123
    for n, frame in enumerate(FRAMES):
        for byte in frame:
            yield now, n % 2, byte
            now += 10 / 9600
        now += 0.02


def table(heading, row):
    return heading + "\n" + "".join(row(*cells) + "\n" for cells in timed_bytes())


def logic_1_character(byte):
    named = {9: "\\t", 10: "\\n", 13: "\\r", 32: "' '", 44: "COMMA"}
    return named.get(byte) or (chr(byte) if 32 < byte < 127 else f"'{byte}'")


def logic_2_character(byte):
    named = {0: "\\0", 10: "\\n", 13: "\\r", 34: '""'}
    return '"' + (named.get(byte) or (chr(byte) if 32 <= byte < 127 else f"\\x{byte:02X}")) + '"'


LOGIC_1 = "Time [s],Value,Parity Error,Framing Error"
LOGIC_2 = 'name,type,start_time,duration,"data","error"'
TABLES = {
    "logic 1 hex": table(LOGIC_1, lambda t, _, b: f"{t:.15f},0x{b:02X},,"),
    "logic 1 decimal": table(LOGIC_1, lambda t, _, b: f"{t:.9f},{b},,"),
    "logic 1 binary": table(LOGIC_1, lambda t, _, b: f"{t:.9f},0b  {b >> 4:04b}  {b & 15:04b},,"),
    "logic 1 characters": table(LOGIC_1, lambda t, _, b: f"{t:.9f},{logic_1_character(b)},,"),
    "logic 1 both": table(LOGIC_1, lambda t, _, b: f"{t:.9f},{logic_1_character(b)} (0x{b:02X}),,"),
    "logic 1 results": table("Time [s], Analyzer Name, Decoded Protocol Result", lambda t, _, b: f"{t:.9f},Async Serial,0x{b:02X}"),
    "logic 2 hex": table(LOGIC_2, lambda t, s, b: f'"Async Serial [{s}]","data",{t:.9f},0.00099,0x{b:02X},'),
    "logic 2 characters": table(LOGIC_2, lambda t, _, b: f'"Async Serial","data",{t:.9f},0.00099,{logic_2_character(b)},'),
    "logic 2 dates": table(LOGIC_2, lambda t, _, b: f'"Bus","data",2026-03-04T10:00:{t:012.9f}+00:00,0.00099,0x{b:02X},'),
    "nanoseconds": table("Id,Time[ns],0:UART: RX/TX", lambda t, _, b: f"{int(t * 1000)},{t * 1e9:.2f},{b:02X}"),
    "title and semicolons": table("Oven 2;;\nBaud;9600;\n\nZeit (ms);Wert;Fehler", lambda t, _, b: f"{t * 1000:.4f};{b:X};".replace(".", ",")),
    "tabs": table("byte\tt_us", lambda t, _, b: f"{b}\t{t * 1e6:.0f}"),
    "commas for both": table("time_s,byte_hex", lambda t, _, b: f"{t:.7f},{b:02X}".replace(".", ",")),
    "no heading": table("", lambda t, _, b: f"{t:.6E},{b:02x}"),
    "unknown headings": table("aika;tavu", lambda t, _, b: f"{t:.7f};{b}"),
    "a column for each side": table("Time,TX,RX", lambda t, s, b: f"{t:.7f},{',' * s}0x{b:02X}{',' * (1 - s)}"),
}


@pytest.mark.parametrize("name", TABLES)
def test_tables(read, name):
    rows, notes = read(TABLES[name], "--line", "9600")
    assert frames_of(rows) == FRAMES
    assert [row["latency_ms"] for row in rows[1::2]] == pytest.approx([20] * 6, abs=0.01)
    assert "with a time for each" in notes and "warning" not in notes


def test_error_columns_mark_their_bytes(read, tmp_path):
    for name, clean, marked in (("logic 1 hex", "0x83,,", "0x83,Error,"), ("logic 2 hex", "0x83,", '0x83,"parity"')):
        read(TABLES[name].replace(clean, marked))
        assert "parity" in bustap("decode", tmp_path / "capture", "-v").stdout.lower()
        read(TABLES[name])
        assert "parity" not in bustap("decode", tmp_path / "capture", "-v").stdout.lower()


def test_channels(read):
    assert frames_of(read(TABLES["logic 2 hex"], "--channel", "Async Serial [1]")[0]) == FRAMES[1::2]
    assert "'Async Serial [0]'" in read(TABLES["logic 2 hex"], "--channel", "D7", status=1)[1]
    rows, notes = read(table("time,channel,hex", lambda t, _, b: f"{t:.7f},A,{b:02X}\n{t + 2e-6:.7f},B,{b:02X}"))
    assert frames_of(rows) == FRAMES and "repeats 'A'" in notes
    rows, notes = read(table("time,channel,hex", lambda t, _, b: f"{t:.7f},bus,{b:02X}\n{t + 3e-4:.7f},console,2E"))
    assert frames_of(rows) == FRAMES and "other traffic" in notes


def test_rounded_times_are_not_taken_for_exact(read):
    rows, notes = read(table("time,hex", lambda t, _, b: f"{t:.2f},{b:02X}"))
    assert frames_of(rows) == FRAMES and "coarse times" in notes


def test_an_unreadable_row_is_reported(read):
    rows, notes = read(TABLES["logic 1 hex"].replace("0x83", "#VALUE!"))
    assert b"".join(frames_of(rows)) == WIRE.replace(b"\x83", b"")
    assert f"line {WIRE.index(0x83) + 2}: skipped a row" in notes
    assert "line 2: skipped a row" in read(TABLES["logic 1 hex"].replace("0.012300000000000", "n/a"))[1]


@pytest.mark.parametrize("text, cause", [
    (table("time,value", lambda t, _, b: f"{t:.7f},{b % 50 + 20}"), "hex or decimal"),
    (table("Time [s],Channel 0,Channel 1", lambda t, s, b: f"{t:.7f},{s},{b % 2}"), "levels"),
    (table("name,type,start_time,duration,mosi,miso", lambda t, _, b: f"SPI,result,{t:.7f},0.0001,0x{b:02X},0x00"), "SPI"),
    (table("time,oven,room", lambda t, _, b: f"{t:.7f},{b + 0.5},21.5"), "no bytes"),
], ids=["ambiguous", "samples", "other bus", "readings"])
def test_other_tables_are_refused(read, text, cause):
    assert cause in read(text, status=1)[1]


@pytest.mark.parametrize("heading, row", [("Time [s],Value,Parity Error,Framing Error", "0.01{0}3,0x{1:02X},,"),
                                          ("time;hex", "0,01{0}3;{1:02X}"), ("Value", "0x{1:02X}")])
@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_table_of_very_few_rows(read, heading, row, count):
    data = b"\x01\xfe\x10"[:count]
    rows, notes = read("\n".join([heading, *(row.format(n, byte) for n, byte in enumerate(data))]) + "\n")
    assert b"".join(frames_of(rows)) == data and "a table of bytes" in notes
