"""Fills the few samples that a lost packet takes. Anything longer stays a gap."""

import numpy as np

from ictalog.arrays import Bools, Floats, Ints
from ictalog.conditioning.filters import mains_waves

LONGEST_BRIDGE_S = 0.2
MOST_LOST_FRACTION = 0.35
_FEWEST_ZEROS_LOST = 6


def mark_zeros_as_lost(uv: Floats, edges: Ints) -> None:
    """Some recorders write a lost packet as zeros on every channel. `edges` are where the seconds start and end."""
    if len(uv) < 2 or uv[0].all():
        return
    zeros = ~np.asarray(uv[:, : edges[-1]].any(axis=0))
    counts = np.add.reduceat(zeros, edges[:-1], dtype=int)
    # A whole second of zeros is left to be called flat.
    for second in np.flatnonzero((counts >= _FEWEST_ZEROS_LOST) & (counts < np.diff(edges))):
        own = slice(edges[second], edges[second + 1])
        if (zeros[own][1:] & zeros[own][:-1]).sum() >= _FEWEST_ZEROS_LOST - 1:
            uv[:, own][:, zeros[own]] = np.nan


def bridge_second(uv: Floats, rate_hz: float) -> Bools:
    """Replace the NaN in one second, shaped (channels, samples), in place. Returns the channels with a gap."""
    lost = np.isnan(uv)
    gap = np.asarray(lost.mean(axis=1) > MOST_LOST_FRACTION)
    uv[gap] = 0
    indices = np.arange(uv.shape[1])
    mains = mains_waves(indices / rate_hz)
    for channel in np.flatnonzero(lost.any(axis=1) & ~gap):
        kept = np.flatnonzero(~lost[channel])
        longest = np.diff(kept, prepend=-1, append=len(indices)).max() - 1
        gap[channel] = longest > LONGEST_BRIDGE_S * rate_hz
        # A straight line between two points on strong hum would be a spike, so the hum is carried across.
        values = uv[channel, kept].astype(np.float64)
        hum = mains @ np.linalg.lstsq(mains[kept], values - values.mean(), rcond=1e-3)[0]
        uv[channel, lost[channel]] = (np.interp(indices, kept, values - hum[kept]) + hum)[lost[channel]]
    return gap
