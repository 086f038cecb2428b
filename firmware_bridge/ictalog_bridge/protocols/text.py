"""A home-made board that prints one sample a line, over a serial port or the Nordic UART Service."""

import math
import re
from itertools import pairwise

from ictalog_bridge.errors import HeadsetError
from ictalog_bridge.family import (
    BleFamily,
    BleWire,
    Request,
    SerialFamily,
    SerialWire,
    Session,
    Wire,
    positive_number,
    whole_number,
)
from ictalog_bridge.protocols.decoding import MICROVOLTS_PER, Decoder, to_blocks
from ictalog_bridge.stream import Block, StreamInfo

NUS_SERVICE, NUS_TO_BOARD, NUS_FROM_BOARD = (f"6e40000{n}-b5a3-f393-e0a9-e50e24dcca9e" for n in (1, 2, 3))
_LONGEST_LINE = 1024
_LINES_TO_LEARN_FROM = 24
_MEANT_AS_A_SAMPLE = re.compile(rb"\s*([-+.\d]|nan|inf|ovf)", re.IGNORECASE)
_Numbered = tuple[int, list[float]]


def numbers_in(line: bytes) -> list[float]:
    """The line's numbers, or none if any field is not a finite number."""
    try:
        numbers = [float(field) for field in line.replace(b",", b" ").split()]
    except ValueError:
        return []
    return numbers if len(line) <= _LONGEST_LINE and all(map(math.isfinite, numbers)) else []


class _LineCounter:
    """Numbers lines by a counter that may wrap at any value, or never.

    Lost bytes can splice two lines into a plausible one, so a line counts only once the next has followed on.
    """

    def __init__(self) -> None:
        self._held: _Numbered | None = None
        self._last: int | None = None
        self._lowest = self._highest = self._index = 0

    def push(self, line: _Numbered | None) -> _Numbered | None:
        """Take a counter with its values, or None for an unreadable line. Returns an index with its values."""
        held = self._held
        self._held = line
        if held is None or held[0] == self._last:
            return None
        counter, values = held
        followed = line is not None and line[0] == counter + 1
        ends_a_run = self._last == counter - 1 and (line is None or line[0] <= counter)
        if not (followed or ends_a_run):
            return None
        if self._last is None:
            self._lowest = self._highest = counter
        else:
            self._lowest = min(self._lowest, counter)
            self._highest = max(self._highest, counter)
            self._index += (counter - self._last) % (self._highest - self._lowest + 1)
        self._last = counter
        return self._index, values


class TextDecoder(Decoder):
    def __init__(self, channels: int, counted: bool, uv_per_unit: float = 1) -> None:
        super().__init__()
        self._columns = channels + counted
        self._uv_per_unit = uv_per_unit
        self._counter = _LineCounter() if counted else None
        # The port may open in mid-line, so the first line is spoilt on purpose.
        self._unfinished = b"?"
        self._index = 0

    def feed(self, data: bytes, sender: str = "") -> list[Block]:
        *lines, unfinished = (self._unfinished + data).split(b"\n")
        self._unfinished = unfinished if len(unfinished) <= _LONGEST_LINE else b"?"
        samples = [sample for line in lines if (sample := self._read(line))]
        uv = [[value * self._uv_per_unit for value in values] for _, values in samples]
        return to_blocks([index for index, _ in samples], uv)

    def _read(self, line: bytes) -> _Numbered | None:
        if not _MEANT_AS_A_SAMPLE.match(line):
            return None
        numbers = numbers_in(line)
        whole = len(numbers) == self._columns
        if self._counter:
            whole = whole and numbers[0].is_integer() and abs(numbers[0]) < 2**53
            return self._counter.push((int(numbers[0]), numbers[1:]) if whole else None)
        self._index += 1
        return (self._index - 1, numbers) if whole else None


def _rows(chunks: list[bytes]) -> list[list[float]]:
    return [numbers for line in b"".join(chunks)[-16384:].split(b"\n")[1:-1] if (numbers := numbers_in(line))]


def _learn_format(wire: Wire, request: Request, sender: str, remedy: str) -> Session:
    if not (rate_hz := request.options.rate_hz):
        raise HeadsetError("Text lines do not say their rate. Give the lines per second with --rate, as in --rate 250.")
    rows = _rows(wire.peek(lambda chunks: len(_rows(chunks)) >= _LINES_TO_LEARN_FROM, 6, sender))
    if len(rows) < _LINES_TO_LEARN_FROM // 4:
        raise HeadsetError(f"No lines of numbers came from {wire.name}. {remedy}")
    widths = [len(row) for row in rows]
    columns = max(widths, key=widths.count)
    steps = [later[0] - earlier[0] for earlier, later in pairwise(rows)]
    counts_up = columns > 1 and steps.count(1) > len(steps) / 2
    counted = counts_up and len(request.options.channels or ()) != columns
    uv_per_unit = request.settings.get("scale") or MICROVOLTS_PER[request.options.unit or "uV"]
    notes = [f"This board is uncalibrated: 1 in its lines is taken as {uv_per_unit:g} µV. Add ,scale= to change that."]
    if counts_up and not counted:
        notes.append("The first number of each line looks like a counter. If it is, give --channels one name fewer.")
    info = StreamInfo("home-made board", ("",) * (columns - counted), rate_hz, tuple(notes))
    return Session(info, TextDecoder(columns - counted, counted, uv_per_unit), rate_is_claimed=True)


def start_serial(port: SerialWire, request: Request) -> Session:
    if "baud" in request.settings:
        port.set_baud(request.settings["baud"])
    if "stop" in request.settings:
        port.write_on_close(request.settings["stop"])
    if "start" in request.settings:
        port.pause(2)  # Many Arduinos reboot when the port is opened.
        port.write(request.settings["start"])
    return _learn_format(port, request, "", f"If its speed is not 115200 baud, say so: text:{port.name},baud=57600")


def start_nus(board: BleWire, request: Request) -> Session:
    board.subscribe(NUS_FROM_BOARD)
    if "stop" in request.settings:
        board.write_on_close(NUS_TO_BOARD, request.settings["stop"])
    if "start" in request.settings:
        board.write(NUS_TO_BOARD, request.settings["start"])
    return _learn_format(board, request, NUS_FROM_BOARD, "If it waits for a word, add that to the source: ,start=GO")


def _line(text: str) -> bytes:
    return text.encode(errors="replace") + b"\n"


_SETTINGS = {"scale": positive_number, "start": _line, "stop": _line}
SERIAL_FAMILY = SerialFamily(
    device="home-made board",
    start=start_serial,
    baud=115200,
    settings={**_SETTINGS, "baud": whole_number(300, 12_000_000)},
    needs_channels=True,
    needs_rate=True,
)
NUS_FAMILY = BleFamily(
    device="Nordic UART board",
    start=start_nus,
    service=NUS_SERVICE,
    settings=_SETTINGS,
    needs_channels=True,
    needs_rate=True,
)
