"""The OpenBCI Ganglion's 20-byte packets: differences on firmware 2, absolute samples on firmware 3."""

import numpy as np

from ictalog_bridge.family import BleFamily, BleWire, Request, Session, whole_number
from ictalog_bridge.protocols.decoding import Counter, Decoder, signed_24_bit
from ictalog_bridge.stream import Block, StreamInfo

SERVICE = "0000fe84-0000-1000-8000-00805f9b34fb"
DATA = "2d30c082-f39f-4ce6-923f-3484ea480596"
CONTROL = "2d30c083-f39f-4ce6-923f-3484ea480596"
VERSION = "00002a28-0000-1000-8000-00805f9b34fb"
RATE_HZ = 200
UV_PER_COUNT = 1.2e6 / (8388607 * 1.5 * 51)
ANCHOR_PADDING = b"ABCDEFG"
_PACKET_BYTES = 20
_G_PER_COUNT = 0.016


class _GanglionDecoder(Decoder):
    def __init__(self) -> None:
        super().__init__()
        self._axes_g = [0.0, 0.0, 0.0]

    def _fields(self, packet: bytes, bits: int) -> list[list[int]]:
        """Two samples of four channels. The lowest bit of each field is its sign."""
        if bits == 18 and 1 <= (axis := packet[0] % 10) <= 3:
            self._axes_g[axis - 1] = int.from_bytes(packet[19:], signed=True) * _G_PER_COUNT
            self.acceleration_g.append(tuple(self._axes_g))
        packed = int.from_bytes(packet[1 : 1 + bits])
        fields = [packed >> bits * place & (1 << bits) - 1 for place in reversed(range(8))]
        values = [field - (field % 2 << bits) for field in fields]
        return [values[:4], values[4:]]


class Firmware2Decoder(_GanglionDecoder):
    """A cycle is one whole sample, the anchor, then 100 packets of differences. A loss spoils the rest of it."""

    cycle_samples = 201

    def __init__(self) -> None:
        super().__init__()
        self._counter: Counter[bytes] = Counter(101)
        self._counts = np.zeros(4, np.int64)
        self._next_number: int | None = None

    def feed(self, data: bytes, sender: str = "") -> list[Block]:
        if len(data) != _PACKET_BYTES or data[0] > 200:
            return []
        blocks = []
        for number, packet in self._counter.push(data[0] - 100 if data[0] > 100 else data[0], data):
            cycle, place = divmod(number, 101)
            if place == 0:
                counts = signed_24_bit(np.frombuffer(packet[1:13], np.uint8).reshape(1, 4, 3)).astype(np.int64)
            elif number == self._next_number:
                counts = self._counts - np.cumsum(self._fields(packet, 19 if packet[0] > 100 else 18), axis=0)
            else:
                continue
            self._counts = counts[-1]
            self._next_number = number + 1
            blocks.append(Block(cycle * 201 + max(2 * place - 1, 0), counts.T * UV_PER_COUNT))
        return blocks


class Firmware3Decoder(_GanglionDecoder):
    """A cycle is 100 packets of two samples, and one conversion that the board never sends.

    That one is put midway between its neighbours. Left out, it would make the time run 0.5% short.
    """

    cycle_samples = 201

    def __init__(self) -> None:
        super().__init__()
        self._counter: Counter[bytes] = Counter(100)
        self._started = False
        self._last: Block | None = None

    def feed(self, data: bytes, sender: str = "") -> list[Block]:
        # IDs may run one low after the start, and a 19-bit packet numbered 99 would be read as 18-bit noise.
        if len(data) != _PACKET_BYTES or data[0] >= 200 or (data[0] == 99 and not self._started):
            return []
        self._started = True
        blocks = []
        for number, packet in self._counter.push(data[0] % 100, data):
            bits = 19 if packet[0] >= 100 else 18
            uv = np.array(self._fields(packet, bits)) * (2 ** (24 - bits) * UV_PER_COUNT)
            block = Block(2 * number + number // 100, uv.T)
            last = self._last
            if last and block.start_index == last.end_index + 1:
                block = Block(last.end_index, np.column_stack([(last.uv[:, -1] + uv[0]) / 2, block.uv]))
            blocks.append(block)
            self._last = block
        return blocks


def _shows_firmware_2(packets: list[bytes]) -> bool:
    return any(packet[:1] == b"\xc8" or (packet[:1] == b"\0" and packet.endswith(ANCHOR_PADDING)) for packet in packets)


def start(board: BleWire, request: Request) -> Session:
    firmware = request.settings.get("firmware")
    if firmware is None and (version := board.read_value(VERSION)):
        firmware = 3 if version.startswith(b"3") else 2
    board.subscribe(DATA)
    board.write_on_close(CONTROL, b"s")
    board.pause(0.1)
    # The accelerometer stays off: it costs a bit of each sample, and disturbs channel 4 before firmware 3.0.2.
    board.write(CONTROL, b"b")
    if firmware is None:
        seen = board.peek(lambda packets: len(packets) > 250 or _shows_firmware_2(packets), 3, DATA)
        firmware = 2 if _shows_firmware_2(seen) else 3
    notes = ("Ganglion firmware 2 loses up to a second with each lost packet. Update the board to firmware 3.",)
    info = StreamInfo(f"OpenBCI Ganglion (firmware {firmware})", ("",) * 4, RATE_HZ, notes if firmware == 2 else ())
    return Session(info, Firmware2Decoder() if firmware == 2 else Firmware3Decoder(), spare_inputs=True)


FAMILY = BleFamily(
    device="OpenBCI Ganglion",
    start=start,
    name_prefixes=("Ganglion", "Simblee"),
    settings={"firmware": whole_number(2, 3)},
    needs_channels=True,
)
