"""Measures a run of cycles, and decides whether it is spike-wave."""

import math
from dataclasses import dataclass

import numpy as np

from ictalog.arrays import Floats
from ictalog.conditioning.filters import RATE_HZ
from ictalog.detection.bursts.bands import LEAD_S, Bands
from ictalog.detection.bursts.cycles import Cycles

# A little beyond 3 s and 2.5 to 4 Hz, as the first and last cycles are faint.
_SHORTEST_S = 2.8
_SLOWEST_HZ, _FASTEST_HZ = 2.4, 4.2
_SILENT_UV = 0.05
_RISE_WITH_NO_LEAD = 2.0


@dataclass(frozen=True)
class Shape:
    duration_s: float
    frequency_hz: float
    likeness: float
    """The median correlation of a cycle with the mean of the others."""
    hidden_share: float
    rise: float
    """How many times larger the rhythm is than the EEG before it."""
    wave_share: float
    """How much of the mean cycle's power is at the pace itself."""
    spike_share: float
    """How much of the power that the cycles have in common is above 10 Hz."""
    muscle_ratio: float
    """The new power above 30 Hz, against that of the sharp band."""
    alternation: float
    """How much more a cycle is like the next but one than like the next."""
    slowing: float
    """The log of how much longer the cycles of the second half are than those of the first."""

    def is_spike_wave(self, rhythmicity: float, channel_count: int) -> bool:
        """The more channels there are to choose from, the better the best looks by chance."""
        in_range = self.duration_s >= _SHORTEST_S and _SLOWEST_HZ <= self.frequency_hz <= _FASTEST_HZ
        smooth = self.spike_share < 0.002  # Blinks, and the slow waves of sleep.
        no_wave = self.wave_share < 0.1  # Pops, and the pulse.
        chewing = self.muscle_ratio > 0.4
        walking = self.alternation > 0.2  # A step and its rebound can pass for two cycles.
        return (
            in_range
            and not (smooth or no_wave or chewing or walking)
            and self._evidence + 5 * (rhythmicity - 0.65) > 0.2 * math.log2(min(channel_count, 4) + 2)
        )

    @property
    def _evidence(self) -> float:
        """Log odds, roughly. A clear spike makes up for a small or short burst, and the other way round."""
        return (
            10 * (self.likeness - 0.8)
            + 2.9 * math.log10(min(self.spike_share, 0.03) / 0.012)
            + 1.3 * math.log2(min(self.rise, 4) / 2.5)
            + 0.5 * math.log2(min(self.duration_s, 8) / 4)
            + 8 * min(max(self.slowing, 0), 0.15)
            - 7 * self.hidden_share
        )


def measure(bands: Bands, cycles: Cycles) -> Shape:
    first = int(cycles.starts[0])
    end = int(cycles.starts[-1]) + cycles.period
    samples = cycles.starts[cycles.alike, None] + np.arange(cycles.period)
    sizes = np.linalg.norm(bands.eeg[samples], axis=1, keepdims=True)
    units, spikes = bands.eeg[samples] / sizes, bands.sharp[samples] / sizes
    others = units.sum(axis=0) - units
    harmonics = np.square(np.abs(np.fft.rfft(units.sum(axis=0))))[1:]
    lead = slice(max(0, first - LEAD_S * RATE_HZ), first + 1)
    new_muscle = _power(bands.muscle[first:end]) - _power(bands.muscle[lead])
    half = (len(cycles.starts) - 1) // 2
    return Shape(
        duration_s=(end - first) / RATE_HZ,
        frequency_hz=RATE_HZ * (len(cycles.starts) - 1) / (end - cycles.period - first),
        likeness=_median(np.vecdot(units, others) / np.linalg.norm(others, axis=1)),
        hidden_share=1 - float(cycles.alike.mean()),
        rise=_rise(bands.eeg[lead], bands.eeg[first:end]),
        wave_share=float(harmonics[0] / harmonics.sum()),
        spike_share=_common_power(spikes) / max(_common_power(units), 1e-6),
        muscle_ratio=new_muscle / _power(bands.sharp[first:end]),
        alternation=_median(np.vecdot(units[2:], units[:-2])) - _median(np.vecdot(units[1:], units[:-1])),
        slowing=math.log((cycles.starts[-1] - cycles.starts[-1 - half]) / (cycles.starts[half] - first)),
    )


def _median(values: Floats) -> float:
    """numpy's own takes ten times as long on a few values."""
    return float(np.sort(values)[len(values) // 2])


def _power(values: Floats) -> float:
    return float(np.vdot(values, values)) / values.size + 1e-12


def _common_power(cycles: Floats) -> float:
    """The mean product of two different cycles, to which noise adds nothing."""
    return (_power(cycles.sum(axis=0)) / len(cycles) - _power(cycles)) / (len(cycles) - 1)


def _rise(lead: Floats, run: Floats) -> float:
    heard = np.abs(lead[np.abs(lead) > _SILENT_UV])
    return _median(np.abs(run)) / _median(heard) if len(heard) > RATE_HZ else _RISE_WITH_NO_LEAD
