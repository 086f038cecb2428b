"""What a maker's columns mean, and the facts of a table that every maker's layout draws on."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from ictalog.recordings.channels import words
from ictalog.recordings.text.numbers import parse_number
from ictalog.recordings.text.stamps import Stamp, parse_stamp
from ictalog.recordings.text.streams import Stream
from ictalog.recordings.text.table import Table

# From 2001 to 2096, in seconds.
UNIX_S = (1e9, 4e9)
_TIME_NAME = re.compile(
    r".*(time|stamp|clock).*|(t|ts|s|ms|secs?|seconds|millis\w*|micros|date|zeit|temps|tiempo)( .*)?"
)
_TIME_UNITS = {
    r"ms|msecs?|millis\w*": 1e-3,
    r"us|µs|μs|usecs?|micros\w*": 1e-6,
    r"ns|nanos\w*": 1e-9,
    r"s|secs?|seconds?": 1.0,
}
_LONG_UNITS = {r"mins?|minutes?": 60.0, r"h|hrs?|hours?": 3600.0, r"days?": 86400.0}


@dataclass(frozen=True)
class Clock:
    column: int
    unit_s: float | None
    """None for bare numbers whose unit only their pace can tell."""
    first_stamp: Stamp | None = None
    """None if the column holds numbers."""


@dataclass(frozen=True, kw_only=True)
class Layout:
    format: str
    labels: tuple[str, ...]
    eeg: tuple[int, ...] | None = None
    """None if the labels tell."""
    unit: str = ""
    uv_per_count: float | None = None
    clock: Clock | None = None
    counter: int | None = None
    lost_flag: tuple[int, float] | None = None
    """A column, and its value in the rows that only fill in for lost samples."""
    stated_rates_hz: tuple[float, ...] = ()
    """More than one if the titles disagree."""
    device_rates_hz: tuple[float, ...] = ()
    """The usual one first."""
    start: datetime | None = None
    stream: Stream | None = None
    """In a log of several streams, the one to read."""
    skipped_rows: int = 0
    has_rows_without_eeg: bool = False
    """A row whose EEG is 'nan' holds something else, and is no lost sample."""
    how_to_record: str = "Record raw EEG at the headset's full rate or, if the time column is wrong, give --rate"
    notes: tuple[str, ...] = ()
    wiring_note: str | None = None
    """For when the user has not named the electrodes."""
    polarity_note: str | None = None


def positions_note(wiring: str, electrodes: Sequence[str]) -> str:
    return f"The file does not say where the electrodes were. For {wiring}, add --channels {','.join(electrodes)}."


def named_clock(table: Table, labels: tuple[str, ...]) -> Clock | None:
    """Of the columns named as times, the finest: a spreadsheet may have rounded the others."""
    columns = [at for at, label in enumerate(labels) if _TIME_NAME.fullmatch(re.sub(r"^t (?=\d)", "t", words(label)))]
    # TestBench's milliseconds start again every second.
    split_clock = {"time stamp s", "time stamp ms"} <= {words(label) for label in labels}
    columns = [at for at in columns if not (split_clock and words(labels[at]) == "time stamp ms")]
    clocks = [clock for at in columns if (clock := clock_in(table, at, labels[at]))]

    def merit(clock: Clock) -> tuple[bool, int, bool, bool]:
        cells = table.column(clock.column)[:100]
        numbers = [] if clock.first_stamp else [parse_number(cell, table.decimal) or 0 for cell in cells]
        runs_forward = sum(b < a for a, b in pairwise(numbers)) * 5 <= len(numbers)
        # Of two sound clocks, Unix time is the one that summer time does not move.
        return runs_forward, min(len(set(cells)), 10), clock.unit_s is not None, clock.first_stamp is None

    return max(clocks, key=merit, default=None)


def clock_in(table: Table, at: int, label: str = "") -> Clock | None:
    cells = table.column(at)[:50]
    if not cells:
        return None
    if parse_stamp(cells[len(cells) // 2]):
        return Clock(at, 1.0, next(filter(None, map(parse_stamp, cells))))
    number = parse_number(cells[len(cells) // 2], table.decimal)
    if number is None:
        return None
    stated = f"{words(label)} {' '.join(table.units[at : at + 1])}"
    unix = (unit_s for unit_s in _TIME_UNITS.values() if UNIX_S[0] < number * unit_s < UNIX_S[1])
    named = (unit_s for pattern, unit_s in _TIME_UNITS.items() if re.search(rf"\b({pattern})\b", stated))
    long = (unit_s for pattern, unit_s in _LONG_UNITS.items() if re.search(rf"(?<!of )\b({pattern})\s*$", stated))
    return Clock(at, next(named, None) or next(unix, None) or next(long, None))


def unnamed_clock(table: Table, columns: range) -> Clock | None:
    """Unix time among `columns`, or else a time of day."""
    clocks = [clock for at in columns if (clock := clock_in(table, at)) and clock.unit_s]
    return min(clocks, key=lambda clock: clock.first_stamp is not None, default=None)


def named_counter(labels: tuple[str, ...]) -> int | None:
    patterns = (
        r"(eeg )?counter|sample ?(index|idx|number|num|no|id|count|counter)?",
        r"(packet|package|frame|seq|sequence) ?(index|number|num|no|id|count|counter)?|count|cnt|index|idx",
    )
    names = [words(label) for label in labels]
    return next((at for pattern in patterns for at, name in enumerate(names) if re.fullmatch(pattern, name)), None)


def numbered(width: int, eeg: range) -> tuple[str, ...]:
    """Names for the columns of a file that has none."""
    return tuple(f"ch{at - eeg.start + 1}" if at in eeg else f"column {at + 1}" for at in range(width))
