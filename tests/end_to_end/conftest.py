import pytest
from harness import decode_with_notes
from live_rig import rig  # noqa: F401


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """No test reads or writes the user's own maps, settings or Wireshark folders."""
    home = tmp_path / "home"
    home.mkdir()
    monkeypatch.setenv("HOME", str(home))
    for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME", "XDG_CACHE_HOME", "NO_COLOR"):
        monkeypatch.delenv(name, raising=False)
    return home


@pytest.fixture
def save(tmp_path):
    def write(content, name="capture"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name
    return write


@pytest.fixture
def read(save):
    """Decodes a file with this content, and gives the rows and the notes."""
    return lambda content, *args, **options: decode_with_notes(save(content), *args, **options)
