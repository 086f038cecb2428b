"""The board's side of the Ganglion protocol."""

import numpy as np
from numpy.typing import NDArray

from ictalog_bridge.emulators.device import (
    BleDevice,
    Characteristic,
    Microvolts,
    Notification,
    Tape,
    digitise,
    pack_fields,
)
from ictalog_bridge.protocols.ganglion import ANCHOR_PADDING, CONTROL, DATA, SERVICE, UV_PER_COUNT, VERSION

_DEVICE_INFORMATION = "0000180a-0000-1000-8000-00805f9b34fb"


class GanglionEmulator(BleDevice):
    """Plays `uv`, shaped (4, n) at 200 Hz."""

    def __init__(self, uv: Microvolts, firmware: int = 3) -> None:
        self.name = "Ganglion 1.3 (1a2b)" if firmware == 3 else "Ganglion-1a2b"
        self.packet_rate_hz = (100 if firmware == 3 else 101) * 200 / 201
        self.characteristics = {
            DATA: Characteristic(SERVICE, ("read", "notify")),
            CONTROL: Characteristic(SERVICE, ("write-without-response", "write")),
            VERSION: Characteristic(_DEVICE_INFORMATION, ("read",), b"3.0.2" if firmware == 3 else b"2.0.1"),
        }
        self._firmware = firmware
        self._bits = 19
        self._sent = 0
        self._tape = Tape(digitise(uv, UV_PER_COUNT, 24, signed=True))
        self._last = np.zeros((1, 4), np.int64)

    def receive(self, uuid: str, data: bytes) -> list[Notification]:
        # The board obeys only the first character of a write.
        if data[:1] in (b"b", b"s"):
            self.streaming = data[:1] == b"b"
            self._sent = 0
        self._bits = {b"n": 18, b"N": 19}.get(data[:1], self._bits)
        return []

    def packets(self, count: int) -> list[Notification]:
        return [(DATA, self._packet()) for _ in range(count)]

    def _packet(self) -> bytes:
        number = self._sent
        self._sent = self._sent + 1
        if self._firmware == 3:
            if number and number % 100 == 0:
                self._tape.take(1)  # The conversion that firmware 2 sent as its anchor is dropped.
            return self._compress(number % 100, self._tape.take(2) >> 24 - self._bits)
        if number % 101 == 0:
            self._last = self._tape.take(1)
            return b"\0" + pack_fields(self._last, 24).to_bytes(12) + ANCHOR_PADDING
        counts = np.vstack([self._last[-1:], self._tape.take(2)])
        self._last = counts
        return self._compress(number % 101, -np.diff(counts, axis=0))

    def _compress(self, place: int, values: NDArray[np.int64]) -> bytes:
        signed_in_lowest_bit = values & ~1 | (values < 0)
        packed = pack_fields(signed_in_lowest_bit, self._bits).to_bytes(self._bits)
        return bytes([place + (100 if self._bits == 19 else 0)]) + packed.ljust(19, b"\0")
