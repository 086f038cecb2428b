"""A Bluetooth LE headset through bleak, behind plain blocking calls."""

import asyncio
import errno
import hashlib
import os
import socket
import sys
import threading
import time
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any, TypeVar

from bleak import BleakClient
from bleak.backends.characteristic import BleakGATTCharacteristic
from bleak.exc import BleakError

from ictalog_bridge.errors import ConnectionFailed, HeadsetError
from ictalog_bridge.family import BleFamily
from ictalog_bridge.transports.base import READ_INTERVAL_S, CalledOff, Chunk, Transport
from ictalog_bridge.transports.ble_search import Seen, describe, release, search

Result = TypeVar("Result")
SEARCH_S = 10
_CONNECT_S = 15
_CALL_S = 5
_CLOSE_S = 3


class BleDevice(Transport):
    """Each has an event loop of its own, and with it a fresh copy of bleak's cache, which a BlueZ restart spoils."""

    def __init__(
        self, family: BleFamily, wanted: str, known: Seen | None, adapter: str | None, closing: threading.Event
    ) -> None:
        super().__init__(wanted or f"The {family.device}", closing)
        self.known = known
        """The headset found first. Later searches take only that one, never a neighbour's."""
        self._family = family
        self._wanted = wanted
        self._adapter = adapter
        self._runner = asyncio.Runner(loop_factory=asyncio.new_event_loop)
        self._client: BleakClient | None = None
        self._lock: socket.socket | None = None
        self._arrived: list[Chunk] = []
        self._farewell: tuple[str, bytes, bool] | None = None
        self._keep_alive: tuple[float, str, bytes] | None = None
        self._kept_alive_s = time.monotonic()

    def open(self) -> None:
        sighting = self._find()
        self.known = sighting
        self.name = sighting.name or sighting.device.address
        self._take_lock(sighting.device.address)
        if sighting.held:
            self._call(release(sighting), _CALL_S)
            sighting = self._find()
        self._client = BleakClient(sighting.device, timeout=_CONNECT_S)
        self._call(self._client.connect(), _CONNECT_S + _CALL_S, "would not connect")

    def close(self) -> None:
        self._closing = threading.Event()  # These last calls must not be called off.
        if self._farewell:
            with suppress(HeadsetError):
                self.write(*self._farewell)
                self.pause(0.05)
        if self._client:
            # Needed after a lost link too, or bleak keeps a descriptor open.
            with suppress(HeadsetError):
                self._call(self._client.disconnect(), _CLOSE_S)
        self._runner.close()
        if self._lock:
            self._lock.close()

    def pause(self, seconds: float) -> None:
        self._runner.get_loop().run_until_complete(asyncio.sleep(seconds))
        super().pause(0)

    def has(self, uuid: str) -> bool:
        return self._characteristic(uuid) is not None

    def subscribe(self, uuid: str, required: bool = True) -> None:
        def on_data(_: object, data: bytearray) -> None:
            self._arrived.append(Chunk(bytes(data), uuid))

        try:
            # Without use_start_notify, some versions of bleak miss a notification sent at once.
            start = self._connected().start_notify(self._needed(uuid), on_data, bluez={"use_start_notify": True})
            self._call(start, _CALL_S)
        except ConnectionFailed:
            if required:
                raise

    def read_value(self, uuid: str) -> bytes | None:
        try:
            return bytes(self._call(self._connected().read_gatt_char(self._needed(uuid)), _CALL_S))
        except ConnectionFailed:
            return None

    def write(self, uuid: str, data: bytes, response: bool = False) -> None:
        target = self._needed(uuid)
        with_response, without = "write" in target.properties, "write-without-response" in target.properties
        response = response if with_response == without else with_response
        self._call(self._connected().write_gatt_char(target, data, response=response), _CLOSE_S)

    def write_on_close(self, uuid: str, data: bytes, response: bool = False) -> None:
        self._farewell = uuid, data, response

    def write_every(self, seconds: float, uuid: str, data: bytes) -> None:
        self._keep_alive, self._kept_alive_s = (seconds, uuid, data), time.monotonic()

    def _receive(self, wait_s: float) -> list[Chunk]:
        self._connected()
        if self._keep_alive and time.monotonic() - self._kept_alive_s >= self._keep_alive[0]:
            self._kept_alive_s = time.monotonic()
            # If samples still flow, a refused keep-alive is no reason to start again.
            with suppress(ConnectionFailed):
                self.write(*self._keep_alive[1:])
        self.pause(wait_s)
        chunks = self._arrived
        self._arrived = []
        return chunks

    def _find(self) -> Seen:
        for sighting in self._call(search(SEARCH_S, self._adapter, self._is_wanted), 3 * SEARCH_S):
            if self._is_wanted(sighting):
                return sighting
        named = self.known.name if self.known else self._wanted
        raise HeadsetError(
            f"No {self._family.device} {f'called {named} ' if named else ''}was found. Switch it on, bring it nearer, "
            "and close any phone app that uses it."
        )

    def _is_wanted(self, sighting: Seen) -> bool:
        address = sighting.device.address
        if self.known:
            return address == self.known.device.address
        if self._wanted.lower() in (address.lower(), sighting.name.lower() or address):
            return True
        return self._family.advertises(sighting.name, sighting.services) and (
            self._wanted.lower() in sighting.name.lower()
        )

    def _take_lock(self, address: str) -> None:
        """BlueZ lets two programs share a headset, and the second would stop the first one's stream."""
        if sys.platform != "linux":
            return
        # An abstract socket needs no file, is seen by every user, and is freed even by kill -9.
        key = hashlib.sha256(f"{os.environ.get('DBUS_SYSTEM_BUS_ADDRESS')} {address}".encode()).hexdigest()
        self._lock = socket.socket(socket.AF_UNIX)
        try:
            self._lock.bind(f"\0ictalog-{key}")
        except OSError as error:
            if error.errno == errno.EADDRINUSE:
                raise HeadsetError(f"{self.name} is in use by another ictalog. Stop that one first.") from error

    def _connected(self) -> BleakClient:
        if not (self._client and self._client.is_connected):
            raise ConnectionFailed(f"{self.name} has disconnected. Check that it is on, charged and near.")
        return self._client

    def _characteristic(self, uuid: str) -> BleakGATTCharacteristic | None:
        with suppress(BleakError):
            return next((one for one in self._connected().services.characteristics.values() if one.uuid == uuid), None)
        return None

    def _needed(self, uuid: str) -> BleakGATTCharacteristic:
        if found := self._characteristic(uuid):
            return found
        raise ConnectionFailed(
            f"{self.name} does not offer what a {self._family.device} should. Check the source with 'ictalog scan'. "
            "After a firmware update, remove it with 'bluetoothctl remove' and its address."
        )

    def _call(self, call: Coroutine[Any, Any, Result], timeout_s: float, failure: str = "stopped answering") -> Result:
        loop = self._runner.get_loop()
        task = loop.create_task(call)
        deadline_s = time.monotonic() + timeout_s
        while not task.done() and not self._closing.is_set() and time.monotonic() < deadline_s:
            loop.run_until_complete(asyncio.wait([task], timeout=READ_INTERVAL_S))
        try:
            if task.done():
                return task.result()
            # A second cancel ends a clean-up that itself waits on a frozen BlueZ.
            for _ in range(3):
                if task.cancel():
                    loop.run_until_complete(asyncio.wait([task], timeout=1))
            if task.done() and not task.cancelled():
                task.exception()
            raise CalledOff if self._closing.is_set() else TimeoutError
        except (HeadsetError, CalledOff):
            raise
        except Exception as error:  # bleak passes on the errors of D-Bus and the OS as they are.
            raise ConnectionFailed(
                f"{self.name} {failure} ({describe(error)}). Bring it nearer; if this goes on, switch it off and on."
            ) from error
