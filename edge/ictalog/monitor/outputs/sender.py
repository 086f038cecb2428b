"""Hands messages to the program in deliver.py."""

import json
import subprocess
import sys
import threading
from contextlib import closing, suppress
from dataclasses import dataclass, field
from enum import IntEnum

from ictalog.language import translate
from ictalog.monitor.outputs import deliver
from ictalog.monitor.outputs.worker import start_child

GIVEN_UP_AFTER_S = 30


class Urgency(IntEnum):
    NEWS = 0
    ALL_CLEAR = 1
    FAULT = 2
    """Also a test alarm, which must travel as a real one does and yet never go before one."""
    ALARM = 3
    EMERGENCY = 4


@dataclass(eq=False)
class Message:
    urgency: Urgency
    title: str
    body: str
    failures: int = 0
    reached: list[str] = field(default_factory=list)
    """The recipients that have it, whom a further try leaves alone."""


class Sender:
    """One child process, started when first needed, for as many messages as wait."""

    def __init__(self, url: str, language: str) -> None:
        self._url = url
        self._language = language
        self._process: subprocess.Popen[bytes] | None = None
        self._was_interrupted = False

    def send(self, message: Message) -> int:
        """Returns one of deliver's results."""
        priority = deliver.HIGH if message.urgency >= Urgency.FAULT else deliver.ORDINARY
        job = {
            "url": self._url,
            "title": translate(message.title, self._language),
            "body": translate(message.body, self._language),
            "priority": deliver.HIGHEST if message.urgency == Urgency.EMERGENCY else priority,
            "reached": message.reached,
        }
        if self._was_interrupted:
            self._was_interrupted = False
            self.close()
        process = self._process = self._process or start_child([sys.executable, "-P", deliver.__file__], heard=True)
        assert process.stdin is not None
        assert process.stdout is not None
        deadline = threading.Timer(GIVEN_UP_AFTER_S, process.kill)
        deadline.daemon = True
        deadline.start()
        try:
            with suppress(OSError, ValueError):
                process.stdin.write(f"{json.dumps(job)}\n".encode())
                process.stdin.flush()
                for line in process.stdout:
                    if line.startswith(b'{"result"'):
                        return int(json.loads(line)["result"])
                    if line.startswith(b'{"reached"'):
                        message.reached.append(json.loads(line)["reached"])
        finally:
            deadline.cancel()
        self.close()
        return deliver.FAILED

    def interrupt(self) -> None:
        """From any thread. The message being sent counts as failed."""
        self._was_interrupted = True
        if process := self._process:
            process.kill()

    def close(self) -> None:
        if process := self._process:
            self._process = None
            with suppress(OSError), process:
                process.kill()


def send_once(url: str, message: Message, language: str) -> int:
    with closing(Sender(url, language)) as sender:
        return sender.send(message)
