"""The Muse S Athena, whose sensors share one characteristic as tagged blocks."""

import logging
import struct

import numpy as np

from ictalog_bridge.family import BleWire, Session
from ictalog_bridge.protocols.decoding import Counter, Decoder
from ictalog_bridge.protocols.muse_control import (
    CONTROL,
    G_PER_COUNT,
    LABELS,
    RATE_HZ,
    Replies,
    characteristic,
    command,
)
from ictalog_bridge.stream import Block, StreamInfo

SENSORS = characteristic(0x13)
MORE_SENSORS = characteristic(0x14)
UV_PER_COUNT = 1450 / 16383
_PACKET_HEADER_BYTES = 9
_BLOCK_HEADER_BYTES = 5
_PAYLOAD_BYTES = {0x11: 28, 0x12: 28, 0x34: 30, 0x35: 40, 0x36: 40, 0x47: 36, 0x53: 24, 0x88: 20, 0x98: 20}
_EEG_SAMPLES = {0x11: 4, 0x12: 2}
_MOTION, _BATTERY_2026, _BATTERY_2025 = 0x47, 0x88, 0x98
_LONG_LOSS_PACKETS = range(10, 2000)
# Each command, and the pause after it in seconds. The first 'dc001' alone does not start the stream.
_START = (("v6", 0.2), ("s", 0.2), ("h", 0.2), ("p21", 0.2), ("s", 0.2), ("dc001", 0.05), ("dc001", 0.1), ("L1", 0.3))
_SECOND_START = ("p21", "dc001", "L1", "h", "p21", "dc001", "L1")


class AthenaDecoder(Decoder):
    """Goes by each block's tag, because what a preset contains differs between firmware versions."""

    def __init__(self) -> None:
        super().__init__()
        self.unknown_tags: dict[int, int] = {}
        self._replies = Replies()
        self._replied_percent = 100.0
        self._counter: Counter[tuple[int, int, bytes]] = Counter(256)
        self._last: tuple[int, int] | None = None
        self._end_index = self._eeg_blocks = self._packets = 0

    def feed(self, data: bytes, sender: str = "") -> list[Block]:
        if sender == CONTROL:
            if (percent := self._replies.battery_percent(data)) is not None:
                self.battery_percent = self._replied_percent = percent
            return []
        blocks = []
        while len(data) > _PACKET_HEADER_BYTES and data[0] > _PACKET_HEADER_BYTES:
            if len(data) < data[0] and self._last is None:
                self.warning = "The Muse's packets arrive cut short. Use a Bluetooth adapter of version 4.2 or later."
            blocks += self._read_packet(data[: data[0]])
            data = data[data[0] :]
        return blocks

    def _read_packet(self, packet: bytes) -> list[Block]:
        self._packets += 1
        packet_counter = int.from_bytes(packet[1:3], "little")
        at = _PACKET_HEADER_BYTES
        blocks = []
        while at + _BLOCK_HEADER_BYTES <= len(packet):
            tag, counter = packet[at : at + 2]
            if tag not in _PAYLOAD_BYTES:
                self._count_unknown(tag)
                break
            start = at + _BLOCK_HEADER_BYTES
            at = at + _BLOCK_HEADER_BYTES + _PAYLOAD_BYTES[tag]
            if at > len(packet):
                break
            if tag in _EEG_SAMPLES:
                ready = self._counter.push(counter, (packet_counter, tag, packet[start:at]))
                blocks += [self._read_eeg(number, *item) for number, item in ready]
            else:
                self._read_other(tag, packet[start:at])
        return blocks

    def _count_unknown(self, tag: int) -> None:
        self.unknown_tags[tag] = self.unknown_tags.get(tag, 0) + 1
        # Not at the first, which may be a damaged packet.
        if self.unknown_tags[tag] == 3:
            logging.getLogger(__name__).warning(
                "The Muse sends data of an unknown kind (tag %02x), and EEG after it is lost. Update ictalog.", tag
            )

    def _read_eeg(self, number: int, packet_counter: int, tag: int, payload: bytes) -> Block:
        samples = _EEG_SAMPLES[tag]
        if self._last:
            lost = number - self._last[0] - 1
            lost_packets = (packet_counter - self._last[1] - 1) % 65536
            if lost_packets in _LONG_LOSS_PACKETS:
                # The block counter wraps in seconds, but the packet counter tells how many times it did.
                lost += 256 * max(round((lost_packets * self._eeg_blocks / self._packets - lost) / 256), 0)
            self._end_index += lost * samples
        self._last = (number, packet_counter)
        self.warning = None
        self.cycle_samples = 256 * samples
        self._eeg_blocks += 1
        self._end_index += samples
        packed = int.from_bytes(payload, "little")
        counts = np.array([packed >> 14 * place & 0x3FFF for place in range(16)]).reshape(samples, -1)
        return Block(self._end_index - samples, (counts[:, : len(LABELS)].T - 8192) * UV_PER_COUNT)

    def _read_other(self, tag: int, payload: bytes) -> None:
        if tag == _MOTION:
            for counts in struct.iter_unpack("<3h6x", payload):
                self.acceleration_g.append(tuple(count * G_PER_COUNT for count in counts))
        elif tag in (_BATTERY_2025, _BATTERY_2026):
            # The newer tag's scale is unconfirmed, so it may never claim more than the status reply did.
            most = self._replied_percent if tag == _BATTERY_2026 else 100
            self.battery_percent = min(int.from_bytes(payload[:2], "little") / 256, most)


def start(headset: BleWire) -> Session:
    headset.subscribe(SENSORS)
    headset.subscribe(MORE_SENSORS, required=False)
    for text, pause_s in _START:
        headset.write(CONTROL, command(text))
        headset.pause(pause_s)
    headset.write(CONTROL, command("s"))
    if not headset.peek(bool, 3, SENSORS):
        for text in _SECOND_START:
            headset.write(CONTROL, command(text))
            headset.pause(0.2)
    return Session(StreamInfo("Muse S Athena", LABELS, RATE_HZ), AthenaDecoder())
