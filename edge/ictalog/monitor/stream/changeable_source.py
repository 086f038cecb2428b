"""A source whose headset can be chosen, or changed, while it is being listened to."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from ictalog.errors import IctalogError
from ictalog_bridge.errors import HeadsetError
from ictalog_bridge.stream import LinkDown, Message, Source


@dataclass(frozen=True)
class SourceChanged(LinkDown):
    """The blocks that follow are from another source, which counts its samples afresh."""


class NoSource:
    """Stands in while there is no headset. It gives `reason` once, if there is one."""

    def __init__(self, reason: str | None = None) -> None:
        self._messages: list[Message] = [LinkDown(reason)] if reason else []

    def poll(self, timeout_s: float) -> list[Message]:
        messages = self._messages
        self._messages = []
        if not messages:
            time.sleep(timeout_s)
        return messages

    def monotonic_at(self, index: float) -> float:
        return time.monotonic()

    def keep_beat(self, index: float) -> None:
        """There is no radio to spare."""

    def close(self) -> None:
        """There is nothing to release."""


def opened_or_explained(open_source: Callable[[], Source]) -> Source:
    """A headset that is named wrongly becomes a fault, as nobody may be there to read a refusal."""
    try:
        return open_source()
    except (IctalogError, HeadsetError) as error:
        return NoSource(str(error))


class ChangeableSource:
    def __init__(self, source: Source) -> None:
        self._wanted = self._polled = source

    def change(self, open_source: Callable[[], Source]) -> None:
        """Not on the detection thread: it waits for the old headset to be released, as the new one may use its port."""
        old = self._wanted
        self._wanted = NoSource()
        old.close()
        self._wanted = opened_or_explained(open_source)

    def poll(self, timeout_s: float) -> list[Message]:
        if self._polled is not self._wanted:
            self._polled = self._wanted
            return [SourceChanged("")]
        return self._polled.poll(timeout_s)

    def monotonic_at(self, index: float) -> float:
        return self._polled.monotonic_at(index)

    def keep_beat(self, index: float) -> None:
        self._polled.keep_beat(index)

    def close(self) -> None:
        self._wanted.close()
