"""When the EEG was watched and when it was not. Time that no monitor vouched for is unwatched."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from ictalog.clock import utc
from ictalog.diary.database.connection import Database

# No stored span is longer, so the index on its start finds all that touch a period.
LONGEST_SPAN_S = 86_400


class Activity(StrEnum):
    WATCHED = "watched"
    NO_SIGNAL = "no_signal"
    """The monitor ran, without EEG that it could score."""
    STANDBY = "standby"
    OFF = "off"
    """No monitor ran: it was stopped, dead or without power."""


@dataclass(frozen=True, slots=True)
class Span:
    activity: Activity
    start: datetime
    end: datetime


@dataclass(frozen=True)
class Coverage:
    """The seconds of a period, by what was happening. They add up to the whole period."""

    watched_s: float
    no_signal_s: float
    standby_s: float
    off_s: float

    @property
    def unwatched_s(self) -> float:
        return self.no_signal_s + self.standby_s + self.off_s


def spans(db: Database, start: datetime, end: datetime) -> list[Span]:
    with db.decoding():
        return [Span(Activity(activity), utc(from_s), utc(to_s)) for activity, from_s, to_s in _tiles(db, start, end)]


def coverage(db: Database, start: datetime, end: datetime) -> Coverage:
    seconds: dict[str, float] = dict.fromkeys(Activity, 0.0)
    with db.decoding():
        for activity, from_s, to_s in _tiles(db, start, end):
            seconds[activity] += to_s - from_s
    return Coverage(*seconds.values())


def _tiles(db: Database, start: datetime, end: datetime) -> list[tuple[str, float, float]]:
    """Cover the period exactly once, even where a wrong clock made stored spans overlap."""
    reached_s, end_s = start.timestamp(), end.timestamp()
    stored = db.rows(
        "SELECT activity, start_unix_s, start_unix_s + duration_s FROM spans "
        "WHERE start_unix_s >= ?1 - ?3 AND start_unix_s < ?2 AND start_unix_s + duration_s > ?1 ORDER BY start_unix_s",
        reached_s,
        end_s,
        LONGEST_SPAN_S,
    )
    tiles: list[tuple[str, float, float]] = []
    for activity, from_s, to_s in [*stored, (Activity.OFF, end_s, end_s)]:
        # A sliver between two spans is rounding, not a dead process.
        before = Activity.OFF if from_s - reached_s > 0.01 else activity
        for what, until_s in ((before, from_s), (activity, min(to_s, end_s))):
            if until_s > reached_s:
                since_s = tiles.pop()[1] if tiles and tiles[-1][0] == what else reached_s
                tiles.append((what, since_s, until_s))
                reached_s = until_s
    return tiles
