"""Tells the heartbeat from spikes: it comes again and again, at the pace of a pulse."""

import numpy as np

from ictalog.arrays import Floats
from ictalog.conditioning.filters import RATE_HZ

# A run of spike-wave is quicker than this.
_SHORTEST_BEAT_S, _LONGEST_BEAT_S = 0.42, 1.5
_FEWEST_BEATS = 7
_SAME_BEAT_S = 0.15
_LEAST_SIZES = (0.65, 0.5, 0.38)
_PACE_TOLERANCE, _LEAST_REGULAR_SHARE = 0.2, 0.65


def is_heartbeat(response: Floats, sample: int) -> bool:
    """`response` is one of `whitened_responses`. Beats vary in size, so their least size is tried at three levels."""
    return any(_is_regular(response, sample, least) for least in _LEAST_SIZES)


def _is_regular(response: Floats, sample: int, least: float) -> bool:
    above = np.flatnonzero(response >= least)
    beats = above[np.diff(above, prepend=-RATE_HZ) > _SAME_BEAT_S * RATE_HZ]
    if len(beats) < _FEWEST_BEATS:
        return False
    intervals = np.diff(beats)
    usual = np.median(intervals)
    regular = np.abs(intervals - usual) <= _PACE_TOLERANCE * usual
    own = int(np.abs(beats - sample).argmin())
    is_on_the_beat = regular[max(own - 1, 0) : own + 1].any()
    is_pulse = _SHORTEST_BEAT_S <= usual / RATE_HZ <= _LONGEST_BEAT_S and regular.mean() >= _LEAST_REGULAR_SHARE
    return bool(is_pulse and is_on_the_beat)
