"""Spike candidates and spike-wave bursts, counted by the hour."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Any

from ictalog.clock import utc
from ictalog.diary.database.connection import Database

if TYPE_CHECKING:
    from ictalog.diary.clips import Clip


@dataclass(frozen=True, slots=True)
class SpikeHour:
    start: datetime
    count: int
    searched_s: float
    """How much of the hour was searched: the denominator of a rate."""


@dataclass(frozen=True, slots=True)
class BurstHour:
    start: datetime
    count: int
    searched_s: float
    total_s: float
    """The bursts' lengths, added up."""
    longest_s: float
    clip: "Clip | None"
    """The EEG of the clearest burst, if it is still kept."""


def local_hour_s(unix_s: float) -> float:
    """The start of the local hour, which in some time zones is not the start of an hour in UTC."""
    return utc(unix_s).astimezone().replace(minute=0, second=0, microsecond=0).timestamp()


def spike_hours(db: Database, start: datetime, end: datetime) -> list[SpikeHour]:
    with db.decoding():
        hours = _by_hour(db, "spike_counts", "count, searched_s", start, end)
        return [SpikeHour(utc(hour_s), *map(sum, zip(*rows, strict=True))) for hour_s, rows in hours.items()]


def burst_hours(db: Database, clips: Iterable["Clip"], start: datetime, end: datetime) -> list[BurstHour]:
    hours = []
    with db.decoding():
        clearest = clearest_by_hour(clips)
        for hour_s, rows in _by_hour(db, "burst_counts", "count, searched_s, total_s, longest_s", start, end).items():
            counts, searched_s, total_s, longest_s = zip(*rows, strict=True)
            totals = sum(counts), sum(searched_s), sum(total_s), max(longest_s)
            hours.append(BurstHour(utc(hour_s), *totals, clearest.get(hour_s)))
    return hours


def clearest_by_hour(clips: Iterable["Clip"]) -> dict[float, "Clip"]:
    """A burst belongs to the hour in which it ended, as that is when it was counted."""
    bursts = sorted(((clip.burst, clip) for clip in clips if clip.burst), key=lambda pair: pair[0].clarity)
    return {local_hour_s(clip.start.timestamp() + burst.onset_s + burst.duration_s): clip for burst, clip in bursts}


def _by_hour(db: Database, table: str, columns: str, start: datetime, end: datetime) -> dict[float, list[Any]]:
    """An hour has one row for each run of the monitor."""
    hours = defaultdict(list)
    for middle_s, *values in db.rows(
        f"SELECT start_unix_s + duration_s / 2 AS middle, {columns} FROM {table} "
        # A period that begins or ends in mid-hour takes that whole hour, so that no count is left out.
        "WHERE start_unix_s > ?1 - 3600 AND start_unix_s < ?2 AND start_unix_s + duration_s > ?1 + 1 ORDER BY middle",
        start.timestamp(),
        end.timestamp() - 1,
    ):
        hours[local_hour_s(middle_s)].append(values)
    return hours
