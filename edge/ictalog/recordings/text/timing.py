"""The rate and the gaps that time stamps show.

Stamps mostly tell when a packet arrived, so they come late and in bursts. A stamp is never early, though: where
the least lateness of all that follows rises and stays up, samples are missing.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ictalog.arrays import Floats, Ints
from ictalog.recordings.limits import LONGEST_GAP_S

_GROUP = 32
_KEPT_STEPS = 50_000
# A link that stalls has caught up within this time.
_CATCH_UP_S = 30
_DRIFT = 0.003
_MOST_DRIFT = 0.1
_PAUSE_S = 5
_STEADY_OVER_S = 4
_UNSTEADY_RATIO = 1.4
_STRETCH_GROUPS = 32
_STEADY_WITHIN = 0.06
_PROMPTEST_OF = 8
_SET_BACK_S = 2
_SUMMER_TIME_S = 3600
_CLOCK_SET = "The clock was set back or leapt over a week. The rows were kept in order, so later times may be off."
# Of each group: its last row; its longest step, with the rows after and before it; and its lowest step.
_FIGURES = ("end_index", "end_time", "leap", "leap_row", "last_index", "last_time", "drop", "drop_row")
_SUMMARY = np.dtype([(name, float) for name in _FIGURES])


@dataclass(frozen=True)
class Pace:
    samples: float
    """For each unit of the clock, pauses aside."""
    is_even: bool = False
    is_rough: bool = False
    """The clock ticked too few times to tell more than the order of size."""
    change_row: int | None = None
    """About where the stamps leave one steady pace for another."""


@dataclass(frozen=True)
class Gaps:
    rows: Ints
    lost: Ints
    """How many samples are missing before each of those rows."""
    clock_was_set: bool = False

    @property
    def notes(self) -> list[str]:
        return [_CLOCK_SET] if self.clock_was_set else []


class TimeSummary:
    """Keeps a few figures for each group of rows, so that a night's stamps take a few megabytes."""

    def __init__(self, wraps_after: float | None) -> None:
        self._wraps_after = wraps_after
        self._wrapped = 0.0
        self._held = np.zeros((3, 0))
        self._last_time: float | None = None
        self._groups: list[NDArray[np.void]] = []
        self.first = np.zeros((3, 0))
        """Row, index and time of the first stamps."""

    def add(self, rows: Ints, indices: Ints, times: Floats) -> None:
        points = np.stack([rows, indices, times])[:, np.abs(times) < 1e19]
        if not points.size:
            return
        if self._wraps_after:
            steps = np.diff(points[2], prepend=points[2, 0] if self._last_time is None else self._last_time)
            self._last_time = points[2, -1]
            turns = (steps < -self._wraps_after / 2).astype(int) - (steps > self._wraps_after * 0.99)
            offsets = self._wrapped + np.cumsum(turns) * self._wraps_after
            points[2] += offsets
            self._wrapped = offsets[-1]
        if self.first.shape[1] < _KEPT_STEPS:
            self.first = np.hstack([self.first, points])
        self._held = np.hstack([self._held, points])
        self._summarise((self._held.shape[1] - 1) // _GROUP, _GROUP)

    def finish(self) -> None:
        if self._held.shape[1] > 1:
            self._summarise(1, self._held.shape[1] - 1)
        self._groups = [np.concatenate(self._groups)] if self._groups else []

    def _summarise(self, count: int, size: int) -> None:
        if not count:
            return
        points = self._held[:, : count * size + 1]
        self._held = self._held[:, count * size :]
        steps = np.diff(points[2]).reshape(count, size)
        firsts = np.arange(count) * size + 1
        summary = np.zeros(count, _SUMMARY)
        summary["end_index"], summary["end_time"] = points[1:, size::size]
        summary["leap"], summary["drop"] = steps.max(axis=1), steps.min(axis=1)
        summary["leap_row"] = points[0, firsts + steps.argmax(axis=1)]
        summary["last_index"], summary["last_time"] = points[1:, firsts + steps.argmax(axis=1) - 1]
        summary["drop_row"] = points[0, firsts + steps.argmin(axis=1)]
        self._groups.append(summary)

    def pace(self) -> Pace | None:
        """None if the clock stands still."""
        if not self._groups:
            return None
        pace = self._usual_pace()
        return pace and replace(pace, change_row=self._change_row())

    def _change_row(self) -> int | None:
        """Loss slows the pace too, but not evenly, and not by the same amount for long."""
        groups = self._groups[0]
        ends = groups[::_STRETCH_GROUPS]
        if len(ends) < 3:
            return None
        steps = np.diff(ends["end_time"]) / np.diff(ends["end_index"])
        leaps = groups["leap"][1 : len(steps) * _STRETCH_GROUPS + 1].reshape(len(steps), -1).max(axis=1)
        even_steps = np.where(leaps < 1.6 * steps, steps, np.nan)
        for some, length, ratio in ((even_steps, 2, 1.15), (steps, 15, 1.8)):
            if len(some) < length:
                continue
            runs = sliding_window_view(some, length)
            steady = np.flatnonzero(np.ptp(runs, axis=1) < _STEADY_WITHIN * runs.min(axis=1))
            others = steady[np.abs(np.log(some[steady] / some[steady[:1]])) > np.log(ratio)]
            if len(others):
                return int(ends["leap_row"][others[0]])
        return None

    def _usual_pace(self) -> Pace | None:
        groups = self._groups[0]
        (counts, steps) = np.diff(self.first[1:])
        each = steps / counts
        usual = np.median(each)
        if usual > 0 and np.mean(np.abs(each / usual - 1) < 0.55) > 0.9 and np.mean(each < 0.45 * usual) < 0.001:
            # A clock that ticks evenly shows every lost sample, so those steps can be left out.
            even = (np.abs(each) < 1.6 * usual) & (counts == 1)
            long = each[each >= 1.6 * usual]
            if even.any() and (len(long) < 0.04 * len(each) or np.median(long) > 2.5 * usual):
                return Pace(float(counts[even].sum() / steps[even].sum()), is_even=True)
        if usual > 0 and _is_even_with_losses(each / usual):
            whole = np.round(each / usual) <= 3
            return Pace(float((np.round(each / usual) * counts)[whole].sum() / steps[whole].sum()), is_even=True)
        # The row before a leap ends a burst, so it is among the least late.
        indices, times = (groups[name][groups["leap"] > 0] for name in ("last_index", "last_time"))
        if rough := _usual_slope(indices, times):
            late = (times * rough - indices)[: len(times) // _PROMPTEST_OF * _PROMPTEST_OF].reshape(-1, _PROMPTEST_OF)
            promptest = late.argmin(axis=1) + np.arange(len(late)) * _PROMPTEST_OF
            return Pace((len(late) >= 8 and _usual_slope(indices[promptest], times[promptest])) or rough)
        return Pace(float(counts.sum() / steps.sum()), is_rough=True) if steps.sum() > 0 else None

    def is_steady(self, rate_hz: float) -> bool:
        """Whether most stretches of a few seconds take about equally long. A short file cannot show otherwise."""
        _, indices, times = self.first[:, :: round(_STEADY_OVER_S * rate_hz)]
        if len(times) < 5:
            return True
        quick, slow = np.percentile(np.diff(times) / np.diff(indices), [20, 70])
        return bool(slow < _UNSTEADY_RATIO * quick)

    def gaps(self, pace: float, rate_hz: float, drift: float) -> Gaps:
        """`drift` is how much more time the clock shows than the samples do. A pause is timed by the clock."""
        # Beyond a few percent it is no drift: the stamps were worked out from a wrong rate.
        stretch = 1 + drift if abs(drift) < _MOST_DRIFT else 1
        groups = self._groups[0]
        counts = np.diff(groups["end_index"], prepend=self.first[1, 0])
        delays = np.diff(groups["end_time"], prepend=self.first[2, 0]) * pace - counts
        found, was_set = self._set_aside_clock_changes(delays, pace, rate_hz)
        late = np.append(0, np.cumsum(delays))
        ticks = np.diff(groups["last_index"][groups["leap"] > 0])
        reach = max(_CATCH_UP_S * rate_hz, 3 * np.median(ticks) if len(ticks) else 0) / np.median(counts)
        least = late.copy()
        covered = 1
        while covered < min(reach, len(least)):
            least[:-covered] = np.minimum(least[:-covered], least[covered:])
            covered *= 2
        jitter = float(np.percentile(late - least, 95))
        tolerance = max(0.7, min(3 * jitter + 0.5, jitter + rate_hz / 4))
        level = float(least[0])
        for group, floor in enumerate(least[1:]):
            if floor - level > tolerance:
                lost = round(floor - level)
                found.append(
                    (int(groups["leap_row"][group]), round(lost * stretch) if lost > _PAUSE_S * rate_hz else lost)
                )
                level += lost
            else:
                level = min(floor, level + _DRIFT * counts[group])
        gap_rows, gap_lengths = np.array(found, np.int64).reshape(-1, 2).T
        return Gaps(gap_rows, gap_lengths, was_set)

    def _set_aside_clock_changes(
        self, delays: Floats, pace: float, rate_hz: float
    ) -> tuple[list[tuple[int, int]], bool]:
        """Clear `delays` where the clock cannot be true. A second's gap keeps any window from spanning such a join."""
        groups = self._groups[0]
        joins = []
        was_set = False
        leaps_s, drops_s = groups["leap"] * pace / rate_hz, groups["drop"] * pace / rate_hz
        for group in np.flatnonzero(drops_s < -_SET_BACK_S):
            delays[group], near = 0, slice(max(group - 500, 0), group + 500)
            returns = np.flatnonzero(np.abs(leaps_s[near] + drops_s[group]) < _SET_BACK_S / 2)
            if len(returns):
                delays[near][returns[0]] = leaps_s[near][returns[0]] = 0
            elif groups["drop_row"][group] > 1 and groups["drop_row"][group] < self._held[0, -1]:
                was_set = True
                if abs(drops_s[group] + _SUMMER_TIME_S) > _SET_BACK_S:
                    joins.append((int(groups["drop_row"][group]), round(rate_hz)))
        for group in np.flatnonzero((leaps_s > LONGEST_GAP_S) | (np.abs(delays) > LONGEST_GAP_S * rate_hz)):
            delays[group] = 0
            if groups["leap_row"][group] > 1:
                was_set = True
                joins.append((int(groups["leap_row"][group]), round(rate_hz)))
        return joins, was_set


def _is_even_with_losses(steps: Floats) -> bool:
    """Steps, as multiples of the usual one. A rounded clock also takes steps of two, but never of three as well."""
    multiples = np.round(steps)
    on_grid = (multiples >= 1) & (np.abs(steps - multiples) < 0.3)
    return bool(np.mean(on_grid) > 0.99 and np.count_nonzero(multiples == 3) >= max(3, len(steps) / 1000))


def _usual_slope(indices: Floats, times: Floats) -> float | None:
    reach = min(max(len(times) // 5, 1), 200)
    counts, spans = indices[reach:] - indices[:-reach], times[reach:] - times[:-reach]
    return float(np.median(counts[spans > 0] / spans[spans > 0])) if np.count_nonzero(spans > 0) >= 2 else None
