"""A pseudo-terminal as the bus, and `bustap capture` running beside the test."""
import os
import select
import signal
import socket
import subprocess
import time
import tty

import pytest
from harness import BUSTAP, parse_rows, with_crc
from recording import recorded

LINE = ("--line", "9600,8N1")


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)
    return result


def exchange(number):
    """A Modbus read and its reply, which holds FF 00 as the driver's error escape does."""
    return with_crc("010300000002") + with_crc(f"010304ff00{number % 65536:04x}")


def exchanges(count):
    return b"".join(map(exchange, range(count)))


def free_tcp_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Wire:
    """What is sent here arrives at `port`. Like most makers of a pseudo-terminal, it keeps that end open too."""

    def __init__(self, raw=True):
        self.master, self.slave = os.openpty()
        self.port = os.ttyname(self.slave)
        os.set_blocking(self.master, False)
        if raw:
            tty.setraw(self.slave)

    def send(self, data):
        data = memoryview(data)
        while data:
            assert select.select([], [self.master], [], 60)[1], "nothing reads the port"
            data = data[os.write(self.master, data) :]

    def sent_back(self):
        return os.read(self.master, 4096) if select.select([self.master], [], [], 0)[0] else b""

    def close(self):
        if self.master is not None:
            os.close(self.master)
            os.close(self.slave)
            self.master = None


class Capture:
    def __init__(self, process, out, err):
        self.process, self._out, self._err = process, out, err

    def rows(self):
        return parse_rows(self.output().rpartition("\n")[0])

    def output(self):
        return self._out.read_text(errors="replace")

    def notes(self):
        return self._err.read_text(errors="replace")

    def wait_for_note(self, text):
        wait_for(lambda: self.process.poll() is not None or text in self.notes())
        assert text in self.notes()

    def wait(self, status=0):
        assert self.process.wait(60) == status, self.notes()

    def stop(self, how=signal.SIGINT):
        self.process.send_signal(how)
        self.wait()


class Rig:
    def __init__(self, folder):
        self.folder, self.recording = folder, folder / "bus.pcap"
        self._processes, self._wires = [], []

    def wire(self, **options):
        self._wires.append(Wire(**options))
        return self._wires[-1]

    def start(self, *command, **options):
        options.setdefault("stdin", subprocess.DEVNULL)
        self._processes.append(subprocess.Popen(list(map(str, command)), **options))
        return self._processes[-1]

    def capture(self, port, *args, rows=("--format", "jsonl"), under=(), **options):
        """Returns once bustap listens, unless the test has taken its standard error."""
        out, err = (self.folder / f"{name}{len(self._processes)}" for name in ("out", "err"))
        with out.open("wb") as stdout, err.open("wb") as stderr:
            streams = {"stdout": stdout, "stderr": stderr, **options}
            capture = Capture(self.start(*under, BUSTAP, "capture", port, *rows, *args, **streams), out, err)
        if "stderr" not in options:
            capture.wait_for_note("Listening")
        return capture

    def series(self):
        return sorted(self.folder.glob("bus-*.pcap"))

    def wait_until_recorded(self, data):
        wait_for(lambda: len(recorded(self.recording)) >= len(data))
        assert recorded(self.recording) == data

    def close(self):
        for process in self._processes:
            process.kill()
            process.wait()
        for wire in self._wires:
            wire.close()


@pytest.fixture
def rig(tmp_path):
    made = Rig(tmp_path)
    yield made
    made.close()
