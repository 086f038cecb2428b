"""The OpenBCI Cyton's 33-byte packets, with or without the Daisy board."""

import re

import numpy as np
from numpy.typing import NDArray

from ictalog_bridge.errors import HeadsetError
from ictalog_bridge.family import Request, SerialFamily, SerialWire, Session, whole_number
from ictalog_bridge.placement import UNUSED
from ictalog_bridge.protocols.decoding import Decoder, Framer, signed_24_bit, to_blocks
from ictalog_bridge.stream import Block, Polarity, StreamInfo

PACKET_BYTES = 33
PACKET_RATE_HZ = 250
HEADER = 0xA0
FOOTER = 0xC0
UV_PER_COUNT = 4.5e6 / 24 / (2**23 - 1)
LABELS = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")
DAISY_LABELS = (*LABELS, "F7", "F8", "F3", "F4", "T7", "T8", "P3", "P4")
OFF_COMMANDS = b"12345678qwertyui"
_G_PER_COUNT = 0.000125
_BANNER_OR_FAILURE = re.compile(rb"(OpenBCI|Failure).*\$\$\$", re.DOTALL)


class CytonDecoder(Decoder):
    """Gives the scalp's potential. With the standard wiring, the board sends the reference minus the electrode."""

    def __init__(self, daisy: bool = False, reversed_wiring: bool = False) -> None:
        super().__init__()
        self._uv_per_count = UV_PER_COUNT if reversed_wiring else -UV_PER_COUNT
        self.cycle_samples = 128 if daisy else 256
        self._daisy = daisy
        self._framer = Framer(bytes([HEADER]), PACKET_BYTES, range(FOOTER, FOOTER + 16))
        self._unpaired: tuple[int, NDArray[np.float64]] | None = None

    def feed(self, data: bytes, sender: str = "") -> list[Block]:
        numbers, packets = self._framer.feed(data)
        if not numbers:
            return []
        motion = packets[packets[:, 26:32].any(axis=1) & (packets[:, 32] == FOOTER), 26:32]
        self.acceleration_g.extend(map(tuple, (motion.view(">i2") * _G_PER_COUNT).tolist()))
        uv = signed_24_bit(packets[:, 2:26].reshape(-1, 8, 3)).astype(np.float64) * self._uv_per_count
        return self._join_pairs(np.array(numbers), uv) if self._daisy else to_blocks(numbers, uv)

    def _join_pairs(self, numbers: NDArray[np.int64], uv: NDArray[np.float64]) -> list[Block]:
        """An even packet holds channels 9-16 and the next one 1-8. The board's packet 0 is invalid."""
        if self._unpaired is not None:
            numbers = np.concatenate([[self._unpaired[0]], numbers])
            uv = np.vstack([self._unpaired[1], uv])
        self._unpaired = int(numbers[-1]), uv[-1]
        even = np.flatnonzero((numbers[:-1] % 2 == 0) & (np.diff(numbers) == 1) & (numbers[:-1] > 0))
        return to_blocks(numbers[even] // 2, np.hstack([uv[even + 1], uv[even]]))


def start(port: SerialWire, request: Request) -> Session:
    port.write_on_close(b"s")
    if "radio" in request.settings:
        port.write(bytes([0xF0, 0x02, request.settings["radio"]]))
        port.read_until(_has_ended, timeout_s=1)
    # Opening the port does not reset the board, which may still be streaming.
    port.write(b"s")
    port.drain(quiet_s=0.3, timeout_s=3)
    port.write(b"v")
    banner = port.read_until(_BANNER_OR_FAILURE.search, timeout_s=3)
    if b"OpenBCI" not in banner:
        raise HeadsetError(
            f"The dongle on {port.name} cannot reach the Cyton. Set the board's switch to PC and check its battery."
            if b"Failure" in banner
            else f"No Cyton answered on {port.name}. Check the port, and set the dongle's switch to GPIO6."
        )
    # The packets do not state the gain, so it is set to the default that UV_PER_COUNT assumes.
    port.write(b"d")
    port.read_until(_has_ended, timeout_s=1)
    if daisy := b"Daisy" in banner:
        info = StreamInfo("OpenBCI Cyton with Daisy", DAISY_LABELS, PACKET_RATE_HZ / 2, polarity=Polarity.SCALP)
    else:
        info = StreamInfo("OpenBCI Cyton", LABELS, PACKET_RATE_HZ, polarity=Polarity.SCALP)
    # An input with nothing on it would feed its noise to the bias drive, and so to every other channel.
    for command, name in zip(OFF_COMMANDS[: len(info.labels)], request.options.channels or (), strict=False):
        if name in UNUSED:
            port.write(bytes([command]))
            port.pause(0.05)
    port.write(b"b")
    return Session(info, CytonDecoder(daisy, reversed_wiring=request.options.wiring == "reversed"))


def _has_ended(reply: bytes) -> bool:
    return b"$$$" in reply


FAMILY = SerialFamily(
    device="OpenBCI Cyton", start=start, baud=115200, usb_ids=("0403:6015",), settings={"radio": whole_number(1, 25)}
)
