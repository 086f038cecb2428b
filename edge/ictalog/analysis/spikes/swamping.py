"""What passes as brain, but would hide an ordinary spike under a blink, a movement or a steady hiss."""

import numpy as np

from ictalog.analysis.spikes.standout import quantile
from ictalog.arrays import Bools, Floats
from ictalog.conditioning.filters import RATE_HZ

_LEAST_UV, _LEAST_RATIO = 40.0, 2.2
_WILD_UV = 100.0
_TROUBLED_CHANNELS = 2
# Above this hardly any spike of 100 µV is found. A large alpha rhythm bends less, and spike-wave is mostly smooth.
_HISS_BEND_UV = 30.0


def hissing(uv: Floats, good: Bools) -> Bools:
    """(channels,) from (channels, seconds, samples): those with large, quick noise in most of their good time."""
    bends_uv = np.abs(np.diff(uv, 2))
    usual_uv = quantile(bends_uv.reshape(len(uv), -1), good.repeat(bends_uv.shape[2], axis=1), 0.5)
    return np.asarray(usual_uv > _HISS_BEND_UV)


def swamped(uv: Floats, good: Bools) -> Bools:
    """(channels, seconds) from (channels, seconds, samples). A channel that is always large is not swamped."""
    size_uv = np.sqrt(np.vecdot(uv, uv) / RATE_HZ)
    good_s = np.count_nonzero(good, axis=1)
    quiet_uv = np.sort(np.where(good, size_uv, np.inf), axis=1)[np.arange(len(uv)), good_s // 4]
    large = size_uv > np.maximum(_LEAST_RATIO * quiet_uv, _LEAST_UV)[:, None]
    # Trouble that comes and goes on several channels at once shakes the others too.
    troubled = (~good & (2 * good_s > good.shape[1])[:, None]) | (large & (size_uv > _WILD_UV))
    return np.asarray(large | (troubled.sum(axis=0) >= _TROUBLED_CHANNELS))
