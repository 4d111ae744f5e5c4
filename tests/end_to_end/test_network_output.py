"""Rows, reports and exports of what the simulator's host and gateway say on a network, and of events."""
import struct

import pytest
from harness import bustap, decode, report
from tshark import PLUGIN, export, fields, tshark

SERVER = "192.0.2.10:502"


def refusal_of(packet):
    """A connection that is refused, as pcap records, made from the record of a client's packet."""
    def record(ends, ports, flags):
        ip = packet[30:32] + struct.pack(">H", 40) + packet[34:42] + ends
        frame = packet[16:30] + ip + struct.pack(">HHIIBBHI", *ports, 0, 1, 0x50, flags, 1000, 0)
        return packet[:8] + struct.pack("<II", len(frame), len(frame)) + frame

    client, server = packet[42:46], packet[46:50]
    return record(client + server, (50_000, 502), 0x02) + record(server + client, (502, 50_000), 0x14)


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    path = tmp_path_factory.mktemp("network") / "gateway.pcap"
    bustap("simulate", "--station", "1=e5cc,modbus", "--duration", 3, "--format", "network", "-o", path)
    data = path.read_bytes()
    records, at = [], 24
    while at < len(data):
        records.append(data[at:at + 16 + struct.unpack_from("<I", data, at + 8)[0]])
        at += len(records[-1])
    path.write_bytes(data + refusal_of(records[-1][:8] + records[0][8:]))
    return path


def test_rows_and_reports_say_who_asked(gateway):
    *frames, event = decode(gateway)
    client = frames[0]["client"]
    assert {(row["link"], row["client"]) for row in frames} == {(SERVER, client)}
    assert [row["transaction"] for row in frames] == [int(row["hex"][:4], 16) for row in frames]
    assert (event["event"], event["role"], event["hex"]) == ("refused", "noise", "")
    text = bustap("decode", gateway).stdout.splitlines()
    assert " client " in text[0] and client in text[-1] and text[-1].endswith(event["summary"])
    assert report(gateway)["stations"][0]["clients"] == [client]
    printed = bustap("report", gateway).stdout
    assert client in printed and SERVER in printed and "Bus load" not in printed


@pytest.mark.parametrize("ending", ["pcap", "pcapng"])
def test_an_export_reads_back_with_the_same_rows_and_report(gateway, tmp_path, ending):
    path = export(tmp_path / f"out.{ending}", gateway)
    assert decode(path) == decode(gateway)
    assert bustap("report", path).stdout.splitlines()[1:] == bustap("report", gateway).stdout.splitlines()[1:]


def test_wireshark_decodes_and_pairs_the_export(gateway, tmp_path):
    path = export(tmp_path / "out.pcapng", gateway)
    rows = decode(gateway)
    stock = ["mbtcp.trans_id", "modbus.request_frame", "_ws.malformed"]
    expected = [[str(row.get("transaction", "")), str(row["request"] or ""), ""] for row in rows]
    for plugin in (), PLUGIN:
        assert [[*packet.values()] for packet in fields(path, stock, *plugin)] == expected
    names = ["link", "client", "transaction", "event"]
    assert [[*packet.values()] for packet in fields(path, [f"bustap.{name}" for name in names], *PLUGIN)] == [
        [str(row.get(name, "")) for name in names] for row in rows]


def test_pdus_that_wireshark_exported_keep_their_link_and_pairs(gateway, tmp_path):
    tshark("-r", gateway, "-U", "OSI layer 4", "-w", tmp_path / "pdus.pcapng")
    keys = ("hex", "link", "client", "protocol", "request")
    assert [[row[key] for key in keys] for row in decode(tmp_path / "pdus.pcapng")] == [
        [row[key] for key in keys] for row in decode(gateway)[:-1]]
