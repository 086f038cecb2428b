"""Joins peculiar samples into moments, and names each by the paper's pattern."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ictalog.analysis.peculiarity.artefacts import ArtefactSigns, Signs
from ictalog.analysis.peculiarity.context import InContext
from ictalog.analysis.peculiarity.views import THRESHOLD, VIEWS
from ictalog.analysis.signal import time_of
from ictalog.arrays import Floats, Ints
from ictalog.conditioning.filters import RATE_HZ

SPIKE_LIKE, SEIZURE_LIKE, OTHER, ARTEFACT = "spike-like", "seizure-like", "other", "artefact"
# Long enough to bridge the waves of a 2 Hz rhythm.
_LONGEST_PAUSE = 50
_SHORTEST_SEIZURE_S = 2
# A moment whose peak is this near a spike candidate, or its slow wave, is not artefact.
_SAME_SPIKE_S = 0.25
_MOST_SAMPLES_IN_A_SPIKE = 15


@dataclass(frozen=True, kw_only=True, slots=True)
class Moment:
    """A peculiar stretch, described by the channel and view with its highest score. The threshold is 100."""

    onset_s: float
    duration_s: float
    channel: str
    view: str
    score: float
    peak_s: float
    pattern: str
    """'spike-like', 'seizure-like', 'other' or 'artefact'."""


class MomentTracker:
    def __init__(self, labels: Sequence[str], most: int) -> None:
        self._labels = labels
        self._most = most
        self._kept: list[tuple[bool, float, int, Moment]] = []
        self._signs = ArtefactSigns(labels)
        self._peak_is_artefact = False
        self._highest = np.zeros((len(VIEWS), len(labels)))
        self._samples_above = np.zeros(len(labels), int)
        self._first = self._peak = self._large_and_steep_s = 0
        self._last: int | None = None
        self.count = 0

    def push(self, context: InContext) -> None:
        before, now, after, spike_times_s = context
        above = np.flatnonzero(now.scores.max(axis=(0, 1)) > THRESHOLD)
        if not len(above):
            return
        uv = np.hstack([before.uv, now.uv, after.uv])
        good = np.array([before.good, now.good, after.good])
        for run in np.split(above, np.flatnonzero(np.diff(above) > _LONGEST_PAUSE) + 1):
            self._extend(now.second * RATE_HZ + run, now.scores[..., run], self._signs.during(run, uv, good))
            if any(abs(time_s - time_of(self._peak)) <= _SAME_SPIKE_S for time_s in spike_times_s):
                self._peak_is_artefact = False

    def ranked(self) -> tuple[Moment, ...]:
        """Clean moments, the highest first, and then artefact."""
        self._close()
        return tuple(moment for *_, moment in sorted(self._kept, reverse=True))

    def _extend(self, samples: Ints, scores: Floats, signs: Signs) -> None:
        if self._last is None or samples[0] - self._last > _LONGEST_PAUSE:
            self._close()
            self._first = int(samples[0])
            self._highest[:] = 0
            self._samples_above[:] = 0
            self._large_and_steep_s = 0
        top, highest = scores.max(axis=(0, 1)), scores.max(axis=2)
        if top.max() > self._highest.max():
            self._peak = int(samples[top.argmax()])
            self._peak_is_artefact = signs.is_passing_artefact or signs.channels[highest.max(axis=0).argmax()]
        self._highest = np.maximum(self._highest, highest)
        self._large_and_steep_s += bool((highest[:2] > THRESHOLD).all(axis=0)[~signs.channels].any())
        self._samples_above += (scores[1] > THRESHOLD).sum(axis=1)
        self._last = int(samples[-1])

    def _close(self) -> None:
        if self._last is None:
            return
        view, row = divmod(int(self._highest.argmax()), len(self._labels))
        length = self._last - self._first + 1
        self._last = None
        moment = Moment(
            onset_s=time_of(self._first),
            duration_s=length / RATE_HZ,
            channel=self._labels[row],
            view=VIEWS[view],
            score=round(float(self._highest[view, row]), 1),
            peak_s=time_of(self._peak),
            pattern=self._pattern(row, length),
        )
        self.count += 1
        keep = heapq.heappush if len(self._kept) < self._most else heapq.heappushpop
        keep(self._kept, (moment.pattern != ARTEFACT, moment.score, -self._first, moment))

    def _pattern(self, row: int, length: int) -> str:
        """A large spike is also high in time-potential, so length settles what the paper's pattern leaves open."""
        _, time_slope, space_potential, _ = self._highest > THRESHOLD
        if length >= _SHORTEST_SEIZURE_S * RATE_HZ and self._large_and_steep_s >= _SHORTEST_SEIZURE_S:
            return SEIZURE_LIKE
        if self._peak_is_artefact:
            return ARTEFACT
        apart = space_potential[row] or not self._highest[2, row]  # With too few channels there is no space view.
        brief = self._samples_above[row] <= _MOST_SAMPLES_IN_A_SPIKE
        sharper_than_large = self._highest[1, row] > self._highest[0, row] / 4  # A blink is large but not steep.
        return SPIKE_LIKE if time_slope[row] and apart and brief and sharper_than_large else OTHER
