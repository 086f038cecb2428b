"""Upside Down Labs' NPG-Lite over Bluetooth LE."""

import struct
from itertools import pairwise

import numpy as np

from ictalog_bridge.errors import ConnectionFailed
from ictalog_bridge.family import BleFamily, BleWire, Request, Session, positive_number
from ictalog_bridge.protocols import chords
from ictalog_bridge.protocols.decoding import Counter, Decoder, to_blocks
from ictalog_bridge.stream import Block, StreamInfo

SERVICE = "4fafc201-1fb5-459e-8fcc-c5c9c331914b"
DATA = "beb5483e-36e1-4688-b7f5-ea07361b26a8"
CONTROL = "0000ff01-0000-1000-8000-00805f9b34fb"
BATTERY = "f633d0ec-46b4-43c1-a39f-1ca06d0602e1"
RATE_HZ = 500
_FULL_SCALE = 4096


def _records(data: bytes, channels: int) -> list[tuple[int, ...]]:
    """Each record's counter and counts, or nothing if this cannot be a notification of that many channels."""
    if len(data) % (1 + 2 * channels):
        return []
    records = list(struct.iter_unpack(f">B{channels}H", data))
    counts_up = all((later[0] - earlier[0]) % 256 < 32 for earlier, later in pairwise(records))
    return records if counts_up and all(max(record) < _FULL_SCALE for record in records) else []


class NpgDecoder(Decoder):
    cycle_samples = 256

    def __init__(self, channels: int, uv_per_count: float) -> None:
        super().__init__()
        self._channels = channels
        self._uv_per_count = uv_per_count
        self._counter: Counter[tuple[int, ...]] = Counter(256)

    def feed(self, data: bytes, sender: str = DATA) -> list[Block]:
        if sender == BATTERY and len(data) == 1:
            self.battery_percent = min(data[0], 100)
        if sender != DATA:
            return []
        ready = [pair for record in _records(data, self._channels) for pair in self._counter.push(record[0], record)]
        counts = np.array([record[1:] for _, record in ready])
        return to_blocks([number for number, _ in ready], (counts - _FULL_SCALE // 2) * self._uv_per_count)


def _count_channels(notifications: list[bytes]) -> int | None:
    """From the data, because older boards do not say it in their name."""
    return next((count for data in notifications for count in (3, 6) if _records(data, count)), None)


def start(board: BleWire, request: Request) -> Session:
    board.subscribe(DATA)
    board.subscribe(BATTERY, required=False)
    board.write_on_close(CONTROL, b"STOP", response=True)
    board.write(CONTROL, b"START", response=True)
    if not (channels := _count_channels(board.peek(_count_channels, 10, DATA))):
        raise ConnectionFailed(f"{board.name} connected but sent no EEG. Charge it, and switch it off and on.")
    uv_per_count, note = chords.scale(chords.BOARDS["NPG-LITE"], request)
    info = StreamInfo("NPG-Lite", ("",) * channels, RATE_HZ, (note,))
    return Session(info, NpgDecoder(channels, uv_per_count), spare_inputs=True)


# The service's UUID is that of a stock ESP32 example, so only the name tells an NPG-Lite.
FAMILY = BleFamily(
    device="NPG-Lite", start=start, name_prefixes=("NPG",), settings={"scale": positive_number}, needs_channels=True
)
