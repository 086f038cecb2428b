"""Whether a peculiar moment is artefact.

That is what the judge of the signal did not call brain, and the blinks, muscle and small knocks that it lets through.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ictalog.analysis.signal import near_eyes
from ictalog.arrays import Bools, Floats, Ints
from ictalog.conditioning.filters import RATE_HZ

_REACH = 20
_EYES_BELOW_HZ, _SWAY_BELOW_HZ, _MUSCLE_ABOVE_HZ = 4.5, 2.0, 17.0
# A narrow spike is as quick as muscle, but it has no more steep steps than this.
_MOST_STEEP = 6
_LARGE_UV, _HUGE_UV = 60.0, 400.0
# As shares of the largest swing: a pop's rise in 20 ms, the next channel under a lone one, the least under a knock.
_JUMP, _ALONE, _EVERYWHERE = 0.7, 0.4, 0.55
_TROUBLED_CHANNELS = 2
# Pearson's r with the largest swing that three channels in four reach when the headset moves.
_IN_STEP = 0.7


class Signs(NamedTuple):
    channels: Bools
    """Those that show artefact, whatever the others do."""
    is_passing_artefact: bool
    """The whole head looks like a blink, a pop or a knock. A seizure can too, but it lasts."""


class ArtefactSigns:
    def __init__(self, labels: Sequence[str]) -> None:
        self._near_eyes = near_eyes(labels)
        self._slowest_hz = np.where(self._near_eyes, _EYES_BELOW_HZ, _SWAY_BELOW_HZ)

    def during(self, samples: Ints, uv: Floats, good: Bools) -> Signs:
        """`uv` is (channels, samples) and `good` (seconds, channels), of three seconds. `samples` lie in the second."""
        works = np.asarray(good.any(axis=0))
        uv = uv[:, RATE_HZ + samples[0] - _REACH : RATE_HZ + samples[-1] + _REACH + 1] * works[:, None]
        steps = np.abs(np.diff(uv))
        # The frequency of the sine wave whose steps are as large, for its size.
        ratio = np.sqrt(np.square(steps).mean(axis=1) / np.maximum(np.square(uv).mean(axis=1), 1e-6))
        pace_hz = np.arcsin(np.minimum(ratio / 2, 1)) * RATE_HZ / np.pi
        is_muscle = (pace_hz > _MUSCLE_ABOVE_HZ) & ((steps > steps.max(axis=1)[:, None] / 3).sum(axis=1) > _MOST_STEEP)
        # What spoils a second begins before it and ends after it, and shakes the other channels too.
        is_shaken = np.count_nonzero(works & ~good.all(axis=0)) >= _TROUBLED_CHANNELS
        channels = ~good.all(axis=0) | (pace_hz < self._slowest_hz) | is_muscle | is_shaken
        if not works.any():
            return Signs(channels, is_passing_artefact=False)
        return Signs(channels, _is_passing_artefact(uv[works], self._near_eyes[works], pace_hz[works]))


def _is_passing_artefact(uv: Floats, is_near_eyes: Bools, pace_hz: Floats) -> bool:
    swings_uv = np.abs(uv - uv[:, :1]).max(axis=1)
    row = swings_uv.argmax()
    largest_uv = swings_uv.max()
    others_uv = np.delete(swings_uv, row)
    is_jump = np.abs(uv[row, 2:] - uv[row, :-2]).max() > _JUMP * largest_uv
    has_no_field = len(others_uv) > 1 and (
        others_uv.max() < _ALONE * largest_uv or others_uv.min() > _EVERYWHERE * largest_uv
    )
    # Spike-wave is in step over the head too, but its spikes make it quicker.
    has_moved = len(others_uv) > 1 and pace_hz[row] < _EYES_BELOW_HZ and _is_in_step(uv, uv[row])
    has_sign = is_near_eyes[row] or is_jump or has_no_field or has_moved or largest_uv > _HUGE_UV
    return bool(largest_uv > _LARGE_UV and has_sign)


def _is_in_step(uv: Floats, largest_uv: Floats) -> bool:
    centred, wave = uv - uv.mean(axis=1, keepdims=True), largest_uv - largest_uv.mean()
    follows = centred @ wave > _IN_STEP * np.linalg.norm(centred, axis=1) * np.linalg.norm(wave)
    return bool(follows.mean() >= 0.75)
