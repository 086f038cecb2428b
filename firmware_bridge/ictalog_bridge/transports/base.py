"""What every transport does alike: waiting that can be called off, and looking ahead without losing data."""

import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

# Short enough for nobody to notice, long enough for packets to be decoded in bulk.
READ_INTERVAL_S = 0.05


class Chunk(NamedTuple):
    data: bytes
    sender: str = ""


class CalledOff(Exception):  # noqa: N818
    """The source is being closed, so whatever was waiting gives up."""


class Transport(ABC):
    """Used by one thread. `close` is safe whether or not `open` worked."""

    def __init__(self, name: str, closing: threading.Event) -> None:
        self.name = name
        self._closing = closing
        self._unread: list[Chunk] = []

    @abstractmethod
    def open(self) -> None: ...

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def _receive(self, wait_s: float) -> list[Chunk]:
        """Wait up to `wait_s`, and return all that has come."""

    def read(self, wait_s: float = READ_INTERVAL_S) -> list[Chunk]:
        chunks = self._unread
        self._unread = []
        return chunks + self._receive(wait_s)

    def joined(self, chunks: list[Chunk]) -> list[Chunk]:
        """As few chunks as keep their meaning."""
        return chunks

    def pause(self, seconds: float) -> None:
        if self._closing.wait(seconds):
            raise CalledOff

    def peek(self, enough: Callable[[list[bytes]], object], timeout_s: float, sender: str = "") -> list[bytes]:
        deadline_s = time.monotonic() + timeout_s
        while True:
            seen = [chunk.data for chunk in self._unread if chunk.sender == sender]
            if enough(seen) or time.monotonic() >= deadline_s:
                return seen
            self._unread += self._receive(READ_INTERVAL_S)


class ByteTransport(Transport):
    """Its bytes may be cut anywhere."""

    def joined(self, chunks: list[Chunk]) -> list[Chunk]:
        return [Chunk(b"".join(chunk.data for chunk in chunks))] if chunks else []

    def read_until(self, enough: Callable[[bytes], object], timeout_s: float) -> bytes:
        received = b"".join(self.peek(lambda chunks: enough(b"".join(chunks)), timeout_s))
        self._unread = []
        return received

    def drain(self, quiet_s: float, timeout_s: float) -> None:
        started_s = heard_s = time.monotonic()
        while (now_s := time.monotonic()) - heard_s < quiet_s and now_s - started_s < timeout_s:
            if self.read():
                heard_s = time.monotonic()
