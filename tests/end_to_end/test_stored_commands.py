"""Operation commands that a controller keeps in non-volatile memory wear it as settings do."""

import pytest
from harness import report, with_crc
from stations import compoway, read

BACKUP_MODE = read("C0:0001", 0x02000000)
RAM_MODE = read("C0:0001", 0x02100000)


def wear_findings(folder, exchanges):
    path = folder / "bus.bin"
    path.write_bytes(b"".join(frame for exchange in exchanges for frame in exchange))
    findings = report(path, "--input-format", "raw", "--device", "1=e5cc")["findings"]
    return {one["id"]: str(one) for one in findings if one["id"] in ("eeprom-wear", "frequent-writes")}


def toggled(command, **options):
    return [compoway(f"3005{command}0{n % 2}", **options) for n in range(30)]


@pytest.mark.parametrize("code, label", [("09", "Auto/Manual Switch"), ("0E", "Invert Direct/Reverse Operation")])
def test_they_wear_in_backup_mode_only(tmp_path, code, label):
    found = wear_findings(tmp_path, [BACKUP_MODE] + toggled(code))
    assert list(found) == ["eeprom-wear"]
    assert f"{label} was sent 30 times" in found["eeprom-wear"]
    assert "is in backup mode" in found["eeprom-wear"]
    assert list(wear_findings(tmp_path, toggled(code))) == ["frequent-writes"]
    assert not wear_findings(tmp_path, [RAM_MODE] + toggled(code))
    assert not wear_findings(tmp_path, [BACKUP_MODE] + toggled(code, code="2203"))


def test_they_wear_over_modbus_too(tmp_path):
    backup_mode, manual = [with_crc("010600000400")] * 2, [with_crc("010600000901")] * 2
    assert list(wear_findings(tmp_path, [backup_mode] + [manual] * 30)) == ["eeprom-wear"]


def test_saving_wears_in_any_mode_and_other_commands_in_none(tmp_path):
    assert list(wear_findings(tmp_path, [RAM_MODE] + [compoway("30050500")] * 30)) == ["eeprom-wear"]
    assert not wear_findings(tmp_path, [BACKUP_MODE] + toggled("0C"))
