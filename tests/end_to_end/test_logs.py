"""Text logs in the styles of many programs. Each must give exactly the bytes that were logged."""
import random
import select
import subprocess

import pytest
from harness import BUSTAP, decode, frames_of, parse_rows, with_crc
from stations import compoway_frame as compoway

FRAMES = [with_crc(body) for body in (
    "110300220002", "1103041027000a", "010600050102", "010600050102",
    "0a0400000009", "0a0412" + "3031323320225c27000000001020304050be", "010300100001", "018302")]
TEXT_FRAMES = [compoway("010000503"), compoway("01000005030000E5CC-RX2  00D9"), compoway("010000101C00000000001"),
               compoway("0100000101000000000001"), b"@00RX014B*\r"]


def spellings(n, frame):
    """What a style's template may name."""
    way = n % 2
    return dict(
        n=n, n10=n + 10, size=len(frame), ms=f"{100 + 37 * n}", hex=frame.hex(" ").upper(), low=frame.hex(" "),
        packed=frame.hex(), colons=frame.hex(":").upper(), dots=frame.hex(".").upper(), dashes=frame.hex("-").upper(),
        commas=frame.hex(",").upper(), wide=frame.hex(" ").upper().replace(" ", "  "), python=repr(frame),
        words=frame.hex(" ", -2), short=" ".join(map(hex, frame)), array=", ".join(f"0x{b:02X}" for b in frame),
        escaped="".join(f"\\x{b:02x}" for b in frame), unpadded=" ".join(f"{b:X}" for b in frame),
        decimal=",".join(map(str, frame)), braces="".join(f"{{{b:02X}}}" for b in frame),
        suffixed=" ".join(f"{b:02X}h" for b in frame), dollars=" ".join(f"${b:02X}" for b in frame),
        brackets="".join(("[%02X]", "<%02X>")[way] % b for b in frame), strings=str(list(map(hex, frame))),
        fields=f"{frame[:2].hex(' ')} | {frame[2:-2].hex(' ')} | {frame[-2:].hex(' ')}", inner=" ".join(map(hex, frame[1:-2])),
        rows="\n".join(f"  {i:04x}: {frame[i:i + 16].hex(' '):48}  {column(frame[i:i + 16])}" for i in range(0, len(frame), 16)),
        bare_rows="\n".join(f"    {frame[i:i + 16].hex(' '):48}  {column(frame[i:i + 16])}" for i in range(0, len(frame), 16)),
        wrapped="\n".join(frame[i:i + 6].hex(" ") for i in range(0, len(frame), 6)), column=column(frame),
        tx=("Tx", "Rx")[way], device=("RX", "TX")[way], send=("send", "recv")[way], arrows=(">>>", "<<<")[way],
        arrow="><"[way], role=("Request", "Response")[way], written=("Written", "Read")[way],
        octal=c_string(frame), padded=" ".join(f"{b:03}" for b in frame), signed=str([b - 256 * (b > 127) for b in frame]),
        decimal_dashes="-".join(map(str, frame)), iec=" ".join(f"16#{b:02X}" for b in frame),
        basic=" ".join(f"&H{b:02X}" for b in frame), body=frame[:-2].hex(" "), crc=frame[-2:].hex(" "), call=("write", "read")[way],
        chinese=("发→◇", "收←◆")[way], label=("Fråga", "Svar")[way])


def column(data):
    return "".join(chr(b) if 32 <= b < 127 else "." for b in data)


def c_string(data):
    """As strace spells it: an octal escape is padded only before a digit."""
    following = data[1:] + b" "
    return "".join("\\" * (b in b'"\\') + chr(b) if 32 <= b < 127 else f"\\{b:0{3 if chr(after).isdigit() else 1}o}"
                   for b, after in zip(data, following))


def log_of(template, frames=FRAMES):
    return "".join(template.format(**spellings(n, frame)) + "\n" for n, frame in enumerate(frames))


