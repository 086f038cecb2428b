"""What every output shares: a thread of its own, and a place to say what is wrong."""

import subprocess
import threading
from abc import ABC, abstractmethod

from ictalog.language import phrase
from ictalog.monitor.status import Notice, Status


def start_child(command: list[str], heard: bool = False) -> subprocess.Popen[bytes]:
    """In a session of its own, so that Ctrl-C does not look like its failure."""
    quiet = subprocess.DEVNULL
    stdout = subprocess.PIPE if heard else quiet
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=stdout, stderr=quiet, start_new_session=True)


def failure_notice(topic: str, error: Exception) -> Notice:
    text = phrase("A part of the alarm has failed ({cause}). Switch the Pi off and on.", cause=f"{topic}: {error}")
    return Notice(topic, text, urgent=True)


class Worker(ABC):
    def __init__(self, topic: str) -> None:
        self._topic = topic
        self._problems: dict[str, Notice] = {}
        self._wake = threading.Event()
        self._closing = False
        self._thread = threading.Thread(target=self._keep_working, name=topic, daemon=True)

    @abstractmethod
    def show(self, status: Status) -> None: ...

    def can_ring(self) -> bool:
        """Whether it could wake someone in the house now. One that has not been tried yet is believed."""
        return False

    def notices(self) -> list[Notice]:
        return list(self._problems.copy().values())

    def close(self) -> None:
        self._closing = True
        self._wake.set()
        if self._thread.is_alive():
            self._thread.join(2)

    @abstractmethod
    def _work(self) -> float | None:
        """Do what is due. Returns how long to rest unless woken; None is for ever."""

    def _complain(self, about: str, text: str | None, urgent: bool = False, topic: str | None = None) -> None:
        if text:
            self._problems[about] = Notice(topic or self._topic, text, urgent)
        else:
            self._problems.pop(about, None)

    def _keep_working(self) -> None:
        while True:
            self._wake.clear()
            if self._closing:
                return
            try:
                rest_s = self._work()
                self._complain("itself", None)
            except Exception as error:  # An output that died in silence would be worse than any error.
                self._problems["itself"] = failure_notice(self._topic, error)
                rest_s = 1
            self._wake.wait(rest_s)
