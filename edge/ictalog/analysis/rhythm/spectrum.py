"""A channel's power spectrum, and the peak in it that may be a dominant rhythm."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictalog.arrays import Bools, Floats
from ictalog.conditioning.filters import HIGH_PASS_MEMORY_S, RATE_HZ, high_pass_matrix

SEGMENT = 4 * RATE_HZ
TAPER = np.hanning(SEGMENT + 1)[:-1]
_ALL_HZ = np.fft.rfftfreq(SEGMENT, 1 / RATE_HZ)
_FITTED = (_ALL_HZ >= 0.75) & (_ALL_HZ <= 30)
FREQUENCY_HZ = _ALL_HZ[_FITTED]
SHORTEST_S = 15
# A segment with this many times the usual power outside the alpha range holds a movement or a blink.
_ARTEFACT_POWER = 5.0
_LEVEL_EDGES_HZ = (4, 8, 13, 20)
_LEVEL_RATIO = 1.6
ALPHA_HZ = (7.5, 13.5)
SLOWEST_HZ = 3.0
CLEAR_PROMINENCE = 2.0
# A fainter peak than this wanders too much for its frequency or the sides' difference to be graded.
FIRM_PROMINENCE = 3.0
# A slow rhythm's harmonic falls in the alpha range, but is much weaker than the rhythm itself.
_HARMONIC_SHARE = 0.2


class Peak(NamedTuple):
    frequency_hz: float
    prominence: float
    """Its power over that of the higher valley beside it, once the spectrum's slope is taken out."""
    excess: float


def segment_spectra(uv: Floats, good: Bools) -> Floats | None:
    """Each clean segment's power at FREQUENCY_HZ in µV²/Hz, with our high-pass undone. None if there are too few."""
    if len(uv) < SHORTEST_S * RATE_HZ:
        return None
    whole = sliding_window_view(good, SEGMENT)[::RATE_HZ].all(axis=1)
    if whole.sum() < SHORTEST_S - SEGMENT // RATE_HZ:
        return None
    segments = sliding_window_view(uv, SEGMENT)[::RATE_HZ][whole]
    power = np.abs(np.fft.rfft(segments * TAPER)[:, _FITTED]) ** 2 * 2 / (RATE_HZ * np.sum(TAPER**2))
    outside = power[:, (FREQUENCY_HZ < 6) | (FREQUENCY_HZ > 14)].sum(axis=1)
    step_response = high_pass_matrix()[: HIGH_PASS_MEMORY_S * RATE_HZ + 1, 0]
    gain = np.abs(np.fft.rfft(np.diff(step_response, prepend=0, append=0), SEGMENT))[_FITTED]
    return np.asarray(power[outside <= _ARTEFACT_POWER * np.median(outside)] / gain**2)


def is_level(power: Floats) -> bool:
    """EEG falls with frequency, or has a peak. A spectrum that does neither is an amplifier's own noise."""
    means = [band.mean() for band in np.split(power.mean(axis=0), np.searchsorted(FREQUENCY_HZ, _LEVEL_EDGES_HZ))]
    return bool(max(means) < _LEVEL_RATIO * min(means))


def dominant_peak(power: Floats) -> Peak:
    """The alpha peak; or a slower one, where that is clear and there is no alpha peak of its own."""
    alpha, slow = strongest_peaks(power)
    has_alpha = alpha.prominence >= CLEAR_PROMINENCE and alpha.excess >= _HARMONIC_SHARE * slow.excess
    # Two bumps on one broad peak are not two rhythms.
    is_shoulder = alpha.frequency_hz - slow.frequency_hz < 2 and slow.excess > alpha.excess
    return slow if slow.prominence >= CLEAR_PROMINENCE and (is_shoulder or not has_alpha) else alpha


def strongest_peaks(power: Floats) -> tuple[Peak, Peak]:
    """The strongest peak in the alpha range, and the strongest below it."""
    smooth = np.convolve(np.pad(power, 2, mode="edge"), np.array([1, 2, 3, 2, 1]) / 9, "valid")
    trend = _trend(smooth)
    ratio = smooth / trend
    peaks = []
    for at in np.flatnonzero((ratio[1:-1] >= ratio[:-2]) & (ratio[1:-1] > ratio[2:])) + 1:
        away_hz = FREQUENCY_HZ - FREQUENCY_HZ[at]
        slower = (away_hz < 0) & (away_hz >= -4) & (FREQUENCY_HZ >= 1.5)
        faster = (away_hz > 0) & (away_hz <= 5)
        if SLOWEST_HZ <= FREQUENCY_HZ[at] <= ALPHA_HZ[1]:
            valley = max(ratio[slower].min(), ratio[faster].min())
            peaks.append(Peak(float(FREQUENCY_HZ[at]), float(ratio[at] / valley), smooth[at] - valley * trend[at]))
    alpha = _strongest([peak for peak in peaks if peak.frequency_hz >= ALPHA_HZ[0]])
    slow = _strongest([peak for peak in peaks if peak.frequency_hz < ALPHA_HZ[0]])
    return alpha, slow


def _strongest(peaks: list[Peak]) -> Peak:
    none = Peak(10.0, 1.0, 0.0)
    return max(peaks, key=lambda peak: (peak.prominence >= CLEAR_PROMINENCE, peak.excess), default=none)


def _trend(power: Floats) -> Floats:
    """A power law through the floor of the spectrum: each round cuts the peaks down to the last line."""
    x = np.log(FREQUENCY_HZ)
    y = np.log(power)
    used = FREQUENCY_HZ >= 2
    for _ in range(4):
        line = np.polyval(np.polyfit(x[used], y[used], 1, w=FREQUENCY_HZ[used] ** -0.5), x)
        y = np.minimum(y, line + 0.2)
    return np.asarray(np.exp(line))