@pytest.fixture
def read(read, monkeypatch):
    monkeypatch.setenv("TZ", "UTC-1")
    return read


UNTIMED = [
    "{hex}", "{packed}", "{colons}", "{dots}", "{dashes}", "{commas}", "{wide}", "{words}", "{short}", "{escaped}",
    "{unpadded}", "[{decimal}]", "{braces}", "{suffixed}", "{dollars}", "{brackets}", "{strings}", "{python}",
    "{fields}", "{wrapped}", "uint8_t frame{n}[] = {{{array}}};", "<Buffer {low}>", "Length {size}: {low}",
    "{n:06}-{tx}:{hex}", "{n:06}-{tx}:{packed}", "{n} {hex}", "{n10} {hex}", "{n10}: {hex}", "{n10}. {colons}",
    "{n:04} {hex}", "{n:08} {packed}", "#{n10} {hex}", "{tx} {size} {hex}", "{tx} {size:02} {hex}", "{tx}[{size}]: {hex}",
    "{tx} ({size} bytes): {hex}", "{tx} len={size} {hex}", "{size} bytes: {hex}", "{hex} ({size})", "{hex} {size} bytes",
    "{hex}  // 10 20 30 40 are the set points", "{hex} # was 01 03 00 00 00 01 84 0A", "{hex} - 25 degrees",
    "{hex} 12 registers", "{hex} be careful", "{hex} = 23.5", "{hex} ; face 0x10", "{hex}   {column}", "{hex} CRC OK",
    "{hex}\n01: station\n03 function\n10 is the count\n", "{role}:\n\n{hex}\n", "{label}: {hex}", "{device}: {hex}",
    "{arrow} {wrapped}", "| {n} | {role} | `{hex}` | 12 |", "{n},{tx},\"{hex}\",{size}", "{role} {python} ({hex})",
    "Reply from instrument (expected {size} bytes): {hex} ({size} bytes), round trip: 0.{ms} ms",
    "{brackets}\nWaiting for a confirmation...\n[10]: \t25\n[11]: \t0x12", "\033[0;36m{arrows} {colons}\033[0m",
    "Frame dump @3FFB27C8/{size}:\n{rows}", "{tx}:\u00a0{hex}\u00a0", "{tx} {unpadded}", "{arrow} {decimal}",
    "{hex}  {size}", "{n10}\t{hex}\t25", "{n:06} 123456 {hex}", "04.03.26 {hex}", "{hex} [{size} bytes]", "{packed} len={size}",
    "{n10}\tapp.exe\tIRP_MJ_{written}\tSerial0\tSUCCESS\tLength {size}: {hex} \t", "{colons}: 20 is the set point",
    '{call}(3, "{octal}", 256) = {size}', "{tx} {padded}", "{tx} {signed}", "{tx} {iec}", "{tx} {basic}",
    "{hex} -> {n10}", "{hex} = 12{n10}", "{packed},283,{n10}", "7C:9E:BD:46:51:04 {tx} {hex}",
    "{tx}: {body} CRC: {crc}", "{n};{tx};{low} ;{column};{size};{size};COM3", "{hex}  {column}   {n10} 12",
]
TIMED = [
    "[10:54:16.{ms}][D][uart_debug:114]: {arrows} {colons}", "[10:54:16.{ms}][V][modbus:199]: Modbus {send}: {dots} ({size})",
    "[RTU]>{tx} > 10:54:16:{ms} - {wide}  ", "2026-03-04 10:54:16,{ms} DEBUG (MainThread) [bus.log] {send}: {short}",
    "04.03.2026 10:54:16.{ms} [{tx}] - {hex} ", "3/4/2026 10:54:16.{ms} AM {tx} {hex}", "26-03-04 10:54:16.{ms} {dashes}",
    "2026-03-04T10:54:16.{ms}+02:00 {packed}", "2026-03-04T10:54:16.{ms}Z,{tx},{commas}", "10:54:16.{ms} -> {role}: {hex}",
    "Mar  4 10:54:16 gate poll[812]: 2026/03/04 10:54:16.{ms} modbus: {send} {low}", "03-04 10:54:16.{ms}  812  813 D Bus: {hex}",
    "[10:54:16.{ms}]{chinese}{hex} □", "[2026-03-04 10:54:16.{ms}]# {send} HEX>\n{hex}\n", "10:54:16.{ms}\n{colons}",
    "[04/03/2026 10:54:16.{ms}] {written} data (COM3)\n{bare_rows}", "10:54:16.{ms}\n{tx}:\n{wrapped}",
    "--- 10:54:16.{ms} ---\n{tx}: {hex}", "{hex}  [10:54:16.{ms}]", "[   12.{ms}000] {tx} {hex}", "12,{ms};{tx};{hex}",
    "I (5{ms}) bus: {low}", "5{ms} ms | {size} bytes: {hex} | text: {column}", "1772618056.{ms} {packed}", "54:16.{ms} {hex}",
    "DATE=2026-03-04T10:54:16.{ms};FRAME={dashes};CRC=OK;STATION=0x11;", "10.54.16.{ms} {hex}", "10:54:16.{ms} : {low} ",
    '{{"time": "2026-03-04 10:54:16.{ms}", "dir": "{tx}", "data": "{packed}", "size": {size}}}',
    "20260304T105416.{ms} {hex}", "20260304T105416,{ms}Z;{tx};{packed}", "[20260304_105416{ms}] {tx} {hex}",
    "20260304 10:54:16.{ms} {hex}", "20260304-105416.{ms} {hex}", "20260304105416.{ms} {hex}", "at=20260304T105416.{ms}+0100 {tx} {hex}",
    "1772618056{ms} {hex}", "10-54-16-{ms} {tx} {hex}", "10:54:16.{ms} {tx} {decimal_dashes}",
    "[10:54:16.{ms}][D][uart_debug:158]: {arrows} \"{escaped}\"", "10:54:16.{ms} RSL: RESULT = {{\"SerialReceived\":\"{packed}\"}}",
]


