"""A row of features for each derivation and second: the window, and how it differs from its own past."""

from dataclasses import dataclass

import numpy as np

from ictalog.arrays import Bools, Floats
from ictalog.conditioning.conditioner import Seconds
from ictalog.conditioning.history import History
from ictalog.conditioning.montage import PLACE_NAMES, Montage
from ictalog.conditioning.quality import readable
from ictalog.detection.baseline import running, running_v1
from ictalog.detection.baseline.prior import PRIOR
from ictalog.detection.features import electrodes, spectral, waveform
from ictalog.detection.features.spectral import FINE_HZ, PEAK_NAMES, WINDOW_S, peakedness, spectra
from ictalog.detection.features.sums import total
from ictalog.detection.windows import WholeWindows, Windower

_WINDOW_NAMES = spectral.NAMES + waveform.NAMES
_NOVELTY_NAMES = (*(f"new_{name}" for name in PEAK_NAMES), "largest_gain", "largest_excess", "mean_excess")
_LASTING_NAMES = (*(f"lasting_{name}" for name in PEAK_NAMES), "lasting_gain", "steady_gain")
# The windows that the present one is compared with, to see a rhythm evolve. None overlaps another.
_EARLIER_S = (WINDOW_S, 2 * WINDOW_S)
_EVOLUTION_NAMES = ("known", "likeness", "new_likeness", "pace_shift", "new_pace_shift")
_PRESENT_NAMES = _WINDOW_NAMES + _NOVELTY_NAMES
_PAST_NAMES = (
    *(f"{name}_{lag_s}s" for lag_s in _EARLIER_S for name in _EVOLUTION_NAMES),
    *(f"{name}_trend" for name in _PRESENT_NAMES),
    "baseline_age",
)
_GAIN_BANDS = np.arange(len(FINE_HZ)).reshape(8, -1)
_CHANGE_NAMES = ("power_change", "hum_change", *(f"gain_near_{FINE_HZ[band].mean():.1f}_hz" for band in _GAIN_BANDS))
NAMES = (*_PRESENT_NAMES, *_PAST_NAMES, *PLACE_NAMES, *_LASTING_NAMES, *electrodes.NAMES, *_CHANGE_NAMES)
NAMES_V1 = (
    *_PRESENT_NAMES,
    *(f"{name}_change" for name in _WINDOW_NAMES),
    *_PAST_NAMES,
    *(f"{name}_usual_rise" for name in spectral.NAMES[: 1 + spectral.BAND_COUNT]),
    *PLACE_NAMES,
)
_NOW = len(_WINDOW_NAMES)
_SCALARS = len(_PRESENT_NAMES)
# A baseline follows the fine spectrum in its last rows.
_FINE = slice(-len(FINE_HZ), None)
_PACES = [spectral.NAMES.index("pace"), _NOW + _NOVELTY_NAMES.index("new_pace")]
_LARGEST_LOG_GAIN = 20


@dataclass(frozen=True, eq=False)
class Features:
    rows: Floats  # (seconds, derivations, features)
    usable: Bools  # (seconds, derivations)
    spoilt: Bools | None = None
    """Which windows hold an artefact, where the feature set tells."""
    usual: tuple[Floats, Floats] | None = None
    """The baseline's hum and its log fine spectrum, where the feature set has both."""


