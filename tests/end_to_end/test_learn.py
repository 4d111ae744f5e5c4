"""`bustap learn` and `bustap find`."""
import random
import re
import shutil
import struct
import sys
import tomllib
from itertools import accumulate

import pytest
from harness import ROOT, SAMPLES, bustap, decode, parse_rows, with_crc
from packets import Connection, pcap, with_mbap

sys.path.insert(0, str(ROOT / "tests/bench"))
import learning  # noqa: E402
from unknown_devices import field, log_lines, tutorial_log  # noqa: E402

METER = ROOT / "docs/examples/meter.log"


def log_of(*fields, **options):
    return "".join(log_lines([list(fields)], **options))


def drafted(log, *args):
    """The type and order at each address."""
    variables = tomllib.loads(bustap("learn", "-", *args, input=log).stdout)["variables"].values()
    return {one["holding"]: (one["type"], one.get("order")) for one in variables if one["type"] != "uint16"}


def found(*args, **options):
    rows = parse_rows(bustap("find", "--format", "jsonl", *args, **options).stdout)
    return [(row["address"], row["type"], row["order"], row["scale"]) for row in rows]


def test_the_tutorials_log_comes_from_the_simulated_meter():
    assert METER.read_text() == tutorial_log()


def test_few_types_are_wrong_on_devices_that_the_rules_were_not_tuned_on():
    counts = learning.grade(range(learning.FIRST_FRESH_SEED, learning.FIRST_FRESH_SEED + 60))
    types = {name for name, _ in counts}
    assert learning.share(counts, "wrong", types) < learning.MOST_WRONG
    assert learning.share(counts, "right", types - {"uint16"}) > 0.45


