"""The four views, scored a second at a time: the one path for live EEG and files alike."""

import numpy as np

from ictalog.analysis.peculiarity.factor import PowersAlong, SquaresAlong, across
from ictalog.arrays import Bools, Floats
from ictalog.conditioning.filters import RATE_HZ
from ictalog.errors import IctalogError

VIEWS = ("time-potential", "time-slope", "space-potential", "space-slope")
THRESHOLD = 100.0
EXPONENT, DEVIATIONS, WINDOW_S = 2.0, 10.0, 30
WARM_UP_S = 5
LONGEST_WINDOW_S, HIGHEST_EXPONENT = 600, 6.0
# Of two channels, each is exactly as far from the other.
FEWEST_FOR_SPACE = 3


class ViewScorer:
    def __init__(
        self, channel_count: int, exponent: float = EXPONENT, deviations: float = DEVIATIONS, window_s: int = WINDOW_S
    ) -> None:
        if not (0 < exponent <= HIGHEST_EXPONENT and 0 <= deviations < np.inf):
            raise IctalogError(f"Give an exponent above 0 and up to {HIGHEST_EXPONENT:g}, and deviations of 0 or more.")
        if not WARM_UP_S <= window_s <= LONGEST_WINDOW_S:
            raise IctalogError(f"Give a window of {WARM_UP_S} to {LONGEST_WINDOW_S} s, not {window_s:g}.")
        self._exponent = exponent
        self._deviations = deviations
        shape = (2, channel_count)
        window_s = int(window_s)
        self._along = SquaresAlong(shape, window_s) if exponent == 2 else PowersAlong(shape, window_s, exponent)
        self._values = np.zeros((*shape, RATE_HZ))
        # For each second of the window, view and channel: whether it counts, its mean factor, and its mean square.
        self._history = np.zeros((window_s, 3, len(VIEWS), channel_count))
        self._second = self._silent_s = 0

    def push(self, uv: Floats, good: Bools) -> tuple[Floats, Bools]:
        """Score one filtered second. Returns (views, channels, samples), and the channels that have a threshold.

        A score is 100 at the threshold: the mean factor of that view and channel over the window before this second,
        plus so many standard deviations. It is 0 without a threshold. Only good channels enter the window.
        """
        good_count = np.count_nonzero(good)
        self._silent_s = 0 if good_count else self._silent_s + 1
        factors = np.zeros((len(VIEWS), *uv.shape))
        if self._silent_s > len(self._history):  # The window is empty by now, and a gap can last for days.
            return factors, good
        potential, slope = self._values
        np.subtract(uv[:, 0], potential[:, -1], out=slope[:, 0])
        potential[:] = uv
        np.subtract(potential[:, 1:], potential[:, :-1], out=slope[:, 1:])
        factors[:2] = self._along.push(self._values, good)
        if good_count >= FEWEST_FOR_SPACE:
            factors[2:] = across(self._values, good, self._exponent)

        totals = self._history.sum(axis=0)
        mean, mean_square = totals[1:] / np.maximum(totals[0], 1)
        threshold = mean + self._deviations * np.sqrt(np.abs(mean_square - mean * mean))
        has_threshold = totals[0] >= WARM_UP_S
        newest = self._history[self._second % len(self._history)]
        newest[0], newest[1], newest[2] = good, factors.sum(axis=2) / RATE_HZ, np.vecdot(factors, factors) / RATE_HZ
        newest *= good
        if good_count < FEWEST_FOR_SPACE:
            newest[0, 2:] = 0
        self._second += 1
        factors *= (has_threshold * THRESHOLD / np.maximum(threshold, 1e-3))[..., None]
        return factors, has_threshold[0]
