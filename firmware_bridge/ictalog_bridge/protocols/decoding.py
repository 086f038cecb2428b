"""The parts that decoders share: packet framing, wrapping counters, and samples into blocks."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Container, Sequence
from itertools import pairwise
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ictalog_bridge.stream import Block

Item = TypeVar("Item")
MICROVOLTS_PER = {"uV": 1.0, "mV": 1e3, "V": 1e6, "nV": 1e-3}


class Decoder(ABC):
    """Turns a headset's bytes into blocks whose index counts lost samples too. No input makes it raise."""

    cycle_samples: int | None = None
    """How many samples can go missing without the counter showing it; None without a counter."""

    def __init__(self) -> None:
        self.battery_percent: float | None = None
        self.skin_contact: bool | None = None
        self.warning: str | None = None
        self.acceleration_g: deque[tuple[float, ...]] = deque(maxlen=256)

    @abstractmethod
    def feed(self, data: bytes, sender: str = "") -> list[Block]:
        """Take serial bytes cut anywhere, or one notification from the characteristic `sender`."""


def to_blocks(indices: Sequence[int] | NDArray[np.int64], uv: ArrayLike) -> list[Block]:
    """One block for each unbroken run of `indices`. `uv` is shaped (samples, channels)."""
    if not len(indices):
        return []
    rows = np.asarray(uv, np.float64)
    if indices[-1] - indices[0] == len(indices) - 1:
        return [Block(int(indices[0]), rows.T)]
    edges = [0, *(np.flatnonzero(np.diff(indices) != 1) + 1), len(indices)]
    return [Block(int(indices[start]), rows[start:end].T) for start, end in pairwise(edges)]


def signed_24_bit(triples: NDArray[np.uint8]) -> NDArray[np.int32]:
    """Big-endian counts from an array whose last axis holds three bytes."""
    wide = triples.astype(np.int32)
    return np.asarray((wide[..., 0] << 24 | wide[..., 1] << 16 | wide[..., 2] << 8) >> 8)


class Counter(Generic[Item]):
    """Numbers packets by a counter that wraps.

    Few headsets have a checksum, and one damaged counter would add a whole cycle to the time. So a packet that
    jumps is held until the next one agrees with it, and a repeated packet is dropped.
    """

    def __init__(self, modulus: int) -> None:
        self._modulus = modulus
        self._last: int | None = None
        self._held: tuple[int, Item] | None = None

    def push(self, counter: int, item: Item) -> list[tuple[int, Item]]:
        last = counter - 1 if self._last is None else self._last
        held = self._held
        self._held = None
        ready = []
        step = (counter - last) % self._modulus
        if held and step != 1 and 0 < (counter - held[0]) % self._modulus <= self._modulus // 8:
            ready = [held]
            last = held[0]
            step = (counter - held[0]) % self._modulus
        if step == 1:
            last += 1
            ready.append((last, item))
        elif step:
            self._held = last + step, item
        self._last = last
        return ready

    def push_run(self, counters: Sequence[int]) -> range | None:
        """The numbers of packets that follow on without a break. If they do not, None, and nothing is taken."""
        if self._last is None or self._held:
            return None
        numbers = range(self._last + 1, self._last + 1 + len(counters))
        if [number % self._modulus for number in numbers] != list(counters):
            return None
        self._last += len(counters)
        return numbers


class Framer:
    """Cuts a byte stream into packets of one size: a header, a one-byte counter, data and a footer byte."""

    _LIKELY_LOSS = 16

    def __init__(self, header: bytes, size: int, footers: Container[int]) -> None:
        self._header = header
        self._size = size
        self._footers = footers
        self._buffer = b""
        self._in_sync = False
        self._counter: Counter[bytes] = Counter(256)

    def feed(self, data: bytes) -> tuple[list[int], NDArray[np.uint8]]:
        """The numbers of the whole packets so far, and their bytes shaped (packets, size)."""
        buffer = self._buffer + data
        found = []
        numbers = self._unbroken_run(buffer)
        run = buffer[: len(numbers) * self._size]
        at = len(numbers) * self._size
        while (whole := self._is_packet(buffer, at)) is not None:
            self._in_sync = whole
            if whole:
                found += self._counter.push(buffer[at + len(self._header)], buffer[at : at + self._size])
                at += self._size
            elif (at := buffer.find(self._header[:1], at + 1)) < 0:
                at = len(buffer)
        self._buffer = buffer[at:]
        packets = np.frombuffer(run + b"".join(packet for _, packet in found), np.uint8)
        return [*numbers, *(number for number, _ in found)], packets.reshape(-1, self._size)

    def _unbroken_run(self, buffer: bytes) -> range:
        """Most reads have no flaw, and all but their last packet can then be checked at once."""
        size = self._size
        count = len(buffer) // self._size - 1
        if not self._in_sync or count < 1:
            return range(0)
        end = count * size
        # The header after the run vouches for the run's last packet.
        if any(set(buffer[at : end + size : size]) != {byte} for at, byte in enumerate(self._header)):
            return range(0)
        if not all(footer in self._footers for footer in set(buffer[size - 1 : end : size])):
            return range(0)
        return self._counter.push_run(buffer[len(self._header) : end : size]) or range(0)

    def _is_packet(self, buffer: bytes, at: int) -> bool | None:
        """None if it is too early to tell."""
        end = at + self._size
        if len(buffer) < (end if self._in_sync else end + self._size):
            return None
        if not self._framed(buffer, at):
            return False
        if not self._in_sync:
            # Header and footer values also occur in data, so sync needs two packets that count up.
            return self._framed(buffer, end) and self._step(buffer, at, end) == 1
        if buffer.startswith(self._header, end) or not self._holds_a_later_start(buffer, at):
            return True
        return None if len(buffer) < end + len(self._header) else False

    def _framed(self, buffer: bytes, at: int) -> bool:
        return buffer.startswith(self._header, at) and buffer[at + self._size - 1] in self._footers

    def _step(self, buffer: bytes, first: int, second: int) -> int:
        return (buffer[second + len(self._header)] - buffer[first + len(self._header)]) % 256

    def _holds_a_later_start(self, buffer: bytes, at: int) -> bool:
        """Lost bytes pull the next packet into this one, and its data can pass for a footer."""
        inner = at
        while (inner := buffer.find(self._header, inner + 1, at + self._size - 1)) >= 0:
            if 0 < self._step(buffer, at, inner) <= self._LIKELY_LOSS:
                return True
        return False
