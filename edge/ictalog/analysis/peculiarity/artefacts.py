"""Which channels show artefact at a peculiar moment.

That is what the judge of the signal did not call brain, and the blinks and muscle that it lets through.
"""

from collections.abc import Sequence

import numpy as np

from ictalog.analysis.signal import near_eyes
from ictalog.arrays import Bools, Floats, Ints
from ictalog.conditioning.filters import RATE_HZ

_REACH = 12
_EYES_BELOW_HZ, _SWAY_BELOW_HZ, _MUSCLE_ABOVE_HZ = 5.5, 2.0, 19.0
# A narrow spike is as quick as muscle, but it is alone.
_MUSCLE_LEAST_FILL = 0.22


class ArtefactSigns:
    def __init__(self, labels: Sequence[str]) -> None:
        self._slowest_hz = np.where(near_eyes(labels), _EYES_BELOW_HZ, _SWAY_BELOW_HZ)
        self._uv: list[Floats] = [np.zeros((len(labels), RATE_HZ))] * 2
        self._good = [np.ones(len(labels), bool)] * 2

    def push(self, uv: Floats, good: Bools) -> None:
        self._uv, self._good = [self._uv[1], uv], [self._good[1], good]

    def during(self, samples: Ints) -> Bools:
        """`samples` count from the start of the newest second."""
        uv = np.hstack(self._uv)[:, RATE_HZ + samples[0] - _REACH : RATE_HZ + samples[-1] + _REACH + 1]
        steps = np.abs(np.diff(uv))
        # The frequency of the sine wave whose steps are as large, for its size.
        ratio = np.sqrt(np.square(steps).mean(axis=1) / np.maximum(np.square(uv).mean(axis=1), 1e-6))
        pace_hz = np.arcsin(np.minimum(ratio / 2, 1)) * RATE_HZ / np.pi
        is_muscle = (pace_hz > _MUSCLE_ABOVE_HZ) & (np.median(steps, axis=1) > _MUSCLE_LEAST_FILL * steps.max(axis=1))
        # What spoils a second spills into the next.
        return np.asarray(~(self._good[0] & self._good[1]) | (pace_hz < self._slowest_hz) | is_muscle)
