"""The routes behind their guard, served on a socket."""

import asyncio
import logging
import socket
from concurrent.futures import ThreadPoolExecutor

from aiohttp import web

from ictalog.web import documents, languages
from ictalog.web.access import guard
from ictalog.web.memory_release import MemoryRelease
from ictalog.web.requests import SITE
from ictalog.web.routes import (
    actions,
    audio,
    computer,
    diary,
    downloads,
    eeg,
    files,
    live,
    medicines,
    phones,
    restore,
    settings,
    tuning,
    visits,
)
from ictalog.web.site import Site
from ictalog.web.threads import SharedRead

# A new group of routes is a module with a `routes` table, named here. The guard stands before all of them.
_ROUTE_MODULES = (
    live,
    actions,
    audio,
    files,
    phones,
    diary,
    eeg,
    medicines,
    downloads,
    restore,
    settings,
    computer,
    tuning,
    visits,
)
# Idle connections must not use up the file descriptors that the alarm and the diary need.
MOST_CONNECTIONS = 64
_WORKERS = 3


def application(site: Site) -> web.Application:
    """This reads the disk, so that no request has to."""
    app = web.Application(middlewares=[guard.guard], client_max_size=guard.LARGEST_REQUEST_BYTES)
    app[SITE] = site
    app[guard.COOKIE] = guard.cookie_name(site)
    app[guard.PAIRING_READ] = SharedRead(site.pairing.refresh)
    app[languages.LOADER] = languages.Languages()
    app[audio.LISTENERS] = []
    app[downloads.TURNS] = asyncio.Semaphore(downloads.MOST_AT_ONCE)
    app[tuning.TUNING] = tuning.Tuning()
    app.on_response_prepare.extend([guard.add_headers, MemoryRelease().postpone])
    for module in _ROUTE_MODULES:
        app.add_routes(module.routes)
    for folder in ("static", "templates"):
        documents.files(folder)
    return app


async def serve(site: Site, listener: socket.socket, stopping: asyncio.Event) -> None:
    loop = asyncio.get_running_loop()
    app = application(site)
    loop.set_default_executor(ThreadPoolExecutor(_WORKERS, "page-work"))
    # A phone that tries HTTPS, or walks out of range, is not worth a traceback.
    quiet = logging.Logger("page", logging.CRITICAL)
    runner = web.AppRunner(app, access_log=None, logger=quiet, shutdown_timeout=0.1, auto_decompress=False)
    await runner.setup()

    def accept() -> asyncio.Protocol:
        assert runner.server is not None
        # An audio stream is the oldest connection of the night, and the one that must stay.
        others = [each for each in runner.server.connections if each.transport not in app[audio.LISTENERS]]
        for oldest in others[: 1 - MOST_CONNECTIONS]:
            if oldest.transport:
                oldest.transport.abort()
        return runner.server()

    server = await loop.create_server(accept, sock=listener, backlog=32)
    try:
        await stopping.wait()
    finally:
        server.close()
        await runner.cleanup()
