"""A row of features for each derivation and second: the window, and how it differs from its own past."""

from dataclasses import dataclass

import numpy as np

from ictalog.arrays import Bools, Floats
from ictalog.conditioning.conditioner import Seconds
from ictalog.conditioning.history import History
from ictalog.conditioning.montage import Montage
from ictalog.conditioning.quality import Quality
from ictalog.detection import spectral, waveform
from ictalog.detection.baseline import Baseline
from ictalog.detection.layout import total
from ictalog.detection.spectral import FINE_HZ, WINDOW_S, peakedness, spectra
from ictalog.detection.windows import WholeWindows, Windower

FEATURE_COUNT = 144
_NOW = spectral.FEATURE_COUNT + waveform.FEATURE_COUNT
_NOVELTY = 7
_SCALARS = _NOW + _NOVELTY
# The windows that the present one is compared with, to see a rhythm evolve. None overlaps another.
_EARLIER_S = (WINDOW_S, 2 * WINDOW_S)
_PACES = [spectral.PACE, _NOW + 2]


@dataclass(frozen=True, eq=False)
class Features:
    rows: Floats  # (seconds, derivations, features)
    usable: Bools  # (seconds, derivations)


class FeatureStream:
    def __init__(self, montage: Montage) -> None:
        self._montage = montage
        self._windower, self._whole = Windower(WINDOW_S), WholeWindows(WINDOW_S)
        self._waveform = waveform.WaveformStream()
        self._baseline = Baseline(_NOW + len(FINE_HZ), len(montage.names))
        self._past, self._past_usable = History(max(_EARLIER_S)), History(max(_EARLIER_S))

    def push(self, seconds: Seconds, hold: bool = False) -> Features:
        """With `hold`, these seconds do not become part of the baseline."""
        uv = self._montage.apply(seconds.uv)
        usable = self._whole.push(self._montage.usable(seconds.quality == Quality.GOOD))
        spectrum = spectra(self._windower.push(uv))
        levels = np.concatenate([spectrum.features, self._waveform.push(uv), np.log(spectrum.fine)])
        usual, usual_rise, age_s = self._baseline.push(levels, usable & (not hold))
        change = levels - usual
        # Dividing by the usual spectrum removes steady alpha and steady interference, and leaves what is new.
        gain = np.exp(np.minimum(change[_NOW:], 20))
        beyond = change[_NOW:] - 2 * usual_rise[_NOW:]
        novelty = [
            *peakedness(gain),
            change[_NOW:].max(axis=0),
            beyond.max(axis=0),
            total(np.maximum(beyond, 0)) / len(beyond),
        ]
        shapes = [values / np.sqrt(total(np.square(values))) for values in (spectrum.fine, gain)]
        present = np.concatenate([levels[:_NOW], novelty, *shapes])
        columns = [
            present[:_SCALARS],
            change[:_NOW],
            *self._evolution(present, usable),
            np.log1p(age_s)[None],
            usual_rise[: 1 + spectral.BAND_COUNT],
            self._montage.places.T[:, None].repeat(len(uv), axis=1),
        ]
        return Features(np.ascontiguousarray(np.concatenate(columns).transpose(1, 2, 0)), usable)

    def _evolution(self, present: Floats, usable: Bools) -> list[Floats]:
        """For each earlier window: whether it is known, how alike the spectra are, how far the pace has moved."""
        past, past_usable = self._past.push(present), self._past_usable.push(usable)
        columns, drift = [], present[:_SCALARS].copy()
        for lag in _EARLIER_S:
            earlier = slice(-lag - len(usable), -lag)
            known, then = past_usable[None, earlier], past[:, earlier]
            then = then if known.all() else np.where(known, then, present)
            products = present[_SCALARS:] * then[_SCALARS:]
            likeness = np.array([total(products[: len(FINE_HZ)]), total(products[len(FINE_HZ) :])])
            columns += [known.astype(np.float32), likeness, np.abs(present[_PACES] - then[_PACES])]
            drift -= then[:_SCALARS] / len(_EARLIER_S)
        return [*columns, drift]
