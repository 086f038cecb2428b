"""Decides when too little is being watched, and what the carer should do."""

from ictalog.language import sentences
from ictalog.monitor.rules import tables, words
from ictalog.monitor.rules.inputs import SecondSeen
from ictalog.monitor.rules.lost_signal import CLEARED_AFTER_S, SignalWatch
from ictalog.monitor.rules.machines import Machines
from ictalog.monitor.rules.orders import KeepLoss, Outbox
from ictalog.monitor.rules.states import Electrodes, Event, Movement
from ictalog.monitor.status import Notice, Sound

ELECTRODE_OFF_AFTER_S = 30
FEW_ELECTRODES_AFTER_S = 120
VIOLENT_AFTER_S = 20
SOUNDS_AGAIN_AFTER_S = 600
_STEADY_S = 10


class Faults:
    """The three kinds of fault together."""

    def __init__(self, machines: Machines, outbox: Outbox, now_s: float, answered_s: float | None) -> None:
        self.signal = SignalWatch(machines, now_s)
        self.answered_s = now_s if answered_s is None else min(answered_s, now_s)
        self._machines = machines
        self._outbox = outbox
        self._electrodes = ElectrodeWatch(machines)
        self._movement = MovementWatch(machines)
        self._was_clear = False

    @property
    def reason(self) -> str | None:
        machines = self._machines
        if not machines.in_any(tables.FAULTS) or machines.in_any(tables.ON_STANDBY):
            return None
        violent = None if Movement.CLEAR in machines else words.VIOLENT
        if machines.in_any(tables.VISITING):
            return violent
        return sentences(
            violent, self.signal.reason or (None if Electrodes.CLEAR in machines else words.FEW_ELECTRODES)
        )

    @property
    def is_unanswered(self) -> bool:
        machines = self._machines
        if machines.in_any(tables.UNWATCHED):
            return Movement.SOUNDING in machines
        return machines.in_any(tables.UNANSWERED_FAULTS)

    @property
    def electrodes_off(self) -> tuple[str, ...]:
        return () if self.signal.is_lost else self._electrodes.off

    @property
    def notices(self) -> tuple[Notice, ...]:
        return (words.electrodes_off(off),) if (off := self.electrodes_off) else ()

    def see(self, second: SecondSeen, now_s: float) -> None:
        self.signal.see(second, now_s)
        self._electrodes.see(second)
        self._movement.see(second)

    def note_answer(self, now_s: float) -> None:
        self.answered_s = now_s

    def begin_watch(self) -> None:
        self._machines.fire(Event.WATCH_BEGINS)
        self.signal.begin_watch()

    def tick(self, now_s: float, is_recorded: bool) -> None:
        """`is_recorded` says that a seizure's own clip has, or may soon have, the EEG of this moment."""
        machines = self._machines
        self._movement.tick(self.signal.silent_s)
        if machines.in_any(tables.ANSWERED_FAULTS) and now_s - self.answered_s >= SOUNDS_AGAIN_AFTER_S:
            machines.fire(Event.REMIND)
        was_clear = self._was_clear
        self._was_clear = self.signal.has_watched and not self.signal.is_lost and Movement.CLEAR in machines
        if was_clear and not self._was_clear and not is_recorded and not machines.in_any(tables.UNWATCHED):
            self._outbox.put(KeepLoss())


class _BadSeconds:
    """Bad seconds add up and good ones count back down. Once due, it stays so until things have been steady."""

    def __init__(self, limit_s: int, is_due: bool = False) -> None:
        self.is_due = is_due
        self.total_s = limit_s if is_due else 0
        self._limit_s = limit_s
        self._good_s = 0

    def count(self, is_bad: bool) -> None:
        self._good_s = 0 if is_bad else self._good_s + 1
        self.total_s = min(self.total_s + 1, self._limit_s) if is_bad else max(self.total_s - 1, 0)
        if self.total_s >= self._limit_s:
            self.is_due = True
        elif self.is_due and self._good_s >= _STEADY_S:
            self.is_due, self.total_s = False, self.total_s // 2


class ElectrodeWatch:
    """Only scored seconds count: the others are the signal's fault."""

    def __init__(self, machines: Machines) -> None:
        self.off: tuple[str, ...] = ()
        self._machines = machines
        self._each: dict[str, _BadSeconds] = {}
        self._too_few = _BadSeconds(FEW_ELECTRODES_AFTER_S, is_due=Electrodes.CLEAR not in machines)

    def see(self, second: SecondSeen) -> None:
        bad, machines = second.bad_electrodes, self._machines
        if not second.scored or not (bad or self._each or self._too_few.total_s):
            return
        for label in bad:
            if label not in self._each:
                self._each[label] = _BadSeconds(ELECTRODE_OFF_AFTER_S)
        for label, bad_time in self._each.items():
            bad_time.count(label in bad)
        self._each = {label: bad_time for label, bad_time in self._each.items() if bad_time.total_s}
        self.off = tuple(label for label, bad_time in self._each.items() if bad_time.is_due)
        are_too_few = 2 * len(bad) > second.electrode_count
        self._too_few.count(are_too_few)
        if Electrodes.CLEAR not in machines:
            if not self._too_few.is_due:
                machines.fire(Event.ELECTRODES_BACK)
        elif self._too_few.is_due and are_too_few:
            machines.fire(Event.ELECTRODES_LOST)


class MovementWatch:
    """A convulsion is never passed over as artefact."""

    def __init__(self, machines: Machines) -> None:
        self._machines = machines
        self._violent_s = self._still_s = 0
        self._has_called = False

    def see(self, second: SecondSeen) -> None:
        machines = self._machines
        if not second.violent:
            self._violent_s = 0
            self._still_s = self._still_s + 1
            self._has_called = False
            return
        self._violent_s = self._violent_s + 1
        self._still_s = 0
        # If the alarm has sounded during this very movement, it is no news.
        self._has_called |= machines.in_any(tables.CALLING) and machines.sound != Sound.NONE
        if self._violent_s >= VIOLENT_AFTER_S and not self._has_called:
            machines.fire(Event.VIOLENT)

    def tick(self, silent_s: float) -> None:
        if Movement.ANSWERED in self._machines and (self._still_s >= CLEARED_AFTER_S or silent_s):
            self._machines.fire(Event.STILL)
