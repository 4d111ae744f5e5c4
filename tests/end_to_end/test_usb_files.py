"""The traffic of serial adapters in captures of usbmon and USBPcap."""
import pytest
from harness import bustap, by_link, decode, with_crc
from packets import USBMON_48, USBMON_64, USBPCAP, UsbDevice, pcap, timed, with_ftdi_status

FRAMES = [with_crc(text) for text in ("01 03 0100 0001", "01 03 02 00f1", "01 03 0200 0064", "01 03 c8" + "7a" * 200,
                                      "01 06 0001 0002", "01 06 0001 0002")]
KINDS = [(USBMON_48, "<"), (USBMON_64, "<"), (USBMON_64, ">"), (USBPCAP, "<")]


@pytest.fixture
def save(save):
    return lambda records, link_type=USBMON_64, order="<": save(pcap(timed(records, 0.02), link_type, order))


def talk(device, wrap=bytes, out=2, back=0x81, frames=FRAMES):
    pairs = zip(frames[::2], frames[1::2])
    return [record for asked, reply in pairs
            for record in device.transfer(out, asked) + device.transfer(back, wrap(reply))]


@pytest.mark.parametrize("link_type, order", KINDS)
@pytest.mark.parametrize("wrap", [bytes, with_ftdi_status, lambda data: with_ftdi_status(data, 512)],
                         ids=["bare", "ftdi", "fast ftdi"])
def test_an_adapter_without_descriptors(save, link_type, order, wrap):
    rows = decode(save(talk(UsbDevice(link_type, order=order), wrap), link_type, order))
    assert by_link(rows) == {"usb1.5": FRAMES} and [row["role"] for row in rows] == ["request", "response"] * 3


def test_replies_of_station_1_in_pieces_are_no_status_bytes(save):
    device = UsbDevice()
    pieces = [record for at in range(0, 8, 2) for record in device.transfer(0x81, FRAMES[1][at:at + 2])]
    rows = decode(save(device.transfer(2, FRAMES[0]) + pieces + talk(device)))
    assert by_link(rows) == {"usb1.5": FRAMES[:2] + FRAMES}


def test_each_port_of_a_chip_is_a_link(save):
    device = UsbDevice()
    idle = device.transfer(0x81, with_ftdi_status(b"")) + device.transfer(0x83, with_ftdi_status(b""))
    records = idle * 2 + talk(device, with_ftdi_status, 4, 0x83, FRAMES[:2]) + talk(device, with_ftdi_status)
    assert by_link(decode(save(records))) == {"usb1.5": FRAMES, "usb1.5-2": FRAMES[:2]}


def test_other_devices_are_counted_and_left_out(save):
    mouse, disk = UsbDevice(address=2), UsbDevice(address=3)
    others = mouse.transfer(0x81, FRAMES[0], UsbDevice.INTERRUPT) + disk.transfer(2, b"USBC" + bytes(27)) + talk(disk)
    path = save(others + talk(UsbDevice()))
    assert by_link(decode(path)) == {"usb1.5": FRAMES}
    assert "14 of USB storage and 2 of device usb1.2" in bustap("decode", path).stderr
    assert "no bus traffic" in bustap("decode", save(others), status=1).stderr


def test_a_bluetooth_stick_is_no_ftdi_adapter(save):
    """Its packets begin with a connection handle that looks like status bytes."""
    records = UsbDevice().transfer(0x82, bytes.fromhex("0120 0700 0300 0400 1b0b00")) * 80
    assert "no bus traffic" in bustap("decode", save(records), status=1).stderr


def test_a_known_adapter_is_a_link_though_its_line_is_unreadable(save):
    device = UsbDevice()
    records = device.describe(0x1A86, 0x7523, [(0xFF, 1, [0x82, 2])]) + device.transfer(0x82, b"\x01\x60\xfe") * 3
    assert b"".join(by_link(decode(save(records)))["usb1.5"]) == b"\x01\x60\xfe" * 3


@pytest.mark.parametrize("link_type", [USBMON_64, USBPCAP])
@pytest.mark.parametrize("described", [False, True])
def test_line_settings_reach_the_report(save, link_type, described):
    device = UsbDevice(link_type)
    records = device.describe(0x2341, 0x43, [(2, 2, []), (10, 0, [0x81, 2])]) if described else []
    records += device.control(0x21, 0x20, data=bytes.fromhex("00960000 00 02 08")) + talk(device)
    path = save(records, link_type)
    assert "38400,8E1" in bustap("report", path).stdout
    # A request is stamped before it goes out.
    assert decode(path)[1]["latency_ms"] == pytest.approx(60 - 15 * 11 / 38.4, abs=0.1)


def test_line_settings_of_one_link_time_its_requests(save):
    path = save(talk(UsbDevice()))
    assert decode(path, "--line", "9600,8E1@usb1.5") == decode(path, "--line", "9600,8E1") != decode(path)
    assert decode(path, "--line", "9600,8E1@usb1.5")[1]["latency_ms"] < decode(path)[1]["latency_ms"]
