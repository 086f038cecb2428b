"""What the rules carry over a restart."""

from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from typing import Self


class Cause(StrEnum):
    """Why the alarm was rung."""

    PATTERN = auto()
    RETURNED = auto()
    LOST_IN_WARNING = auto()
    LOST_IN_PATTERN = auto()
    STILL_GOING = auto()
    END_NOT_SEEN = auto()
    BURST = auto()
    CLUSTER = auto()
    TEST = auto()
    RESTARTED = auto()


@dataclass(frozen=True, kw_only=True)
class Episode:
    """One seizure, however its pattern and the signal come and go."""

    key: int
    onset_s: float
    seen_s: float
    """When its pattern last showed."""
    duration_s: float = 0.0
    confidence: float = 0.0
    is_fading: bool = False
    is_announced: bool = False
    """False while standby has kept it silent."""
    called_false: bool = False
    of_visit: bool = False
    emergency_s: float | None = None
    """When its length last made it an emergency."""
    peak_score: float = 0.0
    peak_uv: float = 0.0
    """With `peak_score`, the most that the carer can have seen of it."""


@dataclass(frozen=True, kw_only=True)
class Call:
    """What the alarm last rang for."""

    cause: Cause
    key: int | None
    started_s: float
    waiting_since_s: float | None
    """None while a pause keeps it silent."""
    unanswered_keys: tuple[int, ...] = ()
    is_long: bool = False
    went_unanswered: bool = False
    cluster_count: int = 0
    cluster_is_doubtful: bool = False

    @property
    def has_escalated(self) -> bool:
        return self.is_long or self.went_unanswered or bool(self.cluster_count)


@dataclass(frozen=True, kw_only=True)
class Memory:
    states: frozenset[Enum] = frozenset()
    episode: Episode | None = None
    call: Call | None = None
    mode_since_s: float | None = None
    fault_answered_s: float | None = None

    @property
    def keys(self) -> set[int]:
        """The entries that it names."""
        called = (self.call.key, *self.call.unanswered_keys) if self.call else ()
        return {key for key in (self.episode.key if self.episode else None, *called) if key is not None}

    def shifted(self, by_s: float) -> Self:
        """The same moments, on a clock that reads `by_s` more."""

        def moved(time_s: float | None) -> float | None:
            return None if time_s is None else time_s + by_s

        episode, call = self.episode, self.call
        if episode:
            episode = replace(
                episode,
                onset_s=episode.onset_s + by_s,
                seen_s=episode.seen_s + by_s,
                emergency_s=moved(episode.emergency_s),
            )
        if call:
            call = replace(call, started_s=call.started_s + by_s, waiting_since_s=moved(call.waiting_since_s))
        return replace(
            self,
            episode=episode,
            call=call,
            mode_since_s=moved(self.mode_since_s),
            fault_answered_s=moved(self.fault_answered_s),
        )
