"""Ends each kind of silence by itself: a pause and a visit by the clock, and standby when there is EEG to watch."""

import math
from datetime import datetime, time, timedelta, tzinfo

from ictalog.durations import in_words
from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.monitor.rules import words
from ictalog.monitor.rules.machines import Machines
from ictalog.monitor.rules.states import Event, Mode
from ictalog.monitor.rules.tables import ON_STANDBY, PAUSED
from ictalog.monitor.status import LONGEST_PAUSE_S, LONGEST_VISIT_S, Pause, Silenced, Visit

TAKEN_OFF_AFTER_S = 10
# If the headset stays on for this long, the standby was a slip.
TIME_TO_TAKE_OFF_S = 600
GOOD_SIGNAL_S = 30
# Well under 1, so that standby ends even on a signal too poor to watch, whose fault then sounds.
_UNSCORED_WEIGHT = 0.1
_REMINDING_S = 3600
_LIMITS_S = {Mode.STANDBY_WORN: TIME_TO_TAKE_OFF_S, Mode.AFTER_VISIT: TIME_TO_TAKE_OFF_S, Mode.VISIT: LONGEST_VISIT_S}


class ModeWatch:
    def __init__(self, machines: Machines, now_s: float, since_s: float | None, visits_only: bool) -> None:
        self.since_s = now_s if since_s is None else min(since_s, now_s)
        """When the carer asked for the present silence."""
        self._machines = machines
        self._pause_s = self._good_s = 0.0
        self._is_worn = False
        self._answered_s = -math.inf
        self.set_visits_only(visits_only)

    @property
    def reason(self) -> str:
        """Why the wearer is not being watched."""
        if Mode.VISIT in self._machines:
            return words.VISIT_WITHOUT_WEARER if self._visits_only else words.VISIT
        if Mode.BETWEEN_VISITS in self._machines:
            return words.BETWEEN_VISITS
        return words.AFTER_VISIT if Mode.AFTER_VISIT in self._machines else words.STANDBY

    def set_visits_only(self, visits_only: bool) -> None:
        self._visits_only = visits_only
        if Mode.BETWEEN_VISITS in self._machines:
            self._good_s = 0.0
        self._machines.fire(Event.NO_WEARER if visits_only else Event.HAS_WEARER)

    def note_request(self, now_s: float) -> None:
        self.since_s = now_s
        self._good_s = 0.0

    def note_answer(self, now_s: float) -> None:
        self._answered_s = now_s + 1

    def pause(self, duration_s: float, silenced: Silenced, now_s: float) -> None:
        if not 0 < duration_s <= LONGEST_PAUSE_S:
            longest = in_words(LONGEST_PAUSE_S)
            raise IctalogError(phrase("A pause can last up to {length}. For longer, use standby.", length=longest))
        self._machines.fire(Event.PAUSE_FAULTS if silenced == Silenced.FAULTS else Event.PAUSE_ALL)
        if self._machines.in_any(PAUSED):
            self.since_s = now_s
            self._pause_s = duration_s

    def see(self, is_worn: bool) -> None:
        self._is_worn = is_worn
        self._good_s = min(self._good_s + 1, GOOD_SIGNAL_S) if is_worn else max(self._good_s - _UNSCORED_WEIGHT, 0)

    def see_lasting_seizure(self) -> None:
        """Once the headset should be off, this ends a standby, however poor the signal."""
        self._machines.fire(Event.LASTING_SEIZURE)

    def tick(self, now_s: float, lost_s: float) -> None:
        machines = self._machines
        if Mode.WATCHING in machines and not self._visits_only:
            return
        if lost_s >= TAKEN_OFF_AFTER_S and (Mode.STANDBY_WORN in machines or Mode.AFTER_VISIT in machines):
            self._good_s = 0.0
            machines.fire(Event.TAKEN_OFF)
        if self._left_s(now_s) <= 0:
            machines.fire(Event.TIME_UP)
        if self._visits_only:
            machines.fire(Event.NO_WEARER)
        if Mode.STANDBY_READY in machines and self._good_s >= GOOD_SIGNAL_S and self._is_worn:
            machines.fire(Event.GOOD_SIGNAL)
        # It must be this very second's, since a link that has gone silent tells of no more.
        self._is_worn = False

    def describe_pause(self, now_s: float, now: datetime, zone: tzinfo | None) -> Pause | None:
        if not self._machines.in_any(PAUSED):
            return None
        silenced = Silenced.ALL if Mode.ALL_PAUSED in self._machines else Silenced.FAULTS
        left_s = self._left_s(now_s)
        until = now + timedelta(seconds=left_s)
        local = (until + timedelta(seconds=0.01)).astimezone(zone)
        text = words.paused(silenced, time(local.hour, local.minute))
        return Pause(silenced=silenced, until=until, left_s=left_s, text=text)

    def describe_visit(self, now_s: float) -> Visit | None:
        return Visit(left_s=self._left_s(now_s), text=self.reason) if Mode.VISIT in self._machines else None

    def reminding_for_s(self, bedtime: time | None, now_s: float, now: datetime, zone: tzinfo | None) -> float | None:
        """How long ago bedtime was, while its reminder is due."""
        if bedtime is None or self._visits_only or not self._machines.in_any(ON_STANDBY):
            return None
        local = now.astimezone(zone).replace(tzinfo=None)
        ago_s = (local - datetime.combine(local.date(), bedtime)).total_seconds() % 86_400
        return ago_s if ago_s < _REMINDING_S and now_s - ago_s > max(self.since_s, self._answered_s) else None

    def _left_s(self, now_s: float) -> float:
        if self._machines.in_any(PAUSED):
            return self.since_s + self._pause_s - now_s
        limit_s = next((limit_s for mode, limit_s in _LIMITS_S.items() if mode in self._machines), math.inf)
        return self.since_s + limit_s - now_s
