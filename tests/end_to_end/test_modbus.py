"""Modbus against its specifications: each function in each framing, the limits, and captures that begin midway."""

import pytest
from harness import bustap, decode, fault_messages, with_crc
from live_rig import LINE, wait_for
from packets import USER0, Connection, pcap, timed, with_mbap

# A request and a reply of each public function, with the largest read and write.
EXCHANGES = [
    ("01 0020 000A", "01 02 5503"), ("02 0000 07D0", "02 FA" + "A5" * 250), ("03 0100 007D", "03 FA" + "1234" * 125),
    ("04 FFFF 0001", "04 02 0007"), ("05 0003 FF00", "05 0003 FF00"), ("06 0010 0102", "06 0010 0102"),
    ("07", "07 21"), ("08 0000 11223344", "08 0000 11223344"), ("08 000C 0000", "08 000C 0005"),
    ("0B", "0B 0000 0042"), ("0C", "0C 07 0000 0042 0050 40"), ("0F 0000 07B0 F6" + "5A" * 246, "0F 0000 07B0"),
    ("10 0200 007B F6" + "4321" * 123, "10 0200 007B"), ("11", "11 03 41 42 FF"),
    ("14 07 06 0002 0005 0002", "14 06 05 06 1111 2222"), ("15 09 06 0002 0005 0001 3333",) * 2,
    ("16 0030 00F0 0005",) * 2, ("17 0040 0002 0050 0001 02 0009", "17 04 0001 0002"),
    ("18 0400", "18 0006 0002 0001 0002"), ("18 0401", "18 0002 0000"),
    ("2B 0E 04 01", "2B 0E 04 81 00 00 01 01 02 5837"), ("03 0300 0001", "83 02"),
]


def in_ascii(text):
    body = bytes.fromhex(text)
    return b":%s%02X\r\n" % (body.hex().upper().encode(), -sum(body) % 256)


