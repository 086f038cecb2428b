"""Gives back the memory that an event's EEG took, once the carer has finished with the diary."""

import asyncio

from aiohttp import web

from ictalog.process_memory import release_freed_heap
from ictalog.web.routes import eeg

_QUIET_S = 30


class MemoryRelease:
    def __init__(self) -> None:
        self._timer: asyncio.TimerHandle | None = None

    async def postpone(self, request: web.Request, response: web.StreamResponse) -> None:
        if request.path != "/api/live":
            if self._timer:
                self._timer.cancel()
            self._timer = asyncio.get_running_loop().call_later(_QUIET_S, _release)


def _release() -> None:
    eeg.forget()
    release_freed_heap()
