"""What one window of one derivation looks like in frequency."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ictalog.arrays import Floats
from ictalog.conditioning.filters import RATE_HZ
from ictalog.detection.features.sums import total, weighted_sums

WINDOW_S = 4
BAND_EDGES_HZ = (0.5, 1.5, 2.5, 3.5, 5, 6.5, 8, 10, 12.5, 16, 21, 28, 38)
BAND_COUNT = len(BAND_EDGES_HZ) - 1
PEAK_NAMES = ("peak_share", "peakedness", "pace", "pace_spread")
NAMES = (
    "power",
    *(f"power_{low_hz:g}_to_{high_hz:g}_hz" for low_hz, high_hz in pairwise(BAND_EDGES_HZ)),
    "highest_autocorrelation",
    "lowest_autocorrelation",
    *PEAK_NAMES,
)
TINY = np.float32(1e-3)
_FREQUENCY_HZ = np.arange(BAND_EDGES_HZ[-1] * WINDOW_S) / WINDOW_S
_TAPER = np.minimum(1, 1.6 * np.hanning(WINDOW_S * RATE_HZ + 2)[1:-1]).astype(np.float32)
_BANDS = np.digitize(_FREQUENCY_HZ, BAND_EDGES_HZ)[:, None] == np.arange(1, BAND_COUNT + 1)
# The fine spectrum runs from 1.25 to 24 Hz, in steps that widen as rhythms do.
FINE_HZ = 5.25 * np.exp(np.arange(40) / 23) - 4
_FINE = np.clip(1 - np.abs(_FREQUENCY_HZ[:, None] - FINE_HZ) / (1.5 * np.gradient(FINE_HZ)), 0, None)
# EEG falls off with frequency. Undoing that keeps drift from hiding a faster rhythm.
_WHITENING = (np.minimum(_FREQUENCY_HZ, 8) * (_FREQUENCY_HZ >= 1))[:, None]
_LAGS = np.cos(2 * np.pi * _FREQUENCY_HZ[:, None] * np.r_[4:24, 24:72:2] / RATE_HZ)
_SUMS = np.hstack([_BANDS, _FINE * _WHITENING, _WHITENING, _LAGS * _WHITENING]).astype(np.float32).T
_TOTAL = BAND_COUNT + len(FINE_HZ)
_LOG_HZ = np.log(FINE_HZ).astype(np.float32)[:, None, None]


@dataclass(frozen=True, eq=False)
class Spectra:
    """Each is shaped (features, seconds, derivations)."""

    features: Floats
    fine: Floats
    """The power at FINE_HZ."""


def spectra(windows: Floats) -> Spectra:
    """Describe windows shaped (seconds, derivations, samples). The first feature is the log of the total power."""
    # Without a norm, numpy's FFT of float32 is ten times slower.
    spectrum = np.fft.rfft(np.multiply(windows, _TAPER, order="C"), norm="forward")
    parts = spectrum.view(np.float32).ravel()
    parts *= parts
    sums = weighted_sums(_SUMS, (parts[::2] + parts[1::2]).reshape(spectrum.shape)[..., : len(_FREQUENCY_HZ)])
    sums[: _TOTAL + 1] += TINY
    bands = sums[:BAND_COUNT]
    fine = sums[BAND_COUNT:_TOTAL]
    power = sums[_TOTAL]
    correlation = sums[_TOTAL + 1 :]
    rhythm = [correlation.max(axis=0) / power, correlation.min(axis=0) / power, *peakedness(fine)]
    return Spectra(np.concatenate([np.log(power)[None], np.log(bands), rhythm]), fine)


def peakedness(fine: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """How much of a fine spectrum is in its highest peak and in all peaks, and their mean and spread in log Hz."""
    shares = fine / total(fine)
    squares = np.square(shares)
    weight = total(squares)
    weighted = squares * _LOG_HZ
    centre = total(weighted) / weight
    spread = np.sqrt(np.abs(total(weighted * _LOG_HZ) / weight - np.square(centre)) + TINY)
    return shares.max(axis=0), np.log(weight), centre, spread
