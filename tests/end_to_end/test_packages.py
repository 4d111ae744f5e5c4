"""The installed product, away from the checkout, and the script that builds it."""
import os
import re
import shutil
import subprocess

import pytest
from harness import BIN, ROOT, parse_rows


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def check_decodes_a_sample(prefix):
    text = run(prefix / "bin/bustap", "decode", "share/bustap/samples/oven.pcap", "--format", "jsonl", cwd=prefix).stdout
    assert any(value["name"] == "pv" and value["value"] for row in parse_rows(text) for value in row["values"] or [])


def test_cmake_install(tmp_path):
    run("cmake", "--install", BIN.parent, "--component", "cli", "--prefix", tmp_path)
    check_decodes_a_sample(tmp_path)


def test_debian_packages(tmp_path):
    config = tmp_path / "config.cmake"
    # The build is done, and other tests are running its programs.
    config.write_text(f'include("{BIN.parent}/CPackConfig.cmake")\n'
                      "set(CPACK_CMAKE_GENERATOR Ninja)\nset(CPACK_DEBIAN_COMPRESSION_TYPE gzip)\n")
    run("cpack", "-G", "DEB", "--config", config, cwd=tmp_path)
    contents = {
        "bustap": ["bin/bustap", "share/man/man1/bustap.1.gz", "share/bash-completion/completions/bustap",
                   "share/doc/bustap/examples/bustap.service", "lib/*/wireshark/plugins/bustap.lua",
                   "lib/*/wireshark/extcap/bustap-extcap"],
        "bustap-viewer": ["bin/bustap-viewer", "share/applications/bustap-viewer.desktop", "share/icons/*/*/apps/*.svg"],
    }
    for name, patterns in contents.items():
        (package,) = tmp_path.glob(f"{name}_*.deb")
        run("dpkg-deb", "--extract", package, tmp_path / name)
        assert [pattern for pattern in patterns if not list((tmp_path / name / "usr").glob(pattern))] == []
        depends = run("dpkg-deb", "--field", package, "Depends").stdout
        assert "libpcap" in depends and ("glfw" in depends) == (name == "bustap-viewer")
    check_decodes_a_sample(tmp_path / "bustap/usr")
    pages = (tmp_path / "bustap/usr/share/doc/bustap").glob("**/*.md")
    targets = [page.parent / target for page in pages for target in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text())]
    assert len(targets) > 100 and [target for target in targets if not target.exists()] == []


@pytest.fixture
def bare_machine(tmp_path):
    """A copy of the scripts, for a user without packages. The tools only echo their arguments and drain their input."""
    shutil.copytree(ROOT / "scripts", tmp_path / "a clone/scripts")
    tools = {f"tools/{name}": f'echo {name} "$@"; cat' for name in ("sudo", "cmake")}
    tools |= {"tools/id": "echo 1000", "tools/dpkg-query": "echo installed g++",
              "tools/cpack": 'echo "CPack: - package: $PWD/bustap.deb generated."',
              "a clone/build/bin/bustap": 'echo "$PWD" "$@"; cat'}
    for name, script in tools.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    environment = {**os.environ, "PATH": f"{tmp_path}/tools:{os.environ['PATH']}"}
    return lambda *args, script="run": run(f"a clone/scripts/{script}", *args, cwd=tmp_path, env=environment,
                                           input="bytes")


def test_the_run_script_leaves_folder_input_and_output_to_bustap(tmp_path, bare_machine):
    assert bare_machine("decode", "-").stdout == f"{tmp_path} decode -\nbytes"
    assert "samples/oven.pcap" in bare_machine().stdout


def test_the_run_script_installs_only_what_is_needed(bare_machine):
    chatter = bare_machine("decode", "-").stderr
    assert "sudo env DEBIAN_FRONTEND=noninteractive apt-get" in chatter and "libpcap-dev" in chatter
    assert not any(package in chatter for package in ("g++", "libglfw3-dev", "tshark"))
    chatter = bare_machine("view").stderr
    assert "libglfw3-dev" in chatter and "--target bustap-viewer" in chatter


def test_the_package_script_needs_nothing_of_the_tests(tmp_path, bare_machine):
    chatter = bare_machine(script="package").stderr
    assert "dpkg-dev" in chatter and "tshark" not in chatter and "-DBUSTAP_TESTS=OFF" in chatter
    assert "--target bustap bustap-viewer manual" in chatter
    assert f"Made {tmp_path}/a clone/build/bustap.deb" in chatter
