"""All the outputs that the settings ask for, as one, kept in step with those settings."""

import threading
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial
from typing import Protocol

from ictalog.language import phrase
from ictalog.monitor.outputs.gpio import Gpio
from ictalog.monitor.outputs.heartbeat import Heartbeat
from ictalog.monitor.outputs.messages import Messenger
from ictalog.monitor.outputs.speaker import Speaker
from ictalog.monitor.outputs.worker import Worker, failure_notice
from ictalog.monitor.status import Controls, Notice, Status
from ictalog.settings import GpioSettings, Settings

_CANNOT_RING = Notice(
    "ring", phrase("Only a phone with this page open can sound an alarm. Plug in a speaker, and choose it in Settings.")
)


class Output(Protocol):
    def show(self, status: Status) -> None:
        """Called on the detection thread whenever something changes, so it must return at once."""

    def notices(self) -> Sequence[Notice]:
        """What is wrong with this output. Must return at once."""

    def close(self) -> None: ...


class Outputs(Worker):
    """Every call but `close` returns at once. The button works only with `controls`."""

    def __init__(self, settings: Settings, controls: Controls | None = None) -> None:
        super().__init__("output")
        self._settings = settings
        self._controls = controls
        self._members: dict[Hashable, Worker] = {}
        self._status: Status | None = None
        self._showing = threading.Lock()
        self._work()
        self._thread.start()

    def follow(self, settings: Settings) -> None:
        """Only outputs whose settings changed are replaced, so the rest keep sounding and keep their queues."""
        self._settings = settings
        self._wake.set()

    def show(self, status: Status) -> None:
        with self._showing:
            self._status = status
            for member in self._members.values():
                self._show(member, status)

    def beat(self, now_s: float) -> None:
        for member in self._members.values():
            if isinstance(member, Heartbeat):
                member.beat(now_s)

    def can_ring(self) -> bool:
        return any(member.can_ring() for member in self._members.values())

    def notices(self) -> list[Notice]:
        notices = [*super().notices(), *(notice for member in self._members.values() for notice in member.notices())]
        return notices if self.can_ring() else [*notices, _CANNOT_RING]

    def close(self) -> None:
        super().close()
        for member in self._members.values():
            with suppress(Exception):
                member.close()

    def _show(self, member: Worker, status: Status) -> None:
        try:
            member.show(status)
        except Exception as error:  # One broken output must not silence the others.
            self._problems[type(member).__name__] = failure_notice(self._topic, error)

    def _work(self) -> None:
        settings = self._settings
        plans = _plans(settings, self._controls)
        unwanted = [member for key, member in self._members.items() if key not in plans]
        # Pins and speakers must be let go of before they are taken again. Messages may take a while, so go last.
        for member in unwanted:
            if not isinstance(member, Messenger):
                member.close()
        members = {key: self._members.get(key) or make() for key, make in plans.items()}
        for number, url in enumerate(settings.notify.urls, 1):
            if isinstance(messenger := members[url], Messenger):
                messenger.number = number
                messenger.family = settings.family
        with self._showing:
            new = [member for key, member in members.items() if key not in self._members]
            self._members = members
            if self._status:
                for member in new:
                    self._show(member, self._status)
        for member in unwanted:
            if isinstance(member, Messenger):
                member.close()


def _plans(settings: Settings, controls: Controls | None) -> dict[Hashable, Callable[[], Worker]]:
    """How to make each output, the quickest first, under the settings that it depends on."""
    plans: dict[Hashable, Callable[[], Worker]] = {}
    notify = settings.notify
    if settings.gpio != GpioSettings():
        plans[settings.gpio] = partial(Gpio, settings.gpio, controls)
    if settings.sound.enabled:
        plans[settings.sound] = partial(Speaker, settings.sound)
    for number, url in enumerate(notify.urls, 1):
        plans[url] = partial(Messenger, url, number, settings.family)
    if notify.heartbeat_url:
        plans[notify.heartbeat_url, notify.heartbeat_interval_s] = partial(Heartbeat, notify)
    return plans
