"""Follows a convulsion that is too small to be violent by its size alone, but is far above the wearer's rest."""

import numpy as np

from ictalog.arrays import Bools, Floats
from ictalog.conditioning.judge import Measure

_TENSE_SIZE_UV, _TENSE_MUSCLE_UV, _TENSE_SHARE_OF_CHANNELS = 40.0, 20.0, 0.75
# A frown or a mouthful is seldom held for this long without a break.
_JERKING_SIZE_UV, _JERKING_AFTER_TENSE_S = 70.0, 8
_TIMES_REST = 3.5
# Rest is the level that the quietest seconds of the recent past stayed under.
_PAST_S, _QUIETEST_S = 90, 15


class StrainWatch:
    def __init__(self) -> None:
        self._past_uv: Floats | None = None
        self._tense_s = 0

    def push(self, measures: Floats, connected: Bools) -> list[bool]:
        """For each second: whether nearly all channels are tense, or most are jerking after long tension."""
        now_uv = measures[..., [Measure.SIZE_UV, Measure.MUSCLE_UV]]
        if self._past_uv is None:
            self._past_uv = np.full((_PAST_S, *now_uv.shape[1:]), np.inf, np.float32)
        past_uv = np.concatenate([self._past_uv, np.where(connected[..., None], now_uv, np.inf)])
        self._past_uv = past_uv[-_PAST_S:]
        counted = np.maximum(connected.sum(axis=1), connected.shape[1] / 2)
        tense = connected & (now_uv[..., 0] > _TENSE_SIZE_UV) & (now_uv[..., 1] > _TENSE_MUSCLE_UV)
        needed = _TENSE_SHARE_OF_CHANNELS * counted

        straining = [False] * len(now_uv)
        for row, may_be_tense in enumerate((tense.sum(axis=1) >= needed).tolist()):
            if not may_be_tense and not self._tense_s:
                continue
            rest_uv = np.sort(past_uv[row : row + _PAST_S], axis=0)[_QUIETEST_S - 1]
            risen = now_uv[row] > _TIMES_REST * rest_uv
            jerking = connected[row] & risen[:, 0] & (now_uv[row, :, 0] > _JERKING_SIZE_UV)
            if (tense[row] & risen.all(axis=1)).sum() >= needed[row]:
                self._tense_s += 1
            elif self._tense_s < _JERKING_AFTER_TENSE_S or 2 * jerking.sum() <= counted[row]:
                self._tense_s = 0
            straining[row] = self._tense_s > 0
        return straining
