"""`bustap report` in its three formats, and `--filter` on the command line."""
import json
from html.parser import HTMLParser

import pytest

import oven
from harness import SAMPLES, bustap, decode, report, with_crc

HOSTILE_NAME = "<script>alert(1)</script> \"&\" \x1b[2J"


class Page(HTMLParser):
    """The tags and the text of a page. Every element but the void ones must be closed, in order."""

    def __init__(self, markup):
        super().__init__()
        self.tags, self.text, self.open = [], "", []
        self.feed(markup)
        assert not self.open

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        if tag != "meta":
            self.open.append(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def capture(tmp_path):
    polls = [frame for pv in range(200, 260, 10) for frame in (oven.READ_PV, with_crc(f"010304{pv:08x}"))]
    return oven.write_pcap(tmp_path, oven.FRAMES + polls)


def test_json_has_the_counts_findings_and_extremes(capture):
    result = report(capture, *oven.DEVICE, "--line", "9600,8E1")
    (station,) = result["stations"]
    assert (result["frames"], result["noise_bytes"], result["damaged_frames"]) == (22, 0, 1)
    assert [station[key] for key in ("station", "protocol", "device", "requests", "responses", "unanswered", "errors")] == [
        1, "modbus-rtu", "e5cc", 11, 11, 0, 1]
    assert 85 < station["latency_ms"]["min"] <= station["latency_ms"]["p50"] <= station["latency_ms"]["max"] < 100
    pv = station["variables"][0]
    assert [pv[key] for key in ("name", "last", "min", "max", "unit", "raw_max")] == ["pv", 25.0, -12.5, 25.0, "°C", None]
    faults = {f["id"]: f["frames"] for f in result["findings"] if f["severity"] != "info"}
    assert faults == {"device-error": [4], "checksum-errors": [8]}


def test_an_unknown_scale_gives_no_reading(capture):
    pv = report(capture, "--device", "1=e5cc")["stations"][0]["variables"][0]
    assert [pv[key] for key in ("last", "min", "max", "unit", "raw_min")] == [None, None, None, None, -125]


def test_text_puts_the_findings_first(capture):
    text = bustap("report", capture, *oven.DEVICE).stdout
    assert text.index("[checksum-errors]") < text.index("Time-outs") < text.index("-12.5 °C")
    assert "\x1b" not in text
    assert "-12.5" not in bustap("report", capture, *oven.DEVICE, "--brief").stdout


def test_the_page_has_charts_and_needs_nothing_else(capture):
    page = Page(bustap("report", capture, *oven.DEVICE, "--format", "html").stdout)
    assert [attrs["aria-label"] for _, attrs in page.tags if attrs.get("role") == "img"] == ["°C", "Latency, ms"]
    anchors = {"#" + attrs["id"] for _, attrs in page.tags if "id" in attrs}
    assert {attrs.get("href") or attrs.get("src") for _, attrs in page.tags} - {None} == anchors
    assert "Frames are damaged" in page.text and "url(" not in page.text


def test_a_name_stays_text_in_every_format(capture, tmp_path):
    site = tmp_path / "site.toml"
    site.write_text(f"[stations.1]\nname = {json.dumps(HOSTILE_NAME)}\n")
    assert report(capture, "--site", site)["stations"][0]["name"] == HOSTILE_NAME
    assert "\x1b" not in bustap("report", capture, "--site", site).stdout
    page = Page(bustap("report", capture, "--site", site, "--format", "html").stdout)
    assert "<script>alert(1)</script>" in page.text and "script" not in dict(page.tags)


def test_a_capture_without_frames_is_not_called_healthy(tmp_path):
    assert "No frames were received" in bustap("report", oven.write_pcap(tmp_path, [])).stdout


@pytest.mark.parametrize("sample", sorted([*SAMPLES.glob("*.pcap"), *SAMPLES.glob("*.csv")]), ids=lambda path: path.name)
def test_only_the_troubled_samples_have_faults(sample):
    site = sample.with_suffix(".toml")
    findings = report(sample, *(["--site", site] if site.exists() else []))["findings"]
    assert any(f["severity"] != "info" for f in findings) == (sample.stem in ("troubled", "gateway"))
    assert all(f["message"] and f["advice"] and f["count"] for f in findings)


def test_information_about_several_stations_shares_one_entry():
    text = bustap("report", SAMPLES / "troubled.pcap").stdout
    page = Page(bustap("report", SAMPLES / "troubled.pcap", "--format", "html").stdout).text
    for output in (text, page):
        assert output.count("Settings were changed") == 1
        assert "Station 1: Set Point" in output and "Station 2: Set Point" in output


def test_a_filter_changes_no_row(capture):
    rows = decode(capture, *oven.DEVICE)
    assert decode(capture, *oven.DEVICE, "--filter", "pv > 23.5 or error") == [rows[3], rows[19], rows[21]]


def test_a_filter_on_a_variable_keeps_its_writes_among_the_values():
    written = [line for line in bustap("values", SAMPLES / "troubled.pcap").stdout.splitlines() if ",write,sp," in line]
    assert bustap("values", SAMPLES / "troubled.pcap", "--filter", "write and sp").stdout.splitlines()[1:] == written != []


def test_a_wrong_filter_is_a_usage_error_with_a_caret(capture):
    done = bustap("decode", capture, "--filter", "n > 1 and staton == 3", status=2)
    assert "    n > 1 and staton == 3\n              ^~~~~~\nDid you mean 'station'?" in done.stderr
    assert done.stdout == ""