def in_tcp(texts):
    return [with_mbap(index // 2, bytes.fromhex(text)) for index, text in enumerate(texts)]


@pytest.fixture
def line(tmp_path):
    """Saves Modbus RTU frames as a capture of a serial line."""
    def write(*texts, step=0.05):
        (tmp_path / "line").write_bytes(pcap(timed(map(with_crc, texts), step), USER0))
        return tmp_path / "line"
    return write


@pytest.fixture
def network(save):
    return lambda packets: save(pcap(packets))


def roles(path):
    return "".join({"request": "Q", "response": "R"}.get(row["role"], "?") for row in decode(path))


@pytest.mark.parametrize("framing", ["rtu", "ascii", "tcp"])
def test_every_public_function_is_cut_paired_and_named(tmp_path, framing):
    texts = ["09" + pdu for exchange in EXCHANGES for pdu in exchange]
    frames = in_tcp(texts) if framing == "tcp" else [*map(with_crc if framing == "rtu" else in_ascii, texts)]
    (tmp_path / "raw").write_bytes(b"".join(frames))
    rows = decode(tmp_path / "raw")
    assert [bytes.fromhex(row["hex"]) for row in rows] == frames
    assert [row["request"] for row in rows[1::2]] == list(range(1, len(rows), 2))
    assert "vendor" not in bustap("decode", "-v", tmp_path / "raw").stdout.lower()
    assert set(fault_messages(tmp_path / "raw")) == {"device-error"}


def test_a_frame_that_is_legal_in_one_role_only_has_that_role(line):
    # The reply of function 18 has a queue count, and the request of function 17 writes at least one register.
    assert roles(line("01 18 0400", "01 18 0400", "01 18 0002 0000", step=0.2)) == "QQR"
    assert roles(line("01 17 08 0000 1234 0000 0000")) == "R"


def test_an_illegal_write_shows_its_data(line):
    rows = decode(line("01 05 0003 5500", "01 85 03", "01 10 0010 0002 02 1234", "01 90 03"))
    assert rows[0]["summary"].endswith("0003, data 55 00") and rows[2]["summary"].endswith("0010 x2, data 12 34")
    assert not rows[0].get("values") and not rows[2].get("values")


def test_no_value_lies_beyond_the_last_address(line):
    rows = decode(line("01 03 FFFF 0002", "01 03 04 0001 0002", "01 10 FFFF 0002 04 0001 0002", "01 90 02"))
    assert [row["request"] for row in rows[1::2]] == [1, 3]
    assert [value["address"] for row in rows for value in row.get("values") or []] == []
    assert rows[1]["summary"].endswith("data 00 01 00 02")


def test_canopen_is_no_function_of_a_vendor(line):
    tree = bustap("decode", "-v", line("01 2B 0D 01 02 03", "01 AB 01")).stdout
    assert "0D (CANopen)" in tree and "vendor" not in tree


@pytest.mark.parametrize("reply", ["01 04 02 0005", "01 84 01"])
def test_a_reply_with_another_function_code_is_malformed(line, reply):
    path = line("01 03 0010 0001", "01 03 02 0005", *["01 03 0010 0001", reply] * 3)
    rows = decode(path)
    assert [row.get("request") for row in rows[1::2]] == [1, 3, 5, 7] and not rows[3].get("values")
    assert f"sent function 03, and answered with {reply[3:5]}" in fault_messages(path)["malformed-reply"]


@pytest.mark.parametrize("request_, reply, words", [
    ("08 0001 FF00", "08 0001 0000", "repeated 00 01 FF 00"), ("08 000A 0000", "08 000A 0001", "repeated 00 0A 00 00"),
    ("14 07 06 0002 0005 0002", "14 04 03 06 1111", "records that make 6 bytes, and sent 4"),
    ("2B 0D 01 02", "2B 0E 04 81 00 00 01 01 02 5837", "repeated 0D"),
    ("08 0015 0003", "08 0015 0003 0001 0002", None)])
def test_a_reply_must_have_what_its_request_fixes_and_no_more(line, request_, reply, words):
    found = fault_messages(line("01 03 0010 0001", "01 03 02 0005", *["01" + request_, "01" + reply] * 4, step=0.03))
    assert words in found["malformed-reply"] if words else not found


def test_ascii_frames_may_end_in_the_character_that_the_host_has_set(tmp_path):
    read = [in_ascii(text)[:-1] + b"!" for text in ("01 03 0010 0001", "01 03 02 0005")]
    (tmp_path / "raw").write_bytes(b"".join([*[in_ascii("01 08 0003 2100")] * 2, *read, read[0][:-1] + b"?", *read]))
    assert [row["check"] for row in decode(tmp_path / "raw")] == ["ok"] * 4 + ["bad", "ok", "ok"]


@pytest.mark.parametrize("pause, is_whole", [(0.5, True), (1, True), (1.1, False)])
def test_ascii_allows_a_second_between_any_two_characters(tmp_path, pause, is_whole):
    frames = [in_ascii("01 03 0010 0001"), in_ascii("01 03 02 0005")]
    (tmp_path / "line").write_bytes(pcap(timed([bytes([byte]) for byte in b"".join(frames)], pause), USER0))
    rows = decode(tmp_path / "line", "--line", "9600,7E1")
    assert [bytes.fromhex(row["hex"]) for row in rows if row.get("check") == "ok"] == (frames if is_whole else [])


@pytest.mark.parametrize("frame", [with_crc("01 03 0010 0001"), b"@00RX014B*\r"])
def test_other_protocols_allow_no_such_pause(tmp_path, frame):
    for pause, good in (0.5, 2), (0.8, 1):
        (tmp_path / "line").write_bytes(pcap([(0, frame), (1, frame[:6]), (1 + pause, frame[6:])], USER0))
        assert [row.get("check") for row in decode(tmp_path / "line")].count("ok") == good


def test_an_unfinished_ascii_frame_does_not_hold_up_a_live_line(rig):
    wire = rig.wire()
    capture = rig.capture(wire.port, *LINE)
    wire.send(b":01030010")
    wait_for(lambda: [row["hex"] for row in capture.rows()] == [b":01030010".hex()])


def writes(values):
    return [f"01 06 0010 {value:04X}" for value in values for _ in range(2)]


def test_a_line_joined_at_the_reply_to_a_write(line):
    path = line(*writes(range(6))[1:], step=0.03)
    assert roles(path)[1:] == "QR" * 5 and not fault_messages(path)


def test_a_station_that_never_repeats_a_write_is_found_from_the_start_of_a_capture(line):
    path = line(*["01 06 0010 0500", "01 06 0010 0100"] * 5, step=0.03)
    assert roles(path)[2:] == "QR" * 4 and set(fault_messages(path)) == {"malformed-reply"}


@pytest.mark.parametrize("port, framing, values", [
    (4001, "rtu", range(6)), (4001, "rtu", [7] * 6), (502, "tcp", range(6)), (50001, "tcp", range(6)),
    (50001, "tcp", [7] * 6), (502, "tcp with one number", [7] * 6)])
def test_a_connection_joined_at_the_reply_to_a_write(network, port, framing, values):
    frames = {"rtu": map(with_crc, writes(values)), "tcp": in_tcp(writes(values)),
              "tcp with one number": [with_mbap(0, bytes.fromhex(text)) for text in writes(values)]}[framing]
    path = network([(n // 2 + n % 2 / 50, frame) for n, frame in enumerate(Connection(port=port).talk(frames))][1:])
    assert roles(path)[3:] == "QR" * 4 and not fault_messages(path)


def test_a_modbus_tcp_reply_may_begin_with_a_good_crc(network):
    number, unit = next((high << 8 | low, frame[6]) for high in range(256) for low in range(1, 7)
                        if (frame := with_crc(f"{high:02X} {low:02X} 0000 0005"))[7] == 3)
    frames = [with_mbap(n, bytes([unit]) + bytes.fromhex(pdu))
              for n in range(number - 2, number + 2) for pdu in ("03 0010 0001", "03 02 0005")]
    assert [bytes.fromhex(row["hex"]) for row in decode(network(timed(Connection().talk(frames))))] == frames


def test_a_gateway_does_not_answer_a_broadcast(network):
    def findings(unit, unanswered):
        connection, packets = Connection(), []
        for n in range(0, 12, 2):
            packets += connection.talk(with_mbap(n, bytes([unit, *pdu])) for pdu in ([3, 0, 1, 0, 1], [3, 2, 0, 5]))
            packets.append(connection.send(0, with_mbap(n + 1, bytes.fromhex(unanswered))))
        return set(fault_messages(network(timed(packets, 0.5))))
    assert findings(1, "00 06 0010 0001") == set()
    assert findings(1, "00 03 0010 0001") == {"silent-station"}
    assert findings(0, "00 06 0010 0001") == {"no-response"}
