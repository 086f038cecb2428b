"""The Muse 2016, 2 and S, which send each electrode on a characteristic of its own."""

import struct

import numpy as np

from ictalog_bridge.errors import ConnectionFailed
from ictalog_bridge.family import BleFamily, BleWire, Request, Session
from ictalog_bridge.protocols import athena
from ictalog_bridge.protocols.decoding import Decoder
from ictalog_bridge.protocols.muse_control import (
    CONTROL,
    G_PER_COUNT,
    LABELS,
    RATE_HZ,
    SERVICE,
    Replies,
    characteristic,
    command,
)
from ictalog_bridge.stream import Block, StreamInfo

EEG = tuple(characteristic(number) for number in range(0x03, 0x07))
ACCELEROMETER = characteristic(0x0A)
TELEMETRY = characteristic(0x0B)
UV_PER_COUNT = 0.48828125
PACKET_SAMPLES = 12
_PACKET_BYTES = 20
_MODULUS = 65536
# In packets: how long one silent electrode may hold the others up, and how far back is late rather than restarted.
_MOST_WAIT = 8
_MOST_LATE = 64
_KEEP_ALIVE_S = 10


class MuseDecoder(Decoder):
    """Groups the four electrodes' packets by their counter. An electrode whose packet was lost is NaN."""

    cycle_samples = _MODULUS * PACKET_SAMPLES

    def __init__(self) -> None:
        super().__init__()
        self._replies = Replies()
        self._groups: dict[int, dict[int, bytes]] = {}
        self._latest = [-1] * len(EEG)
        self._finished = -1
        self._leap: tuple[int, int, bytes] | None = None

    def feed(self, data: bytes, sender: str = "") -> list[Block]:
        if sender == CONTROL:
            if (percent := self._replies.battery_percent(data)) is not None:
                self.battery_percent = percent
        elif sender == TELEMETRY and len(data) >= 4:
            self.battery_percent = min(int.from_bytes(data[2:4]) / 512, 100)
        elif sender == ACCELEROMETER and len(data) == _PACKET_BYTES:
            for counts in struct.iter_unpack(">3h", data[2:]):
                self.acceleration_g.append(tuple(count * G_PER_COUNT for count in counts))
        elif sender in EEG and len(data) == _PACKET_BYTES:
            self._take(int.from_bytes(data[:2]), EEG.index(sender), data[2:])
            return self._finish()
        return []

    def _take(self, counter: int, channel: int, payload: bytes) -> None:
        newest = max(self._latest)
        step = (counter - newest + _MOST_LATE) % _MODULUS - _MOST_LATE
        number = counter if newest < 0 else newest + step
        leap = self._leap
        self._leap = None
        if newest < 0 or step <= _MOST_WAIT:
            self._file(number, channel, payload)
        elif leap and abs(number - leap[0]) <= _MOST_WAIT:
            self._file(*leap)
            self._file(number, channel, payload)
        else:
            self._leap = number, channel, payload

    def _file(self, number: int, channel: int, payload: bytes) -> None:
        if number > self._finished:
            self._groups.setdefault(number, {})[channel] = payload
            self._latest[channel] = max(self._latest[channel], number)

    def _finish(self) -> list[Block]:
        # Each electrode's packets come in order, so one that has moved on will not fill an older group.
        settled = max(min(self._latest), max(self._latest) - _MOST_WAIT)
        blocks = []
        for number in sorted(number for number in self._groups if number <= settled):
            group = self._groups.pop(number)
            triples = np.frombuffer(b"".join(group.values()), np.uint8).reshape(-1, 6, 3).astype(np.int32)
            uv = np.full((len(EEG), PACKET_SAMPLES), np.nan)
            uv[list(group), 0::2] = triples[..., 0] << 4 | triples[..., 1] >> 4
            uv[list(group), 1::2] = (triples[..., 1] & 0xF) << 8 | triples[..., 2]
            blocks.append(Block(number * PACKET_SAMPLES, (uv - 2048) * UV_PER_COUNT))
            self._finished = number
        return blocks


def start(headset: BleWire, request: Request) -> Session:
    # The name does not reveal an Athena; only its characteristics do.
    is_athena = headset.has(athena.SENSORS)
    if not (is_athena or headset.has(EEG[0])):
        raise ConnectionFailed(
            f"{headset.name} does not offer the EEG of any known Muse. Switch it off and on. "
            "After a firmware update, remove it with 'bluetoothctl remove' and its address."
        )
    headset.subscribe(CONTROL, required=False)
    headset.write_on_close(CONTROL, command("h"))
    headset.write_every(_KEEP_ALIVE_S, CONTROL, command("k"))
    if is_athena:
        return athena.start(headset)
    for uuid in (*EEG, ACCELEROMETER, TELEMETRY):
        headset.subscribe(uuid, required=uuid in EEG)
    # Preset 21 leaves the pulse sensor off, with which the link drops more often.
    for text in ("h", "v1", "p21", "s", "d"):
        headset.pause(0.05)
        headset.write(CONTROL, command(text))
    return Session(StreamInfo("Muse", LABELS, RATE_HZ), MuseDecoder())


FAMILY = BleFamily(device="Muse", start=start, name_prefixes=("Muse",), service=SERVICE)
