"""A row of features for each derivation and second: the window, and how it differs from its own past."""

from dataclasses import dataclass

import numpy as np

from ictalog.arrays import Bools, Floats
from ictalog.conditioning.conditioner import Seconds
from ictalog.conditioning.history import History
from ictalog.conditioning.montage import PLACE_NAMES, Montage
from ictalog.conditioning.quality import readable
from ictalog.detection import baseline, baseline_v1, electrode_features, spectral, waveform
from ictalog.detection.layout import total
from ictalog.detection.prior import PRIOR
from ictalog.detection.spectral import FINE_HZ, PEAK_NAMES, WINDOW_S, peakedness, spectra
from ictalog.detection.windows import WholeWindows, Windower

_WINDOW_NAMES = spectral.NAMES + waveform.NAMES
_NOVELTY_NAMES = (*(f"new_{name}" for name in PEAK_NAMES), "largest_gain", "largest_excess", "mean_excess")
_LASTING_NAMES = (*(f"lasting_{name}" for name in PEAK_NAMES), "lasting_gain", "steady_gain")
# The windows that the present one is compared with, to see a rhythm evolve. None overlaps another.
_EARLIER_S = (WINDOW_S, 2 * WINDOW_S)
_EVOLUTION_NAMES = ("known", "likeness", "new_likeness", "pace_shift", "new_pace_shift")
NAMES_V1 = (
    *_WINDOW_NAMES,
    *_NOVELTY_NAMES,
    *(f"{name}_change" for name in _WINDOW_NAMES),
    *(f"{name}_{lag_s}s" for lag_s in _EARLIER_S for name in _EVOLUTION_NAMES),
    *(f"{name}_trend" for name in _WINDOW_NAMES + _NOVELTY_NAMES),
    "baseline_age",
    *(f"{name}_usual_rise" for name in spectral.NAMES[: 1 + spectral.BAND_COUNT]),
    *PLACE_NAMES,
)
NAMES = (*NAMES_V1, *_LASTING_NAMES, *electrode_features.NAMES, "hum_change")
_NOW = len(_WINDOW_NAMES)
_SCALARS = _NOW + len(_NOVELTY_NAMES)
_FINE = slice(_NOW, _NOW + len(FINE_HZ))
_PACES = [spectral.NAMES.index("pace"), _NOW + _NOVELTY_NAMES.index("new_pace")]
_LARGEST_LOG_GAIN = 20


@dataclass(frozen=True, eq=False)
class Features:
    rows: Floats  # (seconds, derivations, features)
    usable: Bools  # (seconds, derivations)


class _SpectralStream:
    """What both versions share. Arrays are shaped (features, seconds, derivations)."""

    def __init__(self, montage: Montage) -> None:
        self._montage = montage
        self._windower, self._whole = Windower(WINDOW_S), WholeWindows(WINDOW_S)
        self._waveform = waveform.WaveformStream()
        self._past, self._past_usable = History(max(_EARLIER_S)), History(max(_EARLIER_S))

    def _measure(self, seconds: Seconds) -> tuple[list[Floats], Floats, Bools]:
        """The levels that a baseline follows, the fine spectrum, and which windows are usable."""
        uv = self._montage.apply(seconds.uv)
        usable = self._whole.push(self._montage.usable(readable(seconds.quality)))
        spectrum = spectra(self._windower.push(uv))
        return [spectrum.features, self._waveform.push(uv), np.log(spectrum.fine)], spectrum.fine, usable

    def _compare(
        self, levels: Floats, fine: Floats, change: Floats, usual_rise: Floats, age_s: Floats, usable: Bools
    ) -> list[Floats]:
        """The columns of NAMES_V1."""
        # Dividing by the usual spectrum removes steady alpha and steady interference, and leaves what is new.
        gain = np.exp(np.minimum(change[_FINE], _LARGEST_LOG_GAIN))
        beyond = change[_FINE] - 2 * usual_rise[_FINE]
        novelty = [
            *peakedness(gain),
            change[_FINE].max(axis=0),
            beyond.max(axis=0),
            total(np.maximum(beyond, 0)) / len(beyond),
        ]
        shapes = [values / np.sqrt(total(np.square(values))) for values in (fine, gain)]
        present = np.concatenate([levels[:_NOW], novelty, *shapes])
        return [
            present[:_SCALARS],
            change[:_NOW],
            *self._evolution(present, usable),
            np.log1p(age_s)[None],
            usual_rise[: 1 + spectral.BAND_COUNT],
            self._montage.places.T[:, None].repeat(len(usable), axis=1),
        ]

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


class FeatureStreamV1(_SpectralStream):
    """For models of the first release. Its baseline has no prior, and learns whatever is usable."""

    def __init__(self, montage: Montage) -> None:
        super().__init__(montage)
        self.baseline = baseline_v1.Baseline(_FINE.stop, len(montage.names))

    def push(self, seconds: Seconds, hold: bool = False) -> Features:
        parts, fine, usable = self._measure(seconds)
        levels = np.concatenate(parts)
        usual, usual_rise, age_s = self.baseline.push(levels, usable & (not hold))
        return _as_rows(self._compare(levels, fine, levels - usual, usual_rise, age_s, usable), usable)


class FeatureStream(_SpectralStream):
    def __init__(self, montage: Montage) -> None:
        super().__init__(montage)
        self.baseline = baseline.Baseline(PRIOR, len(montage.names))
        self._electrodes = electrode_features.ElectrodeStream(montage)
        self._past_gains = History(max(_EARLIER_S))

    def push(self, seconds: Seconds, hold: bool = False) -> Features:
        """With `hold`, these seconds do not become part of the baseline."""
        parts, fine, usable = self._measure(seconds)
        electrodes, clean = self._electrodes.push(seconds, parts[0][0])
        levels = np.concatenate([*parts, electrodes[:1]])
        usual, usual_rise, age_s = self.baseline.push(levels, usable & clean & (not hold), seconds.first_s)
        change = levels - usual
        columns = self._compare(levels, fine, change, usual_rise, age_s, usable)
        return _as_rows([*columns, self._lasting(change[_FINE] * usable), electrodes, change[-1:]], usable)

    def _lasting(self, log_gain: Floats) -> Floats:
        """A faint rhythm shows better in three windows than in one, and a passing one shows less."""
        past, count = self._past_gains.push(log_gain), log_gain.shape[1]
        oldest, middle = past[:, :count], past[:, WINDOW_S : WINDOW_S + count]
        mean = (oldest + middle + log_gain) / 3
        steady = np.minimum(np.minimum(oldest, middle), log_gain).max(axis=0)
        return np.array([*peakedness(np.exp(np.minimum(mean, _LARGEST_LOG_GAIN))), mean.max(axis=0), steady])


def _as_rows(columns: list[Floats], usable: Bools) -> Features:
    return Features(np.ascontiguousarray(np.concatenate(columns).transpose(1, 2, 0)), usable)
