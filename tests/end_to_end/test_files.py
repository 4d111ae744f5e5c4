"""Binary files: pcap and pcapng, raw bytes, gzip, pipes, several files, and those that are refused."""
import gzip
import io
import random
import struct
import subprocess
import zipfile

import pytest
from harness import BUSTAP, decode, decode_with_notes, frames_of, parse_rows, with_crc

FRAMES = [with_crc(text) for n in range(3) for text in (f"01 03 01{n:02x} 0001", f"01 03 02 00f{n}")]
WIRE = b"".join(FRAMES)
START = 1_700_000_000


def pcap(packets, link_type=147, order="<", nano=False, snapshot=65535, start=START):
    """A packet every 50 ms."""
    content = struct.pack(order + "IHHiIII", 0xA1B23C4D if nano else 0xA1B2C3D4, 2, 4, 0, 0, snapshot, link_type)
    for index, packet in enumerate(packets):
        seconds, fraction = divmod(index * 50, 1000)
        fraction *= 1_000_000 if nano else 1000
        content += struct.pack(order + "IIII", start + seconds, fraction, len(packet), len(packet)) + packet
    return content


def recording(reads, **options):
    line = struct.pack(">IBcBB", 9600, 8, b"N", 1, 0)
    return pcap([b"BUSTAP\1\0" + line + b"/dev/ttyUSB0", *(b"BUSTAP\1\1" + line + read for read in reads)], **options)


def zipped(name):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(name, "<x/>")
    return content.getvalue()


def read(*paths, status=0):
    rows, notes = decode_with_notes(*paths, status=status)
    return frames_of(rows), notes


@pytest.mark.parametrize("options", [{}, {"link_type": 162}, {"order": ">"}, {"nano": True}, {"snapshot": 4},
                                     {"order": ">", "nano": True}, {"start": 2**31 + 5}])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_pcap_dialects(save, options, pack):
    rows = decode(save(pack(pcap(FRAMES, **options))))
    assert [bytes.fromhex(row["hex"]) for row in rows] == FRAMES
    assert rows[3]["time"] == pytest.approx(options.get("start", START) + 0.15, abs=0.02)


def test_a_packet_is_a_read_and_not_a_frame(save):
    assert read(save(pcap([WIRE[:3], WIRE[3:20], WIRE[20:]])))[0] == FRAMES


def test_files_that_wireshark_wrote(save, tmp_path):
    original, out = save(pcap(FRAMES, 150)), tmp_path / "out"
    subprocess.run(["editcap", "-F", "pcapng", original, out], check=True)
    assert decode(out) == decode(original)
    assert "read as pcapng, link type USER3" in read(out)[1]
    subprocess.run(["editcap", "-s", "7", original, out], check=True)
    assert "the snapshot length cut 3 packets short" in read(out)[1]
    subprocess.run(["mergecap", "-w", out, original, save(pcap([bytes(60)], 1), "lan")], check=True)
    rows, notes = read(out)
    assert rows == FRAMES and "left out as other traffic: 1 packet" in notes


def test_rtac_directions_tell_a_retry_from_a_reply(save):
    write = with_crc("01 06 0001 0002")
    events = [(0, b""), (1, write), (3, b""), (1, write), (2, write), (4, b"")]
    rows = decode(save(pcap([bytes(8) + bytes([event, 0, 0, 0]) + data for event, data in events], 250)))
    assert [row["role"] for row in rows] == ["request", "request", "response"]


@pytest.mark.parametrize("container", ["pcap", "pcapng"])
def test_a_file_cut_anywhere_in_a_packet_is_read_up_to_the_cut(save, tmp_path, container):
    subprocess.run(["editcap", "-F", container, save(recording(FRAMES)), tmp_path / "whole"], check=True)
    for lost in (1, 8, 30):
        rows, notes = read(save((tmp_path / "whole").read_bytes()[:-lost]))
        assert rows == FRAMES[:-1] and "cut off within packet 7" in notes


def test_zeros_after_a_power_cut(save):
    rows, notes = read(save(recording(FRAMES) + bytes(1000)))
    assert rows == FRAMES and "power cut" in notes


def test_damage_is_an_error_after_the_rows_before_it(save):
    rows, notes = read(save(pcap(FRAMES) + b"\xff" * 99), status=1)
    assert rows == FRAMES and "capture: packet 7 cannot be read" in notes


def test_raw_bytes_and_the_format_option(save):
    rows, notes = read(save(WIRE, "misleading.pcap"))
    assert rows == FRAMES and "read as raw bytes" in notes
    assert b"".join(read(save(pcap(FRAMES)), "--input-format", "raw")[0]) == pcap(FRAMES)
    assert "not a readable pcap" in read(save(WIRE), "--input-format", "pcap", status=1)[1]
    assert "sigrok" in read(save(WIRE), "--input-format", "wav", status=2)[1]


