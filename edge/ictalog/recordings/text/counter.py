"""Samples that a packet counter shows to be lost."""

from dataclasses import dataclass

import numpy as np

from ictalog.arrays import Floats, Ints

_REGULAR_SHARE = 0.8
_RISING_SHARE = 0.9
_LEAST_DELIVERED = 0.15
_MOST_ROWS_PER_STEP = 32
_PERIODS = (128, 129, 256, 65536)
# A Ganglion sends two samples to a packet, and counts packets in hundreds.
_PAIRED_PERIOD = 100
_LONGEST_JUMP = 1_000_000


@dataclass
class PacketCounter:
    step: int
    rows_per_step: int
    period: int | None
    _recent: Floats

    @classmethod
    def learn(cls, counters: Floats) -> "PacketCounter | None":
        """From the first rows. None if they do not count regularly, and so can show nothing."""
        counters = counters[np.abs(counters) < 1e15]
        steps = np.diff(counters)
        changes = np.flatnonzero(steps)
        if (
            len(steps) < 8
            or len(changes) < 4
            or np.mean(steps[changes] > 0) < _RISING_SHARE
            or np.mean(steps % 1 != 0) > 0.1
        ):
            return None
        # Several rows may come in one packet, and share its number.
        lengths = np.diff(changes)
        rows_per_step = int(np.median(lengths))
        if rows_per_step > _MOST_ROWS_PER_STEP or np.mean(lengths == rows_per_step) < _REGULAR_SHARE:
            return None
        moves = steps[changes]
        step = 2 if np.mean(moves % 2 == 0) > _RISING_SHARE else 1
        if np.mean(moves == step) < _LEAST_DELIVERED:
            return None
        return cls(step, rows_per_step, _period(counters, step, rows_per_step), np.zeros(0))

    def lost_before(self, counters: Floats) -> Ints:
        """How many samples are missing before each of these rows."""
        series = np.concatenate([self._recent, np.where(np.abs(counters) < 1e15, counters, np.nan)])
        self._recent = series[-2:]
        steps = np.diff(series, prepend=series[0])
        wrapped = steps < 0
        if self.period:
            steps %= self.period
        lost = np.nan_to_num(steps // self.step - 1)
        # One garbled counter between two that agree is no loss.
        both = steps[:-1] + steps[1:]
        stray = (both % self.period if self.period else both) <= self.step * (2 if self.rows_per_step == 1 else 1)
        lost[:-1][stray] = lost[1:][stray] = 0
        # Emotiv's counter ends on 127 or on 128.
        lost[(lost < 0) | (lost > _LONGEST_JUMP) | (wrapped & (lost == 1) & (self.period == 129))] = 0
        return np.asarray(lost[-len(counters) :] * self.rows_per_step, np.int64)


def _period(counters: Floats, step: int, rows_per_step: int) -> int | None:
    steps = np.diff(counters)
    highest = counters.max()
    if rows_per_step == 2 and highest <= 200:
        return _PAIRED_PERIOD
    if not len(wraps := -steps[steps < 0] + step):
        return None
    full_range = int(highest - counters.min() + step)
    if np.count_nonzero(wraps == full_range) >= 2:
        return full_range
    period = int(np.sort(wraps)[len(wraps) // 2])
    # A loss across a wrap hides the period, but the range of the counter still gives it.
    return period if period in _PERIODS else next((p for p in _PERIODS if p - p // 8 - 16 < highest < p), None)
