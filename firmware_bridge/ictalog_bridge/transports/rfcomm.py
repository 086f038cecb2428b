"""Classic Bluetooth's serial link as a socket, which needs no root, and no `rfcomm bind` after each boot."""

import asyncio
import errno
import os
import re
import select
import socket
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ictalog_bridge.errors import HeadsetError
from ictalog_bridge.transports import adapters, bluez
from ictalog_bridge.transports.base import READ_INTERVAL_S, ByteTransport, Chunk

_CHANNEL = 1
_CONNECT_S = 20
_ASK_S = 5
_NOT_PAIRED = (errno.EACCES, errno.EPERM, errno.ECONNREFUSED, errno.ECONNRESET)


class Paired(NamedTuple):
    name: str
    address: str
    adapter: str
    adapter_address: str
    is_powered: bool


def paired_devices(name_prefixes: tuple[str, ...]) -> list[Paired]:
    """Empty if BlueZ does not answer."""

    async def ask() -> list[Paired]:
        radios = await bluez.objects(bluez.ADAPTER)
        found = []
        for device in (await bluez.objects(bluez.DEVICE)).values():
            name, path = device.get("Name", ""), device.get("Adapter", "")
            if device.get("Paired") and path in radios and name.lower().startswith(name_prefixes):
                radio = radios[path]
                found.append(
                    Paired(name, device["Address"], path.rpartition("/")[2], radio["Address"], radio["Powered"])
                )
        return found

    with suppress(Exception):  # dbus-fast passes on the errors of D-Bus and the OS as they are.
        return asyncio.run(asyncio.wait_for(ask(), _ASK_S))
    return []


def bluetooth_address(port: str, name_prefixes: tuple[str, ...]) -> str | None:
    """The device that `port` stands for, if it is an address, or a /dev/rfcomm port that a boot has removed."""
    if re.fullmatch(r"([0-9A-Fa-f]{2}:){5}[0-9A-Fa-f]{2}", port):
        return port.upper()
    if name_prefixes and re.fullmatch(r"/dev/rfcomm\d+", port) and not Path(port).exists():
        addresses = {device.address for device in paired_devices(name_prefixes)}
        # Of two, either might be on somebody else's head.
        return addresses.pop() if len(addresses) == 1 else None
    return None


def new_socket() -> socket.socket:
    if not hasattr(socket, "AF_BLUETOOTH"):
        raise HeadsetError("This Python was built without Bluetooth. Install ictalog with the system's python3.")
    return socket.socket(socket.AF_BLUETOOTH, socket.SOCK_STREAM, socket.BTPROTO_RFCOMM)


class RfcommSocket(ByteTransport):
    def __init__(self, address: str, adapter: str | None, closing: threading.Event) -> None:
        super().__init__(address, closing)
        self._adapter = (adapter or "").lower()
        self._socket: socket.socket | None = None

    def open(self) -> None:
        try:
            self._socket = link = new_socket()
            if adapter_address := self._paired_adapter():
                link.bind((adapter_address, 0))
            link.setblocking(False)
            code, deadline_s = link.connect_ex((self.name, _CHANNEL)), time.monotonic() + _CONNECT_S
            while code == errno.EINPROGRESS:
                self.pause(0)
                if select.select([], [link], [], READ_INTERVAL_S)[1]:
                    code = link.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)
                elif time.monotonic() > deadline_s:
                    code = errno.ETIMEDOUT
            if code:
                raise OSError(code, os.strerror(code))
        except OSError as error:
            raise HeadsetError(self._why(error)) from error

    def close(self) -> None:
        if self._socket:
            self._socket.close()

    def write(self, data: bytes) -> None:
        # A link that has failed shows at the next read.
        with suppress(OSError):
            if self._socket:
                self._socket.send(data)

    def write_on_close(self, data: bytes) -> None:
        """Closing the link stops the headset."""

    def set_baud(self, baud: int) -> None:
        """The radio has no baud rate."""

    def _paired_adapter(self) -> str | None:
        """A pairing holds only for the adapter that made it."""
        pairings = [device for device in paired_devices(("",)) if device.address == self.name]
        if not pairings:
            return None
        paired = max(
            pairings, key=lambda one: (self._adapter in (one.adapter, one.adapter_address.lower()), one.is_powered)
        )
        if not paired.is_powered:
            asyncio.run(asyncio.wait_for(adapters.switch_on(paired.adapter), _ASK_S))
        return paired.adapter_address

    def _receive(self, wait_s: float) -> list[Chunk]:
        self.pause(wait_s)
        data = b""
        try:
            while self._socket and (more := self._socket.recv(65536)):
                data += more
        except BlockingIOError:
            return [Chunk(data)] if data else []
        except OSError:
            pass
        if data:
            return [Chunk(data)]
        raise HeadsetError(f"The headset {self.name} has disconnected. Check that it is on, charged and near.")

    def _why(self, error: OSError) -> str:
        if error.errno == errno.EBUSY:
            return f"The headset {self.name} is in use by another program. Close that program and try again."
        if error.errno in (errno.EAFNOSUPPORT, errno.EPROTONOSUPPORT, errno.EADDRNOTAVAIL, errno.ENODEV):
            return "Bluetooth is not working. Plug in an adapter, or run 'sudo systemctl restart bluetooth'."
        if error.errno in _NOT_PAIRED:
            return f"The headset {self.name} refused. Close any phone app that uses it, or pair it again with PIN 0000."
        return f"The headset {self.name} does not answer. Switch it on, bring it nearer, and check that it is paired."