@pytest.mark.parametrize("template", UNTIMED + TIMED)
def test_each_style_gives_the_frames_and_nothing_else(read, template):
    rows, notes = read("Oven 12, line 2, on 2026-03-04\n\n" + log_of(template))
    assert frames_of(rows) == FRAMES
    assert [row["role"] for row in rows] == ["request", "response"] * 4
    assert "warning" not in notes
    if template in TIMED:
        assert [round((row["time"] - rows[0]["time"]) * 1000) for row in rows] == [37 * n for n in range(8)]
    else:
        assert {row.get("time") for row in rows} == {None}


@pytest.mark.parametrize("template", ["{hex}", "{packed}", "{label}: {hex}", "{tx} {size:02} {hex}", "{n10} {hex}",
                                      "{brackets}", "{arrows} {colons}", "10:54:16 {short}", "{python}",
                                      "17 3 {hex}", "{tx}: {body} CRC: {crc}"])
def test_damaged_frames_and_stray_bytes_are_kept(read, template):
    frames = FRAMES[:5] + [FRAMES[5][:-1] + b"\x55"] + [FRAMES[6] + b"\x00", b"\xff" + FRAMES[7]] + FRAMES
    rows, _ = read(log_of(template, frames))
    assert b"".join(frames_of(rows)) == b"".join(frames)


def test_a_side_that_never_makes_sense_is_kept(read):
    frames = [FRAMES[0], b"\x00", FRAMES[0], b"\xfe\x7b\x80\x13\x9c", FRAMES[0], b"\x10\x03\x02"]
    for template in ("{tx}: {hex}", "[10:54:16][D][uart_debug:114]: {arrows} {colons}", "{brackets}"):
        assert b"".join(frames_of(read(log_of(template, frames))[0])) == b"".join(frames), template


