"""Finds Bluetooth LE devices, and says why when Bluetooth itself does not work."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from bleak import BleakScanner
from bleak.backends.device import BLEDevice
from bleak.backends.scanner import AdvertisementData
from bleak.exc import BleakBluetoothNotAvailableError

from ictalog_bridge.errors import HeadsetError
from ictalog_bridge.transports import bluez
from ictalog_bridge.transports.adapters import SWITCHED_OFF, choose_adapter

_DENIED = "No permission to use Bluetooth. Run 'sudo usermod -aG bluetooth $USER', then log out and in again."
_NO_SERVICE = "The Bluetooth service is not running. Start it with 'sudo systemctl start bluetooth'."
_UNAVAILABLE = {
    "NO_BLUETOOTH": "This computer has no Bluetooth adapter. Plug one in.",
    "NO_BLE_CENTRAL_ROLE": "This Bluetooth adapter cannot do Bluetooth LE. Use one of version 4.2 or later.",
    "POWERED_OFF": SWITCHED_OFF,
}


class Seen(NamedTuple):
    name: str
    services: tuple[str, ...]
    device: BLEDevice
    held: bool = False
    """Connected to this computer already, and therefore not advertising."""


async def search(seconds: float, adapter: str | None, wanted: Callable[[Seen], bool] = lambda _: False) -> list[Seen]:
    """Everything seen in `seconds`, or until a device is `wanted`."""
    seen: dict[str, Seen] = {}
    found = asyncio.Event()

    def note(sighting: Seen) -> None:
        seen[sighting.device.address] = sighting
        if wanted(sighting):
            found.set()

    def on_advert(device: BLEDevice, advert: AdvertisementData) -> None:
        note(Seen(advert.local_name or device.name or "", tuple(map(str.lower, advert.service_uuids)), device))

    try:
        async with asyncio.timeout(seconds + 10):
            chosen = await choose_adapter(adapter)
            async with BleakScanner(on_advert, bluez={"adapter": chosen} if chosen else {}):
                for sighting in await _held_devices():
                    note(sighting)
                with suppress(TimeoutError):
                    await asyncio.wait_for(found.wait(), seconds)
    except HeadsetError:
        raise
    except Exception as error:  # bleak passes on the errors of D-Bus and the OS as they are.
        raise HeadsetError(_why_unavailable(error)) from error
    return list(seen.values())


async def release(sighting: Seen) -> None:
    """Drop a connection that a crashed run left behind, so that the headset starts afresh."""
    await bluez.call(sighting.device.details["path"], bluez.DEVICE, "Disconnect")


async def _held_devices() -> list[Seen]:
    held = []
    for path, found in (await bluez.objects(bluez.DEVICE)).items():
        if found.get("Connected") and "Address" in found:
            name = found.get("Name") or found.get("Alias", "")
            device = BLEDevice(found["Address"], name, {"path": path, "props": found})
            held.append(Seen(name, tuple(found.get("UUIDs", ())), device, held=True))
    return held


def _why_unavailable(error: Exception) -> str:
    if isinstance(error, BleakBluetoothNotAvailableError):
        return _UNAVAILABLE.get(error.reason.name, _DENIED)
    if isinstance(error, PermissionError) or "AccessDenied" in str(error):
        return _DENIED
    if isinstance(error, FileNotFoundError | ConnectionError) or "ServiceUnknown" in str(error):
        return _NO_SERVICE
    return f"Bluetooth is not working ({describe(error)}). Restart it with 'sudo systemctl restart bluetooth'."


def describe(error: BaseException) -> str:
    return "no answer in time" if isinstance(error, TimeoutError) else str(error) or type(error).__name__