@pytest.mark.parametrize("order", ["ABCD", "CDAB", "BADC", "DCBA"])
def test_a_meter_is_learned_in_each_byte_order(order):
    for seed in range(5):
        rng = random.Random(seed)

        def walk(start, step):
            return list(accumulate((rng.uniform(-step, step) for _ in range(199)), initial=start))

        start = rng.randrange(1, 200) * 65536 - 3000
        counts = list(accumulate((rng.randint(20, 40) for _ in range(199)), initial=start))
        log = log_of(field(0, "float32", order, walk(rng.uniform(220, 240), 0.2)),
                     field(2, "float32", order, walk(rng.uniform(3, 9), 0.03)),
                     field(4, "uint32", order, counts),
                     field(6, "int16", "ABCD", [19 - poll // 4 for poll in range(200)]),
                     field(7, "uint16", "ABCD", [rng.randint(500, 502) for _ in range(200)]))
        assert drafted(log) == {0: ("float32", order), 2: ("float32", order), 4: ("uint32", order), 6: ("int16", None)}


def test_text_is_drafted_and_flags_counters_and_constants_are_described(tmp_path):
    polls = range(40)
    log = log_of(field(0, "string", "ABCD", [b"PM-3200\0"] * 40),
                 field(4, "uint16", "ABCD", [[0, 8, 0x8008, 0x8000][poll // 3 % 4] for poll in polls]),
                 field(5, "uint16", "ABCD", [(65000 + 30 * poll) % 65536 for poll in polls]),
                 field(6, "uint16", "ABCD", [19200 for _ in polls]))
    text = bustap("learn", "-", input=log).stdout
    assert drafted(log) == {0: ("string", None)}
    for words in ['"PM-3200" in 40 readings', "flags: bits 3 and 15", "a counter", "19200 in 40 readings: constant"]:
        assert words in text


def test_a_short_capture_stays_plain_and_its_draft_loads(tmp_path):
    log = "".join(METER.read_text().splitlines(keepends=True)[:6])
    assert "Capture for a longer time" in bustap("learn", "-", "-o", tmp_path / "My Meter.toml", input=log).stderr
    values = decode("-", "--map", tmp_path / "My Meter.toml", "--device", "7=my-meter", input=log)[1]["values"]
    assert [value["raw"] for value in values] == [value["raw"] for value in decode("-", input=log)[1]["values"]]


def test_a_draft_invents_no_scale_unit_or_name():
    for name, variable in tomllib.loads(bustap("learn", METER).stdout)["variables"].items():
        assert name == f"holding_{variable['holding']:04x}" and set(variable) <= {"holding", "type", "order"}


def test_only_an_unchanged_draft_is_replaced(tmp_path):
    draft, capture = tmp_path / "draft.toml", shutil.copy(METER, tmp_path)
    bustap("learn", capture, "-o", draft)
    bustap("learn", capture, "-o", draft)
    draft.write_text(edited := draft.read_text().replace("holding_0100", "voltage"))
    for path in (draft, capture):
        assert "not an unchanged draft" in bustap("learn", capture, "-o", path, status=1).stderr
    assert draft.read_text() == edited


def test_refused_writes_and_damaged_replies_teach_nothing():
    frames = [with_crc("010600050901"), with_crc("018603"), with_crc("010300060001"),
              with_crc("0103020901")[:-1] + b"\0", with_crc("010600070901"), with_crc("010600070901")]
    log = "".join(f"10:00:0{n}.000 {frame.hex(' ')}\n" for n, frame in enumerate(frames))
    assert found("230.5", "-", input=log) == [("0007", "uint16", "ABCD", 0.1)]


def test_links_are_kept_apart(tmp_path):
    packets = []
    for server, number in (("192.0.2.2", 2304), ("192.0.2.3", 17)):
        connection = Connection(server=server)
        packets += connection.talk([with_mbap(1, struct.pack(">BBHH", 1, 4, 9, 1)),
                                    with_mbap(1, struct.pack(">BBBH", 1, 4, 2, number))])
    path = tmp_path / "two.pcap"
    path.write_bytes(pcap(enumerate(packets)))
    [match] = parse_rows(bustap("find", "230.4", path, "--format", "jsonl").stdout)
    assert (match["link"], match["station"], match["table"]) == ("192.0.2.2:502", 1, "input")
    assert "Station 1 on 192.0.2.2:502, input 0009" in bustap("find", "230.4", path).stdout
    assert found("230.4", path, "--station", "1@192.0.2.3:502") == []
    assert "1@192.0.2.2:502 and 1@192.0.2.3:502" in bustap("learn", path, "--station", 1, status=2).stderr
    assert "# 17 in 1 reading" in bustap("learn", path, "--station", "1@192.0.2.3:502").stdout


def test_a_value_matches_to_the_precision_typed():
    log = log_of(field(0, "float32", "CDAB", [230.44]), field(2, "uint16", "ABCD", [2305]),
                 field(3, "int32", "ABCD", [-1234567]))
    assert found("230.4", "-", input=log) == found("230,44", "-", input=log) == [("0000", "float32", "CDAB", 1)]
    assert found("230.5", "-", input=log) == [("0002", "uint16", "ABCD", 0.1)]
    assert found("230.40", "-", input=log) == []
    assert found("-1234.567", "-", input=log) == [("0003", "int32", "ABCD", 0.001)]


def test_times_narrow_the_matches_down():
    log = log_of(field(0, "uint16", "ABCD", [200 + poll for poll in range(90)]),
                 field(1, "uint16", "ABCD", [289 - poll for poll in range(90)]))
    rising, falling = [("0000", "uint16", "ABCD", 0.1)], [("0001", "uint16", "ABCD", 0.1)]
    assert found("21.0", "28.0", "-", input=log) == rising + falling
    assert found("21.0@10:00:12", "28.0@10:01:19", "-", input=log) == rising
    assert found("21.0@79", "-", input=log) == found("21.0@10:01", "-", input=log) == falling
    assert found("21.0@10:00:20", "-", input=log) == []
    assert found("21.0@10:00:20", "-", "--within", 15, input=log) == rising
    assert "the capture runs from" in bustap("find", "21.0@15:00", "-", input=log).stderr


def test_a_time_between_two_slow_polls_takes_both():
    log = log_of(field(0, "uint16", "ABCD", [211, 222, 233, 244]), period=600)
    assert [bool(found(f"{value}@10:15:00", "-", input=log)) for value in (211, 222, 233, 244)] == [0, 1, 1, 0]


def test_times_of_a_dated_capture_are_local(monkeypatch):
    monkeypatch.setenv("TZ", "XXX-5:30")
    log = re.sub("(?m)^(?=.)", "2026-03-05 ", METER.read_text())
    for time in ("14:00:30", "2026-03-05T14:00:30", decode("-", input=log)[13]["time"]):
        assert found(f"1.9@{time}", "-", input=log)[0] == ("0106", "int16", "ABCD", 0.1)
    assert found("1.9@2026-03-06T14:00:30", "-", input=log) == []


def test_the_line_of_a_match_makes_a_map_that_shows_the_value(tmp_path):
    for match in parse_rows(bustap("find", "50.0", METER, "--format", "jsonl").stdout):
        (tmp_path / "one.toml").write_text("[variables]\n" + match["line"])
        row = decode(METER, "--map", tmp_path / "one.toml", "--device", "7=one")[match["n"] - 1]
        assert [value["value"] for value in row["values"] if value["name"]] == [pytest.approx(50, abs=0.05)]


@pytest.mark.parametrize("args, status, words", [
    (["learn", METER, "--station", 3], 1, "no reply from station 3, only from 7"),
    (["learn", METER, "--station", "seven"], 2, "a station's number"),
    (["learn", METER, "--station", 7, "--framing"], 2, "give either"),
    (["learn", SAMPLES / "e5cc-compoway.pcap"], 1, "16-bit registers"),
    (["find", "230V", METER], 2, "without its unit"),
    (["find", "230@noon", METER], 2, "14:03:27"),
    (["find", *["1"] * 17, METER], 2, "at most 16"),
    (["find", "98765.4321", METER], 0, "no register showed 98765.4321")])
def test_mistakes_are_explained(args, status, words):
    done = bustap(*args, status=status)
    assert words in done.stderr and not done.stdout