@pytest.mark.parametrize("names", [("<STX>", "<ETX>", "<CR>"), ("[STX]", "[ETX]", "[CR]"), ("<02>", "<03>", "<0D>"),
                                   ("\\x02", "\\x03", "\\r"), ("␂", "␃", "␍"), ("^B", "^C", "^M"),
                                   ("\x02", "\x03", "")])
def test_text_frames_with_named_control_characters(read, names):
    table = dict(zip((2, 3, 13), names))
    lines = [f"10:54:1{n} {'TR'[n % 2]}X: {frame.decode().translate(table)}\n" for n, frame in enumerate(TEXT_FRAMES)]
    assert frames_of(read("".join(lines))[0]) == TEXT_FRAMES


def test_any_check_character_in_caret_notation(read):
    frames = [compoway(f"010000010100000000{value:04X}") for value in range(0x100, 0x200)]
    carets = {byte: "^" + chr(byte ^ 64) for byte in [*range(32), 127]}
    assert frames_of(read("".join(frame.decode().translate(carets) + "\n" for frame in frames))[0]) == frames


def test_a_line_may_hold_several_frames(read):
    spaced = [frame.hex(" ") for frame in FRAMES]
    for text in (" ".join(spaced), " | ".join(spaced), log_of("{tx} {hex}").replace("\n", " "),
                 log_of("[10:54:16.{ms}] {arrows} {colons}").replace("\n", ""), log_of("{brackets}").replace("\n", "")):
        assert frames_of(read(text)[0]) == FRAMES, text


def test_a_value_of_zero_does_not_lengthen_a_reply(read):
    assert frames_of(read(log_of("{hex}\t0", [FRAMES[6], with_crc("010302002a")] * 2))[0]) == [FRAMES[6], with_crc("010302002a")] * 2


def test_a_byte_to_a_line(read):
    lines = [f"[10:54:16][V][modbus:042]: Modbus received Byte  {byte} (0X{byte:x})\n" for byte in b"".join(FRAMES)]
    assert frames_of(read("".join(lines))[0]) == FRAMES


def test_a_byte_to_a_line_unpadded_or_with_its_character(read):
    assert frames_of(read("".join(f"10:54:16.100 -> {byte:X}\n" for byte in b"".join(FRAMES)))[0]) == FRAMES
    frames = FRAMES + [with_crc("010306" + b"A5e()\x0c".hex())]
    shown = {byte: f" ({chr(byte)})" for byte in range(33, 127)} | {2: " ([STX])", 6: " ([ACK])", 12: " ([FF])"}
    lines = [f"{'><'[n % 2]} 0x{byte:02x}{shown.get(byte, '')}\n" for n, frame in enumerate(frames) for byte in frame]
    assert frames_of(read("".join(lines))[0]) == frames


def test_strace_with_short_reads_and_shortened_strings(read):
    pieces = [piece for frame in FRAMES for piece in (frame[:2], frame[2:3], frame[3:5], frame[5:]) if piece]
    text = "".join(f'read(3, "{c_string(piece)}", 256) = {len(piece)}\n' for piece in pieces)
    assert frames_of(read(text)[0]) == FRAMES
    assert "leaves out bytes" in read(text + 'read(3, "\\1\\3@\\0\\0"..., 256) = 69\n')[1]


def test_decimal_bytes_with_dashes_hold_no_time(read):
    frames = [FRAMES[0], with_crc("110308" + bytes([102, 10, 54, 16, 118, 9, 0, 180]).hex())] * 2
    assert frames_of(read(log_of("{tx} {decimal_dashes}", frames))[0]) == frames


@pytest.mark.parametrize("template", ["{tx} {hex} |{column}", "{n};{tx};{low} ;{column};{size};COM3"])
def test_hex_digits_in_a_column_of_characters_are_not_bytes(read, template):
    assert frames_of(read(log_of(template, TEXT_FRAMES))[0]) == TEXT_FRAMES


