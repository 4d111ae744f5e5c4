"""Bytes of no frame must not change how the frames around them are read."""
import random

from harness import decode, faults_in, with_crc
from packets import USER0, pcap, timed


def test_a_leading_stray_byte_takes_no_final_zero_from_a_checksum(tmp_path):
    request = next(frame for n in range(65536) if (frame := with_crc(f"01 41 {n:04x} 0006"))[-1] == 0)
    frames = [b"\xff", *[with_crc("01 41 04 1122 3344"), request] * 3, with_crc("01 41 04 1122 3344")]
    (tmp_path / "bus").write_bytes(pcap(timed(frames), link_type=USER0))
    assert [bytes.fromhex(row["hex"]) for row in decode(tmp_path / "bus", "--line", "9600,8N1")] == frames


def test_foreign_messages_that_hold_the_start_of_a_frame_are_no_damage(tmp_path):
    dice = random.Random(1)
    exchange = [with_crc("01 03 0010 0001"), with_crc("01 03 02 0005")]
    foreign = [bytes.fromhex("a5 5a 90 08 77") + (bytes.fromhex("0103 0010 0001") if n % 3 == 2 else b"\x99" * 6)
               + dice.randbytes(2) for n in range(30)]
    (tmp_path / "bus").write_bytes(pcap(timed([data for one in foreign for data in (*exchange, one)]), link_type=USER0))
    assert [fault["id"] for fault in faults_in(tmp_path / "bus", "--line", "9600,8N1")] == ["foreign-traffic"]
