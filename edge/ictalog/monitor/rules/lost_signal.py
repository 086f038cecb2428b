"""Decides when the signal as a whole is lost, and why."""

from ictalog.language import Phrase, sentences
from ictalog.monitor.rules import words
from ictalog.monitor.rules.inputs import SecondSeen
from ictalog.monitor.rules.machines import Machines
from ictalog.monitor.rules.states import Event, Signal

SHOWN_AFTER_S = 10
SOUNDED_AFTER_S = 20
_SILENT_AFTER_S = 2
CLEARED_AFTER_S = 3


class SignalWatch:
    """Unscored seconds add up and scored ones count back down, so a signal that only flickers is a fault too."""

    def __init__(self, machines: Machines, now_s: float) -> None:
        self.has_watched = False
        self.lost_s = 0.0
        """Time since the last scored second."""
        self.silent_s = 0.0
        """Time for which no EEG at all has come, once that is more than a hiccup."""
        self._machines = machines
        self._good_s = 0
        self._was_sudden = self._is_frozen = False
        self._failure: str | None = None
        self._link_reason: str | None = None
        self._remedy: str = words.POOR_SIGNAL
        self._heard_s = now_s
        self._has_heard = False
        self._bad_s = self._counted_s = 0.0

    @property
    def is_lost(self) -> bool:
        return Signal.CLEAR not in self._machines

    @property
    def reason(self) -> str | None:
        if not self.is_lost:
            return None
        usual = words.NO_DATA if self.silent_s or not self._has_heard else self._remedy
        cause = words.FROZEN if self._is_frozen else self._failure or self._link_reason or usual
        return sentences(words.CHECK_ON_THEM, cause) if self._was_sudden else cause

    def set_frozen(self, is_frozen: bool) -> None:
        self._is_frozen = is_frozen

    def begin_watch(self) -> None:
        """Whatever is wrong when standby ends did not happen suddenly."""
        self._was_sudden = False

    def lose_link(self, reason: str) -> None:
        # A driver's words are English only, so they follow a sentence that the family can read.
        self._link_reason = reason if isinstance(reason, Phrase) else sentences(words.NOT_CONNECTED, reason)
        self._begin()

    def see(self, second: SecondSeen, now_s: float) -> None:
        self._heard_s = now_s
        self._has_heard = True
        self.silent_s = 0.0
        self._link_reason = None
        self._failure = second.failure
        if second.scored:
            self._good_s = self._good_s + 1
            self.lost_s = 0.0
            self._counted_s = 0.0
            self._bad_s = max(self._bad_s - 1, 0) if self.has_watched else 0
            if Signal.CLEAR not in self._machines and (self._good_s >= CLEARED_AFTER_S or not self.has_watched):
                self._machines.fire(Event.SIGNAL_BACK)
            self.has_watched = True
            return
        self._remedy = second.remedy or self._remedy
        # After a silence its seconds arrive as a gap, and they have been counted already.
        counted_s = min(self._counted_s, 1)
        self._counted_s -= counted_s
        self._lose(1 - counted_s)

    def tick(self, now_s: float) -> None:
        silent_s = now_s - self._heard_s
        if silent_s > _SILENT_AFTER_S:
            more_s = silent_s - self.silent_s
            self.silent_s = silent_s
            self._counted_s += more_s
            self._lose(more_s)

    def _lose(self, seconds: float) -> None:
        self._good_s, self.lost_s = 0, self.lost_s + seconds
        self._bad_s = min(self._bad_s + seconds, SOUNDED_AFTER_S)
        # At first the headset may still be connecting, and the filters settling.
        if self._failure or self._bad_s >= (SHOWN_AFTER_S if self.has_watched else SOUNDED_AFTER_S):
            self._begin()
        if self._bad_s >= SOUNDED_AFTER_S and Signal.SHOWN in self._machines:
            self._machines.fire(Event.SIGNAL_STAYS_LOST)

    def _begin(self) -> None:
        if Signal.CLEAR in self._machines:
            self._was_sudden = self.has_watched
            self._good_s = 0
            self._machines.fire(Event.SIGNAL_LOST)
