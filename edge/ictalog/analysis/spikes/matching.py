"""The paper's gamma, and the shape that goes with it, wherever the EEG has a tip."""

from typing import NamedTuple

import numpy as np

from ictalog.analysis.spikes.templates import REACH, SpikeTemplate, built_in
from ictalog.arrays import Bools, Floats, Ints

LEAST_UV, MOST_UV = 42.0, 1000.0
LEAST_SHAPE = 0.65
# No match lies nearer than this to either end of the EEG, so that there is room to look around it.
MARGIN = 100
# A tip stands out from the samples so many steps to each side: by so many µV, and so many times the channel's mean.
_TIP_STEPS = (2, 4)
_LEAST_TIP_UV = (18.0, 35.0)
_LEAST_TIP_RATIO = 3.2
_SHIFTS = np.array([-1, 0, 1])


class Matches(NamedTuple):
    row: Ints
    sample: Ints
    template: Ints
    gamma: Floats
    shape: Floats
    """Pearson's r in the match's own polarity."""
    amplitude_uv: Floats

    def where(self, keep: Bools | Ints) -> "Matches":
        return Matches(*(column[keep] for column in self))  # type: ignore[arg-type]


_NO_MATCHES = Matches(*np.zeros((6, 0), int))


class Matcher:
    def __init__(self, template: SpikeTemplate | None = None) -> None:
        self._own = template
        templates = [template] if template else built_in()
        before = max(each.peak for each in templates)
        self.offsets = np.arange(-before, max(len(each.uv) - each.peak for each in templates))
        """The samples of `waves`, counted from the peak."""
        self.waves = np.zeros((len(templates), len(self.offsets)), np.float32)
        self._supports = np.zeros(self.waves.shape, np.float32)
        for row, each in enumerate(templates):
            span = slice(before - each.peak, before - each.peak + len(each.uv))
            self.waves[row, span] = each.uv
            self._supports[row, span] = 1
        self.lengths = self._supports.sum(axis=1)
        self._energy = np.square(self.waves).sum(axis=1)
        self.peak_uv = np.array([each.peak_uv for each in templates], np.float32)
        # A template cut from a small spike must still find spikes of its own size.
        self._least_gamma = np.minimum(LEAST_UV / self.peak_uv, 0.6)
        self._most_gamma = np.maximum(MOST_UV / self.peak_uv, 3)

    def gamma(self, windows: Floats) -> Floats:
        """(..., offsets) to (..., templates): sum of x(n + k) y(n), over sum of y(n)²."""
        return np.asarray(windows @ self.waves.T / self._energy)

    def match(self, uv: Floats, good: Bools) -> Matches:
        """The best template at each tip of (channels, samples), if it is large and well shaped."""
        row, sample = self._gamma_peaks(uv) if self._own else _tips(uv, good)
        inside = (sample >= MARGIN) & (sample < uv.shape[1] - MARGIN)
        row, sample = row[inside], sample[inside]
        if not len(row):
            return _NO_MATCHES
        clear = good[row, sample - REACH] & good[row, sample + REACH]
        row = row[clear].repeat(len(_SHIFTS))
        sample = (sample[clear, None] + _SHIFTS).ravel()
        windows = uv[row[:, None], sample[:, None] + self.offsets]
        gamma = self.gamma(windows)
        spread = np.square(windows) @ self._supports.T - np.square(windows @ self._supports.T) / self.lengths
        size = np.abs(gamma)
        shape = np.minimum(size * np.sqrt(self._energy / np.maximum(spread, 1e-6)), 1)
        shape *= (size > self._least_gamma) & (size < self._most_gamma)
        shift, template = np.divmod(shape.reshape(-1, len(_SHIFTS) * len(self.waves)).argmax(axis=1), len(self.waves))
        best = np.arange(0, len(row), len(_SHIFTS)) + shift
        amplitude_uv = size[best, template] * self.peak_uv[template]
        matches = Matches(row[best], sample[best], template, gamma[best, template], shape[best, template], amplitude_uv)
        return matches.where(matches.shape >= LEAST_SHAPE)

    def _gamma_peaks(self, uv: Floats) -> tuple[Ints, Ints]:
        """The user's own template may have no tip, so it is tried at every sample."""
        size = np.abs([np.correlate(channel, self.waves[0]) for channel in uv]) / self._energy[0]
        row, start = _peaks(size, self._least_gamma)
        return row, start - self.offsets[0]


def _tips(uv: Floats, good: Bools) -> tuple[Ints, Ints]:
    """Most EEG has none, and is then done with at little cost."""
    edge = max(_TIP_STEPS)
    samples = np.maximum(np.count_nonzero(good, axis=1), 1)[:, None].astype(np.float32)
    middle = uv[:, edge:-edge]
    excess = np.zeros_like(middle)
    for step, least_uv in zip(_TIP_STEPS, _LEAST_TIP_UV, strict=True):
        bend = np.abs(middle - (uv[:, edge - step : -edge - step] + uv[:, edge + step :][:, : middle.shape[1]]) / 2)
        np.maximum(
            excess,
            bend / np.maximum(_LEAST_TIP_RATIO * bend.sum(axis=1, keepdims=True) / samples, least_uv),
            out=excess,
        )
    row, sample = _peaks(excess, 1)
    return row, sample + edge


def _peaks(sizes: Floats, least: Floats | float) -> tuple[Ints, Ints]:
    row, before = np.divmod(np.flatnonzero(sizes[:, 1:-1] > least), sizes.shape[1] - 2)
    here = sizes[row, before + 1]
    peak = (here >= sizes[row, before]) & (here > sizes[row, before + 2])
    return row[peak], before[peak] + 1
