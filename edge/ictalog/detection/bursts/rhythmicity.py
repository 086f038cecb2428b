"""A cheap test of every second: does a channel repeat itself about three times a second?"""

from functools import cache

import numpy as np

from ictalog.arrays import Bools, Floats, Ints
from ictalog.conditioning.filters import RATE_HZ
from ictalog.detection.windows import Windower

WINDOW_S = 3
# In samples: a little beyond 4 and 2.5 Hz.
_PERIODS = np.arange(23, 43)
_FREQUENCIES_HZ = np.arange(1.5, 11, 1 / WINDOW_S)
# This many cosines hold all of a second that lies under 12 Hz, in a quarter of the numbers.
_COSINES = 24
# Faster rhythms repeat at these periods too, but have no power at the pace itself.
_SLOWEST_HZ, _FASTEST_HZ = 2.2, 4.6
_LEAST_PACE_SHARE = 0.2
_LEAST_SIZE_UV = 6


@cache
def _matrices() -> tuple[Floats, Floats, Floats]:
    """A second to its cosines; a window's cosines to its spectrum; and its power to the sums that are read from it."""
    cosines = np.cos(np.pi * np.outer(np.arange(RATE_HZ) + 0.5, np.arange(_COSINES)) / RATE_HZ)
    cosines /= np.linalg.norm(cosines, axis=0)
    time_s = (np.arange(WINDOW_S * RATE_HZ)[:, None] + 0.5) / RATE_HZ
    angle = 2 * np.pi * time_s * _FREQUENCIES_HZ
    # Blinks and movement are slower than the pace, so they are turned down.
    gains = np.sin(np.pi * time_s / WINDOW_S) * np.minimum(_FREQUENCIES_HZ / 3, 1) * 2 / len(time_s)
    spectrum = np.kron(np.eye(WINDOW_S), cosines.T) @ np.hstack([np.cos(angle) * gains, np.sin(angle) * gains])
    at_pace = np.clip(_FREQUENCIES_HZ, _SLOWEST_HZ, _FASTEST_HZ) == _FREQUENCIES_HZ
    repeats = np.cos(2 * np.pi * np.outer(_FREQUENCIES_HZ, _PERIODS) / RATE_HZ)
    sums = np.tile(np.column_stack([np.ones_like(at_pace), at_pace, repeats]), (2, 1))
    return cosines.astype(np.float32), spectrum.astype(np.float32), sums.astype(np.float32)


class Rhythmicity:
    """Every second goes through products of one shape, so the answer does not depend on the batch."""

    def __init__(self) -> None:
        self._windower = Windower(WINDOW_S)

    def push(self, uv: Floats, usable: Bools) -> tuple[Floats, Ints]:
        """For the window that ends with each second and channel: its best autocorrelation, and that period."""
        cosines, spectrum, sums = _matrices()
        read = np.square(self._windower.push((uv @ cosines) * usable[..., None]) @ spectrum) @ sums
        power = read[..., 0]
        at_pace = read[..., 1]
        repeats = read[..., 2:]
        counts = (power > _LEAST_SIZE_UV**2) & (at_pace > _LEAST_PACE_SHARE * power)
        return repeats.max(axis=-1) * counts / (power + 1), repeats.argmax(axis=-1) + _PERIODS[0]
