"""NeuroSky's ThinkGear stream: the MindWave, the MindWave Mobile and bare TGAM modules."""

import math
import re
from collections.abc import Iterator

from ictalog_bridge.errors import HeadsetError
from ictalog_bridge.family import Request, SerialFamily, SerialWire, Session
from ictalog_bridge.protocols.decoding import Decoder, to_blocks
from ictalog_bridge.stream import Block, StreamInfo

RATE_HZ = 512
UV_PER_COUNT = 1.8 / 4096 / 2000 * 1e6
SYNC = b"\xaa\xaa"
RAW, POOR_SIGNAL = 0x80, 0x02
NO_CONTACT = 200
CONNECTED, NOT_FOUND, DISCONNECTED, DENIED, STANDBY = range(0xD0, 0xD5)
_LONGEST_PAYLOAD = 169
_RAW_PAYLOAD = 4
_EXTENDED = 0x55
_DONGLE_CODES = frozenset(range(CONNECTED, STANDBY + 1))
_MODULE_BAUD, _DONGLE_BAUD, _TOY_BAUD = 57600, 115200, 9600
_DONGLE_SEARCH_S = 12
_LEAVE, _JOIN_ANY, _JOIN_ONE, _SEND_RAW = b"\xc1", b"\xc2", b"\xc0", b"\x02"
# In samples: a second may be this much short by jitter, and is not a second at all if short by more than this.
_JITTER, _MOST_SHORT = 8, 128


class ThinkGearDecoder(Decoder):
    """There is no counter. Loss shows as bad checksums, and as seconds that hold too few samples."""

    def __init__(self) -> None:
        super().__init__()
        self.codes_seen: set[int] = set()
        self._buffer = b""
        self._index = self._owed = 0
        self._second_began: int | None = None

    def feed(self, data: bytes, sender: str = "") -> list[Block]:
        indices, uv = [], []
        for payload in self._payloads(data):
            for code, value in _rows(payload):
                self.codes_seen.add(code)
                if code == RAW and len(value) == 2:
                    # Off the head the module sends on, but what it sends is not EEG.
                    count = math.nan if self.skin_contact is False else int.from_bytes(value, signed=True)
                    indices.append(self._index)
                    uv.append([count * UV_PER_COUNT])
                    self._index += 1
                elif code == POOR_SIGNAL:
                    self.skin_contact = value[0] < NO_CONTACT
                    self._end_second()
        return to_blocks(indices, uv)

    def _payloads(self, data: bytes) -> Iterator[bytes]:
        buffer = self._buffer + data
        at = 0
        while 0 <= (found := buffer.find(SYNC, at)) < len(buffer) - 2:
            length = buffer[found + 2]
            at = found + 1
            if length > _LONGEST_PAYLOAD:
                continue
            if (end := found + 3 + length) >= len(buffer):
                break
            payload = buffer[found + 3 : end]
            if ~sum(payload) & 0xFF == buffer[end]:
                at = end + 1
                yield payload
            elif length == _RAW_PAYLOAD:
                self._index += 1
        self._buffer = buffer[found if found >= 0 else max(at, len(buffer) - 1) :]

    def _end_second(self) -> None:
        if self._second_began is not None:
            count = self._index - self._second_began
            short = max(round(count / RATE_HZ), 1) * RATE_HZ - count
            if abs(short) <= _MOST_SHORT:
                self._owed = max(self._owed + short, -_MOST_SHORT // 2)
            if self._owed > _JITTER:
                self._index = self._index + self._owed
                self._owed = 0
        self._second_began = self._index


def _rows(payload: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(payload):
        row_began = at
        while at < len(payload) and payload[at] == _EXTENDED:
            at += 1
        if at + 1 >= len(payload):
            return
        code = payload[at]
        extended = at > row_began
        start, length = (at + 1, 1) if code < 0x80 else (at + 2, payload[at + 1])
        if (at := start + length) <= len(payload) and not extended:
            yield code, payload[start:at]


def _codes(chunks: list[bytes]) -> set[int]:
    decoder = ThinkGearDecoder()
    decoder.feed(b"".join(chunks)[-2048:])
    return decoder.codes_seen


def _listen(port: SerialWire, timeout_s: float, for_codes: frozenset[int] = frozenset()) -> set[int]:
    return _codes(port.peek(lambda chunks: _codes(chunks) & {RAW, *for_codes}, timeout_s))


def _start_module(port: SerialWire) -> bool:
    """A module streams unprompted, but one taken from a toy must be told to send raw EEG."""
    codes = _listen(port, 2.5, _DONGLE_CODES)
    if not codes:
        port.set_baud(_TOY_BAUD)
        codes = _listen(port, 1.5, _DONGLE_CODES)
    if codes and not codes & {RAW, *_DONGLE_CODES}:
        port.write(_SEND_RAW)
        port.pause(0.05)
        port.set_baud(_MODULE_BAUD)
        codes = _listen(port, 3)
    return RAW in codes


def _start_dongle(port: SerialWire, headset_id: bytes | None) -> None:
    port.set_baud(_DONGLE_BAUD)
    port.write_on_close(_LEAVE)
    # The dongle may still hold a headset from an earlier run. It may deny a request to join until that is let go.
    port.write(_LEAVE)
    port.read_until(lambda reply: _codes([reply]) & {DISCONNECTED, DENIED, STANDBY}, timeout_s=2)
    port.pause(0.5)
    port.read_until(bool, timeout_s=0.1)
    port.write(_JOIN_ONE + headset_id if headset_id else _JOIN_ANY)
    if RAW not in (codes := _listen(port, _DONGLE_SEARCH_S, frozenset({NOT_FOUND}))):
        raise HeadsetError(
            f"The dongle on {port.name} cannot find the MindWave. Switch it on and check its battery."
            if codes
            else f"No NeuroSky headset is sending on {port.name}. Switch it on, and check the port."
        )


def start(port: SerialWire, request: Request) -> Session:
    if "id" in request.settings or not _start_module(port):
        _start_dongle(port, request.settings.get("id"))
    return Session(StreamInfo("NeuroSky ThinkGear", ("Fp1",), RATE_HZ), ThinkGearDecoder())


def _headset_id(text: str) -> bytes:
    if not re.fullmatch("[0-9A-Fa-f]{4}", text):
        raise ValueError("the headset's four-character ID, such as 7A3F")
    return bytes.fromhex(text)


FAMILY = SerialFamily(
    device="NeuroSky MindWave or TGAM",
    start=start,
    baud=_MODULE_BAUD,
    usb_ids=("1a86:7523", "rfcomm"),
    bluetooth_names=("mindwave", "mindset"),
    settings={"id": _headset_id},
)
