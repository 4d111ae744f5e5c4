"""The interfaces of a pcapng file as links, its kinds of blocks, and --duplex on files."""
import struct

import pytest
from harness import bustap, by_link, decode, with_crc
from packets import RTAC, START, USER0, Section, pcap, pcap_header, timed

FRAMES = [with_crc(text) for n in range(4) for text in (f"01 03 01{n:02x} 0001", f"01 03 02 00f{n}")]
PACKETS = timed(FRAMES)


def on_each(section, interfaces, later=0):
    """The same traffic on each interface, with the halves of its frames interleaved."""
    for time, frame in PACKETS:
        for half in (frame[:4], frame[4:]):
            for interface in interfaces:
                section.packet(interface, later + time, half)
    return section.content


def test_interfaces_are_named_links(save):
    section = Section().interface(name="oven", description="x").interface(description="dryer").interface(148)
    content = on_each(section.interface(name="oven"), range(4))
    assert by_link(decode(save(content))) == dict.fromkeys(["oven", "dryer", "bus3", "oven-2"], FRAMES)


def test_a_name_is_the_same_link_in_a_section_of_the_other_byte_order(save):
    first = on_each(Section().interface(name="a").interface(name="b"), [0])
    second = on_each(Section(">").interface(name="b").interface(name="a"), [0, 1], later=9)
    assert by_link(decode(save(first + second))) == {"a": FRAMES * 2, "b": FRAMES}


def test_an_unreadable_interface_is_counted_and_left_out(save):
    path = save(on_each(Section().interface(105).interface(), [0, 1]))
    assert by_link(decode(path)) == {"bus2": FRAMES}
    assert "16 packets of 802.11" in bustap("decode", path).stderr
    assert "802.11" in bustap("decode", save(on_each(Section().interface(105), [0])), status=1).stderr


def test_simple_packets_have_no_times(save):
    section = Section().interface()
    for frame in FRAMES:
        section.simple(frame)
    rows = decode(save(section.content))
    assert by_link(rows) == {"bus1": FRAMES}
    assert {(row.get("time"), row.get("latency_ms")) for row in rows} == {(None, None)}


@pytest.mark.parametrize("options, ticks, time", [
    ({"resolution": 3}, 12_500, 12.5), ({"resolution": 12}, 12_500 * 10**9, 12.5), ({"resolution": 0x8A}, 12_800, 12.5),
    ({"resolution": 0xA8}, 25 << 39, 12.5), ({"offset": -20}, 12_500_000, -7.5), ({"offset": START}, 0, START)])
@pytest.mark.parametrize("obsolete", [False, True])
def test_units_and_offsets_of_time(save, options, ticks, time, obsolete):
    [row] = decode(save(Section().interface(**options).ticks(0, ticks, FRAMES[0], obsolete).content))
    assert row["time"] == pytest.approx(time, abs=0.02)


def test_the_modified_pcap_format(save):
    records = (struct.pack("<IIII8x", START, n, len(frame), len(frame)) + frame for n, frame in enumerate(FRAMES))
    assert by_link(decode(save(pcap_header(USER0, magic=0xA1B2CD34) + b"".join(records)))) == {"bus1": FRAMES}


def test_zeros_and_damage_in_a_pcapng(save):
    content = on_each(Section().interface(), [0])
    assert "power cut" in bustap("decode", save(content + bytes(999))).stderr
    done = bustap("decode", save(content + Section().packet(3, 0, b"x").content[28:]), status=1)
    assert "packet 17 cannot be read: it comes from interface 3" in done.stderr
    assert done.stdout.count("Read holding") == len(FRAMES)


@pytest.mark.parametrize("code, word", [(7, "framing"), (8, "parity"), (9, "break")])
def test_rtac_errors_without_bytes_are_rows(save, code, word):
    events = [(1, FRAMES[0]), (code, b""), (2, FRAMES[1])]
    rows = decode(save(pcap(timed([bytes(8) + bytes([event, 0, 0, 0]) + data for event, data in events]), RTAC)))
    assert [word in row["summary"].lower() for row in rows if not row["hex"]] == [True]


def test_two_files_join_in_either_order(save):
    requests, replies = save(pcap(PACKETS[::2], USER0), "z"), save(pcap(PACKETS[1::2], USER0), "a")
    rows = decode(requests, replies, "--duplex")
    assert by_link(rows) == {"bus1": FRAMES} and [row["request"] for row in rows[1::2]] == [1, 3, 5, 7]
    assert decode(replies, requests, "--duplex") == rows
    assert "add --duplex" in bustap("decode", requests, replies).stderr


def test_two_interfaces_join_and_their_export_stays_joined(save, tmp_path):
    section = Section().interface(name="tx").interface(name="rx")
    for index, packet in enumerate(PACKETS):
        section.packet(index % 2, *packet)
    path, export = save(section.content), tmp_path / "export.pcapng"
    assert by_link(decode(path, "--duplex")) == {"rx+tx": FRAMES}
    bustap("export", path, "--duplex", "-o", export)
    assert by_link(decode(export, "--duplex")) == {"rx+tx": FRAMES}


def test_two_rotated_recordings_join(save):
    def part(port, number, packets):
        line = struct.pack(">IBcBB", 9600, 8, b"N", 1, 0)
        reads = [(time, b"BUSTAP\1\1" + line + frame) for time, frame in packets]
        start = (packets[0][0] - 0.01, b"BUSTAP\1\0" + line + port.encode())
        return save(pcap([start, *reads], USER0), f"{port}-{number:06}.pcap")
    paths = [part("a", 2, PACKETS[4::2]), part("b", 1, PACKETS[1:4:2]), part("a", 1, PACKETS[:4:2]),
             part("b", 2, PACKETS[5::2])]
    assert by_link(decode(*paths, "--duplex")) == {"a+b": FRAMES}


def test_what_duplex_cannot_join(save):
    def error(*paths):
        return bustap("decode", *paths, "--duplex", status=1).stderr
    one = save(pcap(PACKETS, USER0), "one")
    three = save(on_each(Section().interface().interface().interface(), range(3)), "three")
    assert "one: it holds one link" in error(one)
    assert "bus1, bus2 and bus3" in error(three)
    assert "three: it holds several links" in error(one, three)
    assert "raw: it has no times" in error(one, save(b"".join(FRAMES), "raw"))


def test_a_gap_between_files_interrupts_every_link(save):
    def part(name, piece):
        section = Section().interface().interface()
        return save(section.packet(0, 0, piece).packet(1, 0.001, piece).content, name)
    rows = decode(part("1", FRAMES[0][:4]), part("2", FRAMES[0][4:]))
    assert len(by_link(rows)) == 2 and not any(row.get("check") == "ok" for row in rows)


def test_no_frame_is_joined_across_packets_that_the_capturing_program_dropped(save):
    section = Section().interface().packet(0, 0, FRAMES[0][:4])
    ticks = START * 1_000_000 + 1000
    drop_count = struct.pack("<HHQ", 4, 8, 3)
    path = save(section.block(6, struct.pack("<5I", 0, ticks >> 32, ticks & 0xFFFFFFFF, 4, 4) + FRAMES[0][4:] +
                              drop_count).content)
    assert [bytes.fromhex(row["hex"]) for row in decode(path)] == [FRAMES[0][:4], FRAMES[0][4:]]
    assert "dropped packets in 1 place" in bustap("decode", path).stderr
