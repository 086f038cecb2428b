"""Keeps whatever may wait for the disk off the event loop, which carries the alarm to the phones.

Importing a module, reading a time zone and starting a process all read the disk.
"""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

T = TypeVar("T")


def in_own_thread(work: Callable[[], T]) -> "asyncio.Future[T]":
    """For work that is slow, or must not queue behind the diary's. One that never ends does not hold up an exit."""
    result = Future[T]()
    result.set_running_or_notify_cancel()

    def run() -> None:
        try:
            result.set_result(work())
        except Exception as error:
            result.set_exception(error)

    threading.Thread(target=run, name="page-job", daemon=True).start()
    return asyncio.wrap_future(result)


class SharedRead:
    """Something read from the disk that requests wait for briefly, and can do without. A stuck disk gets one thread."""

    def __init__(self, read: Callable[[], object]) -> None:
        self._read = read
        self._running: asyncio.Future[object] | None = None
        self._started_s = 0.0

    @property
    def age_s(self) -> float:
        return asyncio.get_running_loop().time() - self._started_s

    async def finishes_within(self, patience_s: float) -> bool:
        """Start a read, or join the one under way. Patience counts from its start, so a stuck one is soon skipped."""
        if self._running is None or self._running.done():
            self._running = in_own_thread(self._read)
            self._started_s = asyncio.get_running_loop().time()
        running = self._running
        if self.age_s < patience_s:
            await asyncio.wait([running], timeout=patience_s - self.age_s)
        return running.done() and running.exception() is None
