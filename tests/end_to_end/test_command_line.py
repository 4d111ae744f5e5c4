"""What all commands share: help, mistakes, exit statuses and the standard streams."""
import os
import re
import select
import shlex
import shutil
import subprocess

import oven
import pytest
from harness import BUSTAP, ROOT, bustap, parse_rows


def commands():
    listing = bustap("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    return [line.split()[0] for line in listing.splitlines()]


def test_every_command_has_help_with_examples_that_use_real_options():
    assert {"capture", "decode", "export", "values", "report", "view", "simulate", "ports", "devices"} <= {*commands()}
    helps = {command: bustap(command, "--help").stdout for command in commands()}
    for command, text in helps.items():
        assert text.startswith(f"Usage: bustap {command}")
        assert bustap("help", command).stdout == bustap(command, "/?").stdout == text
        for name, rest in re.findall(r"^  \S*.*?bustap (\w+)([^|>\n]*)", text.split("Examples:\n")[1], re.M):
            for option in re.findall(r" (--[a-z-]+)", rest):
                assert option in helps[name].split("Examples:")[0]


def test_the_manual_names_every_command_and_option():
    manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    for command in commands():
        assert f"bustap {command}" in manual
        if command != "extcap":  # Its options are Wireshark's.
            options = re.findall(r"^ {2,6}(?:(-\w), )?(--[a-z-]+)", bustap(command, "-h").stdout, re.M)
            assert not [name for letter, name in options if name not in manual and f"`{letter or name}" not in manual]


def test_version():
    assert re.fullmatch(r"bustap \d+\.\d+\.\d+\n", bustap("--version").stdout)


@pytest.mark.parametrize("words, status, message", [
    ("", 2, "Commands:"),
    ("decdoe x", 2, "Did you mean 'decode'?"),
    ("oven.txt", 2, "Did you mean 'bustap decode oven.txt'?"),
    ("decode", 2, "decode needs FILE"),
    ("decode oven.txt --form csv", 2, "Did you mean --format?"),
    ("decode oven.txt --format xml", 2, "text, jsonl or csv"),
    ("decode oven.txt --format jsonl --wide", 2, "CSV"),
    ("decode oven.txt --line 9600,9N1", 2, "7 or 8 data bits"),
    ("decode oven.txt --protocol canopen", 2, "modbus-rtu"),
    ("decode oven.txt --device 1=toaster", 2, "e5cc"),
    ("decode oven.txt --filter 'staton == 1'", 2, "^"),
    ("decode oven.txt --filter station == 1", 2, "whole filter in double quotes"),
    ("decode oven.txt --baud 9600", 2, "--line 9600,7E2"),
    ("decode oven.txt --station 1", 2, '--filter "station == 3"'),
    ("decode oven.txt -o rows.txt", 2, "add > FILE"),
    ("export oven.txt -w oven.pcapng", 2, "use -o FILE"),
    ("export oven.txt --overwrite", 2, "Did you mean --force?"),
    ("simulate --force", 2, "Did you mean --overwrite?"),
    ("learn oven.txt -o meter.csv", 2, "change the ending of meter.csv to .toml"),
    ("simulate -o bus.pcap --write-site bus.pcap", 2, "both name bus.pcap"),
    ("decode tcp://127.0.0.1:4001", 1, "use 'bustap capture'"),
    ("decode oven.txt --map /dev/zero", 1, "it is a device"),
    ("decode oven.txt --site /dev/zero", 1, "it is a device"),
    ("decode missing.txt", 1, "missing.txt"),
    ("decode oven.txt --map missing.toml", 1, "missing.toml: cannot read the map"),
    ("decode oven.txt --site .", 1, "Is a directory"),
    ("decode '\x1b[2Jgone'", 1, "<ESC>[2Jgone"),
])
def test_mistakes(tmp_path, words, status, message):
    oven.write_log(tmp_path)
    done = bustap(*shlex.split(words), status=status, cwd=tmp_path)
    assert message in done.stderr
    assert done.stdout == ""


def test_a_device_or_a_map_that_has_no_effect_gets_a_warning():
    def warnings(*options):
        done = bustap("decode", ROOT / "samples/e5cc-modbus.pcap", *options, cwd=ROOT / "plugins/devices/examples")
        return re.findall("warning: (.*)", done.stderr)

    assert warnings("--device", "4=e5cc") == ["the capture has no station 4, so its --device had no effect."]
    assert warnings("--map", "flow-meter.csv") == [
        "no station uses the map in flow-meter.csv. Add --device N=flow-meter, where N is the station's number."]
    assert warnings("--map", "flow-meter.csv", "--device", "1=flow-meter") == []
    named_by_traffic = bustap("decode", ROOT / "samples/oven.pcap", "--map", ROOT / "plugins/devices/e5cc.toml")
    assert "warning" not in named_by_traffic.stderr


@pytest.mark.parametrize("redirection", [">/dev/full", ">&-"])
@pytest.mark.parametrize("words", ["--help", "decode oven.txt", "values oven.txt --wide"])
def test_a_failed_write_is_an_error(tmp_path, words, redirection):
    oven.write_log(tmp_path)
    done = subprocess.run(["sh", "-c", f'"$0" {words} {redirection}', BUSTAP], cwd=tmp_path, capture_output=True)
    assert done.returncode == 1
    assert done.stderr.count(b"cannot write to standard output") == 1


def test_a_closed_pipe_ends_quietly(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([BUSTAP, "decode", oven.write_log(tmp_path)], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.returncode == 0
    assert b"error" not in done.stderr


@pytest.mark.parametrize("form", ["log", "pcap", "raw"])
def test_rows_appear_while_standard_input_stays_open(tmp_path, form):
    content = {"log": oven.hex_lines().encode(), "pcap": oven.write_pcap(tmp_path).read_bytes(),
               "raw": b"".join(oven.FRAMES)}[form]
    command = [BUSTAP, "decode", "-", "--format", "jsonl"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        process.stdin.write(content)
        assert select.select([process.stdout], [], [], 30)[0]
        assert parse_rows(process.stdout.readline().decode())[0]["hex"] == oven.READ_PV.hex()
        process.communicate()
    assert process.returncode == 0


def test_rows_before_a_fault_in_the_file_are_kept(tmp_path):
    path = oven.write_pcap(tmp_path)
    path.write_bytes(path.read_bytes() + b"\xff" * 64)
    done = subprocess.run([BUSTAP, "decode", path, "--format", "jsonl"], capture_output=True, text=True)
    assert [row["hex"] for row in parse_rows(done.stdout)] == [frame.hex() for frame in oven.FRAMES]
    assert re.search("(error|warning): .*oven.pcap", done.stderr)


def test_view_starts_the_viewer_beside_it_or_on_the_path(tmp_path):
    def view():
        return subprocess.run([tmp_path / "bustap", "view", "a b", "--line", "9600"], capture_output=True, text=True,
                              env={**os.environ, "PATH": str(tmp_path / "path")})

    def put_viewer(folder):
        folder.mkdir(exist_ok=True)
        (folder / "bustap-viewer").write_text(f'#!/bin/sh\nprintf "%s|" {folder.name} "$@"\n')
        (folder / "bustap-viewer").chmod(0o755)

    shutil.copy(BUSTAP, tmp_path)
    absent = view()
    assert absent.returncode == 1 and "Install the package bustap-viewer" in absent.stderr
    for folder in (tmp_path / "path", tmp_path):
        put_viewer(folder)
        assert view().stdout == f"{folder.name}|--line|9600|--|a b|"


@pytest.mark.parametrize("typed, offered", [
    ("de", "decode devices"),
    ("decode --for", "--format"),
    ("decode --format j", "jsonl"),
    ("report --format = h", "html"),
    ("decode --protocol s", "shimaden sysway"),
    ("devices em", "em70"),
])
def test_bash_completion(typed, offered):
    script = bustap("generate", "bash").stdout + f"""
        COMP_WORDS=(bustap {typed}) COMP_CWORD={len(typed.split())}
        _bustap bustap "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"; echo "${{COMPREPLY[@]}}" """
    assert sorted(subprocess.check_output(["bash", "-c", script], text=True).split()) == offered.split()


def test_zsh_completion_parses():
    subprocess.run(["zsh", "-n"], input=bustap("generate", "zsh").stdout, text=True, check=True)


def test_the_manual_page_typesets_without_warnings():
    done = subprocess.run(["groff", "-man", "-Tascii", "-P-cbou", "-ww"], input=bustap("generate", "man").stdout,
                          capture_output=True, text=True, check=True)
    assert done.stderr == ""
    assert all(f"bustap {command}" in done.stdout for command in commands())
