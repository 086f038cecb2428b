"""How often seizures came in each part of a period, always beside how much of it was watched."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import pairwise
from statistics import median

from ictalog.diary import BurstHour, Diary, Dose, DoseKind, Entry, Kind, Medicine, Verdict
from ictalog.reports.entry_words import is_timed
from ictalog.reports.period import Period, midnight

FOUR_WEEKS = timedelta(days=28)
# Below this, chance alone can halve or double a count.
SMALL_COUNT = 10
LONG_SEIZURE_S = 300
# A rate from less would be mostly a guess.
_LEAST_DAYS = 7
_LEAST_WATCHED_S = 10 * 3600
LEAST_SEARCHED_S = 60
# Rescue medicine written in an entry and also as a dose this near to it is one dose.
_SAME_RESCUE = timedelta(hours=2)


@dataclass(frozen=True)
class Stretch:
    """A part of the period, and what was recorded in it."""

    start: datetime
    end: datetime
    seizures: Sequence[Entry]
    """Every entry but the false alarms, since one that nobody reviewed may well be a seizure."""
    watched_s: float
    burst_hours: Sequence[BurstHour]
    missed: Sequence[datetime]
    rescues: Sequence[datetime]
    taken: Sequence[tuple[str, str]]
    """The medicines and their doses on its first day."""

    @property
    def whole_s(self) -> float:
        return (self.end - self.start).total_seconds()

    @property
    def days(self) -> float:
        return self.whole_s / 86_400

    @property
    def watched_percent(self) -> int:
        """Rounded down, so that 100 means all of it."""
        return int(100 * self.watched_s / self.whole_s + 1e-9) if self.whole_s else 0

    def count(self, verdict: str) -> int:
        return sum(entry.verdict == verdict for entry in self.seizures)

    @property
    def is_known(self) -> bool:
        """With nothing watched and nothing written, its count is unknown and not zero."""
        return bool(self.seizures) or self.watched_s >= 1

    @property
    def is_small(self) -> bool:
        return len(self.seizures) < SMALL_COUNT

    @property
    def per_four_weeks(self) -> float | None:
        enough = self.days > _LEAST_DAYS - 0.1 and (self.seizures or self.watched_s >= _LEAST_WATCHED_S)
        return len(self.seizures) * FOUR_WEEKS.days / self.days if enough else None

    @property
    def alarms_per_100_h(self) -> float | None:
        """Marks are left out, as they are also made while nothing is watched."""
        alarms = sum(entry.kind == Kind.DETECTED for entry in self.seizures)
        return alarms * 100 * 3600 / self.watched_s if self.watched_s >= _LEAST_WATCHED_S else None

    @property
    def burst_count(self) -> int:
        return sum(hour.count for hour in self.burst_hours)

    @property
    def searched_s(self) -> float:
        return sum(hour.searched_s for hour in self.burst_hours)

    @property
    def bursts_per_hour(self) -> float | None:
        return 3600 * self.burst_count / self.searched_s if self.searched_s >= LEAST_SEARCHED_S else None


@dataclass(frozen=True)
class Length:
    duration_s: float
    at_least: bool


class Trends:
    def __init__(self, diary: Diary, period: Period, entries: Sequence[Entry]) -> None:
        self.period = period
        self._diary = diary
        self.seizures = [entry for entry in entries if entry.verdict != Verdict.FALSE_ALARM]
        self.doses = diary.medicines.doses(period.start, period.end)
        self.medicines = [
            medicine
            for medicine in diary.medicines.all()
            if self.at(medicine.start) < period.end and (not medicine.stop or self.at(medicine.stop) >= period.start)
        ]
        self._burst_hours = diary.burst_hours(period.start, period.end)
        self._rescues = _rescue_times(self.doses, entries)
        self.whole = self._stretch(period.start, period.end)
        self.four_weeks = self._cut_at(self._four_week_edges())
        self.between_changes = self._cut_at(self.at(day) for medicine in self.medicines for day in _days_of(medicine))

    def at(self, day: date) -> datetime:
        return midnight(day, self.period.zone)

    def longest_run(self) -> Stretch | None:
        """The longest time in which no possible seizure was recorded. Only its watched part is known."""
        if not self.whole.is_known:
            return None
        gaps = []
        reached = self.period.start
        for entry in self.seizures:
            gaps.append((reached, entry.start))
            reached = max(reached, entry.end)
        start, end = max([*gaps, (reached, self.period.end)], key=lambda gap: gap[1] - gap[0])
        return self._stretch(start, end) if end - start >= timedelta(days=1) else None

    def lengths(self) -> tuple[Length, Length] | None:
        """The median and the longest. Each is "at least" if a length that was cut short could have raised it."""
        timed = [entry for entry in self.seizures if is_timed(entry)]
        if not timed:
            return None
        known_s = median(entry.duration_s for entry in timed)
        most_s = median(float("inf") if entry.at_least else entry.duration_s for entry in timed)
        longest_s = max(entry.duration_s for entry in timed)
        return Length(known_s, most_s > known_s), Length(longest_s, any(entry.at_least for entry in timed))

    def long_count(self) -> int:
        return sum(entry.duration_s >= LONG_SEIZURE_S for entry in self.seizures)

    def types(self) -> list[tuple[str, int]]:
        return _tally([entry.seizure_type] for entry in self.seizures)

    def triggers(self) -> list[tuple[str, int]]:
        return _tally(re.split("[,;\n\N{ARABIC COMMA}]", entry.triggers) for entry in self.seizures)

    def _four_week_edges(self) -> Iterable[datetime]:
        """Counted back from the last day, so that it is the oldest four weeks that are short."""
        days = self.period.days()
        return (self.at(days[place]) for place in range(len(days) - FOUR_WEEKS.days, 0, -FOUR_WEEKS.days))

    def _cut_at(self, edges: Iterable[datetime]) -> list[Stretch]:
        start, end = self.period.start, self.period.end
        inside = sorted({edge for edge in edges if start < edge < end})
        return [self._stretch(*bounds) for bounds in pairwise([start, *inside, end])]

    def _stretch(self, start: datetime, end: datetime) -> Stretch:
        first_day = self.period.local(start).date()
        doses = ((medicine.name, _dose_on(medicine, first_day)) for medicine in self.medicines)
        return Stretch(
            start,
            end,
            [entry for entry in self.seizures if start <= entry.start < end],
            self._diary.coverage(start, end).watched_s,
            [hour for hour in self._burst_hours if start <= max(hour.start, self.period.start) < end],
            [dose.at for dose in self.doses if dose.kind == DoseKind.MISSED and start <= dose.at < end],
            [at for at in self._rescues if start <= at < end],
            [(name, dose) for name, dose in doses if dose is not None],
        )


def _days_of(medicine: Medicine) -> list[date]:
    """On which something about it changed."""
    return [medicine.start, *(change.day for change in medicine.changes), *filter(None, [medicine.stop])]


def _dose_on(medicine: Medicine, day: date) -> str | None:
    if not medicine.start <= day < (medicine.stop or date.max):
        return None
    return [medicine.first_dose, *(change.dose for change in medicine.changes if change.day <= day)][-1]


def _rescue_times(doses: Sequence[Dose], entries: Sequence[Entry]) -> list[datetime]:
    noted = [dose.at for dose in doses if dose.kind == DoseKind.RESCUE]
    written = [entry.start for entry in entries if entry.medicine.strip()]
    return sorted([*noted, *(at for at in written if all(abs(at - other) > _SAME_RESCUE for other in noted))])


def _tally(words_of_each: Iterable[Sequence[str]]) -> list[tuple[str, int]]:
    """The commonest first. Capitals and spaces make no difference, and an entry counts once for each."""
    counts: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for words in words_of_each:
        found = {text.casefold(): text for word in words if (text := " ".join(word.split()))}
        counts.update(found.keys())
        spellings = found | spellings
    return [(spellings[key], count) for key, count in counts.most_common()]
