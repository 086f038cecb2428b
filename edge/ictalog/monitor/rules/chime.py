"""The soft chime for urgent notices and for bedtime."""

import math

from ictalog.monitor.notices import Novelty
from ictalog.monitor.rules import words
from ictalog.monitor.rules.machines import Machines
from ictalog.monitor.rules.states import Mode
from ictalog.monitor.status import Notice, Sound

CHIME_S = 2
_REMINDER_EVERY_S = 60


class Chime:
    def __init__(self, machines: Machines) -> None:
        self._machines = machines
        self._given: tuple[Notice, ...] = ()
        self._own: tuple[Notice, ...] = ()
        self._novelty = Novelty()
        self._chimed_s = -math.inf

    @property
    def notices(self) -> tuple[Notice, ...]:
        return self._given + self._own

    def set_notices(self, notices: tuple[Notice, ...]) -> None:
        self._given = notices

    def tell_of_timer(self) -> None:
        """The notice stays until someone acknowledges it."""
        self._own = (words.TIMER_LEFT,)

    def note_answer(self, now_s: float) -> None:
        self._own = ()
        self._chimed_s = -math.inf

    def tick(self, now_s: float) -> None:
        """A notice stays new until it can be heard, so one that came on standby chimes when watching begins."""
        can_be_heard = Mode.WATCHING in self._machines and self._machines.sound == Sound.NONE
        if can_be_heard and (notices := self.notices) and self._novelty.new(notices, now_s):
            self._chimed_s = now_s

    def is_due(self, now_s: float, reminding_s: float | None) -> bool:
        is_reminding = reminding_s is not None and reminding_s % _REMINDER_EVERY_S < CHIME_S
        return is_reminding or now_s - self._chimed_s < CHIME_S
