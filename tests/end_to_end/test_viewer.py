"""The real window of bustap-viewer, under Xvfb and worked with xdotool.

The tests read its title, its clipboard and the files that it writes. What each panel shows is tested without a window,
in tests/viewer/panels/.
"""
import os
import signal
import subprocess

import oven
import pytest
from harness import BIN, BUSTAP, SAMPLES, bustap, decode, parse_rows
from live_rig import LINE, exchanges, recorded, wait_for

VIEWER = BIN / "bustap-viewer"
SAMPLE = SAMPLES / "mixed.pcap"
pytestmark = pytest.mark.skipif(not VIEWER.exists(), reason="the viewer was not built")


@pytest.fixture
def display(rig, monkeypatch):
    server = rig.start("Xvfb", "-displayfd", 1, "-screen", 0, "1024x640x24", "-nolisten", "tcp", "-noreset",
                       stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    monkeypatch.setenv("DISPLAY", ":" + server.stdout.readline().decode().strip())
    monkeypatch.setenv("LSAN_OPTIONS", "detect_leaks=0")  # Mesa's driver is unloaded with its memory.
    yield
    server.terminate()
    server.wait()


def output_of(*command):
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=60).stdout.strip()


class Viewer:
    def __init__(self, rig, *args):
        self.process = rig.start(BUSTAP, "view", "--size", "1024x640", *args, cwd=rig.folder)
        self.window = wait_for(lambda: output_of("xdotool", "search", "--onlyvisible", "--class", "bustap-viewer"))
        output_of("xdotool", "windowfocus", "--sync", self.window)

    def press(self, *keys):
        output_of("xdotool", "key", *keys)

    def enter(self, shortcut, text):
        self.press(shortcut)
        output_of("xdotool", "type", "--", text)
        self.press("Return")

    def click(self, x, y, button=1):
        output_of("xdotool", "mousemove", "--window", self.window, x, y, "click", button)

    def title(self):
        assert self.process.poll() is None
        return output_of("xdotool", "getwindowname", self.window)

    def wait_for_title(self, words):
        wait_for(lambda: words in self.title())

    def copied(self, shortcut="ctrl+c"):
        """Takes the clipboard over first, so that what comes back is new."""
        subprocess.run(["xclip", "-selection", "clipboard"], input=b"old", check=True, stderr=subprocess.DEVNULL)
        wait_for(lambda: clipboard() == "old")
        self.press(shortcut)
        return wait_for(lambda: (text := clipboard()) != "old" and text)

    def number_of_top_row(self):
        self.click(500, 89)
        return int(self.copied("ctrl+shift+c").split("\t")[0])

    def quit(self):
        self.press("ctrl+q")
        assert self.process.wait(60) == 0


def clipboard():
    return output_of("xclip", "-selection", "clipboard", "-out")


def test_a_sample_is_opened_filtered_searched_and_exported(rig, display, private_home):
    rows, wanted = decode(SAMPLE), decode(SAMPLE, "--filter", "station == 2 && response")
    viewer = Viewer(rig)
    viewer.enter("ctrl+o", SAMPLE)
    viewer.wait_for_title(f"{SAMPLE.name} ({len(rows):,} rows)")
    viewer.enter("ctrl+slash", "station == 2 && response")
    viewer.wait_for_title(f"({len(wanted):,} of {len(rows):,} rows)")

    assert viewer.number_of_top_row() == wanted[0]["n"]
    viewer.press("Down")
    assert bytes.fromhex(viewer.copied()).hex() == wanted[1]["hex"]
    viewer.press("ctrl+j")
    assert bytes.fromhex(viewer.copied()).hex() == rows[wanted[1]["request"] - 1]["hex"]
    viewer.enter("ctrl+g", wanted[-1]["n"])
    assert wanted[-1]["summary"] in viewer.copied("ctrl+shift+c")

    exported = rig.folder / "some.jsonl"
    viewer.enter("ctrl+shift+e", exported)
    wait_for(exported.exists)
    assert parse_rows(exported.read_text()) == wanted

    viewer.press("ctrl+2", "ctrl+3", "ctrl+4", "ctrl+5", "F1", "Escape", "ctrl+t", "ctrl+equal")
    viewer.quit()
    settings = (private_home / ".config/bustap/viewer.conf").read_text().splitlines()
    assert {"theme = light", "panel = findings", "zoom = 1.1", f"recent_file = {SAMPLE}"} <= set(settings)


def test_a_signal_keeps_the_recording_and_nothing_is_ever_sent(rig, display, private_home):
    wire = rig.wire()
    viewer = Viewer(rig, wire.port, *LINE)
    (recording,) = wait_for(lambda: list(private_home.glob(".local/state/bustap/unsaved/*.pcap")))
    wire.send(exchanges(5))
    viewer.wait_for_title("(10 rows)")
    viewer.process.send_signal(signal.SIGTERM)
    assert viewer.process.wait(60) == 0
    assert recorded(recording) == exchanges(5)
    assert wire.sent_back() == b""


def test_two_ports_are_recorded_as_one_duplex_link(rig, display):
    host, device = rig.wire(), rig.wire()
    viewer = Viewer(rig, host.port, device.port, *LINE, "-w", rig.recording, "--duplex")
    wait_for(rig.recording.exists)
    host.send(exchanges(1)[:8])
    viewer.wait_for_title("(1 row)")
    device.send(exchanges(1)[8:])
    viewer.wait_for_title("(2 rows)")
    viewer.quit()
    request, reply = decode(rig.recording)
    assert request["link"] == reply["link"]
    assert host.sent_back() == device.sent_back() == b""


def test_a_screenshot_shows_the_window_once_it_has_loaded(display, tmp_path):
    def brightness(*args, status=0):
        bustap("view", *args, "--size", "800x500", "--screenshot", tmp_path / "shot.png", status=status)
        width, height, mean = output_of("identify", "-format", "%w %h %[fx:mean]", tmp_path / "shot.png").split()
        assert (width, height) == ("800", "500")
        return float(mean)

    assert 0.05 < brightness(oven.write_pcap(tmp_path), *oven.DEVICE, "--frame", 2) < 0.3
    assert brightness(tmp_path / "missing.pcap", "--theme", "light", status=1) > 0.8


def test_an_old_graphics_driver_gets_a_picture_or_an_explanation(display, tmp_path):
    """Dear ImGui 1.90 can draw with OpenGL 2.1, and 1.86 cannot."""
    picture = tmp_path / "shot.png"
    run = subprocess.run([VIEWER, "--size", "640x400", "--screenshot", picture], capture_output=True, text=True,
                         env={**os.environ, "MESA_GL_VERSION_OVERRIDE": "2.1"}, timeout=60)
    assert (run.returncode, picture.exists(), "OpenGL 3.0" in run.stderr) in [(0, True, False), (1, False, True)]


def test_a_screenshot_does_not_replace_a_capture(tmp_path):
    assert "ends in .png" in bustap("view", "--screenshot", oven.write_pcap(tmp_path), status=2).stderr


def test_with_no_display_it_points_to_decode():
    environment = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    assert "bustap decode" in bustap("view", SAMPLE, env=environment, status=1).stderr
    assert "staton" in bustap("view", SAMPLE, "--filter", "staton", env=environment, status=2).stderr
