"""Choosing a Bluetooth adapter, and classic Bluetooth, against a stand-in for BlueZ and for the kernel."""

import errno
import socket
import struct

import pytest

from ictalog_bridge.discovery import bluetooth_problem, scan
from ictalog_bridge.emulators.muse import MuseEmulator
from ictalog_bridge.emulators.thinkgear import ThinkGearEmulator
from ictalog_bridge.stream import Block, LinkDown
from ictalog_bridge.transports import adapters, rfcomm
from support.bluez import ADAPTER, ADAPTER_PATH, DEVICE, BluezRig
from support.headsets import listening, noise

USB_PATH, USB_ADDRESS = "/org/bluez/hci1", "00:00:00:00:00:02"
MINDWAVE = "74:E5:43:00:00:01"


@pytest.fixture(autouse=True)
def kernel(tmp_path, monkeypatch):
    """hci0 is built in, and hci1 is on USB and blocked."""
    (tmp_path / "class").mkdir()
    for name, bus in (("hci0", "serial0"), ("hci1", "usb1")):
        (switch := tmp_path / bus / name / "rfkill7").mkdir(parents=True)
        (switch / "soft").write_text("1\n" if bus == "usb1" else "0\n")
        (tmp_path / "class" / name).symlink_to(switch.parent)
    (tmp_path / "rfkill").touch()
    monkeypatch.setattr(adapters, "SYSTEM_ADAPTERS", tmp_path / "class")
    monkeypatch.setattr(adapters, "RFKILL", tmp_path / "rfkill")
    monkeypatch.setattr(adapters, "_UNBLOCKING_S", 0)


def with_usb(rig):
    rig.add_object(USB_PATH, ADAPTER, Address=USB_ADDRESS, Powered=False, Roles=["central"])


@pytest.mark.parametrize(
    ("setting", "powers_on", "used"),
    [(None, True, USB_PATH), (None, False, ADAPTER_PATH), ("hci0", True, ADAPTER_PATH), (USB_ADDRESS, True, USB_PATH)],
)
def test_a_usb_adapter_is_unblocked_and_preferred_unless_another_is_set(monkeypatch, setting, powers_on, used):
    with BluezRig(monkeypatch, MuseEmulator(noise(4))) as rig:
        with_usb(rig)
        rig.powers_on = powers_on
        assert bluetooth_problem(setting) is None
        assert rig.searched_with == [used]
    assert adapters.RFKILL.read_bytes() == (b"" if setting == "hci0" else struct.pack("=I4B", 7, 2, 2, 0, 0))


def test_a_missing_adapter_is_named(monkeypatch):
    with BluezRig(monkeypatch):
        assert "hci3 is not there" in bluetooth_problem("hci3")


@pytest.mark.parametrize("port", [MINDWAVE.lower(), "/dev/rfcomm987"])
def test_a_mindwave_mobile_comes_back_by_itself(monkeypatch, port):
    headset_ends, calls = [], []

    class Radio(socket.socket):
        """One end of a local pair, in place of the kernel's Bluetooth socket. The first try finds the headset off."""

        def bind(self, address):
            calls.append(address)

        def connect_ex(self, address):
            calls.append(address)
            return errno.EHOSTDOWN if len(calls) == 2 else errno.EINPROGRESS

    def new_socket():
        ours, theirs = socket.socketpair()
        theirs.sendall(ThinkGearEmulator(noise(1)).packets(600))
        headset_ends.append(theirs)
        return Radio(fileno=ours.detach())

    monkeypatch.setattr(rfcomm, "new_socket", new_socket)
    with BluezRig(monkeypatch) as rig:
        facts = {"Address": MINDWAVE, "Name": "MindWave Mobile", "Adapter": ADAPTER_PATH, "Paired": True}
        rig.add_object(f"{ADAPTER_PATH}/dev_1", DEVICE, **facts)
        assert f"thinkgear:{MINDWAVE}" in [found.source for found in scan(0.01).found]
        with listening(f"thinkgear:{port}", wait=True) as heard:
            assert "does not answer" in heard.until(LinkDown).reason
            heard.until(Block)
            headset_ends[-1].close()
            assert "disconnected" in heard.until(LinkDown).reason
            heard.until(Block)
    assert calls[:2] == [("00:00:00:00:00:01", 0), (MINDWAVE, 1)]
    for end in headset_ends:
        end.close()
