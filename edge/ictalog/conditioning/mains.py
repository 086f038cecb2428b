"""Measures mains hum, its harmonics wherever sampling folds them, and muscle, in the spectrum of raw seconds."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from ictalog.arrays import Bools, Floats
from ictalog.conditioning.filters import MAINS_HZ

_HARMONICS = (2, 3, 4, 5, 7)
# A line is this wide on each side, and a harmonic wanders as many times further than the mains as its number.
_LINE_HZ, _DRIFT_HZ = 1.2, 0.3
_FLANK_HZ = 4
# A line counts by how far it stands above this many times the power beside it, which muscle seldom reaches.
_ABOVE_FLANKS = 3
# The brain makes strong lines of its own below the first, and faint ones up to the second.
_BRAIN_LINES_BELOW_HZ, _EEG_BELOW_HZ = 18, 43
# Muscle fills all of these bands, and a line only one.
_MUSCLE_BANDS_HZ = ((20, 28), (28, 37), (37, 46))


def folded_hz(frequency_hz: float, rate_hz: float) -> float:
    """Where a frequency appears once it has been sampled."""
    return abs((frequency_hz + rate_hz / 2) % rate_hz - rate_hz / 2)


def measure_lines(raw_uv: Floats, rate_hz: float) -> tuple[Floats, Floats, Floats]:
    """The RMS of the hum, of its harmonics and of muscle, for seconds shaped (seconds, channels, samples)."""
    taper, weights = _taper_and_weights(rate_hz)
    # Without a norm, numpy's FFT of float32 is ten times slower.
    parts = np.fft.rfft(raw_uv * taper, norm="forward").view(np.float32)[..., : len(weights)]
    power = np.maximum(np.square(parts) @ weights, 0).transpose(2, 0, 1)
    hum, certain, doubtful = power[0:2], power[2:4], power[4:6]
    # A doubtful line is a harmonic only if there is hum to match it.
    harmonics = certain + np.minimum(doubtful, hum)
    muscle = np.minimum(np.minimum(power[6], power[7]), power[8]) * len(_MUSCLE_BANDS_HZ)
    return np.sqrt(np.maximum(*hum)), np.sqrt(np.maximum(*harmonics)), np.sqrt(muscle)


@lru_cache(maxsize=8)
def _taper_and_weights(rate_hz: float) -> tuple[Floats, Floats]:
    """The weights turn squared real and imaginary parts into mean squares."""
    count = int(rate_hz)
    taper = np.sin(np.pi * np.arange(count) / count) ** 2
    bins_hz = np.fft.rfftfreq(count, 1 / rate_hz)
    bins_hz = bins_hz[bins_hz < max(_HARMONICS) * max(MAINS_HZ) + 2 * _FLANK_HZ]
    by_mains = [_line_weights(bins_hz, mains_hz, rate_hz) for mains_hz in MAINS_HZ]
    lines = [column for pair in zip(*by_mains, strict=True) for column in pair]
    muscle = [(low_hz <= bins_hz) & (bins_hz < high_hz) for low_hz, high_hz in _MUSCLE_BANDS_HZ]
    weights = np.array(lines + muscle).T * 2 / np.mean(taper**2)
    return taper.astype(np.float32), weights.repeat(2, axis=0).astype(np.float32)


def _line_weights(bins_hz: Floats, mains_hz: float, rate_hz: float) -> list[Floats]:
    """For the hum itself, the harmonics that land where nothing else does, and those on EEG or the other mains."""

    def near(numbers: Iterable[int], margin_hz: float = 0) -> Bools:
        found = np.zeros(len(bins_hz), bool)
        for number in numbers:
            found |= np.abs(bins_hz - folded_hz(number * mains_hz, rate_hz)) <= (
                _LINE_HZ + number * _DRIFT_HZ + margin_hz
            )
        return found

    def above_flanks(numbers: list[int]) -> Floats:
        line = near(numbers)
        flanks = near(numbers, _FLANK_HZ) & ~near([1, *_HARMONICS])
        return np.asarray(line - flanks * _ABOVE_FLANKS * line.sum() / max(flanks.sum(), 1))

    def lands_on(number: int, other_hz: float) -> bool:
        return abs(folded_hz(number * mains_hz, rate_hz) - folded_hz(other_hz, rate_hz)) <= _FLANK_HZ

    landing_hz = {number: folded_hz(number * mains_hz, rate_hz) for number in _HARMONICS}
    telling = [number for number, hz in landing_hz.items() if hz >= _BRAIN_LINES_BELOW_HZ]
    telling = [number for number in telling if not lands_on(number, mains_hz)]
    certain = [
        number
        for number in telling
        if landing_hz[number] >= _EEG_BELOW_HZ and not any(lands_on(number, other_hz) for other_hz in MAINS_HZ)
    ]
    doubtful = [number for number in telling if number not in certain]
    return [above_flanks([1]), above_flanks(certain), above_flanks(doubtful)]
