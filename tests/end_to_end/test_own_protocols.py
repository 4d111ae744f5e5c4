"""Protocols that a file declares, and the drafts of `bustap learn --framing`."""
import json
import random
import struct

import pytest

from harness import FIXTURES, ROOT, SAMPLES, bustap, decode

DYNAMIXEL = ROOT / "plugins/protocols/dynamixel-2.toml"
PYLONTECH = ROOT / "plugins/protocols/pylontech.toml"
# The ping of the maker's manual, and its reply.
PING = bytes.fromhex("FF FF FD 00 01 03 00 01 19 4E")
STATUS = bytes.fromhex("FF FF FD 00 01 07 00 55 00 06 04 26 65 5D")


def raw(tmp_path, *frames):
    path = tmp_path / "bytes.bin"
    path.write_bytes(b"".join(frames))
    return path


def timed(tmp_path, frames):
    """A pcap file with one read to a frame, a reply soon after each request."""
    packets = (struct.pack("<IIII", 1000 + i // 2, i % 2 * 80_000, len(frame), len(frame)) + frame
               for i, frame in enumerate(frames))
    path = tmp_path / "timed.pcap"
    path.write_bytes(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 147) + b"".join(packets))
    return path


def columns(rows, *names):
    return [tuple(row.get(name) for name in names) for row in rows]


def battery(text):
    return b"~%s%04X\r" % (text, -sum(text) & 0xFFFF)


