"""The headset's side of both Muse protocols."""

import json
import struct

from ictalog_bridge.emulators.device import (
    BleDevice,
    Characteristic,
    Microvolts,
    Notification,
    Tape,
    digitise,
    pack_fields,
)
from ictalog_bridge.protocols import athena, muse
from ictalog_bridge.protocols.muse_control import CONTROL, RATE_HZ, SERVICE, characteristic

_PIECE = 19


class _AnyMuse(BleDevice):
    advertised_services = (SERVICE,)

    def __init__(self, sensors: list[str], battery_percent: float) -> None:
        self.battery_percent = battery_percent
        self.commands: list[str] = []
        self.characteristics = {CONTROL: Characteristic(SERVICE, ("write-without-response", "notify"))}
        self.characteristics |= dict.fromkeys(sensors, Characteristic(SERVICE, ("notify",)))
        self._sent = 0

    def receive(self, uuid: str, data: bytes) -> list[Notification]:
        if uuid != CONTROL or data[:1] != bytes([len(data) - 1]) or not data.endswith(b"\n"):
            return []
        self.commands.append(text := data[1:-1].decode())
        self.streaming = text != "h" and (self.streaming or self._is_start())
        status = {"hn": self.name, "bp": round(self.battery_percent), "ps": 33} if text == "s" else {}
        reply = json.dumps({**status, "rc": 0}, separators=(",", ":")).encode()
        pieces = [reply[at : at + _PIECE] for at in range(0, len(reply), _PIECE)]
        return [(CONTROL, bytes([len(piece)]) + piece.ljust(_PIECE, b"9")) for piece in pieces]

    def _is_start(self) -> bool:
        return self.commands[-1] == "d"


class MuseEmulator(_AnyMuse):
    """A Muse 2016, 2 or S. Plays `uv`, shaped (4, n) at 256 Hz."""

    name = "Muse-1A2B"
    packet_rate_hz = RATE_HZ / muse.PACKET_SAMPLES

    def __init__(self, uv: Microvolts, battery_percent: float = 80, first_counter: int = 65500) -> None:
        super().__init__([characteristic(number) for number in range(0x03, 0x0C)], battery_percent)
        self._tape = Tape(digitise(uv, muse.UV_PER_COUNT, 12))
        self._sent = first_counter

    def packets(self, count: int) -> list[Notification]:
        sent: list[Notification] = []
        for _ in range(count):
            counter = (self._sent % 65536).to_bytes(2)
            counts = self._tape.take(muse.PACKET_SAMPLES)
            # The order in which a real headset sends its electrodes.
            sent += [(muse.EEG[row], counter + pack_fields(counts[:, row], 12).to_bytes(18)) for row in (3, 2, 0, 1)]
            if self._sent % 21 == 0:
                sent.append((muse.TELEMETRY, counter + struct.pack(">H16x", round(self.battery_percent * 512))))
                sent.append((muse.ACCELEROMETER, counter + struct.pack(">3h", 0, 0, 16384) * 3))
            self._sent += 1
        return sent


class AthenaEmulator(_AnyMuse):
    """A Muse S Athena. Plays `uv`, shaped (4, n) at 256 Hz."""

    name = "MuseS-3C4D"
    packet_rate_hz = RATE_HZ / 16

    def __init__(self, uv: Microvolts, battery_percent: float = 80) -> None:
        super().__init__([athena.SENSORS, athena.MORE_SENSORS], battery_percent)
        self._tape = Tape(digitise(uv, athena.UV_PER_COUNT, 14))

    def _is_start(self) -> bool:
        self._sent = 0
        return self.commands[-2:] == ["dc001", "dc001"]

    def packets(self, count: int) -> list[Notification]:
        return [(athena.SENSORS, self._packet()) for _ in range(count)]

    def _packet(self) -> bytes:
        def block(tag: int, counter: int, payload: bytes) -> bytes:
            return bytes([tag, counter % 256, 0, 0, 0]) + payload

        body = block(0x47, self._sent, struct.pack("<3h6x", 0, 0, 16384) * 3)
        if self._sent % 16 == 0:
            body += block(0x88, self._sent // 16, struct.pack("<H18x", round(self.battery_percent * 256)))
        for number in range(4 * self._sent, 4 * self._sent + 4):
            body += block(0x11, number, pack_fields(self._tape.take(4).ravel()[::-1], 14).to_bytes(28, "little"))
        self._sent += 1
        return struct.pack("<BH6x", 9 + len(body), (self._sent - 1) % 65536) + body
