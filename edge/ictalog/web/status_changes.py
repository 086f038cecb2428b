"""Wakes the requests that wait for news when the monitor's status changes, so that none has to keep looking."""

import asyncio
from contextlib import suppress

from ictalog.monitor.status import Notice, Status


class StatusChanges:
    """One of the monitor's outputs. `show` comes on the detection thread, and returns at once."""

    def __init__(self) -> None:
        self._waiting: set[asyncio.Future[None]] = set()

    def show(self, status: Status) -> None:
        for waiter in self._waiting.copy():
            with suppress(RuntimeError):  # The page has stopped.
                waiter.get_loop().call_soon_threadsafe(_wake, waiter)

    def notices(self) -> list[Notice]:
        return []

    def close(self) -> None:
        """It holds nothing."""

    def next_change(self, at_most_s: float) -> "asyncio.Future[None]":
        """Ask for it before reading the status, or a change in between would be missed."""
        loop = asyncio.get_running_loop()
        waiter: asyncio.Future[None] = loop.create_future()
        timer = loop.call_later(at_most_s, _wake, waiter)
        self._waiting.add(waiter)
        waiter.add_done_callback(lambda _: self._forget(waiter, timer))
        return waiter

    def _forget(self, waiter: "asyncio.Future[None]", timer: asyncio.TimerHandle) -> None:
        self._waiting.discard(waiter)
        timer.cancel()


def _wake(waiter: "asyncio.Future[None]") -> None:
    if not waiter.done():
        waiter.set_result(None)