def test_prose_is_skipped_and_counted(read):
    prose = ["Local MAC: 7C:9E:BD:46:51:04", "IP address: 10.20.30.40", "Received 12 bytes", "Command sent 4 0x46 2",
             "commit 3f786850e387550fdab836ed7e6dc881de23001b", "CRC check failed! 0x92AF != 0x0000", "add a bad face",
             "Status Byte 10-11:  4352 (0x1100)", "registers=[10, 20, 30, 40, 50]", "RX buffer size: 64", "1807",
             "'meter': Sending state 23.50 V", "10 registers were read", "C:\\new\\table\\run.txt", "2026-03-04", "sent: 25"]
    rows, notes = read(log_of("{tx}: {hex}\n" + "\n".join(prose)))
    assert frames_of(rows) == FRAMES
    assert f"skipped {8 * len(prose)} lines" in notes
    assert "no bytes" in read("\n".join(prose), status=1)[1]


def test_chance_finds_do_not_make_prose_a_log(read):
    assert with_crc("0238") == bytes([0x02, 0x38, 0x01, 0x02])
    for text in ("installed tool 2.38.1-2\n" * 9, "installed tool 2.38.1.2\n" * 9, "levels 2 38 1 2\n",
                 "Some prose.\n" * 40 + "9A 7B 6C 5D 4E\n"):
        assert "no bytes" in read(text, status=1)[1]


def test_a_log_without_a_good_checksum_is_shown_with_a_warning(read):
    frames = [frame[:-1] + b"\x55" for frame in FRAMES]
    for template in ("{hex}", "{tx}: {hex}" + "\nSome prose." * 40):
        rows, notes = read(log_of(template, frames))
        assert b"".join(frames_of(rows)) == b"".join(frames)
        assert "no checksum holds" in notes


def test_hex_that_is_left_out_is_reported(read):
    rows, notes = read(log_of("{tx}: {hex}") + "Radio key: 9A 7B 6C 5D 4E 3F 2A 1B\n")
    assert frames_of(rows) == FRAMES
    assert "line 9: skipped hex" in notes


@pytest.mark.parametrize("template", ["{send}: {short}\nProcessing: {short}\nGetting Frame - {inner}",
                                      "Modbus {send}: {dots} ({size})\nuart: {arrows} {colons}",
                                      "data: <Buffer {low}>\nbuffer: <Buffer {low}>", "port: {hex}\nparser: {hex}"])
def test_bytes_that_two_layers_log_are_shown_once(read, template):
    rows, notes = read(log_of(template))
    assert frames_of(rows) == FRAMES
    assert "logged twice" in notes


def test_the_reply_to_a_write_is_no_repeat_whatever_its_label(read):
    text = log_of("{label}: {hex}", FRAMES[2:4] * 4)
    assert frames_of(read(text)[0]) == frames_of(read(text.replace("Fråga", "Sending"))[0]) == FRAMES[2:4] * 4


@pytest.mark.parametrize("stamps, expected", [
    (["2026-03-04 10:00:00", "10:00:02"], [1772614800, 1772614802]),
    (["20260304T100000", "20260305T100002"], [1772614800, 1772701202]),
    (["Wed, 4 Mar 2026 10:00:00", "Mar 5, 2026 10:00:00"], [1772614800, 1772701200]),
])
def test_times_without_a_zone_are_local(read, stamps, expected):
    rows, _ = read("".join(f"{stamp} {frame.hex(' ')}\n" for stamp, frame in zip(stamps, FRAMES)))
    assert [row["time"] for row in rows] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("encoding, ending", [("utf-8-sig", "\r\n"), ("utf-16", "\r\r\n"), ("utf-16-be", "\r"),
                                              ("utf-32", "\r\n"), ("gbk", "\r")])
def test_encodings_and_line_endings(read, encoding, ending):
    rows, notes = read(log_of("[10:54:16.{ms}]{chinese}{hex} □").replace("\n", ending).encode(encoding))
    assert frames_of(rows) == FRAMES
    assert "with times and directions" in notes


