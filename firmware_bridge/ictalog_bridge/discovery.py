"""Lists the headsets within reach, without sending any of them a byte."""

import asyncio
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from serial.tools import list_ports

from ictalog_bridge.errors import HeadsetError
from ictalog_bridge.family import BleFamily, SerialFamily
from ictalog_bridge.registry import FAMILIES
from ictalog_bridge.transports.ble_search import search
from ictalog_bridge.transports.lsl_inlet import eeg_stream_names
from ictalog_bridge.transports.rfcomm import paired_devices

STABLE_PORT_NAMES = Path("/dev/serial/by-id")


@dataclass(frozen=True)
class Found:
    source: str
    device: str
    confirmed: bool
    """False for a serial port, whose USB chip is only a hint, and for a paired headset, which may be off."""
    needs_channels: bool = False
    needs_rate: bool = False


@dataclass(frozen=True)
class Scan:
    found: tuple[Found, ...]
    problems: tuple[str, ...]
    """Why some kind of headset could not be looked for, each with its remedy."""


def scan(seconds: float = 5.0, lsl: bool = False, adapter: str | None = None) -> Scan:
    """Look at the serial ports and listen to Bluetooth for `seconds`. With `lsl`, ask the local network too."""
    found: list[Found] = []
    problems = []
    for findings in (_bluetooth(seconds, adapter), _paired(), _serial(), _lsl(min(seconds, 2)) if lsl else ()):
        try:
            found += findings
        except HeadsetError as error:
            problems.append(str(error))
    return Scan(tuple(found), tuple(problems))


def bluetooth_problem(adapter: str | None = None) -> str | None:
    """What keeps Bluetooth from working, with its remedy."""
    try:
        asyncio.run(search(0, adapter))
    except HeadsetError as error:
        return str(error)
    return None


def _found(kind: str, address: str, detail: str, confirmed: bool) -> Found:
    family = FAMILIES[kind]
    return Found(
        f"{kind}:{address}", f"{family.device} ({detail})", confirmed, family.needs_channels, family.needs_rate
    )


def _bluetooth(seconds: float, adapter: str | None) -> Iterator[Found]:
    seen = sorted(asyncio.run(search(seconds, adapter)), key=lambda sighting: sighting.name)
    for sighting in seen:
        for kind, family in FAMILIES.items():
            if isinstance(family, BleFamily) and family.advertises(sighting.name, sighting.services):
                held = ", connected to this computer" if sighting.held else ""
                yield _found(kind, sighting.device.address, (sighting.name or "no name") + held, confirmed=True)


def _paired() -> Iterator[Found]:
    for kind, family in FAMILIES.items():
        if isinstance(family, SerialFamily) and family.bluetooth_names:
            for address, name in {one.address: one.name for one in paired_devices(family.bluetooth_names)}.items():
                yield _found(kind, address, f"{name}, paired", confirmed=False)


def _serial() -> Iterator[Found]:
    # ttyUSB0 can become ttyUSB1 after a replug; these names stay.
    stable = {str(link.resolve()): str(link) for link in STABLE_PORT_NAMES.glob("*")}
    families = {kind: family for kind, family in FAMILIES.items() if isinstance(family, SerialFamily)}
    for port in sorted(list_ports.comports()):
        if port.vid is None and "rfcomm" not in port.device:
            continue
        usb_id = "rfcomm" if port.vid is None else f"{port.vid:04x}:{port.pid:04x}"
        likely = [kind for kind, family in families.items() if usb_id.endswith(family.usb_ids)]
        for kind in likely or [kind for kind, family in families.items() if not family.usb_ids]:
            yield _found(kind, stable.get(port.device, port.device), port.device, confirmed=False)


def _lsl(seconds: float) -> Iterator[Found]:
    for name in eeg_stream_names(seconds):
        yield _found("lsl", name, name, confirmed=True)
