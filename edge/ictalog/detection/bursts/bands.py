"""One channel's stretch, split into the parts that tell spike-wave from its look-alikes."""

from dataclasses import dataclass

import numpy as np

from ictalog.arrays import Floats, median
from ictalog.conditioning.filters import RATE_HZ

LEAD_S = 8
"""A stretch starts with this much from before the rhythm."""
_DRIFT_HZ, _SHARP_HZ, _MUSCLE_HZ = 1.8, 10.0, 28.0
_LOWEST_TONE_HZ = 6
_TONE_RATIO = 2.5
_HANN = np.hanning(RATE_HZ)


@dataclass(frozen=True, eq=False)
class Bands:
    eeg: Floats
    """Without drift and muscle."""
    sharp: Floats
    """The part of that above 10 Hz."""
    muscle: Floats


def split_bands(uv: Floats) -> Bands:
    hz = np.fft.rfftfreq(len(uv), 1 / RATE_HZ)
    spectrum = np.fft.rfft(uv.astype(float))
    muscle = _above(hz, _MUSCLE_HZ, 8)
    eeg = _above(hz, _DRIFT_HZ, 4) * (1 - muscle) * _tone_gains(uv[: LEAD_S * RATE_HZ], hz)
    gains = np.array([eeg, eeg * _above(hz, _SHARP_HZ, 12), hz > _MUSCLE_HZ + 2])
    return Bands(*np.fft.irfft(spectrum * gains, len(uv)))


def _above(hz: Floats, corner_hz: float, steepness: int) -> Floats:
    return np.asarray(1 - 1 / (1 + (hz / corner_hz) ** steepness))


def _tone_gains(lead: Floats, hz: Floats) -> Floats:
    """Turns down any fast tone that was there already, such as alpha or folded hum. It would pass for spikes."""
    levels = median(np.abs(np.fft.rfft(lead.reshape(-1, RATE_HZ) * _HANN))) + 1e-3
    gains = np.square(np.minimum(1, _TONE_RATIO * median(levels[_LOWEST_TONE_HZ : int(_MUSCLE_HZ)]) / levels))
    gains[:_LOWEST_TONE_HZ] = 1
    return np.asarray(np.interp(hz, np.arange(len(gains)), gains))
