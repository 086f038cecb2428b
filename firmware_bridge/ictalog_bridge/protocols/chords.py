"""Arduino-like boards that run Upside Down Labs' Chords firmware, over USB."""

import re
from typing import NamedTuple

from ictalog_bridge.errors import ConnectionFailed, HeadsetError
from ictalog_bridge.family import Request, SerialFamily, SerialWire, Session, positive_number
from ictalog_bridge.protocols.decoding import Decoder, Framer, to_blocks
from ictalog_bridge.stream import Block, StreamInfo

SYNC = b"\xc7\x7c"
END = 0x01
_BAUDS = (230400, 115200)
_ASSUMED_GAIN = 1000
_MEASURE_S = 2


class Board(NamedTuple):
    bits: int
    rate_hz: int | None
    """None where it must be measured, because firmware versions differ."""
    reference_v: float


BOARDS = {
    **dict.fromkeys(("UNO-R3", "GENUINO-UNO", "UNO-CLONE", "NANO-CLASSIC", "NANO-CLONE"), Board(10, 250, 5)),
    **dict.fromkeys(("MEGA-2560-R3", "MEGA-2560-CLONE"), Board(10, 250, 5)),
    **dict.fromkeys(("RPI-PICO-RP2040", "STM32F4-BLACK-PILL", "NPG-LITE"), Board(12, 500, 3.3)),
    "UNO-R4": Board(14, 500, 5),
    "GIGA-R1": Board(16, 500, 3.3),
    "STM32G4-CORE-BOARD": Board(12, None, 3.3),
    "ESP32-S3": Board(12, 250, 3.3),
}
_NAME = re.compile("|".join(BOARDS).encode())


class ChordsDecoder(Decoder):
    cycle_samples = 256

    def __init__(self, channels: int, bits: int, uv_per_count: float) -> None:
        super().__init__()
        self._framer = Framer(SYNC, 2 * channels + 4, {END})
        self._bits = bits
        self._uv_per_count = uv_per_count

    def feed(self, data: bytes, sender: str = "") -> list[Block]:
        numbers, packets = self._framer.feed(data)
        counts = packets[:, 3:-1].copy().view(">u2").astype(int)
        possible = (counts < 2**self._bits).all(axis=1)
        kept = [number for number, is_possible in zip(numbers, possible, strict=True) if is_possible]
        return to_blocks(kept, (counts[possible] - 2 ** (self._bits - 1)) * self._uv_per_count)


def scale(board: Board, request: Request) -> tuple[float, str]:
    """Microvolts per count, and the note that says how far to trust it."""
    if "scale" in request.settings:
        given = request.settings["scale"]
        return given, f"This board is uncalibrated: its microvolts rest on your scale of {given:g} µV per count."
    assumed = board.reference_v / 2**board.bits / _ASSUMED_GAIN * 1e6
    return assumed, (
        f"This board is uncalibrated: {assumed:.4g} µV per count assumes an amplifier gain of {_ASSUMED_GAIN}. "
        "If you know better, add ,scale= and the µV per count to the source."
    )


def _identify(port: SerialWire) -> str:
    port.pause(2)  # Many Arduinos reboot when the port is opened.
    for baud in _BAUDS * 2:
        port.set_baud(baud)
        port.write(b"STOP\n")
        port.pause(1.5)
        port.drain(quiet_s=0.1, timeout_s=1)
        for _ in range(2):
            port.write(b"WHORU\n")
            reply = port.read_until(lambda text: b"\n" in text.lstrip(), timeout_s=2)
            if found := _NAME.search(reply):
                return found[0].decode()
            if re.fullmatch(rb"[A-Z][A-Z0-9-]{4,40}", reply.strip()):
                raise HeadsetError(
                    f"The Chords board '{reply.strip().decode()}' on {port.name} is not one that ictalog knows. "
                    "Update ictalog, or have the board print text lines."
                )
    raise HeadsetError(
        f"No Chords board answered on {port.name}. Check the port, and load the Chords firmware for your board "
        "(a clone needs the clone build)."
    )


def _count_channels(chunks: list[bytes]) -> int | None:
    """From the spacing of the packets, because one name covers boards with different numbers of pins."""
    data = b"".join(chunks)[-512:]
    return next((count for count in range(1, 33) if len(Framer(SYNC, 2 * count + 4, {END}).feed(data)[0]) > 3), None)


def _measure_rate_hz(port: SerialWire, channels: int) -> int:
    before = sum(map(len, port.peek(bool, 0)))
    after = sum(map(len, port.peek(lambda _: False, _MEASURE_S)))
    return 500 if (after - before) / (2 * channels + 4) / _MEASURE_S > 375 else 250


def start(port: SerialWire, request: Request) -> Session:
    port.write_on_close(b"STOP\n")
    name = _identify(port)
    board = BOARDS[name]
    port.drain(quiet_s=0.1, timeout_s=1)
    # Any byte can halt the stream, so nothing is sent from here to the end.
    port.write(b"START\n")
    if not (channels := _count_channels(port.peek(_count_channels, timeout_s=4))):
        raise ConnectionFailed(f"The {name} on {port.name} answered but sent no EEG. Unplug it and plug it back in.")
    rate_hz = request.options.rate_hz or board.rate_hz or _measure_rate_hz(port, channels)
    uv_per_count, note = scale(board, request)
    info = StreamInfo(f"Chords {name}", ("",) * channels, rate_hz, (note,))
    return Session(info, ChordsDecoder(channels, board.bits, uv_per_count), spare_inputs=True, rate_is_claimed=True)


FAMILY = SerialFamily(
    device="Chords board",
    start=start,
    baud=_BAUDS[0],
    usb_ids=(
        ":0042",
        ":0043",
        ":0069",
        ":00c0",
        ":0243",
        ":0266",
        ":1001",
        ":1002",
        ":5740",
        ":6001",
        ":7523",
        ":8040",
    ),
    settings={"scale": positive_number},
    needs_channels=True,
)