def test_a_printable_raw_log_is_the_same_after_an_editor_saved_it(save):
    frames = [b"@01RS0141*\r", b"@01RS00025740*\r"]
    for encoding in ("ascii", "utf-8-sig", "utf-16"):
        assert read(save(b"".join(frames).decode().encode(encoding)))[0] == frames


def test_gzip(save):
    assert read(save(gzip.compress(pcap(FRAMES))))[0] == FRAMES
    assert read(save(gzip.compress(WIRE[:11]) + gzip.compress(WIRE[11:]) + bytes(50)))[0] == FRAMES
    rows, notes = read(save(gzip.compress(WIRE, 0)[:-15]))
    assert rows == FRAMES[:-1] and "cut off" in notes
    rows, notes = read(save(gzip.compress(WIRE)[:-8] + b"\xff" * 8))
    assert rows == FRAMES and "damaged" in notes
    assert "900 times its size" in read(save(gzip.compress(pcap([]) + bytes(20 << 20))), status=1)[1]


@pytest.mark.parametrize("content", [WIRE, pcap(FRAMES), recording(FRAMES), gzip.compress(pcap(FRAMES))[:-8]],
                         ids=["raw", "pcap", "recording", "gzip"])
def test_a_live_pipe_shows_its_rows_before_it_ends(content):
    command = ["timeout", "60", BUSTAP, "decode", "-", "--format", "jsonl"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(content)
        process.stdin.flush()
        rows = parse_rows("".join(process.stdout.readline().decode() for _ in FRAMES))
        assert [bytes.fromhex(row["hex"]) for row in rows] == FRAMES
        process.stdin.close()
        assert process.wait() == 0


def rotated(save):
    """The cuts fall within frames, and the clock was set back before the last file."""
    pieces = [(WIRE[:11], START), (WIRE[11:26], START), (WIRE[26:], START - 3600)]
    return [save(recording([piece], start=start), f"oven-{99_999 + n:06}.pcap") for n, (piece, start) in enumerate(pieces)]


def test_a_rotated_recording_in_any_order(save):
    first, second, third = rotated(save)
    packed = save(gzip.compress(second.read_bytes()), second.name + ".gz")
    rows, notes = read(third, packed, first)
    assert rows == FRAMES and "3 files are read as one capture" in notes and "warning" not in notes
    rows, notes = read(third, second, packed, first, save(b"", "oven-100002.pcap"))
    assert rows == FRAMES and "given twice" in notes and "empty, and left out" in notes
    assert "the numbering skips 1 file" in read(first, third)[1]


def test_two_recordings_with_one_number_are_both_read(save):
    old = save(gzip.compress(recording(FRAMES[:2], start=START)), "oven-000001.pcap.gz")
    new = save(recording(FRAMES[2:], start=START + 3600), "oven-000001.pcap")
    assert read(new, old)[0] == FRAMES


def test_other_files_go_by_their_dates_or_stay_as_given(save):
    early, late = save(pcap(FRAMES[:2]), "b-090000.pcap"), save(pcap(FRAMES[2:], start=START + 9), "b-003000.pcap")
    rows, notes = read(late, early)
    assert rows == FRAMES and "warning" not in notes
    assert read(save(WIRE[:30], "z"), save(WIRE[30:], "a"))[0] == FRAMES
    assert "begins before" in read(early, save(pcap(FRAMES)))[1]
    rows, notes = read(early, early.with_name("absent"), status=1)
    assert not rows and "absent: cannot open it" in notes


@pytest.mark.parametrize("content, words", [
    (b"", "empty"), (gzip.compress(b""), "empty"),
    (pcap([bytes(60)], 1), "Ethernet"), (pcap([], 1), "Ethernet"),
    (pcap([bytes(64)], 220), "no bus traffic"), (pcap([bytes(64)], 249), "no bus traffic"),
    (pcap([])[:10], "not a readable pcap"), (pcap([b"short"], 250), "RTAC"),
    (zipped("xl/workbook.xml"), "spreadsheet"), (zipped("word/document.xml"), "document"), (zipped("digital-0.bin"), "Saleae"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500), "spreadsheet"),
    (b"%PDF-1.4\n", "PDF"), (b"\x89PNG\r\n\x1a\n", "image"), (b":04010000214601365D\r\n:00000001FF\r\n", "firmware"),
    (b"Rar!\x1a\x07\0", "Unpack"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_foreign_files_are_named(save, content, words):
    rows, notes = read(save(content), status=1)
    assert not rows and words in notes.split("capture: ", 1)[1]


def test_folders_and_devices_are_not_opened(tmp_path):
    assert "folder" in read(tmp_path, status=1)[1]
    assert "bustap capture" in read("/dev/zero", status=1)[1]


def test_any_binary_content_comes_out_whole(save):
    content = random.Random(2).randbytes(70_000)
    assert b"".join(read(save(content))[0]) == content
