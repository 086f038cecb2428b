"""Follows violent signal, which may be too large to score and must never pass as mere artefact."""

from typing import NamedTuple

import numpy as np

from ictalog.arrays import Bools
from ictalog.conditioning.conditioner import Seconds
from ictalog.conditioning.judge import Measure
from ictalog.conditioning.quality import Quality
from ictalog.detection.straining import StrainWatch

_VIOLENT_SIZE_UV, _VIOLENT_MUSCLE_UV = 250.0, 70.0
_VIOLENT_CLIPPED_FRACTION, _CLIPPED_SIZE_UV = 0.2, 100.0
_STIFF_MUSCLE_UV = 33.0
# A headset off the head is as large, but less of it is fast.
_STIFF_SHARE_OF_SIZE = 0.22
# Dry electrodes hiss as muscle does, but seldom all of them, and a jaw spares some too.
_STIFF_SHARE_OF_CHANNELS = 0.75
# Jerks are smaller than violence in a narrow amplifier, so after some stiffness this much keeps it going.
_RESTLESS_SIZE_UV, _RESTLESS_AFTER_STIFF_S = 70.0, 4
# Jerks grow further apart as a convulsion ends.
_LULL_S = 2
_CONVULSION_AFTER_S, _LEAST_STIFF_S = 15, 5
# A frown or chewing is as stiff, but not as large.
_LARGE_SIZE_UV, _LEAST_LARGE_S = 140.0, 7
# A headset that is being put on has not been calm yet.
_CALM_BEFORE_S = 10
_IS_CONNECTED = np.array([code not in (Quality.GAP, Quality.FLAT, Quality.HUM, Quality.LOOSE) for code in Quality])


class _Signs(NamedTuple):
    """What one second shows on most channels."""

    calm: bool
    violent: bool = False
    stiff: bool = False
    restless: bool = False
    large: bool = False


_STILL = (_Signs(calm=False), _Signs(calm=True))


class ConvulsionWatch:
    def __init__(self) -> None:
        self._violent_s = self._stiff_s = self._large_s = self._lull_s = self._calm_s = 0
        self._strain = StrainWatch()

    def push(self, seconds: Seconds) -> list[tuple[bool, int]]:
        """For each second: whether it is violent, and for how long it has been if it looks like a convulsion."""
        assert seconds.measures is not None
        connected = _IS_CONNECTED.take(seconds.quality)
        straining = self._strain.push(seconds.measures, connected)
        steps = zip(map(self._step, _signs(seconds, connected)), straining, strict=True)
        return [(violent or strains, convulsing_s) for (violent, convulsing_s), strains in steps]

    def _step(self, signs: _Signs) -> tuple[bool, int]:
        violent = signs.violent or signs.stiff or (signs.restless and self._stiff_s >= _RESTLESS_AFTER_STIFF_S)
        self._lull_s = 0 if violent else self._lull_s + 1
        if not violent and (not self._violent_s or self._lull_s > _LULL_S):
            self._violent_s = self._stiff_s = self._large_s = 0
            self._calm_s = min(self._calm_s + 1, 6 * _CALM_BEFORE_S) if signs.calm else max(self._calm_s - 1, 0)
            return False, 0
        self._violent_s += 1
        self._stiff_s += signs.stiff
        self._large_s += signs.large
        is_convulsion = (
            self._violent_s >= _CONVULSION_AFTER_S
            and self._stiff_s >= _LEAST_STIFF_S
            and self._large_s >= _LEAST_LARGE_S
            and self._calm_s >= _CALM_BEFORE_S
        )
        return True, self._violent_s if is_convulsion else 0


def _signs(seconds: Seconds, connected: Bools) -> list[_Signs]:
    assert seconds.measures is not None
    size_uv, muscle_uv = seconds.measures[..., Measure.SIZE_UV], seconds.measures[..., Measure.MUSCLE_UV]
    channel_count = size_uv.shape[1]
    good = seconds.quality == Quality.GOOD
    restless = (size_uv > _RESTLESS_SIZE_UV) | (muscle_uv > _VIOLENT_MUSCLE_UV)
    if not restless.any():
        return [_STILL[calm] for calm in (2 * good.sum(axis=1) >= channel_count).tolist()]

    clipped = seconds.measures[..., Measure.CLIPPED_FRACTION] > _VIOLENT_CLIPPED_FRACTION
    violent = (size_uv > np.where(clipped, _CLIPPED_SIZE_UV, _VIOLENT_SIZE_UV)) | (muscle_uv > _VIOLENT_MUSCLE_UV)
    stiff = restless & (muscle_uv > np.maximum(_STIFF_MUSCLE_UV, _STIFF_SHARE_OF_SIZE * size_uv))
    counted = np.maximum(connected.sum(axis=1), channel_count / 2)

    def on_most(sign: Bools, share: float = 0.5) -> list[bool]:
        return list(((sign & connected).sum(axis=1) > share * counted).tolist())

    calm = (2 * (good & ~violent).sum(axis=1) >= channel_count).tolist()
    shown = on_most(violent), on_most(stiff, _STIFF_SHARE_OF_CHANNELS), on_most(restless)
    return list(map(_Signs, calm, *shown, on_most(size_uv > _LARGE_SIZE_UV)))
