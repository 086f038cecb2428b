"""Follows a rhythm on one channel, cycle by cycle."""

from dataclasses import dataclass

import numpy as np

from ictalog.arrays import Bools, Floats, Ints, stretches
from ictalog.detection.bursts.bands import Bands

_LEAST_CYCLES = 7
_LEAST_LIKENESS = 0.55
_LEAST_SIZE = 0.35
_END_SLACK = 0.22
# A blink hides this many cycles.
_MOST_HIDDEN = 2
_PACE_CHANGE = 0.22


@dataclass(frozen=True, eq=False)
class Cycles:
    starts: Ints
    alike: Bools
    """False for a cycle that is hidden, or unlike the rest."""
    period: int


def follow(bands: Bands, middle: int, period: int) -> Cycles | None:
    """The run of cycles around the sample `middle`, if there is one. `period` is a first guess, in samples."""
    windows = stretches(bands.eeg[None], period, 1)[:, 0]
    sizes = np.sqrt(np.vecdot(windows, windows)) + 1e-3
    start = _most_typical(windows, sizes, middle)
    cycles = _run(windows, sizes, windows[start], start)
    starts = cycles.starts[cycles.alike]
    if len(starts) < _LEAST_CYCLES // 2:
        return None
    # Periods vary, so cycles agree best when they are cut around the spike.
    spike_at = int(np.abs(bands.sharp[starts[:, None] + np.arange(period)].sum(axis=0)).argmax())
    starts = np.clip(starts + spike_at - period // 3, 0, len(windows) - 1)
    for least in (_LEAST_CYCLES - 1, _LEAST_CYCLES):
        shape = (windows[starts] / sizes[starts, None]).mean(axis=0) * np.sort(sizes[starts])[len(starts) // 2]
        cycles = _run(windows, sizes, shape, int(starts[len(starts) // 2]))
        starts = cycles.starts[cycles.alike]
        if len(starts) < least:
            return None
    return cycles


def _most_typical(windows: Floats, sizes: Floats, middle: int) -> int:
    """The start of that cycle near `middle` which is most like its neighbours."""
    near = np.clip(middle + windows.shape[1] * np.arange(-3, 3), 0, len(windows) - 1)
    units = windows[near] / sizes[near, None]
    return int(near[(units @ units.sum(axis=0)).argmax()])


def _run(windows: Floats, sizes: Floats, shape: Floats, start: int) -> Cycles:
    """The cycles that are like `shape`, stepping both ways from `start`."""
    size = np.sqrt(shape @ shape) + 1e-3
    products = np.vecdot(windows, shape) / size
    likeness = np.where(products > _LEAST_SIZE * size, products / sizes, 0)
    starts = np.array([*_steps(likeness, start, -len(shape))[::-1], start, *_steps(likeness, start, len(shape))])
    # Background resembles a cycle now and then by chance, so the ends must be nearly as good as the core.
    own = likeness[starts]
    bar = max(_LEAST_LIKENESS, np.sort(own)[3 * len(own) // 4] - _END_SLACK)
    totals = np.concatenate([[0], np.maximum(own - bar, -_END_SLACK).cumsum()])
    stop = int((totals - np.minimum.accumulate(totals)).argmax())
    kept = slice(int(totals[: stop + 1].argmin()), stop)
    return Cycles(starts[kept], own[kept] >= _LEAST_LIKENESS, len(shape))


def _steps(likeness: Floats, start: int, period: float) -> list[int]:
    starts = [start]
    hidden = 0
    while hidden <= _MOST_HIDDEN:
        expected, reach = round(starts[-1] + period), round(abs(period) * _PACE_CHANGE)
        if not reach <= expected < len(likeness) - reach:
            break
        best = expected - reach + int(likeness[expected - reach : expected + reach + 1].argmax())
        if likeness[best] >= _LEAST_LIKENESS:
            period += (best - expected) / 4
            starts.append(best)
            hidden = 0
        else:
            starts.append(expected)
            hidden += 1
    return starts[1 : len(starts) - hidden]