def meter_frames(count):
    """A made-up protocol: A5, station, function, length, data and a sum."""
    dice = random.Random(485)
    for i in range(count):
        data = dice.randbytes(dice.randrange(2, 12) if i % 2 else 1)
        body = bytes([1 + i // 2 % 3, 0x20, len(data)]) + data
        yield b"\xA5" + body + bytes([sum(body) % 256])


@pytest.mark.parametrize("field, last", [("size = 1", 255), ("size = 2", 65535), ("size = 2, mask = 0x3FF", 1023),
                                         ("size = 3, encoding = 'decimal'", 999)])
def test_station_numbers_reach_only_as_far_as_a_protocol_can_carry_them(tmp_path, field, last):
    own = tmp_path / "own.toml"
    own.write_text("version = 1\nname = 'own'\nframe = { start = 'A5' }\n"
                   f"station = {{ {field}, at = 1 }}\n")
    command = ["decode", raw(tmp_path, PING), "--protocol-file", own, "--device"]
    bustap(*command, f"{last}=e5cc")
    assert f"from 0 to {last} " in bustap(*command, f"{last + 1}=e5cc", status=2).stderr


def test_frames_are_cut_and_paired_beside_those_of_known_protocols(tmp_path):
    modbus = bytes.fromhex("01 03 00 00 00 02 C4 0B")
    damaged = STATUS[:9] + b"\x07" + STATUS[10:]
    rows = decode(raw(tmp_path, PING, STATUS, modbus, PING, damaged, PING), "--protocol-file", DYNAMIXEL)
    assert columns(rows, "protocol", "role", "check", "station", "function", "request") == [
        ("dynamixel-2", "request", "ok", 1, "01", None), ("dynamixel-2", "response", "ok", 1, "55", 1),
        ("modbus-rtu", "request", "ok", 1, "03", None), ("dynamixel-2", "request", "ok", 1, "01", None),
        ("dynamixel-2", "response", "bad", 1, "55", 4), ("dynamixel-2", "request", "ok", 1, "01", None)]
    assert rows[1]["summary"] == "Status, data 06 04 26"
    assert rows[4]["summary"].startswith("Damaged, CRC 5D65, expected ")


def test_a_text_protocol_is_filtered_and_reported(tmp_path):
    request = b"~20024642E00202FD33\r"
    silent = battery(b"20034642E00203")
    path = timed(tmp_path, [request, battery(b"20024600C0041234"), request, battery(b"200246040000")] + [silent] * 6)
    options = ["--protocol-file", PYLONTECH, "--protocol-file", PYLONTECH, "--protocol", "pylontech"]
    rows = decode(path, *options, "--filter", "protocol == pylontech && error")
    assert columns(rows, "n", "request", "error") == [(4, 3, {"code": "04", "name": "Invalid command"})]
    assert "Function: 42 (Get analog values)" in bustap("decode", path, "-v", *options).stdout
    report = json.loads(bustap("report", path, "--format", "json", *options).stdout)
    assert columns(report["stations"], "station", "protocol", "requests", "responses") == [
        (2, "pylontech", 2, 2), (3, "pylontech", 6, 0)]
    assert ("silent-station", 3) in columns(report["findings"], "id", "station")


def test_an_export_opens_with_the_protocol_and_as_noise_without_it(tmp_path):
    export = tmp_path / "export.pcapng"
    bustap("export", timed(tmp_path, [PING, STATUS]), "--protocol-file", DYNAMIXEL, "-o", export)
    assert columns(decode(export, "--protocol-file", DYNAMIXEL), "role", "check") == [
        ("request", "ok"), ("response", "ok")]
    assert columns(decode(export), "role", "hex") == [("noise", PING.hex()), ("noise", STATUS.hex())]


def test_the_files_of_version_1_and_a_site_that_names_one_are_read(tmp_path):
    def frame(mark, digits):
        crc = 0xFFFF
        for byte in bytes.fromhex(digits):
            crc ^= byte
            for _ in range(8):
                crc = crc >> 1 ^ 0x8408 if crc & 1 else crc >> 1
        return f"{mark}{digits}\x03{(crc ^ 0xFFFF).to_bytes(2, 'little').hex().upper()}".encode()

    path = raw(tmp_path, frame("?", "011000"), frame("!", "0110021234"), frame("?", "011000"), frame("!", "019000"))
    rows = decode(path, "--site", FIXTURES / "site/version-3.toml")
    assert columns(rows, "protocol", "request", "summary") == [
        ("scale", None, "Read weight"), ("scale", 1, "Read weight, data 1234"),
        ("scale", None, "Read weight"), ("scale", 3, "Read weight: refused, 80 Refused")]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_may_be_saved_on_windows(tmp_path, encoding):
    saved = tmp_path / "saved.toml"
    saved.write_text(DYNAMIXEL.read_text(), encoding=encoding, newline="\r\n")
    assert decode(raw(tmp_path, PING), "--protocol-file", saved)[0]["check"] == "ok"


def test_a_name_that_is_taken_is_refused(tmp_path):
    own = tmp_path / "own.toml"
    own.write_text(DYNAMIXEL.read_text().replace('"dynamixel-2"', '"sysway"'))
    error = bustap("decode", raw(tmp_path, PING), "--protocol-file", own, status=1).stderr
    assert "own.toml: there is a protocol named 'sysway' already" in error


def test_a_draft_cuts_the_frames_and_pairs_them_once_its_places_are_filled_in(tmp_path):
    path, draft = timed(tmp_path, list(meter_frames(60))), tmp_path / "My Meter.toml"
    assert "learn FILE --framing" in bustap("report", path, "--line", "9600,8N1", "--format", "json").stdout
    said = bustap("learn", path, "--line", "9600,8N1", "--framing", "-o", draft).stderr
    assert "60 frames confirm the draft" in said
    assert set(columns(decode(path, "--protocol-file", draft), "protocol", "check", "role", "station")) == {
        ("my-meter", "ok", "unknown", None)}

    text = draft.read_text()
    assert "# At 1 the frames have 01, 02 and 03." in text
    draft.write_text(text + "[station]\nat = 1\n[function]\nat = 2\n[reply]\nby_turn = true\n")
    rows = decode(path, "--protocol-file", draft)
    assert columns(rows[1::2], "request", "station") == [(n, 1 + n // 2 % 3) for n in range(1, 60, 2)]


def test_a_draft_goes_to_standard_output_and_never_over_its_input_or_an_edited_draft(tmp_path):
    path = raw(tmp_path, *meter_frames(60))
    before = path.read_bytes()
    assert 'name = "learned"' in bustap("learn", path, "--framing").stdout
    draft = tmp_path / "draft.toml"
    for _ in range(2):
        bustap("learn", path, "--framing", "-o", draft)
    draft.write_text(edited := draft.read_text() + "[station]\nat = 1\n")
    for precious in path, draft:
        assert "not an unchanged draft" in bustap("learn", path, "--framing", "-o", precious, status=1).stderr
    assert (path.read_bytes(), draft.read_text()) == (before, edited)


def test_nothing_is_found_in_random_bytes_or_in_a_known_protocol(tmp_path):
    draft = tmp_path / "draft.toml"
    noise = raw(tmp_path, random.Random(1).randbytes(20_000))
    for path, cause in (noise, "found no start mark"), (SAMPLES / "e5cc-modbus.pcap", "nothing to learn"):
        assert cause in bustap("learn", path, "--framing", "-o", draft, status=1).stderr
    assert not draft.exists()


def test_frames_that_a_known_protocol_only_ever_finds_damaged_are_drafted(tmp_path):
    dice = random.Random(7)
    path = timed(tmp_path, [b"\x02%02d%010d\x03\r" % (1 + i % 3, dice.randrange(99999)) for i in range(100)])
    bustap("learn", path, "--framing", "-o", tmp_path / "scale.toml")
    assert columns(decode(path, "--protocol-file", tmp_path / "scale.toml"), "protocol") == [("scale",)] * 100
