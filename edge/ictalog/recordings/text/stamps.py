"""Dates and times of day in their many spellings."""

import math
import re
import unicodedata
import warnings
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta, timezone
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ictalog.arrays import Floats
from ictalog.recordings.edf.layout import MONTHS

_STAMP = re.compile(
    r"(?P<date>.*?)(?<![\d:])(?P<first>\d\d?):(?P<second>\d\d)(?::(?P<third>\d\d))?(?:[.,:](?P<fraction>\d+))?"
    r"\s*(?:(?P<half>[AP])\.?M\.?)?\s*(?P<zone>Z|UTC|[+-](?:0\d|1[0-4]):?[0-5]\d)?"
)
_ISO = re.compile(r"\s*\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d+)?")
_EPOCH = date(1970, 1, 1)
_DAY_S = 86400


@dataclass(frozen=True)
class Stamp:
    seconds: float
    """Since midnight, or since the hour for the '19:18.8' that a spreadsheet leaves."""
    wraps_after_s: int
    days: tuple[date, ...]
    """Each day that the date could mean."""
    day_is_sure: bool
    """Whether the spelling itself tells the day from the month."""
    zone: timezone | None

    @property
    def moment(self) -> datetime | None:
        if len(self.days) != 1:
            return None
        return datetime.combine(self.days[0], datetime.min.time(), self.zone) + timedelta(seconds=self.seconds)


def parse_stamp(cell: str) -> Stamp | None:
    match = _STAMP.fullmatch(unicodedata.normalize("NFKC", cell[:64]).strip().upper()) if ":" in cell else None
    if not match:
        return None
    fraction = float(f"0.{match['fraction'] or 0}")
    first = int(match["first"])
    second = int(match["second"])
    if match["fraction"] and not match["third"]:
        return Stamp(first * 60 + second + fraction, 3600, (), False, None)
    hour = first % 12 + 12 * (match["half"] == "P") if match["half"] else first
    seconds = hour * 3600 + second * 60 + int(match["third"] or 0) + fraction
    return Stamp(seconds, _DAY_S, *parse_date(match["date"]), _zone(match["zone"]))


@lru_cache(maxsize=64)
def parse_date(text: str) -> tuple[tuple[date, ...], bool]:
    """The days that `text` could mean, and whether its spelling fixes the order of day and month."""
    numbers = re.findall(r"\d+", text)
    month = next((number for number, name in enumerate(MONTHS, 1) if name in text), None)
    if month and len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        orders = [(year, str(month), day)]
    elif len(numbers) != 3:
        return (), False
    elif len(numbers[0]) == 4:
        orders = [(numbers[0], numbers[1], numbers[2])]
    else:
        # Nobody who writes dates with dots puts the month first.
        orders = [(numbers[2], numbers[1], numbers[0])] + [(numbers[2], numbers[0], numbers[1])] * ("." not in text)
    days = set()
    for order in orders:
        with suppress(ValueError, OverflowError):
            found = date(int(order[0]) + 2000 * (len(order[0]) == 2), int(order[1]), int(order[2]))
            days |= {found} if 1900 <= found.year < 2200 else set()
    return tuple(sorted(days)), len(orders) == 1 and bool(days)


def stamps_to_seconds(cells: NDArray[Any], dated: bool) -> Floats:
    """Seconds since 1970 if `dated`, else since midnight; NaN where unreadable."""
    # Stamps come in bursts, so each is read once.
    fresh = np.append(True, cells[1:] != cells[:-1])
    distinct = cells[fresh]
    seconds = None
    if dated and _ISO.fullmatch(distinct[0]):
        with suppress(ValueError, Warning), warnings.catch_warnings(action="error"):
            seconds = (distinct.astype("datetime64[us]") - np.datetime64(0, "us")) / np.timedelta64(1, "s")
    if seconds is None:
        seconds = np.array([_seconds(parse_stamp(cell), dated) for cell in distinct.tolist()])
    return np.asarray(seconds[np.cumsum(fresh) - 1])


def _seconds(stamp: Stamp | None, dated: bool) -> float:
    if stamp is None or (dated and not stamp.days):
        return math.nan
    if not dated:
        return stamp.seconds
    offset_s = stamp.zone.utcoffset(None).total_seconds() if stamp.zone else 0
    return (stamp.days[0] - _EPOCH).days * _DAY_S + stamp.seconds - offset_s


def _zone(text: str | None) -> timezone | None:
    if text is None:
        return None
    minutes = int(text[1:3]) * 60 + int(text[-2:]) if text[0] in "+-" else 0
    return timezone(timedelta(minutes=-minutes if text[0] == "-" else minutes))
