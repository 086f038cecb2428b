"""Peculiarity and spike candidates for live EEG. Neither raises an alarm."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ictalog.analysis.peculiarity.views import ViewScorer
from ictalog.analysis.spikes.search import Spike, SpikeSearch
from ictalog.arrays import Floats
from ictalog.conditioning.quality import Quality


@dataclass(frozen=True, kw_only=True, slots=True)
class LiveSecond:
    peculiarity: float | None
    """The highest score in this second, where 100 is the threshold. None means that it could not be told."""
    channel: str | None
    spikes: tuple[Spike, ...]
    """Candidates arrive in batches, up to 12 s late. Their times count from the first second pushed."""
    searched_s: int
    """The usable seconds in which `spikes` were sought."""


class LiveAnalysis:
    def __init__(self, labels: Sequence[str]) -> None:
        self._labels = tuple(labels)
        self._scorer = ViewScorer(len(labels))
        self._search = SpikeSearch(labels)

    def push(self, uv: Floats, quality: Sequence[Quality]) -> LiveSecond:
        """Take the `uv` and `quality` of every Reading in turn, gaps included."""
        good = np.array([state == Quality.GOOD for state in quality])
        searched_s = self._search.searched_s
        scores, has_threshold = self._scorer.push(uv, good)
        highest = np.where(has_threshold & good, scores.max(axis=(0, 2)), -1).tolist()
        top = max(highest)
        return LiveSecond(
            peculiarity=round(top, 1) if top >= 0 else None,
            channel=self._labels[highest.index(top)] if top >= 0 else None,
            spikes=tuple(found.spike for found in self._search.push(uv, good)),
            searched_s=self._search.searched_s - searched_s,
        )

    def finish(self) -> LiveSecond:
        """The candidates in the last, unfinished batch."""
        searched_s = self._search.searched_s
        spikes = tuple(found.spike for found in self._search.finish())
        return LiveSecond(
            peculiarity=None, channel=None, spikes=spikes, searched_s=self._search.searched_s - searched_s
        )
