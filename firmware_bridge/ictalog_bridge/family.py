"""What a headset family tells the bridge about itself, and the wires that its start sequence talks through."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from ictalog_bridge.protocols.decoding import Decoder
from ictalog_bridge.stream import SourceOptions, StreamInfo


class Wire(Protocol):
    """An open path to a headset. Every failure is a HeadsetError."""

    name: str

    def pause(self, seconds: float) -> None: ...

    def peek(self, enough: Callable[[list[bytes]], object], timeout_s: float, sender: str = "") -> list[bytes]:
        """Wait until what has come is `enough`, or time runs out. The decoder still gets it all afterwards."""


class SerialWire(Wire, Protocol):
    def write(self, data: bytes) -> None: ...

    def write_on_close(self, data: bytes) -> None:
        """Set the command that stops the board, however the session ends."""

    def read_until(self, enough: Callable[[bytes], object], timeout_s: float) -> bytes:
        """Take what comes until it is `enough`, or time runs out."""

    def drain(self, quiet_s: float, timeout_s: float) -> None:
        """Discard input until the line has been quiet for `quiet_s`."""

    def set_baud(self, baud: int) -> None:
        """Change speed, and discard what came at the old one."""


class BleWire(Wire, Protocol):
    def has(self, uuid: str) -> bool: ...

    def subscribe(self, uuid: str, required: bool = True) -> None: ...

    def read_value(self, uuid: str) -> bytes | None: ...

    def write(self, uuid: str, data: bytes, response: bool = False) -> None: ...

    def write_on_close(self, uuid: str, data: bytes, response: bool = False) -> None: ...

    def write_every(self, seconds: float, uuid: str, data: bytes) -> None:
        """Set the keep-alive."""


class LslChannel(NamedTuple):
    label: str
    kind: str
    unit: str


class LslWire(Wire, Protocol):
    rate_hz: float
    channels: tuple[LslChannel, ...]


@dataclass(frozen=True)
class Request:
    """What the user asked for. `settings` holds the `name=value` parts of the SOURCE, parsed."""

    options: SourceOptions = field(default_factory=SourceOptions)
    settings: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Session:
    """A started headset. In `info.labels`, "" stands for an input that has no default place on the head."""

    info: StreamInfo
    decoder: Decoder
    spare_inputs: bool = False
    """Inputs are sent whether wired or not, so the user may name only the first few."""
    rate_is_claimed: bool = False
    """The rate is someone's word, to be checked against the clock."""


@dataclass(frozen=True, kw_only=True)
class Family:
    device: str
    settings: Mapping[str, Callable[[str], object]] = field(default_factory=dict)
    """A parser for each setting that a SOURCE may carry. Its ValueError says what is allowed."""
    needs_channels: bool = False
    needs_rate: bool = False


@dataclass(frozen=True, kw_only=True)
class SerialFamily(Family):
    start: Callable[[SerialWire, Request], Session]
    baud: int
    usb_ids: tuple[str, ...] = ()
    """As 'vendor:product' in hex, or ':product' for any vendor. Only a hint for `scan`."""
    bluetooth_names: tuple[str, ...] = ()
    """How the names of its classic Bluetooth models begin, in lower case."""


@dataclass(frozen=True, kw_only=True)
class BleFamily(Family):
    start: Callable[[BleWire, Request], Session]
    name_prefixes: tuple[str, ...] = ()
    service: str | None = None
    """An advertised service that is enough to recognise the family by."""

    def advertises(self, name: str, services: tuple[str, ...]) -> bool:
        return name.lower().startswith(tuple(map(str.lower, self.name_prefixes))) or self.service in services


@dataclass(frozen=True, kw_only=True)
class LslFamily(Family):
    start: Callable[[LslWire, Request], Session]


def positive_number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 < number < math.inf:
        raise ValueError("a number above 0, with a point for decimals")
    return number


def whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and len(text) < 10 and lowest <= int(text) <= highest):
            raise ValueError(f"a whole number from {lowest} to {highest}")
        return int(text)

    return parse
