"""What a column of numbers looks like, whatever it is called."""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np

from ictalog.arrays import Floats

FEWEST_ROWS = 64
_FEW_VALUES = 4
# Gravity in g, m/s² and thousandths of g, each with the share by which a sensor may be off.
_GRAVITY = ((1.0, 0.12), (9.81, 0.12), (1000.0, 0.04))
# Even tense, noisy EEG has several times more power in its slow waves than in its fast ones.
_LEAST_SLOW_TO_FAST = 2


class Look(Enum):
    """Each value follows the words 'looks like'."""

    EEG = "EEG"
    FLAT = "a constant"
    NOISE = "noise, with no slow waves"
    SPARSE = "a value that most rows lack"
    CLOCK = "a clock or counter"
    MARKER = "markers"
    HELD = "a slower measure, repeated from row to row"
    MOTION = "motion"
    POWER = "band power"

    @property
    def is_something_else(self) -> bool:
        """A dead or noisy electrode is still an electrode."""
        return self not in (Look.EEG, Look.FLAT, Look.NOISE)


class Column(NamedTuple):
    look: Look
    spread: float
    level: float


def describe_columns(stretches: Sequence[Floats], named_as_eeg: Sequence[bool] = ()) -> list[Column]:
    """Each stretch is shaped (rows, columns), with NaN where a cell holds no number."""
    rows = np.concatenate(stretches)
    counts = np.isfinite(rows).sum(axis=0)
    columns = []
    for at, count in enumerate(counts):
        runs = [run for stretch in stretches if len(run := stretch[np.isfinite(stretch[:, at]), at]) > 1]
        if not runs or count * 2 < counts.max():
            columns.append(Column(Look.SPARSE, 0.0, 0.0))
            continue
        spreads = [spread for run in runs if (spread := float(np.std(run - run[0])))]
        columns.append(Column(_look(runs), float(np.median(spreads or [0])), float(runs[0][0])))
    for first in range(len(columns) - 2):
        axes = columns[first : first + 3]
        # Electrodes' offsets can add up to 1,000 µV as three axes add up to 1,000 thousandths of g.
        is_eeg = sum(named_as_eeg[first : first + 3]) == 3 and any(axis.look is Look.EEG for axis in axes)
        could_be_axes = all(axis.look not in (Look.MOTION, Look.CLOCK) for axis in axes)
        if could_be_axes and _is_gravity(rows[:, first : first + 3], _GRAVITY[:2] if is_eeg else _GRAVITY):
            # A gyroscope's three columns often follow, unless the motion comes first and the EEG does.
            following = len(columns) - first - 3
            stop = first + (6 if following == 3 or (first and 3 < following <= 6) else 3)
            columns[first:stop] = [column._replace(look=Look.MOTION) for column in columns[first:stop]]
    return columns


def _look(runs: Sequence[Floats]) -> Look:
    values, steps = np.concatenate(runs), np.concatenate([np.diff(run) for run in runs])
    moves = steps[steps != 0]
    if not np.ptp(values):
        return Look.FLAT
    if len(np.unique(values)) <= _FEW_VALUES:
        return Look.MARKER
    if not len(moves) or abs(np.mean(np.sign(moves))) > 0.93 or np.mean(moves == np.median(moves)) > 0.8:
        return Look.CLOCK
    # A railed electrode also stands still, but when it moves it moves on every row.
    if np.count_nonzero((steps[1:] != 0) & (steps[:-1] != 0)) < 0.15 * len(moves):
        return Look.HELD
    if _is_power(runs):
        return Look.POWER
    return Look.EEG if _slow_to_fast(runs) > _LEAST_SLOW_TO_FAST else Look.NOISE


def _is_power(runs: Sequence[Floats]) -> bool:
    """Power is never negative, yet swings by about its own size, and mostly upward. EEG on an offset does not."""
    if min(run.min() for run in runs) < 0:
        return False
    return bool(np.mean([run.mean() < 2.5 * run.std() and run.mean() > np.median(run) for run in runs]) > 0.7)


def _slow_to_fast(runs: Sequence[Floats]) -> float:
    """Medians over frequency, so that mains hum does not count."""
    ratios = []
    for run in runs:
        if len(run) >= FEWEST_ROWS and np.ptp(run):
            power = np.abs(np.fft.rfft((run - run.mean()) * np.hanning(len(run)))) ** 2
            slow = power[2 : len(run) // 10]
            fast = power[len(run) // 4 :]
            ratios.append(np.median(slow) / max(np.median(fast), 1e-300))
    return float(np.median(ratios or [0]))


def _is_gravity(axes: Floats, sizes: Sequence[tuple[float, float]]) -> bool:
    axes = axes[np.isfinite(axes).all(axis=1)]
    if len(axes) < FEWEST_ROWS or not np.ptp(axes, axis=0).all():
        return False
    low, middle, high = np.percentile(np.linalg.norm(axes, axis=1), [25, 50, 75])
    # Three electrodes on one converter share its offset; three axes hardly ever do.
    levels = np.median(axes, axis=0)
    is_steady = high - low < 0.2 * middle and np.ptp(levels) > 0.2 * middle
    return bool(is_steady and any(abs(middle / gravity - 1) < error for gravity, error in sizes))
