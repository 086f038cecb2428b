"""Fetches an address regularly, so that something else can notice when this machine dies."""

import base64
import math
from urllib.parse import unquote, urlsplit

from ictalog.language import phrase
from ictalog.monitor.outputs.worker import Worker
from ictalog.monitor.status import Status
from ictalog.settings import NotifySettings

_TIMEOUT_S = 10


class Heartbeat(Worker):
    """It says nothing about the wearer. Only the detection loop makes it beat, so a frozen loop stops it too."""

    def __init__(self, settings: NotifySettings) -> None:
        super().__init__("heartbeat")
        self._url = settings.heartbeat_url
        self._interval_s = settings.heartbeat_interval_s
        self._beaten_s = -math.inf
        self._due = False
        if self._url:
            self._thread.start()

    def show(self, status: Status) -> None:
        """No state changes the beat."""

    def beat(self, now_s: float) -> None:
        if self._url and now_s - self._beaten_s >= self._interval_s:
            self._beaten_s = now_s
            self._due = True
            self._wake.set()

    def _work(self) -> None:
        if self._url and self._due:
            self._due = False
            failed = phrase("The regular sign that ictalog works is not arriving. Check the network, and its address.")
            self._complain("fetch", None if _fetch(self._url) else failed)


def _fetch(url: str) -> bool:
    from http.client import HTTPException
    from urllib.request import Request, urlopen

    parts = urlsplit(url)
    login, _, host = parts.netloc.rpartition("@")
    try:
        request = Request(parts._replace(netloc=host).geturl())
        if login:
            request.add_unredirected_header(
                "Authorization", f"Basic {base64.b64encode(unquote(login).encode()).decode()}"
            )
        with urlopen(request, timeout=_TIMEOUT_S):
            return True
    except (OSError, HTTPException, ValueError):
        return False
