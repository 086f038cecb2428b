"""What the judge of the signal saw at the two ends of each derivation, as features."""

import numpy as np

from ictalog.arrays import Bools, Floats
from ictalog.conditioning.conditioner import Seconds
from ictalog.conditioning.history import History
from ictalog.conditioning.judge import Measure
from ictalog.conditioning.montage import Montage
from ictalog.conditioning.quality import Quality
from ictalog.detection.features.spectral import WINDOW_S
from ictalog.detection.features.sums import total

_ARTEFACTS = (Quality.CLIPPED, Quality.POP, Quality.RINGING, Quality.MOVEMENT)
NAMES = (
    "hum",
    "hum_unsteadiness",
    "clipped_samples",
    *(f"{quality.name.lower()}_share" for quality in _ARTEFACTS),
    "larger_end",
    "smaller_end",
    "recent_artefact",
)
_FAINT_HUM_UV = 10
_RECENT_S = 20
_IS_ARTEFACT = (np.array(_ARTEFACTS)[:, None] == np.arange(len(Quality))).astype(np.float32)


class ElectrodeStream:
    def __init__(self, montage: Montage) -> None:
        # A derivation that was recorded as it is has one channel for both its ends.
        self._plus = np.where(montage.plus < 0, montage.minus, montage.plus)
        self._minus = np.where(montage.minus < 0, montage.plus, montage.minus)
        self._paired = (self._plus != self._minus).astype(np.float32)
        self._history = History(WINDOW_S - 1)
        self._spoilt = History(_RECENT_S)

    def push(self, seconds: Seconds, log_power: Floats) -> tuple[Floats, Bools]:
        """(features, seconds, derivations), and which windows hold an artefact."""
        assert seconds.measures is not None
        measures = seconds.measures.transpose(2, 0, 1)
        size = np.log1p(measures[Measure.SIZE_UV])
        hum = np.log1p(measures[Measure.HUM_UV] / _FAINT_HUM_UV)
        signs = [[hum, measures[Measure.CLIPPED_FRACTION], size, -size], _IS_ARTEFACT.take(seconds.quality, axis=1)]
        channels = np.concatenate(signs)
        joined = self._history.push(np.maximum(channels.take(self._plus, axis=2), channels.take(self._minus, axis=2)))
        window = np.array([joined[:, lag : lag + len(log_power)] for lag in range(WINDOW_S)])
        mean = total(window) / WINDOW_S
        (mean_hum, clipped, larger, less_smaller), artefacts = mean[:4], mean[4:]
        # One bad end is far larger than the other. What both ends share is far larger than their difference.
        ends = (np.array([larger, -less_smaller]) - log_power / 2) * self._paired
        columns = [[mean_hum, total(np.abs(window[:, 0] - mean_hum)), np.sqrt(clipped)], artefacts, ends]
        spoilt = np.asarray(artefacts.any(axis=0))
        counts = self._spoilt.push(spoilt).cumsum(axis=0, dtype=np.float32)
        recent = (counts[_RECENT_S:] - counts[:-_RECENT_S]) / _RECENT_S
        return np.concatenate([*columns, recent[None]]), spoilt
