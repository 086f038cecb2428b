"""Narrow lines that electrical equipment leaves in a spectrum, and that would pass for a rhythm."""

from collections.abc import Iterator, Mapping

import numpy as np

from ictalog.analysis.rhythm.spectrum import (
    ALPHA_HZ,
    CLEAR_PROMINENCE,
    FIRM_PROMINENCE,
    FREQUENCY_HZ,
    SLOWEST_HZ,
    strongest_peaks,
)
from ictalog.arrays import Floats
from ictalog.conditioning.filters import MAINS_HZ

_HARMONICS = range(1, 8)
_MAINS_DRIFT_HZ = 0.2
# In steps of FREQUENCY_HZ: how far a line wanders, and how far the taper then spreads it.
_WANDER, _REACH = 2, 4
# How many times a line stands above the spectrum a hertz away.
_LEAST_HEIGHT = 2.5
# A rhythm waxes and wanes, whereas a line keeps its size. These are deviations of log power between segments.
_STEADY_SLOW, _STEADY_ALPHA = 0.33, 0.22
# The EEG under a faint line makes it waver, and the more so the fainter it is.
_FAINT_WAVER, _WAVER_PER_LOG_HEIGHT = 0.65, 0.15


def without_lines(spectra: Mapping[str, Floats], rate_hz: float) -> tuple[dict[str, Floats], list[float]]:
    """Each channel's mean over its segments, bridged across any line, and the frequencies of those lines."""
    found = {label: list(_lines(segments, rate_hz)) for label, segments in spectra.items()}
    # A line that is beyond doubt on one channel is also there, more faintly, on the others.
    shared = {at for lines in found.values() for at, is_sure in lines if is_sure}
    powers = {
        label: _bridged(segments.mean(axis=0), shared | {at for at, _ in found[label]})
        for label, segments in spectra.items()
    }
    return powers, FREQUENCY_HZ[sorted({at for lines in found.values() for at, _ in lines})].tolist()


def is_folded_mains(frequency_hz: float, rate_hz: float) -> bool:
    """Whether sampling at `rate_hz` can fold a harmonic of the mains down to here."""
    return any(
        abs(abs((harmonic * mains_hz + rate_hz / 2) % rate_hz - rate_hz / 2) - frequency_hz)
        <= harmonic * _MAINS_DRIFT_HZ
        for mains_hz in MAINS_HZ
        for harmonic in _HARMONICS
    )


def _lines(segments: Floats, rate_hz: float) -> Iterator[tuple[int, bool]]:
    """Each line's place in FREQUENCY_HZ, and whether it is beyond doubt."""
    power = segments.mean(axis=0)
    for at in np.flatnonzero((FREQUENCY_HZ >= SLOWEST_HZ) & (ALPHA_HZ[1] >= FREQUENCY_HZ)).tolist():
        near = slice(at - _WANDER, at + _WANDER + 1)
        height = power[at] / power[[at - _REACH - 1, at - _REACH, at + _REACH, at + _REACH + 1]].mean()
        if power[at] < power[near].max() or height < _LEAST_HEIGHT:
            continue
        waver = np.log(segments[:, near].max(axis=1)).std()
        is_slow = FREQUENCY_HZ[at] < ALPHA_HZ[0]
        is_folded = is_folded_mains(FREQUENCY_HZ[at], rate_hz)
        if (is_slow and waver < _STEADY_SLOW) or (is_folded and waver < _STEADY_ALPHA):
            yield at, True
        elif is_slow and is_folded and _is_suspect(power, FREQUENCY_HZ[at], height, waver):
            yield at, False


def _is_suspect(power: Floats, slow_hz: float, height: float, waver: float) -> bool:
    """Whether a slow peak is as steady as a faint line can be, or stands beside an alpha rhythm that is not its own."""
    alpha, slow = strongest_peaks(power)
    if slow.prominence < CLEAR_PROMINENCE or abs(slow.frequency_hz - slow_hz) > 0.5:
        return False
    is_shoulder = alpha.frequency_hz - slow_hz < 2
    is_harmonic = abs(alpha.frequency_hz - 2 * slow_hz) <= 0.5
    if alpha.prominence >= FIRM_PROMINENCE and not (is_shoulder or is_harmonic):
        return True
    return bool(waver < _FAINT_WAVER - _WAVER_PER_LOG_HEIGHT * np.log(height / _LEAST_HEIGHT))


def _bridged(power: Floats, lines: set[int]) -> Floats:
    kept = np.ones(len(power), bool)
    for at in lines:
        kept[at - _REACH + 1 : at + _REACH] = False
    return np.asarray(np.exp(np.interp(FREQUENCY_HZ, FREQUENCY_HZ[kept], np.log(power[kept]))))