def test_a_long_log_loses_nothing_between_its_batches(read):
    chance = random.Random(485)
    frames = []
    for _ in range(2500):
        frames += [FRAMES[0], with_crc("110304" + chance.randbytes(4).hex())]
    rows, _ = read(log_of("{label}: {wrapped}\nvalue 12 {n}", frames))
    assert frames_of(rows) == frames


def test_a_length_that_only_some_lines_confuse_stays_out_of_a_long_log(read):
    assert frames_of(read(log_of("{hex} {size}", FRAMES * 60))[0]) == FRAMES * 60


def test_a_table_of_whole_frames_is_a_log(read):
    assert frames_of(read("time,value,frame\n" + log_of("1.{ms},{n10},{hex}"))[0]) == FRAMES


def test_a_pipe_shows_rows_before_it_ends():
    with subprocess.Popen([BUSTAP, "decode", "-", "--format", "jsonl"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as run:
        run.stdin.write(log_of("{tx}: {hex}").encode())
        run.stdin.flush()
        assert select.select([run.stdout], [], [], 60)[0]
        assert frames_of(parse_rows(run.communicate()[0].decode())) == FRAMES


def test_a_raw_log_of_a_text_protocol_is_the_bytes_themselves(tmp_path):
    wire = b"@00RX014B*\r\n" * 4
    (tmp_path / "raw.txt").write_bytes(wire)
    assert b"".join(frames_of(decode(tmp_path / "raw.txt"))) == wire


def test_raw_traffic_of_an_unknown_text_protocol_keeps_all_its_characters(read):
    wire = "~20024642E00202FD33\r~200246000000D515058059\r" * 4
    assert b"".join(frames_of(read(wire)[0])) == wire.encode()


@pytest.mark.parametrize("ending", [" \r", "\t\r\n", "  \n"])
def test_blanks_after_a_text_frame_are_not_bytes(read, ending):
    assert frames_of(read(("@00RX014B*" + ending) * 4)[0]) == [b"@00RX014B*\r"] * 4


@pytest.mark.parametrize("seed", range(12))
def test_raw_traffic_of_any_mix_comes_out_whole(tmp_path, seed):
    chance = random.Random(seed)
    noise = [b"\0", b"\xff", b">", b"<", b"\nR ", b"\nT ", b"\n"]
    wire = b"".join(chance.choices(TEXT_FRAMES[2:] * 3 + TEXT_FRAMES[4:] * 9 + FRAMES[:seed % 4] + noise, k=60))
    (tmp_path / "raw.txt").write_bytes(wire)
    assert b"".join(frames_of(decode(tmp_path / "raw.txt"))) == wire


def clock(seconds):
    return f"{int(seconds) // 3600 % 24:02}:{int(seconds) // 60 % 60:02}:{seconds % 60:06.3f}"


def in_blocks(lines, size=None, first=0):
    """Of each `size` lines, those of one direction and then those of the other."""
    parts = [lines[at:at + (size or len(lines))] for at in range(0, len(lines), size or len(lines))]
    return "".join("".join(part[first::2] + part[1 - first::2]) for part in parts)


@pytest.mark.parametrize("template", ["10:54:16.{ms} {tx}: {hex}", "12.{ms} {device} {wrapped}", "10:54:16 {tx} {hex}"])
@pytest.mark.parametrize("layout", [{}, {"first": 1}, {"size": 4}])
def test_directions_listed_apart_are_put_in_order(read, template, layout):
    lines = [template.format(**spellings(n, frame)) + "\n" for n, frame in enumerate(FRAMES)]
    if "{ms}" not in template:
        lines = [line.replace(":16", f":{16 + (n + 1) // 2 // 2}") for n, line in enumerate(lines)]
        layout = {"first": layout.get("first", 0)}
    rows, notes = read(in_blocks(lines, **layout))
    assert frames_of(rows) == FRAMES and [row["request"] for row in rows[1::2]] == [1, 3, 5, 7]
    assert "put in order of time" in notes


@pytest.mark.parametrize("start, step", [(36000, 1800), (86399, 0.3), (80000, 1800)])
def test_directions_listed_apart_over_hours_or_midnight(read, start, step):
    lines = [f"{clock(start + n * step)} {'TR'[n % 2]}x {frame.hex(' ')}\n" for n, frame in enumerate(FRAMES)]
    rows, _ = read(in_blocks(lines))
    assert frames_of(rows) == FRAMES
    assert [row["time"] for row in rows] == pytest.approx([start + n * step for n in range(8)], abs=1e-3)


def test_directions_listed_apart_in_a_long_log(read):
    lines = [f"{n / 50:.3f} {'TR'[n % 2]}x {FRAMES[n % 2].hex()}\n" for n in range(10_000)]
    assert frames_of(read(in_blocks(lines))[0]) == FRAMES[:2] * 5000
    sent = "".join(f"{n / 25:.3f} Tx 0x01\n" for n in range(50_002))
    assert "Sort the lines first" in read(lines[0] + sent + "".join(lines[1:9:2]))[1]


@pytest.mark.parametrize("marks, line", [
    (("TX:", "RX:"), "{hex}"), (("--- Sent ---", "--- Received ---"), "{hex}\n"), ((">>>", "<<<"), "Frame {n}: {hex}"),
    (("[Requests]", "[Responses]"), "20260304T1054{n10} {hex}"), (("# tx", "# rx"), "# again\n{hex}"),
    (("Sent to the drive:", "Received from the drive:"), "{n} {hex}  // polled")])
def test_a_mark_above_a_block_holds_for_all_its_frames(read, marks, line):
    lines = [line.format(**spellings(n, FRAMES[2])) + "\n" for n in range(6)]
    rows, _ = read("".join([marks[0] + "\n", *lines[:3], marks[1] + "\n", lines[3], marks[0] + "\n", *lines[4:]]))
    assert frames_of(rows) == [FRAMES[2]] * 6
    assert [row["role"] for row in rows] == ["request"] * 3 + ["response"] + ["request"] * 2


def test_marks_above_blocks_that_are_listed_apart(read):
    lines = log_of("20260304T105416.{ms} {hex}").splitlines(keepends=True)
    assert frames_of(read("".join(["Sent\n", *lines[::2], "\nReceived\n", *lines[1::2]]))[0]) == FRAMES


@pytest.mark.parametrize("template", ["DATE=2026-03-04T14:58:10.{ms};ERR=SHORT;FRAME={dashes};UNIT=0", "bad frame: {low}",
                                      '{{"error": "crc", "data": "{hex}", "unit": 0}}', "junk on the line {short}"])
def test_the_log_of_a_dead_line_gives_its_bytes(read, template):
    chance = random.Random(485)
    reads = [bytes(chance.choices(b"\0\0\xfe\xff", k=chance.randint(1, 7))) for _ in range(60)]
    assert b"".join(frames_of(read(log_of(template, reads))[0])) == b"".join(reads)


@pytest.mark.parametrize("summary", ["", "10:54:16.018 IP 10.0.0.2.4000 > 10.0.0.1.502: Flags [P.], seq 1:9, length 8\n"])
@pytest.mark.parametrize("link", ["", "020000000001 020000000002 0800"])
def test_a_listing_from_tcpdump_is_refused(read, summary, link):
    packet = bytes.fromhex(link + "4500 0030 0001 4000 4006 26c5 0a000002 0a000001 0fa0 01f6" + "00" * 16) + FRAMES[0]
    rows = "".join(f"\t0x{at:04x}:  {packet[at:at + 16].hex(' ', -2):39}  {column(packet[at:at + 16])}\n"
                   for at in range(0, len(packet), 16))
    assert "-w bus.pcap" in read("$ sudo tcpdump -X port 502\n" + (summary + rows) * 3, status=1)[1]
