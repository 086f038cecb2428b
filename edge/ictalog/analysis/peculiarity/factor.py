"""The peculiarity factor, PF(i) = sum over k of |x(i) - x(k)|^a, across channels and along time.

Each is divided by its number of terms, which keeps factors comparable as seconds and channels drop out. Values are
shaped (kinds, channels, samples). Channels that are not good stay out of every sum, but get a factor of their own.
"""

import numpy as np

from ictalog.arrays import Bools, Floats
from ictalog.conditioning.filters import RATE_HZ

_MEAN = np.full(RATE_HZ, 1 / RATE_HZ)


def across(values: Floats, good: Bools, exponent: float) -> Floats:
    """Against the good channels at the same moment."""
    weights = good / np.count_nonzero(good)
    if exponent == 2:
        squares = np.square(values - (weights @ values)[:, None])
        squares += (weights @ squares)[:, None]
        return np.asarray(squares)
    return np.asarray(
        sum(weights[row] * np.abs(values - values[:, row, None]) ** exponent for row in good.nonzero()[0])
    )


class SquaresAlong:
    """Exponent 2 against the last `window_s` seconds, this one included. Two sums stand for each second."""

    def __init__(self, shape: tuple[int, int], window_s: int) -> None:
        # For each second: whether it is good, its mean, and its mean square.
        self._moments = np.zeros((window_s, 3, *shape))
        self._second = 0

    def push(self, values: Floats, good: Bools) -> Floats:
        newest = self._moments[self._second % len(self._moments)]
        newest[0] = 1
        newest[1] = values @ _MEAN
        newest[2] = np.vecdot(values, values) / RATE_HZ
        newest *= good
        self._second += 1
        totals = self._moments.sum(axis=0)
        mean, mean_square = totals[1:, ..., None] / np.maximum(totals[0, ..., None], 1)
        return np.asarray(np.square(values - mean) + (mean_square - mean * mean))


class PowersAlong:
    """The same for any exponent. Each sample costs as much as the window is long."""

    def __init__(self, shape: tuple[int, int], window_s: int, exponent: float) -> None:
        self._past = np.zeros((*shape, window_s, RATE_HZ), np.float32)
        self._past_good = np.zeros((shape[1], window_s), bool)
        self._exponent = np.float32(exponent)
        self._second = 0

    def push(self, values: Floats, good: Bools) -> Floats:
        slot = self._second % self._past_good.shape[1]
        self._past[:, :, slot] = values
        self._past_good[:, slot] = good
        self._second += 1
        factor = np.zeros(values.shape)
        for kind, row in np.ndindex(values.shape[:2]):
            window = self._past[kind, row, self._past_good[row]].ravel()
            if len(window):
                distances = np.abs(self._past[kind, row, slot, :, None] - window)
                factor[kind, row] = np.power(distances, self._exponent, out=distances).mean(axis=1)
        return factor