class _SpectralStream:
    """What both versions share. Arrays are shaped (features, seconds, derivations)."""

    def __init__(self, montage: Montage) -> None:
        self._montage = montage
        self._windower = Windower(WINDOW_S)
        self._whole = WholeWindows(WINDOW_S)
        self._waveform = waveform.WaveformStream()
        self._past = History(max(_EARLIER_S))
        self._past_usable = History(max(_EARLIER_S))

    def _measure(self, seconds: Seconds) -> tuple[Floats, Floats, Bools]:
        """The columns of _WINDOW_NAMES, the fine spectrum, and which windows are usable."""
        uv = self._montage.apply(seconds.uv)
        usable = self._whole.push(self._montage.usable(readable(seconds.quality)))
        spectrum = spectra(self._windower.push(uv))
        return np.concatenate([spectrum.features, self._waveform.push(uv)]), spectrum.fine, usable

    def _compare(
        self, window: Floats, fine: Floats, change: Floats, usual_rise: Floats, age_s: Floats, usable: Bools
    ) -> tuple[Floats, list[Floats], Floats]:
        """The columns of _PRESENT_NAMES, of _PAST_NAMES and of PLACE_NAMES."""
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
        present = np.concatenate([window, novelty, *shapes])
        past = [*self._evolution(present, usable), np.log1p(age_s)[None]]
        return present[:_SCALARS], past, self._montage.places.T[:, None].repeat(len(usable), axis=1)

    def _evolution(self, present: Floats, usable: Bools) -> list[Floats]:
        """For each earlier window: whether it is known, how alike the spectra are, how far the pace has moved."""
        past, past_usable = self._past.push(present), self._past_usable.push(usable)
        columns = []
        drift = present[:_SCALARS].copy()
        for lag in _EARLIER_S:
            earlier = slice(-lag - len(usable), -lag)
            known = past_usable[None, earlier]
            then = past[:, earlier]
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
        self.baseline = running_v1.Baseline(_NOW + len(FINE_HZ), len(montage.names))

    def push(self, seconds: Seconds, hold: bool = False) -> Features:
        window, fine, usable = self._measure(seconds)
        levels = np.concatenate([window, np.log(fine)])
        usual, usual_rise, age_s = self.baseline.push(levels, usable & (not hold))
        change = levels - usual
        present, past, places = self._compare(window, fine, change, usual_rise, age_s, usable)
        return Features(_rows([present, change[:_NOW], *past, usual_rise[: 1 + spectral.BAND_COUNT], places]), usable)


class FeatureStream(_SpectralStream):
    def __init__(self, montage: Montage) -> None:
        super().__init__(montage)
        self.baseline = running.Baseline(PRIOR, len(montage.names))
        self._electrodes = electrodes.ElectrodeStream(montage)
        self._past_gains = History(max(_EARLIER_S))

    def push(self, seconds: Seconds, hold: bool = False) -> Features:
        """With `hold`, these seconds do not become part of the baseline."""
        window, fine, usable = self._measure(seconds)
        judged, spoilt = self._electrodes.push(seconds, log_power=window[0])
        levels = np.concatenate([window[:1], judged[:1], np.log(fine)])
        usual, usual_rise, age_s = self.baseline.push(levels, usable & ~spoilt & (not hold), seconds.first_s)
        change = levels - usual
        present, past, places = self._compare(window, fine, change, usual_rise, age_s, usable)
        lasting = self._lasting(change[_FINE] * usable)
        gains = total(change[_FINE][_GAIN_BANDS.T]) / _GAIN_BANDS.shape[1]
        rows = _rows([present, *past, places, lasting, judged, change[:2], gains])
        return Features(rows, usable, spoilt, (usual[1], usual[_FINE]))

    def _lasting(self, log_gain: Floats) -> Floats:
        """A faint rhythm shows better in three windows than in one, and a passing one shows less."""
        past = self._past_gains.push(log_gain)
        count = log_gain.shape[1]
        oldest = past[:, :count]
        middle = past[:, WINDOW_S : WINDOW_S + count]
        mean = (oldest + middle + log_gain) / 3
        steady = np.minimum(np.minimum(oldest, middle), log_gain).max(axis=0)
        return np.array([*peakedness(np.exp(np.minimum(mean, _LARGEST_LOG_GAIN))), mean.max(axis=0), steady])


def _rows(columns: list[Floats]) -> Floats:
    return np.ascontiguousarray(np.concatenate(columns).transpose(1, 2, 0))
