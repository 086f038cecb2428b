"""Turns one score a second into warnings and events."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum

# Each level is set by how many times lower its odds are than those of the alarm.
_WARNING_ODDS_RATIO = 2
_RELEASE_ODDS_RATIO = 12
# The score takes about this long to show that a pattern has begun.
_RISE_S = 4
# A lull shorter than this is part of the same event.
LULL_S = 20
LOST_SIGNAL_S = 8


class Finding(StrEnum):
    """What the detector makes of one second."""

    UNUSABLE = "unusable"
    NO_PATTERN = "no_pattern"
    WARNING = "warning"
    SEIZURE = "seizure"


@dataclass(frozen=True, kw_only=True)
class Event:
    """A stretch with a seizure pattern. Times are seconds from the first sample."""

    onset_s: float
    duration_s: float
    alarm_s: float
    confidence: float
    channels: tuple[str, ...]
    signal_lost: bool = False
    """The alarm was raised because the signal vanished during a warning, as it can in a convulsion."""
    convulsion: bool = False
    """The signal was violent and full of muscle for long, as in a convulsion."""


def _lowered(threshold: float, odds_ratio: float) -> float:
    return threshold / (threshold + odds_ratio * (1 - threshold))


class EventTracker:
    def __init__(self, threshold: float) -> None:
        self.events: list[Event] = []
        self.current: Event | None = None
        self._threshold = threshold
        self._warning_level = _lowered(threshold, _WARNING_ODDS_RATIO)
        self._release_level = _lowered(threshold, _RELEASE_ODDS_RATIO)
        self._warning: Event | None = None
        self._lost_s = 0
        self._calm_at_s = self._free_from_s = 0.0

    def step(self, t_s: float, score: float | None, strongest: Callable[[], tuple[str, ...]] = tuple) -> Finding:
        """Take the second that ends at `t_s`. None means that it could not be scored."""
        self._lost_s = self._lost_s + 1 if score is None else 0
        if self.current:
            self._follow(self.current, t_s, score or 0.0)
        elif score is not None:
            self._watch(t_s, score, strongest)
        elif not self._warning:
            self._calm_at_s = t_s
        elif self._lost_s >= LOST_SIGNAL_S:
            self._begin(replace(self._warning, signal_lost=True), t_s)
        if self.current:
            return Finding.SEIZURE
        if self._warning:
            return Finding.WARNING
        return Finding.UNUSABLE if score is None else Finding.NO_PATTERN

    def convulse(self, t_s: float, lasted_s: int) -> None:
        """The second just stepped looks like part of a convulsion, whatever its score."""
        if not self.current:
            onset_s = max(self._free_from_s, t_s - lasted_s)
            fresh = Event(onset_s=onset_s, duration_s=0, alarm_s=t_s, confidence=self._threshold, channels=())
            self._begin(self._warning or fresh, t_s)
        event = self.events[-1]
        self.current = self.events[-1] = replace(event, duration_s=t_s - event.onset_s, convulsion=True)

    def _watch(self, t_s: float, score: float, strongest: Callable[[], tuple[str, ...]]) -> None:
        if score < self._release_level:
            self._calm_at_s = t_s
        if score < self._warning_level:
            self._warning = None
            return
        onset_s = max(self._free_from_s, self._calm_at_s - _RISE_S)
        self._warning = Event(onset_s=onset_s, duration_s=0, alarm_s=t_s, confidence=score, channels=strongest())
        if score >= self._threshold:
            self._begin(self._warning, t_s)

    def _begin(self, event: Event, t_s: float) -> None:
        self.current = replace(event, alarm_s=t_s, duration_s=t_s - event.onset_s)
        self._warning = None
        self.events.append(self.current)

    def _follow(self, event: Event, t_s: float, score: float) -> None:
        if score >= self._release_level:
            grown = replace(event, duration_s=t_s - event.onset_s, confidence=max(event.confidence, score))
            self.current = self.events[-1] = grown
        elif t_s - event.onset_s - event.duration_s >= LULL_S:
            self.current = None
            self._calm_at_s = t_s
            self._free_from_s = event.onset_s + event.duration_s
