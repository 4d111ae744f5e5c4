"""Runs the built programs for the end-to-end tests."""
import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("BUSTAP_BIN", ROOT / "build/bin"))
BUSTAP = BIN / "bustap"
SAMPLES = ROOT / "samples"
FIXTURES = ROOT / "tests/fixtures"
PYMODBUS = (sys.executable, Path(__file__).with_name("pymodbus_peer.py"))


def bustap(*args, status=0, **options):
    """Runs bustap to its end and checks its exit status."""
    options.setdefault("encoding", "utf-8")
    done = subprocess.run([BUSTAP, *map(str, args)], capture_output=True, timeout=120, **options)
    assert done.returncode == status, done.stderr
    return done


def parse_rows(text):
    return [json.loads(line) for line in text.split("\n") if line]


def decode_with_notes(*args, **options):
    """The rows of `bustap decode --format jsonl`, and its standard error."""
    done = bustap("decode", *args, "--format", "jsonl", **options)
    return parse_rows(done.stdout), done.stderr


def decode(*args, **options):
    return decode_with_notes(*args, **options)[0]


def frames_of(rows):
    return [bytes.fromhex(row["hex"]) for row in rows]


def wire_bytes(rows):
    return b"".join(frames_of(rows))


def by_link(rows):
    return {link: frames_of(row for row in rows if row["link"] == link) for link in {row["link"] for row in rows}}


def report(*args):
    return json.loads(bustap("report", *args, "--format", "json").stdout)


def faults_in(*args):
    """The findings that are warnings or errors."""
    return [finding for finding in report(*args)["findings"] if finding["severity"] != "info"]


def faults_by_station(*args):
    return {(fault["id"], fault.get("station")) for fault in faults_in(*args)}


def fault_messages(*args):
    return {fault["id"]: fault["message"] for fault in faults_in(*args)}


def with_crc(hex_text):
    """A Modbus RTU frame from its bytes before the CRC."""
    body, crc = bytes.fromhex(hex_text), 0xFFFF
    for byte in body:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 if crc & 1 else crc >> 1
    return body + crc.to_bytes(2, "little")
