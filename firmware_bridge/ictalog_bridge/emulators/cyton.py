"""The board's side of the Cyton protocol."""

import numpy as np

from ictalog_bridge.emulators.device import Microvolts, digitise
from ictalog_bridge.protocols.cyton import FOOTER, HEADER, OFF_COMMANDS, PACKET_BYTES, PACKET_RATE_HZ, UV_PER_COUNT


class CytonEmulator:
    """Plays `uv`, shaped (8, n) at 250 Hz or (16, n) at 125 Hz, round and round.

    `uv` is the scalp's potential. Wired in the standard way, the board sends its negative.
    """

    packet_rate_hz = float(PACKET_RATE_HZ)

    def __init__(self, uv: Microvolts) -> None:
        self.streaming = False
        self._daisy = len(uv) == 16
        counts = digitise(-uv, UV_PER_COUNT, 24, signed=True).astype(">i4").T
        if self._daisy:
            counts = counts.reshape(-1, 2, 8)[:, ::-1]
        as_bytes = np.ascontiguousarray(counts).view(np.uint8).reshape(-1, 8, 4)
        self._payloads = as_bytes[..., 1:].reshape(-1, 24)
        self.inputs_off: set[int] = set()
        self._position = 0
        self._counter = 0

    def receive(self, data: bytes) -> bytes:
        return b"".join(self._obey(chr(byte)) for byte in data)

    def _obey(self, command: str) -> bytes:
        if command in "bsv":
            self.streaming = command == "b"
            self._counter = 0
            self._position += self._position % 2
        if command in "dv":
            self.inputs_off.clear()
        elif ord(command) in OFF_COMMANDS:
            self.inputs_off.add(OFF_COMMANDS.index(ord(command)))
        if command == "v":
            daisy = b"On Daisy ADS1299 Device ID: 0x3E\n" if self._daisy else b""
            return (
                b"OpenBCI V3 8-16 channel\nOn Board ADS1299 Device ID: 0x3E\n"
                + daisy
                + b"LIS3DH Device ID: 0x33\nFirmware: v3.1.2\n$$$"
            )
        if command == "d" and not self.streaming:
            return b"updating channel settings to default$$$"
        return b""

    def packets(self, count: int) -> bytes:
        steps = np.arange(count)
        packets = np.zeros((count, PACKET_BYTES), np.uint8)
        packets[:, 0] = HEADER
        packets[:, 1] = (self._counter + steps) % 256
        packets[:, 32] = FOOTER
        packets[:, 2:26] = self._payloads[(self._position + steps) % len(self._payloads)]
        for number in self.inputs_off:
            # A Daisy's inputs are in the even packets.
            rows = packets[:, 1] % 2 == (number < 8) if self._daisy else np.full(count, number < 8)
            packets[rows, 2 + number % 8 * 3 : 5 + number % 8 * 3] = 0
        self._position += count
        self._counter += count
        return packets.tobytes()
