"""Bus traffic in captures of a network."""
import random

import pytest
from harness import bustap, decode, faults_in, with_crc
from packets import (ACK, COOKED, COOKED_2, ETHERNET, FIN, LOOP, NULL, RAW_IP, RST, SYN, Connection, Section,
                     fragments, pcap, timed, with_mbap)

BODIES = [text for n in range(6) for text in (f"01 03 01{n:02x} 0002", f"01 03 04 00ff 00f{n}")]
TCP = [with_mbap(index // 2, bytes.fromhex(text)) for index, text in enumerate(BODIES)]
RTU = [with_crc(text) for text in BODIES]
V6 = {"server": "2001:db8::50", "client": "2001:db8:0:1::10"}


@pytest.fixture
def save(save):
    return lambda frames, step=0.05, **options: save(pcap(timed(frames, step), **options))


def frames_of(rows):
    return [bytes.fromhex(row["hex"]) for row in rows if row.get("check") in ("ok", "none")]


def findings_of(path):
    return {fault["id"]: fault["count"] for fault in faults_in(path)}


@pytest.mark.parametrize("options", [
    {}, V6, {**V6, "extension": True}, {"vlans": [0x8100]}, {"vlans": [0x88A8, 0x8100]}, {"offloaded": True},
    {"link_type": COOKED, "vlans": [0x8100]}, {"link_type": COOKED_2, **V6}, {"link_type": NULL},
    {"link_type": LOOP, **V6}, {"link_type": RAW_IP}, {"first": 2**32 - 90}, {"snap": True}], ids=str)
def test_link_layers_and_ip(save, options):
    connection = Connection(port=40001, **options)
    rows = decode(save(connection.open() + connection.talk(TCP), link_type=options.get("link_type", ETHERNET)))
    assert frames_of(rows) == TCP and [row["request"] for row in rows[1::2]] == list(range(1, len(TCP), 2))
    assert {row["link"] for row in rows} == {"[2001:db8::50]:40001" if "server" in options else "192.0.2.50:40001"}


@pytest.mark.parametrize("port", [502, 7777])
def test_a_stream_joined_within_a_reply(save, port):
    connection = Connection(port=port)
    rows = decode(save([connection.send(1, TCP[1][5:]), *connection.talk(TCP[2:])]))
    assert frames_of(rows) == TCP[2:] and {row["link"] for row in rows} == {f"192.0.2.50:{port}"}


@pytest.mark.parametrize("frames", [TCP, RTU], ids=["tcp", "rtu"])
def test_a_stream_joined_at_swapped_segments(save, frames):
    connection = Connection()
    halves = [[connection.send(side, part) for part in (frames[side][:5], frames[side][5:])] for side in (0, 1)]
    rows = decode(save([*halves[0][::-1], *halves[1][::-1], *connection.talk(frames[2:])]))
    assert [bytes.fromhex(row["hex"]) for row in rows] == frames


def test_odd_replies_stay_modbus_tcp_whatever_their_transaction_number(save):
    bodies = ("01 03 0000 0001", "01 03 0002 1234")
    frames = [with_mbap(number, bytes.fromhex(body)) for number in range(12) for body in bodies]
    assert frames_of(decode(save(Connection().talk(frames)))) == frames


def test_serial_frames_over_tcp_and_udp_keep_their_order(save):
    tcp, udp = Connection(port=4001), Connection(port=8899)
    frames = [frame for n, data in enumerate(RTU) for frame in (tcp.send(n % 2, data), udp.datagram(n % 2, data))]
    rows = decode(save(frames))
    assert frames_of(rows) == [frame for frame in RTU for _ in range(2)]
    assert [row["link"][-4:] for row in rows] == ["4001", "8899"] * len(RTU)
    assert "192.0.2.50:4001" in bustap("decode", save(frames)).stdout.split("Read")[0]


def test_a_telnet_server(save):
    connection = Connection(port=2217)
    frames = [*connection.open(), connection.send(1, bytes.fromhex("fffb03 fffd00 fffb2c")),
              connection.send(0, bytes.fromhex("fffd03 fffb00 fffa2c0100002580fff0"))]
    rows = decode(save(frames + connection.talk([frame.replace(b"\xff", b"\xff\xff") for frame in RTU])))
    assert [bytes.fromhex(row["hex"]) for row in rows] == RTU


def test_keep_alives_add_no_bytes(save):
    connection = Connection()

    def probes():
        return [connection.segment(0, connection.next[0] - 1, data, ACK) for data in (b"", b"\0")]
    rows = decode(save(probes() + connection.talk(TCP[:4]) + probes() + connection.talk(TCP[4:])))
    assert [bytes.fromhex(row["hex"]) for row in rows] == TCP


def test_a_gap_is_not_bridged_and_is_no_fault_of_the_station(save):
    """The halves on either side of the gap would make a frame with a good checksum."""
    connection = Connection(port=4001)
    frames = connection.talk(RTU[:5]) + [connection.send(1, RTU[5][:4])]
    connection.send(1, RTU[5][4:] + RTU[5][:4])
    frames += [connection.send(1, RTU[5][4:]), *connection.talk(RTU[6:])]
    assert frames_of(decode(save(frames))) == RTU[:5] + RTU[6:]
    frames = Connection().talk(TCP)
    path = save(frames[:5] + frames[6:])
    assert frames_of(decode(path)) == TCP[:5] + TCP[6:]
    assert "no-response" not in findings_of(path)


@pytest.mark.parametrize("options", [{}, V6], ids=["v4", "v6"])
@pytest.mark.parametrize("transport", ["send", "datagram"])
def test_ip_fragments_are_joined(save, options, transport):
    send = getattr(Connection(**options), transport)
    frames = [with_mbap(n // 2, bytes.fromhex(text))
              for n, text in enumerate(["01 03 0100 0020", "01 03 40" + "1234" * 32] * 3)]
    packets = [list(fragments(send(n % 2, frame), 32)) for n, frame in enumerate(frames)]
    assert frames_of(decode(save(sum(packets, [])))) == frames
    # A capture filter for a port lets only first fragments through. The next reply must not fill them up.
    del packets[1][1:]
    assert frames_of(decode(save(sum(packets, [])))) == frames[:1] + frames[2:]


@pytest.mark.parametrize("frames", [TCP, RTU], ids=["tcp", "rtu"])
def test_a_capture_that_lacks_the_replies_blames_no_station(save, frames):
    path = save(Connection().talk(frames)[::2], step=1)
    assert frames_of(decode(path)) == frames[::2] and not findings_of(path)
    # Here the client acknowledges nothing, so no reply was sent.
    connection = Connection()
    assert "silent-station" in findings_of(save([connection.send(0, frame) for frame in frames[::2]], step=1))


def test_one_direction_of_short_connections_is_called_one_sided(save):
    packets = []
    for n in range(6):
        connection = Connection(client_port=50000 + n)
        packets += [*connection.open()[::2], connection.talk(TCP[2 * n:2 * n + 2])[0], *connection.close()[::2]]
    path = save(packets, step=0.2)
    assert set(findings_of(path)) == {"connection-per-poll"} and "[one-sided]" in bustap("report", path).stdout


@pytest.mark.parametrize("answered", [True, False])
def test_datagrams_from_changing_ports_are_no_connections(save, answered):
    packets = [Connection(client_port=50000 + n // 2).datagram(n % 2, frame) for n, frame in enumerate(TCP)]
    path = save(packets) if answered else save(packets[::2], step=1)
    assert set(findings_of(path)) == (set() if answered else {"silent-station"})


def test_a_server_that_sends_datagrams_shows_which_station_is_silent(save):
    connection = Connection()
    round_trip = [connection.datagram(0, RTU[0]), connection.datagram(1, RTU[1])]
    path = save([*round_trip, connection.datagram(0, with_crc("02 03 0100 0002"))] * 4, step=0.5)
    assert set(findings_of(path)) == {"silent-station"}


def test_fragments_of_tcp_and_udp_with_one_identification_are_kept_apart(save):
    bodies = [bytes.fromhex("01 10 0100 0010 20" + digits * 16) for digits in ("1111", "2222")]
    tcp = list(fragments(Connection().send(0, with_mbap(1, bodies[0])), 40))
    udp = list(fragments(Connection().datagram(0, with_mbap(2, bodies[1])), 40))
    rows = decode(save([tcp[0], udp[0], *tcp[1:], *udp[1:]]))
    assert sorted(frames_of(rows)) == [with_mbap(1, bodies[0]), with_mbap(2, bodies[1])]


def test_datagrams_of_two_programs_on_one_computer_are_kept_apart(save):
    one, two = Connection(port=8899), Connection(port=8899, client_port=50001)
    packets = [one.datagram(0, RTU[0]), one.datagram(1, RTU[1])]
    packets += [one.datagram(0, RTU[2]), two.datagram(0, RTU[4]), one.datagram(1, RTU[3]), two.datagram(1, RTU[5])] * 2
    assert [row.get("request") for row in decode(save(packets))] == [None, 1, None, None, 3, 4, None, None, 7, 8]


def test_bytes_after_a_reset_are_read(save):
    """A receiver ignores a reset that is outside its window, and a segment may cross one on its way."""
    connection = Connection()
    packets = connection.talk(TCP[:4])
    packets += [connection.segment(1, 5, flags=RST), packets[-1], *connection.talk(TCP[4:])]
    assert frames_of(decode(save(packets))) == TCP
    connection = Connection()
    packets = [*connection.talk(TCP[:4]), connection.send(1, flags=RST), connection.send(0, TCP[4])]
    path = save([*packets, connection.send(1, flags=RST)])
    assert frames_of(decode(path)) == TCP[:5] and findings_of(path) == {"connection-reset": 1}


def test_the_snapshot_length_cuts_the_replies(save):
    path = save(Connection().talk(TCP), snapshot=54 + 12)
    assert frames_of(decode(path)) == TCP[::2]
    assert "the snapshot length cut 6 packets short" in bustap("decode", path).stderr


def test_a_connection_goes_on_in_the_next_file(tmp_path):
    other = Connection(port=80).send(0, b"GET / HTTP/1.1\r\n")
    frames = Connection(port=7777).talk(TCP)
    packets = timed([*frames[:5], other, *frames[5:]])
    for name, part in zip("abc", (packets[:5], packets[5:6], packets[6:])):
        (tmp_path / name).write_bytes(pcap(part))
    rows = decode(*(tmp_path / name for name in "cab"))
    assert frames_of(rows) == TCP and rows[5]["request"] == 5


def test_a_server_vouches_for_its_later_connections(save):
    first, second = Connection(port=7777), Connection(port=7777, client_port=50001)
    rows = decode(save(first.talk(RTU) + second.open() + [second.send(0, b"\xfe\xfe")] + second.close()))
    assert rows[-1]["hex"] == "fefe"


def test_a_line_that_was_unreadable_at_first_is_found_and_its_loss_told(save):
    connection = Connection(port=4001)
    path = save(connection.talk([b"\xfe" * 1024] * 4 + RTU))
    assert frames_of(decode(path)) == RTU
    assert "4 packets of 192.0.2.50:4001 before its first good frames" in bustap("decode", path).stderr


def test_refusals_and_resets(save):
    def refusal(port):
        connection = Connection(port=port, client_port=50009)
        return [connection.send(0, flags=SYN), connection.send(1, flags=RST | ACK)]
    bus, orderly = Connection(port=7777), Connection(port=7777, client_port=50001)
    frames = refusal(502) + refusal(80) + refusal(7777) + bus.talk(TCP) + [bus.send(1, flags=RST)]
    frames += orderly.talk(TCP) + [orderly.send(0, flags=FIN | ACK), orderly.send(1, flags=RST)]
    events = [(row["link"][11:], row["summary"].lower()) for row in decode(save(frames)) if not row["hex"]]
    assert [port for port, _ in events] == ["502", "7777", "7777"]
    assert "refused" in events[0][1] and "refused" in events[1][1] and "reset" in events[2][1]


def other_traffic():
    chance = random.Random(3)
    web, tls, names, noise = (Connection(port=port) for port in (80, 443, 53, 4001))
    frames = web.talk([b"GET /bus.bin HTTP/1.1\r\n\r\n", b"HTTP/1.1 200 OK\r\n\r\n" + b"".join(RTU * 9)])
    frames += tls.talk([b"\x17\3\3\0\x20" + chance.randbytes(32) for _ in range(20)])
    frames += [names.datagram(0, chance.randbytes(2) + b"\1\0\0\1\0\0\0\0\0\0\3plc\0\0\1\0\1") for _ in range(10)]
    frames += noise.talk([chance.randbytes(chance.randrange(4, 40)) for _ in range(200)])
    return frames + [Connection(fragment=100).datagram(0, RTU[0]), bytes(12) + b"\x08\x06" + bytes(46)]


def test_other_traffic_is_refused_with_what_it_is(save):
    error = bustap("decode", save(other_traffic()), status=1).stderr
    assert "no bus traffic" in error and "234 packets" in error
    for kind in ("20 of TCP port 443", "10 of UDP port 53", "2 of TCP port 80", "1 of ARP", "1 of fragmented IP"):
        assert kind in error


def test_other_traffic_is_left_out_beside_a_serial_interface(tmp_path):
    section = Section().interface(ETHERNET, "eth0").interface(name="oven")
    for time, frame in timed(other_traffic() + Connection().talk(TCP)):
        section.packet(0, time, frame)
    for time, frame in timed(RTU):
        section.packet(1, 20 + time, frame)
    (tmp_path / "mixed").write_bytes(section.content)
    rows = decode(tmp_path / "mixed")
    assert {row["link"] for row in rows} == {"192.0.2.50:502", "oven"} and frames_of(rows) == TCP + RTU
    assert bustap("decode", tmp_path / "mixed").stderr.count("left out as other traffic") == 1
