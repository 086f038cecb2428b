"""What bleak has no call for: BlueZ's adapters, and devices that are paired or connected already."""

import sys
from typing import Any

ADAPTER = "org.bluez.Adapter1"
DEVICE = "org.bluez.Device1"


async def objects(interface: str) -> dict[str, dict[str, Any]]:
    """The properties of each adapter or device, by its path."""
    return {
        path: {name: variant.value for name, variant in interfaces[interface].items()}
        for listing in await call("/", "org.freedesktop.DBus.ObjectManager", "GetManagedObjects")
        for path, interfaces in listing.items()
        if interface in interfaces
    }


async def switch_on(adapter_path: str) -> None:
    from dbus_fast import Variant

    await call(adapter_path, "org.freedesktop.DBus.Properties", "Set", "ssv", [ADAPTER, "Powered", Variant("b", True)])


async def call(path: str, interface: str, method: str, signature: str = "", body: list[Any] | None = None) -> list[Any]:
    """The reply, which is empty if BlueZ refuses."""
    if sys.platform != "linux":
        return []
    from dbus_fast import BusType, Message, MessageType
    from dbus_fast.aio import MessageBus

    bus = MessageBus(bus_type=BusType.SYSTEM)
    try:
        await bus.connect()
        reply = await bus.call(Message("org.bluez", path, interface, method, signature=signature, body=body or []))
    finally:
        bus.disconnect()
    await bus.wait_for_disconnect()  # type: ignore[no-untyped-call]
    return list(reply.body) if reply and reply.message_type == MessageType.METHOD_RETURN else []
