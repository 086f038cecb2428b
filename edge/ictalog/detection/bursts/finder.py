"""Finds bursts in a stream. Every second gets a cheap test, and only a stretch that passes it is looked at closely."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ictalog.arrays import Floats, Ints
from ictalog.conditioning.conditioner import Seconds
from ictalog.conditioning.electrodes import parse_label
from ictalog.conditioning.filters import DELAY_S, RATE_HZ
from ictalog.conditioning.history import History
from ictalog.conditioning.quality import readable
from ictalog.detection.bursts.bands import LEAD_S, split_bands
from ictalog.detection.bursts.burst import Burst
from ictalog.detection.bursts.cycles import follow
from ictalog.detection.bursts.rhythmicity import WINDOW_S, Rhythmicity
from ictalog.detection.bursts.shape import Shape, measure

_LEAST_RHYTHMICITY = 0.44
_MORE_A_DOUBLING_OF_CHANNELS = 0.02
_LULL_S = 2
_LONGEST_S = 60
# The second window of a rhythm is the first that can pass.
_BEFORE_PASSING_S = LEAD_S + WINDOW_S
_MOST_CHANNELS = 3
# Among this many, a rhythm on one channel alone is a rocking electrode.
_MANY_CHANNELS = 8


@dataclass(eq=False)
class _Candidate:
    """The seconds that passed the cheap test, and each one's rhythmicity and period on every channel."""

    seconds_s: list[int]
    rhythmicity: list[Floats]
    periods: list[Ints]

    @property
    def last_s(self) -> int:
        """The second with which it is over, unless another passes first."""
        return min(self.seconds_s[-1] + _LULL_S, self.seconds_s[0] + _LONGEST_S - WINDOW_S)


class _OnChannel(NamedTuple):
    shape: Shape
    onset_s: float
    name: str


class BurstFinder:
    """It takes the channels as recorded, since a burst is all over the head and would largely cancel in a pair."""

    def __init__(self, labels: Sequence[str]) -> None:
        self._ended: list[Burst] = []
        self._names = [str(parse_label(label) or label) for label in labels]
        self._rhythmicity = Rhythmicity()
        self._least_rhythmicity = _LEAST_RHYTHMICITY + _MORE_A_DOUBLING_OF_CHANNELS * math.log2(len(labels))
        self._last_rhythmicity = History(1)
        self._recent: deque[Seconds] = deque()
        self._candidate: _Candidate | None = None

    @property
    def bursts(self) -> list[Burst]:
        """Every burst so far. The last may not have ended, as when a file stops during it."""
        unfinished = self._examine(self._candidate) if self._candidate else None
        return [*self._ended, unfinished] if unfinished else list(self._ended)

    def push(self, seconds: Seconds) -> dict[int, Burst]:
        """The bursts that are known to have ended, by the row of `seconds` with which that became known."""
        self._recent.append(seconds)
        each, periods = self._rhythmicity.push(seconds.uv, readable(seconds.quality))
        joined = self._last_rhythmicity.push(each)
        rhythmicity = (joined[1:] + joined[:-1]) / 2
        ended: dict[int, Burst] = {}
        for row in np.flatnonzero(rhythmicity.max(axis=1) > self._least_rhythmicity).tolist():
            ended |= self._close_before(seconds.first_s + row)
            self._candidate = self._candidate or _Candidate([], [], [])
            self._candidate.seconds_s.append(seconds.first_s + row)
            self._candidate.rhythmicity.append(rhythmicity[row])
            self._candidate.periods.append(periods[row])
        ended |= self._close_before(seconds.first_s + len(each))
        self._forget_before((self._candidate.seconds_s[0] if self._candidate else seconds.first_s) - _BEFORE_PASSING_S)
        return {at_s - seconds.first_s: burst for at_s, burst in ended.items()}

    def _forget_before(self, first_s: int) -> None:
        while self._recent[0].first_s + len(self._recent[0].uv) <= first_s:
            self._recent.popleft()

    def _close_before(self, now_s: int) -> dict[int, Burst]:
        candidate = self._candidate
        if not candidate or candidate.last_s >= now_s:
            return {}
        self._candidate = None
        if not (burst := self._examine(candidate)):
            return {}
        self._ended.append(burst)
        return {candidate.last_s: burst}

    def _examine(self, candidate: _Candidate) -> Burst | None:
        first_s = candidate.seconds_s[0] - _BEFORE_PASSING_S
        rhythmicity = np.array(candidate.rhythmicity)
        uv = self._stretch(first_s, candidate.last_s + 1)
        peaks = rhythmicity.max(axis=0)
        found: list[_OnChannel] = []
        for channel in np.argsort(-peaks, kind="stable")[:_MOST_CHANNELS].tolist():
            if peaks[channel] <= self._least_rhythmicity:
                break
            best = int(rhythmicity[:, channel].argmax())
            bands = split_bands(uv[channel])
            middle = (candidate.seconds_s[best] - first_s - 1) * RATE_HZ
            cycles = follow(bands, middle, int(candidate.periods[best][channel]))
            # A rhythm that fills the lead too is no burst, or is the rest of one that has been told.
            if not cycles or cycles.starts[0] <= RATE_HZ:
                continue
            if (shape := measure(bands, cycles)).is_spike_wave(float(peaks[channel]), len(uv)):
                onset_s = first_s + int(cycles.starts[0]) / RATE_HZ - DELAY_S
                found.append(_OnChannel(shape, onset_s, self._names[channel]))
        if len(found) == 1 and np.count_nonzero(uv.any(axis=1)) >= _MANY_CHANNELS:
            return None
        if self._ended:
            told_until_s = self._ended[-1].onset_s + self._ended[-1].duration_s
            found = [own for own in found if own.onset_s + 1 > told_until_s]
        return _burst(sorted(found, key=lambda own: -own.shape.likeness)) if found else None

    def _stretch(self, first_s: int, end_s: int) -> Floats:
        """Shaped (channels, samples), with silence where an electrode was bad."""
        uv = np.zeros((len(self._names), end_s - first_s, RATE_HZ), np.float32)
        for batch in self._recent:
            start_s = max(first_s, batch.first_s)
            stop_s = min(end_s, batch.first_s + len(batch.uv))
            if start_s < stop_s:
                rows = slice(start_s - batch.first_s, stop_s - batch.first_s)
                heard = batch.uv[rows] * readable(batch.quality[rows])[..., None]
                uv[:, start_s - first_s : stop_s - first_s] = heard.swapaxes(0, 1)
        return uv.reshape(len(uv), -1)


def _burst(found: Sequence[_OnChannel]) -> Burst:
    """The clearest channel comes first. The longest run gives the times."""
    longest, onset_s, _ = max(found, key=lambda own: own.shape.duration_s)
    return Burst(
        onset_s=round(max(onset_s, 0.0), 2),
        duration_s=longest.duration_s,
        frequency_hz=round(longest.frequency_hz, 2),
        clarity=round(found[0].shape.likeness, 3),
        channels=tuple(name for _, _, name in found),
    )
