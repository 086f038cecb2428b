"""The diary report's bar charts: what happened, beside how much was watched."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial

import numpy as np

from ictalog.arrays import Floats
from ictalog.diary import BurstHour, Diary, Entry, SpikeHour, Verdict
from ictalog.language import ENGLISH, format_date, phrase
from ictalog.plots.bars import Series, bars
from ictalog.plots.svg import BLUE, GREEN, ORANGE, PURPLE, Svg
from ictalog.reports.diary.trends import LEAST_SEARCHED_S
from ictalog.reports.entry_words import VERDICTS, is_timed
from ictalog.reports.period import Period

PALE = "#dfe3e9"
# They differ in lightness too, for a printer with no colour.
SEIZURE_COLOURS = {Verdict.SEIZURE: "#9c2235", Verdict.UNSURE: BLUE, Verdict.UNREVIEWED: "#eab54e"}
_COLOURS = SEIZURE_COLOURS | {Verdict.FALSE_ALARM: "#cdd3db"}
_HOUR_NAMES = {hour: f"{hour:02}:00" for hour in range(0, 24, 3)}
_LENGTHS_S = {10: "< 10 s", 30: "10–30 s", 60: "30–60 s", 120: "1–2 min", 300: "2–5 min", math.inf: "≥ 5 min"}
_EVENTS_BY = {
    "day": phrase("Events by day"),
    "week": phrase("Events by week"),
    "month": phrase("Events by month"),
    "year": phrase("Events by year"),
}


@dataclass(frozen=True)
class Calendar:
    """The period's days, in bars of a day, or of a week, month or year where days would be too thin to see."""

    unit: str
    bar_of: dict[date, int]
    names: dict[int, str]
    count: int

    @classmethod
    def of(cls, days: Sequence[date], language: str = ENGLISH) -> "Calendar":
        if len(days) <= 190:
            unit = "day"
            firsts = list(days)
            skeleton = "MMMd"
        elif len(days) <= 740:
            unit = "week"
            firsts = [day - timedelta(days=day.weekday()) for day in days]
            skeleton = "yMMMd"
        elif len(days) <= 5500:
            unit = "month"
            firsts = [day.replace(day=1) for day in days]
            skeleton = "yMMM"
        else:
            unit = "year"
            firsts = [date(day.year, 1, 1) for day in days]
            skeleton = "y"
        position = {first: number for number, first in enumerate(dict.fromkeys(firsts))}
        every = math.ceil(len(position) / (6 if unit == "week" else 8))
        named = list(position.items())[every // 2 :: every]
        names = {number: format_date(first, language, skeleton) for first, number in named}
        return cls(unit, {day: position[first] for day, first in zip(days, firsts, strict=True)}, names, len(position))


@dataclass(frozen=True)
class HourlyRate:
    count: int
    searched_s: float
    charts: list[Svg]

    @property
    def per_hour(self) -> float:
        return 3600 * self.count / self.searched_s


class Charts:
    """Each pair is drawn by date and by hour of the day."""

    def __init__(self, diary: Diary, period: Period, entries: Sequence[Entry], language: str) -> None:
        self._diary = diary
        self._period = period
        self._entries = entries
        self._calendar = Calendar.of(period.days(), language)
        self._bars = partial(bars, language=language)

    def events(self) -> tuple[Svg, Svg]:
        calendar = self._calendar
        starts = [self._period.local(entry.start) for entry in self._entries]
        by_date = _by_verdict(self._entries, [calendar.bar_of[start.date()] for start in starts], calendar.count)
        by_hour = _by_verdict(self._entries, [start.hour for start in starts], 24)
        return (
            self._bars(by_date, calendar.names, title=_EVENTS_BY[calendar.unit], height=125),
            self._bars(by_hour, _HOUR_NAMES, title=phrase("Events by hour of the day"), height=115),
        )

    def lengths(self) -> Svg:
        timed = [entry for entry in self._entries if is_timed(entry)]
        places = [bisect_right(list(_LENGTHS_S), entry.duration_s) for entry in timed]
        names = dict(enumerate(_LENGTHS_S.values()))
        return self._bars(_by_verdict(timed, places, len(names)), names, title=phrase("Durations"), height=115)

    def watched(self) -> tuple[Svg, Svg]:
        calendar, period = self._calendar, self._period
        by_date_h, by_hour_h = np.zeros(calendar.count), np.zeros(24)
        for start, seconds in period.watched(self._diary):
            by_date_h[calendar.bar_of[start.date()]] += seconds / 3600
            by_hour_h[start.hour] += seconds / 3600
        whole_h = _totals(calendar.count, ((at, period.seconds_in(day) / 3600) for day, at in calendar.bar_of.items()))
        name = phrase("Hours watched")
        by_date = [
            Series(name, GREEN, by_date_h.tolist()),
            Series(phrase("Hours not watched"), PALE, (whole_h - by_date_h).tolist()),
        ]
        top_h = 24 if calendar.unit == "day" and whole_h.max() > 12 else None
        draw = partial(self._bars, title=name, height=100, whole_numbers=False)
        return draw(by_date, calendar.names, top_value=top_h), draw(
            [Series(name, GREEN, by_hour_h.tolist())], _HOUR_NAMES
        )

    def spikes(self) -> HourlyRate | None:
        hours = self._diary.spike_hours(self._period.start, self._period.end)
        return self._rate(hours, phrase("Spike candidates per hour"), ORANGE)

    def bursts(self, hours: Sequence[BurstHour]) -> HourlyRate | None:
        return self._rate(hours, phrase("Bursts per hour"), PURPLE)

    def _rate(self, hours: Sequence[SpikeHour | BurstHour], name: str, colour: str) -> HourlyRate | None:
        if (searched_s := sum(hour.searched_s for hour in hours)) < LEAST_SEARCHED_S:
            return None
        calendar, period = self._calendar, self._period
        starts = [period.local(max(hour.start, period.start)) for hour in hours]

        def chart(positions: list[int], count: int, names: dict[int, str]) -> Svg:
            found = _totals(count, zip(positions, (hour.count for hour in hours), strict=True))
            seconds = _totals(count, zip(positions, (hour.searched_s for hour in hours), strict=True))
            rates = 3600 * found / np.where(seconds >= LEAST_SEARCHED_S, seconds, np.nan)
            series = [Series(name, colour, rates.tolist())]
            return self._bars(
                series, names, title=name, height=105, whole_numbers=False, missing=phrase("Not searched")
            )

        charts = [
            chart([calendar.bar_of[start.date()] for start in starts], calendar.count, calendar.names),
            chart([start.hour for start in starts], 24, _HOUR_NAMES),
        ]
        return HourlyRate(sum(hour.count for hour in hours), searched_s, charts)


def _totals(count: int, amounts: Iterable[tuple[int, float]]) -> Floats:
    totals = np.zeros(count)
    for position, amount in amounts:
        totals[position] += amount
    return totals


def _by_verdict(entries: Sequence[Entry], positions: Sequence[int], count: int) -> list[Series]:
    placed = list(zip(entries, positions, strict=True))
    return [
        Series(name, _COLOURS[verdict], _totals(count, ((at, 1) for e, at in placed if e.verdict == verdict)).tolist())
        for verdict, name in VERDICTS.items()
    ]
