"""Follows violent signal, which may be too large to score and must never pass as mere artefact."""

import numpy as np

from ictalog.conditioning.conditioner import Seconds
from ictalog.conditioning.judge import Measure
from ictalog.conditioning.quality import Quality

_VIOLENT_SIZE_UV, _VIOLENT_MUSCLE_UV = 250.0, 70.0
_VIOLENT_CLIPPED_FRACTION, _CLIPPED_SIZE_UV = 0.2, 100.0
# Jerks grow further apart as a convulsion ends.
_LULL_S = 2
_STIFF_MUSCLE_UV = 90.0
# A headset off the head is as large, but less of it is fast.
_STIFF_SHARE_OF_SIZE = 0.4
_CONVULSION_AFTER_S, _LEAST_STIFF_S = 15, 7
# A headset that is being put on has not been calm yet.
_CALM_BEFORE_S = 10
_IS_CONNECTED = np.array([code not in (Quality.GAP, Quality.FLAT, Quality.HUM, Quality.LOOSE) for code in Quality])


class ConvulsionWatch:
    def __init__(self) -> None:
        self._violent_s = self._stiff_s = self._lull_s = self._calm_s = 0

    def push(self, seconds: Seconds) -> list[tuple[bool, int]]:
        """For each second: whether it is violent, and for how long it has been if it looks like a convulsion."""
        assert seconds.measures is not None
        size_uv, muscle_uv = seconds.measures[..., Measure.SIZE_UV], seconds.measures[..., Measure.MUSCLE_UV]
        clipped = seconds.measures[..., Measure.CLIPPED_FRACTION] > _VIOLENT_CLIPPED_FRACTION
        violent = (size_uv > np.where(clipped, _CLIPPED_SIZE_UV, _VIOLENT_SIZE_UV)) | (muscle_uv > _VIOLENT_MUSCLE_UV)
        calm = (seconds.quality == Quality.GOOD).any(axis=1).tolist()
        if not violent.any():
            return [self._step(False, False, is_calm) for is_calm in calm]
        stiff = muscle_uv > np.maximum(_STIFF_MUSCLE_UV, _STIFF_SHARE_OF_SIZE * size_uv)
        connected = _IS_CONNECTED.take(seconds.quality)
        most = np.maximum(connected.sum(axis=1), connected.shape[1] / 2) / 2
        on_most = [((sign & connected).sum(axis=1) > most).tolist() for sign in (violent, stiff)]
        return [self._step(*signs) for signs in zip(*on_most, calm, strict=True)]

    def _step(self, violent: bool, stiff: bool, calm: bool) -> tuple[bool, int]:
        self._lull_s = 0 if violent else self._lull_s + 1
        if not violent and (not self._violent_s or self._lull_s > _LULL_S):
            self._violent_s = self._stiff_s = 0
            self._calm_s = min(self._calm_s + 1, 6 * _CALM_BEFORE_S) if calm else max(self._calm_s - 1, 0)
            return False, 0
        self._violent_s += 1
        self._stiff_s += stiff
        lasting = self._violent_s >= _CONVULSION_AFTER_S and self._stiff_s >= _LEAST_STIFF_S
        return True, self._violent_s if lasting and self._calm_s >= _CALM_BEFORE_S else 0
