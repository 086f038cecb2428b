"""The carer's page, really served, and a client that can say anything to it."""

import http.client
import json
import queue
import re
import subprocess
import threading
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from datetime import timedelta
from urllib.parse import urlsplit

from ictalog.clock import Clock
from ictalog.diary import Purpose
from ictalog.settings import Settings
from ictalog.web.access.address import Address
from ictalog.web.access.pairing import Pairing
from ictalog.web.server import PageServer
from ictalog.web.site import InUse, Site
from support.cli import ICTALOG
from support.diaries import add_burst_clip, add_bursts


@dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Client:
    def __init__(self, link):
        parts = urlsplit(link)
        self.link, self.port, self.pair_path, self.cookie = link, parts.port, f"{parts.path}?{parts.query}", None

    def ask(self, method, path, body=None, **headers):
        sent = {"Content-Type": "application/json"} | ({"Cookie": self.cookie} if self.cookie else {})
        sent |= {name.replace("_", "-"): value for name, value in headers.items()}
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            connection.request(method, path, json.dumps(body) if isinstance(body, dict) else body, sent)
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())

    def get(self, path, **headers):
        return self.ask("GET", path, **headers)

    def act(self, name, **body):
        return self.ask("POST", f"/api/actions/{name}", body)

    def pair(self):
        self.cookie = self.get(self.pair_path).headers["Set-Cookie"].partition(";")[0]
        return self


class Served:
    def __init__(self, data_dir, monitor=None, clock=None, port=0, manifest=None, settings=None, **more):
        clock, news = clock or Clock(), queue.Queue()
        self.site = Site(
            data_dir=data_dir,
            address=Address("127.0.0.1", port),
            pairing=Pairing(data_dir, clock),
            monitor=monitor,
            clock=clock,
            in_use=InUse(settings or Settings(), manifest),
            **more,
        )
        self._server = PageServer(self.site, news.put, news.put)
        invitation = news.get(timeout=120)
        self.link, self.port = invitation.links[0], invitation.address.port

    def stranger(self):
        return Client(self.link)

    def paired(self):
        return Client(self.link).pair()

    def close(self):
        self._server.close()


@contextmanager
def serving(*args):
    """A command that serves the page on a free port, and the link that it prints."""
    command = [*ICTALOG, *map(str, args), "--listen", "127.0.0.1:0"]
    quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **quiet) as process:
        try:
            yield process, next(found[0] for line in process.stderr if (found := re.search(r"http://\S+", line)))
        finally:
            process.terminate()
            try:
                process.wait(60)
            finally:
                process.kill()


class Bedside:
    """Keeps a `Home` going in real time, as a page expects, while a test skips ahead through `skipping`."""

    def __init__(self, home):
        self.home, self.each_second = home, lambda: home.rest(1)
        self._lock, self._closed = threading.Lock(), threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def _run(self):
        while not self._closed.wait(1):
            with self._lock:
                self.each_second()

    @contextmanager
    def skipping(self):
        with self._lock:
            yield self.home

    def close(self):
        self._closed.set()
        self._thread.join()


class Altered:
    """A real monitor whose status is shown with `changes`, for what is slow or hard to bring about."""

    def __init__(self, monitor):
        self._monitor, self.changes = monitor, {}

    def status(self):
        return replace(self._monitor.status(), **self.changes)

    def __getattr__(self, name):
        return getattr(self._monitor, name)


def add_bursts_with_eeg(diary, onset, count):
    """An hour's bursts, and the clip of the clearest."""
    add_bursts(diary, onset, count)
    add_burst_clip(diary, onset)
    return diary.kept(Purpose.BURST, onset - timedelta(minutes=1), onset + timedelta(minutes=1))[0]
