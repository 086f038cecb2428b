"""Chooses a Bluetooth adapter, and switches it on."""

import asyncio
import struct
from contextlib import suppress
from pathlib import Path

from ictalog_bridge.errors import HeadsetError
from ictalog_bridge.transports import bluez

SYSTEM_ADAPTERS = Path("/sys/class/bluetooth")
RFKILL = Path("/dev/rfkill")
SWITCHED_OFF = "Bluetooth is switched off. Run 'sudo rfkill unblock bluetooth', then 'bluetoothctl power on'."
# Of the kernel's rfkill_event.
_TYPE_BLUETOOTH, _CHANGE_ONE = 2, 2
_UNBLOCKING_S = 0.5


async def choose_adapter(wanted: str | None) -> str | None:
    """A name such as 'hci1'; None if none works, which leaves it to bleak to say why.

    One on USB is preferred, because a Pi's own shares its radio with Wi-Fi. `wanted` is a name or an address.
    """
    found = {path.rpartition("/")[2]: facts for path, facts in (await bluez.objects(bluez.ADAPTER)).items()}
    names = [name for name, facts in found.items() if "central" in facts.get("Roles", ["central"])]
    if wanted and names:
        present = ", ".join(f"{name} ({found[name].get('Address')})" for name in names)
        names = [name for name in names if wanted.lower() in (name, str(found[name].get("Address")).lower())]
        if not names:
            raise HeadsetError(
                f"The Bluetooth adapter {wanted} is not there. Plug it in, or change the setting headset.adapter. "
                f"This computer has {present}."
            )
    # A laptop's own adapter is on USB too, and has the lower number.
    for name in sorted(names, key=lambda name: (_is_on_usb(name), name if _is_on_usb(name) else ""), reverse=True):
        if found[name].get("Powered") or await switch_on(name):
            return name
    if wanted and names:
        raise HeadsetError(SWITCHED_OFF)
    return None


async def switch_on(name: str) -> bool:
    path = f"/org/bluez/{name}"
    if _unblock(name):
        await asyncio.sleep(_UNBLOCKING_S)
    await bluez.switch_on(path)
    return bool((await bluez.objects(bluez.ADAPTER)).get(path, {}).get("Powered"))


def _is_on_usb(name: str) -> bool:
    return any(part.startswith("usb") for part in (SYSTEM_ADAPTERS / name).resolve().parts)


def _unblock(name: str) -> bool:
    """Raspberry Pi OS starts with every radio blocked but its own Bluetooth. Without the right to, nothing is done."""
    with suppress(OSError, ValueError):
        for switch in (SYSTEM_ADAPTERS / name).glob("rfkill*"):
            if (switch / "soft").read_text().strip() == "1":
                with RFKILL.open("r+b", buffering=0) as control:
                    index = int(switch.name.removeprefix("rfkill"))
                    control.write(struct.pack("=I4B", index, _TYPE_BLUETOOTH, _CHANGE_ONE, 0, 0))
                return True
    return False
