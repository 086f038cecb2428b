"""Runs the page in a thread of its own, so that nothing it does or suffers reaches the alarm."""

import asyncio
import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from ictalog.errors import IctalogError
from ictalog.visits.late_seizures import LateSeizures
from ictalog.visits.store import VisitStore
from ictalog.web.access.address import Address
from ictalog.web.access.invitation import Invitation
from ictalog.web.site import Site

_RETRY_S = 5.0
_FIRST_ATTEMPT_WAIT_S = 3


def bind(address: Address) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
        return socket.create_server((address.host, address.port), family=family, dualstack_ipv6=address.host == "::")
    except (OSError, ValueError, TypeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise IctalogError(
            f"The page cannot listen on {address}: {cause}. Stop what is using it, or choose another with --listen."
        ) from error


class PageServer:
    """`on_open` is told each time the page starts to listen, and `on_failure` why it does not.

    After a failure it keeps trying, as the network may come up after the monitor does.
    """

    def __init__(
        self,
        site: Site,
        on_open: Callable[[Invitation], None],
        on_failure: Callable[[str], None],
        retry_s: float = _RETRY_S,
    ) -> None:
        self._site = site
        self._on_open = on_open
        self._on_failure = on_failure
        self._retry_s = retry_s
        self._closed = threading.Event()
        self._stop_serving: Callable[[], object] = lambda: None
        self._last_failure = ""
        if site.monitor:
            site.monitor.add_output(site.changes)
            site.monitor.listen_after_visits(LateSeizures(VisitStore(site.data_dir), lambda: site.in_use.visit).add)
        self._attempted = threading.Event()
        self._thread = threading.Thread(target=self._run, name="page", daemon=True)
        self._thread.start()
        # So that the link is shown even by a run that ends at once. The watch does not wait for a stuck disk.
        self._attempted.wait(_FIRST_ATTEMPT_WAIT_S)

    def _open_and_serve(self) -> None:
        with bind(self._site.address) as listener:
            self._site = replace(self._site, address=Address(self._site.address.host, listener.getsockname()[1]))
            self._on_open(Invitation(self._site.address, self._site.pairing.new_key()))
            self._attempted.set()
            asyncio.run(self._serve(listener))

    def _fail(self, message: str) -> None:
        if message != self._last_failure:
            self._last_failure = message
            self._on_failure(message)

    def _run(self) -> None:
        while True:
            try:
                self._open_and_serve()
            except IctalogError as error:
                self._fail(str(error))
            except Exception as error:
                self._fail(f"The page stopped: {error!r}.")
            self._attempted.set()
            if self._closed.wait(self._retry_s):
                return

    async def _serve(self, listener: socket.socket) -> None:
        # aiohttp takes seconds to import on a Pi, and the watch should not wait for it.
        from ictalog.web.application import serve

        stopping = asyncio.Event()
        loop = asyncio.get_running_loop()
        self._stop_serving = lambda: loop.call_soon_threadsafe(stopping.set)
        if not self._closed.is_set():
            await serve(self._site, listener, stopping)

    def close(self) -> None:
        self._closed.set()
        with suppress(RuntimeError):  # Its loop has ended already.
            self._stop_serving()
        self._thread.join(timeout=10)
