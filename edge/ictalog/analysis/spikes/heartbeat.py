"""Tells the heartbeat from spikes: it comes again and again, at the pace of a pulse."""

from collections import deque

import numpy as np

from ictalog.analysis.spikes.matching import Matches
from ictalog.arrays import Floats, Ints
from ictalog.conditioning.filters import RATE_HZ

# A run of spike-wave is quicker than this.
_SHORTEST_BEAT_S, _LONGEST_BEAT_S = 0.42, 1.5
_FEWEST_BEATS = 7
_SAME_BEAT_S = 0.15
_LEAST_SIZES = (0.65, 0.5, 0.38)
_PACE_TOLERANCE, _LEAST_REGULAR_SHARE = 0.2, 0.65
_MEMORY_S, _FEWEST_REMEMBERED, _LARGER_THAN_A_BEAT = 40, 3, 1.4


class Heartbeat:
    """Remembers the latest beats, since blinks and lost seconds hide the pace of others just like them."""

    def __init__(self) -> None:
        self.count = 0
        self._latest: deque[tuple[int, int, float]] = deque()  # The batch's second, the channel and gamma.

    def leave_out(self, discharges: list[Ints], matches: Matches, responses: Floats, now_s: int) -> list[Ints]:
        """The discharges that are not beats. `responses` are those of `whitened_responses`."""
        while self._latest and self._latest[0][0] < now_s - _MEMORY_S:
            self._latest.popleft()
        irregular = []
        for discharge in discharges:
            best = discharge[0]
            # Beats vary in size, so their least size is tried at several levels.
            if any(_is_regular(responses[best], matches.sample[best], least) for least in _LEAST_SIZES):
                self._latest += ((now_s, matches.row[each], matches.gamma[each]) for each in discharge)
            else:
                irregular.append(discharge)
        kept = [each for each in irregular if not self._is_like_a_beat(matches.row[each[0]], matches.gamma[each[0]])]
        self.count += len(discharges) - len(kept)
        return kept

    def _is_like_a_beat(self, row: int, gamma: float) -> bool:
        alike = sum(row == beat_row and 0 < gamma / beat < _LARGER_THAN_A_BEAT for _, beat_row, beat in self._latest)
        return alike >= _FEWEST_REMEMBERED


def _is_regular(response: Floats, sample: int, least: float) -> bool:
    above = np.flatnonzero(response >= least)
    beats = above[np.diff(above, prepend=-RATE_HZ) > _SAME_BEAT_S * RATE_HZ]
    if len(beats) < _FEWEST_BEATS:
        return False
    intervals = np.diff(beats)
    usual = np.sort(intervals)[len(intervals) // 2]
    regular = np.abs(intervals - usual) <= _PACE_TOLERANCE * usual
    own = int(np.abs(beats - sample).argmin())
    is_on_the_beat = regular[max(own - 1, 0) : own + 1].any()
    is_pulse = _SHORTEST_BEAT_S <= usual / RATE_HZ <= _LONGEST_BEAT_S and regular.mean() >= _LEAST_REGULAR_SHARE
    return bool(is_pulse and is_on_the_beat)
