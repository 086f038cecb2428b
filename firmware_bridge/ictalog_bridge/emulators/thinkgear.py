"""The module's side of the ThinkGear protocol."""

from ictalog_bridge.emulators.device import Microvolts, Tape, digitise
from ictalog_bridge.protocols.thinkgear import (
    CONNECTED,
    DENIED,
    DISCONNECTED,
    POOR_SIGNAL,
    RATE_HZ,
    RAW,
    SYNC,
    UV_PER_COUNT,
)


def packet(payload: bytes) -> bytes:
    return SYNC + bytes([len(payload)]) + payload + bytes([~sum(payload) & 0xFF])


class ThinkGearEmulator:
    """Plays `uv`, shaped (1, n) at 512 Hz. The `variant` is a module, a toy without raw EEG at first, or a dongle."""

    packet_rate_hz = float(RATE_HZ)

    def __init__(self, uv: Microvolts, variant: str = "module") -> None:
        self.streaming = True
        self.sends_raw = variant == "module"
        self.poor_signal = 0
        self._variant = variant
        self._sent = 0
        self._tape = Tape(digitise(uv, UV_PER_COUNT, 12, signed=True))

    def receive(self, data: bytes) -> bytes:
        replies = b""
        for command in data:
            if self._variant == "toy" and command == 0x02:
                self.sends_raw = True
            elif self._variant == "dongle" and command in (0xC0, 0xC1, 0xC2):
                replies += self._join_or_leave(joins=command != 0xC1)
        return replies

    def _join_or_leave(self, joins: bool) -> bytes:
        """The strictest reading of the protocol: a request that changes nothing is denied."""
        if joins == self.sends_raw:
            return packet(bytes([DENIED, 0]))
        self.sends_raw = joins
        return packet(bytes([CONNECTED if joins else DISCONNECTED, 2, 0x7A, 0x3F]))

    def packets(self, count: int) -> bytes:
        sent = []
        for _ in range(count):
            if self._sent % RATE_HZ == 0:
                sent.append(packet(self._status()))
            if self.sends_raw:
                sent.append(packet(bytes([RAW, 2]) + self._tape.take(1).astype(">i2").tobytes()))
            self._sent += 1
        return b"".join(sent)

    def _status(self) -> bytes:
        if self._variant == "dongle" and not self.sends_raw:
            return b"\xd4\x01\x00"
        return bytes([POOR_SIGNAL, self.poor_signal, 0x83, 24, *range(24), 0x04, 50, 0x05, 50])
