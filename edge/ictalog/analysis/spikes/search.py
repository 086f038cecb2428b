"""The streaming search: the one path to spike candidates, for live EEG and files alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ictalog.analysis.signal import time_of
from ictalog.analysis.spikes.evidence import Evidence, is_on_the_reference
from ictalog.analysis.spikes.heartbeat import Heartbeat
from ictalog.analysis.spikes.matching import Matcher, Matches
from ictalog.analysis.spikes.standout import standout, whitened_responses
from ictalog.analysis.spikes.swamping import hissing, swamped
from ictalog.analysis.spikes.templates import SpikeTemplate
from ictalog.analysis.spikes.weighing import Weights, shipped_weights
from ictalog.arrays import Bools, Floats, Ints
from ictalog.conditioning.filters import RATE_HZ

# Searching ten seconds at once costs little more than searching one.
BATCH_S = 10
_CONTEXT_S = 2
LONGEST_WAIT_S = BATCH_S + _CONTEXT_S
_BATCH = slice(_CONTEXT_S, -_CONTEXT_S)
# Matches this close together, on any channels, are one discharge.
_SAME_DISCHARGE = 12
_LEAST_STANDOUT = 2.5
# Chosen by folds, to balance false candidates against missed spikes.
LEAST_LOG_ODDS = 1.8
# A large discharge swamps its own second, so a very clear match counts even there.
_MORE_WHEN_SWAMPED = 2.5
# The weights know only the built-in shapes, so a close and clear copy of the user's own template counts without them.
_OWN_SHAPE, _OWN_STANDOUT = 0.88, 4.0
WAVE_BEFORE, WAVE_AFTER = 25, 50


@dataclass(frozen=True, kw_only=True, slots=True)
class Spike:
    """A spike candidate, described on the channel where it is largest."""

    time_s: float
    channel: str
    gamma: float
    """Size against the template: 1 on the template itself, negative for the inverted shape."""
    shape: float
    """Pearson's r with the template, taken in the candidate's own polarity, so between 0 and 1."""
    amplitude_uv: float
    channels: tuple[str, ...]
    """Every channel on which it was found, largest first."""


class Found(NamedTuple):
    spike: Spike
    uv: Floats
    """Every channel, from WAVE_BEFORE its peak to WAVE_AFTER."""


class SpikeSearch:
    def __init__(
        self, labels: Sequence[str], template: SpikeTemplate | None = None, weights: Weights | None = None
    ) -> None:
        self._labels = tuple(labels)
        self._has_own_template = template is not None
        self._matcher = Matcher(template)
        self._evidence = Evidence(labels, self._matcher)
        self._weights = weights or shipped_weights()
        self._uv = np.zeros((len(labels), BATCH_S + 2 * _CONTEXT_S, RATE_HZ), np.float32)
        self._good = np.zeros(self._uv.shape[:2], bool)
        self._first_s = -_CONTEXT_S
        self._held_s = _CONTEXT_S
        self.searched_s = 0
        """Seconds searched so far, as the mean over the channels that work."""
        self.channel_searched_s = np.zeros(len(labels), int)
        self.heartbeat = Heartbeat()

    def push(self, uv: Floats, good: Bools) -> list[Found]:
        """Take the next filtered second, and which of its channels are good. Candidates come once a batch."""
        self._uv[:, self._held_s] = uv
        self._good[:, self._held_s] = good
        self._held_s += 1
        return self._search() if self._held_s == self._good.shape[1] else []

    def finish(self) -> list[Found]:
        """Search the seconds still held. Nothing may be pushed afterwards."""
        found = []
        for _ in range(2):
            self._good[:, self._held_s :] = False
            found += self._search()
        return found

    def _search(self) -> list[Found]:
        found: list[Found] = []
        good = self._good & ~hissing(self._uv, self._good)[:, None]
        if working := int(good[:, _BATCH].any(axis=1).sum()):
            uv = np.where(good[:, :, None], self._uv, 0)
            searched = good & ~swamped(uv, good)
            found = self._candidates(uv.reshape(len(searched), -1), good.repeat(RATE_HZ, axis=1), searched)
            self.searched_s += round(int(searched[:, _BATCH].sum()) / working)
            self.channel_searched_s += searched[:, _BATCH].sum(axis=1)
        self._uv[:, : 2 * _CONTEXT_S] = self._uv[:, BATCH_S:]
        self._good[:, : 2 * _CONTEXT_S] = self._good[:, BATCH_S:]
        self._first_s = self._first_s + BATCH_S
        self._held_s = 2 * _CONTEXT_S
        return found

    def _candidates(self, uv: Floats, good: Bools, searched: Bools) -> list[Found]:
        """A swamped second that gives a candidate is added to `searched`."""
        matches = self._matcher.match(uv, good)
        if not len(matches.row):
            return []
        responses = whitened_responses(uv, good, self._matcher, matches)
        standing = standout(responses, good, matches)
        clear = np.flatnonzero(standing >= _LEAST_STANDOUT)
        if not len(clear):
            return []
        least = LEAST_LOG_ODDS + _MORE_WHEN_SWAMPED * ~searched[matches.row, matches.sample // RATE_HZ]
        counted = clear[self._log_odds(uv, good, matches.where(clear), standing[clear]) > least[clear]]
        first = _CONTEXT_S * RATE_HZ
        end = (_CONTEXT_S + BATCH_S) * RATE_HZ
        discharges = [each for each in _discharges(matches, counted) if first <= matches.sample[each[0]] < end]
        found = []
        for discharge in self.heartbeat.leave_out(discharges, matches, responses, self._first_s):
            sample = int(matches.sample[discharge[0]])
            searched[:, sample // RATE_HZ] = good[:, sample]
            wave = uv[:, sample - WAVE_BEFORE : sample + WAVE_AFTER + 1].copy()
            found.append(Found(self._spike(matches.where(discharge)), wave))
        return sorted(found, key=lambda each: each.spike.time_s)

    def _log_odds(self, uv: Floats, good: Bools, matches: Matches, standing: Floats) -> Floats:
        evidence = self._evidence.gather(uv, good, matches, standing)
        log_odds = self._weights.weigh(evidence)
        if (knocks := matches.sample[is_on_the_reference(evidence)]).size:
            log_odds[np.abs(matches.sample[:, None] - knocks).min(axis=1) <= 1] = -np.inf
        if self._has_own_template:
            log_odds[(matches.shape >= _OWN_SHAPE) & (standing >= _OWN_STANDOUT)] = np.inf
        return log_odds

    def _spike(self, discharge: Matches) -> Spike:
        return Spike(
            time_s=time_of(self._first_s * RATE_HZ + int(discharge.sample[0])),
            channel=self._labels[discharge.row[0]],
            gamma=round(float(discharge.gamma[0]), 3),
            shape=round(float(discharge.shape[0]), 3),
            amplitude_uv=round(float(discharge.amplitude_uv[0]), 1),
            channels=tuple(dict.fromkeys(self._labels[row] for row in discharge.row)),
        )


def _discharges(matches: Matches, chosen: Ints) -> list[Ints]:
    """The chosen matches in sets that fall together, each with its strongest first."""
    left = chosen[np.argsort(-(matches.amplitude_uv * matches.shape)[chosen], kind="stable")]
    sets = []
    while len(left):
        same = np.abs(matches.sample[left] - matches.sample[left[0]]) <= _SAME_DISCHARGE
        sets.append(left[same])
        left = left[~same]
    return sets
