"""Groups candidates by place and shape. True spikes recur, and their average shows them without the background."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ictalog.analysis.spikes.search import WAVE_AFTER, WAVE_BEFORE, Found
from ictalog.arrays import Floats

_COMPARED = slice(WAVE_BEFORE - 6, WAVE_BEFORE + 9)
_LEAST_LIKENESS = 0.75


@dataclass(frozen=True, kw_only=True)
class SpikeGroup:
    """Candidates of one shape in one place."""

    channel: str
    count: int
    times_s: tuple[float, ...]
    average_uv: tuple[float, ...]
    """On `channel`, at 100 Hz, from 0.25 s before the peak to 0.5 s after."""


@dataclass
class _Growing:
    total_uv: Floats = field(default_factory=lambda: np.zeros(WAVE_BEFORE + WAVE_AFTER + 1))
    times_s: list[float] = field(default_factory=list)


class Grouping:
    def __init__(self, labels: Sequence[str]) -> None:
        self._labels = tuple(labels)
        self._groups: dict[str, list[_Growing]] = {label: [] for label in labels}

    def add(self, found: Found) -> None:
        """Join the likest group on any channel that shows the candidate, or begin one where it is largest."""
        waves = {label: found.uv[self._labels.index(label)] for label in found.spike.channels}
        choices = [
            (_likeness(group.total_uv, wave), label, group)
            for label, wave in waves.items()
            for group in self._groups[label]
        ]
        likeness, label, group = max(choices, key=lambda choice: choice[0], default=(0, "", _Growing()))
        if likeness < _LEAST_LIKENESS:
            label = found.spike.channel
            group = _Growing()
            self._groups[label].append(group)
        group.total_uv += waves[label]
        group.times_s.append(found.spike.time_s)

    def groups(self) -> tuple[SpikeGroup, ...]:
        """The largest first."""
        groups = [
            SpikeGroup(
                channel=label,
                count=len(group.times_s),
                times_s=tuple(group.times_s),
                average_uv=tuple(np.round(group.total_uv / len(group.times_s), 1).tolist()),
            )
            for label, growing in self._groups.items()
            for group in growing
        ]
        return tuple(sorted(groups, key=lambda group: (-group.count, group.times_s[0])))


def _likeness(first: Floats, second: Floats) -> float:
    a, b = (wave[_COMPARED] - wave[_COMPARED].mean() for wave in (first, second))
    return float(a @ b / max(np.sqrt((a @ a) * (b @ b)), 1e-9))
