"""Whether each second of each channel can be trusted."""

from enum import IntEnum

import numpy as np

from ictalog.arrays import Bools, Floats, Ints
from ictalog.conditioning.filters import RATE_HZ

FLAT_BELOW_UV = 0.75
NOISY_ABOVE_UV = 2000.0
# A large seizure can clip a narrow amplifier now and then, so only heavy clipping rules a second out.
RAILED_FRACTION = 0.5
RAILED_BY_HUM_FRACTION = 0.15
# Hum is filtered out, so it matters only when there is next to no EEG under it.
HUM_RATIO = 60.0
HUM_RATIO_WHEN_FAINT = 10.0
FAINT_BELOW_UV = 3.5
_RAIL_TEST_SAMPLES = 64
# A level and a ramp, each of length 1.
_TRENDS = np.array([row / np.linalg.norm(row) for row in (np.ones(RATE_HZ), np.linspace(-1, 1, RATE_HZ))], np.float32)


class Quality(IntEnum):
    """The state of one channel in one second."""

    GOOD = 0
    SETTLING = 1
    GAP = 2
    FLAT = 3
    RAILED = 4
    HUM = 5
    NOISY = 6


def judge(raw_uv: Floats, resampled_uv: Floats, hum_rms_uv: Floats, gap: Bools) -> Ints:
    """Grade (seconds, channels) from each one's raw samples, low-passed samples and mains level."""
    detrended = resampled_uv - resampled_uv @ _TRENDS.T @ _TRENDS
    rms_uv = np.sqrt(np.vecdot(detrended, detrended) / RATE_HZ)
    # An odd stride cannot lock on to the peaks of the hum.
    some = np.ascontiguousarray(raw_uv[..., :: raw_uv.shape[-1] // _RAIL_TEST_SAMPLES | 1].transpose(2, 0, 1))
    top, bottom = some.max(axis=0), some.min(axis=0)
    at_rail = ((some == top) | (some == bottom)).sum(axis=0, dtype=np.uint8) / len(some)
    hum_limit = np.where(rms_uv < FAINT_BELOW_UV, HUM_RATIO_WHEN_FAINT, HUM_RATIO)
    hum_limit[at_rail > RAILED_BY_HUM_FRACTION] = 2
    stuck = top == bottom

    quality = np.zeros(gap.shape, np.uint8)
    quality[~(rms_uv <= NOISY_ABOVE_UV)] = Quality.NOISY
    quality[at_rail > RAILED_FRACTION] = Quality.RAILED
    quality[(rms_uv < FLAT_BELOW_UV) | stuck] = Quality.FLAT
    quality[(hum_rms_uv > hum_limit * np.maximum(rms_uv, FLAT_BELOW_UV)) & ~stuck] = Quality.HUM
    quality[gap] = Quality.GAP
    return quality
